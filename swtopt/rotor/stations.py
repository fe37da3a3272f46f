"""The stations on which every rotor is solved, whatever stations describe it.

Between the given stations chord and twist are linear, and each aerofoil reaches halfway to the next. Tip and hub loss
take the load to zero as a square root, which a few even stations miss by 10 % and more. So the span is mapped to a
coordinate u in which the load is smooth, and is summed over even cells of u by the midpoint rule.
"""

from types import ModuleType
from typing import TypeVar

import jax.numpy as jnp
import numpy as np

from swtopt.rotor.geometry import Rotor, span_weights
from swtopt.runtime.numerics import Array, is_traced

SOLVED_STATIONS = 24
_ROOT_CROWDING = 1.5
_EDGES = np.linspace(0, 1, SOLVED_STATIONS + 1)
_ENOUGH, _FILLED = 19, 40  # intervals over the span, in the angle of `station_fractions`
AnyRotor = TypeVar("AnyRotor", bound=Rotor)


def _cells(xp: ModuleType, changes: Array, differs: Array) -> tuple[Array, Array]:
    """Each cell's middle and weight, as fractions of the blade. An edge moves to a nearby change of aerofoil."""
    change = (2 / np.pi * xp.arcsin(xp.clip(changes, 1e-6, 1 - 1e-6))) ** (1 / _ROOT_CROWDING)
    shifts = xp.where(differs, change - _EDGES[:, None], 1.0)
    shift = xp.take_along_axis(shifts, xp.argmin(abs(shifts), axis=1, keepdims=True), axis=1)[:, 0]
    edges = _EDGES + xp.where((abs(shift) < 0.499 / SOLVED_STATIONS) & (_EDGES % 1 > 0), shift, 0.0)
    middle = (edges[1:] + edges[:-1]) / 2
    angle = np.pi / 2 * middle**_ROOT_CROWDING
    return xp.sin(angle), xp.cos(angle) * _ROOT_CROWDING * angle / middle * xp.diff(edges)


def _at(xp: ModuleType, rotor: AnyRotor, radius: Array) -> AnyRotor:
    """The same blade, described at other radii. Past its end stations it keeps their sections."""
    count = len(rotor.radius)
    place = xp.interp(radius, rotor.radius, np.arange(count, dtype=float))
    weights = xp.maximum(1 - abs(np.arange(count)[:, None] - place), 0)
    chord, twist = ((values * np.ones(count)) @ weights for values in (rotor.chord, rotor.twist))
    aerofoil = xp.asarray(rotor.aerofoil)[xp.round(place).astype(int)]
    return rotor._replace(radius=radius, chord=chord, twist=twist, aerofoil=aerofoil)


def on_own_stations(rotor: Rotor) -> Rotor:
    """Ready to solve, with `shares`. One that has them already stays as it is. It is a pure JAX function.

    The blade runs to the tip. If its first station is not at the hub, it starts halfway between the two.
    """
    if rotor.shares is not None:
        return rotor
    # NumPy has nothing to compile.
    xp = jnp if is_traced((*rotor[:4], rotor.hub_radius, rotor.tip_radius)) else np
    given, aerofoil = xp.asarray(rotor.radius), xp.asarray(rotor.aerofoil)
    start = (rotor.hub_radius + given[0]) / 2
    length = rotor.tip_radius - start
    fractions, weights = _cells(xp, ((given[1:] + given[:-1]) / 2 - start) / length, aerofoil[1:] != aerofoil[:-1])
    shares = weights * length / (rotor.tip_radius - rotor.hub_radius)
    return _at(xp, rotor, start + fractions * length)._replace(shares=shares)


def on_given_stations(rotor: AnyRotor) -> AnyRotor:
    """The rotor, to be solved on its own stations and summed by trapezoids, as OpenFAST and CCBlade do.

    It is for comparisons with such programs: few stations give too little power. Change the stations first, if at all.
    """
    return rotor._replace(shares=span_weights(Rotor(*rotor)) / (rotor.tip_radius - rotor.hub_radius))


def filled_in(rotor: Rotor) -> Rotor:
    """The same blade with stations added, out to the tip, if it has too few for trapezoids to sum its loads."""
    radius, hub, tip = np.asarray(rotor.radius), float(rotor.hub_radius), float(rotor.tip_radius)
    radius = np.append(radius, tip) if radius[-1] < tip * (1 - 1e-3) else radius
    angle = np.arcsin(np.clip((radius - hub) / (tip - hub), 0, 1)) / (np.pi / 2)
    if np.diff(angle).max() < 1 / _ENOUGH and len(radius) == len(rotor.radius):
        return rotor
    steps = np.maximum(np.ceil(np.diff(angle) * _FILLED), 1).astype(int)
    added = np.concatenate([np.linspace(angle[at], angle[at + 1], n + 1)[1:-1] for at, n in enumerate(steps)])
    radius = np.sort(np.append(radius, hub + (tip - hub) * np.sin(np.pi / 2 * added)))
    return _at(np, rotor, radius)._replace(shares=None)
