"""From tables as any format gives them to polars that make physical sense.

What has only one sensible reading is read so, with a warning.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from swtopt.aerofoil.polar import ExtendedPolar, Polar
from swtopt.formats.core.assumptions import assume
from swtopt.formats.core.naming import Naming
from swtopt.formats.polar.values import Run

LIFT_SLOPE = (0.03, 0.25)
"""Per degree, of an aerofoil in attached flow. Thin-aerofoil theory gives 0.11."""
DRAG_UNITS = {"%": 1e-2, "thousandths": 1e-3, "counts": 1e-4}

_USUAL_DRAG, _STREAMLINED_DRAG, _BLUFF_DRAG, _MOST_DRAG = 0.011, 0.03, 0.3, 3.0
_REVERSED_FLOW, _SLIGHT_DRAG = 120.0, 0.1
_HIGHEST_USUAL_REYNOLDS = 5e7


def is_attached(alpha: np.ndarray) -> np.ndarray:
    return (alpha >= -5) & (alpha <= 10)


def attached_slope(alpha: np.ndarray, values: np.ndarray, least_range: float = 1.0) -> float | None:
    """Per degree, by least squares from −5° to 10°; None if the angles there span less than `least_range`."""
    attached = is_attached(alpha)
    if not attached.any() or np.ptp(alpha[attached]) < least_range:
        return None
    offset = alpha[attached] - alpha[attached].mean()
    return float(offset @ values[attached] / (offset @ offset))


def is_round_section(cl: np.ndarray, cd: np.ndarray) -> bool:
    """No lift, and a bluff body's drag at every angle."""
    return bool(np.abs(cl).max() < 0.01 and cd.min() > 0.1 and cd.max() < _MOST_DRAG)


def seems_radians(alpha: np.ndarray, cl: np.ndarray, cd: np.ndarray) -> bool:
    """Whether the coefficients change far more than they can over so few degrees: lift by 0.11 in each, in theory."""
    if np.abs(alpha).max() > 2 * np.pi + 0.01:
        return False
    is_full_circle = abs(np.ptp(alpha) - 2 * np.pi) < 0.005
    drag_leaps = np.ptp(cd) > 0.5 and cd.min() < _BLUFF_DRAG
    return bool(is_full_circle or np.ptp(cl) > 0.1 + 0.6 * np.ptp(alpha) or drag_leaps)


def checked_polars(runs: Sequence[Run], naming: Naming = Naming()) -> list[Polar]:
    """One aerofoil's tables by rising Reynolds number, each sorted by angle, with repeated angles averaged.

    Beside others, a table of a single angle is left for `without_short_runs`.
    """
    runs = sorted(runs, key=lambda run: run.reynolds or 0)
    polars = [_by_angle(_sensible(run, naming)) for run in runs]
    if all(len(polar.alpha) == 1 for polar in polars):
        polars = [_at_every_angle(run, polar) for run, polar in zip(runs, polars, strict=True)]
    for low, high in pairwise(runs):
        if low.reynolds in (None, high.reynolds):
            cause = f"two are at Re {low.reynolds:,.0f}" if low.reynolds else "one states none"
            raise low.rows[0].error(
                f"the tables do not each have their own Reynolds number: {cause}. Keep one table for each."
            )
    return polars


def _at_every_angle(run: Run, polar: Polar) -> Polar:
    if not is_round_section(polar.cl, polar.cd):
        raise run.error(0, "this table has only one angle of attack. Give two or more for each Reynolds number.")
    assume("A single row without lift is a round section's, and is used at every angle.")
    cm = None if polar.cm is None else polar.cm.repeat(2)
    return Polar(polar.reynolds, np.array([-180.0, 180.0]), polar.cl.repeat(2), polar.cd.repeat(2), cm)


def _by_angle(run: Run) -> Polar:
    values = run.values
    angles, group, counts = np.unique(np.clip(values[:, 0], -180, 180), return_inverse=True, return_counts=True)
    if len(angles) < len(values):
        assume("The rows of an angle that is given more than once are averaged.")
    if np.any(np.diff(values[:, 0]) < 0):
        assume("The rows are sorted by angle.")
    merged = np.column_stack([np.bincount(group, column) / counts for column in values[:, 1:].T])
    disagreement = np.abs(values[:, 1:3] - merged[group, :2]) / [0.01, 0.001]
    if disagreement.max() > 1:
        worst = int(np.argmax(disagreement.max(axis=1)))
        run.rows[worst].warn(
            f"the angle {values[worst, 0]:g}° is given more than once with different coefficients, and their mean is "
            "used. Remove the rows that you do not want."
        )
    polar = Polar(run.reynolds, angles, merged[:, 0], merged[:, 1], merged[:, 2] if merged.shape[1] > 2 else None)
    if run.confidence is None:
        return polar
    assume("The file's comments say at which angles the polars are extrapolated or doubtful.")
    return ExtendedPolar(**vars(polar), confidence=np.interp(angles, *run.confidence.T))


def _sensible(run: Run, naming: Naming) -> Run:
    """The run as it must be meant, or an error that says what would settle it."""
    if (sizes := np.abs(run.values).max(axis=1)).max() > 1e9:
        raise run.error(int(np.argmax(sizes)), f"{sizes.max():g} is not possible in a polar. Correct it.")
    if run.confidence is not None:  # swtopt wrote it, from polars that it had checked or computed
        return _negative_drag(_scale(_angles(run, naming), naming), naming)
    for check in (_angles, _order, _scale, _negative_drag, _lift, _moment):
        run = check(run, naming)
    _doubt_drag(run)
    return run


def _angles(run: Run, naming: Naming) -> Run:
    alpha, cl, cd = run.values.T[:3]
    if alpha.min() >= 0 and 340 <= alpha.max() <= 360.01:
        run.warn(0, "the angles run from 0° to 360°. Those past 180° are taken as negative.")
        # The circle needs a row at each end.
        order = [*range(len(alpha)), *np.flatnonzero(np.abs(alpha - 180) < 0.01)]
        values = run.values[order]
        values[(values[:, 0] > 180.01) | (np.arange(len(order)) >= len(alpha)), 0] -= 360
        return replace(run, rows=[run.rows[i] for i in order], values=values)
    if np.abs(alpha).max() > 180.01:
        worst = int(np.argmax(np.abs(alpha) > 180.01))
        raise run.error(worst, f"the angle of attack is {alpha[worst]:g}°. Give angles from -180 to 180.")
    if np.ptp(alpha) and np.abs(cl).max() <= 10 and "alpha" not in naming.units and seems_radians(alpha, cl, cd):
        raise run.error(
            0,
            f"the angles run only from {alpha.min():g} to {alpha.max():g}, so they seem to be radians. "
            f"If they are, head them 'alpha (rad)', or give {naming.how(units={'alpha': 'rad'})}.",
        )
    return run


def _order(run: Run, naming: Naming) -> Run:
    """Lift rises steeply through attached flow, while drag stays small and positive."""
    alpha, cl, cd = run.values.T[:3]
    lift, drag = (attached_slope(alpha, values, 3) for values in (cl, cd))
    if lift is None or drag is None or not (abs(lift) < 0.015 and 0.05 < drag < LIFT_SLOPE[1]):
        return run
    if not 0 < cl[is_attached(alpha)].min() < 0.1:
        return run
    found = f"cd rises by {drag:.2f} a degree as lift does, and cl stays small as drag does"
    if naming.columns.keys() & {"cl", "cd"}:
        raise run.error(0, f"{found}. Exchange cl and cd in {naming.option('columns')}.")
    run.warn(0, f"{found}. The two columns are exchanged.")
    return replace(run, values=run.values[:, [0, 2, 1, *range(3, run.values.shape[1])]])


def _scale(run: Run, naming: Naming) -> Run:
    alpha, cl, cd = run.values.T[:3]
    slope = attached_slope(alpha, cl) or 0.0
    if np.abs(cl).max() > 10 and LIFT_SLOPE[0] < slope / 100 < LIFT_SLOPE[1] and "cl" not in naming.units:
        how = naming.how(units={"cl": "%"})
        raise run.error(0, f"cl reaches {cl.max():g}, which is not possible. If it is in per cent, give {how}.")
    # A blend with a cylinder has such drag too, but has less lift or is given past stall.
    is_too_high = cd.max() > _MOST_DRAG or (slope > 0.08 and np.abs(alpha).max() < 45)
    if cd.min() > _BLUFF_DRAG and is_too_high and "cd" not in naming.units:
        unit = min(DRAG_UNITS, key=lambda unit: abs(np.log(cd.min() * DRAG_UNITS[unit] / _USUAL_DRAG)))
        raise run.error(
            int(np.argmin(cd)),
            f"the least cd is {cd.min():g}, where an aerofoil has about 0.01, so it seems to be in {unit}. If it is, "
            f"give {naming.how(units={'cd': unit})}. The units of cd are {', '.join(DRAG_UNITS)}, and 1 for none.",
        )
    if (impossible := (np.abs(cl) > 10) | (cd >= 10)).any():
        at = int(np.argmax(impossible))
        raise run.error(
            at,
            f"cl = {cl[at]:g} with cd = {cd[at]:g} at {alpha[at]:g}° is not possible. "
            f"Correct the values, or name the right columns with {naming.option('columns')}.",
        )
    return run


def _negative_drag(run: Run, _: Naming) -> Run:
    """Viterna's equations can leave a slightly negative drag in reversed flow, which a working blade never meets."""
    alpha, cl, cd = run.values.T[:3]
    if not (negative := cd < 0).any():
        return run
    matters = negative & ((np.abs(alpha) < _REVERSED_FLOW) | (cd < -_SLIGHT_DRAG) | negative.all())
    if matters.any():
        at = int(np.argmax(matters))
        raise run.error(
            at,
            f"cd = {cd[at]:g} at {alpha[at]:g}° is not possible, since drag is never negative. "
            "Check the value and the columns' order.",
        )
    least = cd[~negative].min()
    run.warn(
        int(np.argmin(cd)),
        f"cd is negative, down to {cd.min():g}, at {negative.sum()} of the angles from "
        f"±{np.abs(alpha[negative]).min():g}° on. It is raised there to the table's least drag, "
        f"{least:g}. A rotor at work does not meet these angles.",
    )
    return replace(run, values=np.column_stack([alpha, cl, np.where(negative, least, cd), run.values[:, 3:]]))


def _lift(run: Run, _: Naming) -> Run:
    """Only a thick or bluff section, which has much drag, can lack the usual slope."""
    alpha, cl, cd = run.values.T[:3]
    slope = attached_slope(alpha, cl, 4)
    if slope is None or cd[is_attached(alpha)].min() > _STREAMLINED_DRAG:
        return run
    found = f"cl {'falls' if slope < 0 else 'rises'} by {abs(slope):.2g} a degree, where it should rise by about 0.1"
    if slope < -0.05:
        raise run.error(0, f"{found}. Change the sign of the angles or of cl, whichever is the other way round.")
    if not 0.02 < slope < LIFT_SLOPE[1]:
        run.warn(0, f"{found}. Check that the columns are the angle in degrees and the lift coefficient.")
    return run


def _moment(run: Run, naming: Naming) -> Run:
    """No force on the rotor depends on cm, so a doubtful one is left out, unless the user named it."""
    if run.values.shape[1] < 4:
        return run
    alpha, cl, cd, cm = run.values.T
    if looks := _other_than_moment(alpha, cl, cd, cm):
        is_named = "cm" in naming.columns or "cm" in naming.units
        mend = (
            "It is used as named." if is_named else f"It is not read. Name cm in {naming.option('columns')} to use it."
        )
        run.warn(0, f"the column of cm, from {cm.min():g} to {cm.max():g}, looks like {looks}. {mend}")
        if not is_named:
            return replace(run, values=run.values[:, :3])
    if np.abs(cm).max() > 100:
        at = int(np.argmax(np.abs(cm)))
        raise run.error(at, f"cm = {cm[at]:g} is not possible. Check the values and the columns' order.")
    return run


def _other_than_moment(alpha: np.ndarray, cl: np.ndarray, cd: np.ndarray, cm: np.ndarray) -> str:
    """An aerofoil's moment about the quarter chord hardly changes in attached flow, and lies from −0.4 to 0.1."""
    lift, slope, attached = attached_slope(alpha, cl, 3), attached_slope(alpha, cm, 3), is_attached(alpha)
    if lift is None or slope is None or lift < 0.05 or cd[attached].min() > _STREAMLINED_DRAG:
        return ""
    usual = float(np.median(cm[attached]))
    if cm.min() >= 0 and cm.max() <= 1.01 and usual > 0.15:
        return "a point of transition or another place on the chord"
    if np.median(np.abs(cm * cd - cl)[attached]) < 0.02 < np.median(np.abs(cl[attached])):
        return "lift over drag"
    if cm.max() < 0 and usual < -0.5:
        return "the least pressure coefficient"
    if np.abs(cm[attached]).max() > 0.6:
        return "something other than a moment coefficient"
    if -0.35 < slope / lift < -0.18:
        return "the moment about the leading edge, and not the quarter chord"
    if len(cm) >= 5 and np.all((cm > 0) & (cm <= cd)) and np.ptp(cm) > 0.5 * np.ptp(cd) > 0:
        return "pressure drag"
    return ""


def _doubt_drag(run: Run) -> None:
    """No section has much less drag than a flat plate's laminar friction on both sides, 2.656 / √Re (Blasius)."""
    alpha, _, cd = run.values.T[:3]
    if (run.reynolds or 0) > _HIGHEST_USUAL_REYNOLDS:
        run.warn(0, "no wind turbine's blade reaches this Reynolds number. Check its unit.")
    if attached_slope(alpha, cd) is None:
        return
    at = int(np.argmin(np.where(is_attached(alpha), cd, np.inf)))
    least = cd[at]
    if least < 0.5 * 2.656 / np.sqrt(run.reynolds or _HIGHEST_USUAL_REYNOLDS / 10):
        also = ", and that the Reynolds number is not in thousands" if (run.reynolds or np.inf) < 2e4 else ""
        found = f"cd = {least:g} at {alpha[at]:g}° is under half the friction of a laminar flat plate"
        run.warn(at, f"{found}. Check that it is the whole drag of a converged viscous polar{also}.")
