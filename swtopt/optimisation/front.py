"""The Pareto front of peak L/D against band-weighted L/D."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swtopt.aerofoil.lift_to_drag import angle_for_lift, best_band_angle
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.source import source_text
from swtopt.aerofoil.table import lookup
from swtopt.analysis.contest import hold_contest
from swtopt.analysis.gains import mean_of
from swtopt.analysis.sections import SectionFigures, WorkingPoint, outlined, section_figures
from swtopt.errors import InputError, warn
from swtopt.optimisation.history import Outcome, Progress, labelled
from swtopt.optimisation.outcomes import FrontFigures, FrontPoint
from swtopt.optimisation.plan import Stage, plan
from swtopt.optimisation.stages import Optimised, best_outcome, finish_rotor, first_states
from swtopt.problem.basis import DesignBasis
from swtopt.problem.keys import TradeOffKeys
from swtopt.problem.rotors import Outline
from swtopt.structure.sizing import Build
from swtopt.turbine.turbine import Turbine

_SHORT_OF_PEAK = 0.002  # so that the last point still has room to centre its band
_BAND, _PEAK = Stage("band_lift_to_drag", ("shape",), True), Stage("blended_lift_to_drag", ("shape",), True)
_BESIDE_A_DESIGN = TradeOffKeys(points=4, placed=(), seeds=8)


@dataclass(frozen=True, eq=False)
class Front:
    figures: FrontFigures
    points: list[Optimised]


class _Entry(NamedTuple):
    """An aerofoil on its blade, with the middle of its band in degrees."""

    turbine: Turbine
    alpha: float
    converged: bool | None = None
    role: str | None = None


def _shapes(basis: DesignBasis, count: int, progress: Progress) -> list[Outcome]:
    """Both ends from every start. Between them, the widest band above evenly spaced floors under the peak.

    Each is tried from its neighbour. With several starts it is also tried from those, so that no single path decides
    the front.
    """
    starts = first_states(basis, _BAND, basis.aerofoils.start)
    others = starts if len(starts) > 1 else []
    widest = best_outcome(basis, _BAND, starts, labelled(progress, "Widest band"))
    for_peak = basis.changed({"objective.robustness": 0.0})
    sharpest = best_outcome(for_peak, _PEAK, [widest.state, *others], labelled(progress, "Highest peak"))
    lowest = _ratios(basis, widest.state["cst"], float(widest.state["design_alpha"])).peak_lift_to_drag
    floors = np.linspace(lowest, max(sharpest.objective * (1 - _SHORT_OF_PEAK), lowest), count)[1:]
    found = [widest]
    for number, floor in enumerate(floors, start=2):
        states = [found[-1].state, *([others[number % len(others)]] if others else [])]
        if number == count:
            states[-1] = sharpest.state
        variant = basis.changed({"limits.min_peak_lift_to_drag": float(floor)})
        found.append(best_outcome(variant, _BAND, states, labelled(progress, f"Point {number} of {count}")))
    return found


def _ratios(basis: DesignBasis, cst: np.ndarray, alpha: float) -> SectionFigures:
    point = WorkingPoint(alpha, basis.reference.reynolds, *basis.band, basis.site.coverage)
    return section_figures(basis.aerofoils.table(cst), point)


def _named(basis: DesignBasis, options: TradeOffKeys) -> list[tuple[Aerofoil, str | None]]:
    """The existing aerofoils to place, with their roles. The baseline comes first."""
    baseline = basis.aerofoils.baseline
    named = [basis.aerofoils.read(one, "trade_off.placed") for one in options.placed]
    return [(baseline, "baseline"), *((one, None) for one in named if not np.allclose(one.cst, baseline.cst))]


def _on_glauert_blade(basis: DesignBasis, shape: Aerofoil, role: str | None) -> _Entry:
    """At the angle that suits the band best."""
    table = basis.aerofoils.table(shape.cst)
    alpha = float(best_band_angle(table, basis.reference.reynolds, *basis.band, basis.site.coverage))
    return _Entry(basis.rotors.glauert(shape, alpha).turbine, alpha, role=role)


def _simulated(
    basis: DesignBasis, points: Sequence[_Entry], placed: Sequence[_Entry], winds: int, progress: Progress
) -> FrontFigures:
    progress("Simulating each point of the front on its own blade")
    entries, first = [*placed, *points], basis.problem.simulation.first_seed
    on_front = range(len(placed), len(entries))
    entrants = [at for at in on_front if entries[at].converged] or on_front
    contest = hold_contest(basis, [one.turbine for one in entries], entrants, range(first, first + winds))
    shapes = [one.turbine.aerofoils[0] for one in entries]
    sections = [
        outlined(_ratios(basis, shape.cst, one.alpha), shape) for shape, one in zip(shapes, entries, strict=True)
    ]
    sharpest = max(entrants, key=lambda at: sections[at].peak_lift_to_drag)
    found = [
        FrontPoint(
            **vars(sections[at]),
            cp_energy=mean_of(contest.runs[at], turbine).cp_energy,
            gain=contest.gain(at, 0),
            converged=converged,
            role=role,
            over_highest_peak=contest.gain(at, sharpest),
            winds=len(contest.powers(at)),
        )
        for at, (turbine, _, converged, role) in enumerate(entries)
    ]
    return FrontFigures(
        points=tuple(found[len(placed) :]),
        placed=tuple(found[: len(placed)]),
        chosen=on_front.index(contest.best),
        seeds=tuple(range(first, first + len(contest.powers(0)))),
        tied=tuple(map(on_front.index, contest.tied)),
        highest_peak=on_front.index(sharpest),
        polars=source_text(basis.aerofoils.source),
    )


def trace_front(basis: DesignBasis, progress: Progress) -> Front:
    """For a problem that takes its design from the front. Each point gets the blade that the problem asks for."""
    problem, options = basis.problem, basis.problem.trade_off
    assert options is not None
    placed = [_on_glauert_blade(basis, *one) for one in _named(basis, options)]
    later = plan(basis, problem.variables.free)[1:]
    outcomes = _shapes(basis, options.points, progress)
    points = [finish_rotor(basis, f"Point {n}", first, later, progress) for n, first in enumerate(outcomes, 1)]
    entries = [_Entry(one.turbine, float(one.outcomes[0].state["design_alpha"]), one.converged) for one in points]
    return Front(_simulated(basis, entries, placed, options.seeds, progress), points)


def _beside(
    basis: DesignBasis, options: TradeOffKeys, design: Optimised, rivals: Sequence[Optimised], progress: Progress
) -> FrontFigures:
    turbine, state, response = design.turbine, design.outcomes[-1].state, basis.response(design.turbine)
    own, own_alpha = turbine.aerofoils[0], float(response.alpha)
    reynolds = basis.problem.aerofoil.reynolds or float(response.reynolds)
    basis = basis.at_reynolds(reynolds)
    lift = float(lookup(basis.aerofoils.table(own.cst), own_alpha, reynolds)[0])
    build = Build.of(np.hstack([state[key] for key in Build._fields]))._replace(thickening=0 * state["thickening"])

    def on_its_blade(shape: Aerofoil, role: str | None, converged: bool | None = None) -> _Entry:
        alpha = float(angle_for_lift(basis.aerofoils.table(shape.cst), reynolds, lift))
        blade = np.asarray(turbine.chord), np.asarray(turbine.twist) + own_alpha - alpha
        outline = Outline(shape.name, [shape], *blade, turbine.drive[1], float(state["generator_setting"]))
        return _Entry(basis.rotors.built(outline, build), alpha, converged, role)

    objective = {"maximise": _BAND.objective, "model": basis.problem.objective.model}
    at_its_lift = basis.changed({"objective": objective, "aerofoil.lift_coefficient": lift, "trade_off": None})
    points = [
        on_its_blade(Aerofoil.from_cst(f"Point {number}", one.state["cst"]), None, one.converged)
        for number, one in enumerate(_shapes(at_its_lift.with_driver(None), options.points, progress), start=1)
    ]
    existing = [*_named(basis, options), *((one.turbine.aerofoils[0], "catalogue") for one in rivals[:1])]
    placed = [on_its_blade(*one) for one in (*existing, (own, "design"))]
    return _simulated(basis, points, placed, options.seeds, progress)


def front_beside(
    basis: DesignBasis, design: Optimised, rivals: Sequence[Optimised], progress: Progress
) -> FrontFigures | None:
    """For a design that was found in another way, with its aerofoil and the best of the `rivals` placed beside it.

    Every aerofoil works at the design's lift coefficient and Reynolds number, on its blade, pitched to suit.
    """
    problem = basis.problem
    options = problem.trade_off or (None if problem.is_aerofoil_study else _BESIDE_A_DESIGN)
    is_one_new_shape = "shape" in problem.variables.free and not problem.family and not basis.aerofoils.measured
    if basis.aerofoils.own or not (is_one_new_shape and options and options.points):
        return None
    try:
        return _beside(basis, options, design, rivals, progress)
    except InputError as error:
        warn(f"The trade-off of peak L/D against the band is not shown. {error}")
        return None
