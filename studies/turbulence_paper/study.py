"""Remake the turbulent-inflow study's Tables 1 to 3 and Figures 2 and 4 to 10, with its stated numbers beside ours."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from studies.common import PROBLEMS, Study, progress, run_study
from studies.turbulence_paper import stated as paper
from studies.turbulence_paper.page import present
from swtopt.aerofoil.lift_to_drag import best_angle
from swtopt.aerofoil.network import BOUNDARY_LAYER_X, boundary_layer
from swtopt.aerofoil.table import lookup
from swtopt.aerofoil.tabulate import shape_table
from swtopt.analysis.gains import gain, mean_of
from swtopt.disciplines.schema import load_problem
from swtopt.entries import plain
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.provenance import as_run, versions
from swtopt.jobs.rotor.physics import simulate
from swtopt.optimisation.stages import Optimised, optimise_rotor
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.dynamics import Control, watched_radius
from swtopt.rotor.fixed_speed import fixed_speed_band
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, planform_area
from swtopt.rotor.glauert import glauert_blade, optimum_flow
from swtopt.rotor.simulation import Simulation, Statistics
from swtopt.turbine.control import glauert_torque_table
from swtopt.turbine.turbine import Turbine
from swtopt.wind.field import WindField

INERTIAS = (100.0, 500.0)
"""kg m²: the light and the heavy rotor."""
TURBULENCES = (0.0, *paper.WIND_BAND)
_PERCENTILES = (5, 95)
_TORQUE_TABLE_WINDS = np.arange(1.0, 15.5, 0.5)
_POLAR_ANGLES = np.linspace(-6, 14, 81)
_QUICK = {"simulation.seeds": 2, "simulation.duration": 30.0, "simulation.grid": 3, "optimiser.tolerance": 0.01}


def paper_problem() -> CoreProblem:
    """The paper's task: high L/D over ±4° at Re 300,000, on a Glauert blade at tip speed ratio 5.5.

    Its speed is not free, so every rotor keeps the paper's controller.
    """
    return load_problem(PROBLEMS / "paper-aerofoil.toml")


def design_aerofoil(basis: DesignBasis) -> Optimised:
    """Our stand-in for the paper's aerofoil, whose coordinates we do not have."""
    return optimise_rotor(basis, paper.DESIGN, basis.aerofoils.start, basis.problem.variables.free, progress)


def first_estimates(basis: DesignBasis) -> dict[str, Any]:
    """Figures 2 and 4: the blade for the paper's first guess (cl 1.2, cd 0.012), and its inflow at fixed speed."""
    given, site = basis.problem.rotor, basis.site
    radius = np.linspace(given.hub_radius, given.tip_radius, 101)
    cl, cd = np.array(1.2), np.array(0.012)
    blade = glauert_blade(radius, given.blades, given.tip_speed_ratio, 0.0, cl, cd, site.wind_speed, site.air.viscosity)
    span = radius[1:-1] / given.tip_radius
    inflow = np.degrees(np.arctan2(*optimum_flow(given.tip_speed_ratio * span)))
    low, high = fixed_speed_band(given.tip_speed_ratio * span, site.turbulence, site.coverage)
    return {
        "span": span,
        "reynolds": blade.reynolds[1:-1],
        "inflow": inflow,
        "inflow_low": inflow + low,
        "inflow_high": inflow + high,
        "outer_band": fixed_speed_band(given.tip_speed_ratio * REFERENCE_SPAN, site.turbulence, site.coverage),
    }


def aerofoil_figures(basis: DesignBasis, designed: Turbine) -> dict[str, Any]:
    """Table 1 and Figures 5 and 6, at the paper's Reynolds number, by aerofoil."""
    given = basis.aerofoils
    others = {name: given.read(name.lower(), name) for name in ("SG6041", "SG6042")}
    found = {}
    for name, aerofoil in ({paper.BASELINE: given.baseline, paper.DESIGN: designed.aerofoils[0]} | others).items():
        table = shape_table(aerofoil.cst, given.source)
        best = float(best_angle(table, paper.REYNOLDS))
        angles = np.append(best + np.array([0, *paper.OFFSETS]), _POLAR_ANGLES)
        cl, cd, _ = map(np.asarray, lookup(table, angles, paper.REYNOLDS))
        (peak,), beside, curve = np.split(cl / cd, [1, 1 + len(paper.OFFSETS)])
        shown = best + np.array([-4, 0, 4])
        velocity = boundary_layer(aerofoil.cst, shown, paper.REYNOLDS, given.source.transition).velocity
        found[name] = {
            "coordinates": aerofoil.coordinates,
            "thickness": aerofoil.thickness,
            "camber": aerofoil.camber,
            "best_alpha": best,
            "peak_lift": cl[0],
            "peak_lift_to_drag": peak,
            "lift_to_drag_change": beside / peak - 1,
            "alpha": _POLAR_ANGLES,
            "lift_to_drag": curve,
            "surface": {"x": BOUNDARY_LAYER_X, "alpha": shown, "velocity": velocity},
        }
    return found


class _Run(NamedTuple):
    statistics: Statistics
    for_figures: dict[str, np.ndarray]
    """What the paper shows besides."""


def _measured(run: Simulation, field: WindField) -> _Run:
    _, rows, columns, _ = field.velocity.shape
    for_figures = {
        "hub_wind_band": np.percentile(run.settled(field.velocity[:, rows // 2, columns // 2, 0]), _PERCENTILES),
        "rotor_wind_band": np.percentile(run.settled(run.series.rotor_wind), _PERCENTILES),
        "lowest_rotor_wind": run.settled(run.series.rotor_wind).min(),
        "section_alpha": run.settled(run.series.section_alpha).mean(axis=0),
        "section_lift_to_drag": run.settled(run.series.section_lift_to_drag).mean(axis=0),
    }
    return _Run(run.statistics(), for_figures)


def _over_seeds(rotor: Rotor, runs: Sequence[_Run]) -> dict[str, Any]:
    """A lull can make one seed's `cp_mean` anything, so that is given by seed and as a median too."""
    usual, cp_means = mean_of([run.statistics for run in runs], rotor), [run.statistics.cp_mean for run in runs]
    return {
        **{key: getattr(usual, key) for key in runs[0].statistics.summary},
        **{key: np.mean([run.for_figures[key] for run in runs], axis=0) for key in runs[0].for_figures},
        "seed_power": usual.seed_power,
        "seed_cp_mean": cp_means,
        "seed_lowest_rotor_wind": [run.for_figures["lowest_rotor_wind"] for run in runs],
        "median_cp_mean": np.median(cp_means),
    }


def _comparison(rotors: Sequence[Rotor], runs: Sequence[Sequence[_Run]]) -> dict[str, Any]:
    """Both arguments have the baseline first, and then the design."""
    baseline, design = ([run.statistics for run in own] for own in runs)
    gains = np.array([new.cp_mean / old.cp_mean - 1 for new, old in zip(design, baseline, strict=True)])
    return {
        "rotors": dict(zip((paper.BASELINE, paper.DESIGN), map(_over_seeds, rotors, runs), strict=True)),
        "energy_gain": gain(design, baseline),
        "cp_mean_gain": {"value": np.median(gains), "low": gains.min(), "high": gains.max()},
    }


def simulations(basis: DesignBasis, designed: Turbine) -> list[dict[str, Any]]:
    """Both rotors in the same winds, each under its own speed-torque table, by inertia and turbulence."""
    problem, rotors = basis.problem, (basis.reference.turbine, designed)
    controls = [
        Control(glauert_torque_table(rotor.solved, problem.rotor.tip_speed_ratio, _TORQUE_TABLE_WINDS, basis.site.air))
        for rotor in rotors
    ]
    runs: dict[tuple[float, float], tuple[list[_Run], list[_Run]]] = defaultdict(lambda: ([], []))
    for turbulence in TURBULENCES:
        progress(f"Simulating {turbulence:.0%} turbulence")
        # Steady winds are all alike, and two is the fewest that an interval takes.
        for seed in basis.winds.check_seeds if turbulence else basis.winds.check_seeds[:2]:
            field = basis.winds.field(seed, turbulence)
            for inertia in INERTIAS:
                for rotor, control, kept in zip(rotors, controls, runs[inertia, turbulence], strict=True):
                    options = {"air": basis.site.air, "control": control, "step": problem.simulation.time_step}
                    kept.append(_measured(simulate(rotor._replace(inertia=inertia), field, **options), field))
    return [{"inertia": case[0], "turbulence": case[1]} | _comparison(rotors, runs[case]) for case in sorted(runs)]


def make_study(quick: bool) -> Study:
    basis = DesignBasis(paper_problem().changed(_QUICK if quick else {}))
    optimised, tip_radius = design_aerofoil(basis), basis.problem.rotor.tip_radius
    summary = {
        "format": FORMAT,
        "kind": "turbulent_design_study",
        "name": basis.problem.name,
        "quick": quick,
        "converged": optimised.converged,
        "message": optimised.message,
        "seeds": basis.winds.check_seeds,
        "span": basis.rotors.radius / tip_radius,
        "watched_span": watched_radius(optimised.turbine.rotor) / tip_radius,
        "planform": {
            name: planform_area(basis.rotors.radius, turbine.chord)
            for name, turbine in ((paper.BASELINE, basis.reference.turbine), (paper.DESIGN, optimised.turbine))
        },
        "estimates": first_estimates(basis),
        "aerofoils": aerofoil_figures(basis, optimised.turbine),
        "cases": simulations(basis, optimised.turbine),
        "problem": as_run(basis.problem),
        "versions": versions(),
    }
    return present(plain(summary))


def main(arguments: Sequence[str] | None = None) -> int:
    return run_study("turbulence_paper", make_study, __doc__, arguments)
