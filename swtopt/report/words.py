"""Titles and sentences that several reports share."""

from collections.abc import Iterable
from typing import Any

from swtopt.problem.words import BOUNDS, words

ENERGY_CP, MEAN_CP = "Energy-weighted Cp", "Time-averaged Cp"
STALL_INTERVAL = "The interval of the power covers the error of the polars in stall, and no other error."


def flow_text(reynolds: float, polars: str | None) -> str:
    """What stands beside an L/D."""
    return f"at Re {round(reynolds, -3):,.0f}" + (f", from {polars}" if polars else "")


def title(name: str) -> str:
    """`words` with a capital."""
    plain = words(name)
    return plain[:1].upper() + plain[1:]


def limit_title(name: str) -> str:
    """For a `Constraint`'s name, which may start with a family's member, or end with the .min or .max of an output."""
    owner, colon, own = name.rpartition(": ")
    output, _, bound = own.rpartition(".")
    return owner + colon + title(f"{bound}_{output}" if bound in BOUNDS else own)


def energy_sentence(name: str, clean: float, in_service: float, rough_share: float, where: str, wind: float) -> str:
    """The energies are in kWh a year, and the mean `wind` in m/s."""
    text = f"{name} yields {clean:,.0f} kWh a year {where}, in a mean wind of {wind:.3g} m/s."
    rough = f" With a rough leading edge for {100 * rough_share:.0f} % of the time, it yields {in_service:,.0f} kWh."
    return text + rough * bool(rough_share)


def key_title(key: str) -> str:
    """A problem file's dotted key in words, and then as it is written."""
    return f"{title(key.rpartition('.')[2])} ({key})"


def polars_sentence(polars: str) -> str:
    return f"These figures rest on {polars}."


def is_unsure(points: Iterable[Any]) -> bool:
    """Whether the stall leaves the power of any of these points in doubt by more than a few per cent."""
    return any(point.high_power - point.low_power > 0.05 * abs(point.high_power) for point in points)
