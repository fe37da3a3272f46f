"""Write the model rotor of Physical Review Fluids 4, 110504 (Table I, equations 5 and 6) into the folder given.

Equation 6 gives 30.6 % thickness at half the radius, where the paper's text says about 26 %. Inside 14.8 mm the blade
blends into a cylinder, whose load is taken to fall linearly to the hub. Each section is the nearest of NACA 63-215,
63-218 and 63-221 with its thickness scaled. That gives 63-212 within 0.07 % of the chord, and is unchecked above 21 %.
"""

import sys
from pathlib import Path

import numpy as np

from swtopt.aerofoil.shape import LOWER, UPPER, Aerofoil, outline
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.core.output import csv_text, write_text
from swtopt.rotor.geometry import station_radii

HUB, ROOT, TIP = 0.003704, 0.014815, 0.1
ROOT_CHORD, TIP_CHORD = 0.02889, 0.01111
THICKNESSES = np.arange(14, 36, 3)
DATABASE = {15: "n63215", 18: "naca633218", 21: "naca634221"}
"""The NACA 63-2xx sections in AeroSandbox's database, by percent of thickness."""

_STATIONS = 24
_ROTOR = """\
# The model rotor of Physical Review Fluids 4, 110504, as studies/reynolds_paper/rotor.py writes it.
# Its sections are constructed likenesses of the NACA 63-2xx family: see docs/how-to/reynolds-scaling.md.
format = 1
name = "Pressurised-tunnel rotor"
blades = 3
hub_radius = {hub}
tip_radius = {tip}
pitch = 5.0
tip_speed_ratio = 5.0
blade = "blade.csv"
aerofoils = [
{aerofoils}]
"""


def twist(radius: np.ndarray) -> np.ndarray:
    """Equation 5, degrees."""
    return np.polyval([18.148, -7.698, 8.504, 0], 1 - radius / TIP)


def thickness(radius: np.ndarray) -> np.ndarray:
    """Equation 6, percent of the chord."""
    return np.polyval([27.42, -61.41, 57.07, 14], 1 - radius / TIP)


def rethickened(parent: Aerofoil, percent: float) -> Aerofoil:
    """The parent's CST form with its mean line kept and its thickness scaled."""
    cst = parent.cst.copy()
    added = (cst[UPPER] - cst[LOWER]) / 2 * (percent / 100 / parent.thickness - 1)
    cst[UPPER] += added
    cst[LOWER] -= added
    return Aerofoil.from_cst(f"Likeness of NACA 63-2{percent:g}", cst)


def write_paper_rotor(folder: Path) -> None:
    names = [f"section-{percent}.dat" for percent in THICKNESSES]
    for name, percent in zip(names, THICKNESSES.tolist(), strict=True):
        section = rethickened(read_aerofoil(DATABASE[min(DATABASE, key=lambda own: abs(own - percent))]), percent)
        points = "".join(f"{x:.6f} {y:.6f}\n" for x, y in outline(section.cst, 41))
        write_text(folder / name, f"{section.name}\n{points}")
    radius = np.asarray(station_radii(ROOT, TIP, _STATIONS))
    blade = {
        "radius_m": radius.round(6),
        "chord_m": np.interp(radius, [ROOT, TIP], [ROOT_CHORD, TIP_CHORD]).round(6),
        "twist_deg": twist(radius).round(3),
        "aerofoil": np.abs(thickness(radius)[:, None] - THICKNESSES).argmin(axis=1) + 1,
    }
    write_text(folder / "blade.csv", csv_text(blade))
    listed = "".join(f'  "{name}",\n' for name in names)
    write_text(folder / "rotor.toml", _ROTOR.format(hub=HUB, tip=TIP, aerofoils=listed))


if __name__ == "__main__":
    write_paper_rotor(Path(sys.argv[1]))
