"""What the benchmark's parts share: the clock, the check of equal results, and the reference turbine."""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from time import perf_counter
from types import ModuleType
from typing import Any, NamedTuple

import jax
import numpy as np

from studies.common import PROBLEMS
from swtopt.disciplines.schema import load_problem
from swtopt.errors import ComputationError
from swtopt.problem.basis import DesignBasis

MAIN_JOB = PROBLEMS / "reference-site.toml"
Row = dict[str, Any]

_ENOUGH = 1.0  # s of repeats, after which no more are begun
_MOST_REPEATS = 30
_LEAST_PAIRS = 7


class MissingPeerError(Exception):
    """A part cannot run here. The message says what to install."""


class Timing(NamedTuple):
    result: Any
    seconds: float
    """The best repeat."""
    compile_seconds: float
    """What the first call took beyond that. It is near zero where an earlier size or part compiled the same code."""


def peer(module: str) -> ModuleType:
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingPeerError(f"{error}. Run: pip install {module.partition('.')[0]}") from None


@cache
def reference() -> DesignBasis:
    return DesignBasis(load_problem(MAIN_JOB))


def sizes(full: int, smallest: int, quick: bool) -> tuple[int, ...]:
    return (smallest,) if quick else (full, 10 * full)


def once(work: Callable[[], Any]) -> tuple[Any, float]:
    start = perf_counter()
    result = jax.block_until_ready(work())
    return result, perf_counter() - start


def timed(work: Callable[[], Any], quick: bool, compiles: bool = True) -> Timing:
    """The best of 3 to 30 calls. A peer that does not compile and takes over 5 s is called only once."""
    result, first = once(work)
    repeats = [] if compiles else [first]
    least, most = (1, 1) if quick or (not compiles and first > 5) else (3, _MOST_REPEATS)
    while len(repeats) < least or (len(repeats) < most and sum(repeats) < _ENOUGH):
        repeats.append(once(work)[1])
    return Timing(result, min(repeats), max(first - min(repeats), 0.0))


def check_equal(what: str, ours: Any, theirs: Any, tolerance: float) -> float:
    """The largest difference over the largest of `theirs`. Raises ComputationError if that is past `tolerance`."""
    if np.shape(ours) != np.shape(theirs):
        raise ComputationError(f"{what}: the shapes differ, {np.shape(ours)} against {np.shape(theirs)}.")
    difference = float(np.max(np.abs(np.subtract(ours, theirs))) / np.max(np.abs(theirs)))
    if not difference <= tolerance:
        raise ComputationError(f"{what}: the results differ by {difference:.3g}, and the tolerance is {tolerance:g}.")
    return difference


def beside(ours: Timing, peer_seconds: float, difference: float, tolerance: float) -> Row:
    return {
        "difference": difference,
        "tolerance": tolerance,
        "compile_seconds": ours.compile_seconds,
        "seconds": ours.seconds,
        "peer_seconds": peer_seconds,
        "speedup": peer_seconds / ours.seconds,
    }


def paired_ratio(first: Callable[[], Any], second: Callable[[], Any], quick: bool) -> float:
    """The time of `second` over that of `first`: the median of calls in turn, which a drift of speed hits alike."""
    times: list[tuple[float, float]] = []
    while len(times) < (1 if quick else _LEAST_PAIRS) or (not quick and np.sum(times) < 3 * _ENOUGH):
        times.append((once(first)[1], once(second)[1]))
    return float(np.median([late / early for early, late in times]))
