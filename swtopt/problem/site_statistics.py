"""A site's wind statistics at hub height, from a record or a wind atlas."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from swtopt import defaults
from swtopt.errors import InputError, collecting_warnings, warn
from swtopt.formats.core.frames import TableSource
from swtopt.formats.wind.atlas import looks_like_atlas, read_atlas
from swtopt.formats.wind.choice import HEIGHTS, Request, option, question
from swtopt.formats.wind.records import read_record
from swtopt.wind.atlas import WindAtlas
from swtopt.wind.profile import is_usual_shear, power_law, shear_between
from swtopt.wind.record import TEN_MINUTES, WindRecord
from swtopt.wind.spectra import iec_turbulence
from swtopt.wind.statistics import TurbulenceBin, bin_turbulence, fit_weibull, weibull_mean
from swtopt.wind.terrain import TERRAINS, TurbulenceEstimate, estimate_turbulence, roughness_length, terrain_shear

MIN_BIN_RECORDS = 5
"""A bin with fewer is shown, but gives no design value."""
_ATLAS_TERRAIN = "open"
_DAY = 86400.0
_ENOUGH_DAYS = 0.9 * 365


@dataclass(frozen=True)
class SiteStatistics:
    """Speeds are in m/s at `hub_height`, or at the record's height if that is None."""

    record: WindRecord
    """From an atlas it has no intervals."""
    hub_height: float | None
    shear: float
    speed_factor: float
    """The speed at the hub over that at the record's height."""
    mean_speed: float
    """Calms included."""
    weibull_shape: float
    weibull_scale: float
    """The fit leaves out the calms, so it holds for 1 − `calm_share` of the time."""
    calm_share: float = 0.0
    days: float = 0.0
    """The time that the valid records add up to."""
    turbulence_by_speed: tuple[TurbulenceBin, ...] = ()
    shear_is_found: bool = False
    """From the file's heights, or from the terrain."""
    terrain: str | float | None = None
    """As the user gave it."""
    warnings: tuple[str, ...] = ()

    @property
    def from_atlas(self) -> bool:
        return not len(self.record.speed)

    @property
    def site_keys(self) -> dict[str, float]:
        """What it gives to a problem's [site], apart from the turbulence."""
        keys = {
            "wind_speed": self.mean_speed,
            "weibull_shape": self.weibull_shape,
            "weibull_scale": self.weibull_scale,
            "calm_share": self.calm_share,
            "shear": self.shear if self.shear_is_found else None,
            "storm_wind": None if self.from_atlas else float(self.record.speed.max() * self.speed_factor),
            "altitude": self.record.elevation,
        }
        return {key: value for key, value in keys.items() if value is not None}

    def estimate(self) -> TurbulenceEstimate | None:
        """The turbulence by height and terrain, for a record with no deviations at a stated terrain. Else None."""
        if self.terrain is None or self.record.deviation is not None:
            return None
        if (height := self.hub_height or self.record.height) is None:
            raise InputError(
                f"{self.record.source} gives neither standard deviations nor a height, so no turbulence intensity. "
                f"With {option('height')} it is estimated."
            )
        return estimate_turbulence(height, self.terrain)

    def turbulence_at(self, speed: float) -> float:
        """The mean turbulence intensity at `speed` in m/s: linear between the bins.

        With no bins it is the estimate for the terrain, or else that of IEC 61400-2.
        """
        if self.record.deviation is None:
            estimate = self.estimate()
            return estimate.turbulence if estimate else float(iec_turbulence(speed))
        bins = [entry for entry in self.turbulence_by_speed if entry.records >= MIN_BIN_RECORDS]
        if not any(abs(entry.speed - speed) <= 0.5 for entry in bins):
            raise InputError(
                f"{self.record.source}: fewer than {MIN_BIN_RECORDS} records give the turbulence near {speed:.3g} m/s. "
                "Use a longer record, or give site.turbulence as a number."
            )
        return float(np.interp(speed, [entry.speed for entry in bins], [entry.mean for entry in bins]))


def estimate_warning(estimate: TurbulenceEstimate | None) -> str:
    """For a turbulence that was not measured. None stands for the standard's."""
    if estimate is None:
        return (
            "The turbulence was not measured and no terrain is stated, so it is that of IEC 61400-2, which is high. "
            f"For an estimate, set {option('terrain')} to one of {', '.join(TERRAINS)}, or to a roughness length in m."
        )
    return (
        f"The turbulence of {estimate.turbulence:.3f} is an estimate {estimate.basis}, and was not measured. Trees, "
        "buildings and hills nearby give more."
    )


def site_from_record(
    mast: TableSource, request: Request = Request(), shear: float | None = None, terrain: str | float | None = None
) -> SiteStatistics:
    """Without a `shear`, that of the file's heights serves, or that of the `terrain`, or else the default."""
    height, hub_height = request.height, request.hub_height
    roughness = roughness_length(_ATLAS_TERRAIN if terrain is None else terrain, in_atlas=True)
    low, high = HEIGHTS
    if hub_height is not None and not low <= hub_height <= high:
        raise InputError(f"A hub height of {hub_height:g} m is out of range. Give {low:g} to {high:g} m.")
    if height is not None and not low <= height <= high:
        message = f"A height of {height:g} m is out of range. Set {option('height')} from {low:g} to {high:g}."
        raise question(message, "height")
    with collecting_warnings() as doubts:
        if isinstance(mast, str | Path) and looks_like_atlas(Path(mast)):
            site = _from_atlas(read_atlas(Path(mast)), request, roughness)
        else:
            site = _from_intervals(read_record(mast, request, find_shear=shear is None), hub_height, shear, terrain)
    return replace(site, terrain=terrain, warnings=(*site.record.warnings, *doubts))


def _from_atlas(atlas: WindAtlas, request: Request, roughness: float) -> SiteStatistics:
    if request.is_for_columns:
        raise InputError(f"{atlas.source}: a wind atlas has no columns or units to choose. Leave those settings out.")
    level = request.height or float(atlas.heights[0])
    height, lengths = request.hub_height or level, atlas.roughness_lengths
    ground = float(np.clip(roughness, lengths[0], lengths[-1]))
    if min(height, level) < 2 * ground:
        raise InputError(
            f"{atlas.source}: {min(height, level):g} m is among the obstacles of a terrain whose roughness length is "
            f"{ground:g} m, where an atlas says nothing. Go higher, or check {option('terrain')}."
        )
    warn(
        f"The atlas gives a modelled wind, here at {height:g} m over level ground with a roughness length of "
        f"{ground:g} m, which {option('terrain')} chooses. Hills and obstacles change it."
    )
    if ground != roughness:
        warn(f"The atlas has no class as far as a roughness length of {roughness:g} m, so its nearest is used.")
    if not atlas.heights[0] <= height <= atlas.heights[-1]:
        warn(f"{height:g} m is outside the atlas's heights, so its wind follows the logarithmic profile there.")
    # The shear is that across a rotor at this height.
    about = (0.9 * height, 1.1 * height)
    at_level, mean, *ends = (weibull_mean(*atlas.weibull(at, roughness)) for at in (level, height, *about))
    shear = shear_between(ends, about)
    usual = is_usual_shear(shear)
    return SiteStatistics(
        WindRecord(atlas.source, "wind atlas", np.empty(0), None, None, level, np.empty(0)),
        request.hub_height,
        shear if usual else defaults.SHEAR,
        mean / at_level,
        mean,
        *atlas.weibull(height, roughness),
        shear_is_found=usual,
    )


def _from_intervals(
    record: WindRecord, hub_height: float | None, shear: float | None, terrain: str | float | None
) -> SiteStatistics:
    """Means go to `hub_height` (m) by the power law; deviations stay as measured, as in a neutral surface layer."""
    found = record.shear
    if shear is None and found is None and terrain is not None and record.height and hub_height:
        found = terrain_shear(terrain, record.height, hub_height)
    if shear is None:
        shear = defaults.SHEAR if found is None else found
    factor = _speed_factor(record, hub_height, shear)
    calm = record.is_calm
    moving = record.speed[~calm] * factor
    if not len(moving) or np.ptp(moving) < 1e-6:
        raise InputError(
            f"{record.source}: the speed in {record.column!r} never varies, calms apart, so no distribution fits it. "
            f"Use a longer record, or name a working anemometer with {option('speed')}."
        )
    shape, scale = fit_weibull(moving, record.duration[~calm])
    bins = () if record.deviation is None else bin_turbulence(moving, record.deviation[~calm])
    days, calm_share = float(record.duration.sum() / _DAY), float(np.average(calm, weights=record.duration))
    if not record.is_binned:
        _warn_of_doubts(record, days, record.speed[~calm])
    mean = record.mean_speed * factor
    return SiteStatistics(
        record, hub_height, shear, factor, mean, shape, scale, calm_share, days, bins, found is not None
    )


def _speed_factor(record: WindRecord, hub_height: float | None, shear: float) -> float:
    if hub_height is None:
        return 1.0
    if record.height is None:
        raise question(
            f"{record.source}: the file does not say how high {record.column!r} was measured, so it cannot be scaled "
            f"to the hub. Give the height in metres with {option('height')}.",
            "height",
        )
    return float(power_law(1.0, record.height, hub_height, shear))


def _warn_of_doubts(record: WindRecord, days: float, moving: np.ndarray) -> None:
    if days < _ENOUGH_DAYS:
        warn(
            f"The record holds {days:.3g} days of data, which is too short for an annual figure: wind changes with "
            "the season. Measure for a year, or correct it against a long record nearby."
        )
    elif record.time is not None:
        months = np.bincount(record.time.astype("datetime64[M]").astype(int) % 12, record.duration, 12)
        if months.min() < 0.6 * months.max():
            warn("The record covers the months unevenly, which biases an annual figure. Use whole years.")
    if record.interval > _DAY / 4:
        warn(
            f"The records are {record.interval / 3600:.4g} hours apart. Means over so long a time hide the strong "
            "winds, so the Weibull shape is too high and the energy too low. Use hourly or ten-minute records."
        )
    elif abs(record.interval - TEN_MINUTES) > 5:
        warn(
            f"The records are {record.interval / 60:.4g} minutes apart. The IEC curve is for ten-minute intervals, "
            "and both turbulence and the Weibull shape change with the interval."
        )
    if (stuck := int(np.sum(moving == moving.min()))) > max(0.02 * len(moving), 10):
        warn(
            f"{stuck:,} records have the lowest speed, {moving.min():.3g} m/s. If that is the anemometer at rest, "
            "set them to 0, so that the fit takes them as calms."
        )
    if record.mean_speed > 15:
        warn(f"A mean of {record.mean_speed:.3g} m/s is rare on land. Check the column and its unit.")
