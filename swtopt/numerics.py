"""JAX as swtopt needs it. Every physics package imports this first."""

from typing import Any, TypeAlias, TypeVar

import jax
import numpy as np

jax.config.update("jax_enable_x64", True)

Array: TypeAlias = Any
"""A float, a NumPy or JAX array, or a JAX tracer. Docstrings give shapes and units."""

Tree = TypeVar("Tree")


def as_arrays(tree: Tree) -> Tree:
    """Every leaf as a NumPy array. JAX compiles again when a Python float stands where an array stood."""
    return jax.tree.map(np.asarray, tree)
