"""The table `[site]`."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.formats.core.fields import (
    Fraction,
    Positive,
    Turbulence,
    key,
)
from swtopt.formats.core.toml import Section
from swtopt.wind.air import Air, air_at
from swtopt.wind.terrain import TERRAINS, roughness_length


class RecordKeys(Section):
    file: str = key(
        ...,
        "File of a wind record or a wind atlas. It gives wind_speed, turbulence, the Weibull keys and, where it "
        "can, shear, storm_wind and altitude. Keys that you set take priority",
    )
    speed: str | None = key(None, "Heading of the column of mean wind speeds, if the file has several")
    std: str | None = key(None, "Heading of the column with the standard deviation of the wind speed")
    unit: str | None = key(None, "Unit of the wind speed, if the file does not state it: m/s, mph, knots or km/h")
    height: Positive | None = key(
        None, "Height of the wind measurement, m, if the file does not state it or has several"
    )
    series: str | None = key(None, "Which rows to read, if they are of several sensors or stations")
    columns: dict[str, str | int] | None = key(
        None,
        "Which column holds which quantity: a heading or a column number for any of speed, std, u, v, time, date, "
        "year, month, day, hour and minute",
    )
    units: dict[str, str] | None = key(None, "Units of the columns speed and std")


def _known_terrain(given: Any) -> Any:
    roughness_length(given)  # which refuses any other
    return given


class SiteKeys(Section):
    record: Annotated[
        RecordKeys | None, BeforeValidator(lambda given: {"file": given} if isinstance(given, str) else given)
    ] = key(None, "File of a wind record or a wind atlas, or a table with the keys of `[site.record]`")
    wind_speed: float = key(defaults.WIND_SPEED, "Design wind speed: the mean wind speed at the hub, m/s", ge=1, le=50)
    turbulence: Turbulence | Literal["iec"] = key(
        defaults.TURBULENCE,
        'Turbulence intensity: the standard deviation of the wind speed over its mean (0.25 is 25 %). "iec" takes the '
        "value of IEC 61400-2, which is a high quantile meant for loads and not a mean",
    )
    terrain: Annotated[Positive | str, AfterValidator(_known_terrain)] | None = key(
        None,
        f"Terrain around the site: {', '.join(TERRAINS)}, or a roughness length in m. It gives the turbulence "
        "intensity and the shear, where they are neither set nor measured. With no terrain, a record that has no "
        'deviations gets turbulence = "iec"',
    )
    turbulence_by_speed: tuple[tuple[Positive, Annotated[float, Field(ge=0)]], ...] | None = key(
        None,
        "Pairs of rising mean wind speed, m/s, and turbulence intensity, as a record gives them. The curve is scaled "
        "to pass through turbulence at wind_speed. By default it has the slope of IEC 61400-2",
        min_length=1,
        max_length=200,
    )
    storm_wind: float | None = key(
        None,
        "Strongest mean wind that is known at the hub, m/s; by default that of the record. The wind class covers it",
        gt=0,
        le=200,
    )
    weibull_shape: float = key(
        2.0, "Weibull shape parameter k of the ten-minute mean wind speeds at the hub over a year", ge=0.8, le=10
    )
    weibull_scale: float | None = key(
        None, "Weibull scale parameter, m/s; by default the value that makes wind_speed the annual mean", ge=1, le=30
    )
    calm_share: Fraction = key(
        0.0, "Share of the year with no wind. The Weibull distribution describes the rest of the year", lt=1
    )
    persistence: float = key(
        defaults.PERSISTENCE,
        "Time for which the mean wind speed stays about the same, hours. It sets how often the rotor must start",
        ge=1,
        le=48,
    )
    yaw_error: float = key(
        defaults.YAW_ERROR, "Standard deviation of the angle between the shaft and the wind, degrees", ge=0, le=30
    )
    coverage: Fraction = key(defaults.COVERAGE, "Share of the time for which the angle of attack stays within its band")
    shear: float = key(defaults.SHEAR, "Power-law exponent of the wind shear", ge=0, le=1)
    ncrit: float = key(
        5.0,
        "Ncrit, the critical amplification factor for boundary-layer transition: 9 in still air, less in turbulence",
        ge=0,
        le=18,
    )
    density: Positive = key(defaults.DENSITY, "Density of the air, kg/m³")
    viscosity: Positive = key(defaults.VISCOSITY, "Kinematic viscosity of the air, m²/s", le=1e-3)

    altitude: float | None = key(
        None, "Altitude above sea level, m. With temperature, it replaces density and viscosity", ge=-500, le=6000
    )
    temperature: float | None = key(
        None, "Air temperature, °C; by default that of the standard atmosphere", ge=-60, le=60
    )

    @property
    def air(self) -> Air:
        if self.altitude is None and self.temperature is None:
            return Air(self.density, self.viscosity)
        return air_at(self.altitude or 0.0, self.temperature)

    @model_validator(mode="after")
    def _is_one_site(self) -> Self:
        given = Air(self.density, self.viscosity)
        if given not in (self.air, Air()):
            raise InputError(
                "give the air once: by altitude and temperature, or by density and viscosity",
                "altitude",
                "temperature",
                "density",
                "viscosity",
            )
        if any(low[0] >= high[0] for low, high in pairwise(self.turbulence_by_speed or ())):
            raise InputError(
                "the winds of turbulence_by_speed must rise. Write it as in [[4, 0.3], [10, 0.2]]",
                "turbulence_by_speed",
            )
        if not 0 < self.coverage <= 0.999:
            raise InputError(
                "coverage must be above 0 and at most 0.999: a normal distribution has no ends", "coverage"
            )
        return self
