"""The site at which a job judges one turbine: its own, unless the user gives another."""

from pathlib import Path
from typing import NamedTuple

from swtopt.checks import checked_turbulence
from swtopt.disciplines.schema import Problem, load_problem
from swtopt.entries import Json
from swtopt.formats.structure_keys import StructureKeys
from swtopt.jobs.site.placing import at_site, with_like_polars
from swtopt.problem.basis import DesignBasis
from swtopt.problem.schema import CoreProblem
from swtopt.problem.service import own_problem, service_of
from swtopt.problem.site import Site
from swtopt.turbine.turbine import Turbine


class Judged(NamedTuple):
    basis: DesignBasis
    turbine: Turbine
    """With all that it lacked, which the `notes` name."""
    notes: list[str]
    where: str
    """Words that stand beside a figure, such as "at its own site"."""


def other_turbulence(ti: float | str | None) -> Json:
    """The change to a problem that gives it this turbulence in its design wind. None keeps its own."""
    return {} if ti is None else {"site.turbulence": checked_turbulence(ti)}


def other_mean_wind(site: Site, mean_wind: float) -> Json:
    """The changes that give a site this annual mean, m/s. Its design wind and its year follow in proportion."""
    winds = {"site.wind_speed": site.wind_speed, "site.weibull_scale": float(site.climate.weibull_scale)}
    return {key: wind * mean_wind / site.annual_mean for key, wind in winds.items()}


def where_judged(turbine: Turbine, problem: CoreProblem) -> str:
    """For the turbine as it came."""
    if own := turbine.service and turbine.service.tables.get("site"):
        is_same = service_of(problem).tables["site"].items() >= own.items()
        return "at its own site" if is_same else "at another site than its own"
    return "at the given site" if problem.site.model_fields_set else "at the default site, since its file names none"


def assumed_material(turbine: Turbine, problem: CoreProblem) -> list[str]:
    """A note for a job that judges the strength of a turbine which came with no structure."""
    taken = StructureKeys.of(problem.structure.value).described
    return [f"{turbine.name} has no [structure], so it is given the problem's: {taken}."] * (not turbine.structure)


def _with_own_operation(problem: CoreProblem, turbine: Turbine) -> CoreProblem:
    """A problem that gives only a site takes no rating and no losses away from a turbine."""
    own = turbine.service and turbine.service.tables.get("operation")
    states_machine = not problem.model_fields_set.isdisjoint({"operation", "generator"})
    return problem.changed({"operation": own}) if own and not states_machine else problem


def judged(
    turbine: Turbine,
    source: str,
    problem: CoreProblem | str | Path | None = None,
    changes: Json | None = None,
    mean_wind: float | None = None,
) -> Judged:
    """At the site of `problem` or else at its own, with these `changes` to its keys and this annual mean wind."""
    given = own_problem(turbine, Problem) if problem is None else _with_own_operation(load_problem(problem), turbine)
    basis = DesignBasis(given.changed(changes) if changes else given)
    notes = list(basis.site.warnings)
    if mean_wind is not None:
        basis = DesignBasis(basis.problem.changed(other_mean_wind(basis.site, mean_wind) | {"site.record": None}))
    where = where_judged(turbine, basis.problem)
    if problem is not None:
        turbine = with_like_polars(basis, turbine, notes, own_ncrit="ncrit" not in given.site.model_fields_set)
    return Judged(basis, at_site(basis, turbine, source, notes), notes, where)
