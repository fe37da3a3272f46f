"""When does a new aerofoil pay? Its expected gain over SG6043 and over the catalogue's best, by turbulence.

Every aerofoil gets its own optimised blade and generator setting, at no more area, mass or noise than the Glauert
baseline. No blade is sized for strength, so that the aerofoil alone makes the difference.
"""

import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from multiprocessing import get_context
from typing import Any, NamedTuple

import numpy as np

import swtopt
from studies.common import Rows, Study, progress, run_study
from swtopt.analysis.simulation_check import expected_lives
from swtopt.errors import collecting_warnings
from swtopt.formats.core.document import Part, by_row
from swtopt.optimisation.designs import optimise_all
from swtopt.optimisation.history import quietly
from swtopt.problem.basis import DesignBasis
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, panels, styled
from swtopt.runtime.process import tune_process
from swtopt.runtime.threads import cores

TURBULENCES = (0.10, 0.18, 0.26, 0.35)
RADII = (1.2, 3.3)
MACHINES = ("inverter", "battery", "fixed speed")
_RIVALS = {"sg6043": ("Over SG6043", 2), "catalogue": ("Over the catalogue's best", 1)}


class Case(NamedTuple):
    radius: float
    machine: str
    turbulence: float


def _machine(case: Case) -> dict[str, Any]:
    """Each is scaled from a 3.3 m rotor's, at the same tip speed and the same power for its area."""
    size, furls = case.radius / 3.3, {"kind": "furling", "furl_wind": 11.0, "cut_out": 20.0}
    if case.machine == "inverter":
        return {"protection": furls}
    if case.machine == "battery":
        winding = {"volts_per_rpm": 0.72 * size, "resistance": 0.32 / size**2, "battery_voltage": 48.0}
        return {"generator": {"kind": "battery", **winding}, "protection": furls}
    induction = {"kind": "induction", "synchronous_rpm": 90.0 / size, "rated_power": 10_000.0 * size**2}
    return {"generator": induction, "protection": {"kind": "stall", "cut_out": 20.0}}


def problem_of(case: Case) -> swtopt.Problem:
    return swtopt.Problem(
        site={"wind_speed": 5.0, "turbulence": case.turbulence},
        rotor={"tip_radius": case.radius, "inertia": 100.0 * (case.radius / 3.3) ** 5},
        conditions={"build": "moulded"},
        variables={"free": ["shape", "chord", "twist", "generator"]},
        limits={"min_reserve": 0},
        optimiser={"tolerance": 1e-5},
        **_machine(case),
    )


def row_of(case: Case) -> dict[str, Any]:
    with collecting_warnings():
        basis, optimised, design, existing, _ = optimise_all(DesignBasis(problem_of(case)), quietly)
        rotors = {"design": design, "sg6043": optimised, "catalogue": existing[0]}
        lives = expected_lives(basis, [one.turbine for one in rotors.values()])
    best = max((1, 2), key=lambda at: lives.rotors[at].energy)  # SG6043 is in the catalogue too
    row = case._asdict() | {"catalogue": list(rotors.values())[best].turbine.aerofoils[0].name}
    for at, rival in zip((1, best), _RIVALS, strict=True):
        gain = lives.gain(0, at, at)
        row |= {f"over_{rival}": gain.value, f"over_{rival}_low": gain.low, f"over_{rival}_high": gain.high}
    row["converged"] = all(one.converged for one in rotors.values())
    progress(str(row))
    return row


@styled
def figure(rows: Rows) -> Figure:
    kinds = list(dict.fromkeys((row["radius"], row["machine"]) for row in rows))
    titles = [("Turbulence intensity, %", "Gain in annual energy, %")] * len(kinds)
    drawn, all_axes = panels(*titles, columns=min(len(kinds), len(MACHINES)), height=2.7)
    for axes, (radius, machine) in zip(all_axes, kinds, strict=True):
        own = [row for row in rows if (row["radius"], row["machine"]) == (radius, machine)]
        turbulence = 100 * np.array([row["turbulence"] for row in own])
        for shift, (rival, (name, shade)) in zip((-0.4, 0.4), _RIVALS.items(), strict=True):
            gain, low, high = (
                100 * np.array([row[f"over_{rival}{end}"] for row in own]) for end in ("", "_low", "_high")
            )
            look = {"marker": "o", "capsize": 2, "elinewidth": 0.8, "color": colour(shade), "label": name}
            axes.errorbar(turbulence + shift, gain, [gain - low, high - gain], **look)
        axes.axhline(0, color="black", linewidth=0.7)
        axes.set_title(f"{machine.capitalize()}, {2 * radius:g} m across")
    return add_legend(drawn)


def make(quick: bool) -> Study:
    cases = [Case(*one) for one in product(RADII, MACHINES, TURBULENCES)]
    cases = [Case(RADII[-1], MACHINES[0], TURBULENCES[-1])] if quick else cases
    with ProcessPoolExecutor(min(cores(), len(cases)), get_context("spawn"), tune_process) as pool:
        rows = list(pool.map(row_of, cases))
    paying = [row for row in rows if min(row[f"over_{rival}_low"] for rival in _RIVALS) > 0]
    answer = f"In {len(paying)} of {len(rows)} cases, the 90 % interval shows a gain over both existing aerofoils."
    columns = [("Radius, m", "radius", "g"), ("Machine", "machine", ""), ("Turbulence", "turbulence", ".0%")]
    columns += [(name, f"over_{rival}", "+.1%") for rival, (name, _) in _RIVALS.items()]
    columns += [("That aerofoil", "catalogue", ""), ("Converged", "converged", "")]
    drawn = figure(rows)
    part = Part("The gain of a new aerofoil", ["Bars are 90 % intervals."], [by_row(rows, columns)], [drawn])
    return Study(
        {"cases": rows}, Page("When a new aerofoil pays", answer, [part]), {"when-it-pays": drawn}, {"cases": rows}
    )


def main(arguments: Sequence[str] | None = None) -> int:
    return run_study("when_it_pays", make, __doc__, arguments)


if __name__ == "__main__":
    sys.exit(main())
