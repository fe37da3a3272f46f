"""A pure function's values and Jacobians at every node, compiled once for all components of one kind and size."""

from collections.abc import Callable, Mapping
from types import SimpleNamespace
from typing import NamedTuple

import jax
import jax.numpy as jnp

from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import stage

Values = SimpleNamespace
"""A component's inputs and constants, by name."""
Outputs = Mapping[str, Numeric]
Function = Callable[[dict], Outputs]
Pairs = tuple[tuple[str, str], ...]
"""(output, input)."""


def _at_each(at_node: Callable[[dict], list[Numeric]], at_nodes: dict, shared: dict) -> list[Numeric]:
    return jax.vmap(lambda node: at_node(node | shared))(at_nodes) if at_nodes else at_node(shared)


def _values(function: Function, names: tuple[str, ...], at_nodes: dict, shared: dict) -> list[Numeric]:
    """One array for each of `names`."""

    def at_node(given: dict) -> list[Numeric]:
        outputs = function(given)
        return [outputs[name] for name in names]

    return _at_each(at_node, at_nodes, shared)


def _blocks(function: Function, pairs: Pairs, at_nodes: dict, shared: dict) -> list[Numeric]:
    """One block of partials for each of `pairs`, from one forward pass for each element of the inputs."""

    def at_node(given: dict) -> list[Numeric]:
        def outputs(free: dict) -> dict[str, Array]:
            found = function(given | free)
            return {of: jnp.asarray(found[of]) for of, _ in pairs}

        jacobian = jax.jacfwd(outputs)({by: given[by] for _, by in pairs})
        return [jacobian[of][by] for of, by in pairs]

    return _at_each(at_node, at_nodes, shared)


class Compiled(NamedTuple):
    values: Callable[[Function, tuple[str, ...], dict, dict], list[Numeric]]
    blocks: Callable[[Function, Pairs, dict, dict], list[Numeric]]


OPTIMISED = Compiled(stage(static=(0, 1))(_values), stage(static=(0, 1))(_blocks))
LIGHT = Compiled(stage(static=(0, 1), light=True)(_values), stage(static=(0, 1), light=True)(_blocks))
"""For a function that runs too briefly to repay optimised code."""
