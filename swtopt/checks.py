"""Checks of a job's numbers that no annotation can state. A message names the command's option."""

from collections.abc import Mapping
from typing import Literal

from swtopt.errors import InputError, warn

MAX_POINTS = 100_000


def within(option: str, value: float | None, low: float, high: float, hint: str = "") -> None:
    """None is an option that was not given."""
    if value is not None and not low <= value <= high:
        raise InputError(f"{option} {value:g} is out of range. Give a value from {low:g} to {high:g}. {hint}".strip())


def check_count(options: str, count: float, most: int = MAX_POINTS) -> None:
    if count > most:
        raise InputError(f"{options} gives {count:,.0f} points, and the limit is {most:,}. Take larger steps.")


def warn_of_idle(given: Mapping[str, bool], reason: str) -> None:
    """Name those options that were `given` and can do nothing, for `reason`."""
    if idle := [option for option, is_given in given.items() if is_given]:
        warn(f"{', '.join(idle)} had no effect: {reason}.")


def checked_turbulence(given: float | str) -> float | Literal["iec"]:
    if str(given).strip().lower() == "iec":
        return "iec"
    try:
        value = float(given)
    except ValueError:
        raise InputError(
            f"--ti {given!r} is not a turbulence intensity. Give a fraction, as in 0.25, or iec."
        ) from None
    within("--ti", value, 0, 0.6, "It is a fraction: 0.25 is 25 %.")
    return value
