"""A sweep from its problem to its result. Every MPI rank loads this, so it loads little."""

from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from swtopt.sweep.workers import worker_pool

if TYPE_CHECKING:
    from swtopt.problem.schema import CoreProblem
    from swtopt.sweep.result import SweepResult


def run_sweep(
    problem: "CoreProblem | str | Path",
    folder: str | Path | None = None,
    workers: int | None = None,
    progress: Callable[[str], None] = lambda text: None,
) -> "SweepResult | None":
    """Run the cases of the problem's `[sweep]` that `folder` lacks, and write its table and report there.

    Without a folder, all cases run, nothing is written, and the sweep cannot resume. `problem` may be a problem file.
    A failed case raises nothing: `failed` counts them. `workers` is the most processes to use, by default one for
    each core. Under mpiexec every rank must call this, and all but rank 0 get None.
    """
    with worker_pool(workers) as pool, ExitStack() as held:
        if pool is None:
            return None
        # Only the leading rank needs this, and it takes seconds and much memory to load.
        from swtopt.sweep.lead import completed_sweep

        result = completed_sweep(problem, None if folder is None else Path(folder), pool, progress, held)
        if folder is not None:
            result.fill(Path(folder))
        return result
