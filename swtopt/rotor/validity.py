"""Where a result rests on a rotor that cannot be, or on polars outside their range."""

from typing import Any

import jax.numpy as jnp
import numpy as np

from swtopt.aerofoil.neuralfoil import TRUSTED_CONFIDENCE
from swtopt.aerofoil.table import confidence_at
from swtopt.errors import InputError, warn
from swtopt.rotor.blade import span_fault
from swtopt.rotor.geometry import Rotor, span_weights
from swtopt.rotor.section import carries_load
from swtopt.runtime.numerics import Array, Numeric, is_traced, unlisted
from swtopt.runtime.stages import stage

LOW_REYNOLDS = 1.5e5


def checked_rotor(rotor: Rotor) -> Rotor:
    """A rotor that a user may have changed, with its lists as arrays. It warns of a blade that does not fit."""
    if not isinstance(rotor, Rotor):
        raise InputError(f"A Rotor is needed, not a {type(rotor).__name__}. Read one with `load_rotor`.")
    blade: dict[str, Any] = {name: unlisted(getattr(rotor, name)) for name in ("radius", "chord", "twist")}
    radius, hub, tip = blade["radius"], rotor.hub_radius, rotor.tip_radius
    for name, values in blade.items():
        if np.shape(values)[-1:] not in ((), (1,), np.shape(rotor.aerofoil)):
            raise InputError(f"The rotor's {name} has {np.shape(values)[-1]} values. Give {len(rotor.aerofoil)}.")
    if not is_traced((blade, hub, tip)):
        if np.min(blade["chord"]) < 0:
            warn("Some of the rotor's chords are negative, so its loads mean nothing.")
        if fault := span_fault(np.ravel(radius), np.min(hub), np.max(tip)):
            warn(f"The stations {fault}. To change a rotor's size, scale `radius` with `hub_radius` and `tip_radius`.")
    return rotor._replace(**blade)


@stage(light=True)
def _doubts(rotor: Rotor, alpha: Numeric, reynolds: Numeric) -> tuple[Array, Array, Array]:
    limits = jnp.exp(jnp.asarray(rotor.polars.log_reynolds_range)[rotor.aerofoil])
    ranged = limits[:, 1] > limits[:, 0]
    confidence = confidence_at(rotor.polars, alpha, reynolds, rotor.aerofoil)
    outside = ranged & ((reynolds < 0.999 * limits[:, 0]) | (reynolds > 1.001 * limits[:, 1]))
    return outside & carries_load(rotor), (confidence < TRUSTED_CONFIDENCE) & carries_load(rotor), span_weights(rotor)


def polar_warnings(rotor: Rotor, alpha: Numeric, reynolds: Numeric) -> list[str]:
    """A sentence for each way in which sections at `alpha` and `reynolds` (..., stations) leave their polars."""
    alpha, reynolds = (np.reshape(values, (-1, len(rotor.radius))) for values in (alpha, reynolds))
    outside, doubtful, weights = _doubts(rotor._replace(torque_gain=None), alpha, reynolds)

    def spread(values: np.ndarray, digits: str) -> str:
        return " to ".join(dict.fromkeys(format(end, digits) for end in (values.min(), values.max())))

    def where(cases: Array) -> str:
        share, radius = np.mean(cases @ weights) / weights.sum(), np.asarray(rotor.radius)[cases.any(axis=0)]
        return f"On average {100 * share:.3g} % of the span (radius {spread(radius, '.3g')} m) works"

    found = []
    if outside.any():
        found.append(
            f"{where(outside)} outside its polars' range of Reynolds number, at {spread(reynolds[outside], ',.0f')}. "
            "The nearest polar is used there."
        )
    if doubtful.any():
        found.append(
            f"{where(doubtful)} at angles ({spread(alpha[doubtful], '.0f')}°) where its "
            f"polars are extrapolated, or where NeuralFoil's confidence is under {TRUSTED_CONFIDENCE}."
        )
    return found


def low_reynolds_warning(rotor: Rotor, reynolds: Numeric, driving: Array) -> list[str]:
    """A sentence if sections below Re 150,000 give over a quarter of the torque; `driving` is their load, N/m."""
    torque = np.abs(driving) * np.asarray(span_weights(rotor)) * rotor.radius
    share = torque[reynolds < LOW_REYNOLDS].sum() / torque.sum()
    if share <= 0.25:
        return []
    return [
        f"{100 * share:.0f} % of the torque comes from sections below Re {LOW_REYNOLDS:,.0f}, where NeuralFoil and "
        "XFOIL are both far from tunnel measurements. Prefer measured polars there."
    ]
