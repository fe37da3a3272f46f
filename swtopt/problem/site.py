"""A problem's site: its wind and air, filled in from the wind record or the terrain that it names."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from swtopt.entries import Json
from swtopt.errors import InputError, blaming, without_options
from swtopt.formats.core.naming import Naming
from swtopt.formats.wind.choice import Request
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site_keys import RecordKeys, SiteKeys
from swtopt.problem.site_statistics import MIN_BIN_RECORDS, SiteStatistics, estimate_warning, site_from_record
from swtopt.rotor.fixed_speed import DesignWind
from swtopt.rotor.yaw import equivalent_yaw
from swtopt.turbine.climate import Climate
from swtopt.turbine.gusts import Gusts
from swtopt.wind.air import Air
from swtopt.wind.spectra import EDDIES, Standard, iec_turbulence, standard_of
from swtopt.wind.statistics import weibull_mean
from swtopt.wind.terrain import estimate_turbulence, terrain_shear

_NEAR_ITS_HEIGHT = 1.2  # a record within this factor of the default hub height changes by under 4 % on the way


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
    warnings: tuple[str, ...]

    @property
    def gusts(self) -> Gusts:
        return Gusts(self.shear, equivalent_yaw(self.yaw_error), EDDIES[self.standard])

    @property
    def design_wind(self) -> DesignWind:
        shear, yaw, eddies = self.gusts
        return DesignWind(self.wind_speed, self.turbulence, self.coverage, self.air, shear, eddies, yaw)

    @property
    def mean_when_windy(self) -> float:
        """The mean wind speed of a year without its calms, m/s."""
        return weibull_mean(float(self.climate.weibull_shape), float(self.climate.weibull_scale))

    @property
    def annual_mean(self) -> float:
        return self.mean_when_windy * (1 - float(self.climate.calm_share))


def resolve_site(given: CoreProblem) -> tuple[CoreProblem, Site]:
    """The problem with the figures of its record and terrain filled in, and its site."""
    problem, record = with_record(given)
    site = problem.site
    turbulence = float(iec_turbulence(site.wind_speed) if site.turbulence == "iec" else site.turbulence)
    scale = site.weibull_scale or site.wind_speed / weibull_mean(site.weibull_shape, 1.0)
    year = (_deviations(site, turbulence), site.calm_share, 3600 * site.persistence)
    climate = Climate(site.weibull_shape, scale, site.wind_speed, turbulence, *year)
    with without_options():
        warnings = (*(record.warnings if record else ()), *_terrain_warnings(given, record))
    standard = standard_of(site.turbulence)
    wind = (site.wind_speed, turbulence, standard, site.coverage, site.shear)
    return problem, Site(*wind, site.yaw_error, site.air, climate, warnings)


def _read_record(problem: CoreProblem, keys: RecordKeys) -> SiteStatistics:
    site, rotor = problem.site, problem.rotor
    naming = Naming.of(keys.columns, keys.units, keys.file)
    request = Request(keys.speed, keys.std, keys.unit, keys.height, naming, rotor.hub_height, keys.series)
    shear = site.shear if "shear" in site.model_fields_set else None
    with blaming(problem.source, "site.record"):
        found = site_from_record(problem.source.parent / keys.file, request, shear, site.terrain)
    heights = sorted([found.record.height or rotor.hub_height, rotor.hub_height])
    if "hub_height" not in rotor.model_fields_set and heights[1] > _NEAR_ITS_HEIGHT * heights[0]:
        raise InputError(
            f"{problem.source}: The record's wind is at {found.record.height:g} m, and the wind at the hub depends on "
            "how high that is. Give rotor.hub_height, in m.",
            "rotor.hub_height",
        )
    return found


def _figures_of_record(site: SiteKeys, found: SiteStatistics) -> Json:
    given = site.model_fields_set
    figures: Json = found.site_keys
    if not given.isdisjoint({"density", "viscosity"}):
        figures["altitude"] = None
    if "turbulence" not in given:
        bins = [(one.speed, one.mean) for one in found.turbulence_by_speed if one.records >= MIN_BIN_RECORDS]
        is_known = found.record.deviation is not None or site.terrain is not None
        speed = site.wind_speed if "wind_speed" in given else found.mean_speed
        figures |= {
            "turbulence": found.turbulence_at(speed) if is_known else "iec",
            "turbulence_by_speed": bins or None,
        }
    return figures


def _figures_of_terrain(problem: CoreProblem, terrain: str | float) -> Json:
    given, height, figures = problem.site.model_fields_set, problem.rotor.hub_height, {}
    if "turbulence" not in given:
        figures["turbulence"] = estimate_turbulence(height, terrain).turbulence
    if "shear" not in given:
        figures["shear"] = terrain_shear(terrain, height, height)
    return figures


def with_record(problem: CoreProblem) -> tuple[CoreProblem, SiteStatistics | None]:
    """The problem with the figures of its record and terrain at hub height, for each key that it does not set."""
    site, found, figures = problem.site, None, {}
    if site.record is not None:
        found = _read_record(problem, site.record)
    with blaming(problem.source, "site.record" if found else "site.terrain"):
        if found:
            figures = _figures_of_record(site, found)
        elif site.terrain is not None:
            figures = _figures_of_terrain(problem, site.terrain)
    open_keys = {name for name, value in figures.items() if value is not None} - site.model_fields_set
    return problem.changed({f"site.{name}": figures[name] for name in open_keys}) if open_keys else problem, found


def _terrain_warnings(given: CoreProblem, record: SiteStatistics | None) -> list[str]:
    """That the turbulence was not measured, or that the terrain's estimate of it is not used."""
    site, is_set = given.site, "turbulence" in given.site.model_fields_set
    if site.turbulence_by_speed or (record and record.record.deviation is not None and not is_set):
        return []
    if site.terrain is None:
        return [estimate_warning(None)] if record and not is_set else []
    with suppress(InputError):
        estimate = estimate_turbulence(given.rotor.hub_height, site.terrain)
        # The lines that `site` prints, and a result's copy of its problem, spell the estimate out.
        if not is_set or (site.turbulence != "iec" and abs(site.turbulence - estimate.turbulence) < 6e-4):
            return [estimate_warning(estimate)]
        return [
            f"site.turbulence is set, so the estimate of {estimate.turbulence:.3f} {estimate.basis} is not used. "
            "Leave it out to use that."
        ]
    return []


def _deviations(site: SiteKeys, turbulence: float) -> np.ndarray | None:
    """(2, n): mean speeds, and the wind's standard deviation at each, m/s. The design wind has this `turbulence`."""
    if site.turbulence_by_speed is None:
        return None
    speeds, intensities = np.transpose(site.turbulence_by_speed)
    in_design_wind = np.interp(site.wind_speed, speeds, intensities)
    return np.array([speeds, speeds * intensities * (turbulence / in_design_wind if in_design_wind else 1.0)])
