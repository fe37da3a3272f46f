"""NeuralFoil's `xlarge` network, from the installed weights, on NumPy's arrays or on JAX's.

The weight files and the scaling of inputs and outputs are not NeuralFoil's public API. Only this module and
`network.py` know them, `pyproject.toml` bounds the version, and a test holds the results equal to NeuralFoil's own.
"""

from collections.abc import Callable, Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np

from swtopt.aerofoil.shape import CST_SIZE
from swtopt.runtime.arrays import Array, Numeric, namespace, sigmoid

TRUSTED_CONFIDENCE = 0.8
"""Results say so when NeuralFoil's confidence falls below this."""

SCALAR_OUTPUTS = 6


class Transition(NamedTuple):
    """Boundary-layer transition: the critical amplification factor Ncrit, and trips (x/c; 1 is no trip)."""

    ncrit: Numeric = 9.0
    trip_upper: Numeric = 1.0
    trip_lower: Numeric = 1.0


class Coefficients(NamedTuple):
    cl: Array
    cd: Array
    cm: Array
    """Moment coefficient about the quarter chord."""
    transition_upper: Array
    """Position of transition, x/c."""
    transition_lower: Array
    confidence: Array
    """NeuralFoil's own estimate, 0 to 1, that XFOIL converges here and that it has seen such cases."""


@cache
def _arrays(name: str) -> dict[str, np.ndarray]:
    # Importing neuralfoil would import AeroSandbox, which takes seconds.
    spec = find_spec("neuralfoil")
    assert spec is not None and spec.origin is not None
    with np.load(Path(spec.origin).parent / "nn_weights_and_biases" / f"{name}.npz") as stored:
        return {key: stored[key].astype(float) for key in stored}


def layers(features: Array, outputs: slice) -> Array:
    arrays = _arrays("nn-xlarge")
    *hidden, last = sorted({int(key.split(".")[1]) for key in arrays})
    for layer in hidden:
        features = features @ arrays[f"net.{layer}.weight"].T + arrays[f"net.{layer}.bias"]
        features = features * sigmoid(features)
    return features @ arrays[f"net.{last}.weight"][outputs].T + arrays[f"net.{last}.bias"][outputs]


def scaled_inputs(cst: Array, alpha: Numeric, reynolds: Numeric, transition: Transition) -> Array:
    """Scaled inputs (2, ..., 25): the case itself, and the same case upside down."""
    xp = namespace(cst, alpha, reynolds, *transition)
    angle, *rest = xp.broadcast_arrays(xp.radians(alpha), reynolds, *transition, xp.asarray(cst)[..., 0])
    reynolds, ncrit, trip_upper, trip_lower, _ = rest
    upper, lower, nose, tail = xp.split(xp.broadcast_to(cst, (*angle.shape, CST_SIZE)), [8, 16, 17], axis=-1)
    flow = [xp.cos(angle), xp.sin(angle) ** 2, (xp.log(reynolds) - 12.5) / 3.5, (ncrit - 9) / 4.5]
    upright = [upper, lower, nose, 50 * tail, xp.stack([xp.sin(2 * angle), *flow, trip_upper, trip_lower], -1)]
    inverted = [-lower, -upper, -nose, 50 * tail, xp.stack([-xp.sin(2 * angle), *flow, trip_lower, trip_upper], -1)]
    return xp.stack([xp.concatenate(upright, -1), xp.concatenate(inverted, -1)])


def scalar_outputs(features: Array) -> Sequence[Array]:
    return tuple(namespace(features).moveaxis(layers(features, slice(SCALAR_OUTPUTS)), -1, 0))


def _novelty(features: Array) -> Array:
    """Squared Mahalanobis distance from the training inputs, over twice their number."""
    training = _arrays("scaled_input_distribution")
    offset = features - training["mean_inputs_scaled"]
    return (offset @ training["inv_cov_inputs_scaled"] * offset).mean(axis=-1) / 2


def coefficients(
    cst: Array,
    alpha: Numeric,
    reynolds: Numeric,
    transition: Transition,
    outputs: Callable[[Array], Sequence[Array]] = scalar_outputs,
) -> Coefficients:
    """Of the shape `cst` (..., 18) at angles `alpha` (degrees); all arguments broadcast."""
    xp = namespace(features := scaled_inputs(cst, alpha, reynolds, transition))
    logit, lift, drag, moment, upper, lower = outputs(features)
    return Coefficients(
        cl=(lift[0] - lift[1]) / 4,
        cd=xp.exp(drag[0] + drag[1] - 4),
        cm=(moment[0] - moment[1]) / 40,
        transition_upper=xp.clip((upper[0] + lower[1]) / 2, 0, 1),
        transition_lower=xp.clip((lower[0] + upper[1]) / 2, 0, 1),
        confidence=sigmoid(xp.mean(logit - _novelty(features), axis=0)),
    )
