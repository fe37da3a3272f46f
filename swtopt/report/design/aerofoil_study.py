"""What an aerofoil study found: the design of a shape alone, on a Glauert blade that is not meant to be built."""

from swtopt.analysis.assessment import SimulatedRotor
from swtopt.formats.core.document import Cell, Part, Table, by_column
from swtopt.jobs.design.design_result import Result
from swtopt.report.design import findings, trade_off
from swtopt.report.design.expectation import interval
from swtopt.report.words import ENERGY_CP

_SAME_AREA = 0.01


def _compared(result: Result) -> list[SimulatedRotor]:
    """The baseline aerofoil stands twice only if the objective gave it another angle."""
    first = result.rotors[0]
    return [
        one
        for one in result.shown_rotors
        if one.role != "optimised_baseline" or abs(one.planform / first.planform - 1) > _SAME_AREA
    ]


def table(result: Result) -> Table:
    rotors = _compared(result)
    rows: list[Cell[SimulatedRotor]] = [
        (f"{ENERGY_CP}, predicted", lambda one: one.turbulent_cp, "{:.4f}"),
        (
            "Predicted gain",
            lambda one: one.gain and 100 * (one.turbulent_cp / rotors[0].turbulent_cp - 1),
            "{:+z.2f} %",
        ),
        ("Simulated gain, with the wake's lag", lambda one: one.gain and interval(one.gain, 2), "{}"),
        ("Simulated gain, with no lag", lambda one: one.gain_without_lag and interval(one.gain_without_lag, 2), "{}"),
        findings.AREA,
        ("Lift coefficient in the mean wind", lambda one: one.aerofoil.lift_coefficient, "{:.2f}"),
        *findings.RATIOS,
    ]
    return by_column([one.name for one in rotors], rotors, rows)


def answer(result: Result) -> str:
    (baseline, _, design), run = result.rotors, result.simulation
    assert design.gain
    speed = "at a fixed speed" if result.problem.objective.model == "fixed_speed" else "that follows the wind"
    without_lag = f", and by {interval(design.gain_without_lag, 2)} without" if design.gain_without_lag else ""
    sentences = [
        result.advice.headline,
        f"On a rotor {speed} in {100 * run.turbulence:.3g} % turbulence, it changes the predicted "
        f"energy-weighted Cp of {baseline.name} by {100 * (design.turbulent_cp / baseline.turbulent_cp - 1):+z.2f} %.",
        f"In simulation the energy changes by {interval(design.gain, 2)} with the wake's lag{without_lag}.",
        f"Its blade has an area of {design.planform:.3g} m², against {baseline.planform:.3g} m².",
        result.advice.detail,
        trade_off.answer(result.front) or f"Every L/D is from {findings.polars_text(result)}.",
    ]
    return " ".join(filter(None, sentences))


def part(result: Result) -> Part:
    run = result.simulation
    method = (
        f"Each aerofoil is on a clean Glauert blade, which is sized for its own design angle. All ran in the same "
        f"{len(run.seeds)} wind fields of {run.duration:g} s. The 95 % intervals cover the scatter between those "
        f"fields, and not the errors of the models. Every L/D is from {findings.polars_text(result)}."
    )
    further = (
        "Roughness, errors of building and a real generator usually take much of such a gain. To find the annual "
        "energy of a blade that can be built, name aerofoil.dat as baseline.aerofoil in a turbine's problem."
    )
    return Part("On a rotor", [method, further], [table(result)])
