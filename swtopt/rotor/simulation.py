"""Runs in turbulent wind, and their statistics."""

from dataclasses import dataclass
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np

from swtopt.errors import ComputationError, InputError
from swtopt.numerics import Array, as_arrays
from swtopt.rotor.dynamics import Control, Series, advance, first_state
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.wake import equilibrium_wake
from swtopt.wind.air import Air, available_power
from swtopt.wind.field import WindField

SETTLING_TIME = 10.0
"""Seconds at the start of a run that its statistics leave out."""
MAX_STEPS = 2_000_000
"""Time steps × seeds."""

_CHUNK = 305  # steps in one compiled call, so that no duration compiles anew


def _with_seed_axis(field: WindField) -> WindField:
    return field._replace(velocity=field.velocity.reshape(-1, *field.velocity.shape[-4:]))


def simulated_cp(rotor: Rotor, air: Air, field: WindField, control: Control, blades: int) -> Array:
    """`cp_energy` over all of the field's seeds, at its own time step: one pure function, for gradients.

    Power is aerodynamic, so what the rotor holds as spin at the start and at the end neither adds nor takes away.
    """
    wake = equilibrium_wake(rotor, air, field.mean_speed)
    times = jnp.arange(field.velocity.shape[-4]) * field.time_step

    def run(velocity: Array) -> tuple[Array, Array]:
        one = field._replace(velocity=velocity)
        _, series = advance(
            rotor, air, wake, one, control, first_state(rotor, air, wake, one, control, blades), times, field.time_step
        )
        return series.power, available_power(air, rotor.tip_radius, series.rotor_wind)

    power, available = jax.vmap(run)(_with_seed_axis(field).velocity)
    counted = times > SETTLING_TIME - 1e-6
    return jnp.sum(power * counted) / jnp.sum(available * counted)


@dataclass(frozen=True, eq=False)
class Simulation:
    """One run. Its statistics leave out the first 10 s."""

    time: np.ndarray
    series: Series
    available_power: np.ndarray

    def settled(self, values: np.ndarray) -> np.ndarray:
        return values[self.time > SETTLING_TIME - 1e-6]

    def statistics(self, coverage: float = 0.9) -> dict[str, Any]:
        series, available = Series(*map(self.settled, self.series)), self.settled(self.available_power)
        return {
            "mean_power": series.power.mean(),
            "cp_energy": series.power.mean() / available.mean(),
            "cp_mean": np.mean(series.power / available),
            "mean_rpm": series.rpm.mean(),
            "std_rpm": series.rpm.std(),
            "mean_thrust": series.thrust.mean(),
            "mean_wind": series.rotor_wind.mean(),
            "alpha_mean": series.alpha.mean(),
            "alpha_std": series.alpha.std(),
            "alpha_band": np.percentile(series.alpha, [50 - 50 * coverage, 50 + 50 * coverage]) - series.alpha.mean(),
        }


def check_steps(seeds: int, duration: float, step: float) -> None:
    if (steps := seeds * duration / step) > MAX_STEPS:
        raise InputError(
            f"That is {steps:,.0f} time steps, and the limit is {MAX_STEPS:,}. Shorten the run or lengthen the step."
        )


def _check(rotor: Rotor, field: WindField, control: Control, duration: float, step: float) -> None:
    if control.fixed_rpm is None and rotor.inertia is None:
        raise InputError("The rotor has no inertia. Add `inertia` (kg m²) to its file, or pass --inertia.")
    if control.fixed_rpm is None and control.torque_table is None and rotor.torque_gain is None:
        raise InputError(
            "The rotor has no generator. Add `torque_gain` (N m s²) to its file, or pass --torque-gain or --tsr."
        )
    reach = min(field.width / 2, rotor.hub_height - field.bottom, field.top - rotor.hub_height)
    if rotor.tip_radius > reach * (1 + 1e-5):
        raise InputError(
            f"The rotor (radius {rotor.tip_radius:g} m, hub at {rotor.hub_height:g} m) does not fit in the wind box "
            f"({field.width:g} m wide, from {field.bottom:g} to {field.top:g} m high). Make a larger box, or move hub_height."
        )
    if duration < SETTLING_TIME + 2 * step:
        raise InputError(
            f"A run of {duration:g} s is too short: its first {SETTLING_TIME:g} s are left out. Make it longer."
        )
    if duration > field.duration + 1e-6 and not field.periodic:
        raise InputError(f"The wind lasts {field.duration:g} s and does not repeat. Give a duration within that.")
    check_steps(len(field.velocity), duration, step)


_solve_wake, _begin, _advance = jax.jit(equilibrium_wake), jax.jit(first_state, static_argnums=5), jax.jit(advance)


def simulate_seeds(
    rotor: Rotor,
    field: WindField,
    *,
    air: Air = Air(),
    control: Control = Control(),
    duration: float | None = None,
    step: float = 0.1,
) -> list[Simulation]:
    """A run for each of the field's seeds, over `duration` seconds (by default the field's), in steps of `step`."""
    field, duration = _with_seed_axis(field), field.duration if duration is None else duration
    rotor = rotor._replace(hub_height=field.hub_height if rotor.hub_height is None else rotor.hub_height)
    _check(rotor, field, control, duration, step)
    blades, count = int(rotor.blades), round(duration / step)
    times = np.arange(count + -count % _CHUNK) * step
    rotor, air, control = jax.device_put(as_arrays((rotor, air, control)))
    wake = _solve_wake(rotor, air, np.asarray(field.mean_speed))
    runs = []
    for velocity in field.velocity:
        one = jax.device_put(as_arrays(field._replace(velocity=velocity)))
        state, chunks = _begin(rotor, air, wake, one, control, blades), []
        for chunk in times.reshape(-1, _CHUNK):
            state, series = _advance(rotor, air, wake, one, control, state, chunk, np.asarray(step, dtype=float))
            chunks.append(series)
        series = jax.tree.map(lambda *parts: np.concatenate(parts)[:count], *chunks)
        if not (finite := np.isfinite(series.power)).all():
            raise ComputationError(
                f"The simulation has no solution at {times[np.argmin(finite)]:g} s. Check the polars, or take a shorter step."
            )
        runs.append(
            Simulation(times[:count], series, np.asarray(available_power(air, rotor.tip_radius, series.rotor_wind)))
        )
    return runs


def simulate(rotor: Rotor, field: WindField, **options: Any) -> Simulation:
    """The run in a field of one seed. The options are those of `simulate_seeds`."""
    (run,) = simulate_seeds(rotor, field, **options)
    return run
