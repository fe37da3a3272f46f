"""The component for the pressure on an aerofoil."""

import jax.numpy as jnp

from swtopt.aerofoil.panel import surface_velocity
from swtopt.components import variables as v
from swtopt.components.base import Outputs, StagedComponent, Values, Variable
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage

_NORM = 200  # the exponent of the norm that stands for the greatest velocity


@stage(light=True)
def _least_pressure(cst: Array, alpha: Numeric, low: Numeric, high: Numeric) -> Array:
    velocity = surface_velocity(cst, alpha + jnp.stack([low, high]))
    return 1 - jnp.sum(velocity**_NORM) ** (2 / _NORM)


class SurfacePressure(StagedComponent):
    """The suction peak in potential flow, at the two ends of the band, where it is deepest.

    Its position jumps along the surface as the shape changes, so a smooth norm replaces the minimum. That overstates
    the peak by up to about 4 % of 1 − Cp. A boundary layer makes the real peak a little milder still.
    """

    def declared_inputs(self) -> list[Variable]:
        return [v.CST, v.ALPHA, v.BAND_LOW, v.BAND_HIGH]

    def declared_outputs(self) -> list[Variable]:
        return [Variable("least_pressure", None, "The least pressure coefficient, 1 − (v / V)², across the band")]

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        return {"least_pressure": _least_pressure(x.cst, x.alpha, x.band_low, x.band_high)}
