"""All the optimisations of one problem, in their order. The main job and a sweep's case both run them."""

from typing import NamedTuple

from swtopt.disciplines.energy import stall_limits
from swtopt.errors import warn
from swtopt.formats.aerofoil.catalogue import start_fitting
from swtopt.optimisation.baseline import best_baselines
from swtopt.optimisation.finalists import best_existing
from swtopt.optimisation.front import Front, trace_front
from swtopt.optimisation.history import Progress
from swtopt.optimisation.plan import is_of_section
from swtopt.optimisation.stages import DriverFactory, Optimised, optimise_design
from swtopt.problem.basis import DesignBasis

_FINALISTS = 1
_FINALISTS_IN_STALL = 3  # such a rotor's energy has several optima, which lie a per cent apart


class Designs(NamedTuple):
    basis: DesignBasis
    """The problem, with its Glauert baseline at its best."""
    optimised_baseline: Optimised
    design: Optimised
    existing: list[Optimised]
    """The best existing aerofoils on their own blades, the best first."""
    front: Front | None = None


def _has_existing_rivals(basis: DesignBasis) -> bool:
    """Only a new aerofoil that is shaped on a whole rotor has them, and only with polars like for like."""
    problem, keys = basis.problem, basis.problem.screen
    on_section = any(is_of_section(basis, name) for name in problem.objective.names)
    is_new = "shape" in problem.variables.free and not on_section and not problem.family
    return is_new and basis.aerofoils.is_like_catalogue and bool(keys.catalogue or keys.aerofoils)


def best_of_catalogue(basis: DesignBasis, optimised: Optimised, progress: Progress) -> list[Optimised]:
    """The best first."""
    if not _has_existing_rivals(basis):
        return []
    usual = _FINALISTS_IN_STALL if stall_limits(basis) else _FINALISTS
    found = best_existing(basis, optimised, basis.problem.screen.finalists or usual, progress)
    converged = [one for one in found.blades if one.converged]
    if not converged:
        why = found.blades[0].message if found.blades else found.shortlist.nearest_miss()
        warn(f"The design is not compared with any other existing aerofoil. {why}")
    return converged


def optimise_all(given: DesignBasis, progress: Progress, driver: DriverFactory | None = None) -> Designs:
    if _has_existing_rivals(given) and given.problem.screen.catalogue:
        start_fitting()  # on the core that is idle while the baseline's code compiles
    basis, optimised = best_baselines(given.with_driver(driver), progress)
    existing = best_of_catalogue(basis, optimised, progress)
    if basis.problem.designs_on_front:
        front = trace_front(basis, progress)
        return Designs(basis, optimised, front.points[front.figures.chosen], existing, front)
    return Designs(basis, optimised, optimise_design(basis, optimised, progress, existing), existing)
