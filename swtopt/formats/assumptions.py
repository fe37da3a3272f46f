"""What readers took for granted where a file is silent, kept for `inspect`. A doubtful guess is a warning instead."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NOTED: ContextVar[list[str] | None] = ContextVar("assumptions", default=None)


def assume(sentence: str) -> None:
    noted = _NOTED.get()
    if noted is not None and sentence not in noted:
        noted.append(sentence)


@contextmanager
def assumptions() -> Iterator[list[str]]:
    """A list that gathers what is assumed within the block."""
    noted: list[str] = []
    token = _NOTED.set(noted)
    try:
        yield noted
    finally:
        _NOTED.reset(token)
