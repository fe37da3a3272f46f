"""How the ranking of existing aerofoils is shown."""

from swtopt.formats.core.document import Part, Table
from swtopt.jobs.design.screen import ScreenedAerofoil, ScreenResult
from swtopt.report.design.expectation import INTERVAL_NOTE, chance_text, condition_table, credit_part, interval
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, label, panels, styled
from swtopt.structure.reserve import shown_reserve


def _answer(result: ScreenResult) -> str:
    best, baseline = result.aerofoils[0], result.baseline.name
    if result.recommended is result.baseline:
        return (
            f"Keep {baseline}: none of the {result.ranked:,} aerofoils that could be ranked is expected to give "
            f"clearly more energy within the limits. The next best is {best.name}, at {interval(best.gain)}."
        )
    tested = "It has been tested in a wind tunnel." if best.in_tunnel else "swtopt knows of no wind tunnel test of it."
    return (
        f"Of {result.ranked:,} aerofoils, {best.name} is the best within the limits. On its own optimised blade it is "
        f"expected to yield {interval(best.gain)} more annual energy than {baseline} on its own, and the chance that "
        f"it really is better is {chance_text(best.gain)}. {tested}"
    )


def _table(result: ScreenResult) -> Table:
    def row(one: ScreenedAerofoil) -> list[str]:
        gain = ["the baseline", ""] if one is result.baseline else [interval(one.gain), chance_text(one.gain)]
        return [
            one.name + " (not converged)" * (not one.converged),
            *gain,
            f"{one.expected_energy:,.0f}",
            f"{100 * one.thickness:.1f}",
            f"{one.tip_speed_ratio:.2f}",
            f"{shown_reserve(one.reserve):.2f}",
            "yes" if one.in_tunnel else "",
            one.folder,
        ]

    headings = [
        "",
        "Expected gain (90 % interval)",
        "Chance",
        "kWh a year",
        "Thickness, %",
        "Tip speed ratio",
        "Reserve",
    ]
    return Table([*headings, "In a tunnel", "Folder"], [row(one) for one in (*result.aerofoils, result.baseline)])


@styled
def _figure(result: ScreenResult) -> Figure:
    figure, (shapes, gains) = panels(("x / c", "y / c"), ("Expected gain in annual energy, %", ""))
    for index, one in enumerate((result.baseline, *result.aerofoils)):
        shapes.plot(*one.shape.coordinates.T, color=colour(index), linewidth=1.1, label=label(one.name))
        reach = [[100 * (one.gain.value - one.gain.low)], [100 * (one.gain.high - one.gain.value)]]
        gains.errorbar(100 * one.gain.value, -index, xerr=reach if index else None, fmt="o", color=colour(index))
    gains.axvline(0, color="black", linewidth=0.7)
    gains.set_yticks([])
    return add_legend(figure)


def headline(result: ScreenResult) -> list[str | Table]:
    return [_table(result), _answer(result)]


def page(result: ScreenResult) -> Page:
    method = (
        f"{result.ranked:,} shapes got a quick score from their polars; ranking.csv lists them. {result.untrusted} "
        "more were left out because their CST form misses their coordinates. The best of those within the limits "
        "were tried on the baseline's blade, and these finalists then each got an optimised blade and were simulated. "
        "The quick score can miss a good aerofoil, so name any that you wonder about with --aerofoil."
    )
    every = (result.baseline, *result.aerofoils)
    table = condition_table([one.name for one in every], [one.conditions for one in every])
    parts = [
        Part("The finalists", [method, INTERVAL_NOTE], [_table(result)], [_figure(result)]),
        Part("The gain in each condition", tables=[table]),
        credit_part(result.problem),
    ]
    return Page(f"Existing aerofoils: {result.name}", _answer(result), parts)
