"""NeuralFoil's network, compiled by JAX and with quick derivatives."""

from typing import NamedTuple

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.neuralfoil import SCALAR_OUTPUTS, Coefficients, Transition, coefficients, layers, scaled_inputs
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage

BOUNDARY_LAYER_X = (np.arange(32) + 0.5) / 32
"""x/c at which the network gives the boundary layer."""


class BoundaryLayer(NamedTuple):
    """Each (..., 2, 32): the upper and the lower side, at `BOUNDARY_LAYER_X`."""

    velocity: Array
    """At the layer's edge, over the free stream's; positive towards the tail."""
    shape_factor: Array
    """Displacement thickness over momentum thickness. A laminar layer separates near 4."""
    momentum_thickness: Array
    """Over the chord."""


@jax.custom_jvp
def _scalar_outputs(features: Array) -> tuple[Array, ...]:
    return jnp.unstack(layers(features, slice(SCALAR_OUTPUTS)), axis=-1)


@_scalar_outputs.defjvp
def _scalar_outputs_jvp(primals: tuple[Array], tangents: tuple[Array]) -> tuple[tuple[Array, ...], tuple[Array, ...]]:
    # Cases are independent, so one backward pass per output that is used serves any number of directions.
    outputs, pull_back = jax.vjp(lambda features: layers(features, slice(SCALAR_OUTPUTS)), *primals)
    gradients = [pull_back(jnp.broadcast_to(pick, outputs.shape))[0] for pick in np.eye(SCALAR_OUTPUTS)]
    return jnp.unstack(outputs, axis=-1), tuple(jnp.sum(gradient * tangents[0], axis=-1) for gradient in gradients)


@stage()
def analyse(cst: Array, alpha: Numeric, reynolds: Numeric, transition: Transition = Transition()) -> Coefficients:
    """Coefficients of the shape `cst` (..., 18) at angles `alpha` (degrees); all arguments broadcast."""
    return coefficients(cst, alpha, reynolds, transition, _scalar_outputs)


@stage()
def boundary_layer(
    cst: Array, alpha: Numeric, reynolds: Numeric, transition: Transition = Transition()
) -> BoundaryLayer:
    """The boundary layer of the cases that `analyse` takes."""
    outputs = layers(scaled_inputs(cst, alpha, reynolds, transition), slice(SCALAR_OUTPUTS, None))
    upright, inverted = outputs.reshape(*outputs.shape[:-1], 2, 3, len(BOUNDARY_LAYER_X))
    inverted = inverted[..., ::-1, :, :]
    velocity = (upright - inverted)[..., 2, :] / 2 * np.array([[1], [-1]])
    mean = (upright + inverted) / 2
    momentum = (10 ** mean[..., 0, :] - 0.1) / (jnp.abs(velocity) * jnp.asarray(reynolds)[..., None, None])
    return BoundaryLayer(velocity, 2.6 * jnp.exp(mean[..., 1, :]), momentum)
