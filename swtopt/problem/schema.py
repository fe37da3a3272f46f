"""The problem file, and the checks that span its tables."""

import math
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, get_args

from pydantic import PrivateAttr, ValidationError, model_validator

from swtopt.entries import plain
from swtopt.errors import InputError
from swtopt.formats.core.fields import key
from swtopt.formats.core.toml import FORMAT, Section, first_fault, validate
from swtopt.formats.machine.generator import GeneratorKeys
from swtopt.formats.machine.protection import ProtectionKeys
from swtopt.formats.structure_keys import RootKeys
from swtopt.problem import keys
from swtopt.problem.aerofoil_keys import AerofoilKeys, BaselineKeys, MemberKeys
from swtopt.problem.condition_keys import ConditionKeys, ScreenKeys
from swtopt.problem.limit_keys import LimitKeys
from swtopt.problem.load_keys import LoadKeys
from swtopt.problem.rotor_keys import OperationKeys, RotorKeys
from swtopt.problem.site_keys import SiteKeys
from swtopt.problem.sweep_keys import Sweep
from swtopt.rotor.proportions import closed_form_tip_chord, usual_tip_speed_ratio
from swtopt.wind.field import MAX_FIELD_SAMPLES

TABLES_OF_AEROFOIL = ("format", "name", "site", "baseline", "aerofoil", "objective", "limits", "inputs", "optimiser")
"""All that a problem with operating points uses."""
_MACHINE = ("generator", "protection")
_FORMER_DEFAULTS = (("efficiency", 0.85), ("cut_out", 20.0))


def _fault(message: str, *more: str) -> InputError:
    """Of the keys that the message names, each as table.key, and of any `more`."""
    return InputError(message, *re.findall(r"\b[a-z_]+\.[a-z_]+", message), *more)


class CoreProblem(Section):
    """A design problem. Paths in it are relative to its file. Its disciplines add tables and keys to these."""

    disciplines: ClassVar[tuple[Any, ...]] = ()
    """Each is a `Discipline`, which itself takes a problem."""

    format: Literal[1]
    name: str = key(
        "New design", "Name of the design. It is shown in the report and written to the aerofoil's file", max_length=200
    )
    site: SiteKeys = SiteKeys()
    rotor: RotorKeys = RotorKeys()
    generator: GeneratorKeys | None = None
    protection: ProtectionKeys | None = None
    operation: OperationKeys = OperationKeys()
    baseline: BaselineKeys = BaselineKeys()
    aerofoil: AerofoilKeys = AerofoilKeys()
    family: tuple[MemberKeys, ...] = key((), "Several aerofoils along the span, from root to tip", max_length=6)
    conditions: ConditionKeys = ConditionKeys()
    objective: keys.ObjectiveKeys = keys.ObjectiveKeys()
    variables: keys.VariableKeys = keys.VariableKeys()
    limits: LimitKeys = LimitKeys()
    inputs: dict[str, float | tuple[float, ...]] | None = key(
        None, "A table of values for the inputs of your own components, by name, in each input's units"
    )
    optimiser: keys.OptimiserKeys = keys.OptimiserKeys()
    simulation: keys.SimulationKeys = keys.SimulationKeys()
    structure: LoadKeys = LoadKeys()
    root: RootKeys = RootKeys()
    screen: ScreenKeys = ScreenKeys()
    trade_off: keys.TradeOffKeys | None = None
    sweep: Sweep | None = key(None, "The cases for `swtopt sweep`, as a table. Other commands leave it out")
    _source: Path = PrivateAttr(Path("problem"))

    def __init__(self, /, **tables: Any) -> None:
        try:
            super().__init__(**{"format": FORMAT} | tables)
        except ValidationError as error:
            raise first_fault(error, tables, type(self)) from None

    @property
    def source(self) -> Path:
        return self._source

    @model_validator(mode="before")
    @classmethod
    def _without_overridden_defaults(cls, given: Any) -> Any:
        """Files of version 0.2 may spell out its defaults, beside a table that gives another value."""
        if not isinstance(given, dict) or not isinstance(operation := given.get("operation"), dict):
            return given
        machine = [table for name in _MACHINE if isinstance(table := given.get(name), dict)]
        overridden = {name for table in machine for name in table if (name, operation.get(name)) in _FORMER_DEFAULTS}
        return given | {"operation": {name: value for name, value in operation.items() if name not in overridden}}

    @model_validator(mode="after")
    def _machine_is_given_once(self) -> Self:
        for name, value in self.operation.model_dump(exclude_defaults=True).items():
            for table in _MACHINE:
                if getattr(getattr(self, table), name, None) not in (None, value):
                    raise _fault(f"operation.{name} contradicts {table}.{name}. Give it once")
        stop = self.protection.value.stopped_above if self.protection else None
        if stop and stop <= self.operation.cut_in:
            raise _fault("operation.cut_in contradicts protection.cut_out. Lower the first")
        return self

    def _by_default(self, table: str, name: str, value: Any) -> None:
        """It stays out of the keys that were set: `changed` and a sweep's identity go by those."""
        if name not in (keys := getattr(self, table)).model_fields_set:
            vars(self)[table] = keys = keys.model_copy()
            vars(keys)[name] = value

    @model_validator(mode="after")
    def _has_a_rotor_or_points(self) -> Self:
        if (points := self.aerofoil.points) is None:
            if "points_lift_to_drag" in self.objective.names:
                raise _fault(
                    "the objective points_lift_to_drag needs operating points. Add [[aerofoil.points]]",
                    "objective.maximise",
                )
            if "tip_radius" not in self.rotor.model_fields_set and self.baseline.rotor is None:
                raise _fault("rotor.tip_radius is missing. Add it")
            return self
        self._by_default("objective", "maximise", ("points_lift_to_drag",))
        if self.objective.names != ("points_lift_to_drag",) or "shape" not in self.variables.free:
            raise _fault(
                'aerofoil.points needs maximise = "points_lift_to_drag" alone, with the shape free',
                "objective.maximise",
            )
        if not any(point.weight for point in points):
            raise _fault("every one of aerofoil.points has the weight 0. Give one of them more")
        if self.sweep or self.baseline.polars or self.baseline.rotor:
            raise _fault(
                "aerofoil.points goes with neither [sweep] nor baseline.polars nor baseline.rotor. Leave one out"
            )
        return self

    @model_validator(mode="after")
    def _defaults_follow_the_problem(self) -> Self:
        if self.generator and self.generator.is_set:
            self._by_default("variables", "free", ("shape", "chord", "twist"))
        rotor, (slowest, fastest) = self.rotor, self.limits.tip_speed_ratio
        ratio = usual_tip_speed_ratio(
            rotor.tip_radius, rotor.blades, self.site.wind_speed, float(self.site.air.viscosity)
        )
        self._by_default("rotor", "tip_speed_ratio", min(max(round(ratio, 1), slowest), fastest))
        return self

    @model_validator(mode="after")
    def _limits_fit_rotor(self) -> Self:
        if self.baseline.rotor is not None and "tip_radius" not in self.rotor.model_fields_set:
            return self  # until its file has been read
        limits, span = self.limits, self.rotor.tip_radius - self.rotor.hub_radius
        if limits.max_planform is not None and self.min_chord * span >= limits.max_planform:
            raise _fault(
                f"limits.max_planform {limits.max_planform:g} contradicts limits.min_chord {self.min_chord:g}, which "
                f"alone takes {self.min_chord * span:.3g} m². Raise the first or lower the second"
            )
        if limits.max_chord is not None and limits.max_chord <= self.min_chord:
            raise _fault(f"limits.max_chord contradicts limits.min_chord {self.min_chord:g}. Raise it")
        if self.rotor.inertia is None and self.baseline.polars and "aerofoil" not in self.baseline.model_fields_set:
            raise _fault("polars alone give no mass. Add rotor.inertia, or name their shape as baseline.aerofoil")
        self.root.check_start(self.rotor.hub_radius)
        if self.structure.plank and (self.root.depth or self.root.shape not in (None, "rectangular")):
            raise _fault(
                "with structure.plank the root is the whole plank. Leave out its shape and size in [root]",
                "root.shape",
                "root.depth",
            )
        if self.structure.wall == "sized" and not limits.min_reserve:
            raise _fault(
                'structure.wall = "sized" needs a safety reserve to size it for. Raise limits.min_reserve above 0'
            )
        for discipline in self.disciplines:
            discipline.check(self)
        if self.simulation.design_seeds * self.simulation.samples > MAX_FIELD_SAMPLES:
            raise _fault(
                f"the wind fields would exceed {MAX_FIELD_SAMPLES:,} samples. Lower simulation.duration, grid or "
                "design_seeds",
                "simulation.grid",
                "simulation.design_seeds",
            )
        if self.variables.control_points > self.rotor.stations:
            raise _fault("variables.control_points exceeds rotor.stations. Lower the first or raise the second")
        return self

    @model_validator(mode="after")
    def _family_and_front_can_run(self) -> Self:
        free, spans = set(self.variables.free), [member.span for member in self.family]
        on_aerofoil = [name in get_args(keys.AerofoilObjective) for name in self.objective.names]
        if len(spans) == 1 or any(inner >= outer for inner, outer in pairwise(spans)):
            raise _fault("a family needs two or more members, with spans that rise from root to tip", "family")
        if len({member.name for member in self.family}) < len(spans):
            raise _fault("two members of the family have one name. Give each its own", "family")
        is_of_one_shape = any(on_aerofoil) or (self.trade_off and self.trade_off.points)
        if spans and (is_of_one_shape or ("shape" in free and not free >= {"chord", "twist"})):
            raise _fault(
                "a family needs an objective on the whole rotor. If its shape is free, chord and twist must be too",
                "family",
                "objective.maximise",
            )
        if spans and "shape" not in free and self.aerofoil.lift_coefficient:
            raise _fault("aerofoil.lift_coefficient needs one aerofoil, or a family that is free. Leave it out")
        if self.baseline.rotor is not None and (is_of_one_shape or spans or self.baseline.polars):
            raise _fault(
                "baseline.rotor has its own aerofoils and needs an objective on the whole rotor. Leave out any "
                "[[family]], [trade_off], baseline.polars and L/D objective"
            )
        if self.trade_off and self.trade_off.points and "shape" not in free:
            raise _fault('a trade-off needs a shape to change. Add "shape" to variables.free', "trade_off.points")
        if self.objective.roughness and "blended_lift_to_drag" not in self.objective.maximise:
            raise _fault('objective.roughness is a weight in "blended_lift_to_drag". Maximise that, or leave it out')
        if self.limits.min_peak_lift_to_drag and not all(on_aerofoil):
            raise _fault("limits.min_peak_lift_to_drag needs L/D objectives. Use one, or leave the limit out")
        return self

    @property
    def min_chord(self) -> float:
        """By default, that at which the thinnest aerofoil can still be built, as far as the blade has room for it."""
        limits, rotor = self.limits, self.rotor
        least = self.conditions.least_thickness(self.structure.material, rotor.tip_radius)
        buildable = least / limits.min_thickness if limits.min_thickness else math.inf
        room = [closed_form_tip_chord(rotor.tip_radius, rotor.blades, rotor.tip_speed_ratio)]
        room += [limits.max_chord / 2] if limits.max_chord else []
        room += [limits.max_planform / (rotor.tip_radius - rotor.hub_radius) / 2] if limits.max_planform else []
        return limits.min_chord or min(buildable, *room)

    @property
    def is_aerofoil_study(self) -> bool:
        """Whether only the shape is designed, on a Glauert blade that has no generator and is not sized to be built."""
        objectives = {*get_args(keys.AerofoilObjective), "turbulent_cp", "simulated_cp"}
        has_machine = self.generator or self.limits.min_reserve or self.baseline.rotor
        return self.variables.free == ("shape",) and objectives >= set(self.objective.names) and not has_machine

    @property
    def designs_on_front(self) -> bool:
        """Whether the design is the best point of the Pareto front. Otherwise a front is only shown beside it."""
        return bool(self.trade_off and self.trade_off.points) and self.objective.names == ("band_lift_to_drag",)

    @property
    def named_outputs(self) -> set[str]:
        """Those that an objective or a limit calls by name."""
        return {*self.objective.names, *(self.limits.outputs or ())}

    def changed(self, changes: dict[str, Any]) -> Self:
        """A checked copy with other values at dotted keys, as in `problem.changed({"site.turbulence": 0.3})`."""
        data = self.model_dump(exclude_unset=True, mode="json")
        for dotted, value in changes.items():
            _set(data, dotted.split("."), plain(value), f"{self._source}: {dotted}")
        return self.from_tables(data, self._source)

    @classmethod
    def from_tables(cls, data: dict[str, Any], source: Path) -> Self:
        """The problem that the file `source` would give if it held `data`."""
        problem = validate(data, cls, str(source))
        problem._source = source
        return problem

    def __hash__(self) -> int:
        """Pydantic's takes every table, and fails on those that hold a dict."""
        return hash((self.name, self.rotor))

    def __reduce__(self) -> tuple[Any, ...]:
        """Tables that disciplines joined have no name that pickle could find them by."""
        return self.from_tables, (self.model_dump(exclude_unset=True, mode="json"), self._source)


def _set(data: Any, path: list[str], value: Any, where: str) -> None:
    """A step of `path` is a table's key, or a list's index from 0."""
    step: Any = path[0]
    if isinstance(data, list) and step.isdigit() and int(step) < len(data):
        step = int(step)
    elif not isinstance(data, dict):
        raise InputError(f"{where} is not a key: what comes before {step!r} is no table, and no list that long.")
    if len(path) == 1:
        data[step] = value
        return
    if isinstance(data, dict) and data.get(step) is None:
        data[step] = {}
    _set(data[step], path[1:], value, where)
