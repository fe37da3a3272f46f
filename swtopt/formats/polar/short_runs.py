"""Runs too short to be a polar. Extended round the circle, one would spoil every Reynolds number near its own."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from swtopt.aerofoil.polar import SHORTEST_POLAR_END, Polar
from swtopt.errors import InputError, warn
from swtopt.formats.polar.sense import is_round_section
from swtopt.formats.polar.values import at_reynolds

_NEAR_REYNOLDS = 0.1
_FEWEST_ANGLES = 4
# Degrees.
_LEAST_RANGE, _WIDE_RANGE, _LATEST_START = 5.0, 10.0, 8.0


def without_short_runs(tables: Sequence[tuple[Path, Polar]]) -> list[tuple[Path, Polar]]:
    """One aerofoil's tables, each with its file. A short one joins a whole one within 10 % in Re, or is dropped."""
    whole = [(path, polar) for path, polar in tables if not _is_short(polar)]
    if not whole:
        return list(tables)
    for path, short in (table for table in tables if _is_short(table[1])):
        distances = [abs(np.log((polar.reynolds or 1) / (short.reynolds or 1))) for _, polar in whole]
        nearest = int(np.argmin(distances))
        source, polar = whole[nearest]
        new = (short.alpha < polar.alpha[0]) | (short.alpha > polar.alpha[-1])
        if distances[nearest] < _NEAR_REYNOLDS and new.any():
            whole[nearest] = source, _joined(polar, short, new)
            warn(f"{_too_short(path, short)} It is joined to the run at Re {polar.reynolds:,.0f}, to widen that one.")
        else:
            warn(f"{_too_short(path, short)} It is dropped.")
    return whole


def checked_reach(path: Path, polar: Polar) -> Polar:
    """Refuse a polar that cannot be extended past stall, and warn of one that leaves most angles to be guessed."""
    if polar.alpha[-1] < SHORTEST_POLAR_END:
        raise InputError(
            f"{path}{at_reynolds(polar.reynolds)}: the polar ends at {polar.alpha[-1]:g}°, which is too early to "
            f"extend it past stall. Give angles in degrees, up to at least {SHORTEST_POLAR_END:g}° and preferably "
            "past the maximum lift."
        )
    if _is_short(polar):
        mend = "Give angles from zero lift to past its peak."
        warn(f"{_too_short(path, polar)} All other angles are extrapolated. {mend}")
    return polar


def _is_short(polar: Polar) -> bool:
    first, last = polar.alpha[[0, -1]]
    if is_round_section(polar.cl, polar.cd) and last >= SHORTEST_POLAR_END:
        return False
    least = _LEAST_RANGE if len(polar.alpha) >= _FEWEST_ANGLES else _WIDE_RANGE
    return bool(last - first < least or last < SHORTEST_POLAR_END or first > _LATEST_START)


def _too_short(path: Path, polar: Polar) -> str:
    count, (first, last) = len(polar.alpha), polar.alpha[[0, -1]]
    extent = f"{count} angles from {first:g}° to {last:g}°" if count > 1 else f"one angle, {first:g}°,"
    return f"{path}{at_reynolds(polar.reynolds)}: the run of {extent} is too short to be a polar."


def _joined(polar: Polar, short: Polar, new: np.ndarray) -> Polar:
    order = np.argsort(np.append(polar.alpha, short.alpha[new]))

    def both(own: np.ndarray, added: np.ndarray) -> np.ndarray:
        return np.append(own, added[new])[order]

    alpha = both(polar.alpha, short.alpha)
    cm = None
    if polar.cm is not None:
        cm = np.interp(alpha, polar.alpha, polar.cm) if short.cm is None else both(polar.cm, short.cm)
    return Polar(polar.reynolds, alpha, both(polar.cl, short.cl), both(polar.cd, short.cd), cm)
