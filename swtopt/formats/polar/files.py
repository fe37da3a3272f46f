"""Polar files, recognised by their content, and sets of them over the Reynolds number.

A format is a module with `NAME`, `DESCRIPTION`, `recognises(rows)` and `read(rows)`, which gives its tables
as they stand; all are then checked alike. The most specific format comes first.
"""

import glob
import os
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from pathlib import Path
from typing import Annotated, Any

from pydantic import Discriminator, Field, Tag

from swtopt.aerofoil.polar import Polar
from swtopt.errors import InputError, did_you_mean, warn
from swtopt.formats.core.confinement import permitted
from swtopt.formats.core.naming import FileName, Naming, TableFile, form_of
from swtopt.formats.core.recognise import recognise
from swtopt.formats.core.table import UnrecognisedError
from swtopt.formats.core.text import portable, read_rows, read_start
from swtopt.formats.polar import aerodyn, aerodyn14, bare, hawc2, javafoil, javafoil_xml, qblade, table, uiuc, xfoil
from swtopt.formats.polar.sense import checked_polars
from swtopt.formats.polar.short_runs import checked_reach, without_short_runs
from swtopt.formats.polar.titles import stated_aerofoil, stated_transitions
from swtopt.formats.polar.values import MAX_REYNOLDS, MIN_REYNOLDS, PolarSection
from swtopt.formats.shipped import shipped_polars

MAX_FILES = 200

_FORMATS = [javafoil_xml, aerodyn, aerodyn14, qblade, uiuc, xfoil, javafoil, table, hawc2, bare]


class PolarFile(TableFile):
    """A polar file, with what settles its reading."""

    reynolds: float | None = Field(default=None, ge=MIN_REYNOLDS, le=MAX_REYNOLDS)
    """Of a file that states none; or which of its tables to take."""
    thickness: float | None = Field(default=None, gt=0, le=100)
    """Which of a HAWC2 file's aerofoils to take, in per cent of the chord."""
    set: int | None = Field(default=None, ge=1)
    """Which of a HAWC2 file's sets to take."""


def _form(value: Any) -> str:
    return "a list" if isinstance(value, list | tuple) else form_of(value)


_Table = Annotated[PolarFile, Tag("a table")]
_One = Annotated[FileName | _Table, Discriminator(form_of)]
_List = Annotated[tuple[_One, ...], Field(min_length=1, max_length=MAX_FILES), Tag("a list")]
PolarNames = Annotated[FileName | _Table | _List, Discriminator(_form)]
"""One aerofoil's polars: a file, a pattern, a shipped set's name, a `PolarFile`, or a list of these."""


def find_polars(source: PolarNames | Path, folder: Path = Path(), naming: Naming | None = None) -> list[Polar]:
    """One aerofoil's polars by rising Reynolds number. Paths are relative to `folder`.

    `naming` is what a command's options say of the files, which a rotor or problem file says in `source`.
    """
    entries = source if isinstance(source, list | tuple) else [source]
    found = []
    for entry in map(_as_table, entries):
        found += [(path, _chosen(path, entry, naming)) for path in polar_files(entry.file, folder)]
    tables = sorted(((path, p) for path, section in found for p in section.polars), key=lambda t: t[1].reynolds or 0)
    if all(polar.reynolds for _, polar in tables):
        tables = without_short_runs(tables)
    for (path, low), (other, high) in pairwise(tables):
        if low.reynolds is None:
            raise InputError(
                f"{path}: the file does not state its Reynolds number, which a set of several needs. "
                f'Name it as {{ file = "{path.name}", reynolds = 2e5 }}, with its own number.'
            )
        if low.reynolds == high.reynolds:
            raise InputError(f"{path} and {other} both hold Re {low.reynolds:,.0f}. Name only one of them.")
    names = {re.sub(r"\W|_", "", section.name.lower()): section.name for _, section in found if section.name}
    _warn_of_mixture(found[0][0], "polars of", list(map(repr, names.values())))
    _warn_of_mixture(found[0][0], "polars for", {one for _, section in found for one in section.transitions})
    return [checked_reach(path, polar) for path, polar in tables]


def find_polar_sections(sources: Sequence[PolarNames], folder: Path) -> list[list[Polar]]:
    """The polars for each aerofoil number. A HAWC2 file that stands alone gives all its aerofoils, in its order."""
    if len(sources) == 1 and not isinstance(sources[0], list | tuple):
        entry = _as_table(sources[0])
        path, *others = polar_files(entry.file, folder)
        if not others and entry.thickness is None:
            sections = (_at_reynolds(path, section, entry) for section in _in_set(path, entry))
            return [[checked_reach(path, polar) for polar in section.polars] for section in sections]
    return [find_polars(source, folder) for source in sources]


def looks_like_polar(source: str | Path, folder: Path = Path()) -> bool:
    """Whether `source` names a shipped set, or files of which the first is a polar by its content."""
    try:
        path = polar_files(str(source), folder)[0]
        if is_xflr5_binary(path):
            return True
        rows = read_rows(path)
    except InputError:
        return False
    return any(reader.recognises(rows) for reader in _FORMATS)


def polar_files(name: str, folder: Path) -> list[Path]:
    """The file `folder / name` if there is one, else the shipped set of that name, else the files that match it."""
    name = portable(name)
    path, shipped = folder / name, shipped_polars()
    if os.path.isfile(path):  # noqa: PTH113  (Path.is_file raises on a name that is too long)
        return [path]
    if name.lower() in shipped:
        return [shipped[name.lower()]]
    if re.search(r"[*?]", name) and "\0" not in name:
        permitted(path)
        matches = list(islice(glob.iglob(name, root_dir=folder), MAX_FILES + 1))  # noqa: PTH207  (may be absolute)
        if not 0 < len(matches) <= MAX_FILES:
            raise InputError(f"{path}: {f'over {MAX_FILES}' if matches else 'no'} files match. Check the pattern.")
        return [folder / match for match in sorted(matches)]
    if re.search(r"[/\\]|\.\w+$", name) or os.path.isdir(path):  # noqa: PTH112
        return [path]
    raise InputError(
        f"The polar {name!r} is not a file or a set that ships with swtopt."
        + (did_you_mean(name, shipped) or " Give a polar file, or a name such as 'sg6043-n5' or 'sg6043-n9-tripped'.")
    )


def read_polars(path: Path) -> list[Polar]:
    """The tables of a file with one aerofoil, by rising Reynolds number, each with strictly increasing angles."""
    return [checked_reach(path, polar) for polar in _chosen(path, _as_table(path)).polars]


def read_polar_file(path: Path, naming: Naming = Naming()) -> list[PolarSection]:
    """Every aerofoil in the file."""
    if is_xflr5_binary(path):
        raise InputError(
            f"{path}: this is XFLR5's binary format. In XFLR5, export the polar as text or CSV, and give that file."
        )
    naming = naming.among({column.name: column.names for column in table.COLUMNS}, str(path))
    # XML names its columns in its own way.
    is_xml = bool(naming.columns) and javafoil_xml.recognises(read_rows(path))
    try:
        reader, rows = recognise(path, _FORMATS, "polar", javafoil_xml if is_xml else table, table.COLUMNS, naming)
    except UnrecognisedError:
        if (found := bare.lone_coefficient(read_rows(path))) is None:
            raise
        raise UnrecognisedError(
            f"{path}: this seems to hold {found}, but no {'drag' if found == 'lift' else 'lift'}. Put both in one "
            "table, with a row for each angle, under the headings alpha, cl, cd and perhaps reynolds."
        ) from None
    if reader is hawc2:
        return hawc2.read_sections(rows, naming)
    if reader in (table, javafoil_xml):
        runs = reader.read(rows, naming)
    else:
        runs = [table.in_named_units(run, naming) for run in reader.read(rows)]
    kept = without_short_runs([(path, polar) for polar in checked_polars(runs, naming)])
    _warn_of_mixture(path, "polars for", transitions := stated_transitions(rows))
    return [PolarSection([polar for _, polar in kept], stated_aerofoil(rows), transitions=transitions)]


def _warn_of_mixture(path: Path, what: str, kinds: Collection[str]) -> None:
    if len(kinds) > 1:
        warn(f"{path}: {what} {' and '.join(sorted(kinds))} are mixed in one set. Check that they belong together.")


def is_xflr5_binary(path: Path) -> bool:
    """Such a file begins with the version of its archive, a 32-bit number just over 100,000."""
    start = read_start(path)[:8]
    return b"\0" in start[4:] and any(100_000 <= int.from_bytes(start[:4], end) < 101_000 for end in ("little", "big"))


def _as_table(entry: str | Path | PolarFile) -> PolarFile:
    return entry if isinstance(entry, PolarFile) else PolarFile.model_construct(file=str(entry))


def _in_set(path: Path, entry: PolarFile, naming: Naming | None = None) -> list[PolarSection]:
    sections = read_polar_file(path, entry.naming if naming is None else naming)
    sets = sections[-1].set
    if (entry.set is None and sets > 1) or (entry.set or 1) > sets:
        raise InputError(f'{path}: the sets run from 1 to {sets}. Choose one, as {{ file = "{path.name}", set = 1 }}.')
    return [section for section in sections if section.set == (entry.set or 1)]


def _chosen(path: Path, entry: PolarFile, naming: Naming | None = None) -> PolarSection:
    sections = chosen = _in_set(path, entry, naming)
    if entry.thickness is not None:
        if sections[0].thickness is None:
            raise InputError(f"{path}: thickness chooses among the aerofoils of a HAWC2 file only. Leave it out.")
        chosen = [section for section in sections if abs((section.thickness or 0) - entry.thickness) < 0.051]
    if len(chosen) != 1:
        listed = ", ".join(f"{section.thickness:g}" for section in sections)
        raise InputError(
            f"{path}: the file holds aerofoils {listed} % thick. "
            f'Choose one, as {{ file = "{path.name}", thickness = {sections[0].thickness:g} }}.'
        )
    return _at_reynolds(path, chosen[0], entry)


def _at_reynolds(path: Path, section: PolarSection, entry: PolarFile) -> PolarSection:
    if entry.reynolds is None:
        return section
    if section.polars[0].reynolds is None:
        return replace(section, polars=[replace(section.polars[0], reynolds=entry.reynolds)])
    misses = [abs((polar.reynolds or 0) / entry.reynolds - 1) for polar in section.polars]
    if min(misses) > uiuc.SAME_REYNOLDS:
        stated = " and ".join(f"{polar.reynolds:,.0f}" for polar in section.polars)
        raise InputError(f"{path}: the file states Re {stated}, not {entry.reynolds:,.0f}. Correct or remove reynolds.")
    return replace(section, polars=[section.polars[misses.index(min(misses))]])
