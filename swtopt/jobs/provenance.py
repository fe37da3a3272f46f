"""What a result records of how it was made."""

from dataclasses import field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from swtopt import __version__
from swtopt.entries import Json, plain
from swtopt.formats.core.toml import FORMAT
from swtopt.jobs.result import JobResult
from swtopt.problem.schema import CoreProblem

_LIBRARIES = ("openmdao", "jax", "numpy", "scipy", "neuralfoil", "aerosandbox")


def versions() -> dict[str, str]:
    return {"swtopt": __version__} | {name: version(name) for name in _LIBRARIES}


def as_run(problem: CoreProblem) -> Json:
    """The problem with every default filled in, for the key `problem` of a result."""
    tables = problem.model_dump(exclude_none=True, mode="json")
    tables["site"] |= plain(problem.site.air)
    return {name: _without_folders(table) for name, table in tables.items()}


def _without_folders(value: Any) -> Any:
    """A result is passed on to others, and a whole path holds its user's name."""
    if isinstance(value, dict):
        return {name: _without_folders(one) for name, one in value.items()}
    if isinstance(value, list):
        return [_without_folders(one) for one in value]
    return Path(value).name if isinstance(value, str) and Path(value).is_absolute() else value


class ProblemResult(JobResult):
    """The result of a whole problem. It records that problem as it was run, and the versions that ran it."""

    format: int = FORMAT
    kind: str
    name: str
    problem: CoreProblem
    versions: dict[str, str] = field(default_factory=versions)

    def _written(self) -> Json:
        return super()._written() | {"problem": as_run(self.problem)}
