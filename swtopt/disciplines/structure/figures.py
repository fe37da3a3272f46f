"""A blade's mass, strength and stiffness, and what is wrong with them."""

from typing import Any, Self

import numpy as np

from swtopt.disciplines.base import Figures
from swtopt.disciplines.energy.figures import steady_curve, steady_points
from swtopt.disciplines.structure.remedies import remedies
from swtopt.entries import Entry, Json, beside
from swtopt.formats.structure_keys import RootKeys, StructureKeys
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.kinematics import RPM
from swtopt.structure import simplified_loads
from swtopt.structure.beam import Beam, Structure, flap_frequency
from swtopt.structure.loading import loaded_blade
from swtopt.structure.reserve import (
    CASES,
    LoadRules,
    LoadSpeeds,
    allowed_stresses,
    load_inputs,
    normal_cycles,
)
from swtopt.structure.shaft import least_diameter
from swtopt.turbine.generator import NO_LIMIT
from swtopt.turbine.machine import Protection
from swtopt.turbine.turbine import Turbine

_HUB_OVER_BLADES, _BEARING_OVER_RADIUS = 1.0, 0.04


class Campbell(Entry):
    rpm: np.ndarray
    frequency: np.ndarray
    """The first flap frequency, Hz."""


class Resonance(Entry):
    """Where the first flap frequency is `order` times the rotor's, in steady `wind_speed`, m/s."""

    order: int
    rpm: float
    wind_speed: float


class RootLoads(Entry):
    """By the simplified method of IEC 61400-2. Winds are in m/s, and `loads` as in `LOAD_CASES`."""

    wind_class: str
    extreme_wind: float
    design_wind: float
    loads: dict[str, float]
    design_rpm: float | None = None
    max_rpm: float | None = None
    """Rotor speed after a loss of load."""
    shaft_loads: dict[str, float] | None = None
    """As in `SHAFT_CASES`."""
    shaft_diameter: float | None = None
    """Minimum shaft diameter in solid steel, m."""

    def _written(self) -> Json:
        return {name.removeprefix("wind_"): value for name, value in super()._written().items()}

    @classmethod
    def from_summary(cls, data: Json, **given: Any) -> Self:
        return super().from_summary(data, wind_class=data["class"], **given)


class CaseFigures(Entry):
    """One load case at its worst station, `radius` m from the axis. Stresses are in MPa; case A's are ranges."""

    case: str
    title: str
    reserve: float
    radius: float
    stress: float
    """Stress with no safety factor."""
    allowed: float
    """Allowed stress, with all safety factors."""
    bare_reserve: float | None = None
    """The reserve with no safety factor. Earlier releases give none."""

    @property
    def place(self) -> str:
        return f"case {self.case[0]} ({self.title}), {self.radius:.3g} m from the axis"


class AlongSpan(Entry):
    """At the root's sections and then the blade's, m from the axis."""

    radius: np.ndarray
    depth: np.ndarray
    """The section's greatest thickness, m."""
    utilisation: np.ndarray
    """Stress over allowed stress, in the worst case there."""


class StructureFigures(Figures):
    """Of one blade with its root. The first six are in the steady load case, as in `LoadedBlade`. Stress is in MPa."""

    rpm: float
    stress: np.ndarray
    tip_deflection: float
    root_moment: float
    flap_frequency: float
    frequency_ratio: float
    blade_mass: float
    centre_of_mass: float
    blade_inertia: float
    max_stress: float
    safety_factor: float
    """The material's strength over `max_stress`, in that steady wind alone. Judge a blade by `reserve`."""
    campbell: Campbell
    iec: RootLoads | None = None
    reserve: float | None = None
    """Safety reserve: the least allowed over actual stress, over all load cases and stations.

    Earlier releases give none.
    """
    cases: tuple[CaseFigures, ...] | None = None
    """The load cases. The one that sets the safety reserve is first."""
    along_span: AlongSpan | None = None
    construction: str | None = None
    root: Json | None = None
    """The keys of its `[root]`."""
    resonance_ratio: float | None = None
    resonances: tuple[Resonance, ...] | None = None
    """The resonances within its working speeds."""
    remedy: str | None = None
    """What would be enough, for a blade that does not hold."""
    doubts: tuple[str, ...] = beside(default=())

    @property
    def case_stress(self) -> float | None:
        """The greatest in the cases that are not of fatigue."""
        return max(one.stress for one in self.cases if one.case != "A") if self.cases else None

    def warnings(self) -> list[str]:
        if self.safety_factor >= 1:
            return list(self.doubts)
        breaks = (
            f"Its blade breaks in the load case: {self.max_stress:.3g} MPa is {1 / self.safety_factor:.1f} times the "
            "material's strength. Check the material and the wind of that case (structure.material and "
            "structure.wind_speed)."
        )
        return [breaks, *self.doubts]


def _speed_in(basis: DesignBasis, turbine: Turbine, wind: float) -> tuple[float, float]:
    """Its tip speed ratio in this steady wind before any tail has turned, and the cap on its tip speed, m/s."""
    if turbine.torque_gain is not None:
        return turbine.drive[1], basis.problem.operation.max_tip_speed or NO_LIMIT
    (speed,) = steady_points(basis, turbine._replace(protection=Protection("none")), np.array([wind])).speed
    return float(speed * turbine.tip_radius / wind), NO_LIMIT


def _root_loads(basis: DesignBasis, rules: LoadRules, inputs: simplified_loads.LoadInputs) -> RootLoads:
    keys: Any = basis.problem.structure
    chosen = basis.construction.wind_class
    blades = inputs.blades * inputs.blade_mass
    carried = blades + (_HUB_OVER_BLADES * blades if keys.hub_mass is None else keys.hub_mass)
    to_bearing = keys.bearing_distance or _BEARING_OVER_RADIUS * inputs.tip_radius
    loads = simplified_loads.root_loads(inputs) | simplified_loads.shaft_loads(inputs, carried, to_bearing)
    on_root, on_shaft = (
        {name: float(loads[name]) for name in cases}
        for cases in (simplified_loads.LOAD_CASES, simplified_loads.SHAFT_CASES)
    )
    return RootLoads(
        wind_class=chosen.name,
        extreme_wind=chosen.extreme_wind,
        design_wind=chosen.design_wind,
        loads=on_root,
        design_rpm=float(inputs.design_speed / RPM),
        max_rpm=float(inputs.max_speed / RPM),
        shaft_loads=on_shaft,
        shaft_diameter=least_diameter(on_shaft, rules, float(normal_cycles(inputs, rules))),
    )


def case_figures(
    beam: Beam, used: np.ndarray, inputs: simplified_loads.LoadInputs, rules: LoadRules
) -> tuple[CaseFigures, ...]:
    """From the beam's `utilisation`. The case with the least reserve comes first."""
    allowed = np.asarray(allowed_stresses(beam, inputs, rules))
    found = []
    for (case, title), row, most in zip(CASES.items(), used, allowed, strict=True):
        factor = rules.fatigue_factor if case == "A" else rules.load_factor * rules.material_factor
        found.append(
            CaseFigures(
                case=case,
                title=title,
                reserve=1 / row.max(),
                radius=float(beam.radius[row.argmax()]),
                stress=row.max() * most / 1e6,
                allowed=most / 1e6,
                bare_reserve=factor / row.max(),
            )
        )
    return tuple(sorted(found, key=lambda one: one.reserve))


def _resonances(basis: DesignBasis, turbine: Turbine, campbell: Campbell) -> tuple[Resonance, ...]:
    winds, steady = steady_curve(basis, turbine)
    working = steady.power > 0
    winds, rpm = winds[working], np.maximum.accumulate(steady.speed[working]) / RPM
    found = []
    for order in sorted({1, int(turbine.blades)}) if rpm.size else ():
        excess = order * campbell.rpm / 60 - campbell.frequency
        if rpm[0] <= (crossing := np.interp(0, np.maximum.accumulate(excess), campbell.rpm, right=np.inf)) <= rpm[-1]:
            found.append(Resonance(order=order, rpm=float(crossing), wind_speed=float(np.interp(crossing, rpm, winds))))
    return tuple(found)


def _doubts(turbine: Turbine) -> list[str]:
    root, blades, found = turbine.root, int(turbine.blades), []
    if not simplified_loads.in_scope(float(turbine.tip_radius)):
        found.append(
            f"It sweeps more than the {simplified_loads.MAX_SWEPT_AREA:g} m² at which the simplified load method "
            "ends. Its safety reserve comes from the same equations, and is only a rough guide."
        )
    if root and blades > 2 and root.width > 2 * root.start * np.tan(np.pi / blades):
        found.append(
            f"Its roots, {1000 * root.width:.0f} mm wide, overlap at their inner ends. Mitre them, or start "
            "them further from the axis (root.start)."
        )
    return found


def _campbell(beam: Beam, speeds: LoadSpeeds) -> Campbell:
    at = np.linspace(0, 1.2, 13) * speeds.working_speed
    return Campbell(rpm=at / RPM, frequency=np.array([flap_frequency(beam, np.asarray(one)) for one in at]))


def structure_figures(basis: DesignBasis, turbine: Turbine, wind: float) -> StructureFigures:
    """For a turbine with shapes. `wind` is that of the steady load case, m/s."""
    construction, beam, air = basis.construction, turbine.beam(), basis.site.air
    speeds, rules = construction.speeds(turbine), construction.rules(turbine)
    inputs = load_inputs(beam, float(turbine.blades), speeds, rules, air.density)
    loaded = loaded_blade(turbine.solved, beam, *_speed_in(basis, turbine, wind), wind, air)
    stress, campbell = np.asarray(loaded.stress), _campbell(beam, speeds)
    greatest, used = stress[beam.radius >= beam.blade_start].max(), construction.utilisation(turbine, beam, speeds)
    cases, working_rpm = case_figures(beam, used, inputs, rules), speeds.working_speed / RPM
    depth = beam.chord * np.max(beam.sides[:, 0] - beam.sides[:, 1], axis=-1)
    return StructureFigures(
        **loaded._asdict() | {"stress": np.interp(turbine.radius, beam.radius, stress)},
        blade_mass=float(inputs.blade_mass),
        centre_of_mass=float(inputs.centre_of_mass),
        blade_inertia=float(inputs.blade_inertia),
        max_stress=greatest,
        safety_factor=beam.material.strength / 1e6 / greatest,
        campbell=campbell,
        iec=_root_loads(basis, rules, inputs),
        reserve=cases[0].reserve,
        cases=cases,
        along_span=AlongSpan(radius=np.asarray(beam.radius), depth=depth, utilisation=used.max(axis=0)),
        construction=StructureKeys.of(turbine.structure or Structure()).described,
        root=RootKeys.of(turbine.root).model_dump(exclude_none=True) if turbine.root else None,
        resonance_ratio=np.interp(working_rpm, campbell.rpm, campbell.frequency) / (turbine.blades * working_rpm / 60),
        resonances=_resonances(basis, turbine, campbell),
        remedy=remedies(construction, turbine, speeds) if cases[0].reserve < 1 else None,
        doubts=tuple(_doubts(turbine)),
    )
