"""Stages: pure JAX functions that are compiled once, with their pullbacks, and serve every caller.

A stage takes and gives pytrees of NumPy arrays. If an argument is `Tracked`, so are the results. While JAX traces a
caller, a stage is an ordinary function within it, so `jax.jit`, `jax.grad` and `jax.vmap` work on all of the physics.
"""

import gc
import operator
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import cache, lru_cache, partial, update_wrapper
from threading import Lock
from typing import Any, NamedTuple, ParamSpec, TypeVar
from weakref import WeakSet

import jax
import jax.extend.core
import numpy as np

from swtopt.context import set_to
from swtopt.runtime.loops import IN_OWN_CODE
from swtopt.runtime.process import release_freed_memory
from swtopt.runtime.tape import Cotangents, PullBack, Tracked, is_float, recorded

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

QUICK_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_llvm_disable_expensive_passes": True,
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
    "xla_backend_optimization_level": 1,
}
"""XLA settings that halve the time to compile our many small kernels, which run no slower for it.

Nor are they split among threads, which costs more than it saves. Whole cases run side by side instead.
"""
_SMALL = 20_000  # numbers, which are quick to compare

with jax.core.eval_context():
    _NOT_TRACING = jax.extend.core.get_opaque_trace_state()


def is_tracing() -> bool:
    """Whether JAX is tracing the caller, whose arrays may then have no values."""
    return bool(jax.extend.core.get_opaque_trace_state() != _NOT_TRACING)


@cache
def known_options() -> dict[str, Any]:
    """Those of `QUICK_OPTIONS` that this XLA has."""

    def are_known(options: dict[str, Any]) -> bool:
        try:
            jax.jit(lambda: 0, compiler_options=options)()
        except jax.errors.JaxRuntimeError:
            return False
        return True

    if are_known(QUICK_OPTIONS):
        return QUICK_OPTIONS
    return {name: value for name, value in QUICK_OPTIONS.items() if are_known({name: value})}


class _Call(NamedTuple):
    """All of a call but its arrays."""

    layout: Any
    static: tuple[tuple[int, Hashable], ...]


Places = tuple[int, ...]
"""Of those arrays of a call by which derivatives are wanted."""

Rows = slice | np.ndarray
"""Some of a batched call's cases."""


class _Evaluated(NamedTuple):
    layout: Any
    outputs: list[np.ndarray]
    pull_back: PullBack


class _ByValue:
    """Arrays as a key."""

    def __init__(self, arrays: list[np.ndarray]) -> None:
        self.arrays = arrays
        self._key = tuple((array.shape, array.dtype, array.tobytes()) for array in arrays)

    def __hash__(self) -> int:
        return hash(self._key)

    def __eq__(self, other: Any) -> bool:
        return bool(self._key == other._key)


def _is_zero(cotangent: np.ndarray | None) -> bool:
    return cotangent is None or (cotangent.size < _SMALL and not cotangent.any())


def _padded(rows: np.ndarray, size: int, fill_with_last: bool) -> np.ndarray:
    if len(rows) == size:
        return rows
    whole = np.empty((size, *rows.shape[1:]), rows.dtype)
    whole[: len(rows)], whole[len(rows) :] = rows, rows[-1] if fill_with_last else 0
    return whole


def _batches_with_seeds(cotangents: Cotangents, count: int, size: int) -> list[np.ndarray]:
    seeded = [seed.reshape(count, -1).any(axis=1) for seed in cotangents if seed is not None]
    rows = np.flatnonzero(np.any(seeded, axis=0))
    return [rows[start : start + size] for start in range(0, len(rows), size)]


class _Stage:
    def __init__(self, function: Callable[..., Any], options: "_Options") -> None:
        self._function, self._options = function, options
        self._within_trace = jax.jit(function, static_argnums=options.static, inline=True)
        # JAX keeps one trace for each function, and a user's code needs another than ours.
        self._within_users_trace = jax.jit(partial(function), static_argnums=options.static, inline=True)
        self._kept = lru_cache(options.keep)(lambda call, key, places: self._run(call, key.arrays, places))
        self._lock = Lock()
        self._compiled: dict[tuple[Hashable, ...], jax.stages.Compiled] = {}
        update_wrapper(self, function, updated=())
        _STAGES.add(self)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if is_tracing():
            return (self._within_trace if IN_OWN_CODE.get() else self._within_users_trace)(*arguments, **keywords)
        static = tuple((place, arguments[place]) for place in self._options.static)
        dynamic = [None if place in self._options.static else one for place, one in enumerate(arguments)]
        leaves, layout = jax.tree.flatten((dynamic, keywords))
        arrays = [leaf.value if type(leaf) is Tracked else np.asarray(leaf) for leaf in leaves]
        places = tuple(place for place, leaf in enumerate(leaves) if type(leaf) is Tracked)
        call = _Call(layout, static)
        if self._options.keep and sum(array.size for array in arrays) < _SMALL:
            run = self._kept(call, _ByValue(arrays), places)
        else:
            run = self._run(call, arrays, places)
        if not places:
            return run.layout.unflatten(run.outputs)
        return run.layout.unflatten(recorded([leaves[place] for place in places], run.outputs, run.pull_back))

    def _values(self, call: _Call, arrays: Sequence[Any]) -> Any:
        arguments, keywords = call.layout.unflatten(arrays)
        for place, value in call.static:
            arguments[place] = value
        return self._within_trace(*arguments, **keywords)

    def _linearised(self, call: _Call, places: Places, arrays: Sequence[Any]) -> Any:
        def by_those(*chosen: Any) -> list[Any]:
            changed = dict(zip(places, chosen, strict=True))
            result = self._values(call, [changed.get(place, array) for place, array in enumerate(arrays)])
            return list(filter(is_float, jax.tree.leaves(result)))

        return jax.vjp(by_those, *(arrays[place] for place in places))[1]

    def _pullback(self, call: _Call, places: Places, arrays: Sequence[Any], seeds: list[Any]) -> Any:
        return self._linearised(call, places, arrays)(seeds)

    def _call(self, kind: str, function: Callable[..., Any], fixed: tuple[Hashable, ...], *arrays: Any) -> Any:
        """`function(*fixed, *arrays)`, by code that is compiled once for these shapes."""
        leaves, layout = jax.tree.flatten(arrays)
        key = kind, fixed, layout, tuple((leaf.shape, leaf.dtype) for leaf in leaves)
        if (code := self._compiled.get(key)) is None:
            with self._lock:
                code = self._compiled.get(key) or self._compile(kind, partial(function, *fixed), arrays)
                self._compiled[key] = code
        return code(*arrays)

    def _compile(self, kind: str, function: Callable[..., Any], arrays: Sequence[Any]) -> jax.stages.Compiled:
        """Only the machine code is kept. `jax.jit` would keep the trace and its lowered form too, which are larger."""

        def named(*arguments: Any) -> Any:
            return function(*arguments)

        named.__name__ = named.__qualname__ = f"{self._function.__name__.strip('_')}_{kind}"
        options: dict[str, Any] = known_options() | {"xla_backend_optimization_level": 0 if self._options.light else 1}
        with set_to(IN_OWN_CODE, True):
            code = jax.jit(named).lower(*arrays).compile(options)
        if kind != "values":  # nothing more will be compiled from its trace
            self._within_trace.clear_cache()  # type: ignore[attr-defined]
        if not self._options.light:
            release_freed_memory()  # which a large compilation leaves in pieces
        return code

    def drop_compiled(self, keep_values: bool) -> None:
        with self._lock:
            self._compiled = {key: code for key, code in self._compiled.items() if keep_values and key[0] == "values"}
        self._kept.cache_clear()

    def _run(self, call: _Call, arrays: list[np.ndarray], places: Places) -> _Evaluated:
        if self._options.batch is None:
            return self._run_once(call, arrays, places)
        return self._run_in_batches(call, arrays, places, self._options.batch)

    def _run_once(self, call: _Call, arrays: list[np.ndarray], places: Places) -> _Evaluated:
        results, layout = jax.tree.flatten(self._call("values", self._values, (call,), arrays))
        outputs = [np.asarray(one) for one in results]
        return _Evaluated(layout, outputs, self._pull_back_at(call, arrays, places, outputs))

    def _pull_back_at(self, call: _Call, arrays: list[np.ndarray], places: Places, like: list[np.ndarray]) -> PullBack:
        """`like` are arrays with the shapes and the types of the outputs."""
        kept_slopes: list[Any] = []

        def backwards(seeds: list[np.ndarray]) -> Any:
            if not self._options.with_slopes:
                return self._call("gradient", self._pullback, (call, places), arrays, seeds)
            if not kept_slopes:
                kept_slopes.append(self._call("slopes", self._linearised, (call, places), arrays))
            return self._call("pullback", operator.call, (), kept_slopes[0], seeds)

        def pull_back(cotangents: Cotangents) -> Cotangents:
            if all(map(_is_zero, cotangents)):
                return [None] * len(places)
            pairs = zip(like, cotangents, strict=True)
            seeds = [np.zeros(one.shape) if seed is None else np.asarray(seed) for one, seed in pairs if is_float(one)]
            return [np.asarray(found) for found in backwards(seeds)]

        return pull_back

    def _run_in_batches(self, call: _Call, arrays: list[np.ndarray], wanted: Places, size: int) -> _Evaluated:
        by_row = len(jax.tree.leaves(call.layout.unflatten(arrays)[0][0]))
        count, shared, places = len(arrays[0]), arrays[by_row:], wanted
        if wanted and wanted[0] < by_row:  # all of the cases then, so that every caller shares one pullback
            places = (*range(by_row), *(place for place in wanted if place >= by_row))

        def arguments(batch: Rows) -> list[np.ndarray]:
            return [_padded(rows[batch], size, True) for rows in arrays[:by_row]] + shared

        batches: list[Rows] = [slice(start, start + size) for start in range(0, count, size)]
        runs = [self._run_once(call, arguments(batch), places) for batch in batches]
        outputs = [np.concatenate(parts)[:count] for parts in zip(*(run.outputs for run in runs), strict=True)]
        pull_backs, like = [run.pull_back for run in runs], runs[0].outputs

        def backward_batches(cotangents: Cotangents) -> Iterable[tuple[Rows, PullBack]]:
            """Often only a few cases have a derivative, such as those beside a root. They then share a batch."""
            if len(batches) > 1 and not self._options.with_slopes:
                gathered = _batches_with_seeds(cotangents, count, size)
                if len(gathered) < len(batches):
                    return [(rows, self._pull_back_at(call, arguments(rows), places, like)) for rows in gathered]
            return zip(batches, pull_backs, strict=True)

        def pull_back(cotangents: Cotangents) -> Cotangents:
            totals: dict[int, Any] = {place: np.zeros(arrays[place].shape) for place in places if place < by_row}
            for batch, pull_batch_back in backward_batches(cotangents):
                seeds = [None if seed is None else _padded(seed[batch], size, False) for seed in cotangents]
                for place, found in zip(places, pull_batch_back(seeds), strict=True):
                    if found is None:
                        continue
                    if place < by_row:
                        totals[place][batch] = found[: len(totals[place][batch])]
                    else:
                        totals[place] = totals[place] + found if place in totals else found
            return [totals.get(place) for place in wanted]

        return _Evaluated(runs[0].layout, outputs, pull_back)


_STAGES: WeakSet[_Stage] = WeakSet()


def drop_compiled(keep_values: bool = False) -> None:
    """Free the memory of the stages' code, most of which finds derivatives. It loads again if it is needed."""
    for one in list(_STAGES):
        one.drop_compiled(keep_values)
    jax.clear_caches()  # of the traces
    gc.collect()
    release_freed_memory()


class _Options(NamedTuple):
    static: tuple[int, ...]
    batch: int | None
    light: bool
    keep: int
    with_slopes: bool


def stage(
    *,
    static: tuple[int, ...] = (),
    batch: int | None = None,
    light: bool = False,
    keep: int = 0,
    with_slopes: bool = False,
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Make a pure JAX function a stage.

    - The arguments at the places `static` are not arrays, but text or the like.
    - With a `batch`, every array of the first argument and of the result holds independent cases along its first
      axis. They run so many at a time, so that their number never calls for new code.
    - A `light` stage runs too briefly to repay optimised code, and compiles twice as fast.
    - A stage may `keep` so many of its latest results for small arguments, for callers that ask the same again.
    - A pullback computes the stage's values again. A stage `with_slopes` does so once, and keeps them for later ones.
    """
    options = _Options(static, batch, light, keep, with_slopes)

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        return _Stage(function, options)

    return decorate
