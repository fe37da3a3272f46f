"""Measured polars, carried over to a changed shape by the network's change of lift and drag."""

import jax
import jax.numpy as jnp
import numpy as np
from scipy.interpolate import CubicSpline

from swtopt.aerofoil.source import PolarSource, past_stall, polar_points
from swtopt.aerofoil.table import ALPHA, ATTACHED, PolarTable, packed
from swtopt.aerofoil.tabulate import NETWORK_ALPHA
from swtopt.runtime.arrays import namespace
from swtopt.runtime.numerics import Array
from swtopt.runtime.stages import stage

_BROADSIDE = 90.0  # degrees, by which the shape has ceased to matter


def _spread() -> np.ndarray:
    """The weights that take a change at the network's angles to a table's. Past those it fades out."""
    last = NETWORK_ALPHA[-1]
    cubic = CubicSpline(NETWORK_ALPHA, np.eye(len(NETWORK_ALPHA)))(np.clip(ALPHA, -last, last))
    return cubic.T * np.interp(np.abs(ALPHA), [last, _BROADSIDE], [1, 0])


@stage()
def _with_change(measured: PolarTable, old: tuple[Array, ...], new: tuple[Array, ...]) -> PolarTable:
    lift = (new[0] - old[0]) @ _spread()
    drag = measured.nodes()[1] * jnp.expm1(jnp.log(new[1] / old[1]) @ _spread())
    return measured._replace(
        forces=measured.forces + jax.vmap(packed)(lift, drag, measured.log_reynolds),
        attached_lift=measured.attached_lift + lift[..., ATTACHED].mean(axis=-1),
    )


def changed_table(measured: PolarTable, old: Array, new: Array, source: PolarSource) -> PolarTable:
    """The polars of the shapes `new` (n, 18), from those that were `measured` on `old`.

    Lift changes by the source's difference, and drag by its ratio, so the same shapes give the same polars.
    """
    xp = namespace(measured.log_reynolds)
    reynolds = xp.exp(xp.minimum(measured.log_reynolds, measured.log_reynolds_range[:, 1:]))[..., None]
    grids = (polar_points(past_stall(source), one[:, None, None], NETWORK_ALPHA, reynolds)[:2] for one in (old, new))
    return _with_change(measured, *grids)


@stage(light=True)
def changed_points(measured: tuple[Array, ...], old: tuple[Array, ...], new: tuple[Array, ...]) -> tuple[Array, ...]:
    """Likewise at single points. Each is cl, cd, cm and confidence."""
    return measured[0] + new[0] - old[0], measured[1] * new[1] / old[1], measured[2] + new[2] - old[2], new[3]
