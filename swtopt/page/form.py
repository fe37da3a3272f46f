"""The form for a problem, made from its schema. Its values are what the user typed, by dotted key."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import swtopt
from swtopt.entries import Json
from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.core.text import portable, read_text
from swtopt.formats.core.toml import FORMAT, write_toml

Values = dict[str, str]

FIRST = {
    "name": "Name",
    "rotor.tip_radius": "Rotor radius, m",
    "rotor.blades": "Number of blades",
    "rotor.hub_height": "Hub height, m",
    "site.wind_speed": "Mean wind speed at the hub, m/s",
    "site.turbulence": "Turbulence intensity (0.25 is 25 %)",
    "structure.material": "Material",
    "structure.plank": "Plank to carve from, m (width, depth)",
    "conditions.rough_share": "Share of the time with a rough leading edge",
    "generator.kind": "Generator",
    "generator.volts_per_rpm": "Open-circuit volts per rpm",
    "generator.resistance": "Resistance of generator and cable, Ω",
    "generator.battery_voltage": "Battery voltage, V",
    "generator.synchronous_rpm": "Synchronous speed of the rotor, rpm",
    "generator.rated_power": "Rated power, W",
    "generator.file": "File of the bench test",
    "protection.kind": "Protection in strong wind",
    "protection.furl_wind": "Wind speed at which it begins to furl, m/s",
}
"""The keys that matter most, with their labels."""
_LABELS = FIRST | {
    "site.record.file": "Wind record",
    "site.record.speed": "Column of the wind speed",
    "site.record.std": "Column of its standard deviation",
    "site.record.unit": "Unit of the wind speed",
    "site.record.height": "Height of the measurement, m",
    "site.record.series": "Sensor or station",
    "baseline.aerofoil": "Baseline aerofoil",
    "baseline.rotor": "Your own rotor",
    "aerofoil.start": "Starting aerofoil",
}
FILE_KEYS = (
    "site.record.file",
    "generator.file",
    "baseline.aerofoil",
    "baseline.polars",
    "baseline.rotor",
    "aerofoil.start",
)
_KEY = re.compile(r"(?<![\w./'\"-])[a-z_]+(?:\.[a-z_]+)*(?![\w/-])")


class FieldError(InputError):
    """Its `keys` are fields of the form, and its message calls them by their labels."""


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    name: str
    """The label without its unit, for a sentence."""
    help: str
    default: str
    types: tuple[str, ...]
    """As JSON Schema names them."""
    choices: tuple[str, ...]
    is_closed: bool
    """Whether nothing but its `choices` serves."""
    is_first: bool
    kinds: tuple[str, ...]
    """Of generator or protection, for a key that only those have."""
    takes_file: bool


def shown(value: Any, nested: bool = False) -> str:
    """As it is typed into the form: text bare, and all else as in TOML."""
    if isinstance(value, dict):
        items = (f"{json.dumps(key)} = {shown(item, True)}" for key, item in value.items() if item is not None)
        return f"{{{', '.join(items)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(shown(item, True) for item in value)}]"
    return value if isinstance(value, str) and not nested else json.dumps(value, ensure_ascii=False, default=str)


def _options(node: Json, definitions: Json) -> Iterator[Json]:
    for option in node.get("anyOf", [node]):
        yield definitions[option["$ref"].rpartition("/")[2]] if "$ref" in option else option


def _types(option: Json) -> tuple[str, ...]:
    """A key that has a check of its own states none."""
    return (option["type"],) if "type" in option else ("number", "string", "array", "object")


def _fields(table: Json, definitions: Json, prefix: str = "") -> Iterator[Field]:
    for name, node in table["properties"].items():
        key, options = prefix + name, [one for one in _options(node, definitions) if one.get("type") != "null"]
        if len(options) == 1 and "properties" in options[0] and key != "sweep":
            yield from _fields(options[0], definitions, f"{key}.")
            continue
        types, text = tuple(kind for one in options for kind in _types(one)), node.get("description", "")
        choices = [
            str(choice) for one in options for choice in one.get("enum", [one["const"]] if "const" in one else [])
        ]
        choices += ["true", "false"] * ("boolean" in types) + node.get("examples", [])
        kinds = re.match(r"([\w, ]+):", text) if prefix in ("generator.", "protection.") and name != "kind" else None
        label = _LABELS.get(key, name.replace("_", " ").capitalize())
        yield Field(
            key=key,
            label=label,
            name=re.split(r", | [(]", label)[0],
            help=re.sub(r"\[([^]]*)]\([^)]*\)", r"\1", text).replace("`", ""),
            default="" if node.get("default") in (None, []) else shown(node["default"]),
            types=types,
            choices=tuple(dict.fromkeys(choices)),
            is_closed=all("enum" in one or one.get("type") == "boolean" for one in options),
            is_first=key in FIRST,
            kinds=tuple(kinds[1].lower().split(", ")) if kinds else (),
            takes_file=key in FILE_KEYS,
        )


@cache
def fields() -> dict[str, Field]:
    """By key, with those that matter most first."""
    schema = swtopt.Problem.model_json_schema()
    found = {one.key: one for one in _fields(schema, schema["$defs"]) if one.key != "format"}
    return {key: found[key] for key in FIRST} | found


def flat(tables: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in tables.items():
        key = prefix + name
        if key in fields():
            yield key, shown(value)
        elif key == "site.record" and isinstance(value, str):
            yield f"{key}.file", value
        elif isinstance(value, dict):
            yield from flat(value, f"{key}.")


def values_in(file: Path) -> Values:
    """Of a problem file. The files that it names are named anew from the page's own folder."""
    swtopt.load_problem(file)
    tables = tomllib.loads(read_text(file))
    values = ({"generator.kind": "inverter"} if "generator" in tables else {}) | dict(flat(tables))
    for key in values.keys() & FILE_KEYS:
        if (named := file.parent / portable(values[key])).exists():
            values[key] = named.as_posix()
    return values


def _typed(field: Field, text: str) -> Any:
    """Text that is none of the key's types stays text, for the problem's own message."""
    if {"number", "integer"} & {*field.types}:
        if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
            raise InputError(
                f"{field.key} = {text}: the comma may mean thousands or decimals. Leave it out, or use a point.",
                field.key,
            )
        with suppress(ValueError):
            number = text.replace(",", ".").replace("−", "-")
            return int(number) if re.fullmatch(r"[+-]?\d+", number) else float(number)
    if "boolean" in field.types and text in ("true", "false"):
        return text == "true"
    is_bare_list = "array" in field.types and "string" not in field.types
    if not is_bare_list and not ({"array", "object"} & {*field.types} and text.startswith(("[", "{"))):
        return text
    with suppress(tomllib.TOMLDecodeError, RecursionError):
        return tomllib.loads(f"value = {text if text.startswith(('[', '{')) else f'[{text}]'}")["value"]
    if re.fullmatch(r"[\w ,.-]+", text):
        return [word.strip() for word in text.split(",")]
    raise InputError(
        f'{field.key} = {text[:60]}: this is no list or table. Write it as in [4.5, 7] or ["chord"].', field.key
    )


def tables_of(values: Values) -> Json:
    """As a problem file would hold them. An empty field has its default."""
    tables: Json = {}
    for key, text in values.items():
        if key not in fields():
            raise InputError(f"{key} is not a key of the form. Load the page again.")
        if text.strip():
            *path, name = key.split(".")
            table = tables
            for step in path:
                table = table.setdefault(step, {})
            table[name] = _typed(fields()[key], text.strip())
    return tables


def _field_of(key: str) -> str | None:
    """A fault of a whole table, or of an item, goes to the first field in it or around it."""
    return next((one for one in fields() if f"{one}.".startswith(f"{key}.") or key.startswith(f"{one}.")), None)


def _called(key: str, is_marked: bool) -> str:
    """A field that is folded away, and is not marked as faulty, is found by its group."""
    name = fields()[key].name
    return f"“{name}”" if is_marked or key in _LABELS else f"“{name}” under {key.partition('.')[0].capitalize()}"


def in_labels(message: str, marked: Sequence[str] = ()) -> str:
    """With fields in place of a problem's keys. Those `marked`, or in a table that it names, may have no prefix."""
    known = {key: key for key in fields() if "." in key}
    tables = {word.rpartition(".")[0] for word in _KEY.findall(message) if word in known}
    for key in [*(one for one in fields() if one.rpartition(".")[0] in tables), *marked]:
        if "_" in (name := key.rpartition(".")[2]):
            known[name] = key

    def field(word: re.Match[str]) -> str:
        key = known.get(word[0])
        return _called(key, key in marked) if key else word[0]

    return _KEY.sub(field, message)


@contextmanager
def blaming_fields() -> Iterator[None]:
    """Bad input in this block comes from the form."""
    try:
        yield
    except InputError as error:
        keys = list(filter(None, map(_field_of, error.keys)))
        cause = in_labels(re.sub(r"^(problem: )?([a-z_.]+: )?", "", str(error)), keys)
        starts_with_path = "/" in cause.partition(" ")[0]
        raise FieldError(
            cause if starts_with_path else cause[:1].upper() + cause[1:], *keys, choices=error.choices
        ) from None


def problem_of(values: Values) -> swtopt.Problem:
    with blaming_fields():
        return swtopt.Problem(**tables_of(values))


def whole_problem(values: Values) -> swtopt.Problem:
    """With all that the user's own rotor adds."""
    problem = problem_of(values)
    with blaming_fields(), collecting_warnings():
        return swtopt.filled_from_rotor(problem)


def from_rotor(values: Values) -> Values:
    """What the user's own rotor gives to the empty fields."""
    stated, whole = (
        dict(flat(one.model_dump(exclude_unset=True, exclude_none=True, mode="json")))
        for one in (problem_of(values), whole_problem(values))
    )
    return {key: text for key, text in whole.items() if key not in stated}


def files_of(values: Values) -> list[Path]:
    """Each is read, so that a fault in it is told before a run."""
    problem = problem_of(values)
    with blaming_fields():
        return swtopt.named_files(problem)


def problem_text(values: Values) -> str:
    """The problem file, once its values are checked."""
    problem_of(values)
    return write_toml({"format": FORMAT} | tables_of(values))
