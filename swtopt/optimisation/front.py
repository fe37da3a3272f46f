"""The Pareto front of peak L/D against band-weighted L/D."""

from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from swtopt.aerofoil.lift_to_drag import best_band_angle
from swtopt.aerofoil.tabulate import shape_table
from swtopt.analysis.gains import DesignWindRuns, gain, mean_of
from swtopt.analysis.sections import SectionFigures, WorkingPoint, outlined, section_figures
from swtopt.optimisation.history import Outcome, Progress
from swtopt.optimisation.outcomes import FrontFigures, FrontPoint
from swtopt.optimisation.plan import Stage, State, plan
from swtopt.optimisation.stages import DriverFactory, Optimised, best_outcome, finish_rotor, first_states, optimise
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.turbine import Turbine

_SHORT_OF_PEAK = 0.002  # so that the last point still has room to centre its band
_BAND, _PEAK = Stage("band_lift_to_drag", ("shape",), True), Stage("blended_lift_to_drag", ("shape",), True)


@dataclass(frozen=True, eq=False)
class Front:
    figures: FrontFigures
    points: list[Optimised]
    chosen: Optimised
    """The point that captures most energy."""


def _shapes(basis: DesignBasis, count: int, progress: Progress, driver: DriverFactory | None) -> list[Outcome]:
    """Both ends from every start. Between them, the widest band above evenly spaced floors under the peak.

    Each floor is tried from its neighbour and from one of the starts, so that no single path decides the front.
    """
    starts = first_states(basis, _BAND, basis.aerofoils.start)

    def best(variant: DesignBasis, stage: Stage, states: list[State], label: str) -> Outcome:
        return best_outcome(
            [optimise(variant, stage, one, lambda text: progress(f"{label}: {text}"), driver) for one in states]
        )

    found = [best(basis, _BAND, starts, "Widest band")]
    sharpest = best(basis.changed({"objective.robustness": 0.0}), _PEAK, starts, "Highest peak")
    lowest = _ratios(basis, found[0].state["cst"], float(found[0].state["design_alpha"])).peak_lift_to_drag
    floors = np.linspace(lowest, max(sharpest.objective * (1 - _SHORT_OF_PEAK), lowest), count)[1:]
    for number, floor in enumerate(floors, start=2):
        second = sharpest.state if number == count else starts[number % len(starts)]
        variant = basis.changed({"limits.min_peak_lift_to_drag": float(floor)})
        found.append(best(variant, _BAND, [found[-1].state, second], f"Point {number} of {count}"))
    return found


def _ratios(basis: DesignBasis, cst: np.ndarray, alpha: float) -> SectionFigures:
    point = WorkingPoint(alpha, basis.reference.reynolds, *basis.band, basis.site.coverage)
    return section_figures(shape_table(cst, basis.aerofoils.source), point)


def _placed(basis: DesignBasis, source: str) -> tuple[Turbine, float]:
    """A given aerofoil at the angle that suits the band best, on the Glauert blade for that angle."""
    aerofoil = basis.aerofoils.read(source, "trade_off.placed")
    table, coverage = shape_table(aerofoil.cst, basis.aerofoils.source), basis.problem.site.coverage
    alpha = float(best_band_angle(table, basis.reference.reynolds, *basis.band, coverage))
    return basis.rotors.glauert(aerofoil, alpha).turbine, alpha


def trace_front(basis: DesignBasis, progress: Progress, driver: DriverFactory | None = None) -> Front:
    problem, options = basis.problem, basis.problem.trade_off
    assert options is not None
    placed = [_placed(basis, source) for source in options.placed]
    later = plan(basis, problem.variables.free)[1:]
    outcomes = _shapes(basis, options.points, progress, driver)
    points = [finish_rotor(basis, f"Point {n}", first, later, progress, driver) for n, first in enumerate(outcomes, 1)]
    cases = [(point.turbine, float(point.outcomes[0].state["design_alpha"])) for point in points] + placed

    progress("Simulating each point on its own blade")
    seeds = range(problem.simulation.first_seed, problem.simulation.first_seed + options.seeds)
    turbines = [basis.reference.turbine, *(turbine for turbine, _ in cases)]
    baseline, *runs = DesignWindRuns(basis, turbines, seeds).run()
    entries = [
        FrontPoint(
            **vars(outlined(_ratios(basis, turbine.aerofoils[0].cst, alpha), turbine.aerofoils[0])),
            cp_energy=mean_of(own, turbine).cp_energy,
            gain=gain(own, baseline),
            converged=point.converged if point else None,
        )
        for (turbine, alpha), own, point in zip_longest(cases, runs, points)
    ]
    on_front, beside = tuple(entries[: len(points)]), tuple(entries[len(points) :])
    chosen = max(range(len(points)), key=lambda n: (points[n].converged, on_front[n].cp_energy))
    return Front(
        FrontFigures(points=on_front, placed=beside, chosen=chosen, seeds=tuple(seeds)), points, points[chosen]
    )
