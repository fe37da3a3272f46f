"""Several aerofoils along one blade, blended linearly between the radii at which they are given."""

import jax
import jax.numpy as jnp

from swtopt.aerofoil.source import PolarSource
from swtopt.aerofoil.table import PolarTable, blend_tables
from swtopt.aerofoil.tabulate import NETWORK_REYNOLDS, source_table
from swtopt.runtime.numerics import Array


def blend_weights(span_fractions: Array, member_spans: Array) -> Array:
    """Each member's share (stations, members). Past the first and the last member, that one alone holds."""
    shares = [jnp.interp(span_fractions, member_spans, member) for member in jnp.eye(len(member_spans))]
    return jnp.stack(shares, axis=-1)


def shapes_table(csts: Array, source: PolarSource, reynolds: Array = NETWORK_REYNOLDS) -> PolarTable:
    """One table that holds each of the shapes `csts` (n, 18)."""
    return jax.tree.map(lambda field: field[:, 0], jax.vmap(lambda cst: source_table(cst, source, reynolds))(csts))


def family_table(csts: Array, weights: Array, source: PolarSource, reynolds: Array = NETWORK_REYNOLDS) -> PolarTable:
    """A table for each station, by blending the polars of the members `csts` (members, 18).

    That costs one call of NeuralFoil for each member, where blending their shapes costs one for each station.
    """
    return blend_tables(shapes_table(csts, source, reynolds), weights)
