"""JAX as swtopt needs it. Every module that uses JAX imports this."""

from collections.abc import Callable
from functools import cache, partial, reduce, update_wrapper
from typing import Any, ParamSpec, TypeAlias, TypeVar, TypeVarTuple, cast

import jax
import jax.numpy as jnp
import numpy as np
from jax.custom_derivatives import SymbolicZero

from swtopt.errors import InputError
from swtopt.runtime.cache import OURS, use_cache
from swtopt.runtime.traces import remembered

jax.config.update("jax_enable_x64", True)
STORE = use_cache()

Array: TypeAlias = jax.Array | np.ndarray
"""A NumPy or JAX array, or a JAX tracer. Docstrings give shapes and units."""
Numeric: TypeAlias = Array | float
"""A number or an array."""
Broadcast: TypeAlias = Any
"""A formula's result: a number if all its arguments are numbers, and else an array. No type can say that."""

Tree = TypeVar("Tree")
Arguments = ParamSpec("Arguments")
Positional = TypeVarTuple("Positional")

outer = cast(Callable[[Array, Array], jax.Array], jnp.outer)  # JAX's own annotation refuses NumPy's arrays


def _marked(function: Callable[..., Tree]) -> Callable[..., Tree]:
    """Under a name by which the cache knows it as ours."""
    marked = update_wrapper(lambda *arguments, **keywords: function(*arguments, **keywords), function)
    marked.__name__ = OURS + marked.__name__
    return marked


def jit(function: Callable[Arguments, Tree]) -> Callable[Arguments, Tree]:
    """`jax.jit`, with its code kept in our cache and the function's signature kept for a type checker."""
    return update_wrapper(jax.jit(_marked(function)), function)


def as_arrays(tree: Tree) -> Tree:
    """Every leaf as a NumPy array. JAX compiles again when a Python float stands where an array stood."""
    return jax.tree.map(np.asarray, tree)


def is_traced(tree: Any) -> bool:
    """Whether JAX is tracing some of it, which then has no value to check."""
    return any(isinstance(leaf, jax.core.Tracer) for leaf in jax.tree.leaves(tree))


def check_model(model: Any, what: str, *methods: str) -> None:
    """A user's own model must be a pytree, or JAX fails on it with a message that names neither it nor the remedy."""
    if jax.tree_util.all_leaves([model]) or not all(callable(getattr(model, method, None)) for method in methods):
        needed = f"method{'s' * (len(methods) > 1)} {' and '.join(f'`{method}`' for method in methods)}"
        raise InputError(f"A {type(model).__name__} is no {what}. Give a NamedTuple with the {needed}.")


def unlisted(value: Any) -> Broadcast:
    """A list, a tuple, a range or a table's column as an array. JAX would take each item for an argument."""
    if isinstance(value, str | np.ndarray | jax.Array) or not hasattr(value, "__len__"):
        return value
    return (jnp if is_traced(value) else np).asarray(value, dtype=float)


def largest(values: Array) -> Array:
    """The greatest along the last axis. The derivative of `jnp.max` is NaN if XLA rounds its two passes differently."""
    return jnp.take_along_axis(values, jnp.argmax(values, axis=-1, keepdims=True), axis=-1)[..., 0]


@jax.custom_jvp
def _maximum(first: Numeric, second: Numeric) -> Array:
    return jnp.maximum(first, second)  # noqa: TID251


@partial(_maximum.defjvp, symbolic_zeros=True)
def _maximum_jvp(primals: tuple[Numeric, Numeric], tangents: tuple[Any, Any]) -> tuple[Array, Array]:
    first, second = primals
    share = jnp.where(first > second, 1.0, jnp.where(first < second, 0.0, 0.5))
    moved = zip((share, 1 - share), tangents, strict=True)
    parts = (part * tangent for part, tangent in moved if not isinstance(tangent, SymbolicZero))
    return _maximum(first, second), reduce(jnp.add, parts)


maximum = jax.jit(_maximum)
"""As `jnp.maximum`, but its derivative follows from which argument is the greater.

JAX asks which one equals the result. If XLA rounds a long formula differently in two kernels, neither does, and the
derivative is silently zero.
"""


@jax.jit
def minimum(first: Numeric, second: Numeric) -> Array:
    return -maximum(-first, -second)


@jax.jit
def clip(value: Numeric, low: Numeric, high: Numeric) -> Array:
    return minimum(maximum(value, low), high)


def solve_linear(matrix: Array, vector: Array) -> Array:
    """`jnp.linalg.solve`, one system at a time under `vmap`. Two threads that each solve a batch can deadlock XLA."""
    one_by_one = jax.custom_batching.sequential_vmap(jnp.linalg.solve)
    fixed = jax.lax.stop_gradient(matrix)
    return jax.lax.custom_linear_solve(
        lambda x: matrix @ x, vector, lambda _, b: one_by_one(fixed, b), lambda _, b: one_by_one(fixed.T, b)
    )


QUICK_OPTIONS = {
    "xla_cpu_use_fusion_emitters": False,
    "xla_llvm_disable_expensive_passes": True,
    "xla_disable_hlo_passes": "cpu-parallel-task-assigner",
    "xla_backend_optimization_level": 1,
}
"""XLA settings that halve the time to compile our many small kernels, which run no slower for it.

Nor are they split among threads, which costs more than it saves. Whole cases run side by side instead.
"""


@cache
def _quick_options(level: int) -> dict[str, Any]:
    options = QUICK_OPTIONS | {"xla_backend_optimization_level": level}
    return options if _are_known(options) else {name: one for name, one in options.items() if _are_known({name: one})}


def _are_known(options: dict[str, Any]) -> bool:
    try:
        jax.jit(lambda: 0, compiler_options=options)()
    except jax.errors.JaxRuntimeError:  # another XLA may have dropped one
        return False
    return True


def has_lean_compiler() -> bool:
    """Whether XLA has its older code generator. The newer one takes every core, and 0.7 GB for a large function."""
    return "xla_cpu_use_fusion_emitters" in _quick_options(1)


def outer_jit(
    function: Callable[[*Positional], Tree], static_argnums: tuple[int, ...] = (), light: bool = False
) -> Callable[[*Positional], Tree]:
    """`jax.jit` with quick compilation and a kept trace, for a function that no other transformation calls.

    A `light` function runs too briefly to repay optimised code: it compiles twice as fast again, and runs slower.
    """
    traced = function if STORE is None else remembered(function, static_argnums, STORE)
    compiled = cache(
        lambda: jax.jit(_marked(traced), static_argnums=static_argnums, compiler_options=_quick_options(int(not light)))
    )

    def call(*arguments: *Positional) -> Tree:
        return compiled()(*arguments)

    update_wrapper(call, function)
    return call
