"""A user's model around swtopt's rotor: a made-up generator, whose speed Newton's method finds, and its cost."""

from functools import partial

import numpy as np
import openmdao.api as om

import swtopt
from swtopt.components import BladeMass, BladeSpline, BladeStations, RotorPerformance

WINDS = np.arange(3.0, 11.0)  # m/s, the middles of bins 1 m/s wide; the turbine stands still outside them
WEIBULL_SHAPE, WEIBULL_SCALE = 1.78, 5.71
HOURS = -8760 * np.diff(np.exp(-((np.append(WINDS - 0.5, WINDS[-1] + 0.5) / WEIBULL_SCALE) ** WEIBULL_SHAPE)))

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
