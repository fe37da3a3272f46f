"""One stage's OpenMDAO model: the group `Turbine`, with the problem's values and whatever its disciplines add."""

from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import openmdao.api as om

from swtopt.aerofoil.behaviour import Behaviour
from swtopt.components import AerofoilInBand, BladeStations, Turbine
from swtopt.components.base import PureComponent, partials_found_together
from swtopt.components.operating_points import AerofoilAtPoints
from swtopt.components.rotor import ROTOR_OPTIONS
from swtopt.disciplines import Discipline
from swtopt.disciplines.base import Inputs
from swtopt.errors import InputError, did_you_mean
from swtopt.optimisation.plan import Stage, State, has_shape, on_given_polars, source_of, thickens
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.geometry import REFERENCE_SPAN

APART = (0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98)
"""The x/c at which the two sides of an aerofoil are kept apart. `local_thickness` starts with these."""
_LEAST_WIND = 1.5  # m/s, at which the Reynolds number at 75 % radius is that of the root at cut-in


def unplaced(variable: str) -> str:
    """A variable's name without the family's member that it belongs to."""
    return variable.partition(".")[2] if variable.startswith("member_") else variable


def _is_from_rotor(variable: str) -> bool:
    """Whether it is an input that a family's member takes from the rotor."""
    return variable != unplaced(variable) and unplaced(variable) in ("alpha", "reynolds", "band_low", "band_high")


def wanted_outputs(basis: DesignBasis) -> set[str]:
    """Those that the problem's objectives and limits need."""
    return basis.problem.named_outputs.union(*(one.wanted(basis.problem) for one in basis.disciplines))


def every_output(basis: DesignBasis) -> set[str]:
    """Of the disciplines, but for those that given polars cannot yield. Operating points have no band to judge."""
    if basis.aerofoils.points:
        return set()
    outputs = {output.name for one in basis.disciplines for output in one.outputs} | set(Behaviour._fields)
    if basis.aerofoils.measured:
        outputs.remove("rough_energy")
    if not basis.aerofoils.shape_known:
        outputs -= {output.name for one in basis.disciplines if one.needs_shape for output in one.outputs}
    return outputs


def _giving(basis: DesignBasis, wanted: Collection[str]) -> list[Discipline[Any]]:
    return [one for one in basis.disciplines if any(output.name in wanted for output in one.outputs)]


def _with_needs(basis: DesignBasis, outputs: Collection[str]) -> set[str]:
    wanted = set(outputs)
    if basis.problem.rotor.inertia is None:
        wanted.add("blade_inertia")
    for _ in basis.disciplines:  # as many passes as the longest chain of needs can take
        wanted = wanted.union(*(one.needs for one in _giving(basis, wanted)))
    return wanted


def _least_reynolds(basis: DesignBasis) -> float | None:
    """An annual energy is an estimate already, and gets half the Reynolds numbers. Other objectives stay exact."""
    if basis.problem.named_outputs.isdisjoint({"expected_energy", "yearly_energy"}):
        return None
    turbine = basis.reference.turbine
    chord = np.interp(REFERENCE_SPAN * turbine.tip_radius, turbine.radius, turbine.chord)
    return float(chord * _LEAST_WIND * np.hypot(1, REFERENCE_SPAN * turbine.drive[1]) / basis.site.air.viscosity)


def _section_options(basis: DesignBasis, wanted: set[str]) -> dict[str, Any]:
    """With which `AerofoilInBand` gives all that the limits need."""
    limits = basis.problem.limits
    asked = any(x is not None for x in (limits.best_lift, limits.max_bubble_length, limits.min_stall_margin))
    return {
        "source": basis.aerofoils.source,
        "thickness_stations": (*APART, *(x for x, _ in limits.min_thickness_at)),
        "offsets": tuple(offset for offset, _ in limits.min_lift_to_drag_at) or (0.0,),
        "behaviour": asked or not wanted.isdisjoint(Behaviour._fields),
    }


class _Extended(om.Group):
    """A group that the disciplines of its `owner` join."""

    owner: "Assembly"
    on_section = True

    def setup(self) -> None:
        super().setup()
        self.owner.extend(self)


class _ExtendedSection(_Extended, AerofoilInBand):
    pass


class _ExtendedPoints(_Extended, AerofoilAtPoints):
    pass


class _ExtendedTurbine(_Extended, Turbine):
    on_section = False

    def _section(self, kind: type[AerofoilInBand] = _ExtendedSection) -> AerofoilInBand:
        section = super()._section(kind)
        section.owner = self.owner
        return section


class Assembly(om.Group):
    """A stage's model, which gives the `outputs`. Its inputs have the problem's values and the `state` as defaults."""

    def __init__(self, basis: DesignBasis, stage: Stage, state: State, outputs: Collection[str] | None = None) -> None:
        super().__init__()
        self.options["auto_order"] = True  # what a user adds may come before the turbine
        self.basis, self.stage, self.state = basis, stage, state
        self.wanted = _with_needs(basis, wanted_outputs(basis) if outputs is None else outputs)
        self.joined: set[str] = set()
        """The subsystems that disciplines added."""
        self.units: dict[str, str | None] = {}
        """Of each of the turbine's inputs, once it is set up."""
        self.open_names: set[str] = set()
        """The inputs that the turbine does not compute itself."""
        self._defaulted_by_user: set[str] = set()
        self._given_by_disciplines: set[str] = set()
        self._renamed: dict[str, str] = {}
        self._fixed_polars = on_given_polars(basis, stage, state)
        objective = basis.problem.objective
        self.values: dict[str, Any] = {"coverage": basis.site.coverage, "robustness": objective.robustness}
        options = _section_options(basis, self.wanted)
        if self._fixed_polars:
            options["polars"], own_shape = basis.aerofoils.measured, basis.aerofoils.baseline.cst
            if "shape" in stage.free or not np.array_equal(state["cst"], own_shape):
                options["polars_shape"] = own_shape
        if "polars_shape" in options or not self._fixed_polars:
            self.values["roughness"] = objective.roughness
        if basis.aerofoils.points:
            self._add_points(options)
        elif stage.aerofoil_only:
            self._add_aerofoil(options)
        else:
            self._add_turbine(options)

    def _add_points(self, options: Inputs) -> None:
        aerofoils, stations = self.basis.aerofoils, options["thickness_stations"]
        section = _ExtendedPoints(points=aerofoils.points, source=aerofoils.source, thickness_stations=stations)
        section.owner = self
        self._own = [self.add_subsystem("aerofoil", section, promotes=["*"])]

    def _add_aerofoil(self, options: Inputs) -> None:
        section, (low, high) = _ExtendedSection(**options), self.basis.band
        section.owner = self
        self._renamed = {"alpha": "design_alpha", "reynolds": "design_reynolds"}
        self._own = [self.add_subsystem("aerofoil", section, promotes=[*self._renamed.items(), "*"])]
        self.values |= {"design_reynolds": self.basis.reference.reynolds, "band_low": low, "band_high": high}

    def _add_turbine(self, options: Inputs) -> None:
        basis, problem, site, layout = self.basis, self.basis.problem, self.basis.site, self.basis.rotors.layout
        thickened, own = thickens(basis, self.stage, self.state), basis.aerofoils.own
        if own:
            index, sections = own.sections_at(layout.radius, thickened)
            options = {**options, "aerofoil": index, "given_sections": sections}
        simulated = self.stage.objective == "simulated_cp" or "simulated_cp" in self.wanted - {*problem.objective.names}
        asked = [one.turbine_options(basis, self.wanted, self._fixed_polars) for one in _giving(basis, self.wanted)]
        turbine = _ExtendedTurbine(
            num_stations=len(layout.radius),
            blades=problem.rotor.blades,
            stall_delay=problem.rotor.rotational_correction,
            family=self.state.get("spans"),
            least_reynolds=_least_reynolds(basis),
            chord=source_of("chord", self.stage, self.state),
            twist=source_of("twist", self.stage, self.state),
            splines={quantity: layout.spline(quantity) for quantity in ("chord", "twist")},
            model=problem.objective.model,
            shear=site.shear,
            standard=site.standard,
            yaw_error=site.yaw_error,
            deviations=site.climate.deviations,
            wind=basis.winds.for_design if simulated else None,
            machine=basis.machine,
            tip_speed_limit=problem.operation.max_tip_speed,
            thickened=thickened,
            root=basis.construction.root if has_shape(basis, self.stage, self.state) else None,
            shell=problem.structure.wall is not None,
            rules=basis.construction.rules(),
            **options,
            **{name: value for one in asked for name, value in one.items() if name != "parts"},
            parts=[part for one in asked for part in one.get("parts", ())],
        )
        turbine.owner = self
        turbine.options["auto_order"] = True  # a discipline may give what the turbine's own parts take
        parts = {} if own else {"stations": BladeStations(num_stations=len(layout.radius))}
        parts["turbine"] = turbine
        self._own = [self.add_subsystem(name, part, promotes=["*"]) for name, part in parts.items()]
        self.values |= {"radius": layout.radius, "pitch": own.turbine.pitch} if own else {"pitch": 0.0}
        self.values |= problem.rotor.model_dump(include={"hub_radius", "tip_radius", "hub_height", "inertia"})
        self.values |= site.air._asdict() | site.climate._asdict() | {"design_reynolds": basis.reference.reynolds}
        material = problem.structure.value.material._asdict()
        self.values |= {"material_density": material.pop("density")} | material
        self.values |= {"shear": site.shear, "yaw_error": site.yaw_error}

    def extend(self, group: _Extended) -> None:
        """Let the disciplines add their components to a group that is being set up, and take their inputs' values."""
        rotor = {name: group.options[name] for name in ROTOR_OPTIONS if name in group.options}
        before = set(group._subsystems_allprocs)
        for discipline in _giving(self.basis, self.wanted):
            if discipline.on_section == group.on_section:
                given = discipline.add_to(group, self.basis, self.wanted, rotor)
                self.values |= given
                self._given_by_disciplines |= given.keys()
        self.joined |= set(group._subsystems_allprocs) - before

    def _linearize(self, *arguments: Any, **keywords: Any) -> None:
        ours = self.system_iter(typ=PureComponent) if self.basis.is_all_ours and not self._owns_approx_jac else ()
        with partials_found_together(list(self._relevance.filter(list(ours)))):
            super()._linearize(*arguments, **keywords)

    def set_input_defaults(self, name: str, *arguments: Any, **keywords: Any) -> None:
        if arguments or "val" in keywords:
            self._defaulted_by_user.add(name)
        super().set_input_defaults(name, *arguments, **keywords)

    def _variables(self, kind: str) -> Iterator[tuple[str, str, Any]]:
        """The path, the promoted name and the metadata of each, in the subsystems that this class has added."""
        for system in self._own:
            for path, meta in system.get_io_metadata(kind, ["val", "units"]).items():
                yield path, self._renamed.get(meta["prom_name"], meta["prom_name"]), meta

    def configure(self) -> None:
        """Give each open input one default. An input that matches no variable, or that nothing gives, is an error."""
        computed = {name for _, name, _ in self._variables("output")}
        first: dict[str, Any] = {}
        for _, name, meta in self._variables("input"):
            first.setdefault(name, meta)
        self.units = {name: meta["units"] for name, meta in first.items()}
        self.open_names = {name for name in first if name not in computed and not _is_from_rotor(name)}
        given = self.basis.problem.inputs or {}
        values = {name: given[name] for name in self.open_inputs() & given.keys()} | self.values | self.state
        self._check(values, set(map(unplaced, computed)))
        for name in self.open_names - self._defaulted_by_user:
            value, default = values.get(unplaced(name)), first[name]["val"]
            if name in self.state:  # a family's has a row for each member
                default = np.atleast_1d(self.state[name])
            try:
                fitted = np.broadcast_to(default if value is None else value, np.shape(default)).astype(float)
            except ValueError as error:
                raise InputError(f"The value for the input {unplaced(name)} does not fit it. {error}") from None
            super().set_input_defaults(name, fitted, self.units[name])

    def open_inputs(self) -> set[str]:
        """Of a model that is set up: those that a problem's `[inputs]` may give."""
        return set(map(unplaced, self.open_names)) - {*self.values, *self.state}

    def _check(self, given: Collection[str], computed: set[str]) -> None:
        free, known = set(map(unplaced, self.open_names)), {*computed, *given}
        for name in sorted(self._given_by_disciplines - free - computed):
            raise InputError(
                f"A discipline gives {name}, which matches no input of the model.{did_you_mean(name, free)}"
            )
        for path, variable, _ in self._variables("input"):
            name, components = unplaced(variable), [part for part in path.split(".")[:-1] if part in self.joined]
            if components and name.isidentifier() and name not in known:
                raise InputError(
                    f"The input {name} of {components[0]} matches no variable of the model.{did_you_mean(name, known)} "
                    "Rename it, or give its value under [inputs] in the problem."
                )


def open_problem(model: Assembly, kind: type[om.Problem] = om.Problem) -> Any:
    """A problem around `model`, before its `setup`."""
    problem = kind(model, reports=False)
    problem.model_options["*"] = {"check_inputs": False}  # a trial step may go anywhere, and is then undone
    return problem


def set_up(problem: om.Problem) -> om.Problem:
    problem.setup()
    try:
        problem.final_setup()
    except RuntimeError as error:
        if not problem.model.joined:
            raise
        raise InputError(f"The components do not fit the model. Check their shapes and units.{error}") from None
    return problem


def ready_model(basis: DesignBasis, stage: Stage, state: State, outputs: Collection[str] | None = None) -> om.Problem:
    """To run, and not to optimise."""
    return set_up(open_problem(Assembly(basis, stage, state, outputs)))
