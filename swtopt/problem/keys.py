"""The tables that say what is optimised, and how it is searched for and checked.

Each field's description is its entry in the reference.
"""

from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, model_validator

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.formats.core.fields import (
    Fraction,
    OneOrMore,
    Positive,
    key,
)
from swtopt.formats.core.toml import Section

AerofoilObjective = Literal["peak_lift_to_drag", "band_lift_to_drag", "blended_lift_to_drag", "points_lift_to_drag"]
RotorObjective = Literal["expected_energy", "turbulent_cp", "simulated_cp", "yearly_energy"]
Freedom = Literal["shape", "chord", "twist", "tip_speed_ratio", "generator"]


class ObjectiveKeys(Section):
    maximise: Annotated[tuple[Literal[RotorObjective, AerofoilObjective] | str, ...], OneOrMore] = key(
        ("expected_energy",),
        "Objective to maximise, or several to optimise one after another. It may be any scalar output of the model, "
        "or one of these",
        max_length=10,
    )
    minimise: str | None = key(
        None, "Scalar output of the model to minimise, after the objectives that `maximise` names"
    )
    worst_weight: Fraction = key(
        0.0,
        "Weight of the worst condition in `expected_energy`: 0 takes the mean over the conditions, and 1 takes "
        "only the condition in which the design gains least",
    )
    model: Literal["inertia", "fixed_speed"] = key(
        "inertia",
        "Model of the rotor's speed in gusts, for the band of angles of attack and `turbulent_cp`. With "
        '"inertia" the speed follows the wind with a lag; with "fixed_speed" it stays constant, as in the '
        "[turbulent-inflow study](../explanation/sources.md)",
    )
    roughness: Fraction = key(
        0.0, "Weight, in `blended_lift_to_drag`, of the band-weighted L/D with leading-edge roughness, from 0 to 1"
    )
    robustness: Fraction = key(
        0.5, "Weight of the band in `blended_lift_to_drag`: 0 takes the peak L/D, and 1 the band-weighted L/D"
    )

    @model_validator(mode="before")
    @classmethod
    def _minimise_alone(cls, given: Any) -> Any:
        return {"maximise": ()} | given if isinstance(given, dict) and given.get("minimise") else given

    @model_validator(mode="after")
    def _has_one(self) -> Self:
        if not self.names:
            raise InputError('there is no objective. Give one, as in maximise = "expected_energy"', "maximise")
        known = get_args(RotorObjective) + get_args(AerofoilObjective)
        for name in self.names:
            if name not in known and (near := get_close_matches(name.lower(), known, cutoff=0.9)):
                raise InputError(f"{name!r} is not an objective. Did you mean {near[0]!r}?", "maximise")
        return self

    @property
    def names(self) -> tuple[str, ...]:
        return self.maximise + ((self.minimise,) if self.minimise else ())


def _speed_by_one_name(free: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys("tip_speed_ratio" if name == "generator" else name for name in free))


class VariableKeys(Section):
    free: Annotated[tuple[Freedom, ...], OneOrMore, AfterValidator(_speed_by_one_name)] = key(
        ("shape", "chord", "twist", "tip_speed_ratio"),
        "Design variables: what the optimiser may change. A chord or twist that is not listed is that of the Glauert "
        'blade, or of `baseline.rotor`. "tip_speed_ratio" and "generator" both free the generator\'s setting. '
        "By default a generator that `[generator]` gives stays as it is",
    )
    control_points: int = key(
        7, "Number of control points of the splines that keep chord and twist smooth", ge=4, le=20
    )


class OptimiserKeys(Section):
    method: Literal["SLSQP", "trust-constr"] = key(
        "SLSQP", "SciPy's optimisation method. From Python, you can use any OpenMDAO driver"
    )
    starts: int = key(
        1, "Number of starting shapes: the problem's own, and then random ones. The best result is kept", ge=1, le=100
    )
    seed: int = key(0, "Seed of the random starting shapes", ge=0)
    max_iterations: int = key(300, "Maximum number of iterations for each objective", ge=1, le=100_000)
    tolerance: Positive = key(
        3e-6,
        "Relative change of the objective at which the optimisation has converged. It is multiplied by 30 for "
        "`expected_energy` and `simulated_cp`",
        le=0.01,
    )


class SimulationKeys(Section):
    seeds: int = key(8, "Number of turbulent wind fields (seeds) in which the result is checked", ge=2, le=200)
    year_seeds: int = key(
        4, "Number of wind fields at each of five mean wind speeds, to check the annual energy", ge=2, le=100
    )
    design_seeds: int = key(1, "Number of separate wind fields in which `simulated_cp` is optimised", ge=1, le=16)
    first_seed: int = key(
        1,
        "First seed of the wind fields for the optimisation. The seeds for the check start 1000 higher",
        ge=0,
        le=2**31,
    )
    duration: float = key(
        defaults.DURATION,
        "Duration of each simulation, s; the first 10 s are left out of the statistics",
        ge=30,
        le=3700,
    )
    time_step: float | None = key(
        None,
        "Time step of the simulations that check the result, s; by default 0.1, or less for a small rotor",
        ge=0.005,
        le=0.2,
    )
    grid: int = key(defaults.GRID, "Number of grid points along each side of the wind field", ge=2, le=31)

    @property
    def samples(self) -> int:
        """Time steps × grid points of one wind."""
        return round(self.duration / defaults.WIND_STEP) * self.grid**2


class TradeOffKeys(Section):
    """The Pareto front of peak L/D against band-weighted L/D.

    With `maximise = "band_lift_to_drag"`, its best point is the design. With any other objective it is shown beside
    the design. Without this table, a turbine with a new aerofoil gets a front of 4 points, in at most 8 wind fields.
    """

    points: int = key(15, "Number of points on the Pareto front; 0 leaves the front out", ge=0, le=100)
    placed: tuple[str, ...] = key(
        ("sg6041", "sg6042", "sg6043"),
        "Existing aerofoils to show beside the Pareto front. The baseline aerofoil is always shown",
        max_length=12,
    )
    seeds: int = key(
        30,
        "Greatest number of wind fields in which the points are simulated. Fewer are used if they tell the best point "
        "from the others",
        ge=2,
        le=100,
    )

    @model_validator(mode="after")
    def _has_two_ends(self) -> Self:
        if self.points == 1:
            raise InputError("one point is no front. Give 2 or more points, or 0", "points")
        return self
