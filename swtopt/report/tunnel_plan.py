"""The report of `scale plan`."""

import numpy as np

from swtopt.formats.core.document import Part, Table
from swtopt.jobs.scale.tunnel_plan import TunnelPlan
from swtopt.report.page import Page
from swtopt.report.style import Figure, colour, panels, styled
from swtopt.wind.compressed_air import BAR


def _answer(plan: TunnelPlan) -> str:
    if plan.matched:
        return f"The tunnel matches the Reynolds number of {plan.reynolds:,.0f} on the diameter."
    return (
        f"The tunnel falls short: it reaches {100 * plan.reynolds_fraction:.3g} % of the Reynolds number of "
        f"{plan.reynolds_wanted:,.0f} on the diameter, limited by {plan.limited_by}. "
        f"At its top pressure a match needs {plan.matching_speed:.4g} m/s."
    )


def _settings(plan: TunnelPlan) -> Table:
    rows = [
        ("Model diameter, m", f"{plan.diameter:.4g}"),
        ("Pressure, bar absolute", f"{plan.pressure / BAR:.4g}"),
        ("Density, kg/m³", f"{plan.density:.4g}"),
        ("Speed in free air, m/s", f"{plan.wind_speed:.4g}"),
        ("Blockage", f"{plan.blockage:.1%}"),
        ("Tunnel speed to set, m/s", "–" if plan.tunnel_speed is None else f"{plan.tunnel_speed:.4g}"),
        ("Rotor speed, rpm", f"{plan.rpm:,.0f}"),
        ("Tip speed ratio", f"{plan.tsr:.2f}"),
        ("Tip Mach number", f"{plan.tip_mach:.3f}"),
        ("Thrust, N", f"{plan.thrust:,.5g}"),
        ("Torque, N m", f"{plan.torque:,.4g}"),
        ("Power, W", f"{plan.power:,.6g}"),
        ("Cp (at full size)", f"{plan.cp:.3f} ({plan.full_size.cp:.3f})"),
        ("Ct (at full size)", f"{plan.ct:.3f} ({plan.full_size.ct:.3f})"),
    ]
    return Table(["", "Model"], rows)


def _trips(plan: TunnelPlan) -> tuple[str, Table]:
    rows = [[f"{1e3 * at.radius:.1f}", f"{1e3 * at.chord:.1f}", f"{1e6 * at.height:.1f}"] for at in plan.trips]
    title = f"Trips at {100 * plan.trip_position:g} % of the chord"
    return title, Table(["Radius, mm", "Chord, mm", "Least height, µm"], rows)


@styled
def _trip_figure(plan: TunnelPlan) -> Figure:
    figure, (axes,) = panels(("Radius, mm", "Least height of a trip, µm"))
    radius, _, height = np.transpose(plan.trips)
    axes.plot(1e3 * radius, 1e6 * height, "o-", color=colour(2))
    axes.set_ylim(bottom=0)
    return figure


def headline(plan: TunnelPlan) -> list[str | Table]:
    title, trips = _trips(plan)
    return [_answer(plan), _settings(plan), f"{title}:", trips]


def page(plan: TunnelPlan) -> Page:
    title, trips = _trips(plan)
    parts = [Part("Settings", tables=[_settings(plan)]), Part(title, tables=[trips], figures=[_trip_figure(plan)])]
    return Page("Plan of a tunnel test", _answer(plan), parts)
