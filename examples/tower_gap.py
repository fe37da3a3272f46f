"""A discipline of your own, in one file: the gap between the blade's trailing edge and the tower.

    python examples/tower_gap.py --out tower-gap

It gives the problem file a table `[tower]` and a limit `min_tower_gap`, and the result its figures and a part of the
report. The root of an optimum blade is wide and steep, so a tower that stands close costs a little energy.
"""

import argparse

import numpy as np
import openmdao.api as om

import swtopt
from swtopt.disciplines import Curve, Discipline, Figures, Output, Panel, Part, Section, key

BEHIND_AXIS = 0.75  # of the chord: the sections twist about their quarter-chord points


def tower_gap(chord, twist, distance):
    """m, at each station of a blade that does not bend. `twist` is in degrees."""
    return distance - BEHIND_AXIS * chord * np.sin(np.radians(twist))


class TowerGap(om.ExplicitComponent):
    def initialize(self):
        self.options.declare("num_stations", types=int)

    def setup(self):
        stations = self.options["num_stations"]
        self.add_input("chord", shape=stations, units="m")
        self.add_input("twist", shape=stations, units="deg")
        self.add_input("tower_distance", units="m")
        self.add_output("tower_gap", shape=stations, units="m")
        self.declare_partials("tower_gap", ["chord", "twist"], rows=range(stations), cols=range(stations))
        self.declare_partials("tower_gap", "tower_distance", val=1.0)

    def compute(self, inputs, outputs):
        outputs["tower_gap"] = tower_gap(inputs["chord"], inputs["twist"], inputs["tower_distance"])

    def compute_partials(self, inputs, partials):
        angle = np.radians(inputs["twist"])
        partials["tower_gap", "chord"] = -BEHIND_AXIS * np.sin(angle)
        partials["tower_gap", "twist"] = -BEHIND_AXIS * np.radians(inputs["chord"] * np.cos(angle))


class TowerKeys(Section):
    distance: float = key(0.15, "Distance from the rotor's plane to the face of the tower, m", ge=0)


class TowerFigures(Figures):
    gap: np.ndarray
    """At each station, m."""
    min_gap: float


class Tower(Discipline):
    name = "tower"
    table, Keys = "tower", TowerKeys
    outputs = (Output("tower_gap", "m", "Gap to the tower", key="min_tower_gap", figure=lambda found: found.min_gap),)
    Figures = TowerFigures
    headline = (("Gap to the tower, mm", lambda found: 1000 * found.min_gap, "{:.0f}"),)

    def add_to(self, group, basis, wanted, rotor):
        group.add_subsystem("tower", TowerGap(num_stations=rotor["num_stations"]), promotes=["*"])
        return {"tower_distance": basis.problem.tower.distance}

    def assess(self, basis, turbine):
        gap = tower_gap(turbine.chord, turbine.twist + turbine.pitch, basis.problem.tower.distance)
        return TowerFigures(gap=gap, min_gap=gap.min())

    def report(self, problem, rotors, found):
        curves = [Curve(rotors[index].blade.radius, one.gap, index) for index, one in enumerate(found)]
        return [Part("The tower", ["How near each blade comes."], panels=[Panel("Radius, m", "Gap, m", curves)])]


PROBLEM = {
    "name": "A blade close to its tower",
    "rotor": {"tip_radius": 1.2, "hub_radius": 0.2, "hub_height": 12.0, "inertia": 1.0},
    "objective": {"maximise": "turbulent_cp"},  # the quickest
    "variables": {"free": ["chord", "twist", "tip_speed_ratio"]},
}
TOWER = {"tower.distance": 0.08, "limits.min_tower_gap": 0.0575}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Design a blade that keeps clear of its tower.")
    parser.add_argument("--out", required=True, help="The folder to write.")
    # With a problem file, this is swtopt.load_problem(path, [Tower()]).
    problem = swtopt.load_problem(swtopt.Problem(**PROBLEM), [Tower()]).changed(TOWER)
    result = swtopt.run_design(problem)
    result.save(parser.parse_args().out)
    print(result.frames["rotors"][["name", "tower.min_gap", "gain.value"]])
