"""Runs in turbulent wind, and their statistics."""

from dataclasses import dataclass

import jax
import jax.numpy as jnp
import numpy as np
from numpy.typing import ArrayLike

from swtopt import defaults
from swtopt.entries import Entry
from swtopt.errors import ComputationError, InputError, warn
from swtopt.rotor.dynamics import Case, Control, Series, advance, first_state, watched_radius
from swtopt.rotor.geometry import Rotor, required
from swtopt.rotor.load import Generator
from swtopt.rotor.spline import linear_basis
from swtopt.rotor.wake import equilibrium_wake
from swtopt.runtime.numerics import Array, Numeric, aligned, as_arrays, as_floats
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import joined, take
from swtopt.wind.air import Air, available_power
from swtopt.wind.field import WindField

SETTLING_TIME = 10.0
"""Seconds at the start of a run that its statistics leave out."""
MAX_STEPS = 2_000_000
"""Time steps × seeds."""

_CHUNK = 1220  # steps in one compiled call, so that no duration compiles anew


def with_seed_axis(field: WindField) -> WindField:
    return field._replace(velocity=field.velocity.reshape(-1, *field.velocity.shape[-4:]))


def simulated_cp(
    rotor: Rotor, generator: Generator, air: Air, field: WindField, control: Control, blades: int
) -> Array:
    """`cp_energy` over all of the field's seeds, at its own time step, with derivatives.

    Power is aerodynamic, so what the rotor holds as spin at the start and at the end neither adds nor takes away.
    """
    wake = equilibrium_wake(rotor, air, field.mean_speed)
    return _energy_ratio(Case(rotor, generator, air, wake, field, control.in_common_form()), blades)


@stage(static=(1,))
def _energy_ratio(case: Case, blades: int) -> Array:
    field = jax.lax.stop_gradient(case.field)
    times = jnp.arange(field.velocity.shape[-4]) * field.time_step

    def run(velocity: Array) -> tuple[Array, Array]:
        one = case._replace(field=field._replace(velocity=velocity))
        _, series = advance(one, first_state(one, blades), times, field.time_step)
        return series.power, available_power(case.air, case.rotor.tip_radius, series.rotor_wind)

    power, available = jax.vmap(run)(with_seed_axis(field).velocity)
    counted = times > SETTLING_TIME - 1e-6
    return jnp.sum(power * counted) / jnp.sum(available * counted)


class Statistics(Entry):
    """`mean_power` is the air's, in W. Angles are in degrees, on one blade at the watched radius."""

    mean_power: float
    cp_energy: float
    """Mean power over mean available power."""
    cp_mean: float
    """The mean of their ratio."""
    mean_rpm: float
    std_rpm: float
    mean_thrust: float
    mean_wind: float
    alpha_mean: float
    alpha_std: float
    alpha_band: np.ndarray
    """Its two ends, from `alpha_mean`."""
    mean_electrical_power: float | None = None
    """At the terminals. Results of the first release have none."""
    flap_mean: float | None = None
    """The air's moment on one blade about the hub radius, N m. Only `simulate` gives this and the rest."""
    flap_std: float | None = None
    flap_del: float | None = None
    """The rainflow range that is equivalent at 1 Hz, for the exponent that was asked for."""
    flap_del4: float | None = None
    flap_del10: float | None = None
    edge_mean: float | None = None
    """In the rotor's plane, with the blade's weight if that is known."""
    edge_std: float | None = None
    edge_del: float | None = None


@dataclass(frozen=True, eq=False)
class Simulation:
    """One run. Its statistics leave out the first 10 s."""

    time: np.ndarray
    series: Series
    available_power: np.ndarray
    solved_alpha: np.ndarray
    """Degrees, at the stations that were solved."""

    def settled(self, values: Array) -> np.ndarray:
        return np.asarray(values)[self.time > SETTLING_TIME - 1e-6]

    def statistics(self, coverage: float = defaults.COVERAGE) -> Statistics:
        series, settled = self.series, self.settled
        power, rpm, alpha, available = map(settled, (series.power, series.rpm, series.alpha, self.available_power))
        return Statistics(
            mean_power=power.mean(),
            mean_electrical_power=settled(series.electrical_power).mean(),
            cp_energy=power.mean() / available.mean(),
            cp_mean=(power / available).mean(),
            mean_rpm=rpm.mean(),
            std_rpm=rpm.std(),
            mean_thrust=settled(series.thrust).mean(),
            mean_wind=settled(series.rotor_wind).mean(),
            alpha_mean=alpha.mean(),
            alpha_std=alpha.std(),
            alpha_band=np.percentile(alpha, [50 - 50 * coverage, 50 + 50 * coverage]) - alpha.mean(),
        )


def default_step(tip_radius: Numeric, wind_speed: Numeric) -> float:
    """0.1 s, or down to a quarter of that for a rotor so small that the wind crosses 0.16 radii sooner."""
    return 0.1 / float(np.clip(np.ceil(0.1 * wind_speed / (0.16 * tip_radius)), 1, 4))


def check_steps(seeds: int, duration: float, step: float) -> None:
    if (steps := seeds * duration / step) > MAX_STEPS:
        raise InputError(f"That is {steps:,.0f} time steps, and the limit is {MAX_STEPS:,}. Shorten the run.")


def _check_wind(rotor: Rotor, field: WindField, duration: float, step: float) -> None:
    height = required(rotor, "hub_height")
    reach = min(map(float, (field.width / 2, height - field.bottom, field.top - height)))
    if rotor.tip_radius > reach * (1 + 1e-5):
        raise InputError(
            f"The rotor (radius {rotor.tip_radius:g} m, hub at {height:g} m) does not fit in the wind box "
            f"({field.width:g} m wide, from {field.bottom:g} to {field.top:g} m high). "
            "Make a larger box, or change hub_height."
        )
    if duration < SETTLING_TIME + 2 * step:
        raise InputError(
            f"A run of {duration:g} s is too short: its first {SETTLING_TIME:g} s are left out. Lengthen it."
        )
    if duration > field.usable_duration + 1e-6 and not field.periodic:
        raise InputError(
            f"The wind lasts {field.usable_duration:g} s and does not repeat: a run starts half the box's width in, "
            f"as in OpenFAST, which takes {field.start:.3g} s of its {field.duration:g} s. Give a shorter duration."
        )


class Simulator:
    """A rotor made ready to run in any number of fields whose mean is near `wind_speed`.

    Results by station are for those of `given`, which is the same rotor as its user described it.
    `moments_about` holds radii, in m, for the series' `section_flap` and `section_edge`.
    """

    def __init__(
        self,
        rotor: Rotor,
        generator: Generator | None,
        wind_speed: Numeric,
        air: Air = Air(),
        control: Control = Control(),
        given: Rotor | None = None,
        moments_about: ArrayLike = (),
    ) -> None:
        generator = generator if control.torque_table is None else control.torque_table
        if control.fixed_rpm is None and (rotor.inertia is None or not rotor.inertia > 0):
            raise InputError("The rotor has no inertia. Give it a positive `inertia`, in kg m², or hold its speed.")
        if control.fixed_rpm is None and generator is None:
            raise InputError("The rotor has no generator. Give it `torque_gain`, in N m s², or hold its speed.")
        if control.friction < 0:
            warn("A negative friction drives the rotor. Give the torque against its turning as a positive number.")
        self.rotor, self.air = as_floats((rotor._replace(torque_gain=None), air))
        self.generator, self.control = generator, control.in_common_form()
        self._given = as_arrays(rotor if given is None else given)
        self._about = np.asarray(moments_about, dtype=float)
        self._wake = equilibrium_wake(self.rotor, self.air, np.asarray(wind_speed, dtype=float))

    def run(
        self, field: WindField, duration: float | None = None, step: float | None = None, **changes: float
    ) -> Simulation:
        """In a field of one seed, for `duration` seconds (by default the field's), in steps of `step`.

        Any `changes`, such as `yaw`, are to its control.
        """
        control = self.control._replace(**changes)  # type: ignore[arg-type]
        rotor, duration = self.rotor, field.usable_duration if duration is None else duration
        rotor = rotor if rotor.hub_height is not None else rotor._replace(hub_height=field.hub_height)
        step = step or default_step(rotor.tip_radius, field.mean_speed)
        _check_wind(rotor, field, duration, step)
        check_steps(1, duration, step)
        count = round(duration / step)
        times = np.arange(count + -count % _CHUNK) * step
        case = Case(rotor, self.generator, self.air, self._wake, aligned(field), control)  # type: ignore[arg-type]
        state, chunks = first_state(case, int(rotor.blades)), []
        for chunk in times.reshape(-1, _CHUNK):
            state, series = advance(case, state, chunk, np.asarray(step, dtype=float), self._about)
            chunks.append(series)
        series = take(joined(chunks), slice(count))
        if not (finite := np.isfinite(series.power)).all():
            failed = times[np.argmin(finite)]
            raise ComputationError(
                f"The simulation has no solution at {failed:g} s. Check the polars, or shorten the step."
            )
        available = available_power(self.air, rotor.tip_radius, series.rotor_wind)
        return Simulation(times[:count], self._as_given(series), available, np.asarray(series.section_alpha))

    def _as_given(self, series: Series) -> Series:
        radius = np.append(self._given.radius, watched_radius(self._given))
        weights = linear_basis(radius, np.asarray(self.rotor.radius)).T
        alpha, ratio = series.section_alpha @ weights, series.section_lift_to_drag @ weights[:, :-1]
        return series._replace(alpha=alpha[:, -1], section_alpha=alpha[:, :-1], section_lift_to_drag=ratio)
