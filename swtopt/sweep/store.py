"""A sweep's folder: which problem it belongs to, who is using it, and the cases that are finished."""

import json
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from swtopt import __version__
from swtopt.errors import InputError, warn
from swtopt.formats.core.folders import is_unused, locked
from swtopt.formats.core.json import json_text
from swtopt.formats.core.output import write_files, write_text, writing
from swtopt.formats.core.text import read_text
from swtopt.formats.core.toml import FORMAT, Section, validate
from swtopt.sweep.cases import Values
from swtopt.sweep.outcome import CaseOutcome, Status

_MANIFEST = "sweep.json"
_AGAIN = "Name a new folder, or delete this one to start again."


class Manifest(Section):
    format: Literal[1]
    problem: str
    files: str
    rivals: str | None = None
    """Of the files under `screen.aerofoils`, from which a design may start. Earlier releases did not record it."""


class Case(Section):
    """One case: its number from 1, its swept `values`, how it ended, and its figures by their column in cases.csv."""

    format: Literal[1]
    case: int
    values: dict[str, Any]
    status: Status
    cause: str
    results: dict[str, float] = {}  # noqa: RUF012  (pydantic copies it)
    warnings: tuple[str, ...] = ()
    version: str | None = None
    """Of swtopt, which computed it. Version 0.1 did not say."""


Stored = TypeVar("Stored", Manifest, Case)


def _read(path: Path, model: type[Stored]) -> Stored | None:
    """None if the file is damaged."""
    data = None
    try:
        data = json.loads(read_text(path))
        return validate(data, model, str(path)) if isinstance(data, dict) else None
    except (ValueError, RecursionError):
        if isinstance(data, dict) and type(data.get("format")) is int and data["format"] > FORMAT:
            raise
        return None


def _case_file(number: int) -> str:
    return f"cases/{number:05d}.json"


def rotor_folder(number: int) -> str:
    return f"rotors/{number:05d}"


@dataclass(frozen=True)
class Store:
    """The finished cases of the sweep with this `identity`: in its `folder`, or with none in memory."""

    identity: Manifest
    folder: Path | None = None
    _rotors: dict[int, Mapping[str, str]] = field(default_factory=dict, repr=False)

    def finished(self, number: int, values: Values) -> Case | None:
        """A crash may have come from outside, as from a lack of memory or a kill, so such a case is not finished."""
        if self.folder is None or not (path := self.folder / _case_file(number)).exists():
            return None
        case = _read(path, Case)
        if case is None or case.case != number or case.values != values or (case.status == "ok" and not case.results):
            warn(f"{path} is damaged, so its case is run again.")
            return None
        return None if case.status == "crashed" else case

    def keep(self, number: int, values: Values, outcome: CaseOutcome) -> Case:
        """The case's file is written last, and only that makes it finished."""
        found = outcome._asdict()
        files = found.pop("files")
        case = Case.model_validate({"format": FORMAT, "case": number, "values": values, "version": __version__} | found)
        if self.folder is None:
            self._rotors[number] = files
            return case
        if files:
            shutil.rmtree(self.folder / rotor_folder(number), ignore_errors=True)
            write_files(self.folder / rotor_folder(number), files.items())
        write_text(self.folder / _case_file(number), json_text(case.model_dump()))
        return case

    def files(self, cases: Iterable[Case]) -> Iterator[tuple[str, str | bytes]]:
        """What another folder needs to hold these cases, and to resume from them."""
        yield _MANIFEST, json_text(self.identity.model_dump(exclude_none=True))
        for case in cases:
            place = rotor_folder(case.case)
            yield from ((f"{place}/{name}", text) for name, text in self._rotors.get(case.case, {}).items())
            for path in filter(Path.is_file, (self.folder / place).glob("*")) if self.folder else ():
                yield f"{place}/{path.name}", path.read_bytes()
            yield _case_file(case.case), json_text(case.model_dump())


def _check_owner(folder: Path, identity: Manifest) -> None:
    if not (folder / _MANIFEST).exists():
        if not is_unused(folder):
            raise InputError(f"{folder}: this folder holds files that are not a sweep's. Name a new or empty folder.")
        return
    if (found := _read(folder / _MANIFEST, Manifest)) is None:
        raise InputError(f"{folder / _MANIFEST}: this file is damaged, so the folder's problem is unknown. {_AGAIN}")
    if found.problem != identity.problem:
        raise InputError(f"{folder}: this folder holds the sweep of a different problem. {_AGAIN}")
    if found.files != identity.files or found.rivals not in (None, identity.rivals):
        raise InputError(
            f"{folder}: this folder holds the sweep of a different problem, since a file that the problem names has "
            f"changed. {_AGAIN}"
        )


@contextmanager
def held_folder(folder: Path, identity: Manifest) -> Iterator[None]:
    """Make or reopen the folder of the sweep with this `identity`, and keep other runs out of it."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file, and a folder is needed. Choose another name.")
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        _check_owner(folder, identity)  # before the lock, to leave no trace in a folder that is not ours
    with locked(folder):
        _check_owner(folder, identity)
        for draft in (*folder.glob(".*.partial"), *folder.glob("cases/.*.partial")):
            if draft.is_file():
                draft.unlink()
        if not (folder / _MANIFEST).exists():
            write_text(folder / _MANIFEST, json_text(identity.model_dump(exclude_none=True)))
        yield
