"""The component that simulates."""

from typing import Any

from swtopt.components import variables as v
from swtopt.components.base import Outputs, Values, Variable
from swtopt.components.machine import MachineComponent, whole_turbine
from swtopt.rotor.dynamics import Control
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.simulation import simulated_cp
from swtopt.wind.field import WindField
from swtopt.wind.synthesis import kaimal_field

_SAMPLING_TIP_SPEED_RATIO = 6.1


class SimulatedEnergy(MachineComponent):
    """`cp_energy` of a free rotor simulated in the field `wind`, which must cover it, with exact gradients.

    The blades sweep the field at a steady `sampling_rpm`. If they swept it at their own speed, the least change of
    design would put them in other gusts by the run's end, and the gradient, though exact, would be noise.
    """

    def initialize(self) -> None:
        super().initialize()
        self.options.declare(
            "wind", default=None, types=WindField, allow_none=True, recordable=False,
            desc="Wind field of one seed or several; by default 130 s of the reference site",
        )  # fmt: skip
        self.options.declare(
            "sampling_rpm",
            default=None,
            desc="Steady speed at which the blades sweep the wind field; by default that of a tip speed ratio near 6",
        )

    def declared_inputs(self) -> list[Variable]:
        return [*super().declared_inputs(), v.INERTIA, v.YAW]

    def declared_outputs(self) -> list[Variable]:
        return [Variable("simulated_cp", None, "Mean aerodynamic power over mean available power")]

    def constants(self) -> dict[str, Any]:
        site = (v.WIND_SPEED, v.TURBULENCE, v.TIP_RADIUS, v.HUB_HEIGHT)
        wind = self.options["wind"] or kaimal_field(*(variable.default for variable in site), duration=130.0)
        rpm = self.options["sampling_rpm"] or rpm_at(_SAMPLING_TIP_SPEED_RATIO, wind.mean_speed, wind.width / 2)
        own = {"wind": wind, "sampling_rpm": float(rpm)}
        return super().constants() | own

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, (generator, resistance, furling, *_), air = whole_turbine(x)
        control = Control(friction=resistance.friction, sampling_rpm=x.sampling_rpm, yaw=x.yaw, furling=furling)
        return {"simulated_cp": simulated_cp(rotor, generator, air, x.wind, control, int(x.blades))}
