"""The folder in which the page was started: what it holds, and names for new files in it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count, islice
from pathlib import Path

from swtopt.errors import InputError
from swtopt.formats.core.confinement import permitted
from swtopt.formats.core.text import read_text

_DEPTH, _MOST_FOLDERS = 5, 2000


def inside(name: str) -> Path:
    """The path that a request names. Even swtopt's own data is no file for a request to name."""
    return permitted(Path(name), writing=True)


def slug(name: str) -> str:
    return re.sub(r"[\W_]+", "-", name.lower())[:40].strip("-") or "rotor"


def free_name(name: str, *patterns: str) -> str:
    """A `slug` of `name` that is taken in none of the `patterns`, such as "results/{}"."""
    numbered = (slug(name) + f"-{number}" * (number > 1) for number in count(1))
    return next(one for one in numbered if not any(os.path.lexists(pattern.format(one)) for pattern in patterns))


@dataclass
class Library:
    """Paths within the folder."""

    rotors: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    results: list[str] = field(default_factory=list)
    """Of `design`, `compare` and `screen`."""


def _folders(top: Path) -> Iterator[tuple[Path, list[str]]]:
    for root, folders, files in os.walk(top):
        deep = len(Path(root).relative_to(top).parts) >= _DEPTH or "pyvenv.cfg" in files
        folders[:] = [] if deep else sorted(name for name in folders if not name.startswith((".", "__")))
        yield Path(root), sorted(files)


def library(top: Path = Path()) -> Library:
    found = Library()
    for folder, files in islice(_folders(top), _MOST_FOLDERS):
        for name in (name for name in files if name.lower().endswith(".toml") or name == "result.json"):
            with suppress(InputError):
                text, path = read_text(folder / name), (folder / name).as_posix()
                if name == "result.json":
                    if re.search(r'"kind": "(design|aerofoil|compare|screen)"', text[:200]):
                        found.results.append(folder.as_posix())
                elif re.search(r"(?m)^\s*blade\s*=", text):
                    found.rotors.append(folder.as_posix() if name == "rotor.toml" else path)
                elif re.search(r"(?m)^\s*\[(rotor|baseline|\[aerofoil\.points\])\]", text):
                    found.problems.append(path)
    return found
