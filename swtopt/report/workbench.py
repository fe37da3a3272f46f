"""How a look at a changed turbine is shown."""

from swtopt.analysis.strength import notices
from swtopt.disciplines.fatigue import years_text
from swtopt.formats.core.document import Cell, Part, Table, by_column
from swtopt.jobs.rotor.workbench import Look
from swtopt.report.page import Page
from swtopt.report.style import Figure, colour, panels, styled
from swtopt.report.words import energy_sentence
from swtopt.structure.reserve import shown_reserve

_ROWS: list[Cell[Look]] = [
    ("Steady Cp, when clean", lambda one: one.cp, "{:.4f}"),
    ("Annual energy with its share of roughness, kWh", lambda one: one.service_energy, "{:,.0f}"),
    ("Does the blade hold?", lambda one: one.strength and ("yes" if one.strength.holds else "NO"), "{}"),
    ("Safety reserve (1 is needed)", lambda one: one.strength and shown_reserve(one.strength.reserve), "{:.2f}"),
    ("Fatigue life, years", lambda one: one.strength and one.strength.life and years_text(one.strength.life), "{}"),
    ("Tip speed ratio", lambda one: one.tip_speed_ratio, "{:.3f}"),
    ("Rotor speed, rpm", lambda one: one.rpm, "{:,.0f}"),
    ("Angle of attack, degrees", lambda one: one.section.band, "{0[0]:z.1f} to {0[1]:z.1f}"),
    ("Reynolds number at 75 % radius", lambda one: round(one.section.reynolds, -3), "{:,.0f}"),
    ("Diameter, m", lambda one: 2 * float(one.rotor.tip_radius), "{:.3g}"),
    ("Blade area, m²", lambda one: one.planform, "{:.3f}"),
    ("Blade mass, kg", lambda one: one.strength and one.strength.blade_mass, "{:.3g}"),
    ("Polars", lambda one: one.polars, "{}"),
]


def _answer(look: Look) -> str:
    text = energy_sentence(
        look.name, look.yearly_energy, look.service_energy, look.rough_share, look.where, look.mean_wind
    )
    verdict = notices(look.strength or "that needs the shapes of its aerofoils.", look.rotor.doubts)
    if look.strength and not look.strength.holds:
        return " ".join([*verdict, text, *look.losses])
    return " ".join([text, *look.losses, *verdict])


def headline(look: Look) -> list[str | Table]:
    return [by_column([look.name], [look], _ROWS), _answer(look)]


@styled
def _curves(look: Look) -> Figure:
    titles = ("Tip speed ratio", "Cp"), ("Angle of attack, degrees", "L/D"), ("Mean wind, m/s", "Electrical power, W")
    figure, (steady, ratio, power) = panels(*titles)
    steady.plot(look.steady.tsr, look.steady.cp, color=colour(2))
    ratio.plot(look.section.angles, look.section.lift_to_drag, color=colour(2))
    ratio.axvspan(*look.section.band, color=colour(2), alpha=0.15)
    power.plot(look.mean_winds, look.power, color=colour(2))
    for axes in (steady, ratio):
        axes.set_ylim(bottom=0)
    return figure


def page(look: Look) -> Page:
    text = "These figures are from the fast models. Use `compare` for a gain with its interval."
    return Page(
        look.name,
        _answer(look),
        [Part("The turbine", [text], [by_column([look.name], [look], _ROWS)], [_curves(look)])],
    )
