"""The table `[protection]`."""

from dataclasses import asdict
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.formats.core.fields import Positive, key
from swtopt.formats.core.toml import Section, validate
from swtopt.turbine.machine import LEAST_FURL_WIND, Protection, ProtectionKind


class ProtectionKeys(Section):
    """What keeps the rotor safe in strong wind. swtopt assumes none that is not stated here."""

    kind: ProtectionKind = key(
        ...,
        "Protection in strong wind: the rotor furls (turns out of the wind), its generator holds it in stall, a brake "
        "stops it above the cut-out wind, or it has none",
    )
    furl_wind: float | None = key(
        None,
        "Furling: wind speed at which furling starts, m/s. Above it, the rotor turns so that the wind along its shaft "
        "stays at this speed",
        ge=LEAST_FURL_WIND,
        le=30,
    )
    furl_thrust: Positive | None = key(
        None,
        "Furling: rotor thrust at which the tail yields, N, in place of furl_wind. A blade with more thrust then furls "
        "in a lower wind. The winds of yaw are stretched to suit",
        le=1e7,
    )
    yaw: tuple[tuple[Positive, Annotated[float, Field(ge=0, le=85)]], ...] = key(
        (), "Furling: pairs of wind speed, m/s, and yaw angle, degrees, in place of furl_wind", max_length=100
    )
    furl_time: Positive = key(defaults.FURL_TIME, "Furling: the time constant of the tail vane, s", le=120)
    brake_rpm: Positive | None = key(None, "Rotor speed at which a brake trips after a loss of load, rpm")
    cut_out: float | None = key(
        None,
        "Mean wind speed above which the rotor is stopped, m/s. By default a brake stops it above "
        f"{defaults.CUT_OUT:g} m/s, and any other kind never stops",
        ge=5,
        le=30,
    )

    @model_validator(mode="after")
    def _furls_one_way(self) -> Self:
        if bool(self.furl_wind) + bool(self.yaw or self.furl_thrust) != (self.kind == "furling"):
            raise InputError(
                'kind = "furling" needs either furl_wind or yaw, or furl_thrust in place of furl_wind. Other kinds '
                "take none of them. Give one",
                "furl_wind",
            )
        if self.yaw and (self.yaw[0][1] or any(low[0] >= high[0] for low, high in pairwise(self.yaw))):
            raise InputError(
                "yaw must start at 0 degrees, and its winds must rise. Write it as in [[9, 0], [15, 60]]", "yaw"
            )
        return self

    @property
    def value(self) -> Protection:
        return Protection(**dict(self))

    @classmethod
    def of(cls, protection: Protection) -> Self:
        return validate(asdict(protection), cls, "The protection")
