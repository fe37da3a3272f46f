"""Several aerofoils along one blade, blended linearly between the radii at which they are given."""

import jax.numpy as jnp
import numpy as np

from swtopt.runtime.numerics import Array
from swtopt.runtime.stages import stage


@stage(light=True)
def blend_weights(span_fractions: Array, member_spans: Array) -> Array:
    """Each member's share (stations, members). Past the first and the last member, that one alone holds."""
    shares = [jnp.interp(span_fractions, member_spans, member) for member in jnp.eye(len(member_spans))]
    return jnp.stack(shares, axis=-1)


def distinct_blends(weights: Array) -> tuple[np.ndarray, np.ndarray]:
    """The first station with each blend, and each station's index into those."""
    places = np.asarray(weights) @ np.arange(weights.shape[1])
    _, first, index = np.unique(places, return_index=True, return_inverse=True)
    return first, index
