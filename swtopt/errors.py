"""The two ways in which swtopt fails, and the one way in which it warns."""

import difflib
import warnings
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message gives the file, line or key, the cause and the mend. Commands exit with 2."""


class ComputationError(RuntimeError):
    """Valid input for which a computation failed. Commands exit with 1."""


class SwtoptWarning(UserWarning):
    """A result stands, but rests on an assumption or lies outside a model's range."""


def warn(message: str) -> None:
    warnings.warn(message, SwtoptWarning, stacklevel=3)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the choices nearest to `word`, with a leading space; empty if none is near."""
    near = difflib.get_close_matches(word.lower(), list(choices), n=3)
    return f" Did you mean {' or '.join(map(repr, near))}?" if near else ""
