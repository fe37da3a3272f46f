"""The component for an aerofoil's geometry."""

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil import shape, soundness
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, Values, Variable
from swtopt.components.options import Option

THICKNESS_STATIONS = Option(
    "thickness_stations", (0.1, 0.3, 0.5, 0.7, 0.9), "Positions x/c at which `local_thickness` is found"
)


class AerofoilShape(PureComponent):
    """Geometric measures of a CST shape. Lengths are fractions of the chord.

    To limit curvature reversals, make that many of `reversals` design variables, and keep `curvature_pattern` from
    falling below zero.
    """

    declared_options = (THICKNESS_STATIONS,)

    def declare(self) -> None:
        stations, tail = self.options["thickness_stations"], int(soundness.TAIL.sum())
        self.constants["thickness_basis"] = shape.thickness_at(np.eye(shape.CST_SIZE), stations)
        self.takes(v.CST, v.REVERSALS)
        of_shape = [
            Variable("thickness", None, "Greatest thickness"),
            Variable("camber", None, "Greatest camber"),
            Variable("nose_radius", None, "Leading-edge radius"),
            Variable("trailing_edge", None, "Trailing-edge thickness"),
            Variable("trailing_edge_angle", "deg", "Angle between the two sides at the trailing edge"),
            Variable("local_thickness", None, "Thickness at the stations", shape=(len(stations),)),
            Variable("tail_curvature", None, "Curvature of both sides behind 85 %, with both signs", shape=(4, tail)),
        ]
        self.gives(*(v.output(variable, "cst") for variable in of_shape))
        pattern = (2, len(soundness.CURVATURE_X))
        self.gives(
            Variable("curvature_pattern", None, "Curvature times the sign that `reversals` allow", shape=pattern)
        )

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
