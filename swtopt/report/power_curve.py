"""How a turbine's power curve and annual energy are shown."""

from swtopt.disciplines.energy.parts import YEAR_ROWS, budget_parts, year_panels
from swtopt.formats.core.document import Part, Table, by_column, by_row
from swtopt.jobs.site.power_curve import PowerCurveResult
from swtopt.report.page import Page
from swtopt.report.style import Figure, colour, panels, styled
from swtopt.report.words import STALL_INTERVAL, energy_sentence, is_unsure

_COLUMNS = [
    ("wind, m/s", "wind_speed", ".1f"),
    ("rpm", "rpm", ".0f"),
    ("tip speed ratio", "tsr", ".2f"),
    ("yaw, deg", "yaw", ".0f"),
    ("shaft, W", "shaft_power", "z,.0f"),
    ("electrical, W", "electrical_power", "z,.0f"),
    ("90 % interval, W", "low_power", "z,.0f"),
    ("to", "high_power", "z,.0f"),
    ("overall Cp", "overall_cp", "z.3f"),
    ("current, A", "current", ".1f"),
    ("stalled rpm", "stalled_rpm", ".0f"),
    ("stalled, W", "stalled_power", ",.0f"),
]


def _answer(result: PowerCurveResult) -> str:
    energies = result.yearly_energy, result.service_energy, result.rough_share
    text, simulated = energy_sentence(result.name, *energies, result.where, result.mean_wind), result.simulated_year
    return text + (f" Simulation of the clean blade gives {simulated.energy:,.0f} kWh." if simulated else "")


def _points(result: PowerCurveResult) -> Table:
    hidden = () if is_unsure(result.points) else ("low_power", "high_power")
    given = [one for one in _COLUMNS if any(getattr(point, one[1]) for point in result.points)]
    return by_row(result.points, [one for one in given if one[1] not in hidden])


def headline(result: PowerCurveResult) -> list[str | Table]:
    year = by_column([result.name], [result.year], YEAR_ROWS)
    return [_points(result), *[STALL_INTERVAL] * is_unsure(result.points), year, _answer(result)]


@styled
def curve_figure(result: PowerCurveResult) -> Figure:
    given = year_panels([result.year])
    figure, all_axes = panels(*((panel.x, panel.y) for panel in given))
    for axes, panel in zip(all_axes, given, strict=True):
        for curve in panel.curves:
            axes.plot(curve.x, curve.y, ":" if curve.dotted else "-", color=colour(2))
    return figure


def page(result: PowerCurveResult) -> Page:
    figure, table = curve_figure(result), by_column([result.name], [result.year], YEAR_ROWS)
    text = (
        "Solid lines show the mean power in turbulence, and dotted lines the power in steady wind. A dotted speed is "
        "the stalled branch."
    )
    parts = [
        Part("Annual energy production", [text], [table], [figure]),
        *budget_parts([result.name], [result.year]),
        Part("In steady wind", [STALL_INTERVAL] * is_unsure(result.points), [_points(result)]),
    ]
    return Page(result.name, _answer(result), parts, pictures={"power-curve.png": figure})
