"""Components for the load cases that a blade must bear."""

import jax

from swtopt.aerofoil.given_sections import changed_shapes
from swtopt.aerofoil.shape import max_thickness
from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, PureComponent, StagedComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.machine import MachineComponent, whole_turbine
from swtopt.components.options import Option
from swtopt.components.rotor import with_station_shapes
from swtopt.components.structure import MODULUS, BeamComponent, beam_of, root_sections, take_beam
from swtopt.rotor.kinematics import RPM
from swtopt.runtime.numerics import Array, Numeric, largest
from swtopt.runtime.stages import stage
from swtopt.structure import reserve, simplified_loads
from swtopt.structure.beam import Beam, flap_frequency
from swtopt.structure.materials import MATERIALS
from swtopt.turbine.generator import NO_LIMIT
from swtopt.turbine.load_speeds import load_speeds

_DESIGN_RPM = Variable("design_rpm", "rpm", "Rotor speed in the wind class's design wind", 110.0, bounds=NOT_NEGATIVE)
_DESIGN_TORQUE = Variable(
    "design_torque", "N*m", "Shaft torque in the wind class's design wind", 300.0, bounds=NOT_NEGATIVE
)
_WORKING_RPM = Variable("working_rpm", "rpm", "Highest rotor speed under the generator's load", 200.0, bounds=POSITIVE)
_MAX_RPM = Variable("load_loss_rpm", "rpm", "Highest rotor speed after a loss of load", 500.0, bounds=NOT_NEGATIVE)
_FAULT_TORQUE = Variable(
    "fault_torque",
    "N*m",
    "Greatest torque of the generator in a short circuit. Case F takes at least twice the design torque",
    0.0,
    bounds=NOT_NEGATIVE,
)
STRENGTH = Variable(
    "strength", "Pa", "Strength of the material", MATERIALS["timber"].strength, condition=True, bounds=POSITIVE
)
FATIGUE_EXPONENT = Variable(
    "fatigue_exponent",
    None,
    "Exponent of the material's S-N curve",
    MATERIALS["timber"].fatigue_exponent,
    condition=True,
    bounds=POSITIVE,
)
BRAKE_RPM = Option("brake_rpm", None, "Rotor speed at which a brake trips after a loss of load")


class LoadCaseSpeeds(MachineComponent):
    """The speeds and the torque at which a rotor meets the load cases, under its generator and its protection."""

    declared_options = (*o.OF_MACHINE, o.RULES, BRAKE_RPM)

    def declare(self) -> None:
        super().declare()
        self.constants["brake_speed"] = RPM * (self.options["brake_rpm"] or NO_LIMIT)
        self.gives(_DESIGN_RPM, _DESIGN_TORQUE, _WORKING_RPM, _MAX_RPM, _FAULT_TORQUE)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, machine, air = whole_turbine(with_station_shapes(x))
        found = load_speeds(rotor, machine, x.rules.design_wind, x.brake_speed, air)
        return {
            "design_rpm": found.design_speed / RPM,
            "design_torque": found.design_torque,
            "working_rpm": found.working_speed / RPM,
            "load_loss_rpm": found.max_speed / RPM,
            "fault_torque": found.short_circuit_torque,
        }


class BladeReserve(BeamComponent):
    """The simplified load cases of IEC 61400-2 as stresses along the span, with safety factors.

    This is no certification.

    In an optimisation keep `utilisation` at 1 or less: `reserve` has a kink wherever another case takes over.
    """

    declared_options = (*BeamComponent.declared_options, o.RULES)

    def declare(self) -> None:
        take_beam(self)
        self.takes(v.PITCH, STRENGTH, FATIGUE_EXPONENT)
        self.takes(_DESIGN_RPM, _DESIGN_TORQUE, _MAX_RPM, _FAULT_TORQUE, v.DENSITY.within(NOT_NEGATIVE))
        shape = (len(reserve.CASES), root_sections(self.options) + self.options["num_stations"])
        self.gives(
            Variable("utilisation", None, "Stress over allowed stress, by case and station, root first", shape=shape),
            Variable("reserve", None, "Safety reserve: one over the greatest utilisation"),
        )
        if self.options["thickened"]:
            meaning = "Thickness of the first aerofoil section, as a fraction of its chord"
            self.gives(Variable("section_thickness", None, meaning, depends_on=("cst", "thickening")))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        fastest = x.load_loss_rpm * RPM
        speeds = reserve.LoadSpeeds(x.design_rpm * RPM, x.design_torque, fastest, fastest, x.fault_torque)
        used = reserve.utilisation(beam_of(x), x.blades, speeds, x.rules, x.density)
        found = {"utilisation": used, "reserve": 1 / largest(used.ravel())}
        if x.thickening is None:
            return found
        if x.given_sections is not None:
            each = jax.vmap(max_thickness)(changed_shapes(x.given_sections, x.cst, x.thickening))
            return found | {"section_thickness": largest(x.given_sections.follows * each)}
        return found | {"section_thickness": max_thickness(x.cst) * (1 + x.thickening.sum())}


@stage(light=True)
def _resonance_ratio(beam: Beam, blades: Numeric, rpm: Numeric) -> Array:
    return flap_frequency(beam, rpm * RPM) / (blades * rpm / 60)


class BladeResonance(BeamComponent, StagedComponent):
    """Above 1, `resonance_ratio` keeps the first flap frequency clear of 1P and of blade passing at all speeds."""

    def declare(self) -> None:
        take_beam(self)
        self.takes(v.PITCH, MODULUS, _WORKING_RPM)
        self.gives(Variable("resonance_ratio", None, "Flap frequency over blade-passing frequency, at `working_rpm`"))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {"resonance_ratio": _resonance_ratio(beam_of(x), x.blades, x.working_rpm)}


class SimplifiedLoads(PureComponent):
    """Blade-root and shaft loads of IEC 61400-2's simplified method, without safety factors. This is no certification.

    The method holds up to 200 m² of swept area. The rotor yaws freely, and brakes as in a short circuit.
    """

    declared_options = (o.BLADES,)

    def declare(self) -> None:
        self.takes(v.TIP_RADIUS, v.BLADE_MASS, v.CENTRE_OF_MASS, v.BLADE_INERTIA, v.TIP_SPEED_RATIO, v.MAX_TIP_SPEED)
        to_bearing = "Distance from the rotor's centre to the first bearing"
        self.takes(
            v.DENSITY.within(NOT_NEGATIVE),
            Variable("planform", "m**2", "Area of one blade", 0.85, bounds=NOT_NEGATIVE),
            _DESIGN_RPM,
            _DESIGN_TORQUE,
            _FAULT_TORQUE,
            Variable("overhang", "m", "Distance from the rotor's centre to the yaw axis", 0.5, bounds=NOT_NEGATIVE),
            Variable("extreme_wind", "m/s", "The 50-year gust", 42.0, bounds=NOT_NEGATIVE),
            Variable(
                "hub_mass", "kg", "Mass of all that the shaft carries except the blades", 15.0, bounds=NOT_NEGATIVE
            ),
            Variable("bearing_distance", "m", to_bearing, 0.1, bounds=NOT_NEGATIVE),
        )
        for name, (title, unit) in (simplified_loads.LOAD_CASES | simplified_loads.SHAFT_CASES).items():
            self.gives(Variable(name, unit.replace(" ", "*"), title))

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        blade = (x.blades, x.tip_radius, x.blade_mass, x.centre_of_mass, x.blade_inertia, x.planform)
        running = (x.design_torque, x.design_rpm * RPM, x.tip_speed_ratio, x.max_tip_speed / x.tip_radius)
        inputs = simplified_loads.LoadInputs(*blade, *running, x.overhang, x.extreme_wind, x.density)
        inputs = inputs._replace(short_circuit_torque=x.fault_torque)
        on_shaft = simplified_loads.shaft_loads(inputs, x.blades * x.blade_mass + x.hub_mass, x.bearing_distance)
        return simplified_loads.root_loads(inputs) | on_shaft
