"""Components for the annual energy: in one condition, and over all that a blade meets in its life."""

import numpy as np

from swtopt.components import options as o
from swtopt.components.base import Outputs, PureComponent, Values, Variable
from swtopt.components.bounds import FINITE, FRACTION, NOT_NEGATIVE, POSITIVE
from swtopt.components.machine import SiteComponent, climate_at, gusts_at, whole_turbine
from swtopt.components.options import Option, SharingGroup
from swtopt.turbine.annual import year
from swtopt.turbine.conditions import Condition, Life, weighted_energy

_USUAL_LIFE = Life((Condition(5.0), Condition(5.0, rough=1.0)), (0.7, 0.3))
_FIELDS = {
    "ncrit": (None, "Ncrit, the critical amplification factor", NOT_NEGATIVE),
    "rough": (None, "1 with a rough leading edge, and 0 with a clean one", FRACTION),
    "pitch": ("deg", "Error of the pitch", FINITE),
    "camber": (None, "Error of the camber, over the chord", FINITE),
    "thickness": (None, "Error of the thickness, over the chord", FINITE),
    "lift": (None, "Error of the lift coefficient", FINITE),
    "drag": (None, "Logarithm of a factor on the drag coefficient", FINITE),
    "stall": (None, "Error of the forces in stall, in standard deviations towards more power", FINITE),
}
LIFE = Option(
    "life", _USUAL_LIFE, "A `Life`: its conditions are the nodes, and give the inputs' defaults", Life, recordable=False
)


class ElectricalEnergy(SiteComponent):
    """A real machine's annual energy, with turbulence, yaw error, calms, starts, friction, standby and protection."""

    def declare(self) -> None:
        super().declare()
        self.gives(Variable("yearly_energy", "kW*h", "Annual electrical energy"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, machine, air = whole_turbine(x)
        return {"yearly_energy": year(rotor, machine, climate_at(x), gusts_at(x), air).budget.terminals}


class ConditionEnergy(SiteComponent):
    """`ElectricalEnergy` in every condition of a `life` at once. Fixed polars respond only to the pitch error.

    To stay quick, it steps through fewer gusts. That changes the ratio of two rotors' energies by under 0.1 %.
    """

    declared_options = (*o.OF_SITE, LIFE)

    def node_count(self) -> int:
        return len(self.options["life"].shares)

    def declare(self) -> None:
        super().declare()
        values = np.array(self.options["life"].conditions, dtype=float).T
        for (name, (units, meaning, bounds)), default in zip(_FIELDS.items(), values, strict=True):
            self.takes(Variable(f"condition_{name}", units, meaning, default, condition=True, bounds=bounds).at_nodes())
        self.gives(Variable("condition_energy", "kW*h", "Annual electrical energy, if that condition lasted all year"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        condition = Condition(*(getattr(x, f"condition_{name}") for name in Condition._fields))
        rotor, machine, air = whole_turbine(x, condition)
        found = year(rotor, machine, climate_at(x), gusts_at(x), air, quick=True)
        return {"condition_energy": found.budget.terminals}


class Expectation(PureComponent):
    """The mean of `condition_energy` by the shares of a `life`, and a blend of that with the worst condition."""

    declared_options = (LIFE,)

    def declare(self) -> None:
        shares, shape = self.options["life"].shares, (len(self.options["life"].shares),)
        rival = "A rival rotor's energy in each condition. The worst condition has the lowest ratio of energy to this"
        self.takes(
            Variable("condition_energy", "kW*h", "Annual energy in each condition", 1e4, shape),
            Variable("condition_share", None, "Share of the time in each condition", shares, shape, bounds=FRACTION),
            Variable("reference_energy", "kW*h", rival, 1e4, shape, bounds=POSITIVE),
            Variable("worst_weight", None, "Weight of the worst condition, 0 to 1", 0.0, bounds=FRACTION),
        )
        self.gives(
            Variable("expected_energy", "kW*h", "Annual electrical energy, as the mean over the conditions"),
            Variable(
                "weighted_energy", "kW*h", "Expected annual energy, moved towards the worst condition by `worst_weight`"
            ),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        weighted = weighted_energy(x.condition_energy, x.condition_share, x.reference_energy, x.worst_weight)
        return {"expected_energy": x.condition_share @ x.condition_energy, "weighted_energy": weighted}


class ExpectedEnergy(SharingGroup):
    """A multipoint group: the annual energy in every condition of a `life`, and its mean. Every variable is promoted.

    The conditions share their compiled code, and their partials are block diagonal.
    """

    declared_options = ConditionEnergy.declared_options

    def setup(self) -> None:
        self._add("conditions", ConditionEnergy)
        self._add("expectation", Expectation)
