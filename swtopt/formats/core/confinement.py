"""Keeping every reader and writer inside one folder, for a program that opens files which others wrote."""

import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from swtopt.context import set_to
from swtopt.errors import InputError
from swtopt.runtime.resources import aerofoil_database, packaged

_FOLDERS: ContextVar[tuple[Path, ...]] = ContextVar("folders", default=())
_ASKED: ContextVar[list[Path] | None] = ContextVar("asked", default=None)


@contextmanager
def confined_to(folder: str | Path) -> Iterator[None]:
    """In this block and thread, swtopt refuses any file outside `folder`, whichever file or link names it.

    The aerofoils and polars that come with swtopt can still be read, and its cache and XFOIL keep their own folders.
    The worker processes of a sweep are not confined.
    """
    with set_to(_FOLDERS, (*_FOLDERS.get(), Path(folder).resolve())):
        yield


def listing_paths() -> AbstractContextManager[list[Path]]:
    """Every path that is asked for in this block and thread, apart from swtopt's own data."""
    return set_to(_ASKED, [])


@cache
def _shipped() -> list[Path]:
    return [folder.resolve() for folder in (packaged("polars"), packaged("problems"), aerofoil_database()) if folder]


def is_permitted(path: Path, writing: bool = False) -> bool:
    """Whether `confined_to` allows it."""
    if not (folders := _FOLDERS.get()):
        return True
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a possible file name. Correct it.")
    holds = Path(os.path.realpath(path)).is_relative_to
    return all(map(holds, folders)) or (not writing and any(map(holds, _shipped())))


def permitted(path: Path, writing: bool = False) -> Path:
    """`path` itself, if it `is_permitted`."""
    if not is_permitted(path, writing):
        raise InputError(f"{path}: this lies outside the folder {_FOLDERS.get()[-1]}. Copy it into that folder.")
    if (asked := _ASKED.get()) is not None and not any(map(path.is_relative_to, _shipped())):
        asked.append(path)
    return path
