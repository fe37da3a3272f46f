"""Steady BEM beside WISDEM's CCBlade: the reference blade's 20 loaded stations, in uniform wind, at one Re.

CCBlade smooths the polar that it is given, so swtopt is given the smoothed one. CCBlade solves one point after
another, so beyond `peer_points` it runs on every n-th point and its time is multiplied by n.
"""

from collections.abc import Callable
from functools import cache, partial

import jax
import jax.numpy as jnp
import numpy as np

from studies.benchmarks.timing import Row, beside, check_equal, peer, reference, sizes, timed
from swtopt.aerofoil.table import ALPHA, lookup, make_table
from swtopt.rotor.bem import performance, solve_points
from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import rpm_at
from swtopt.runtime.numerics import Array, as_arrays
from swtopt.runtime.stages import stage
from swtopt.runtime.threads import in_threads
from swtopt.wind.air import Air

_REYNOLDS = 3e5
_BATCH = 50
_BY = {"chord": "dchord", "twist": "dtheta", "radius": "dr", "wind": "dUinf", "rpm": "dOmega", "pitch": "dpitch"}


@cache
def _rotors() -> tuple[Rotor, Callable]:
    ccblade, whole, air = peer("wisdem.ccblade.ccblade"), reference().reference.turbine.rotor, Air()
    section = ccblade.CCAirfoil(ALPHA, [_REYNOLDS], *map(np.asarray, lookup(whole.polars, ALPHA, _REYNOLDS)[:2]))
    cl, cd = (spline.ev(np.radians(ALPHA), _REYNOLDS)[None] for spline in (section.cl_spline, section.cd_spline))
    radius, chord, twist = (values[1:-1] for values in (whole.radius, whole.chord, whole.twist))
    table = make_table(np.array([_REYNOLDS]), cl, cd, 0 * cl, 1 + 0 * cl)
    ours = Rotor(
        radius, chord, twist, np.zeros(len(radius), int), table, whole.blades, whole.hub_radius, whole.tip_radius
    )
    blade = (ours.radius, ours.chord, ours.twist, [section] * len(ours.radius), ours.hub_radius, ours.tip_radius)
    theirs = partial(ccblade.CCBlade, *blade, int(ours.blades), air.density, air.density * air.viscosity, shearExp=0.0)
    return as_arrays(ours), theirs


def _points(count: int, tip_radius: float) -> np.ndarray:
    """Wind, rpm and pitch, (3, count): 3 to 12 m/s, tip speed ratios 4.5 to 9, and 0 to 5°."""
    wind, ratio, pitch = np.random.default_rng(0).uniform([3, 4.5, 0], [12, 9, 5], (count, 3)).T
    return np.array([wind, rpm_at(ratio, wind, tip_radius), pitch])


def _loads(rotor: Rotor, points: np.ndarray) -> dict[str, Array]:
    found = solve_points(rotor, *points)
    return {"P": found.power, "T": found.thrust}


@stage()
def _batch_gradients(rotor: Rotor, points: Array) -> dict[str, Array]:
    def loads(x: dict[str, Array]) -> tuple[dict[str, Array], dict[str, Array]]:
        blade = rotor._replace(chord=x["chord"], twist=x["twist"], radius=x["radius"])
        found = performance(blade, x["wind"], x["rpm"], x["pitch"])
        return ({"P": found.power, "T": found.thrust},) * 2

    def at(point: Array) -> dict[str, Array]:
        given = dict(zip(_BY, (rotor.chord, rotor.twist, rotor.radius, *jnp.unstack(point)), strict=True))
        slopes, values = jax.jacrev(loads, has_aux=True)(given)
        return values | {f"d{load}/{key}": slopes[load][name] for load in values for name, key in _BY.items()}

    return jax.vmap(at, in_axes=1)(points)


def _gradients(rotor: Rotor, points: np.ndarray) -> dict[str, np.ndarray]:
    rotor = jax.device_put(rotor)
    parts = np.split(points, points.shape[1] // _BATCH, axis=1)
    batches = in_threads(lambda batch: as_arrays(_batch_gradients(rotor, batch)), parts)
    return jax.tree.map(lambda *parts: np.concatenate(parts), *batches)


def _peer_values(name: str, outputs: dict, slopes: dict) -> np.ndarray:
    if name in outputs:
        return outputs[name]
    load, by = name.split("/")
    return np.diag(slopes[load][by]) if by in ("dUinf", "dOmega", "dpitch") else slopes[load][by]


def _compare(solve: Callable, peer_points: int, tolerance: float, quick: bool) -> list[Row]:
    rotor, make_peer = _rotors()
    ccblade, rows = make_peer(derivatives=solve is _gradients), []
    for count in sizes(1000, _BATCH, quick):
        points, stride = _points(count, float(rotor.tip_radius)), max(count // peer_points, 1)
        ours = timed(partial(solve, rotor, points), quick)
        theirs = timed(partial(ccblade.evaluate, *points[:, ::stride]), quick, compiles=False)
        difference = max(
            check_equal(name, values[::stride], _peer_values(name, *theirs.result), tolerance)
            for name, values in ours.result.items()
        )
        work = {"points": count, "stations": len(rotor.radius), "peer_points": count // stride}
        rows.append(work | beside(ours, stride * theirs.seconds, difference, tolerance))
    return rows


def bem(quick: bool) -> list[Row]:
    """Power and thrust."""
    return _compare(_loads, 1000, 1e-3, quick)


def bem_gradients(quick: bool) -> list[Row]:
    """Those, and their derivatives by chord, twist, radius, wind, rpm and pitch.

    CCBlade cannot be asked for only these: it also differentiates its side forces and moments, and by cone and tilt.
    """
    return _compare(_gradients, 100, 2e-2, quick)
