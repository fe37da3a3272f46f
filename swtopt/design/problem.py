"""The problem file. Each field's description is its entry in the reference."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from swtopt.formats.toml import Section, read_toml, validate
from swtopt.wind.air import Air
from swtopt.wind.field import MAX_FIELD_SAMPLES

AerofoilObjective = Literal["peak_lift_to_drag", "band_lift_to_drag", "blended_lift_to_drag"]
RotorObjective = Literal["turbulent_cp", "simulated_cp"]
Freedom = Literal["shape", "chord", "twist", "tip_speed_ratio"]


def _fraction(most: float) -> AfterValidator:
    def check(value: float) -> float:
        if value > most and value > 1 and value / 100 <= most:
            raise ValueError(f"this is a fraction, not a percentage. Write {value / 100:g} for {value:g} %")
        if not 0 <= value <= most:
            raise ValueError(f"this is a fraction. Give a value from 0 to {most:g}")
        return value

    return AfterValidator(check)


def _ordered(ends: tuple[float, float]) -> tuple[float, float]:
    if ends[0] > ends[1]:
        raise ValueError(f"the lower end is above the upper. Write [{ends[1]:g}, {ends[0]:g}]")
    return ends


Fraction = Annotated[float, _fraction(1)]
Thickness = Annotated[float, _fraction(0.4)]
Turbulence = Annotated[float, _fraction(0.6)]
Positive = Annotated[float, Field(gt=0)]
TipSpeedRatio = Annotated[float, Field(ge=1, le=15)]
OneOrMore = BeforeValidator(lambda value: [value] if isinstance(value, str) else value)


def key(default: Any, description: str, **bounds: Any) -> Any:
    return Field(default, description=description, **bounds)


class Site(Section):
    wind_speed: float = key(5.0, "Design wind: the mean speed at the hub, m/s", ge=1, le=50)
    turbulence: Turbulence | Literal["iec"] = key(0.25, 'Standard deviation over mean, or "iec" for IEC 61400-2')
    coverage: Fraction = key(0.9, "Share of the time that the band holds")
    shear: float = key(0.2, "Power-law exponent of the mean wind", ge=0, le=1)
    ncrit: float = key(5.0, "Critical amplification for transition: 9 in still air, less in turbulence", ge=0, le=18)
    density: Positive = key(Air().density, "Of the air, kg/m³")
    viscosity: Positive = key(Air().viscosity, "Kinematic viscosity of the air, m²/s", le=1e-3)

    @model_validator(mode="after")
    def _band_has_ends(self) -> Self:
        if not 0 < self.coverage <= 0.999:
            raise ValueError("coverage must be above 0 and at most 0.999: a normal distribution has no ends")
        return self


class RotorSection(Section):
    tip_radius: Positive = key(..., "m", le=200)
    hub_radius: Positive = key(..., "Radius at which the blade starts, m")
    hub_height: Positive = key(..., "m")
    blades: int = key(3, "Number of blades", ge=1, le=24)
    tip_speed_ratio: TipSpeedRatio = key(5.5, "Of the Glauert baseline, and the start of the design")
    inertia: Positive = key(..., "Of rotor and generator, kg m²")
    stations: int = key(22, "Stations along the blade", ge=10, le=100)
    rotational_correction: bool = key(False, "Apply Du and Selig's stall delay to the polars")

    @model_validator(mode="after")
    def _fits(self) -> Self:
        if self.hub_radius >= self.tip_radius:
            raise ValueError(f"hub_radius {self.hub_radius:g} leaves no blade. Make it less than tip_radius")
        if self.hub_height <= self.tip_radius:
            raise ValueError(f"hub_height {self.hub_height:g} puts the blades in the ground. Raise it above tip_radius")
        return self


class Baseline(Section):
    aerofoil: str = key("sg6043", "The aerofoil to beat: a name, a NACA number or a coordinate file")


class AerofoilSection(Section):
    start: str | None = key(None, "The shape that the design starts from; the baseline's by default")
    reynolds: float | None = key(None, "Design Re; by default the Glauert baseline's at 75 % radius", ge=2e4, le=2e7)
    band: float | None = key(
        None, "Half-width of the band for L/D objectives, degrees; by default the site's", ge=0, le=10
    )
    trip_upper: Fraction = key(1.0, "Forced transition on the upper side, x/c; 1 is none")
    trip_lower: Fraction = key(1.0, "Forced transition on the lower side, x/c; 1 is none")


class Objective(Section):
    maximise: Annotated[tuple[Literal[RotorObjective, AerofoilObjective], ...], OneOrMore] = key(
        ("turbulent_cp",), "One objective, or several to run in turn", min_length=1, max_length=10
    )
    model: Literal["inertia", "fixed_speed"] = key(
        "inertia", "Of the band and `turbulent_cp`; the second is the paper's"
    )
    robustness: Fraction = key(0.5, "In `blended_lift_to_drag`: 0 is peak L/D, 1 is band-weighted L/D")


class Variables(Section):
    free: Annotated[tuple[Freedom, ...], OneOrMore] = key(
        ("shape", "chord", "twist", "tip_speed_ratio"), "What may change. A chord or twist that may not is Glauert's"
    )
    control_points: int = key(7, "Of the splines that keep chord and twist smooth", ge=4, le=20)


class Limits(Section):
    min_thickness: Thickness = key(0.10, "Of the aerofoil, over its chord")
    max_thickness: Thickness | None = key(None, "Of the aerofoil, over its chord")
    min_trailing_edge: Annotated[float, _fraction(0.02)] = key(
        0.0025, "Over the chord. The baseline's is opened to it too"
    )
    min_confidence: Fraction = key(0.9, "The network's confidence, everywhere in the band", lt=1)
    max_planform: Positive | None = key(None, "Area of one blade, m²; by default the Glauert baseline's")
    min_chord: Positive | None = key(None, "m; by default 0.5 % of the tip radius")
    min_root_chord: Positive | None = key(None, "m; by default half the Glauert baseline's widest chord")
    max_chord: Positive | None = key(None, "m")
    tip_speed_ratio: Annotated[tuple[TipSpeedRatio, TipSpeedRatio], AfterValidator(_ordered)] = key(
        (3.0, 8.0), "Lowest and highest"
    )

    @model_validator(mode="after")
    def _agree(self) -> Self:
        for low, high in [
            ("min_thickness", "max_thickness"),
            ("min_trailing_edge", "max_thickness"),
            ("min_chord", "max_chord"),
        ]:
            least, most = getattr(self, low), getattr(self, high)
            if least is not None and most is not None and least >= most:
                raise ValueError(f"{low} {least:g} contradicts {high} {most:g}. Lower the first or raise the second")
        return self


class Optimiser(Section):
    method: Literal["SLSQP", "trust-constr"] = key("SLSQP", "SciPy's method. From Python, any OpenMDAO driver serves")
    max_iterations: int = key(300, "For each objective", ge=1, le=100_000)
    tolerance: Positive = key(
        3e-6, "Relative change at which it has converged; 30 times this for `simulated_cp`", le=0.01
    )


class SimulationSection(Section):
    seeds: int = key(12, "Winds in which the result is checked", ge=2, le=200)
    design_seeds: int = key(1, "Other winds, in which `simulated_cp` is optimised", ge=1, le=16)
    first_seed: int = key(1, "Design winds are numbered from here, and the check's from 1000 above", ge=0, le=2**31)
    duration: float = key(610.0, "Of each run, s; the first 10 s are left out", ge=30, le=3700)
    time_step: float | None = key(None, "Of the check, s; by default 0.1, or less for a small rotor", ge=0.005, le=0.2)
    grid: int = key(9, "Points along each side of the wind's grid", ge=2, le=31)


class Problem(Section):
    """A design problem. Paths in it are relative to its file."""

    format: Literal[1]
    name: str = key("New design", "Shown in the report and written to the aerofoil's file", max_length=200)
    site: Site = Site()
    rotor: RotorSection
    baseline: Baseline = Baseline()
    aerofoil: AerofoilSection = AerofoilSection()
    objective: Objective = Objective()
    variables: Variables = Variables()
    limits: Limits = Limits()
    optimiser: Optimiser = Optimiser()
    simulation: SimulationSection = SimulationSection()

    _source: Path = PrivateAttr(Path("problem"))

    @property
    def source(self) -> Path:
        return self._source

    @model_validator(mode="after")
    def _limits_fit_rotor(self) -> Self:
        limits, span = self.limits, self.rotor.tip_radius - self.rotor.hub_radius
        if limits.max_planform is not None and self.min_chord * span >= limits.max_planform:
            raise ValueError(
                f"limits.max_planform {limits.max_planform:g} contradicts limits.min_chord {self.min_chord:g}, which "
                f"alone takes {self.min_chord * span:.3g} m². Raise the first or lower the second"
            )
        if limits.max_chord is not None and limits.max_chord <= self.min_chord:
            raise ValueError(f"limits.max_chord contradicts limits.min_chord {self.min_chord:g}. Raise it")
        run = self.simulation
        if run.design_seeds * 10 * run.duration * run.grid**2 > MAX_FIELD_SAMPLES:
            raise ValueError(
                f"the wind would pass {MAX_FIELD_SAMPLES:,} samples. Lower simulation.duration, grid or design_seeds"
            )
        if self.variables.control_points > self.rotor.stations:
            raise ValueError("variables.control_points exceeds rotor.stations. Lower the first or raise the second")
        return self

    @property
    def min_chord(self) -> float:
        return self.limits.min_chord or 0.005 * self.rotor.tip_radius

    def changed(self, changes: dict[str, Any]) -> "Problem":
        """A checked copy with other values at dotted keys, as in `problem.changed({"site.turbulence": 0.3})`."""
        data = self.model_dump(exclude_unset=True)
        for dotted, value in changes.items():
            *tables, name = dotted.split(".")
            table = data
            for part in tables:
                table = table.setdefault(part, {})
            table[name] = value
        problem = validate(data, Problem, str(self._source))
        problem._source = self._source
        return problem


def load_problem(path: str | Path) -> Problem:
    """Read and check a problem file."""
    problem = read_toml(Path(path), Problem)
    problem._source = Path(path)
    return problem
