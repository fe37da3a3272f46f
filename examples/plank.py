"""A discipline of your own, in one file: the plank that a wooden blade is carved from.

    python examples/plank.py --out plank

It gives the problem file a table `[plank]` and a limit `max_plank_depth`, and the result its figures and a part of the
report. The root of an optimum blade is wide and steep, so a thin plank costs a little energy.
"""

import argparse

import numpy as np
import openmdao.api as om

import swtopt
from swtopt.disciplines import Curve, Discipline, Figures, Output, Panel, Part, Section, key


def plank_depth(chord, twist, allowance):
    """m along the rotor's axis, that the chord line spans at each station. `twist` is in degrees."""
    return chord * np.sin(np.radians(twist)) + allowance


class PlankDepth(om.ExplicitComponent):
    def initialize(self):
        self.options.declare("num_stations", types=int)

    def setup(self):
        stations = self.options["num_stations"]
        self.add_input("chord", shape=stations, units="m")
        self.add_input("twist", shape=stations, units="deg")
        self.add_input("allowance", units="m")
        self.add_output("plank_depth", shape=stations, units="m")
        self.declare_partials("plank_depth", ["chord", "twist"], rows=range(stations), cols=range(stations))
        self.declare_partials("plank_depth", "allowance", val=1.0)

    def compute(self, inputs, outputs):
        outputs["plank_depth"] = plank_depth(inputs["chord"], inputs["twist"], inputs["allowance"])

    def compute_partials(self, inputs, partials):
        angle = np.radians(inputs["twist"])
        partials["plank_depth", "chord"] = np.sin(angle)
        partials["plank_depth", "twist"] = np.radians(inputs["chord"] * np.cos(angle))


class PlankKeys(Section):
    allowance: float = key(0.005, "Extra depth for the section's thickness and for sanding, m", ge=0)


class PlankFigures(Figures):
    depth: np.ndarray
    """At each station, m."""
    max_depth: float


class Plank(Discipline):
    name = "plank"
    table, Keys = "plank", PlankKeys
    outputs = (Output("plank_depth", "m", "Of the plank", key="max_plank_depth", figure=lambda found: found.max_depth),)
    Figures = PlankFigures
    headline = (("Depth of the plank, mm", lambda found: 1000 * found.max_depth, "{:.0f}"),)

    def add_to(self, group, basis, wanted, rotor):
        group.add_subsystem("plank", PlankDepth(num_stations=rotor["num_stations"]), promotes=["*"])
        return {"allowance": basis.problem.plank.allowance}

    def assess(self, basis, turbine):
        depth = plank_depth(turbine.chord, turbine.twist + turbine.pitch, basis.problem.plank.allowance)
        return PlankFigures(depth=depth, max_depth=depth.max())

    def report(self, problem, rotors, found):
        curves = [Curve(rotors[index].blade.radius, one.depth, index) for index, one in enumerate(found)]
        return [Part("The plank", ["How deep it must be."], panels=[Panel("Radius, m", "Depth, m", curves)])]


PROBLEM = {
    "name": "A blade from a 38 mm plank",
    "rotor": {"tip_radius": 1.2, "hub_radius": 0.2, "hub_height": 12.0, "inertia": 1.0},
    "objective": {"maximise": "turbulent_cp"},  # the quickest
    "variables": {"free": ["chord", "twist", "tip_speed_ratio"]},
}
PLANK = {"plank.allowance": 0.008, "limits.max_plank_depth": 0.038}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Design a blade that fits in a plank.")
    parser.add_argument("--out", required=True, help="The folder to write.")
    # With a problem file, this is swtopt.load_problem(path, [Plank()]).
    problem = swtopt.load_problem(swtopt.Problem(**PROBLEM), [Plank()]).changed(PLANK)
    result = swtopt.run_design(problem)
    result.save(parser.parse_args().out)
    print(result.frames["rotors"][["name", "plank.max_depth", "gain.value"]])
