"""Components for an aerofoil's shape and its coefficients."""

from typing import Any

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.aerofoil import lift_to_drag, shape
from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.table import PolarTable, interpolate, locate, lookup
from swtopt.components import variables as v
from swtopt.components.base import NodeComponent, Outputs, PureComponent, Values, Variable
from swtopt.numerics import Array
from swtopt.wind.band import BAND_POSITIONS

BAND_SAMPLES = np.concatenate([[-1], BAND_POSITIONS, [1]])
"""Where `LiftToDrag` looks: the band's two ends, and the quadrature nodes between them."""


def declare_polar_options(options: om.OptionsDictionary) -> None:
    options.declare("transition", default=Transition(), types=Transition, desc="Ncrit and trips, for the network")
    options.declare(
        "polars",
        default=None,
        types=PolarTable,
        allow_none=True,
        recordable=False,
        desc="Fixed polars, in place of the network and the input `cst`",
    )


def polar_inputs(options: om.OptionsDictionary) -> list[Variable]:
    return [v.CST] if options["polars"] is None else []


def polar_constants(options: om.OptionsDictionary) -> dict[str, Any]:
    return {"polars": options["polars"], "transition": Transition(*map(float, options["transition"]))}


def section_coefficients(x: Values, alpha: Array) -> tuple[Array, Array, Array, Array]:
    """(cl, cd, cm, confidence) at `x.reynolds`, from the network or from the fixed polars."""
    if x.polars is None:
        network = analyse(x.cst, alpha, x.reynolds, x.transition)
        return network.cl, network.cd, network.cm, network.confidence
    return *lookup(x.polars, alpha, x.reynolds), interpolate(x.polars.confidence, locate(x.polars, x.reynolds), alpha)


class AerofoilShape(PureComponent):
    """Geometric measures of a CST shape, as fractions of the chord."""

    def initialize(self) -> None:
        self.options.declare("stations", default=(0.1, 0.3, 0.5, 0.7, 0.9), desc="x/c at which thickness is given")

    def declared_inputs(self) -> list[Variable]:
        return [v.CST]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("thickness", None, "Greatest thickness"),
            Variable("camber", None, "Greatest camber"),
            Variable("nose_radius", None, "Leading-edge radius"),
            Variable("trailing_edge", None, "Trailing-edge thickness"),
            Variable("local_thickness", None, "Thickness at the stations", shape=(len(self.options["stations"]),)),
        ]

    def constants(self) -> dict[str, Any]:
        return {"thickness_basis": shape.thickness_at(np.eye(shape.CST_SIZE), self.options["stations"])}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {
            "thickness": shape.max_thickness(x.cst),
            "camber": shape.max_camber(x.cst),
            "nose_radius": shape.nose_radius(x.cst),
            "trailing_edge": x.cst[shape.TRAILING_EDGE],
            "local_thickness": x.thickness_basis @ x.cst,
        }


class AerofoilPolar(NodeComponent):
    """Coefficients at `num_nodes` pairs of angle and Reynolds number."""

    def initialize(self) -> None:
        super().initialize()
        declare_polar_options(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [*polar_inputs(self.options), v.ALPHA.at_nodes(), v.REYNOLDS.at_nodes()]

    def declared_outputs(self) -> list[Variable]:
        transition = [
            Variable(f"transition_{side}", None, f"Transition, {side} side, x/c") for side in ("upper", "lower")
        ]
        return [
            v.CL,
            v.CD,
            Variable("cm", None, "Moment coefficient about the quarter chord"),
            Variable("confidence", None, "The network's confidence, 0 to 1"),
            *(transition if self.options["polars"] is None else []),
        ]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        if x.polars is None:
            return analyse(x.cst, x.alpha, x.reynolds, x.transition)._asdict()
        return dict(zip(("cl", "cd", "cm", "confidence"), section_coefficients(x, x.alpha), strict=True))


class LiftToDrag(PureComponent):
    """L/D over a band about `alpha`, at `peak_alpha`, and their blend.

    With `peak_alpha` among an optimiser's variables, `peak_lift_to_drag` ends at the polar's peak.
    """

    def initialize(self) -> None:
        declare_polar_options(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [
            *polar_inputs(self.options),
            *(v.ALPHA, v.REYNOLDS, v.BAND_LOW, v.BAND_HIGH, v.COVERAGE),
            Variable("peak_alpha", "deg", "Angle of attack at which the peak is taken", 4.0),
            Variable("robustness", None, "Weight of the band against the peak, 0 to 1", 0.5),
        ]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("peak_lift_to_drag", None, "L/D at peak_alpha"),
            Variable("band_lift_to_drag", None, "L/D over the band, weighted by probability"),
            Variable("blended_lift_to_drag", None, "The two, blended by robustness"),
            Variable("middle_lift_to_drag", None, "L/D in the band's middle"),
            Variable("design_lift", None, "Lift coefficient in the band's middle"),
            Variable("band_confidence", None, "The network's confidence across the band", shape=BAND_SAMPLES.shape),
        ]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        angles = lift_to_drag.band_angles(x.alpha, x.band_low, x.band_high, BAND_SAMPLES)
        cl, cd, _, confidence = section_coefficients(x, jnp.append(angles, x.peak_alpha))
        middle = len(BAND_SAMPLES) // 2
        peak, band = cl[-1] / cd[-1], lift_to_drag.band_lift_to_drag(cl[1:-2], cd[1:-2], x.coverage)
        return {
            "peak_lift_to_drag": peak,
            "band_lift_to_drag": band,
            "blended_lift_to_drag": lift_to_drag.blended_lift_to_drag(peak, band, x.robustness),
            "middle_lift_to_drag": cl[middle] / cd[middle],
            "design_lift": cl[middle],
            "band_confidence": confidence[:-1],
        }
