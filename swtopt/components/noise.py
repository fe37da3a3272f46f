"""The component for a rotor's noise."""

from typing import Any

import jax.numpy as jnp
import openmdao.api as om

from swtopt.aerofoil.given_sections import changed_shapes
from swtopt.aerofoil.shape import CST_SIZE
from swtopt.aerofoil.thickening import ZONE_RAMPS, scaled_thickness
from swtopt.components import variables as v
from swtopt.components.base import Outputs, StagedComponent, Values, Variable, declare_nodes
from swtopt.components.bounds import NOT_NEGATIVE, POSITIVE
from swtopt.components.rotor import (
    RotorComponent,
    member_weights,
    rotor_and_air,
)
from swtopt.errors import InputError
from swtopt.rotor.bem import performance
from swtopt.rotor.furling import Furling
from swtopt.rotor.geometry import Rotor, layout
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage
from swtopt.turbine.noise.levels import decibels
from swtopt.turbine.noise.rotor import DISTANCE, LAYERS, Running, Sound, Surface, rotor_sound


@stage(light=True)
def _shapes_at(cst: Array, zone: Array, weights: Array | None, thickening: Array | None) -> Array:
    if thickening is not None:
        return jnp.asarray(scaled_thickness(cst, 1 + ZONE_RAMPS @ thickening))[zone]
    return jnp.broadcast_to(cst, (len(zone), CST_SIZE)) if weights is None else weights @ cst


def _station_shapes(x: Values, rotor: Rotor) -> Array | None:
    if x.polars is not None and x.family is None:
        return None
    if x.given_sections is not None:
        return changed_shapes(x.given_sections, x.cst, x.thickening)[rotor.aerofoil]
    weights = None if x.family is None else member_weights(rotor.radius, x.tip_radius, x.family)
    return _shapes_at(x.cst, rotor.aerofoil, weights, x.thickening)


@stage(light=True)
def _along_shaft(wind: Numeric, turbulence: Numeric, furling: Furling, angle: Numeric | None) -> tuple[Array, Numeric]:
    """The wind, and its standard deviation."""
    return wind * jnp.cos(jnp.radians(furling.angle(wind) if angle is None else angle)), turbulence * wind


@stage(light=True)
def _levels(sound: Sound) -> Outputs:
    return {"sound_power": decibels(sound.power.sum()), "sound_level": decibels(sound.pressure.sum())}


def declare_boundary_layer(options: om.OptionsDictionary) -> None:
    options.declare(
        "boundary_layer",
        default=LAYERS[0],
        values=LAYERS,
        desc="Boundary layer from fits to NACA 0012, or NeuralFoil's",
    )


class RotorNoise(RotorComponent, StagedComponent):
    """A-weighted aerodynamic noise at `num_nodes` operating points. Trust its differences more than its levels."""

    def initialize(self) -> None:
        super().initialize()
        declare_nodes(self.options)
        declare_boundary_layer(self.options)
        self.options.declare(
            "furling",
            default=None,
            types=Furling,
            allow_none=True,
            recordable=False,
            desc="Furling, which turns the rotor out of the wind. With a thrust, the input `furl_angle` does so",
        )

    def declared_inputs(self) -> list[Variable]:
        if self.options["boundary_layer"] == "network" and self.options["polars"] is not None:
            raise InputError(f"{self.msginfo}: NeuralFoil's boundary layer needs a shape. Leave out `polars`.")
        furling = self.options["furling"]
        return [
            *super().declared_inputs(),
            *([v.FURL_ANGLE.at_nodes()] if furling and furling.thrust else []),
            v.WIND_SPEED.at_nodes(),
            v.RPM.within(NOT_NEGATIVE).at_nodes(),
            v.TURBULENCE.at_nodes(),
            Variable(
                "distance",
                "m",
                "Distance of the listener, downwind of the tower",
                DISTANCE,
                condition=True,
                bounds=POSITIVE,
            ),
            Variable(
                "edge_thickness",
                "m",
                "Minimum thickness of the trailing edge",
                0.0,
                condition=True,
                bounds=NOT_NEGATIVE,
            ),
        ]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("sound_power", None, "Apparent sound power level, dB(A)"),
            Variable("sound_level", None, "Sound pressure level at the distance, dB(A)"),
        ]

    def constants(self) -> dict[str, Any]:
        furling = self.options["furling"] or Furling.never()
        return super().constants() | {"layer": self.options["boundary_layer"], "furling": furling}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        rotor, air = rotor_and_air(x)
        axial, deviation = _along_shaft(x.wind_speed, x.turbulence, x.furling, getattr(x, "furl_angle", None))
        running = Running(axial, x.rpm, deviation, performance(rotor, axial, x.rpm, air=air).sections)
        surface = Surface(_station_shapes(x, rotor), x.edge_thickness, x.source.transition)
        return _levels(rotor_sound(x.layer, layout(rotor)._replace(pitch=x.pitch), surface, running, air, x.distance))
