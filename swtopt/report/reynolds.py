"""The report of `scale sweep` and `scale collapse`."""

import numpy as np

from swtopt.formats.core.document import Part, Table, by_row
from swtopt.jobs.scale.reynolds import ReynoldsCase, ReynoldsResult
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, panels, plain_log_axis, styled

_RUN_COLUMNS = [
    ("Diameter Re", "reynolds", ",.0f"),
    ("Best Cp", "best_cp", ".4f"),
    ("At tip speed ratio", "best_tsr", ".3g"),
    ("Ct", "best_ct", ".3f"),
    ("Tip-chord Re", "best_tip_reynolds", ",.0f"),
    ("Confidence", "best_confidence", ".2f"),
]


def _runs_table(case: ReynoldsCase) -> Table:
    return by_row(case.runs, _RUN_COLUMNS[:-1] if case.runs[0].confidence is None else _RUN_COLUMNS)


def _finding(case: ReynoldsCase) -> str:
    return f"{case.name.capitalize()}: {case.finding}"


def headline(result: ReynoldsResult) -> list[str | Table]:
    return [block for case in result.cases for block in (_finding(case), _runs_table(case))]


@styled
def case_figure(case: ReynoldsCase) -> Figure:
    """The curves by run, and Cp against tip-chord Reynolds number before and after normalising."""
    from matplotlib import colormaps
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import ListedColormap, LogNorm, Normalize
    from matplotlib.ticker import LogLocator

    shades = ListedColormap(colormaps["viridis"](np.linspace(0.9, 0, 64)))
    ratio, chord = "Tip speed ratio", "Tip-chord Re, millions"
    over = "Cp over that of the highest run" if case.threshold is None else "Cp over the invariant Cp"
    figure, axes = panels((ratio, "Cp"), (ratio, "Ct"), (chord, "Cp"), (chord, over), columns=2)
    tsr, working, millions = case.tsr, np.flatnonzero(case.working), case.grid("reynolds") / 1e6
    by_run, by_ratio = LogNorm(millions[0], millions[-1]), Normalize(tsr[working[0]] - 0.1, tsr[working[-1]] + 0.1)
    tip, unusable = case.grid("tip_reynolds") / 1e6, ~case.grid("usable")
    for panel, key in zip(axes[:2], ("cp", "ct"), strict=True):
        for number, values in zip(millions, case.grid(key), strict=True):
            panel.plot(tsr, values, ".-", color=shades(by_run(number)), linewidth=1.1, markersize=2)
    if np.nanmin(case.grid("cp")) < -0.1:
        axes[0].set_ylim(-0.1, 1.1 * case.grid("best_cp").max())
    for panel, key in zip(axes[2:], ("cp", "normalised"), strict=True):
        values = case.grid(key)
        for i in working:
            panel.plot(tip[:, i], values[:, i], "o-", color=shades(by_ratio(tsr[i])), linewidth=0.9, markersize=3)
        if (held := unusable & case.working & np.isfinite(values)).any():
            panel.plot(tip[held], values[held], "x", color="#d55e00", markersize=6, label="Outside the polars' Re")
        panel.set_xscale("log")
        panel.xaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5) if millions[-1] < 30 * millions[0] else (1, 3)))
        plain_log_axis(panel.xaxis)
    if case.threshold is not None:
        axes[0].plot(tsr, case.invariant_cp, "k--")
        axes[2].plot([], [], "k--", label="Invariant curve")
        for panel in axes[2:]:
            panel.axvline(case.threshold / 1e6, color="k", linestyle=":", label="Threshold")
    bar = figure.colorbar(ScalarMappable(by_run, shades), ax=axes[:2], label="Diameter Re, millions")
    marks = millions[:: -(-len(millions) // 10)]
    bar.set_ticks(marks.tolist(), labels=[f"{value:.3g}" for value in marks])
    bar.minorticks_off()
    figure.colorbar(ScalarMappable(by_ratio, shades), ax=axes[2:], label=ratio)
    return add_legend(figure, axes[2]) if axes[2].get_legend_handles_labels()[0] else figure


def case_part(case: ReynoldsCase, figure: Figure) -> Part:
    return Part(case.name.capitalize(), [case.finding], [_runs_table(case)], [figure])


def method_part(result: ReynoldsResult) -> Part:
    text = [
        f"The tip-chord Re is the diameter Re × chord / diameter × √(1 + λ²), with a chord of "
        f"{result.tip_chord:.4g} m and a diameter of {result.diameter:.4g} m. Above the threshold, Cp stays "
        f"within {100 * result.tolerance:g} % of the best Cp about its mean, and drifts by at most half that for "
        "each doubling of Re, at every tip speed ratio that gives 80 % of the best Cp. The lower panels show those."
    ]
    if result.cases[0].runs[0].confidence is not None:
        text.append(
            "Trips lie at 2 % of the chord on the upper side and 5 % on the lower, and add no drag of their own. "
            "Confidence is NeuralFoil's, averaged over the swept area; for given polars it is the share of that area "
            "within their angles. Points outside the polars' range of Re are no evidence of a threshold."
        )
    return Part("Method", text)


def page(result: ReynoldsResult) -> Page:
    pictures = {f"{case.name.replace(' ', '-')}.png": case_figure(case) for case in result.cases}
    parts = [*map(case_part, result.cases, pictures.values()), method_part(result)]
    return Page(result.name, " ".join(map(_finding, result.cases)), parts, pictures=pictures)
