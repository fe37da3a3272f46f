"""The columns and units that a user names for a table, as options, keywords or keys of a file."""

import json
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from pathlib import Path
from typing import Annotated, Any, Self, TypeAlias

from pydantic import Discriminator, Field, Tag

from swtopt.errors import InputError, did_you_mean
from swtopt.formats.core.toml import Section

ColumnNames: TypeAlias = Mapping[str, str | int] | str | None
"""For each quantity a heading, or a column's number from 1; or the text of `--columns`."""
UnitNames: TypeAlias = Mapping[str, str] | str | None
"""For each quantity its unit; or the text of `--units`."""

_EXAMPLES = {"columns": "radius=Station,chord=3", "units": "chord=mm,twist=rad"}
_MOST_LISTED = 30


@dataclass(frozen=True)
class Naming:
    """What the user said of a table. It comes before what the headings say, and is false if nothing was said."""

    columns: Mapping[str, str | int] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    file: str | None = None
    """The table's name in a rotor or problem file. Messages then show keys in place of options."""

    @classmethod
    def of(cls, columns: ColumnNames = None, units: UnitNames = None, file: str | None = None) -> Self:
        spelt = {name: str(unit).strip("()[] ").lower() for name, unit in _pairs("units", units).items()}
        return cls(_pairs("columns", columns), spelt, file)

    def __bool__(self) -> bool:
        return bool(self.columns or self.units)

    def option(self, kind: str) -> str:
        """How the user wrote "columns" or "units"."""
        return kind if self.file else f"--{kind}"

    def among(self, quantities: Mapping[str, Collection[str]], source: str) -> Self:
        """The same, under the keys of `quantities`, whose values are other spellings. Any other quantity is refused."""
        own = {spelling: name for name, spellings in quantities.items() for spelling in spellings}
        own |= {name: name for name in quantities}

        def renamed(kind: str, given: Mapping[str, Any]) -> dict[str, Any]:
            found = {}
            for key, value in given.items():
                name = own.get(key) or own.get(re.sub(r"[\s_-]", "", key))
                if name is None or name in found:
                    cause = f"gives {name} twice" if name else f"names {key[:40]!r}, which this table cannot give"
                    raise InputError(f"{source}: {self.option(kind)} {cause}. Choose from {', '.join(quantities)}.")
                found[name] = value
            return found

        return replace(self, columns=renamed("columns", self.columns), units=renamed("units", self.units))

    def position(self, quantity: str, headings: Sequence[str], source: str) -> int | None:
        """The index of the column named for `quantity`; None if none is named. A column may have "" as heading."""
        if (given := self.columns.get(quantity)) is None:
            return None
        places = places_of(given, headings)
        if len(places) == 1:
            return places[0]
        start = f"{source}: {self.option('columns')} gives {quantity} = {given!r}, but"
        if places:
            numbers = " or ".join(str(place + 1) for place in places)
            raise InputError(f"{start} {len(places)} columns have that heading. Give its number: {numbers}.")
        near = did_you_mean(str(given), filter(None, headings))
        raise InputError(f"{start} there is no such column. {listed(headings)}{near or ' Give a heading or a number.'}")

    def unit(self, quantity: str, known: Collection[str], source: str) -> str | None:
        """The unit named for `quantity`, in lower case and one of `known`; None if none is named."""
        unit = self.units.get(quantity)
        if unit is not None and unit not in known:
            mend = f"Use one of {', '.join(filter(None, known))}." if any(known) else "It has no unit. Leave it out."
            raise InputError(f"{source}: {self.option('units')} gives {quantity} the unknown unit {unit!r}. {mend}")
        return unit

    def how(self, columns: Mapping[str, str | int] | None = None, units: Mapping[str, str] | None = None) -> str:
        """The options or keys, ready to paste, that say this besides what is already said."""
        kinds: dict[str, dict[str, Any]] = {"columns": {**self.columns, **(columns or {})}}
        kinds["units"] = {**self.units, **(units or {})}
        given = {kind: pairs.items() for kind, pairs in kinds.items() if pairs}
        if self.file is None:
            return " ".join(f'--{kind} "{",".join(f"{k}={v}" for k, v in pairs)}"' for kind, pairs in given.items())
        tables = [f"{kind} = {{ {', '.join(f'{k} = {_toml(v)}' for k, v in pairs)} }}" for kind, pairs in given.items()]
        return f"{{ {', '.join([f'file = {_toml(self.file)}', *tables])} }}"


def _toml(value: str | int) -> str:
    return json.dumps(value, ensure_ascii=False)


def _pairs(kind: str, given: object) -> dict[str, Any]:
    example = f'as in --{kind} "{_EXAMPLES[kind]}"'
    if isinstance(given, str):
        # A heading may hold a comma, so only one that stands before the next "name=" parts two pairs.
        parts = re.split(r"[,;](?=\s*[^\W\d][\w /-]*=)", given.strip(" ,;")) if given.strip() else []
        pairs: list[tuple[Any, Any]] = [part.partition("=")[::2] for part in parts]
    elif given is None or isinstance(given, Mapping):
        pairs = list((given or {}).items())
    else:
        raise InputError(f"{kind} is a {type(given).__name__}. Give a mapping by quantity, or text {example}.")
    found: dict[str, Any] = {}
    for key, value in pairs:
        name = str(key).strip().lower()
        if isinstance(value, str):
            value = value.strip().strip("\"'")
            value = int(value) if isinstance(given, str) and re.fullmatch(r"-?[0-9]{1,9}", value) else value
        if not name or value == "" or isinstance(value, bool) or not isinstance(value, str | Integral):
            raise InputError(f"{kind}: {str(key)[:60]!r} is not a quantity with its value. Write pairs, {example}.")
        if name in found:
            raise InputError(f"{kind}: {name} is given twice. Give it once.")
        found[name] = value if isinstance(value, str) else int(value)
    return found


def places_of(column: str | int, headings: Sequence[str]) -> list[int]:
    """The indices that a number from 1, or a heading, may mean. Case, spaces and then a unit count only if needed."""
    if isinstance(column, int) and 1 <= column <= len(headings):
        return [column - 1]

    def loose(text: str) -> str:
        return re.sub(r"[\s_]", "", text).lower()

    for same in (str.strip, loose, lambda text: loose(re.sub(r"[(\[].*", "", text))):
        wanted = str(column).strip() if same is str.strip else loose(str(column))
        if places := [place for place, heading in enumerate(headings) if same(heading) == wanted]:
            return places
    return [int(column) - 1] if re.fullmatch(r"[0-9]{1,9}", str(column)) and 1 <= int(column) <= len(headings) else []


def listed(headings: Sequence[str]) -> str:
    """A sentence that gives each column's number and heading."""
    if not any(headings):
        return f"The table has {len(headings)} column{'s' * (len(headings) != 1)} and no headings."
    shown = [f"{place} {heading[:40]!r}" for place, heading in enumerate(headings, start=1) if heading]
    more = f" and {len(shown) - _MOST_LISTED} more" * (len(shown) > _MOST_LISTED)
    return f"The columns are {', '.join(shown[:_MOST_LISTED])}{more}."


class TableFile(Section):
    """A file that holds a table, with what settles its reading."""

    file: str = Field(min_length=1)
    columns: dict[str, str | int] | None = None
    """For each quantity, its heading or its column's number from 1."""
    units: dict[str, str] | None = None
    """For each quantity, its unit. It comes before the unit in the heading."""

    @property
    def naming(self) -> Naming:
        return Naming.of(self.columns, self.units, self.file)


def form_of(value: Any) -> str:
    return "a table" if isinstance(value, dict | TableFile) else "a name"


FileName: TypeAlias = Annotated[str, Field(min_length=1), Tag("a name")]
TableName: TypeAlias = Annotated[FileName | Annotated[TableFile, Tag("a table")], Discriminator(form_of)]
"""A key that takes a file's name, or a table with its columns and units."""


def table_file(name: str | Path | TableFile) -> TableFile:
    return name if isinstance(name, TableFile) else TableFile(file=str(name))
