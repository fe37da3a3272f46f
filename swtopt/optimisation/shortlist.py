"""From the whole catalogue to the few existing aerofoils that are worth a blade of their own."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import jax
import numpy as np

from swtopt.aerofoil.ranking import ANGLES, Score, SectionDemand, score
from swtopt.aerofoil.shape import TRAILING_EDGE
from swtopt.aerofoil.source import polar_points
from swtopt.aerofoil.table import lookup
from swtopt.formats.aerofoil.catalogue import catalogue
from swtopt.optimisation.assembly import ready_model
from swtopt.optimisation.limits import section_limits
from swtopt.optimisation.named_outputs import named_limits
from swtopt.optimisation.plan import Stage, State, is_of_section
from swtopt.optimisation.stages import Optimised
from swtopt.optimisation.starts import shape_state
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Constraint, Limit
from swtopt.rotor.geometry import REFERENCE_SPAN, planform_area
from swtopt.runtime import stages
from swtopt.runtime.numerics import Array, as_floats
from swtopt.runtime.threads import in_threads
from swtopt.turbine.conditions import Condition, exposed
from swtopt.wind.band import half_width

TRUSTED_FIT = 0.003
"""The greatest distance of a CST form from its coordinates, over the chord."""
_BATCH = 64
_YEAR_OVER_MEAN_WIND = 1.4  # about the wind that gives most of a year's energy
_THICKNESS_ROUNDING = 1e-3
_AGAINST_ODD_SHAPES = ("max_upper_reversals", "max_lower_reversals", "max_trailing_edge_curvature")


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    """One from the catalogue has the name under which `read_aerofoil` finds it."""
    cst: np.ndarray
    score: Score
    given: bool
    fault: str = ""
    """Why it is left out."""
    miss: float = 0.0
    """By how many of its scales it breaks the worst limit."""


class Shortlist(NamedTuple):
    ranked: list[Candidate]
    """All that were trusted, best first. Those that were set against the limits have their `fault`, if any."""
    chosen: list[Candidate]
    untrusted: int
    """How many were left out for the error of their CST form."""
    untrusted_given: list[str]
    """The names of the user's own among those."""

    def nearest_miss(self) -> str:
        if not self.ranked:
            return "There is no aerofoil to rank. Set screen.catalogue = true, or name some under screen.aerofoils."
        nearest = min(self.ranked, key=lambda one: one.miss)
        return (
            f"No aerofoil that was ranked meets the limits. The nearest is {nearest.name}: {nearest.fault}. Relax "
            "that limit."
        )


@stages.stage(batch=_BATCH, light=True)
def _scores(polars: tuple[Array, Array], shares: Array, demand: SectionDemand) -> Score:
    """From cl and cd, each (shapes, conditions, angles)."""
    return jax.vmap(lambda cl, cd: score(cl, cd, shares, demand))(*polars)


class RankingPoint(NamedTuple):
    """What is asked of the section at 75 % radius, and whether the objective is a year's."""

    demand: SectionDemand
    reynolds: float
    band: tuple[float, float]
    yearly: bool


def ranking_point(basis: DesignBasis, optimised: Optimised) -> RankingPoint:
    """On the optimised baseline's blade."""
    turbine, response = optimised.turbine, basis.response(optimised.turbine)
    cl = float(lookup(basis.aerofoils.table(basis.reference.cst), response.alpha, response.reynolds)[0])
    area_used = float(planform_area(turbine.radius, turbine.chord)) / basis.max_planform
    deviation = float(response.band_high - response.band_low) / 2 / float(half_width(basis.site.coverage))
    demand = SectionDemand(REFERENCE_SPAN * turbine.drive[1], deviation, 0.9 * cl * area_used)
    band = float(response.band_low), float(response.band_high)
    return RankingPoint(
        demand, float(response.reynolds), band, optimised.outcomes[-1].stage.objective.endswith("energy")
    )


def scored(basis: DesignBasis, shapes: np.ndarray, point: RankingPoint) -> list[Score]:
    life, reynolds = basis.life(), point.reynolds * (_YEAR_OVER_MEAN_WIND if point.yearly else 1.0)

    def polars_in(condition: Condition) -> tuple[Array, ...]:
        source = exposed(*as_floats((basis.aerofoils.source, condition)))
        return polar_points(source, shapes[:, None], ANGLES, reynolds)[:2]

    cl, cd = np.moveaxis(np.array(in_threads(polars_in, life.conditions)), 0, 2)
    return [Score(*one) for one in zip(*_scores((cl, cd), np.array(life.shares), point.demand), strict=True)]


def _limits_on_existing(basis: DesignBasis, stage: Stage, state: State) -> list[Limit]:
    """Those against odd shapes are to hold an optimiser, so they apply only if the problem changes them."""
    changed = basis.problem.limits.model_dump(exclude_defaults=True)
    idle = {"surfaces_apart", "min_lift_coefficient", "max_lift_coefficient", "min_peak_lift_to_drag"}
    idle |= {name for name in _AGAINST_ODD_SHAPES if name not in changed}
    own = [one for one in named_limits(basis, stage, state, ["cst"]) if is_of_section(basis, one.variable)]
    return [one for one in section_limits(basis, shape_is_free=True) if one.name not in idle] + own


def _broken(row: Constraint) -> bool:
    rounding = _THICKNESS_ROUNDING * ("thickness" in row.name) + 1e-9
    return not row.met and (row.margin is None or row.margin < -rounding)


def _against_limits(
    basis: DesignBasis, ranked: list[Candidate], state: State, point: RankingPoint
) -> Iterator[Candidate]:
    """Each in turn, with its fault if it has one. Each costs a run of the aerofoil's model, so take only enough."""
    stage = Stage("band_lift_to_drag", ("shape",), aerofoil_only=True)
    model, kept = ready_model(basis, stage, state), _limits_on_existing(basis, stage, state)
    for name, value in zip(("design_reynolds", "band_low", "band_high"), (point.reynolds, *point.band), strict=True):
        model.set_val(name, value)
    for candidate in ranked:
        for name, shape in shape_state(basis, candidate.cst).items():
            model.set_val(name, shape)
        model.set_val("design_alpha", candidate.score.alpha)
        model.run_model()
        values = {one.variable: model.get_val(one.variable) for one in kept} | {"cst": candidate.cst}
        broken = [(-one.margin(values) / one.scale, row) for one in kept if _broken(row := one.row(values))]
        faults = (f"limits.{row.name} is {row.limit:.3g}, and it has {row.value:.3g}" for _, row in broken)
        yield replace(candidate, fault="; ".join(faults), miss=max((miss for miss, _ in broken), default=0.0))


def baseline_fault(basis: DesignBasis, optimised: Optimised) -> str:
    """Why the baseline's aerofoil would be left out of a shortlist, if the problem sets its own limits on a shape."""
    changed = basis.problem.limits.model_dump(exclude_defaults=True)
    is_limited = any(one.name.partition(" ")[0] in changed for one in section_limits(basis, shape_is_free=True))
    if not is_limited or "shape" not in basis.problem.variables.free or not basis.aerofoils.is_like_catalogue:
        return ""
    point, cst = ranking_point(basis, optimised), basis.reference.cst
    own = Candidate(basis.aerofoils.baseline.name, cst, scored(basis, cst[None], point)[0], given=True)
    return next(_against_limits(basis, [own], optimised.outcomes[-1].state, point)).fault


def shortlist(basis: DesignBasis, optimised: Optimised, point: RankingPoint, count: int) -> Shortlist:
    """The best `count` of the catalogue and the user's own by the quick score, of those within the problem's limits."""
    keys, entries = basis.problem.screen, list[tuple[str, np.ndarray, float, bool]]()
    for name in keys.aerofoils:
        own = basis.aerofoils.read_as_given(name, "screen.aerofoils")
        entries.append((own.name, own.cst, own.fit_error, True))
    entries += (
        [(str(name).upper(), cst, error, False) for name, cst, error in zip(*catalogue(), strict=True)]
        if keys.catalogue
        else []
    )
    poor = [(name, given) for name, _, error, given in entries if error > TRUSTED_FIT]
    untrusted = len(poor), [name for name, given in poor if given]
    entries = [entry for entry in entries if entry[2] <= TRUSTED_FIT]
    if not entries:
        return Shortlist([], [], *untrusted)
    shapes = np.array([cst for _, cst, _, _ in entries])
    shapes[:, TRAILING_EDGE] = np.maximum(shapes[:, TRAILING_EDGE], basis.problem.limits.min_trailing_edge)
    every = [
        Candidate(name, cst, found, given)
        for (name, _, _, given), cst, found in zip(entries, shapes, scored(basis, shapes, point), strict=True)
        if not np.allclose(cst, basis.reference.cst, atol=1e-4)
    ]
    ranked, chosen = sorted(every, key=lambda one: (not one.given, one.score.loss)), list[Candidate]()
    for at, checked in enumerate(_against_limits(basis, list(ranked), optimised.outcomes[-1].state, point)):
        ranked[at] = checked
        chosen += [checked] * (not checked.fault)
        if sum(not one.given for one in chosen) >= count:
            break
    return Shortlist(sorted(ranked, key=lambda one: one.score.loss), chosen, *untrusted)
