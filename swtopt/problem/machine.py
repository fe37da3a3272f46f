"""The machine that a turbine becomes in a problem: its own parts first, and the problem's for the rest."""

from swtopt.errors import InputError
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.kinematics import RPM, rpm_at
from swtopt.rotor.load import Generator
from swtopt.rotor.spin import Resistance
from swtopt.turbine.generator import NO_LIMIT, Induction, Inverter, SquareLaw
from swtopt.turbine.machine import LEAST_FURL_WIND, Machine, Protection
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import available_power

_CP_AT_RATING = 0.35


def with_operation(problem: CoreProblem, inverter: Inverter, tip_radius: float) -> Inverter:
    """With the efficiency and the limits of `[operation]`, wherever it has none of its own."""
    given, usual = problem.operation, Inverter(None)
    keys = {
        "efficiency": given.efficiency,
        "rated_power": given.rated_power or NO_LIMIT,
        "max_rpm": rpm_at(1.0, given.max_tip_speed, tip_radius),
    }
    return inverter._replace(
        **{name: one for name, one in keys.items() if getattr(inverter, name) == getattr(usual, name)}
    )


def losses_of(problem: CoreProblem) -> Resistance:
    own, given = problem.generator.losses if problem.generator else Resistance(), problem.operation
    return Resistance(own.cogging or given.cogging_torque, own.friction or given.friction_torque)


def protection_of(problem: CoreProblem, turbine: Turbine) -> Protection:
    """Unless one is given: an induction machine stalls, a rated inverter furls at its rating, and the rest brake."""
    if given := turbine.protection or (problem.protection and problem.protection.value):
        return given
    generator = _generator(problem, turbine)
    if isinstance(generator, Inverter) and generator.rated_power < NO_LIMIT:
        per_cube = _CP_AT_RATING * generator.efficiency * available_power(problem.site.air, turbine.tip_radius, 1.0)
        if (wind := round(float(generator.rated_power / per_cube) ** (1 / 3), 1)) < problem.operation.cut_out:
            return Protection("furling", max(wind, LEAST_FURL_WIND))
    return Protection("stall" if isinstance(generator, Induction) else "brake")


def brake_speed(problem: CoreProblem, turbine: Turbine) -> float:
    """At which a brake trips if the load is lost, rad/s."""
    return RPM * (protection_of(problem, turbine).brake_rpm or NO_LIMIT)


def _generator(problem: CoreProblem, turbine: Turbine) -> Generator:
    if (generator := turbine.generator) is None:
        raise InputError(f"{turbine.name} has no generator. Give it `torque_gain`, in N m s².")
    if type(generator) is SquareLaw:
        return with_operation(problem, Inverter(generator.gain), float(turbine.tip_radius))
    return generator


def machine_of(problem: CoreProblem, turbine: Turbine) -> Machine:
    """For a turbine with a generator. A bare torque gain stands for the inverter that `[operation]` describes."""
    protection, given = protection_of(problem, turbine), problem.operation
    losses = losses_of(problem) if turbine.resistance is None else turbine.resistance
    return Machine(
        _generator(problem, turbine), losses, protection.furling, given.cut_in, protection.cut_out or given.cut_out
    )
