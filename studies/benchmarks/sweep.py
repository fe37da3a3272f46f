"""Memory over 1,000 evaluation cases, and two workers against one: python -m studies.benchmarks.sweep [--json].

It needs two idle cores. Speed is timed on 300 cases, with one worker before and after the two, so that a drift of the
machine's speed cancels.
Rates leave out the first fifth of the cases, in which workers start and compile; seconds do not.
"""

import argparse
import time
from tempfile import TemporaryDirectory
from typing import Any

import psutil

from swtopt.disciplines.schema import load_problem
from swtopt.formats.core.json import json_text
from swtopt.runtime.resources import packaged
from swtopt.runtime.threads import cores
from swtopt.sweep.run import run_sweep


def measure(cases: int, workers: int) -> dict[str, Any]:
    ranges = {"site.turbulence": [0.05, 0.3], "site.wind_speed": [4.5, 7], "rotor.inertia": [30, 500]}
    problem = load_problem(packaged("problems") / "reference-site.toml").changed(
        {
            "simulation": {"seeds": 2, "duration": 30, "grid": 3},
            "sweep": {"job": "evaluate", "samples": cases, "ranges": ranges},
        }
    )
    start, times = time.perf_counter(), list[float]()
    memory: dict[str, list[float]] = {"after_cases": [], "parent_mb": [], "largest_worker_mb": []}

    def note(_: str) -> None:  # called once before the cases, and after each
        times.append(time.perf_counter())
        if (done := len(times) - 1) and done % max(cases // 10, 1) == 0:
            parent = psutil.Process()
            memory["after_cases"].append(done)
            memory["parent_mb"].append(round(parent.memory_info().rss / 1e6, 1))
            memory["largest_worker_mb"].append(round(max(c.memory_info().rss for c in parent.children()) / 1e6, 1))

    with TemporaryDirectory() as folder:
        result = run_sweep(problem, folder, workers, note)
    assert result is not None
    failed = result.failed
    settled = cases // 5
    rate = (cases - settled) / (times[-1] - times[settled])
    return {"cases": cases, "failed": failed, "seconds": time.perf_counter() - start, "cases_per_second": rate} | memory


def benchmark(cases: int) -> dict[str, Any]:
    long = measure(cases, 2)  # first, so that the others all find the cache warm
    before, two, after = (measure(max(3 * cases // 10, 5), workers) for workers in (1, 2, 1))
    return {
        "cores": cores(),
        "speedup": 2 * two["cases_per_second"] / (before["cases_per_second"] + after["cases_per_second"]),
        "speedup_with_start": (before["seconds"] + after["seconds"]) / (2 * two["seconds"]),
        "worker_growth_mb": long["largest_worker_mb"][-1] - long["largest_worker_mb"][0],
        "parent_growth_mb": long["parent_mb"][-1] - long["parent_mb"][0],
        "long_run": long,
        "one_worker": [before, after],
        "two_workers": two,
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m studies.benchmarks.sweep", description=__doc__)
    parser.add_argument("--json", action="store_true")
    parser.add_argument("--cases", type=int, default=1000)
    options = parser.parse_args()
    found = benchmark(options.cases)
    print(json_text(found) if options.json else "\n".join(f"{name}: {value}" for name, value in found.items()))
