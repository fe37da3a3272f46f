"""Derivatives through a chain of stages, found backwards one stage at a time.

JAX could trace such a chain as a whole, but would then compile every stage again for each chain that holds it. Here a
`Tracked` array only remembers the step that made it, and each step has a pullback of its own. A tracked array may
be indexed, reshaped, joined, added to and scaled. All other arithmetic belongs in a stage.
"""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import jax
import numpy as np

from swtopt.runtime.arrays import namespace
from swtopt.runtime.numerics import Broadcast, Tree

Cotangents = Sequence[np.ndarray | None]
"""A derivative by each of some arrays. None is zero."""
PullBack = Callable[[Cotangents], Cotangents]
"""From the derivatives by a step's outputs to those by its inputs."""

_ORDER = count()


@dataclass(eq=False, slots=True)
class _Step:
    inputs: Sequence[Any]
    output_count: int
    pull_back: PullBack
    order: int = field(default_factory=lambda: next(_ORDER))


@dataclass(eq=False, slots=True)
class Tracked:
    """An array that depends on the inputs by which derivatives are wanted."""

    value: np.ndarray
    step: _Step
    index: int

    __array_ufunc__ = None  # NumPy then leaves arithmetic to the methods below

    @property
    def shape(self) -> tuple[int, ...]:
        return self.value.shape

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, where: Any) -> "Tracked":
        def transposed(cotangent: np.ndarray) -> np.ndarray:
            whole = np.zeros(self.shape)
            np.add.at(whole, where, cotangent)
            return whole

        return _linear(self, self.value[where], transposed)

    def reshape(self, shape: tuple[int, ...]) -> "Tracked":
        return _linear(self, self.value.reshape(shape), lambda cotangent: cotangent.reshape(self.shape))

    def __mul__(self, factor: float) -> "Tracked":
        return _linear(self, self.value * float(factor), lambda cotangent: cotangent * factor)

    def __truediv__(self, divisor: float) -> "Tracked":
        return self * (1 / divisor)

    def __add__(self, other: Any) -> "Tracked":
        terms = [broadcast(term, shape_of(self, other)) for term in (self, other)]
        total = np.asarray(value_of(terms[0]) + value_of(terms[1]))
        return recorded(terms, [total], lambda cotangents: [cotangents[0], cotangents[0]])[0]

    __rmul__, __radd__ = __mul__, __add__


def is_float(array: Any) -> bool:
    return bool(array.dtype.kind == "f")


def recorded(inputs: Sequence[Any], outputs: Sequence[np.ndarray], pull_back: PullBack) -> list[Any]:
    """The `outputs` of one step, tracked unless they are whole numbers or booleans."""
    step = _Step(inputs, len(outputs), pull_back)
    return [Tracked(output, step, index) if is_float(output) else output for index, output in enumerate(outputs)]


def track(value: np.ndarray) -> Tracked:
    """An input by which derivatives are wanted."""
    return recorded([], [value], lambda _: [])[0]


def _linear(source: Tracked, value: np.ndarray, transposed: Callable[[Any], np.ndarray]) -> Tracked:
    return recorded([source], [np.asarray(value)], lambda cotangents: [transposed(cotangents[0])])[0]


def value_of(leaf: Any) -> Broadcast:
    return leaf.value if isinstance(leaf, Tracked) else leaf


def held_fixed(tree: Tree) -> Tree:
    """The same values, through which no derivative passes."""

    def fixed(leaf: Any) -> Any:
        return jax.lax.stop_gradient(leaf) if isinstance(leaf, jax.core.Tracer) else value_of(leaf)

    return jax.tree.map(fixed, tree)


def shape_of(*leaves: Any) -> tuple[int, ...]:
    """That to which they broadcast."""
    return np.broadcast_shapes(*(np.shape(value_of(leaf)) for leaf in leaves))


def broadcast(leaf: Any, shape: tuple[int, ...]) -> Broadcast:
    if not isinstance(leaf, Tracked):
        xp = namespace(leaf)
        return xp.broadcast_to(xp.asarray(leaf, dtype=float), shape)
    if leaf.shape == shape:
        return leaf
    aligned = (1,) * (len(shape) - len(leaf.shape)) + leaf.shape
    repeated = tuple(axis for axis, size in enumerate(aligned) if size != shape[axis])
    return _linear(leaf, np.broadcast_to(leaf.value, shape), lambda whole: whole.sum(repeated).reshape(leaf.shape))


def as_rows(tree: Tree, shape: tuple[int, ...], row: tuple[int, ...] = ()) -> Tree:
    """Every leaf broadcast to `shape`, whose last axes are `row`, with the other axes merged into one."""
    return jax.tree.map(lambda leaf: broadcast(leaf, shape).reshape((-1, *row)), tree)


def from_rows(tree: Tree, leading: tuple[int, ...]) -> Tree:
    """With the first axis of every leaf split into the axes `leading`."""
    return jax.tree.map(lambda leaf: leaf.reshape(leading + leaf.shape[1:]), tree)


def take(tree: Tree, where: Any) -> Tree:
    return jax.tree.map(lambda leaf: leaf[where], tree)


def joined(trees: Sequence[Tree]) -> Tree:
    """Like trees as one, end to end along the first axis."""

    def join(*parts: Any) -> Any:
        values = [value_of(part) for part in parts]
        whole = namespace(*values).concatenate(values)
        if not any(isinstance(part, Tracked) for part in parts):
            return whole
        ends = np.cumsum([len(value) for value in values[:-1]])
        return recorded(parts, [whole], lambda cotangents: np.split(np.asarray(cotangents[0]), ends))[0]

    return jax.tree.map(join, *trees) if len(trees) > 1 else trees[0]


def gradient(output: Any, seed: np.ndarray, inputs: Sequence[Tracked]) -> list[np.ndarray]:
    """The derivatives of the sum of `seed` times `output`, by each of the `inputs` that `track` gave."""
    cotangents: dict[_Step, list[np.ndarray | None]] = {}
    waiting: list[tuple[int, _Step]] = []

    def add(leaf: Any, cotangent: np.ndarray | None) -> None:
        if not isinstance(leaf, Tracked) or cotangent is None:
            return
        if leaf.step not in cotangents:
            cotangents[leaf.step] = [None] * leaf.step.output_count
            heapq.heappush(waiting, (-leaf.step.order, leaf.step))
        known = cotangents[leaf.step][leaf.index]
        cotangents[leaf.step][leaf.index] = cotangent if known is None else known + cotangent

    add(output, seed)
    while waiting:  # the latest step first, so that all its users have added their part
        _, step = heapq.heappop(waiting)
        if step.inputs:
            for leaf, cotangent in zip(step.inputs, step.pull_back(cotangents.pop(step)), strict=True):
                add(leaf, cotangent)
    found = (cotangents.get(leaf.step, [None])[0] for leaf in inputs)
    return [np.zeros(leaf.shape) if one is None else one for leaf, one in zip(inputs, found, strict=True)]
