"""A job takes one core, so another compiles the code and makes the winds that it is about to need."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from threading import Thread

from swtopt.analysis.gains import simulate_rotors
from swtopt.components.base import PureComponent
from swtopt.errors import ComputationError, InputError
from swtopt.optimisation.assembly import Assembly
from swtopt.optimisation.plan import plan
from swtopt.optimisation.starts import starting_state
from swtopt.problem.brief import Brief
from swtopt.runtime.numerics import has_lean_compiler
from swtopt.runtime.threads import cores


def _compile_model(brief: Brief) -> None:
    """From its last component back, to meet the optimiser that begins at the first."""
    stage = plan(brief, tuple(name for name in brief.problem.variables.free if name != "shape"))[-1]
    model = Assembly(brief, stage, starting_state(brief, brief.reference)).set_up().model
    for component in reversed(list(model.system_iter(typ=PureComponent))):
        component.compile_ahead()


def _meanwhile(work: Callable[[], None]) -> None:
    def run() -> None:
        with suppress(InputError, ComputationError):  # the real run will meet them again, and say so
            work()

    if cores() > 1:
        Thread(target=run).start()


def compile_meanwhile(brief: Brief) -> None:
    if brief.is_all_ours and has_lean_compiler():  # a user's own components may not bear threads
        _meanwhile(lambda: _compile_model(brief))


def prepare_simulation_meanwhile(brief: Brief, seeds: Sequence[int]) -> None:
    turbine = brief.reference.turbine

    def prepare() -> None:
        brief.winds.make_ahead(seeds, float(turbine.tip_radius))
        simulate_rotors(brief, [turbine], seeds[:1], [brief.site.turbulence])

    _meanwhile(prepare)
