"""The two ways in which swtopt fails, and the one way in which it warns."""

import difflib
import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from swtopt.context import set_to


class InputError(ValueError):
    """Bad input. The message gives the file, line or key, the cause and how to fix it. Commands exit with 2.

    `keys` are the dotted keys of the problem that are at fault, where those are known. `choices` are values of the
    first one that would mend it.
    """

    def __init__(self, message: str, *keys: str, choices: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.keys, self.choices = keys, tuple(choices)


class ComputationError(RuntimeError):
    """Valid input for which a computation failed. Commands exit with 1."""


class SwtoptWarning(UserWarning):
    """The result is usable, but it depends on an assumption or lies outside a model's range."""


_HEARERS: ContextVar[tuple[tuple[list[str], bool], ...]] = ContextVar("hearers", default=())
WARN_AT_ONCE = ContextVar("warn_at_once", default=False)
"""Set by a command that runs for minutes, so that its user can stop it on a warning."""
_HAS_OPTIONS = ContextVar("has_options", default=True)


def without_options() -> AbstractContextManager[object]:
    """In this block the user's settings come from a problem or a form, so messages name no option of a command."""
    return set_to(_HAS_OPTIONS, False)


def setting(option: str, otherwise: str) -> str:
    """What a message calls a setting that a command has as this `option`."""
    return option if _HAS_OPTIONS.get() else otherwise


@contextmanager
def blaming(source: object, key: str, *tables: str) -> Iterator[None]:
    """Bad input in this block is a fault of this `key` of the problem `source`.

    An error keeps those of its own keys that lie within that key or within one of the `tables`.
    """
    try:
        with without_options():
            yield
    except InputError as error:
        inner = [one for one in error.keys if one.rpartition(".")[0] in (key, *tables)]
        message = f"{source}: {key}: {str(error).removeprefix(f'{source}: ')}"
        raise InputError(message, *inner or [key], choices=error.choices if inner else ()) from None


def without_own_folders(message: str) -> str:
    """With each whole path told from the working folder, or else from home. A result keeps its warnings for others."""
    with suppress(OSError, RuntimeError):  # there may be no such folder
        for folder, shown in ((Path.cwd(), ""), (Path.home(), f"~{os.sep}")):
            message = message.replace(f"{folder}{os.sep}", shown)
    return message


def warn(message: str) -> None:
    """Tell whoever is `collecting_warnings`, or else Python's warnings."""
    message = without_own_folders(message)
    for heard, passes_on in reversed(_HEARERS.get()):
        if message not in heard:
            heard.append(message)
        if not passes_on:
            return
    warnings.warn(message, SwtoptWarning, stacklevel=3)


@contextmanager
def collecting_warnings(pass_on: bool = False) -> Iterator[list[str]]:
    """Gather what `warn` says in this thread, each sentence once. The process's warning filters are left alone."""
    heard: list[str] = []
    with set_to(_HEARERS, (*_HEARERS.get(), (heard, pass_on))):
        yield heard


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choices nearest to `word`, with a leading space; empty if none is near."""
    near = difflib.get_close_matches(word.lower(), list(choices), n=3)
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""


@contextmanager
def refusing_deep_nesting(source: object) -> Iterator[None]:
    """Parsers recurse, so a file that nests too deeply ends at Python's own limit."""
    try:
        yield
    except RecursionError:
        raise InputError(
            f"{source}: the nesting is too deep. Close what was left open, or check that this is the right file."
        ) from None
