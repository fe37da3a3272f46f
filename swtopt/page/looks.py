"""Rotors side by side, by the figures of their looks."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import swtopt
from swtopt.entries import Json
from swtopt.formats.core.document import Table
from swtopt.page.view import OURS, Plot, aerofoil_plot, blade_plots, line, numbers, plot, split

_NOTE = (
    "On the Cp curve, a dot marks where the rotor runs. L/D is at 75 % radius, and is dotted with a rough leading "
    "edge; a bar under it is the band in which the angle of attack mostly stays. These figures are from the fast "
    "models, for a blade that is built with no error, so a simulated gain may differ. To see how certain a gain is, "
    "simulate the rotors in Compare."
)


class Shown(NamedTuple):
    look: swtopt.Look
    colour: str
    name: str


def unlike(looks: Sequence[swtopt.Look]) -> str:
    """A sentence if their energies differ for a reason that is not the blade's shape."""
    traits: dict[str, set[object]] = {
        "diameter": {round(float(look.rotor.tip_radius), 3) for look in looks},
        "kind of generator": {type(look.rotor.drive[0]) for look in looks},
    }
    differing = " and in ".join(name for name, found in traits.items() if len(found) > 1)
    return differing and (
        f"These rotors differ in {differing}, so their energies do not show which blade is better. Compare their Cp. "
        "To try another aerofoil on one rotor, use the Explore tab."
    )


def note_on(shown: Sequence[Shown]) -> str:
    return f"{_NOTE} They rest on {', and on '.join(dict.fromkeys(one.look.polars for one in shown))}."


def figures_table(shown: Sequence[Shown]) -> Table:
    """Each rotor's own table as a column, and its energy over the first one's where that is like for like."""
    columns = [{row[0]: row[1] for row in split(one.look.headline())[1][0].rows} for one in shown]
    titles, first = dict.fromkeys(title for column in columns for title in column), shown[0].look.service_energy
    if len({one.look.polars for one in shown}) == 1:  # the note then says so
        del titles["Polars"]
    rows = [[title, *(column.get(title, "–") for column in columns)] for title in titles]
    if len(shown) > 1 and first > 0 and not unlike([one.look for one in shown]):
        gains = [f"{100 * (one.look.service_energy / first - 1):+z.1f} %" for one in shown[1:]]
        rows.insert(2, ["Gain in energy", "–", *gains])
    return Table(["", *(one.name for one in shown)], rows)


def _thousands(reynolds: float) -> str:
    return f"{round(reynolds, -3):,.0f}"


def _band_plot(shown: Sequence[Shown]) -> Plot:
    """Each rotor's band is a bar of its own under the curves, and the last one's is shaded too."""
    data: list[Json] = []
    top = max(one.look.section.lift_to_drag.max() for one in shown)
    for place, (look, colour, name) in enumerate(shown, start=1):
        section = look.section
        data.append(line(section.angles, section.lift_to_drag, colour, f"{name}, Re {_thousands(section.reynolds)}"))
        if section.rough_lift_to_drag is not None:
            data.append(line(section.angles, section.rough_lift_to_drag, colour, f"{name}, rough", "dot"))
        bar = line(section.band, [-0.05 * top * place] * 2, colour, f"{name}, band")
        data.append(bar | {"line": {"color": colour, "width": 6}})
    inside = np.linspace(section.band[0], section.band[1], 30)
    shade = line(inside, np.interp(inside, section.angles, section.lift_to_drag).clip(0), colour, mode="none")
    data.append(shade | {"fill": "tozeroy", "fillcolor": f"{colour}26", "hoverinfo": "skip"})
    ends = [_thousands(end(one.look.section.reynolds for one in shown)) for end in (min, max)]
    title = f"L/D at Re {' to '.join(dict.fromkeys(ends))}, and the band"
    titles = "Angle of attack, degrees", "Lift over drag"
    return plot("band", title, titles, data, range=[-0.05 * top * (len(shown) + 1), 1.08 * top])


def curve_plots(shown: Sequence[Shown]) -> list[Plot]:
    steady = [line(look.steady.tsr, look.steady.cp, colour, name) for look, colour, name in shown]
    steady += [line([look.tip_speed_ratio], [look.cp], colour, name, mode="markers") for look, colour, name in shown]
    power = [line(look.mean_winds, look.power, colour, name) for look, colour, name in shown]
    return [
        *blade_plots([(look.rotor, colour, name) for look, colour, name in shown]),
        plot("cp", "Power coefficient", ("Tip speed ratio", "Cp"), steady, range=[0, 0.6]),
        _band_plot(shown),
        plot("power", "Power curve, in turbulence", ("Mean wind speed, m/s", "Electrical power, W"), power),
        aerofoil_plot((look.aerofoil.coordinates, colour, name) for look, colour, name in shown if look.aerofoil),
    ]


def surface_plot(look: swtopt.Look) -> Plot:
    points = look.surface
    downwind, across, along = np.moveaxis(points[:, :: 5 if points.shape[1] > 2 else 1], -1, 0)
    surface = {
        "type": "surface",
        "x": numbers(along),
        "y": numbers(across),
        "z": numbers(downwind),
        "colorscale": [[0, "#7db4dc"], [1, OURS]],
        "showscale": False,
        "hoverinfo": "skip",
        "contours": {axis: {"highlight": False} for axis in "xyz"},
        "lighting": {"ambient": 0.55, "diffuse": 0.7, "specular": 0.2},
    }
    sizes = [float(np.ptp(values) / np.ptp(along)) * 3.3 for values in (along, across, downwind)]
    scene = {
        "aspectratio": dict(zip("xyz", sizes, strict=True)),
        "camera": {"eye": {"x": 0.35, "y": -1.1, "z": 1.15}, "projection": {"type": "orthographic"}},
        "dragmode": "orbit",
    } | {f"{axis}axis": {"visible": False} for axis in "xyz"}
    layout = {"scene": scene, "margin": dict.fromkeys("lrtb", 0), "uirevision": "kept"}
    return Plot("blade", "The blade (drag to turn it)", [surface], layout)
