"""The bridge from a pure JAX function to an OpenMDAO component with exact, sparse partials."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from math import prod
from types import SimpleNamespace
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.numerics import Array, outer_jit

Values = SimpleNamespace
"""A component's inputs and constants, by name."""
Outputs = dict[str, Array]


@dataclass(frozen=True)
class Variable:
    name: str
    units: str | None
    desc: str
    default: Any = 1.0
    shape: tuple[int, ...] = ()
    """At one node."""
    per_node: bool = False
    depends_on: tuple[str, ...] | None = None
    """For an output: the only inputs that move it. None is all."""

    def at_nodes(self) -> "Variable":
        return replace(self, per_node=True)

    def sized(self, *shape: int) -> "Variable":
        return replace(self, shape=shape)


def _run(
    function: Callable, derivative: Callable | None, wanted: tuple, at_nodes: dict, shared: dict, constants: dict
) -> Array:
    """The `wanted` outputs, or (output, input) Jacobians node by node, end to end in one vector.

    One cache serves every instance of a component.
    """

    def outputs(inputs: dict) -> Outputs:
        return function(Values(**inputs, **constants))

    evaluate = outputs if derivative is None else derivative(outputs)
    found = jax.vmap(lambda node: evaluate(node | shared))(at_nodes) if at_nodes else evaluate(shared)
    return jnp.concatenate([jnp.ravel(found[key] if derivative is None else found[key[0]][key[1]]) for key in wanted])


_COMPILED = {light: outer_jit(_run, (0, 1, 2), light) for light in (False, True)}


class PureComponent(om.ExplicitComponent):
    """Subclasses list their variables and give `evaluate`, a pure function of the values at one node.

    If any input is per node, every output is too, and its partials with respect to those inputs are block diagonal.
    Sparsity comes from these declarations and is never sampled, so it holds at every point.
    """

    derivative: Any = staticmethod(jax.jacfwd)
    light = False
    """As for `outer_jit`."""

    def declared_inputs(self) -> list[Variable]:
        raise NotImplementedError

    def declared_outputs(self) -> list[Variable]:
        raise NotImplementedError

    def constants(self) -> dict[str, Any]:
        """Pytrees that `evaluate` needs beside its inputs. New values do not recompile; new shapes do."""
        return {}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        raise NotImplementedError

    def setup(self) -> None:
        self._ins, self._outs = self.declared_inputs(), self.declared_outputs()
        self._nodes = (self.options["num_nodes"],) if any(given.per_node for given in self._ins) else ()
        self._constants = jax.tree.map(jnp.asarray, self.constants())
        for given in self._ins:
            default = np.broadcast_to(given.default, self._nodes * given.per_node + given.shape).astype(float)
            self.add_input(given.name, np.atleast_1d(default), units=given.units, desc=given.desc)
        for result in self._outs:
            self.add_output(result.name, shape=self._nodes + result.shape or (1,), units=result.units, desc=result.desc)
        for result, given in self._pairs():
            if given.per_node:
                blocks = (*self._nodes, prod(result.shape), prod(given.shape))
                node, row, column = np.indices(blocks).reshape(3, -1)
                self.declare_partials(
                    result.name, given.name, rows=node * blocks[1] + row, cols=node * blocks[2] + column
                )
            else:
                self.declare_partials(result.name, given.name)

    def _pairs(self) -> Iterator[tuple[Variable, Variable]]:
        for result in self._outs:
            yield from ((result, given) for given in self._ins if given.name in (result.depends_on or [given.name]))

    def _fill(self, derivative: Callable | None, wanted: tuple, inputs: Any, results: Any) -> None:
        at_nodes, shared = (
            {
                v.name: inputs[v.name].reshape(self._nodes * per_node + v.shape)
                for v in self._ins
                if v.per_node == per_node
            }
            for per_node in (True, False)
        )
        values = np.asarray(
            _COMPILED[self.light](type(self).evaluate, derivative, wanted, at_nodes, shared, self._constants)
        )
        finite, start = np.isfinite(values), 0
        suspect = not finite.all()
        for key in wanted:
            target = results[key]
            part = slice(start, start := start + target.size)
            if suspect and not finite[part].all():
                what = key if derivative is None else "d {} / d {}".format(*key)
                raise om.AnalysisError(f"{self.msginfo}: {what} has no finite value at these inputs.")
            results[key] = values[part].reshape(target.shape)

    def compute(self, inputs: Any, outputs: Any) -> None:
        self._fill(None, tuple(result.name for result in self._outs), inputs, outputs)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        self._fill(
            self.derivative, tuple((result.name, given.name) for result, given in self._pairs()), inputs, partials
        )


class NodeComponent(PureComponent):
    """A component that evaluates `num_nodes` independent cases at once."""

    def initialize(self) -> None:
        self.options.declare("num_nodes", default=1, types=int, lower=1, desc="Number of cases evaluated at once")
