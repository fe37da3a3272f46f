"""Typed values that also stand in a result's JSON."""

from dataclasses import MISSING, dataclass, field, fields
from functools import cached_property
from pathlib import Path
from types import UnionType
from typing import Any, Self, dataclass_transform, get_args, get_origin, get_type_hints

Json = dict[str, Any]
"""A JSON object, on its way to or from a file. Modules pass each other entries instead."""


def plain(value: Any) -> Any:
    """`value` as JSON holds it: entries and named tuples as objects, arrays as lists, and scalars as Python's."""
    if isinstance(value, Entry):
        return value.summary
    if isinstance(value, tuple) and hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(item) for item in value]
    if isinstance(value, Path):
        return str(value)
    return value.tolist() if hasattr(value, "tolist") else value


def beside(*, default: Any = MISSING) -> Any:
    """A field that Python gets, and the JSON does not."""
    return field(default=default, repr=False, metadata={"beside": True})


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False, field_specifiers=(field, beside))
@dataclass(frozen=True, eq=False)
class Entry:
    """A subclass is a frozen dataclass whose fields are the keys of its `summary`.

    A field that has the default None is left out while it is None. Any other None is written as null.
    """

    def __init_subclass__(cls) -> None:
        dataclass(cls, frozen=True, eq=False, kw_only=True)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if getattr(value, "ndim", None) == 0:
                object.__setattr__(self, name, value.item())

    def _written(self) -> Json:
        """What goes into the summary, by key."""
        kept = (one for one in fields(self) if not one.metadata.get("beside"))
        return {
            one.name: value for one in kept if (value := getattr(self, one.name)) is not None or one.default is not None
        }

    @cached_property
    def summary(self) -> Json:
        """The content as plain JSON data."""
        return {key: plain(value) for key, value in self._written().items()}

    @classmethod
    def from_summary(cls, data: Json, **given: Any) -> Self:
        """The entry that wrote `data`, with the fields in `given` as they are."""
        kinds = get_type_hints(cls)
        read = (one.name for one in fields(cls) if one.name in data and one.name not in given)
        return cls(**{name: _typed(kinds[name], data[name]) for name in read}, **given)


def _typed(kind: Any, value: Any) -> Any:
    import numpy as np

    if value is None:
        return None
    if isinstance(kind, UnionType):
        kind = np.ndarray if np.ndarray in get_args(kind) else get_args(kind)[0]
    if isinstance(kind, type) and issubclass(kind, Entry):
        return kind.from_summary(value)
    if get_origin(kind) is tuple:
        return tuple(_typed(get_args(kind)[0], item) for item in value)
    return np.array(value) if kind is np.ndarray else value
