"""The tables that name a problem's aerofoils: `[baseline]`, `[aerofoil]` and `[[family]]`."""

from typing import Literal, Self

from pydantic import model_validator

from swtopt.formats.core.fields import (
    Fraction,
    Positive,
    Thickness,
    key,
)
from swtopt.formats.core.toml import Section
from swtopt.formats.polar.files import PolarNames


class BaselineKeys(Section):
    aerofoil: str = key(
        "sg6043",
        "Baseline aerofoil, with which the design is compared: a name, a NACA number or a coordinate file. Or several "
        'from root to tip, as in "s823+s822". Beside given polars, it is their shape',
    )
    rotor: str | None = key(
        None,
        "A rotor file or a result folder, as the baseline and the start: [the turbine that you have]"
        "(../how-to/own-turbine.md). It gives whatever the problem leaves out",
    )
    polars: PolarNames | None = key(
        None, "Measured polars of the baseline aerofoil, in place of NeuralFoil's. Name them as in a rotor file"
    )


class PointKeys(Section):
    """The operating points of [an aerofoil with no rotor](../how-to/operating-points.md)."""

    reynolds: float = key(..., "Reynolds number of this point", ge=2e4, le=2e7)
    lift_coefficient: float | None = key(None, "Lift coefficient that the aerofoil must give here", ge=-1, le=2.5)
    alpha: float | None = key(None, "Angle of attack, degrees, in place of `lift_coefficient`", ge=-10, le=20)
    weight: float = key(1.0, "Weight of this point in the mean L/D. At 0 only its limits count", ge=0, le=1e6)
    ncrit: float | None = key(None, "Ncrit of this point; by default `site.ncrit`", ge=0, le=18)
    rough: bool = key(False, "Whether the leading edge is rough at this point")
    max_drag: Positive | None = key(None, "Maximum drag coefficient at this point", le=1)
    min_moment: float | None = key(
        None, "Minimum pitching moment coefficient at this point; by default `limits.min_moment`", ge=-1, le=0.2
    )

    @model_validator(mode="after")
    def _held_one_way(self) -> Self:
        if (self.lift_coefficient is None) == (self.alpha is None):
            raise ValueError("a point needs either lift_coefficient or alpha. Give one of them")
        return self


class AerofoilKeys(Section):
    start: str | None = key(None, "Aerofoil from which the optimisation starts; by default the baseline aerofoil")
    reynolds: float | None = key(
        None, "Design Reynolds number; by default that of the Glauert baseline at 75 % radius", ge=2e4, le=2e7
    )
    band: float | None = key(
        None,
        "Half-width of the band of angles of attack for lift-to-drag (L/D) objectives, degrees; by default it "
        "follows from the site's turbulence",
        ge=0,
        le=10,
    )
    lift_coefficient: float | None = key(
        None,
        "Design lift coefficient, in the middle of the band of angles of attack; by default it is free",
        ge=0.1,
        le=2.5,
    )
    solver: Literal["calibrated", "neuralfoil"] = key(
        "calibrated",
        "Source of the polars: NeuralFoil [calibrated on wind tunnel data](../explanation/calibration.md), or plain "
        "NeuralFoil. Both get [the model of stall](../explanation/stall.md)",
    )
    xfoil_check: bool = key(True, "Check the result and the baseline with XFOIL, if that is installed")
    trip_upper: Fraction = key(1.0, "Position of forced transition (a trip) on the upper side, x/c; 1 means no trip")
    trip_lower: Fraction = key(1.0, "Position of forced transition (a trip) on the lower side, x/c; 1 means no trip")
    points: tuple[PointKeys, ...] | None = key(
        None, "Operating points, for the objective `points_lift_to_drag`", min_length=1, max_length=30
    )


class MemberKeys(Section):
    name: str = key(
        ...,
        "Name of this aerofoil of the family. It labels the aerofoil's limits in the result",
        pattern=r"^[\w -]{1,30}$",
    )
    span: Fraction = key(
        ...,
        "Radial position of this aerofoil, as a fraction of the tip radius. Shapes blend linearly between members",
        gt=0,
        lt=1,
    )
    min_thickness: Thickness | None = key(
        None, "Minimum thickness of this aerofoil, as a fraction of the chord, in place of `limits.min_thickness`"
    )
    start: str | None = key(
        None,
        "Starting shape of this aerofoil; by default that of the design, thickened to the minimum thickness. It stays "
        'as it is unless "shape" is in `variables.free`',
    )
