"""How Cp depends on Reynolds number, analysed as in Physical Review Fluids 4, 110504 (section IV B)."""

from typing import NamedTuple

import numpy as np

from swtopt.errors import InputError
from swtopt.runtime.numerics import Array, Broadcast, Numeric

FEWEST_RUNS = 3
TOLERANCE = 0.01
"""A change of Cp that counts as none, as a fraction of the best Cp."""
SHORTEST_PLATEAU = 1.3
"""A plateau's highest Reynolds number over its lowest."""
WORKING_SHARE = 0.8
"""Tip speed ratios count towards the threshold if they give this share of the best Cp."""

_RUN_GAP = 1.03
_WIDEST_RUN = 1.1


class ReynoldsCurves(NamedTuple):
    """Runs at fixed diameter Reynolds numbers, on one grid of tip speed ratios."""

    reynolds: np.ndarray
    """(runs,), increasing."""
    tsr: np.ndarray
    """(ratios,), increasing."""
    cp: np.ndarray
    """(runs, ratios); NaN where a run does not reach a ratio. So is `ct`."""
    ct: np.ndarray


class Invariance(NamedTuple):
    tip_reynolds: np.ndarray
    """(runs, ratios)."""
    working: np.ndarray
    """(ratios,): those by which the threshold is judged."""
    threshold: float | None
    """The tip-chord Reynolds number from which Cp stops changing, or None if it does not."""
    reference: np.ndarray
    """(ratios,): the invariant curve, NaN where Cp has not settled. With no threshold, Cp of the highest run."""
    normalised: np.ndarray
    """(runs, ratios): Cp over `reference`, at the working ratios."""


def tip_chord_reynolds(
    diameter_reynolds: Numeric, tip_speed_ratio: Numeric, tip_chord: Numeric, diameter: Numeric
) -> Broadcast:
    """Equation 8: the tip section's Reynolds number without induction. Lengths in m."""
    return diameter_reynolds * tip_chord / diameter * (1 + tip_speed_ratio**2) ** 0.5


def require_runs(count: int) -> None:
    if count < FEWEST_RUNS:
        raise InputError(
            f"Too few runs to find a threshold: {count} Reynolds number(s), where {FEWEST_RUNS} or more are needed. "
            "Add runs at other Reynolds numbers."
        )


def curves_from_points(reynolds: Numeric, tsr: Array, cp: Array, ct: Array, grid: Array) -> ReynoldsCurves:
    """Group points into runs by Reynolds number, and interpolate each run to `grid` without extrapolating.

    A gap of over 3 % in Reynolds number starts a new run. Points of a run at one tip speed ratio are averaged.
    """
    order, grid = np.argsort(reynolds), np.unique(grid)
    reynolds, tsr, cp, ct = (np.asarray(values, dtype=float)[order] for values in (reynolds, tsr, cp, ct))
    runs = np.split(np.arange(len(order)), np.flatnonzero(reynolds[1:] > _RUN_GAP * reynolds[:-1]) + 1)
    for low, high in (reynolds[run[[0, -1]]] for run in runs):
        if high > _WIDEST_RUN * low:
            raise InputError(
                f"The Reynolds numbers from {low:,.0f} to {high:,.0f} do not fall into separate runs. Hold the wind "
                "fixed in each run, to within 10 %, or give each row its run's nominal Reynolds number."
            )

    def gridded(values: np.ndarray, run: np.ndarray) -> np.ndarray:
        ratios, which = np.unique(tsr[run], return_inverse=True)
        means = np.bincount(which, values[run]) / np.bincount(which)
        return np.asarray(np.interp(grid, ratios, means, np.nan, np.nan))

    cp, ct = (np.array([gridded(values, run) for run in runs]) for values in (cp, ct))
    return ReynoldsCurves(np.array([reynolds[run].mean() for run in runs]), grid, cp, ct)


def _plateau(reynolds: np.ndarray, cp: np.ndarray, band: float) -> tuple[bool, bool]:
    """Whether the points are level, and whether they are enough to prove it."""
    if not len(cp):
        return True, False
    enough = len(cp) >= FEWEST_RUNS and reynolds[-1] >= SHORTEST_PLATEAU * reynolds[0]
    # Any slow climb fits in the band over a short enough stretch, so the trend is bounded too.
    drift = np.polyfit(np.log2(reynolds), cp, 1)[0] if enough else 0.0
    return bool(np.abs(cp - cp.mean()).max() <= band and abs(drift) <= band / 2), bool(enough)


def find_invariance(
    curves: ReynoldsCurves, tip_chord: float, diameter: float, tolerance: float = TOLERANCE, usable: Numeric = True
) -> Invariance:
    """The lowest tip-chord Re above which Cp is level at every working tip speed ratio, and the collapse about it.

    Level means within `tolerance` × the best Cp of the mean, with a trend of at most half that for each doubling of
    Re. At least one ratio must show it in three runs that span a factor of 1.3. Points outside the mask `usable`
    (runs, ratios) are no evidence.
    """
    require_runs(len(curves.reynolds))
    cp, known = curves.cp, np.isfinite(curves.cp)
    if known.sum(axis=0).max() < FEWEST_RUNS:
        raise InputError(
            f"Too few runs to find a threshold: no tip speed ratio is covered by {FEWEST_RUNS} of them. "
            "Make the runs overlap in tip speed ratio."
        )
    highest = cp[len(cp) - 1 - np.argmax(known[::-1], axis=0), np.arange(len(curves.tsr))]
    best = np.nanmax(highest)
    if best <= 0:
        raise InputError("The rotor gives no power at any of these tip speed ratios. Choose others, or check the sign.")
    working, evidence = highest >= WORKING_SHARE * best, known & usable
    tip = tip_chord_reynolds(curves.reynolds[:, None], curves.tsr, tip_chord, diameter)

    def plateau(start: float, ratio: int) -> tuple[bool, bool]:
        above = evidence[:, ratio] & (tip[:, ratio] >= start)
        return _plateau(tip[above, ratio], cp[above, ratio], tolerance * best)

    def settles(start: float) -> bool:
        ratios = np.flatnonzero(working).tolist()
        return all(plateau(start, i)[0] for i in ratios) and any(plateau(start, i)[1] for i in ratios)

    threshold = next((float(start) for start in np.unique(tip[evidence & working]) if settles(start)), None)
    reference = highest
    if threshold is not None:
        settled = evidence & (tip >= threshold) & [plateau(threshold, i)[0] for i in range(len(curves.tsr))]
        reference = np.array([cp[rows, i].mean() if rows.any() else np.nan for i, rows in enumerate(settled.T)])
    return Invariance(tip, working, threshold, reference, cp / np.where(working, reference, np.nan))
