"""A turbine's power curve and year, and what is wrong with them."""

from collections.abc import Iterator

import numpy as np

from swtopt import defaults
from swtopt.aerofoil.behaviour import rough
from swtopt.disciplines.base import Figures
from swtopt.entries import Entry, beside
from swtopt.errors import ComputationError
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import described_protection, machine_of, protection_of
from swtopt.rotor.bem import solve_points
from swtopt.rotor.kinematics import RPM, rpm_at
from swtopt.runtime.last_result import keeps_last
from swtopt.runtime.numerics import Array
from swtopt.turbine.annual import Year, year
from swtopt.turbine.climate import mean_winds
from swtopt.turbine.mismatch import mismatches, on_stalled_branch
from swtopt.turbine.operating_point import OperatingPoint, operating_points
from swtopt.turbine.overload import HIGH_SIDE, generator_load, holds_a_speed
from swtopt.turbine.turbine import Turbine
from swtopt.wind.air import available_power

_MOSTLY_AT_REST = 0.5  # of the wind's energy
_POORLY_MATCHED = 0.25  # of what the rotor gives at its best speed
TESTED_CP = (0.22, 0.40)
"""The range of best overall Cp in the power curve tests of 16 turbines, 2.1 to 14.9 m across (NREL/turbine-models)."""


class PowerByWind(Entry):
    """Against the mean wind in m/s, from cut-in to cut-out. Results of the first release have only the first four."""

    wind_speed: Array
    steady_power: Array
    """Electrical power in steady wind, W."""
    power: Array
    """Mean electrical power in turbulence, W, including the time at rest."""
    energy_density: Array
    """kWh a year, per m/s."""
    rpm: Array | None = None
    """Rotor speed in steady wind."""
    rpm_from_rest: Array | None = None
    """Lower than `rpm` on the stalled branch."""
    yaw: Array | None = None
    """Yaw angle from furling, degrees."""
    running: Array | None = None
    """The share of the time for which it runs."""


class EnergyFigures(Figures):
    inline = True

    cut_in_cp: float
    """Steady, at the design wind's tip speed ratio in the cut-in wind."""
    yearly_energy: float
    """Annual electrical energy, kWh."""
    power_curve: PowerByWind
    rough_energy: float | None = None
    """Annual energy with leading-edge roughness, kWh. Given polars have none."""
    energy_budget: dict[str, float] | None = None
    """As in `Budget`."""
    overall_cp: float | None = None
    """The best overall power coefficient, from steady wind to the terminals."""
    protection: str | None = None
    max_rpm: float | None = None
    """Highest rotor speed in steady wind up to cut-out, under the generator's load."""
    load_loss_rpm: float | None = None
    """The same after a loss of load, under its protection."""
    generator_load: float | None = None
    """Highest torque over rated torque, for a generator that must hold its rotor in stall: on the high side."""
    polars: str | None = None
    """Where the polars come from."""
    faults: tuple[str, ...] = beside(default=())

    def warnings(self) -> list[str]:
        return list(self.faults)

    def beside_tested(self) -> list[str]:
        """A warning, if it seems better than any turbine that was tested."""
        if self.overall_cp is None or self.overall_cp <= TESTED_CP[1]:
            return []
        return [
            f"Its overall Cp of {self.overall_cp:.3f} is above that of all 16 tested small turbines "
            f"({TESTED_CP[0]:.2f} to {TESTED_CP[1]:.2f}). Expect less from a real one, and check the losses."
        ]


def year_of(basis: DesignBasis, turbine: Turbine, quick: bool = False) -> Year:
    site, machine = basis.site, machine_of(basis.problem, turbine)
    found = year(turbine.solved, machine, site.climate, site.gusts, site.air, quick)
    if not np.isfinite(found.budget).all():
        raise ComputationError(
            f"{turbine.name}: its annual energy has no solution. Check its polars: drag must be positive."
        )
    return found


def steady_points(basis: DesignBasis, turbine: Turbine, winds: Array) -> OperatingPoint:
    found = operating_points(turbine.solved, machine_of(basis.problem, turbine), winds, basis.site.air)
    if not (finite := np.isfinite(found.speed)).all():
        raise ComputationError(f"{turbine.name} has no steady speed in {winds[~finite][0]:.3g} m/s. Check its polars.")
    return found


@keeps_last
def steady_curve(basis: DesignBasis, turbine: Turbine) -> tuple[Array, OperatingPoint]:
    """The annual mean winds from cut-in to cut-out, and where it settles in each."""
    machine = machine_of(basis.problem, turbine)
    winds = np.asarray(mean_winds(machine.cut_in, machine.cut_out)[0])
    return winds, steady_points(basis, turbine, winds)


def must_hold_stall(basis: DesignBasis, turbine: Turbine) -> bool:
    machine = machine_of(basis.problem, turbine)
    return protection_of(basis.problem, turbine).kind == "stall" and holds_a_speed(machine.generator)


def greatest_load(basis: DesignBasis, turbine: Turbine) -> float | None:
    if not must_hold_stall(basis, turbine):
        return None
    machine = machine_of(basis.problem, turbine)
    return float(generator_load(turbine.with_stall_error(HIGH_SIDE).solved, machine, basis.site.air).max())


def _seldom_starts(found: Year) -> list[str]:
    if (lost := 1 - float(found.budget.running / found.budget.in_range)) < _MOSTLY_AT_REST:
        return []
    return [
        f"It stands still while {100 * lost:.0f} % of the wind's energy passes, since its blades give too little "
        "torque at rest to start it. Raise the pitch, or lower the cogging and the friction."
    ]


def main_losses(basis: DesignBasis, turbine: Turbine, found: Year) -> list[str]:
    """Why most of the year's energy is lost, if it is."""
    if (waits := _seldom_starts(found)) or found.budget.generated > _POORLY_MATCHED * found.budget.best_cp:
        return waits
    winds, steady = steady_curve(basis, turbine)
    return mismatches(machine_of(basis.problem, turbine).generator, winds, found.hours, steady)


def _strains(basis: DesignBasis, turbine: Turbine, load: float | None, rpm: float) -> Iterator[str]:
    """What strong wind does to it. `load` is its `greatest_load`, and `rpm` its highest speed under the generator."""
    if load is not None and load >= 1.02:
        yield (
            f"In strong wind it may drive its generator to {load:.2f} times the rated torque. Raise the generator's "
            "rating, or lower its speed so that the blades stall sooner."
        )
    tip_speed = rpm * RPM * float(turbine.tip_radius)
    allowed = basis.problem.operation.max_tip_speed or defaults.MAX_TIP_SPEED
    if tip_speed >= 1.02 * allowed:
        yield (
            f"In strong wind its tips reach {tip_speed:.0f} m/s, above the allowed {allowed:g} m/s "
            "(operation.max_tip_speed). That is loud, and loads the blades heavily. Furl earlier, or in a design limit "
            "the tip speed ratio (limits.tip_speed_ratio)."
        )
    brake_rpm = protection_of(basis.problem, turbine).brake_rpm
    if brake_rpm is not None and rpm > brake_rpm:
        yield (
            f"It reaches {rpm:,.0f} rpm under load, so its brake would trip in normal running. "
            "Raise the speed at which it trips (protection.brake_rpm)."
        )


def energy_figures(basis: DesignBasis, turbine: Turbine, with_rough: bool = True) -> EnergyFigures:
    machine, protection, air = machine_of(basis.problem, turbine), protection_of(basis.problem, turbine), basis.site.air
    found, load, dirty = year_of(basis, turbine), greatest_load(basis, turbine), None
    winds, steady = steady_curve(basis, turbine)
    slow = solve_points(
        turbine.solved, machine.cut_in, rpm_at(turbine.drive[1], machine.cut_in, turbine.tip_radius), air=air
    )
    if with_rough and turbine.has_computed_polars:
        dirty = float(year_of(basis, turbine.with_polars_from(rough(turbine.polar_source))).budget.terminals)
    top, runaway = (float(speeds.max()) / RPM for speeds in (steady.speed, steady.runaway))
    runaway = max(runaway, top)
    strained = list(_strains(basis, turbine, load, top))
    return EnergyFigures(
        cut_in_cp=float(slow.cp),
        yearly_energy=float(found.budget.terminals),
        power_curve=PowerByWind(
            wind_speed=winds,
            steady_power=steady.power,
            power=found.power,
            energy_density=found.energy_density,
            rpm=steady.speed / RPM,
            rpm_from_rest=np.where(on_stalled_branch(steady), steady.from_rest, steady.speed) / RPM,
            yaw=steady.yaw,
            running=found.running,
        ),
        rough_energy=dirty,
        energy_budget={name: float(value) for name, value in found.budget._asdict().items()},
        overall_cp=np.max(steady.power / available_power(air, turbine.tip_radius, winds)),
        protection=described_protection(basis.problem, turbine),
        max_rpm=top,
        load_loss_rpm=min(runaway, max(protection.brake_rpm or np.inf, top)),
        generator_load=load,
        polars=turbine.polars_text,
        faults=(*(mismatches(machine.generator, winds, found.hours, steady) or strained), *_seldom_starts(found)),
    )
