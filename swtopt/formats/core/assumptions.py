"""What readers found, and took for granted where a file is silent, kept for `inspect`. A doubtful guess warns."""

from contextlib import AbstractContextManager
from contextvars import ContextVar
from dataclasses import dataclass, field

from swtopt.context import set_to


@dataclass
class Notes:
    formats: list[str] = field(default_factory=list)
    """Of each file, in the order read."""
    assumed: list[str] = field(default_factory=list)


_NOTES: ContextVar[Notes | None] = ContextVar("notes", default=None)


def assume(sentence: str) -> None:
    if (notes := _NOTES.get()) and sentence not in notes.assumed:
        notes.assumed.append(sentence)


def note_format(name: str) -> None:
    if notes := _NOTES.get():
        notes.formats.append(name)


def taking_notes() -> AbstractContextManager[Notes]:
    return set_to(_NOTES, Notes())
