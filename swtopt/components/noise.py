"""The component for a rotor's noise."""

import jax.numpy as jnp

from swtopt.components import options as o
from swtopt.components import variables as v
from swtopt.components.base import Outputs, StagedComponent, Values, Variable
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.options import Option
from swtopt.components.rotor import RotorComponent, rotor_and_air, station_shapes
from swtopt.errors import InputError
from swtopt.rotor.bem import performance
from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import layout
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.turbine.noise.levels import decibels
from swtopt.turbine.noise.rotor import DISTANCE, LAYERS, Running, Sound, Surface, rotor_sound

BOUNDARY_LAYER = Option(
    "boundary_layer",
    LAYERS[0],
    "Boundary layer from fits to NACA 0012, or NeuralFoil's",
    values=LAYERS,
    as_constant=str,
)
_FURLING = Option(
    "furling",
    None,
    "Furling, which turns the rotor out of the wind. With a thrust, the input `furl_angle` does so",
    Furling,
    recordable=False,
)


@stage(light=True)
def _along_shaft(wind: Numeric, turbulence: Numeric, furling: Furling, angle: Numeric | None) -> tuple[Array, Numeric]:
    """The wind, and its standard deviation."""
    return wind * jnp.cos(jnp.radians(furling.angle(wind) if angle is None else angle)), turbulence * wind


@stage(light=True)
def _levels(sound: Sound) -> Outputs:
    return {"sound_power": decibels(sound.power.sum()), "sound_level": decibels(sound.pressure.sum())}


class RotorNoise(RotorComponent, StagedComponent):
    """A-weighted aerodynamic noise at `num_nodes` operating points. Trust its differences more than its levels."""

    declared_options = (*o.OF_ROTOR, o.NUM_NODES, BOUNDARY_LAYER, _FURLING)

    def declare(self) -> None:
        if self.options["boundary_layer"] == "network" and self.options["polars"] is not None:
            raise InputError(f"{self.msginfo}: NeuralFoil's boundary layer needs a shape. Leave out `polars`.")
        super().declare()
        furling = self.options["furling"] or Furling.never()
        self.constants["furling"] = furling
        if furling.thrust:
            self.takes(v.FURL_ANGLE.at_nodes())
        self.takes(v.WIND_SPEED.at_nodes(), v.RPM.within(NOT_NEGATIVE).at_nodes(), v.TURBULENCE.at_nodes())
        listener = "Distance of the listener, downwind of the tower"
        edge = "Minimum thickness of the trailing edge"
        self.takes(
            Variable("distance", "m", listener, DISTANCE, condition=True, bounds=POSITIVE),
            Variable("edge_thickness", "m", edge, 0.0, condition=True, bounds=NOT_NEGATIVE),
        )
        self.gives(
            Variable("sound_power", None, "Apparent sound power level, dB(A)"),
            Variable("sound_level", None, "Sound pressure level at the distance, dB(A)"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        axial, deviation = _along_shaft(x.wind_speed, x.turbulence, x.furling, getattr(x, "furl_angle", None))
        running = Running(axial, x.rpm, deviation, performance(rotor, axial, x.rpm, air=air).sections)
        surface = Surface(station_shapes(x, rotor), x.edge_thickness, x.source.transition)
        blade = layout(rotor)._replace(pitch=x.pitch)
        return _levels(rotor_sound(x.boundary_layer, blade, surface, running, air, x.distance))
