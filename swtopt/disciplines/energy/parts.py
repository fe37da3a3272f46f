"""The parts of a report that show the year."""

from collections.abc import Sequence

from swtopt.disciplines.energy.figures import TESTED_CP, EnergyFigures
from swtopt.formats.core.document import Cell, Curve, Panel, Part, Table

_LEFT_AFTER = {
    "wind": "In the wind through the swept area",
    "betz": "Betz's limit",
    "in_range": "Between cut-in and cut-out",
    "running": "After waiting to start",
    "facing": "After yaw error and furling",
    "best_cp": "This rotor, always at its best speed",
    "shaft": "At the speeds that it really runs at",
    "after_friction": "After friction",
    "generated": "After the generator and its limits",
    "terminals": "At the terminals, after standby",
}
YEAR_ROWS: list[Cell[EnergyFigures]] = [
    ("Annual energy, kWh", lambda year: year.yearly_energy, "{:,.0f}"),
    ("The same with a rough leading edge", lambda year: year.rough_energy, "{:,.0f}"),
    ("Best overall Cp (tested turbines: {:.2f} to {:.2f})".format(*TESTED_CP), lambda year: year.overall_cp, "{:.3f}"),
    ("Protection", lambda year: year.protection, "{}"),
    ("Greatest speed, rpm", lambda year: year.max_rpm, "{:,.0f}"),
    ("The same after a loss of load", lambda year: year.load_loss_rpm, "{:,.0f}"),
    ("Greatest torque over the generator's rated torque, on the high side", lambda year: year.generator_load, "{:.2f}"),
    ("Polars", lambda year: year.polars, "{}"),
]


def budget_parts(names: Sequence[str], years: Sequence[EnergyFigures]) -> list[Part]:
    budgets = [year.energy_budget or {} for year in years]
    if not all(budgets):
        return []
    rows = [
        [title, *(f"{one[key]:,.0f} ({100 * one[key] / one['wind']:.1f} %)" for one in budgets)]
        for key, title in _LEFT_AFTER.items()
    ]
    text = "Each row gives the kWh a year that are left after one more loss, and their share of the wind's energy."
    return [Part("Where the wind's energy goes", [text], [Table(["", *names], rows)])]


def year_panels(years: Sequence[EnergyFigures]) -> list[Panel]:
    curves = list(enumerate(year.power_curve for year in years))
    power = [Curve(one.wind_speed, one.power / 1000, index) for index, one in curves]
    power += [Curve(one.wind_speed, one.steady_power / 1000, index, dotted=True) for index, one in curves]
    energy = [Curve(one.wind_speed, one.energy_density, index) for index, one in curves]
    speed = [Curve(one.wind_speed, one.rpm, index) for index, one in curves if one.rpm is not None]
    speed += [Curve(one.wind_speed, one.rpm_from_rest, index, dotted=True) for index, one in curves if speed]
    titles = {"Electrical power, kW": power, "kWh a year, per m/s": energy, "Steady speed, rpm": speed}
    return [Panel("Mean wind, m/s", title, lines) for title, lines in titles.items() if lines]
