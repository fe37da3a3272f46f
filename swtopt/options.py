"""An option is declared once, where its job takes it: `step: Annotated[float, Option("Time step, s.", (1e-4, 1))]`.

From that come the command's option, its help and its checks. A message names the option as the command spells it.
"""

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from functools import wraps
from inspect import Signature, signature
from os import PathLike
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, ParamSpec, SupportsFloat, TypeVar, Union, get_args, get_origin

from swtopt.checks import MAX_POINTS, check_count, within
from swtopt.errors import InputError

Range = float | Iterable[float]
"""One number, or any sequence of them. The job gets a list."""

_PLAIN_KINDS = {float: "a number", int: "a whole number", str: "text", Path: "a path"}


@dataclass(frozen=True)
class Option:
    """What a keyword is on the command line, and which values it takes."""

    help: str
    """If it ends in brackets, those state the default."""
    within: tuple[float, float] | None = None
    hint: str = ""
    """Said of a value that is out of range."""
    _: KW_ONLY
    flag: str = ""
    """By default the keyword, with dashes."""
    metavar: str | None = None
    read_as: type | None = None
    """What the command makes of the text, where the annotation allows several types."""
    required: bool = False
    """By the command, though Python has a default."""
    protected: bool = False
    """It names an input, whose folder --force must not replace."""
    rival: str = ""
    """The flag of an option that sets the same thing."""
    unit: float = 1
    """The command's unit in Python's. `within` is in the command's."""
    most: int = MAX_POINTS
    """The most values of a `Range`."""


class Argument(Option):
    """One that the command takes by its place."""


OUT = Option("The folder to write.", metavar="DIR", required=True)
FORCE = Option("Replace an earlier result.")
PYTHON_ONLY = Option("")
"""Of a parameter that declares none, and that no command offers."""


class Fields(dict[str, Option]):
    """For a named tuple: the option of each of these fields, which are numbers."""


@dataclass(frozen=True)
class Parameter:
    """A function's parameter, or one field of it."""

    name: str
    kinds: tuple[Any, ...]
    """The types that it takes, besides None."""
    default: Any
    option: Option = PYTHON_ONLY
    fields: tuple["Parameter", ...] = ()
    takes_none: bool = False

    @property
    def flag(self) -> str:
        return self.option.flag or f"--{self.name.replace('_', '-')}"

    @property
    def choices(self) -> tuple[str, ...]:
        return get_args(self.kinds[0]) if get_origin(self.kinds[0]) is Literal else ()

    @property
    def is_range(self) -> bool:
        return Iterable[float] in self.kinds

    def checked(self, value: Any) -> Any:
        """`value` as the job takes it. None stands for the default."""
        if value is None and self.default is not Signature.empty:
            value = self.default
        if value is None and self.takes_none:
            return None
        if self.fields:
            self._check_fields(value)
        elif self.choices:
            return self._choice(value)
        elif self.is_range:
            return self._numbers(value)
        elif self.option.within or all(kind in _PLAIN_KINDS for kind in self.kinds):
            return self._single(value)
        return value

    def _check_fields(self, value: Any) -> None:
        if not isinstance(value, self.kinds[0]):
            raise InputError(f"{self.name} is of type {type(value).__name__}. Give a {self.kinds[0].__name__}.")
        for field in self.fields:
            number = getattr(value, field.name)
            if number != field.default:  # which may be "no limit"
                field.checked(number)

    def _choice(self, value: Any) -> str:
        choice = str(value).lower()
        if choice not in self.choices:
            raise InputError(f"{self.flag} {value!r} is unknown. Choose from {', '.join(self.choices)}.")
        return choice

    def _numbers(self, value: Any) -> list[float]:
        import numpy as np

        try:
            numbers = np.atleast_1d(np.asarray(value, dtype=float))
        except (TypeError, ValueError):
            numbers = np.empty(0)
        if numbers.ndim > 1 or not numbers.size:
            raise InputError(f"{self.flag} is not a range. Give one number, or a flat list or array of numbers.")
        check_count(self.flag, numbers.size, self.option.most)
        return [self._number(number) for number in numbers.tolist()]

    def _single(self, value: Any) -> Any:
        others = tuple(PathLike if kind is Path else kind for kind in self.kinds if kind not in (float, int))
        if isinstance(value, others):
            return value
        is_number = isinstance(value, SupportsFloat) and not isinstance(value, bool | str)
        if is_number and not getattr(value, "ndim", 0) and (float in self.kinds or int in self.kinds):
            return self._number(value)
        wanted = " or ".join(_PLAIN_KINDS[kind] for kind in self.kinds if kind in _PLAIN_KINDS)
        raise InputError(f"{self.name} is of type {type(value).__name__}. Give {wanted}.")

    def _number(self, value: Any) -> float:
        number, option = float(value), self.option
        if option.within:
            within(self.flag, number / option.unit, *option.within, option.hint)
        if float in self.kinds:
            return number
        if number < 0 or not number.is_integer():
            raise InputError(f"{self.flag} {number:g} is not a whole number, 0 or more. Give one.")
        return int(value)


def _parameter(name: str, annotation: Any, default: Any) -> Parameter:
    declared = PYTHON_ONLY
    if get_origin(annotation) is Annotated:
        annotation, declared = get_args(annotation)
    united = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    kinds = tuple(kind for kind in united if kind is not NoneType)
    if isinstance(declared, Fields):
        fields = tuple(Parameter(key, (float,), getattr(default, key, None), declared[key]) for key in declared)
        return Parameter(name, kinds, default, fields=fields)
    return Parameter(name, kinds, default, declared, takes_none=NoneType in united or default is None)


def parameters_of(function: Callable[..., Any]) -> dict[str, Parameter]:
    return {name: _parameter(name, one.annotation, one.default) for name, one in signature(function).parameters.items()}


P = ParamSpec("P")
R = TypeVar("R")


def checking_options(function: Callable[P, R]) -> Callable[P, R]:
    """Check each argument against its annotation, and hand it on as a plain number, list or choice."""
    parameters = parameters_of(function)

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        bound = signature(function).bind(*args, **kwargs)
        bound.apply_defaults()
        for name, value in bound.arguments.items():
            bound.arguments[name] = parameters[name].checked(value)
        return function(*bound.args, **bound.kwargs)

    return run
