"""Files that the user gives to the page. Those that come together share a batch, which is a folder in uploads/."""

import os
import re
import shutil
from contextlib import suppress
from dataclasses import dataclass
from fnmatch import fnmatch
from itertools import count, product
from pathlib import Path

import swtopt
from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.core.output import write_bytes
from swtopt.formats.core.text import portable, read_text
from swtopt.page.folder import inside, library

MAX_FILES, MAX_BYTES = 2000, 1_000_000_000
UPLOADS = Path("uploads")
_NAME = r'[^.\x00-\x1f/\\:*?"<>|][^\x00-\x1f/\\:*?"<>|]{0,120}'
_PATH = re.compile(rf"{_NAME}(/{_NAME}){{0,5}}")
_OWN_BATCHES: set[int] = set()
"""The page writes and removes only batches that it has opened itself."""
_KEY_OF_KIND = {"generator": "generator.file", "aerofoil": "baseline.aerofoil", "polar": "baseline.polars"}


@dataclass(frozen=True)
class Contents:
    """Of a batch, as paths within the page's folder."""

    files: list[str]
    rotor: str | None
    problem: str | None


def _usual_first(path: str) -> tuple[bool, int]:
    return path.lower().endswith(".toml") and Path(path).name != "problem.toml", len(Path(path).parts)


def _paths_named_in(files: list[Path]) -> set[Path]:
    found: set[Path] = set()
    for file in (one for one in files if one.suffix.lower() == ".toml"):
        with suppress(InputError):
            found |= {Path(portable(name)) for name in re.findall(r"""["']([^"'\n]+)["']""", read_text(file))}
    return found


def key_for(file: str) -> str:
    """The key of a problem that takes this kind of file. Of any other kind, the wind's reader tells what it lacks."""
    path = inside(file)
    with suppress(InputError), collecting_warnings():
        return _KEY_OF_KIND.get(swtopt.inspect_file(path).kind, "site.record.file")
    return "site.record.file"


def _folder(batch: int) -> Path:
    if batch not in _OWN_BATCHES:
        raise InputError("The page has been started again since these files were chosen. Give them again.")
    return inside(str(UPLOADS / str(batch)))


def open_batch() -> int:
    """The number of a new, empty batch."""
    for batch in count(1):
        try:
            inside(str(UPLOADS / str(batch))).mkdir(parents=True)
            break
        except FileExistsError:
            continue
        except (PermissionError, NotADirectoryError) as error:
            raise InputError(f"{UPLOADS}: cannot be written ({error.strerror}). Start in another folder.") from None
    _OWN_BATCHES.add(batch)
    return batch


def store(batch: int, name: str, data: bytes) -> str:
    """The `name` may start with subfolders."""
    if not _PATH.fullmatch(name):
        raise InputError(f"{name[:60]!r} cannot be the name of a file here. Rename it, with letters and digits.")
    sizes = [file.stat().st_size for file in inside(str(UPLOADS)).rglob("*") if file.is_file()]
    if len(sizes) >= MAX_FILES or sum(sizes) + len(data) > MAX_BYTES:
        limit = f"{MAX_FILES:,} files or {MAX_BYTES / 1e9:g} GB"
        raise InputError(f"The folder {UPLOADS} would pass its limit of {limit}. Delete some of the files in it.")
    if os.path.lexists(path := _folder(batch) / name):
        raise InputError(f"{name} is given twice. Give each file once, or drop the folder that holds them.")
    write_bytes(path, data)
    return path.as_posix()


def close_batch(batch: int) -> Contents:
    """Files that were picked one by one have lost their subfolders, so each is copied to where it is looked for."""
    folder = _folder(batch)
    files = sorted(file.as_posix() for file in folder.rglob("*") if file.is_file())
    loose = [file for file in folder.iterdir() if file.is_file()]
    for named, file in product(_paths_named_in(loose), loose):
        if named.parent.name and fnmatch(file.name, named.name):
            with suppress(InputError):  # it is there already, or is named outside the batch
                store(batch, (named.parent / file.name).as_posix(), file.read_bytes())
    found = library(folder)
    rotor, problem = (min(paths, key=_usual_first, default=None) for paths in (found.rotors, found.problems))
    return Contents(files, rotor, problem)


def discard_batch(batch: int) -> None:
    shutil.rmtree(_folder(batch))
    _OWN_BATCHES.remove(batch)
