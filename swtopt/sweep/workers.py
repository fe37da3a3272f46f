"""Processes that run a sweep's cases, each on one core: on this machine, or one for each MPI rank."""

import atexit
import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from itertools import islice
from queue import LifoQueue, SimpleQueue
from typing import Any

from swtopt.errors import InputError
from swtopt.runtime.process import private_input
from swtopt.sweep.outcome import CaseOutcome

_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS", "NPROC"), "1"
)
# Libraries size their thread pools as they load, so the core is chosen before anything is imported.
_START = """import os, sys
if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {int(sys.argv[1])})
from swtopt.sweep.workers import serve
serve()"""


def _usable_cores() -> list[int]:
    return sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else list(range(os.cpu_count() or 1))


def serve() -> None:
    """A worker's life: answer the tasks on stdin. That closes however the parent ends, and the worker ends at once."""
    orders, answers, tasks = private_input(), os.fdopen(os.dup(1), "wb"), SimpleQueue[bytes]()
    os.dup2(2, 1)

    def listen() -> None:
        try:
            while True:
                tasks.put(pickle.load(orders))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    from swtopt.sweep.one_case import run_case

    while True:
        pickle.dump(run_case(*pickle.loads(tasks.get())), answers)
        answers.flush()


class Worker:
    """A new Python process, started when it is first needed, and again after a crash."""

    def __init__(self, place: int) -> None:
        cores = _usable_cores()
        self._core, self._closed = cores[place % len(cores)], False
        self._process: Any = None

    def run(self, task: bytes) -> CaseOutcome:
        if self._process is None or self._process.poll() is not None:
            self._start()
        try:
            pickle.dump(task, self._process.stdin)
            self._process.stdin.flush()
            return pickle.load(self._process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            code = self._stop()
        how = f"was ended by signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"exited with status {code}"
        return CaseOutcome("crashed", f"Its worker {how}. Run the sweep again to retry it.")

    def _start(self) -> None:
        self._stop()
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, str(self._core)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"OPENMDAO_USE_MPI": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # Ctrl-C is for the parent, and must not look like a crash
        )
        if self._closed:
            self._process.kill()

    def _stop(self) -> int:
        if self._process is None:
            return 0
        with suppress(OSError):
            self._process.stdin.close()
        code = self._process.wait()
        self._process.stdout.close()
        return int(code)

    def close(self) -> None:
        self._closed = True
        if self._process is not None:
            self._process.kill()
            self._stop()


@dataclass(frozen=True)
class Pool:
    submit: Callable[[bytes], Future]
    size: int
    warnings: tuple[str, ...] = ()

    def outcomes(self, tasks: Iterable[tuple[int, tuple[Any, ...]]]) -> Iterator[tuple[int, CaseOutcome]]:
        """Each numbered task's outcome, as it ends. A task is the arguments of `run_case`; few are held at a time."""
        waiting, running = iter(tasks), dict[Future, int]()
        while True:
            for number, task in islice(waiting, self.size - len(running)):
                running[self.submit(pickle.dumps(task))] = number
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()


@contextmanager
def _local_pool(count: int | None) -> Iterator[Pool]:
    cores = len(_usable_cores())
    doubts = (f"{count} workers were asked for, but there are cores for only {cores}, so that many run.",)
    # Starting from the process id makes it less likely that two small sweeps take the same cores.
    workers = [Worker(os.getpid() + index) for index in range(min(count or cores, cores))]
    idle = LifoQueue[Worker]()
    for worker in workers:
        idle.put(worker)

    def run(task: bytes) -> CaseOutcome:
        worker = idle.get()
        try:
            return worker.run(task)
        finally:
            idle.put(worker)

    with ThreadPoolExecutor(len(workers)) as threads:
        try:
            yield Pool(lambda task: threads.submit(run, task), len(workers), doubts * ((count or 0) > cores))
        finally:
            for worker in workers:
                worker.close()


@cache
def _rank_worker() -> Worker:
    """A rank that crashed would end the whole MPI job, so each hands its cases to a process of its own."""
    from mpi4py import MPI

    worker = Worker(MPI.COMM_WORLD.Split_type(MPI.COMM_TYPE_SHARED).Get_rank())
    atexit.register(worker.close)
    return worker


def _run_on_rank(task: bytes) -> CaseOutcome:
    return _rank_worker().run(task)


def _under_mpi() -> bool:
    sizes = ["PMI_SIZE", "OMPI_COMM_WORLD_SIZE", *["SLURM_STEP_NUM_TASKS"] * ("PMIX_RANK" in os.environ)]
    return any(os.environ.get(name, "1") != "1" for name in sizes)


@contextmanager
def worker_pool(count: int | None) -> Iterator[Pool | None]:
    """Up to `count` local workers. Under mpiexec, rank 0 gets the other ranks; they get None when the work is over."""
    if count is not None and count < 1:
        raise InputError(f"workers = {count} would run nothing. Give 1 or more.")
    if not _under_mpi():
        with _local_pool(count) as pool:
            yield pool
        return
    try:
        from mpi4py import MPI
        from mpi4py.futures import MPICommExecutor
    except (ImportError, RuntimeError):
        raise InputError("A sweep under mpiexec needs mpi4py. Run: pip install 'swtopt[mpi]'") from None
    if MPI.COMM_WORLD.Get_size() == 1:
        raise InputError("This mpiexec belongs to another MPI library than mpi4py's. Use the one that mpi4py loads.")
    _rank_worker()  # all ranks must choose their cores together
    executor: Any = MPICommExecutor()
    with executor as ranks:
        size = MPI.COMM_WORLD.Get_size() - 1
        yield ranks and Pool(lambda task: ranks.submit(_run_on_rank, task), min(count or size, size))
