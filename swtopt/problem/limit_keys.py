"""The table `[limits]`, but for the disciplines' keys in it."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from swtopt.errors import InputError
from swtopt.formats.core.fields import (
    Fraction,
    Positive,
    Thickness,
    TipSpeedRatio,
    fraction,
    key,
    ordered,
)
from swtopt.formats.core.toml import Section


class BoundKeys(Section):
    """Any output of the model, by the name that [outputs.md](outputs.md) gives it.

    For an array, the limit applies to every element.
    """

    min: float | Literal["baseline"] | None = key(
        None, 'Lower limit in the output\'s unit, or "baseline" for the value of the Glauert baseline'
    )
    max: float | Literal["baseline"] | None = key(
        None, 'Upper limit in the output\'s unit, or "baseline" for the value of the Glauert baseline'
    )
    scale: Positive | None = key(
        None, "Size of a significant change of the output, which scales the constraint; by default a tenth of the limit"
    )

    @model_validator(mode="after")
    def _bounds(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("this limits nothing. Give min, max or both")
        if isinstance(self.min, float) and isinstance(self.max, float) and self.min >= self.max:
            raise ValueError(f"min {self.min:g} contradicts max {self.max:g}. Lower the first or raise the second")
        return self


class LimitKeys(Section):
    min_thickness: Thickness = key(0.10, "Minimum thickness of the aerofoil, as a fraction of the chord")
    max_thickness: Thickness | None = key(None, "Maximum thickness of the aerofoil, as a fraction of the chord")
    min_trailing_edge: Annotated[float, fraction(0.02)] = key(
        0.0025,
        "Minimum thickness of the trailing edge, as a fraction of the chord. The baseline's trailing edge is "
        "thickened to it too",
    )
    min_trailing_edge_angle: float = key(
        4.0, "Minimum angle between the upper and lower sides at the trailing edge, degrees", ge=0, le=40
    )
    max_trailing_edge_curvature: Positive = key(
        2.0, "Maximum curvature behind 85 % of the chord, in 1/chord. It prevents a hooked trailing edge"
    )
    max_upper_reversals: int = key(
        1, "Maximum number of changes of sign in the curvature of the upper side", ge=0, le=4
    )
    max_lower_reversals: int = key(
        2, "Maximum number of changes of sign in the curvature of the lower side", ge=0, le=4
    )
    min_nose_radius: Annotated[float, fraction(0.1)] = key(
        0.007, "Minimum leading-edge radius, as a fraction of the chord"
    )
    min_thickness_at: tuple[tuple[Annotated[Fraction, Field(gt=0, lt=1)], Thickness], ...] = key(
        ((0.8, 0.02), (0.9, 0.01)),
        "Minimum local thickness: pairs of position x/c and thickness, both as fractions of the chord",
        max_length=20,
    )
    min_moment: float = key(
        -0.25, "Minimum pitching moment coefficient, in the middle of the band of angles of attack", ge=-1, le=0.2
    )
    best_lift: Annotated[tuple[float, float], AfterValidator(ordered)] | None = key(
        None, "Range of lift coefficient in which the lift-to-drag ratio (L/D) must have its peak"
    )
    max_bubble_length: Fraction | None = key(
        None,
        "Maximum length of a laminar separation bubble, as a fraction of the chord. It applies across the band of "
        "angles of attack, at the design Reynolds number and at twice that",
        gt=0,
    )
    max_rough_lift_loss: Positive | None = key(
        None,
        "Maximum loss of lift coefficient from leading-edge roughness, in the middle of the band of angles of attack",
    )
    min_rough_lift_to_drag: Positive | None = key(
        None, "Minimum band-weighted lift-to-drag ratio (L/D) with leading-edge roughness"
    )
    min_stall_margin: float | None = key(
        None,
        "Minimum stall margin, from the highest angle of attack of the band to the first maximum of lift, degrees",
        ge=0,
        le=20,
    )
    min_lift_to_drag_at: tuple[tuple[Annotated[float, Field(ge=-15, le=15)], Positive], ...] = key(
        (),
        "Minimum L/D at given angles of attack: pairs of the angle from the middle of the band, in degrees, and L/D",
        max_length=20,
    )
    min_peak_lift_to_drag: Positive | None = key(
        None, "Minimum peak lift-to-drag ratio (L/D). It needs an L/D objective"
    )
    min_confidence: Fraction = key(
        0.9,
        "Minimum confidence of NeuralFoil in its own results, from 0 to 1, across the band of angles of attack",
        lt=1,
    )
    max_planform: Positive | None = key(
        None, "Maximum planform area of one blade, m²; by default that of the Glauert baseline"
    )
    min_chord: Positive | None = key(
        None,
        "Minimum chord of the blade, m; by default that at which the tip is thick enough for its "
        "[way of building](../how-to/conditions.md)",
    )
    min_root_chord: Positive | None = key(
        None, "Minimum chord at the first station, m; by default half the widest chord of the Glauert baseline"
    )
    max_chord: Positive | None = key(None, "Maximum chord of the blade, m")
    min_reserve: float = key(
        1.0,
        "Minimum safety reserve: allowed stress over actual stress, in every load case. It applies to the baselines "
        "too. At 0 the structure is not sized",
        ge=0,
        le=20,
    )
    max_section_thickness: Thickness = key(
        0.30,
        "Maximum thickness to which the inner sections may be thickened for strength, as a fraction of their chord",
    )
    tip_speed_ratio: Annotated[tuple[TipSpeedRatio, TipSpeedRatio], AfterValidator(ordered)] = key(
        (3.0, 8.0),
        "Lowest and highest tip speed ratio at the design wind speed. With `[generator]`, these defaults do not apply",
    )
    generator_setting: Annotated[tuple[Positive, Positive], AfterValidator(ordered)] = key(
        (0.25, 4.0),
        "Lowest and highest factor by which the design may scale the torque gain, volts per rpm or speed in "
        "`[generator]`",
    )
    outputs: dict[str, BoundKeys] | None = key(None, "Limits on any outputs of the model, each under its name")

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for low, high in [
            ("min_thickness", "max_thickness"),
            ("min_trailing_edge", "max_thickness"),
            ("min_chord", "max_chord"),
        ]:
            least, most = getattr(self, low), getattr(self, high)
            if least is not None and most is not None and least >= most:
                raise InputError(
                    f"{low} {least:g} contradicts {high} {most:g}. Lower the first or raise the second", low, high
                )
        if self.max_thickness and any(thickness > self.max_thickness for _, thickness in self.min_thickness_at):
            raise InputError(
                f"min_thickness_at contradicts max_thickness {self.max_thickness:g}. Change one of them",
                "min_thickness_at",
                "max_thickness",
            )
        return self
