"""A problem's site: its wind and air, filled in from the wind record or the terrain that it names."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from swtopt.errors import InputError
from swtopt.formats.core.naming import Naming
from swtopt.formats.wind.choice import Request
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site_statistics import MIN_BIN_RECORDS, SiteStatistics, estimate_warning, site_from_record
from swtopt.rotor.fixed_speed import DesignWind
from swtopt.rotor.yaw import equivalent_yaw
from swtopt.turbine.climate import Climate
from swtopt.turbine.gusts import Gusts
from swtopt.wind.air import Air
from swtopt.wind.spectra import EDDIES, Standard, iec_turbulence, standard_of
from swtopt.wind.statistics import weibull_mean
from swtopt.wind.terrain import DEFAULT_TERRAIN, TurbulenceEstimate, estimate_turbulence, roughness_length


@dataclass(frozen=True, eq=False)
class Site:
    """At the hub."""

    wind_speed: float
    """The design wind, m/s."""
    turbulence: float
    standard: Standard
    coverage: float
    shear: float
    yaw_error: float
    """Its standard deviation, degrees."""
    air: Air
    climate: Climate
    record: SiteStatistics | None
    warnings: tuple[str, ...]

    @property
    def gusts(self) -> Gusts:
        return Gusts(self.shear, equivalent_yaw(self.yaw_error), EDDIES[self.standard])

    @property
    def design_wind(self) -> DesignWind:
        shear, yaw, eddies = self.gusts
        return DesignWind(self.wind_speed, self.turbulence, self.coverage, self.air, shear, eddies, yaw)

    @property
    def yearly_mean_wind(self) -> float:
        return weibull_mean(float(self.climate.weibull_shape), float(self.climate.weibull_scale))


def resolve_site(given: CoreProblem) -> tuple[CoreProblem, Site]:
    """The problem with the figures of its record and terrain filled in, and its site."""
    problem, record = with_record(given)
    site = problem.site
    measured = record is not None and record.record.deviation is not None
    deviations = (
        _deviations(record) if record and measured and "turbulence" not in given.site.model_fields_set else None
    )
    turbulence = float(iec_turbulence(site.wind_speed) if site.turbulence == "iec" else site.turbulence)
    scale = site.weibull_scale or site.wind_speed / weibull_mean(site.weibull_shape, 1.0)
    year = (deviations, site.calm_share, 3600 * site.persistence)
    climate = Climate(site.weibull_shape, scale, site.wind_speed, turbulence, *year)
    warnings = (*(record.warnings if record else ()), *_terrain_warnings(given, record))
    standard = standard_of(site.turbulence)
    wind = (site.wind_speed, turbulence, standard, site.coverage, site.shear)
    return problem, Site(*wind, site.yaw_error, site.air, climate, record, warnings)


def with_record(problem: CoreProblem) -> tuple[CoreProblem, SiteStatistics | None]:
    """The problem with the figures of its record and terrain at hub height, for each key that it does not set."""
    site, given = problem.site, problem.site.model_fields_set
    found, figures = None, dict[str, float]()
    try:
        if (record := site.record) is not None:
            naming = Naming.of(record.columns, record.units, record.file)
            request = Request(record.speed, record.std, record.unit, record.height, naming, problem.rotor.hub_height)
            path, shear = problem.source.parent / record.file, site.shear if "shear" in given else None
            found = site_from_record(path, request, shear, site.terrain)
            figures = {"weibull_shape": found.weibull_shape, "weibull_scale": found.weibull_scale}
            figures["calm_share"] = found.calm_share
            figures |= {"wind_speed": found.mean_speed} | ({"shear": found.shear} if found.shear_from_file else {})
            if "turbulence" not in given:
                speed = site.wind_speed if "wind_speed" in given else found.mean_speed
                figures["turbulence"] = found.turbulence_at(speed)
        elif site.terrain is not None and "turbulence" not in given:
            figures["turbulence"] = _estimate(problem).turbulence
    except InputError as error:
        raise InputError(f"{problem.source}: site.{'record' if site.record else 'terrain'}: {error}") from None
    changes = {f"site.{name}": float(value) for name, value in figures.items() if name not in given}
    return problem.changed(changes) if changes else problem, found


def _estimate(problem: CoreProblem) -> TurbulenceEstimate:
    return estimate_turbulence(problem.rotor.hub_height, roughness_length(problem.site.terrain or DEFAULT_TERRAIN))


def _terrain_warnings(given: CoreProblem, record: SiteStatistics | None) -> list[str]:
    """That the turbulence is an estimate, or that the terrain is given in vain."""
    site, measured = given.site, record is not None and record.record.deviation is not None
    if "turbulence" not in site.model_fields_set and not measured:
        return [estimate_warning(_estimate(given), site.terrain)] if record or site.terrain else []
    if site.terrain is None:
        return []
    if "turbulence" not in site.model_fields_set:
        return ["site.terrain had no effect: the record's measured turbulence is used."]
    with suppress(InputError):
        estimate = _estimate(given)
        # The lines that `site` prints, and a result's copy of its problem, spell the estimate out.
        if site.turbulence != "iec" and abs(site.turbulence - estimate.turbulence) < 6e-4:
            return [estimate_warning(estimate, site.terrain)]
        return [
            f"site.turbulence is set, so the estimate of {estimate.turbulence:.3f} {estimate.basis} is not used. "
            "Leave it out to use that."
        ]
    return []


def _deviations(record: SiteStatistics) -> np.ndarray:
    """(2, n): the mean speed of each well-filled bin, and the wind's standard deviation there, m/s."""
    bins = [entry for entry in record.turbulence_by_speed if entry.records >= MIN_BIN_RECORDS and entry.speed > 0]
    return np.transpose([(entry.speed, entry.speed * entry.mean) for entry in bins])
