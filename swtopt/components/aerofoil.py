"""Components for an aerofoil's coefficients."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.aerofoil import lift_to_drag
from swtopt.aerofoil.behaviour import behaviour, rough
from swtopt.aerofoil.measured import changed_points
from swtopt.aerofoil.panel import surface_velocity
from swtopt.aerofoil.source import PolarSource, polar_points
from swtopt.aerofoil.table import confidence_at, lookup
from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, StagedComponent, Values, Variable
from swtopt.components.bounds import FRACTION, NOT_NEGATIVE
from swtopt.components.options import Option, polar_source, takes_shape
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import value_of
from swtopt.wind.band import BAND_POSITIONS

BAND_SAMPLES = np.concatenate([[-1], BAND_POSITIONS, [1]])
"""Where `LiftToDrag` looks: the band's two ends, and the quadrature nodes between them."""
OFFSETS = Option(
    "offsets", (0.0,), "Angles from `alpha` at which `offset_lift_to_drag` is found, degrees", as_constant=o.float_array
)
_NORM = 200  # the exponent of the norm that stands for the greatest velocity


class PolarComponent(PureComponent):
    """A component that takes polars: fixed ones, or those of the shape `cst`."""

    declared_options: Sequence[Option] = o.OF_POLARS

    def declare(self) -> None:
        self.constants["source"] = polar_source(self.options)
        if takes_shape(self.options):
            self.takes(v.CST)


def _reynolds(options: om.OptionsDictionary) -> Variable:
    """Fixed polars hold down to zero, which a pointed tip has."""
    return v.REYNOLDS if options["polars"] is None else v.REYNOLDS.within(NOT_NEGATIVE)


def _section_coefficients(x: Values, alpha: Numeric, source: PolarSource | None = None) -> tuple[Array, ...]:
    """(cl, cd, cm, confidence) at `x.reynolds`, from its own `source` or another, or from the fixed polars."""
    computed = polar_points(source or x.source, x.cst, alpha, x.reynolds, few=True) if hasattr(x, "cst") else ()
    if x.polars is None:
        return computed
    given = *lookup(x.polars, alpha, x.reynolds), confidence_at(x.polars, alpha, x.reynolds)
    if x.polars_shape is None:
        return given
    return changed_points(given, polar_points(x.source, x.polars_shape, alpha, x.reynolds, few=True), computed)


class AerofoilPolar(PolarComponent):
    """Coefficients at `num_nodes` pairs of angle and Reynolds number."""

    declared_options = (*o.OF_POLARS, o.NUM_NODES)

    def declare(self) -> None:
        super().declare()
        self.takes(v.ALPHA.at_nodes(), _reynolds(self.options).at_nodes())
        self.gives(
            v.CL,
            v.CD,
            Variable("cm", None, "Moment coefficient about the quarter chord"),
            Variable("confidence", None, "NeuralFoil's confidence, 0 to 1"),
        )
        if self.options["polars"] is None:
            for side in ("upper", "lower"):
                self.gives(Variable(f"transition_{side}", None, f"Transition, {side} side, x/c"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        if x.polars is None:
            return x.source.coefficients(x.cst, x.alpha, x.reynolds)._asdict()
        return dict(zip(("cl", "cd", "cm", "confidence"), _section_coefficients(x, x.alpha), strict=True))


class DesignPoint(PolarComponent, StagedComponent):
    """The lift and drag for which a blade is sized."""

    def declare(self) -> None:
        super().declare()
        alpha = replace(v.ALPHA, name="design_alpha", desc="Angle of attack at which the blade is sized")
        self.takes(alpha, v.DESIGN_REYNOLDS, v.TIP_RADIUS)
        self.gives(replace(v.CL, name="design_cl"), replace(v.CD, name="design_cd"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        cl, cd, *_ = _section_coefficients(Values(**vars(x), reynolds=x.design_reynolds), x.design_alpha)
        return {"design_cl": cl, "design_cd": cd}


@stage(light=True)
def _band_and_offsets(alpha: Numeric, low: Numeric, high: Numeric, offsets: Array) -> Array:
    return jnp.append(lift_to_drag.band_angles(alpha, low, high, BAND_SAMPLES), alpha + offsets)


@stage(light=True)
def _ratios(clean: tuple[Array, ...], dirty: tuple[Array, ...], peak: Array, weights: tuple[Array, ...]) -> Outputs:
    (cl, cd, cm, confidence), (coverage, robustness, roughness) = clean, weights
    count, middle = len(BAND_SAMPLES), len(BAND_SAMPLES) // 2
    band, rough_band = (
        lift_to_drag.band_lift_to_drag(polar[0][1 : count - 1], polar[1][1 : count - 1], coverage)
        for polar in (clean, dirty)
    )
    blended = lift_to_drag.blend(lift_to_drag.blend(peak, band, robustness), rough_band, roughness)
    return {
        "peak_lift_to_drag": peak,
        "band_lift_to_drag": band,
        "blended_lift_to_drag": blended,
        "middle_lift_to_drag": cl[middle] / cd[middle],
        "offset_lift_to_drag": cl[count:] / cd[count:],
        "design_lift": cl[middle],
        "design_moment": cm[middle],
        "band_confidence": confidence[:count],
        "rough_lift_to_drag": rough_band,
        "rough_lift_loss": cl[middle] - dirty[0][middle],
    }


class LiftToDrag(PolarComponent, StagedComponent):
    """L/D over a band about `alpha`, at its peak, with a rough leading edge, and their blend.

    Fixed polars have no rough state, so they lack the variables for it.
    """

    declared_options = (*o.OF_POLARS, OFFSETS)

    def declare(self) -> None:
        super().declare()
        self.gives(
            Variable("peak_lift_to_drag", None, "Greatest L/D of the polar"),
            Variable("band_lift_to_drag", None, "L/D over the band, weighted by probability"),
            Variable("blended_lift_to_drag", None, "Peak, band and rough band, blended by their weights"),
            Variable("middle_lift_to_drag", None, "L/D in the middle of the band"),
            Variable("offset_lift_to_drag", None, "L/D at the offsets", shape=(len(self.options["offsets"]),)),
            Variable("design_lift", None, "Lift coefficient in the middle of the band"),
            Variable("design_moment", None, "Moment coefficient in the middle of the band"),
            Variable("band_confidence", None, "NeuralFoil's confidence across the band", shape=BAND_SAMPLES.shape),
        )
        if takes_shape(self.options):
            weight = "Weight of the rough band against the clean blend, 0 to 1"
            self.takes(Variable("roughness", None, weight, 0.0, bounds=FRACTION))
            loss = "Lift coefficient lost to leading-edge roughness, in the middle of the band"
            self.gives(
                Variable("rough_lift_to_drag", None, "Band-weighted L/D with a rough leading edge"),
                Variable("rough_lift_loss", None, loss),
            )
        self.takes(v.ALPHA, _reynolds(self.options), v.BAND_LOW, v.BAND_HIGH, v.COVERAGE)
        self.takes(
            Variable("peak_alpha", "deg", "The peak of L/D is sought within 9° of this angle", 4.0),
            Variable("robustness", None, "Weight of the band against the peak, 0 to 1", 0.5, bounds=FRACTION),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        angles = _band_and_offsets(x.alpha, x.band_low, x.band_high, x.offsets)
        clean = _section_coefficients(x, angles)
        peak = lift_to_drag.peak_lift_to_drag(partial(_section_coefficients, x), float(value_of(x.peak_alpha)))
        if not hasattr(x, "cst"):
            return _ratios(clean, clean, peak, (x.coverage, x.robustness, np.zeros(())))
        dirty = _section_coefficients(x, angles, rough(x.source))
        return _ratios(clean, dirty, peak, (x.coverage, x.robustness, x.roughness))


class AerofoilBehaviour(PureComponent):
    """Where L/D peaks, how far the band lies from stall, and how long the laminar separation bubbles are."""

    declared_options = o.OF_SOURCE

    def declare(self) -> None:
        self.constants["source"] = polar_source(self.options)
        self.takes(v.CST, v.ALPHA, v.BAND_LOW, v.BAND_HIGH, v.REYNOLDS)
        stall = (
            "Stall margin: from the top of the band to the first maximum of lift, or to where the lift curve flattens"
        )
        bubble = "Laminar bubble length, x/c, by Re (design, twice that), angle (low, middle, high) and side"
        self.gives(
            Variable("best_lift", None, "Lift coefficient at peak L/D; 0 with no peak", depends_on=("cst", "reynolds")),
            Variable("stall_margin", "deg", stall),
            Variable("bubble_length", None, bubble, shape=(2, 3, 2)),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        found = behaviour(x.cst, x.alpha, x.band_low, x.band_high, x.reynolds, x.source)
        return {"best_lift": found.best_lift, "stall_margin": found.stall_margin, "bubble_length": found.bubble_length}


@stage(light=True)
def _least_pressure(cst: Array, alpha: Numeric, low: Numeric, high: Numeric) -> Array:
    velocity = surface_velocity(cst, alpha + jnp.stack([low, high]))
    return 1 - jnp.sum(velocity**_NORM) ** (2 / _NORM)


class SurfacePressure(StagedComponent):
    """The suction peak in potential flow, at the two ends of the band, where it is deepest.

    Its position jumps along the surface as the shape changes, so a smooth norm replaces the minimum. That overstates
    the peak by up to about 4 % of 1 − Cp. A boundary layer makes the real peak a little milder still.
    """

    def declare(self) -> None:
        self.takes(v.CST, v.ALPHA, v.BAND_LOW, v.BAND_HIGH)
        self.gives(Variable("least_pressure", None, "The least pressure coefficient, 1 − (v / V)², across the band"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {"least_pressure": _least_pressure(x.cst, x.alpha, x.band_low, x.band_high)}
