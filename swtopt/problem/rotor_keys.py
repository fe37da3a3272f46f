"""The tables `[rotor]` and `[operation]`."""

from collections.abc import Callable
from typing import Any, Self

from pydantic import Field, model_validator

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.formats.core.fields import (
    Fraction,
    Positive,
    TipSpeedRatio,
    key,
)
from swtopt.formats.core.toml import Section


def _from_radius(rule: Callable[[float], float], description: str) -> Any:
    """A length whose default follows from `tip_radius`. If that is absent or wrong, its own fault is told."""
    return Field(default_factory=lambda given: rule(given.get("tip_radius", 1.0)), description=description)


class RotorKeys(Section):
    tip_radius: Positive = Field(
        default_factory=lambda: 1.0,  # it only stands in, since the problem asks for one where it is needed
        description="Radius of the rotor, from its axis to the blade tip, m. It is required, unless `baseline.rotor` "
        "or `aerofoil.points` is given",
        le=200,
    )
    hub_radius: Positive = _from_radius(
        defaults.hub_radius, "Radius at which the blade starts, m; by default 15 % of tip_radius"
    )
    hub_height: Positive = _from_radius(
        defaults.hub_height, "Height of the hub above the ground, m; by default 10 m plus 1.5 times tip_radius"
    )
    blades: int = key(3, "Number of blades", ge=1, le=24)
    tip_speed_ratio: TipSpeedRatio = key(
        5.5,
        "Tip speed ratio (tip speed over wind speed) of the Glauert baseline. The design starts from it. The default "
        "is for three blades: it is higher for fewer, and lower for more or where the Reynolds number is low",
    )
    inertia: Positive | None = key(
        None, "Moment of inertia of rotor and generator, kg m²; by default it is computed from `[structure]`"
    )
    stations: int = key(22, "Number of stations (radial positions) along the blade", ge=10, le=100)
    rotational_correction: bool | None = key(
        None,
        "Whether rotation [delays stall](../explanation/stall.md#stall-delay); by default it does for polars that are "
        "computed from a shape, and not for given ones",
    )

    @model_validator(mode="before")
    @classmethod
    def _names_no_file(cls, given: Any) -> Any:
        for name in ("file", "rotor", "blade", "path"):
            if isinstance(given, dict) and isinstance(given.get(name), str):
                raise ValueError(
                    f"{name} is not one of its keys. To start from a rotor that you have, describe it in a rotor "
                    'file, and write rotor = "rotor.toml" under [baseline]'
                )
        return given

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if "tip_radius" not in self.model_fields_set:
            return self
        if self.hub_radius >= self.tip_radius:
            raise InputError(
                f"hub_radius {self.hub_radius:g} leaves no blade. Make it less than tip_radius",
                "hub_radius",
                "tip_radius",
            )
        if self.hub_height <= self.tip_radius:
            raise InputError(
                f"hub_height {self.hub_height:g} puts the blades in the ground. Raise it above tip_radius",
                "hub_height",
                "tip_radius",
            )
        return self


class OperationKeys(Section):
    """Operating limits. The efficiency, rated power and tip speed apply to an inverter that does not give its own."""

    cut_in: float = key(
        defaults.CUT_IN, "Cut-in wind speed: the lowest mean wind speed at which the turbine runs, m/s", ge=0.5
    )
    cut_out: float | None = key(
        None,
        "Cut-out wind speed, above which something stops the rotor, m/s; by default that of `[protection]`",
        gt=0,
        le=defaults.STRONGEST_WIND,
    )
    rated_power: Positive | None = key(None, "Rated electrical power, W; by default the power is not limited")
    max_tip_speed: float | None = key(
        None,
        "Tip speed at which an inverter brakes the rotor, m/s; by default it never does. With other generators, a "
        f"higher speed than this, or than {defaults.MAX_TIP_SPEED:g} m/s, gives a warning",
        ge=5,
        le=200,
    )
    efficiency: Fraction = key(defaults.EFFICIENCY, "Efficiency of the drivetrain", gt=0)
    cogging_torque: float = key(0.0, "Cogging torque, which holds the rotor at rest, N m", ge=0)
    friction_torque: float = key(0.0, "Friction torque, which resists at every speed, N m", ge=0)

    @model_validator(mode="after")
    def _runs(self) -> Self:
        if self.cut_in >= (highest := self.cut_out or defaults.STRONGEST_WIND):
            raise InputError(
                f"cut_in {self.cut_in:g} contradicts cut_out {highest:g}. Lower the first", "cut_in", "cut_out"
            )
        return self
