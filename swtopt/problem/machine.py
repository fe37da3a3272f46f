"""The machine that a turbine becomes in a problem: its own parts first, and the problem's for the rest."""

from dataclasses import replace

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.kinematics import rpm_at
from swtopt.rotor.load import Generator
from swtopt.rotor.spin import Resistance
from swtopt.runtime.last_result import keeps_last
from swtopt.turbine.generator import NO_LIMIT, Induction, Inverter, SquareLaw
from swtopt.turbine.machine import Machine, Protection
from swtopt.turbine.steady_loads import behind_its_tail
from swtopt.turbine.turbine import Turbine


def with_operation(problem: CoreProblem, inverter: Inverter, tip_radius: float) -> Inverter:
    """With the efficiency and the limits of `[operation]`, wherever it has none of its own."""
    given, usual = problem.operation, Inverter(None)
    keys = {
        "efficiency": given.efficiency,
        "rated_power": given.rated_power or NO_LIMIT,
        "max_rpm": rpm_at(1.0, given.max_tip_speed, tip_radius) if given.max_tip_speed else NO_LIMIT,
    }
    return inverter._replace(
        **{name: one for name, one in keys.items() if getattr(inverter, name) == getattr(usual, name)}
    )


def losses_of(problem: CoreProblem) -> Resistance:
    own, given = problem.generator.losses if problem.generator else Resistance(), problem.operation
    return Resistance(own.cogging or given.cogging_torque, own.friction or given.friction_torque)


def protection_of(problem: CoreProblem, turbine: Turbine) -> Protection:
    """That which is stated, and no other. Only an induction machine holds its rotor in stall by its nature."""
    given = turbine.protection or (problem.protection and problem.protection.value)
    given = given or Protection("stall" if isinstance(turbine.generator, Induction) else "none")
    return replace(given, cut_out=given.cut_out or problem.operation.cut_out)


def described_protection(problem: CoreProblem, turbine: Turbine) -> str:
    """With any limit that its inverter sets to its speed."""
    generator, text = _generator(problem, turbine), protection_of(problem, turbine).described
    if isinstance(generator, Inverter) and generator.max_rpm < NO_LIMIT:
        return f"{text}, on an inverter that holds it under {generator.max_rpm:,.0f} rpm"
    return text


def _generator(problem: CoreProblem, turbine: Turbine) -> Generator:
    if (generator := turbine.generator) is None:
        raise InputError(f"{turbine.name} has no generator. Give it `torque_gain`, in N m s².")
    if type(generator) is SquareLaw:
        return with_operation(problem, Inverter(generator.gain), float(turbine.tip_radius))
    return generator


@keeps_last
def machine_of(problem: CoreProblem, turbine: Turbine) -> Machine:
    """For a turbine with a generator, as it works with this rotor."""
    return behind_its_tail(turbine.solved, machine_for_any_rotor(problem, turbine), problem.site.air)


def machine_for_any_rotor(problem: CoreProblem, turbine: Turbine) -> Machine:
    """Its tail may still yield to a thrust. A bare torque gain stands for the inverter that `[operation]` describes."""
    protection = protection_of(problem, turbine)
    losses = losses_of(problem) if turbine.resistance is None else turbine.resistance
    running = problem.operation.cut_in, protection.stopped_above or defaults.STRONGEST_WIND
    return Machine(_generator(problem, turbine), losses, protection.furling, *running)
