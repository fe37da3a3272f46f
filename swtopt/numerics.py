"""JAX as swtopt needs it. Every physics package imports this first."""

from typing import Any, TypeAlias

import jax

jax.config.update("jax_enable_x64", True)

Array: TypeAlias = Any
"""A float, a NumPy or JAX array, or a JAX tracer. Docstrings give shapes and units."""
