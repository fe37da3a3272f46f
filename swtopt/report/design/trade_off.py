"""The Pareto front in a report: its answer, its table and its figure."""

from typing import Any

import numpy as np

from swtopt.formats.core.document import Part, Table
from swtopt.jobs.design.design_result import Result
from swtopt.optimisation.outcomes import FrontFigures, FrontPoint
from swtopt.report.design.expectation import interval
from swtopt.report.style import Figure, add_legend, colour, label, panels, styled
from swtopt.report.words import flow_text

_LOOKS: dict[str | None, tuple[str, int]] = {"baseline": ("s", 7), "catalogue": ("D", 3), "design": ("*", 6)}
"""By role: a marker and the index of a colour."""


def _source(front: FrontFigures) -> str:
    return flow_text(front.points[0].reynolds, front.polars)


def _on_the_front(front: FrontFigures, sharpest: FrontPoint) -> str:
    best, tied = front.points[front.chosen], [front.points[at] for at in front.tied or ()]
    if sharpest not in tied:
        return _worth(best, sharpest)
    if len(tied) == 1:
        return (
            "No peak L/D is worth giving up here: every aerofoil of the front with a wider band captures less energy."
        )
    return (
        "Giving up peak L/D neither gains nor loses here: the aerofoils of the front with peaks from "
        f"{min(one.peak_lift_to_drag for one in tied):.0f} to {sharpest.peak_lift_to_drag:.0f} tie in energy."
    )


def _worth(best: FrontPoint, sharpest: FrontPoint) -> str:
    assert best.over_highest_peak
    lower, highest = best.peak_lift_to_drag, sharpest.peak_lift_to_drag
    return (
        f"It is worth giving up {100 * (1 - lower / highest):.0f} % of the highest peak L/D here, from {highest:.0f} "
        f"to {lower:.0f}. Against the aerofoil with that peak, the shaft energy in the design wind changes by "
        f"{interval(best.over_highest_peak, 2)}."
    )


def answer(front: FrontFigures | None) -> str:
    """How much peak L/D it is worth giving up, and what that yields. The first release does not say."""
    if front is None or front.highest_peak is None:
        return ""
    sharpest, best = front.points[front.highest_peak], front.points[front.chosen]
    text = _on_the_front(front, sharpest)
    for design in (one for one in front.placed if one.role == "design"):
        own, of_best = design.over_highest_peak, best.over_highest_peak
        is_ahead = own and of_best and own.low > 0 and own.value > of_best.value
        if is_ahead and design.peak_lift_to_drag < sharpest.peak_lift_to_drag:
            text = f"{_worth(design, sharpest)} The new aerofoil does that."
    baseline = front.placed[0]
    return f"{text} {baseline.name} has a peak of {baseline.peak_lift_to_drag:.0f}. These L/D are {_source(front)}."


def table(front: FrontFigures) -> Table:
    tied = [front.points[at] for at in front.tied or [front.chosen]]

    def row(one: FrontPoint) -> list[str]:
        remark = "did not converge" if one.converged is False else ""
        if one in tied:
            remark = "ties for most energy" if len(tied) > 1 else "most energy on the front"
        ratios = f"{one.peak_lift_to_drag:.1f}", f"{one.band_lift_to_drag:.1f}", f"{one.lift_coefficient:.2f}"
        return [
            one.name,
            *ratios,
            "–" if one.role == "baseline" else interval(one.gain, 2),
            str(one.winds or len(front.seeds)),
            remark,
        ]

    headings = ["Peak L/D", "Band-weighted L/D", "Lift coefficient", "Energy gain (95 % interval)", "Winds", ""]
    return Table([f"L/D {_source(front)}", *headings], [row(one) for one in front.points + front.placed])


@styled
def figure(front: FrontFigures) -> Figure:
    from matplotlib import colormaps

    peak = f"Peak L/D at Re {round(front.points[0].reynolds, -3):,.0f}"
    titles = [(peak, "Band-weighted L/D"), (peak, "Simulated energy gain, %"), ("x / c", "y / c")]
    drawn, (trade, energy, outline, polar) = panels(*titles, ("Degrees from the middle of the band", "L/D"), columns=2)
    peaks = [one.peak_lift_to_drag for one in front.points]
    trade.plot(peaks, [one.band_lift_to_drag for one in front.points], color=colour(0), label="Pareto front")
    energy.plot(peaks, [100 * one.gain.value for one in front.points], color=colour(0))

    def draw(one: FrontPoint, marker: str, tint: Any, width: float, name: str | None = None) -> None:
        mark = {"marker": marker, "color": tint, "markersize": 11 if marker == "*" else 6, "linestyle": "none"}
        reach = 100 * np.array([[one.gain.value - one.gain.low], [one.gain.high - one.gain.value]])
        trade.plot(one.peak_lift_to_drag, one.band_lift_to_drag, label=name or f"_{one.name}", **mark)
        energy.errorbar(one.peak_lift_to_drag, 100 * one.gain.value, reach, capsize=3, **mark)
        outline.plot(*np.transpose(one.coordinates), color=tint, linewidth=width)
        polar.plot(one.polar.alpha - one.alpha, one.polar.cl / one.polar.cd, color=tint, linewidth=width)

    for one, tint in zip(front.points, colormaps["Blues"](np.linspace(0.4, 1, len(peaks))), strict=True):
        draw(one, "o", tint, 0.8)
    for at, one in enumerate(front.placed):
        marker, shade = _LOOKS.get(one.role) or ("^v<>"[at % 4], (1, 4, 3, 6)[at % 4])
        draw(one, marker, colour(shade), 1.5, label(one.name))
    outline.set_aspect("equal", adjustable="datalim")
    polar.axvspan(*front.points[0].band, color=colour(0), alpha=0.12, linewidth=0)
    polar.set(xlim=(-7, 9), ylim=(0, None))
    return add_legend(drawn)


def parts(result: Result) -> list[Part]:
    if (front := result.front) is None:
        return []
    if result.problem.designs_on_front:
        blades = (
            "Each has its own blade, and the given aerofoils work at the angle that suits the band best. The point "
            "with most energy is the design, and was then checked in other wind fields."
        )
    else:
        blades = (
            "Every aerofoil works at the design's lift coefficient and Reynolds number, on its blade, which is pitched "
            "to suit it. So this compares aerofoils, and the table of rotors compares what you can build."
        )
    low, high = front.points[0].band
    method = (
        "Each point of the Pareto front has the best band-weighted L/D that its peak L/D allows. The band, which is "
        f"shaded, runs from {low:+.1f}° to {high:+.1f}°. {blades}"
    )
    energy = (
        "The energy is that which a clean blade captures in the design wind, midway between a wake that lags and one "
        f"that does not. Gains are over {front.placed[0].name}, in the same wind fields. Further fields were run only "
        "for the points that tied. A difference of under 0.1 % counts as a tie."
    )
    texts = [answer(front), method, energy] if front.tied else [method]
    return [Part("The trade-off", texts, [table(front)], [figure(front)])]
