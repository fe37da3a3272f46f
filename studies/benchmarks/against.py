"""Time the commands of this checkout beside those of another, in turn.

Each checkout runs its own reference problem. Make the other with `git worktree add FOLDER COMMIT`.
To compare two versions of Python or JAX, name this checkout as the other, and give --python.
"""

import argparse
import shutil
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from studies.benchmarks.job import run_measured
from studies.benchmarks.timing import Row
from swtopt.formats.core.json import json_text

_HERE = Path(__file__).parents[2]
_SMALL = (
    ["inspect", "sg6043"],
    ["polar", "sg6043", "--re", "3e5"],
    ["performance", str(_HERE / "tests/fixtures/reference-rotor/rotor.toml"), "--wind", "5", "--tsr", "6"],
)
_REPEATS = 5


def rows(other: Path, scratch: Path, small_only: bool, python: str) -> Iterator[Row]:
    """A small command's time is its best. The main job runs once with an empty cache, and once more."""

    def row(name: str, arguments: list[str], cache: str, repeats: int = 1) -> Row:
        def run(side: str, interpreter: str, tree: Path) -> Row:
            return run_measured([interpreter, "-m", "swtopt", *arguments], scratch / f"{cache}-{side}", tree)

        runs = [(run("other", python, other), run("own", sys.executable, _HERE)) for _ in range(repeats)]
        theirs, ours = (min(own, key=lambda run: run["seconds"]) for own in zip(*runs, strict=True))
        ratio = ours["seconds"] / theirs["seconds"]
        return {"command": name, **ours, **{f"other_{key}": value for key, value in theirs.items()}, "ratio": ratio}

    for arguments in _SMALL:
        yield row(arguments[0], arguments, "small", _REPEATS)
    for state in () if small_only else ("cold", "warm"):
        design = ["design", "problems/reference-site.toml", "--out", str(scratch / "result"), "--force"]
        yield row(f"design, {state}", design, "design")


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m studies.benchmarks.against", description=__doc__)
    parser.add_argument("folder", type=Path, help="the other checkout")
    parser.add_argument("--small", action="store_true", help="leave out the main job")
    parser.add_argument("--python", default=sys.executable, help="the Python that runs the other; by default, this one")
    options = parser.parse_args(arguments)
    if not (options.folder / "swtopt/__main__.py").is_file():
        parser.error(f"{options.folder} is not a checkout of swtopt. Make one with `git worktree add`.")
    if not (python := shutil.which(options.python)):
        parser.error(f"{options.python} cannot be run. Give the path of a Python, such as .venv/bin/python.")
    with TemporaryDirectory(prefix="swtopt-benchmark-") as scratch:
        found = rows(options.folder, Path(scratch), options.small, str(Path(python).absolute()))
        print(json_text({"rows": list(found)}))
    return 0


if __name__ == "__main__":
    sys.exit(main())
