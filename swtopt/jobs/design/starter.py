"""A commented problem file to start from, as the `init` command gives it."""

from pathlib import Path
from string import Template
from typing import Annotated

from swtopt.entries import beside
from swtopt.errors import InputError, warn
from swtopt.formats.core.output import write_new_text
from swtopt.jobs.result import JobResult, job
from swtopt.options import Argument, Option
from swtopt.runtime.resources import packaged

_STARTER, _RADIUS, _MEANT_FOR = "starter", 3.3, (0.5, 10.0)


class StarterProblem(JobResult):
    """The `text` of a problem, and the `file` that it was written to, if any."""

    view = "starter"
    file: Path | None
    example: str = beside()
    text: str = beside()
    warnings: tuple[str, ...] = beside(default=())

    def save(self, file: str | Path, force: bool = False) -> None:
        """Write the text. An existing file is replaced only with `force`."""
        write_new_text(Path(file), self.text, force)


def _shipped(example: str) -> str:
    examples = {path.stem: path for path in sorted(packaged("problems").glob("*.toml"))}
    if example not in examples:
        raise InputError(f"--example {example!r} is not a shipped problem. Choose from {', '.join(examples)}.")
    return examples[example].read_text(encoding="utf-8")


def _starter(radius: float) -> str:
    if not _MEANT_FOR[0] <= radius <= _MEANT_FOR[1]:
        warn("swtopt is meant for radii of {:g} to {:g} m. Check that --radius is in metres.".format(*_MEANT_FOR))
    return Template(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8")).substitute(radius=float(radius))


@job
def starter_problem(
    example: Annotated[str | None, Option("An example problem to write, in place of the starter problem.")] = None,
    *,
    radius: Annotated[
        float | None, Option("The tip radius, m; by default 3.3. Other sizes follow.", (0.05, 200))
    ] = None,
    file: Annotated[str | Path | None, Argument("The problem file to write.", metavar="FILE", required=True)] = None,
    force: Annotated[bool, Option("Replace the file if it exists.")] = False,
) -> StarterProblem:
    """A commented problem for a tip `radius` in m, or else a shipped `example`. It is written only if `file` is given.

    The starter holds no other number that depends on size, so its radius, 3.3 m by default, may be edited alone.
    """
    if example is not None and radius is not None:
        raise InputError("An --example has its own inertia and areas, which fit no other --radius. Give one of them.")
    text = _starter(_RADIUS if radius is None else radius) if example is None else _shipped(example)
    result = StarterProblem(file=None if file is None else Path(file), example=example or _STARTER, text=text)
    if file is not None:
        result.save(file, force)
    return result
