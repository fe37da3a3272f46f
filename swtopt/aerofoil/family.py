"""Several aerofoils along one blade, blended linearly between the radii at which they are given."""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.shape import Aerofoil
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


class Family(NamedTuple):
    """From root to tip."""

    members: tuple[Aerofoil, ...]
    spans: tuple[float, ...]
    """Each member's radius over the tip radius."""

    @property
    def name(self) -> str:
        return " + ".join(one.name for one in self.members)

    @property
    def cst(self) -> np.ndarray:
        return np.array([one.cst for one in self.members])

    def at(self, radius: np.ndarray, name: str) -> tuple[list[Aerofoil], np.ndarray]:
        """The different sections of a blade with these stations, and each station's index into them."""
        weights = np.asarray(blend_weights(radius / radius[-1], np.array(self.spans)))
        distinct, index = distinct_blends(weights)
        return [Aerofoil.from_cst(f"{name} at {radius[at]:.3f} m", weights[at] @ self.cst) for at in distinct], index
