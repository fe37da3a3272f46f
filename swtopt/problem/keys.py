"""The tables of a problem file that have no module of their own.

Each field's description is its entry in the reference.
"""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from swtopt import defaults
from swtopt.errors import InputError
from swtopt.formats.core.fields import (
    Fraction,
    OneOrMore,
    Positive,
    Thickness,
    TipSpeedRatio,
    key,
)
from swtopt.formats.core.toml import Section
from swtopt.formats.polar.files import PolarNames

AerofoilObjective = Literal["peak_lift_to_drag", "band_lift_to_drag", "blended_lift_to_drag", "points_lift_to_drag"]
RotorObjective = Literal["expected_energy", "turbulent_cp", "simulated_cp", "yearly_energy"]
Freedom = Literal["shape", "chord", "twist", "tip_speed_ratio", "generator"]


def _from_radius(rule: Callable[[float], float], description: str) -> Any:
    """A length whose default follows from `tip_radius`. If that is absent or wrong, its own fault is told."""
    return Field(default_factory=lambda given: rule(given.get("tip_radius", 1.0)), description=description)


class RotorKeys(Section):
    tip_radius: Positive = Field(
        default_factory=lambda: 1.0,  # it only stands in, since the problem asks for one where it is needed
        description="Radius of the rotor, from its axis to the blade tip, m. It is required, unless `baseline.rotor` "
        "or `aerofoil.points` is given",
        le=200,
    )
    hub_radius: Positive = _from_radius(
        defaults.hub_radius, "Radius at which the blade starts, m; by default 15 % of tip_radius"
    )
    hub_height: Positive = _from_radius(
        defaults.hub_height, "Height of the hub above the ground, m; by default 10 m plus 1.5 times tip_radius"
    )
    blades: int = key(3, "Number of blades", ge=1, le=24)
    tip_speed_ratio: TipSpeedRatio = key(
        5.5,
        "Tip speed ratio (tip speed over wind speed) of the Glauert baseline. The design starts from it. The default "
        "is for three blades: it is higher for fewer, and lower for more or where the Reynolds number is low",
    )
    inertia: Positive | None = key(
        None, "Moment of inertia of rotor and generator, kg m²; by default it is computed from `[structure]`"
    )
    stations: int = key(22, "Number of stations (radial positions) along the blade", ge=10, le=100)
    rotational_correction: bool | None = key(
        None,
        "Whether rotation [delays stall](../explanation/stall.md#stall-delay); by default it does for polars that are "
        "computed from a shape, and not for given ones",
    )

    @model_validator(mode="before")
    @classmethod
    def _names_no_file(cls, given: Any) -> Any:
        for name in ("file", "rotor", "blade", "path"):
            if isinstance(given, dict) and isinstance(given.get(name), str):
                raise ValueError(
                    f"{name} is not one of its keys. To start from a rotor that you have, describe it in a rotor "
                    'file, and write rotor = "rotor.toml" under [baseline]'
                )
        return given

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if "tip_radius" not in self.model_fields_set:
            return self
        if self.hub_radius >= self.tip_radius:
            raise InputError(
                f"hub_radius {self.hub_radius:g} leaves no blade. Make it less than tip_radius",
                "hub_radius",
                "tip_radius",
            )
        if self.hub_height <= self.tip_radius:
            raise InputError(
                f"hub_height {self.hub_height:g} puts the blades in the ground. Raise it above tip_radius",
                "hub_height",
                "tip_radius",
            )
        return self


class OperationKeys(Section):
    """Operating limits. The efficiency, rated power and tip speed apply to an inverter that does not give its own."""

    cut_in: float = key(
        defaults.CUT_IN, "Cut-in wind speed: the lowest mean wind speed at which the turbine runs, m/s", ge=0.5
    )
    cut_out: float | None = key(
        None,
        "Cut-out wind speed, above which something stops the rotor, m/s; by default that of `[protection]`",
        gt=0,
        le=defaults.STRONGEST_WIND,
    )
    rated_power: Positive | None = key(None, "Rated electrical power, W; by default the power is not limited")
    max_tip_speed: float | None = key(
        None,
        "Tip speed at which an inverter brakes the rotor, m/s; by default it never does. With other generators, a "
        f"higher speed than this, or than {defaults.MAX_TIP_SPEED:g} m/s, gives a warning",
        ge=5,
        le=200,
    )
    efficiency: Fraction = key(defaults.EFFICIENCY, "Efficiency of the drivetrain", gt=0)
    cogging_torque: float = key(0.0, "Cogging torque, which holds the rotor at rest, N m", ge=0)
    friction_torque: float = key(0.0, "Friction torque, which resists at every speed, N m", ge=0)

    @model_validator(mode="after")
    def _runs(self) -> Self:
        if self.cut_in >= (highest := self.cut_out or defaults.STRONGEST_WIND):
            raise InputError(
                f"cut_in {self.cut_in:g} contradicts cut_out {highest:g}. Lower the first", "cut_in", "cut_out"
            )
        return self


class BaselineKeys(Section):
    aerofoil: str = key(
        "sg6043",
        "Baseline aerofoil, with which the design is compared: a name, a NACA number or a coordinate file. Or several "
        'from root to tip, as in "s823+s822". Beside given polars, it is their shape',
    )
    rotor: str | None = key(
        None,
        "A rotor file or a result folder, as the baseline and the start: [the turbine that you have]"
        "(../how-to/own-turbine.md). It gives whatever the problem leaves out",
    )
    polars: PolarNames | None = key(
        None, "Measured polars of the baseline aerofoil, in place of NeuralFoil's. Name them as in a rotor file"
    )


class PointKeys(Section):
    """The operating points of [an aerofoil with no rotor](../how-to/operating-points.md)."""

    reynolds: float = key(..., "Reynolds number of this point", ge=2e4, le=2e7)
    lift_coefficient: float | None = key(None, "Lift coefficient that the aerofoil must give here", ge=-1, le=2.5)
    alpha: float | None = key(None, "Angle of attack, degrees, in place of `lift_coefficient`", ge=-10, le=20)
    weight: float = key(1.0, "Weight of this point in the mean L/D. At 0 only its limits count", ge=0, le=1e6)
    ncrit: float | None = key(None, "Ncrit of this point; by default `site.ncrit`", ge=0, le=18)
    rough: bool = key(False, "Whether the leading edge is rough at this point")
    max_drag: Positive | None = key(None, "Maximum drag coefficient at this point", le=1)
    min_moment: float | None = key(
        None, "Minimum pitching moment coefficient at this point; by default `limits.min_moment`", ge=-1, le=0.2
    )

    @model_validator(mode="after")
    def _held_one_way(self) -> Self:
        if (self.lift_coefficient is None) == (self.alpha is None):
            raise ValueError("a point needs either lift_coefficient or alpha. Give one of them")
        return self


class AerofoilKeys(Section):
    start: str | None = key(None, "Aerofoil from which the optimisation starts; by default the baseline aerofoil")
    reynolds: float | None = key(
        None, "Design Reynolds number; by default that of the Glauert baseline at 75 % radius", ge=2e4, le=2e7
    )
    band: float | None = key(
        None,
        "Half-width of the band of angles of attack for lift-to-drag (L/D) objectives, degrees; by default it "
        "follows from the site's turbulence",
        ge=0,
        le=10,
    )
    lift_coefficient: float | None = key(
        None,
        "Design lift coefficient, in the middle of the band of angles of attack; by default it is free",
        ge=0.1,
        le=2.5,
    )
    solver: Literal["calibrated", "neuralfoil"] = key(
        "calibrated",
        "Source of the polars: NeuralFoil [calibrated on wind tunnel data](../explanation/calibration.md), or plain "
        "NeuralFoil. Both get [the model of stall](../explanation/stall.md)",
    )
    xfoil_check: bool = key(True, "Check the result and the baseline with XFOIL, if that is installed")
    trip_upper: Fraction = key(1.0, "Position of forced transition (a trip) on the upper side, x/c; 1 means no trip")
    trip_lower: Fraction = key(1.0, "Position of forced transition (a trip) on the lower side, x/c; 1 means no trip")
    points: tuple[PointKeys, ...] | None = key(
        None, "Operating points, for the objective `points_lift_to_drag`", min_length=1, max_length=30
    )


class MemberKeys(Section):
    name: str = key(
        ...,
        "Name of this aerofoil of the family. It labels the aerofoil's limits in the result",
        pattern=r"^[\w -]{1,30}$",
    )
    span: Fraction = key(
        ...,
        "Radial position of this aerofoil, as a fraction of the tip radius. Shapes blend linearly between members",
        gt=0,
        lt=1,
    )
    min_thickness: Thickness | None = key(
        None, "Minimum thickness of this aerofoil, as a fraction of the chord, in place of `limits.min_thickness`"
    )
    start: str | None = key(
        None,
        "Starting shape of this aerofoil; by default that of the design, thickened to the minimum thickness. It stays "
        'as it is unless "shape" is in `variables.free`',
    )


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
