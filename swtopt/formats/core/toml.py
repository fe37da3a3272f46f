"""TOML files, checked against a pydantic model, with one plain message for the first fault."""

import difflib
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TypeVar, get_args

import tomli_w
from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator
from pydantic_core import ErrorDetails

from swtopt.entries import Json
from swtopt.errors import InputError, did_you_mean, refusing_deep_nesting
from swtopt.formats.core.text import read_text

FORMAT = 1
MAX_BYTES = 1_000_000

M = TypeVar("M", bound=BaseModel)

_ENDLESS_KEY = re.compile(r"""(\. *+[\w"'-]++ *+){200}""")  # tomllib's time grows with the square of its parts
_TABLE = "It must be a table: put its keys under a [heading]"
_LIST = "It must be a list in square brackets"
_CAUSES = {
    "model_type": _TABLE,
    "dict_type": _TABLE,
    "list_type": _LIST,
    "tuple_type": _LIST,
    "string_type": "It must be text in quotes",
    "float_type": "It must be a number",
    "float_parsing": "It must be a number, with a decimal point and without quotes or a unit",
    "bool_type": "It must be true or false",
    "bool_parsing": "It must be true or false",
    **dict.fromkeys(["int_type", "int_parsing", "int_from_float"], "It must be a whole number"),
}


def _types_in(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types_in(argument)


class Section(BaseModel):
    """A table of a TOML file: no unknown keys, no NaN or infinity, and no true or false for a number."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _choices_in_any_case(cls, value: Any, info: ValidationInfo) -> Any:
        types = _types_in(cls.model_fields[str(info.field_name)].annotation)
        choices = {choice.lower(): choice for choice in types if isinstance(choice, str)}

        def spelt(item: Any) -> Any:
            return choices.get(item.strip().lower(), item) if isinstance(item, str) else item

        return [spelt(item) for item in value] if choices and isinstance(value, list) else spelt(value)

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_boolean_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        values = value if isinstance(value, list | tuple) else [value]
        if any(isinstance(item, bool) for item in values):
            types = list(_types_in(cls.model_fields[str(info.field_name)].annotation))
            is_numeric = any(kind in (int, float) or type(kind) is int for kind in types)
            if is_numeric and bool not in types:
                raise ValueError("It must be a number, not true or false.")
        return value


def read_toml(path: Path, model: type[M]) -> M:
    """The file's content. If the model has a `format`, the file must state it."""
    text = read_text(path, MAX_BYTES)
    with refusing_deep_nesting(path):
        if _ENDLESS_KEY.search(text):
            raise RecursionError
        try:
            data = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            raise InputError(_syntax_message(path, text, str(error))) from None
        if "format" in model.model_fields and "format" not in data:
            raise InputError(f"{path}: the key format is missing. Put `format = {FORMAT}` on the first line.")
        return validate(data, model, str(path))


def _syntax_message(path: Path, text: str, error: str) -> str:
    cause, _, place = error.partition(" (at ")
    lines = text.rstrip().split("\n")
    line = min(int(found[1]), len(lines)) if (found := re.match(r"line (\d+)", place)) else len(lines)
    content = lines[line - 1].strip()
    mend = "Write key = value, with text in straight quotes, and numbers with a decimal point and no unit."
    if "overwrite" in cause or "twice" in cause:
        mend = "Give each key and each [table] once."
    elif "\xa0" in content:
        mend = "Replace the no-break space with an ordinary one."
    elif "\\" in content:
        mend = "Write paths with / or in 'single quotes'."
    return f"{path}, line {line}: {content[:80]!r} is not valid TOML ({cause}). {mend}"


def validate(data: dict[str, Any], model: type[M], source: str) -> M:
    """`data` as a `model`; `source` names where it came from in messages."""
    version = data.get("format")
    if "format" in model.model_fields and type(version) is int and version > FORMAT:
        raise InputError(f"{source}: format = {version} is newer than this swtopt reads ({FORMAT}). Upgrade swtopt.")
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise first_fault(error, data, model, f"{source}: ") from None


def first_fault(error: ValidationError, data: dict[str, Any], model: type[BaseModel], source: str = "") -> InputError:
    """A check that spans a table's keys names them in an `InputError` of its own."""
    # A misspelt key also shows as a missing one, and the misspelling is the cause.
    faults = error.errors()
    fault = min(faults, key=lambda fault: fault["type"] != "extra_forbidden")
    table, _, _ = _dotted_key(fault, data).partition(" (item")
    inner = getattr(fault.get("ctx", {}).get("error"), "keys", ())
    keys = [f"{table}.{key}".lstrip(".") for key in inner] or filter(None, [table])
    return InputError(source + _told(fault, faults, data, model), *keys)


def _told(fault: ErrorDetails, faults: list[ErrorDetails], data: dict[str, Any], model: type[BaseModel]) -> str:
    """The key, the cause and how to fix it."""
    key = _dotted_key(fault, data)
    if fault["type"] == "extra_forbidden":
        return f"{key} is not a known key.{_suggest_key(key, model)}"
    if fault["type"] == "missing":
        return f"{key} is missing. Add it."
    # Each member of a union reports its own fault.
    alternatives = dict.fromkeys(_cause(other) for other in faults if _dotted_key(other, data) == key)
    cause = " Or: ".join(text if text.endswith((".", "?")) else f"{text}." for text in alternatives)
    if isinstance(fault["input"], dict) or not key:
        return f"{key}: {cause}" if key else cause
    return f"{key} = {_shown(fault['input'])}: {cause}"


def _cause(fault: ErrorDetails) -> str:
    if fault["type"] == "value_error":
        return str(fault["ctx"]["error"])
    cause = _CAUSES.get(fault["type"]) or fault["msg"].replace("Input should", "It must")
    if fault["type"] == "literal_error":
        return f"{cause}." + did_you_mean(str(fault["input"]), re.findall(r"'([^']*)'", cause))
    return f"{cause}."


def _shown(value: Any) -> str:
    text = str(value).lower() if isinstance(value, bool) else repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:59] + "…"


def _dotted_key(fault: ErrorDetails, data: Any) -> str:
    """The fault's place in the file, without the names that pydantic gives to the members of a union."""
    key = ""
    for depth, step in enumerate(fault["loc"], start=1):
        absent = fault["type"] == "missing" and depth == len(fault["loc"])
        if isinstance(step, int) and isinstance(data, list | tuple):
            key, data = f"{key} (item {step + 1})", None if absent else data[step]
        elif isinstance(data, dict) and (step in data or absent):
            key, data = f"{key}.{step}", data.get(step)
    return key.lstrip(".")


def _keys(model: type[BaseModel], table: str = "") -> Iterator[tuple[str, str]]:
    """Every (table, key) that the model takes."""
    for name, field in model.model_fields.items():
        name = field.alias or name
        yield table, name
        for kind in _types_in(field.annotation):
            if isinstance(kind, type) and issubclass(kind, BaseModel) and kind is not model:
                yield from _keys(kind, f"{table}.{name}".lstrip("."))


def _suggest_key(key: str, model: type[BaseModel]) -> str:
    table, _, name = re.sub(r" \(item \d+\)", "", key).rpartition(".")
    known = list(_keys(model))
    here = [other for place, other in known if place == table]
    nearest = difflib.get_close_matches(name.lower(), [other for _, other in known], n=1, cutoff=0.8)
    if nearest and nearest[0] not in here:
        homes = [f"under [{p}]" if p else "at the top, above the first [table]" for p, k in known if k == nearest[0]]
        return f" The key {nearest[0]!r} belongs {' or '.join(homes)}."
    return did_you_mean(name, here) or f" The keys here are {', '.join(here)}."


def known_part(data: Json, model: type[BaseModel]) -> Json:
    """`data` without the tables and keys that `model` lacks."""
    tables = {
        name: kind for name, one in model.model_fields.items() if isinstance(kind := one.annotation, type(Section))
    }
    kept = {name: value for name, value in data.items() if name in model.model_fields}
    return kept | {name: known_part(kept[name], tables[name]) for name in kept.keys() & tables.keys()}


def write_toml(data: dict[str, Any]) -> str:
    """`data` as TOML, leaving out keys whose value is None."""
    return tomli_w.dumps(_without_none(data))


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_without_none(item) for item in value]
    return value
