"""Counts the functions that JAX compiles, or loads from its cache."""

from collections import Counter
from contextlib import contextmanager

import jax


@contextmanager
def compilations():
    """By name."""
    counts = Counter()

    def count(event, _seconds, fun_name="", **_):
        if event.endswith("backend_compile_duration"):
            counts[fun_name.removeprefix("jit(").removesuffix(")")] += 1

    jax.monitoring.register_event_duration_secs_listener(count)
    try:
        yield counts
    finally:
        jax.monitoring.unregister_event_duration_listener(count)
