"""Size a turbine for the lowest cost of energy, by adding a cost model to swtopt's own OpenMDAO problem.

    python examples/cost_of_energy.py --out DIR

The prices are made up for the example. Put your own in their place.
"""

import argparse
from pathlib import Path

import openmdao.api as om

import swtopt

PROBLEM = {
    "name": "Cheapest energy",
    "site": {"wind_speed": 4.5, "weibull_shape": 2.0},  # at a height of 10 m
    "structure": {"material": "glass_fibre", "wall": 0.004, "hub_inertia": 5.0, "wind_class": "IV"},
    "protection": {"kind": "furling", "furl_wind": 11.0},
    "objective": {"maximise": "yearly_energy"},
    "variables": {"free": ["chord", "twist", "tip_speed_ratio"]},
    "limits": {"max_blade_mass": "none", "max_sound_power": "none"},  # the baseline's would hold it to the first size
}
UNITS = {"tip_radius": "m", "hub_radius": "m", "hub_height": "m", "wind_speed": "m/s", "weibull_scale": "m/s"}
UNITS |= {"planform": "m**2", "blade_mass": "kg", "yearly_energy": "kW*h"}
CAPITAL = "4000 + 180 * blade_mass + 250 * tip_radius**3 + 3 * tip_radius * hub_height**2"


def formulas(*equations):
    known = {name: {"units": units} for name, units in UNITS.items() if any(name in one for one in equations)}
    return om.ExecComp(equations, do_coloring=False, **known)


def cheapest_energy(start_radius, cases):
    """The problem, set up to record each design that it tries in the file `cases`."""
    problem = swtopt.build_problem(
        swtopt.Problem(rotor={"tip_radius": start_radius}, **PROBLEM), outputs=["blade_mass"]
    )
    wind = ["wind_speed = 4.5 * (hub_height / 10)**0.2", "weibull_scale = 5.078 * (hub_height / 10)**0.2"]
    cost = [f"cost_of_energy = 0.1 * ({CAPITAL}) / yearly_energy", "solidity = 0.955 * planform / tip_radius**2"]
    model = problem.model
    model.add_subsystem("tower", formulas("hub_radius = 0.15 * tip_radius", *wind), promotes=["*"])
    model.add_subsystem("costs", formulas(*cost), promotes=["*"])
    model.add_design_var("tip_radius", lower=2.0, upper=4.5, ref=0.5)
    model.add_design_var("hub_height", lower=8.0, upper=30.0, ref=4.0)
    model.add_constraint("planform", upper=3.0)  # in place of the problem's limit, which suits only the first size
    model.add_constraint("solidity", upper=0.08, ref=0.01)
    model.add_objective("cost_of_energy", ref=0.001)
    problem.driver.add_recorder(om.SqliteRecorder(cases.resolve()))
    problem.setup()
    return problem


def main(out, start_radius=2.5):
    out.mkdir(parents=True)
    stopped = cheapest_energy(start_radius, out / "first.sql")
    stopped.driver.options["maxiter"] = 5
    stopped.run_driver()
    stopped.cleanup()

    problem = cheapest_energy(start_radius, out / "second.sql")
    problem.load_case(om.CaseReader(out / "first.sql").get_case(-1))
    problem.run_driver()
    problem.cleanup()
    print({name: round(problem.get_val(name).item(), 3) for name in ("cost_of_energy", "tip_radius", "hub_height")})
    swtopt.result_from(problem).save(out / "result")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Size a turbine for the lowest cost of energy.")
    parser.add_argument("--out", type=Path, required=True, help="a new folder for the recordings and the result")
    out = parser.parse_args().out
    if out.exists():
        parser.error(f"{out} exists already. Name a new folder.")
    main(out)
