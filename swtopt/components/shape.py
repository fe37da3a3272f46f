"""The component for an aerofoil's geometry."""

from typing import Any

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.aerofoil import shape, soundness
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, Values, Variable


def declare_thickness_stations(options: om.OptionsDictionary) -> None:
    options.declare(
        "thickness_stations",
        default=(0.1, 0.3, 0.5, 0.7, 0.9),
        desc="Positions x/c at which `local_thickness` is found",
    )


class AerofoilShape(PureComponent):
    """Geometric measures of a CST shape. Lengths are fractions of the chord.

    To limit curvature reversals, make that many of `reversals` design variables, and keep `curvature_pattern` from
    falling below zero.
    """

    def initialize(self) -> None:
        declare_thickness_stations(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [v.CST, v.REVERSALS]

    def declared_outputs(self) -> list[Variable]:
        stations, tail = len(self.options["thickness_stations"]), int(soundness.TAIL.sum())
        of_shape = [
            Variable("thickness", None, "Greatest thickness"),
            Variable("camber", None, "Greatest camber"),
            Variable("nose_radius", None, "Leading-edge radius"),
            Variable("trailing_edge", None, "Trailing-edge thickness"),
            Variable("trailing_edge_angle", "deg", "Angle between the two sides at the trailing edge"),
            Variable("local_thickness", None, "Thickness at the stations", shape=(stations,)),
            Variable("tail_curvature", None, "Curvature of both sides behind 85 %, with both signs", shape=(4, tail)),
        ]
        pattern = (2, len(soundness.CURVATURE_X))
        return [
            *(v.output(variable, "cst") for variable in of_shape),
            Variable("curvature_pattern", None, "Curvature times the sign that `reversals` allow", shape=pattern),
        ]

    def constants(self) -> dict[str, Any]:
        return {"thickness_basis": shape.thickness_at(np.eye(shape.CST_SIZE), self.options["thickness_stations"])}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        tail = soundness.curvature(x.cst)[:, soundness.TAIL]
        return {
            "thickness": shape.max_thickness(x.cst),
            "camber": shape.max_camber(x.cst),
            "nose_radius": shape.nose_radius(x.cst),
            "trailing_edge": x.cst[shape.TRAILING_EDGE],
            "trailing_edge_angle": soundness.trailing_edge_angle(x.cst),
            "local_thickness": x.thickness_basis @ x.cst,
            "tail_curvature": jnp.concatenate([tail, -tail]),
            "curvature_pattern": soundness.curvature_pattern(x.cst, x.reversals),
        }
