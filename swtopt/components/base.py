"""The bridge from a pure function to an OpenMDAO component with exact, sparse partials."""

import operator
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache, partial
from itertools import chain, zip_longest
from math import prod
from typing import Any, NamedTuple

import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.components import jacobian
from swtopt.components.bounds import FINITE, NOT_NEGATIVE, Bounds, ImpossibleInput
from swtopt.components.jacobian import Outputs, Values
from swtopt.components.options import WithOptions
from swtopt.runtime.numerics import Array, Numeric
from swtopt.runtime.stages import is_tracing, stage
from swtopt.runtime.tape import gradient, track, value_of
from swtopt.runtime.threads import in_threads

__all__ = ["CheckedComponent", "Outputs", "PureComponent", "StagedComponent", "Values", "Variable"]

Rule = Callable[[Numeric, Numeric, tuple[int, ...]], Numeric]
"""A value of some shape, from the tip radius and the hub radius."""
Pair = tuple[str, str]
"""An output and an input."""
Task = Callable[[], dict[Pair, Any]]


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
    condition: bool = False
    """An input that a study mostly holds fixed. Derivatives by conditions are found only if one of them is needed."""
    bounds: Bounds = FINITE
    """For an input: the values that it can have."""
    rising: bool = False
    """For an input: no element is less than the one before."""
    follows: Rule | None = None
    """For an input whose default is NaN: the value that it takes until the user gives it one."""
    idle_at_zero: bool = False
    """For a condition: `evaluate` gets None in place of zero, to take a quicker way."""

    def within(self, bounds: Bounds) -> "Variable":
        return replace(self, bounds=bounds)

    def at_nodes(self) -> "Variable":
        return replace(self, per_node=True)

    def sized(self, *shape: int) -> "Variable":
        return replace(self, shape=shape)

    def fault(self, values: np.ndarray) -> str:
        """What is wrong with these values of an input, and the fix. Empty if nothing is."""
        if self.follows and np.isnan(values).all():
            return ""
        if (wrong := self.bounds.outside(values)).size:
            return f"{self._stated(values, wrong[0])}. Give {self.bounds.wanted}."
        if self.rising and (wrong := NOT_NEGATIVE.outside(np.diff(values))).size:
            return f"{self._stated(values, wrong[0] + 1)}, less than the one before. Give them in rising order."
        return ""

    def _stated(self, values: np.ndarray, index: int) -> str:
        place = list(map(int, np.unravel_index(index, values.shape))) if values.size > 1 else ""
        return f"{self.name}{place} is {values.flat[index]:g} {self.units or ''}".rstrip()


class CheckedComponent(WithOptions, om.ExplicitComponent):
    """A component that refuses impossible input."""

    def initialize(self) -> None:
        self.options.declare("check_inputs", default=True, types=bool, desc="Refuse inputs that are impossible")
        super().initialize()

    @property
    def checks_inputs(self) -> bool:
        return bool(self.options["check_inputs"] and not self.under_finite_difference)

    def refuse_impossible(self, variables: Collection[Variable], inputs: Any) -> None:
        """Even without `check_inputs` it refuses a hub past the tip, whose zero load would look like an answer."""
        if self.checks_inputs:
            for given in variables:
                if fault := given.fault(inputs[given.name]):
                    raise ImpossibleInput(f"{self.msginfo}: {fault}")
        if "hub_radius" in inputs and inputs["hub_radius"] >= inputs["tip_radius"]:
            hub, tip = inputs["hub_radius"].item(), inputs["tip_radius"].item()
            raise ImpossibleInput(
                f"{self.msginfo}: hub_radius must be less than tip_radius, but hub_radius is {hub:g} m "
                f"and tip_radius is {tip:g} m. Lower the first, or raise the second."
            )


@stage(static=(0,), light=True)
def _given_or(rule: Rule, given: Array, tip_radius: Numeric, hub_radius: Numeric) -> Array:
    return jnp.where(jnp.isnan(given), rule(tip_radius, hub_radius, given.shape), given)


@dataclass(frozen=True)
class _Evaluation:
    """A component's `evaluate`, with the rules for its unset inputs. Equal ones share their compiled code."""

    evaluate: Callable[[Values], Outputs]
    rules: tuple[tuple[str, Rule], ...]

    def __call__(self, given: dict[str, Any]) -> Outputs:
        x = Values(**given)
        for name, rule in self.rules:
            if is_tracing() or np.isnan(value_of(given[name])).any():
                setattr(x, name, _given_or(rule, given[name], x.tip_radius, getattr(x, "hub_radius", 0.0)))
        return self.evaluate(x)


class PureComponent(CheckedComponent):
    """Subclasses `declare` their variables and give `evaluate`, a pure JAX function of the values at one node.

    If any input is per node, every output is too, and its partials with respect to those inputs are block diagonal.
    Sparsity comes from these declarations and is never sampled, so it holds at every point. The function is compiled
    whole and differentiated forwards, which suits many outputs.
    """

    _compiled = jacobian.OPTIMISED
    _is_preparing = False
    _prepared: Sequence[Task] = ()

    def declare(self) -> None:
        """Say what it `takes` and `gives`, and add to its `constants`."""
        raise NotImplementedError

    def takes(self, *inputs: Variable) -> None:
        """An input replaces an earlier one of the same name."""
        self._taken |= {given.name: given for given in inputs}

    def gives(self, *outputs: Variable) -> None:
        self._outs += outputs

    def node_count(self) -> int:
        return int(self.options["num_nodes"])

    def input_fault(self, inputs: Any) -> str:
        """What is wrong with inputs that are each possible alone. Empty if nothing is."""
        return ""

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        raise NotImplementedError

    def setup(self) -> None:
        self._taken: dict[str, Variable] = {}
        self._outs: list[Variable] = []
        self.constants: dict[str, Any] = {}
        """Pytrees that `evaluate` needs beside its inputs. New values do not recompile; new shapes do."""
        for option in self.declared_options:
            if option.as_constant:
                value = self.options[option.name]
                self.constants[option.name] = None if value is None else option.as_constant(value)
        self.declare()
        self._ins = list(self._taken.values())
        self._nodes = (self.node_count(),) if any(given.per_node for given in self._ins) else ()
        followers = sorted(self._ins, key=lambda given: given.name != "hub_radius")  # which the others need
        rules = tuple((given.name, given.follows) for given in followers if given.follows)
        self._evaluation = _Evaluation(type(self).evaluate, rules)
        for given in self._ins:
            default = np.broadcast_to(given.default, self._shape_of(given)).astype(float)
            self.add_input(given.name, np.atleast_1d(default), units=given.units, desc=given.desc)
        for result in self._outs:
            self.add_output(result.name, shape=self._nodes + result.shape or (1,), units=result.units, desc=result.desc)
        for result, given in self._pairs():
            if given.per_node:
                blocks = (*self._nodes, prod(result.shape), prod(given.shape))
                node, row, column = np.indices(blocks).reshape(3, -1)
                rows, columns = node * blocks[1] + row, node * blocks[2] + column
                self.declare_partials(result.name, given.name, rows=rows, cols=columns)
            else:
                self.declare_partials(result.name, given.name)

    def _shape_of(self, given: Variable) -> tuple[int, ...]:
        return self._nodes + given.shape if given.per_node else given.shape

    def _pairs(self) -> Iterator[tuple[Variable, Variable]]:
        for result in self._outs:
            yield from ((result, given) for given in self._ins if given.name in (result.depends_on or [given.name]))

    def _differentiated(self, conditions: bool) -> list[str]:
        return [given.name for given in self._ins if conditions or not given.condition]

    def _arguments(self, inputs: Any, conditions: bool = False) -> tuple[dict[str, Any], dict[str, Any]]:
        """The inputs that are per node, and the others with the constants."""
        at_nodes, shared = {}, dict(self.constants)
        for given in self._ins:
            value = inputs[given.name].reshape(self._shape_of(given)).copy()
            if given.per_node:
                at_nodes[given.name] = value
            else:
                shared[given.name] = None if given.idle_at_zero and not conditions and not value.any() else value
        return at_nodes, shared

    def _store(self, results: Any, key: str | Pair, found: Any) -> None:
        if not np.isfinite(found).all():
            what = key if isinstance(key, str) else "d {} / d {}".format(*key)
            raise om.AnalysisError(f"{self.msginfo}: {what} has no finite value at these inputs.")
        results[key] = np.reshape(found, results[key].shape)

    def _values(self, inputs: Any) -> Sequence[Any]:
        names = tuple(result.name for result in self._outs)
        return self._compiled.values(self._evaluation, names, *self._arguments(inputs))

    def _tasks(self, inputs: Any, needed: Collection[Pair], conditions: bool) -> list[Task]:
        """Independent pieces of work, whose partials join along the axis of the nodes."""
        by = self._differentiated(conditions)
        pairs = tuple((result.name, given.name) for result, given in self._pairs() if given.name in by)
        arguments = self._arguments(inputs, conditions)
        return [lambda: dict(zip(pairs, self._compiled.blocks(self._evaluation, pairs, *arguments), strict=True))]

    def compute(self, inputs: Any, outputs: Any) -> None:
        self.refuse_impossible(self._ins, inputs)
        if self.checks_inputs and (fault := self.input_fault(inputs)):
            raise ImpossibleInput(f"{self.msginfo}: {fault}")
        for result, found in zip(self._outs, self._values(inputs), strict=True):
            self._store(outputs, result.name, found)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        """Only those that the total derivatives in hand depend on."""
        is_condition = {(result.name, given.name): given.condition for result, given in self._pairs()}
        needed = [pair for pair in is_condition if partials.is_relevant(pair)]
        if not needed:
            return
        tasks = self._prepared or self._tasks(inputs, needed, any(is_condition[pair] for pair in needed))
        if self._is_preparing:
            self._prepared = list(map(cache, tasks))
            return
        found = in_threads(operator.call, tasks)
        for pair in needed:
            self._store(partials, pair, np.array([one[pair] for one in found]))


@contextmanager
def partials_found_together(components: Sequence[PureComponent]) -> Iterator[None]:
    """OpenMDAO linearises one component after another. Within this, their partials have been found on all cores."""
    try:
        for component in components:
            component._is_preparing = True
            component._linearize()
            component._is_preparing = False
        # One node of each comes first, so that the cores do not wait for the same code to compile.
        in_turn = chain.from_iterable(zip_longest(*(component._prepared for component in components)))
        in_threads(operator.call, filter(None, in_turn))
        yield
    finally:
        for component in components:
            component._is_preparing, component._prepared = False, ()


class _Node(NamedTuple):
    """One node's evaluation, from which its derivatives can be found."""

    inputs: dict[str, Any]
    outputs: Outputs


class StagedComponent(PureComponent):
    """Its `evaluate` only chains stages, which all components share. It is differentiated backwards, by the tape.

    Each element of an output then costs a pass, but only if an optimiser needs it.
    """

    def setup(self) -> None:
        super().setup()
        self._by_conditions = False
        self._last: tuple[bytes, list[_Node]] | None = None

    def cleanup(self) -> None:
        super().cleanup()
        self._last = None

    def _evaluated(self, inputs: Any) -> list[_Node]:
        point = inputs.asarray().tobytes()
        if self._last is not None and self._last[0] == point:
            return self._last[1]
        self._last = None  # frees what was kept for the pullbacks
        at_nodes, shared = self._arguments(inputs, self._by_conditions)

        def at_node(node: int) -> _Node:
            given = shared | {name: values[node, ...] for name, values in at_nodes.items()}
            given |= {name: track(given[name]) for name in self._differentiated(self._by_conditions)}
            return _Node(given, self._evaluation(given))

        self._last = point, in_threads(at_node, range(prod(self._nodes)))
        return self._last[1]

    def _values(self, inputs: Any) -> Sequence[Any]:
        nodes = self._evaluated(inputs)
        return [np.array([value_of(node.outputs[result.name]) for node in nodes]) for result in self._outs]

    def _tasks(self, inputs: Any, needed: Collection[Pair], conditions: bool) -> list[Task]:
        if conditions and not self._by_conditions:
            self._by_conditions, self._last = True, None
        wanted = [(result, [by for of, by in needed if of == result.name]) for result in self._outs]
        wanted = [(result, names) for result, names in wanted if names]

        def at_node(node: _Node) -> dict[Pair, Any]:
            found: dict[Pair, Any] = {}
            for result, names in wanted:
                seeds = np.eye(prod(result.shape)).reshape(-1, *result.shape)
                rows = [gradient(node.outputs[result.name], seed, [node.inputs[by] for by in names]) for seed in seeds]
                found |= {(result.name, by): [row[place] for row in rows] for place, by in enumerate(names)}
            return found

        return [partial(at_node, node) for node in self._evaluated(inputs)]
