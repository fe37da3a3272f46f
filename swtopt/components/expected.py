"""Components for the annual energy: in one condition, and over all that a blade meets in its life."""

from typing import Any

import numpy as np
import openmdao.api as om

from swtopt.components.base import Outputs, PureComponent, Values, Variable
from swtopt.components.bounds import FINITE, FRACTION, NOT_NEGATIVE, POSITIVE
from swtopt.components.machine import (
    MACHINE_OPTIONS,
    SITE_OPTIONS,
    SiteComponent,
    climate_at,
    declare_deviations,
    declare_gusts,
    declare_machine,
    gusts_at,
    whole_turbine,
)
from swtopt.components.rotor import ROTOR_OPTIONS, declare_rotor_options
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


def declare_life(options: om.OptionsDictionary) -> None:
    options.declare(
        "life", default=_USUAL_LIFE, types=Life, recordable=False,
        desc="A `Life`: its conditions are the nodes, and give the inputs' defaults",
    )  # fmt: skip


class ElectricalEnergy(SiteComponent):
    """A real machine's annual energy, with turbulence, yaw error, calms, starts, friction, standby and protection."""

    def declared_outputs(self) -> list[Variable]:
        return [Variable("yearly_energy", "kW*h", "Annual electrical energy")]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, machine, air = whole_turbine(x)
        return {"yearly_energy": year(rotor, machine, climate_at(x), gusts_at(x), air).budget.terminals}


class ConditionEnergy(SiteComponent):
    """`ElectricalEnergy` in every condition of a `life` at once. Fixed polars respond only to the pitch error.

    To stay quick, it steps through fewer gusts. That changes the ratio of two rotors' energies by under 0.1 %.
    """

    def initialize(self) -> None:
        super().initialize()
        declare_life(self.options)

    def node_count(self) -> int:
        return len(self.options["life"].shares)

    def declared_inputs(self) -> list[Variable]:
        values = np.array(self.options["life"].conditions, dtype=float).T
        at_nodes = [
            Variable(f"condition_{name}", units, meaning, default, per_node=True, condition=True, bounds=bounds)
            for (name, (units, meaning, bounds)), default in zip(_FIELDS.items(), values, strict=True)
        ]
        return [*super().declared_inputs(), *at_nodes]

    def declared_outputs(self) -> list[Variable]:
        return [Variable("condition_energy", "kW*h", "Annual electrical energy, if that condition lasted all year")]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        condition = Condition(*(getattr(x, f"condition_{name}") for name in Condition._fields))
        rotor, machine, air = whole_turbine(x, condition)
        found = year(rotor, machine, climate_at(x), gusts_at(x), air, quick=True)
        return {"condition_energy": found.budget.terminals}


class Expectation(PureComponent):
    """The mean of `condition_energy` by the shares of a `life`, and a blend of that with the worst condition."""

    def initialize(self) -> None:
        declare_life(self.options)

    def declared_inputs(self) -> list[Variable]:
        shares, shape = self.options["life"].shares, (len(self.options["life"].shares),)
        rival = "A rival rotor's energy in each condition. The worst condition has the lowest ratio of energy to this"
        return [
            Variable("condition_energy", "kW*h", "Annual energy in each condition", 1e4, shape),
            Variable("condition_share", None, "Share of the time in each condition", shares, shape, bounds=FRACTION),
            Variable("reference_energy", "kW*h", rival, 1e4, shape, bounds=POSITIVE),
            Variable("worst_weight", None, "Weight of the worst condition, 0 to 1", 0.0, bounds=FRACTION),
        ]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("expected_energy", "kW*h", "Annual electrical energy, as the mean over the conditions"),
            Variable(
                "weighted_energy", "kW*h", "Expected annual energy, moved towards the worst condition by `worst_weight`"
            ),
        ]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        weighted = weighted_energy(x.condition_energy, x.condition_share, x.reference_energy, x.worst_weight)
        return {"expected_energy": x.condition_share @ x.condition_energy, "weighted_energy": weighted}


class ExpectedEnergy(om.Group):
    """A multipoint group: the annual energy in every condition of a `life`, and its mean. Every variable is promoted.

    The conditions share their compiled code, and their partials are block diagonal.
    """

    def initialize(self) -> None:
        for declare in (declare_rotor_options, declare_machine, declare_gusts, declare_deviations, declare_life):
            declare(self.options)

    def setup(self) -> None:
        names = (*ROTOR_OPTIONS, *MACHINE_OPTIONS, *SITE_OPTIONS, "life")
        given: dict[str, Any] = {name: self.options[name] for name in names}
        self.add_subsystem("conditions", ConditionEnergy(**given), promotes=["*"])
        self.add_subsystem("expectation", Expectation(life=given["life"]), promotes=["*"])
