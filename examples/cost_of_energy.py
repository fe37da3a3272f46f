"""swtopt's rotor inside a larger OpenMDAO model: a permanent-magnet generator, and the cost of energy.

    python examples/cost_of_energy.py --out DIR

The generator and the prices are made up for the example. Put your own in their place.
"""

import argparse
import sys
from functools import partial
from pathlib import Path

import numpy as np
import openmdao.api as om

import swtopt
from swtopt.components import BladeMass, BladeSpline, BladeStations, RotorPerformance

WINDS = np.arange(3.0, 11.0)  # m/s, the middles of bins 1 m/s wide; the turbine stands still outside them
WEIBULL_SHAPE, WEIBULL_SCALE = 1.78, 5.71
HOURS = -8760 * np.diff(np.exp(-((np.append(WINDS - 0.5, WINDS[-1] + 0.5) / WEIBULL_SCALE) ** WEIBULL_SHAPE)))
MIN_CHORD = 0.1  # m; it stands in for strength

Formula = partial(om.ExecComp, do_coloring=False)  # colouring would leave a folder in the working directory


def at_winds(units: str | None) -> dict:
    return {"shape": len(WINDS), "units": units}


class Generator(om.Group):
    """A direct-drive permanent-magnet machine whose converter draws a current that grows as the square of speed."""

    def setup(self) -> None:
        speed, torque, current = at_winds("rad/s"), at_winds("N*m"), at_winds("A")
        mass, constant = {"units": "kg"}, {"units": "N*m/A"}
        winding = Formula("flux = 0.12 * generator_mass**0.83", flux=constant, generator_mass=mass)
        converter = Formula(
            "current = gain * rpm**2 / flux", current=current, gain={"units": "N*m*s**2"}, rpm=speed, flux=constant
        )
        machine = Formula(
            [
                "generator_torque = flux * current + 0.02 * generator_mass",  # the second term is the iron's drag
                "electrical_power = flux * rpm * current - 0.5 * current**2",  # through a winding of 0.5 ohm
            ],
            generator_torque=torque,
            electrical_power=at_winds("W"),
            flux=constant,
            current=current,
            rpm=speed,
            generator_mass=mass,
        )
        for name, part in {"winding": winding, "converter": converter, "machine": machine}.items():
            self.add_subsystem(name, part, promotes=["*"])


class Drivetrain(om.Group):
    """Newton's method finds, in each wind, the speed at which the rotor's torque equals the generator's."""

    def initialize(self) -> None:
        self.options.declare("rotor", default={}, desc="Options of RotorPerformance")

    def setup(self) -> None:
        self.add_subsystem("rotor", RotorPerformance(num_nodes=len(WINDS), **self.options["rotor"]), promotes=["*"])
        self.add_subsystem("generator", Generator(), promotes=["*"])
        balance = om.BalanceComp()
        balance.add_balance(
            "rpm",
            val=20 * WINDS,
            units="rpm",
            lower=5.0,
            lhs_name="torque",
            rhs_name="generator_torque",
            eq_units="N*m",
        )
        self.add_subsystem("balance", balance, promotes=["*"])
        self.nonlinear_solver = om.NewtonSolver(
            solve_subsystems=True, maxiter=30, atol=1e-10, rtol=1e-14, err_on_non_converge=True, iprint=-1
        )
        self.linear_solver = om.DirectSolver()


def costs() -> om.ExecComp:
    """A tenth of the capital is charged each year. The tower is priced by the radius and the greatest thrust."""
    capital = "2500 + 60 * blades * blade_mass + 25 * generator_mass + 0.8 * tip_radius * thrust[-1]"
    return Formula(
        f"cost_of_energy = 0.1 * ({capital}) / dot(hours, electrical_power)",
        cost_of_energy={"units": "USD/kW/h"},
        blade_mass={"units": "kg"},
        generator_mass={"units": "kg"},
        tip_radius={"units": "m"},
        thrust=at_winds("N"),
        hours={"val": HOURS, "units": "h"},
        electrical_power=at_winds("kW"),
    )


def turbine(blades: int = 3, ncrit: float = 5.0) -> om.Group:
    """From the blade's control points to `cost_of_energy`. Every variable is promoted."""
    parts = {
        "stations": BladeStations(),
        "chord_spline": BladeSpline(quantity="chord"),
        "twist_spline": BladeSpline(quantity="twist"),
        "mass": BladeMass(blades=blades),
        "drivetrain": Drivetrain(rotor={"blades": blades, "transition": swtopt.Transition(ncrit)}),
        "costs": costs(),
    }
    group = om.Group()
    for name, part in parts.items():
        group.add_subsystem(name, part, promotes=["*"])
    group.set_input_defaults("cst", swtopt.read_aerofoil("sg6043").cst)
    group.set_input_defaults("wind_speed", WINDS, units="m/s")
    group.set_input_defaults("tip_radius", 3.3, units="m")
    group.set_input_defaults("gain", 1.5, units="N*m*s**2")
    group.set_input_defaults("generator_mass", 100.0, units="kg")
    group.set_input_defaults("blades", float(blades))
    return group


def optimisation(recording: Path) -> om.Problem:
    """The problem, set up to record every design that it tries in the file `recording`."""
    driver = om.ScipyOptimizeDriver(optimizer="SLSQP", tol=1e-4, disp=False)
    problem = om.Problem(turbine(), driver, reports=False, work_dir=str(recording.parent.resolve()))
    model = problem.model
    model.add_design_var("tip_radius", lower=2.5, upper=4.5, ref=1.0)
    model.add_design_var("chord_points", lower=MIN_CHORD, upper=0.6, ref=0.2)
    model.add_design_var("twist_points", lower=-5.0, upper=35.0, ref=10.0)
    model.add_design_var("gain", lower=0.3, upper=8.0, ref=2.0)
    model.add_design_var("generator_mass", lower=30.0, upper=400.0, ref=100.0)
    model.add_constraint("rpm", indices=[-1], upper=220.0, ref=100.0)
    model.add_objective("cost_of_energy", ref=0.1)
    problem.driver.add_recorder(om.SqliteRecorder(recording.resolve()))
    problem.driver.recording_options["includes"] = ["rpm", "electrical_power", "chord", "twist"]
    problem.setup(mode="rev")
    problem.set_val("chord_points", np.maximum(problem.get_val("chord_points"), MIN_CHORD))
    return problem


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Optimise a rotor and its generator for the cost of energy.")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="the folder for cases.sql")
    recording = parser.parse_args(arguments).out / "cases.sql"
    try:
        recording.parent.mkdir(parents=True, exist_ok=True)
        recording.touch(exist_ok=False)
    except OSError as error:
        parser.error(f"cannot make {recording}: {error.strerror}. Name another folder.")
    problem = optimisation(recording)
    result = problem.run_driver()
    problem.cleanup()

    first = om.CaseReader(recording).get_case(0)
    for name, units in (("cost_of_energy", "USD/kW/h"), ("tip_radius", "m"), ("generator_mass", "kg")):
        print(f"{name}: from {first.get_val(name).item():.4g} to {problem.get_val(name).item():.4g} {units}")
    print(f"Recording: {recording}" if result.success else f"The optimiser did not converge. See {recording}.")
    return 0 if result.success else 1


if __name__ == "__main__":
    sys.exit(main())
