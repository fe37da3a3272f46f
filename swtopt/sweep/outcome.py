"""What a worker sends back from one case."""

from collections.abc import Mapping
from typing import Literal, NamedTuple

Status = Literal["ok", "invalid", "failed", "not converged", "crashed"]
STATISTICS = ("cp_energy", "cp_mean", "mean_power", "mean_rpm")


class CaseOutcome(NamedTuple):
    status: Status
    cause: str = ""
    results: Mapping[str, float] = {}
    """By their column in cases.csv."""
    warnings: tuple[str, ...] = ()
    files: Mapping[str, str] = {}
    """Of a design's rotor. They go back with it, so that only the process that holds the folder writes there."""
