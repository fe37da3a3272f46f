"""Independent optimisations, one on each core."""

from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextvars import copy_context
from queue import Empty, SimpleQueue
from threading import Event
from typing import TypeVar

from swtopt.optimisation.history import Progress
from swtopt.runtime.threads import cores

T = TypeVar("T")
_MOST_THREADS = 2  # each holds a model's working memory


def in_parallel(tasks: Sequence[Callable[[Progress], T]], progress: Progress, allowed: bool) -> list[T]:
    """Each task's result, in order. Threads serve only if `allowed`, since a user's own code may not bear them.

    `progress` is called from this thread alone. If it raises, or a task does, the others stop at their next step.
    """
    if not allowed or min(cores(), len(tasks)) < 2:
        return [task(progress) for task in tasks]
    lines, stop = SimpleQueue[str](), Event()

    def report(text: str) -> None:
        if stop.is_set():
            raise CancelledError
        lines.put(text)

    with ThreadPoolExecutor(_MOST_THREADS) as pool:
        running = [pool.submit(copy_context().run, task, report) for task in tasks]
        try:
            while not all(one.done() for one in running):
                for failed in (one for one in running if one.done() and one.exception()):
                    failed.result()
                try:
                    text = lines.get(timeout=0.05)
                except Empty:
                    continue
                progress(text)
            return [one.result() for one in running]
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
