"""Work shared among the cores. Compiled code and NumPy both let go of Python's lock."""

import os
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

T = TypeVar("T")
_MOST_THREADS = 4  # each may hold a wind field
_IN_POOL = ContextVar("in_pool", default=False)


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_pool(function: Callable[..., T], *arguments: Any) -> T:
    _IN_POOL.set(True)
    return function(*arguments)


def in_threads(function: Callable[..., T], *arguments: Iterable[Any]) -> list[T]:
    """`map`, as a list. After an error or Ctrl-C, the calls that have not begun are dropped."""
    calls = list(zip(*arguments, strict=False))
    # No pool starts within another, whose threads have the cores already, nor during shutdown.
    if min(cores(), len(calls)) < 2 or _IN_POOL.get() or not threading.main_thread().is_alive():
        return [function(*one) for one in calls]
    pool = ThreadPoolExecutor(min(cores(), _MOST_THREADS))
    try:
        begun = [pool.submit(copy_context().run, _in_pool, function, *one) for one in calls]
        return [one.result() for one in begun]
    finally:
        pool.shutdown(cancel_futures=True)
