"""An aerofoil's geometry, and how it does at a list of operating points."""

import jax
import numpy as np

from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, Values, Variable
from swtopt.components.options import Option, SharingGroup
from swtopt.components.shape import THICKNESS_STATIONS, AerofoilShape

_OF_POINTS = (
    Option("points", None, "The operating points", recordable=False),
    Option("source", None, "Source of the polars. Each point has its own transition", recordable=False),
)


class PointsLiftToDrag(PureComponent):
    """The coefficients at each point's angle, and the weighted mean of their L/D."""

    declared_options = _OF_POINTS

    def _at_each(self, name: str, units: str | None, description: str) -> Variable:
        return Variable(f"point_{name}", units, f"{description} at each point", shape=(len(self.options["points"]),))

    def declare(self) -> None:
        points = self.options["points"]
        transitions = jax.tree.map(lambda *values: np.array(values, float), *(one.transition for one in points))
        weights = np.array([one.weight for one in points])
        self.constants["source"] = self.options["source"]._replace(transition=transitions)
        self.constants["reynolds"] = np.array([one.reynolds for one in points])
        self.constants["shares"] = weights / weights.sum()
        self.takes(v.CST, self._at_each("alpha", "deg", "Angle of attack"))
        self.gives(
            self._at_each("lift", None, "Lift coefficient"),
            self._at_each("drag", None, "Drag coefficient"),
            self._at_each("moment", None, "Moment coefficient"),
            self._at_each("confidence", None, "NeuralFoil's confidence"),
            Variable("points_lift_to_drag", None, "Weighted mean of the L/D at the points"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        found = x.source.coefficients(x.cst, x.point_alpha, x.reynolds)
        return {
            "point_lift": found.cl,
            "point_drag": found.cd,
            "point_moment": found.cm,
            "point_confidence": found.confidence,
            "points_lift_to_drag": x.shares @ (found.cl / found.cd),
        }


class AerofoilAtPoints(SharingGroup):
    """Every variable is promoted."""

    declared_options = (*_OF_POINTS, THICKNESS_STATIONS)

    def setup(self) -> None:
        self._add("shape", AerofoilShape)
        self._add("points", PointsLiftToDrag)
