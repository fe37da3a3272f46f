"""What a blade's first flap mode adds to the stress that gusts give a rigid blade.

A turning blade meets the wind's frequency f again at k Ω ± f, for each harmonic k of its rotation. The mode answers
to each of these as a damped oscillator. docs/explanation/fatigue.md tells how far to trust it.
"""

from typing import NamedTuple

import jax.numpy as jnp
import numpy as np

from swtopt.runtime.numerics import Array, Numeric
from swtopt.structure.beam import FlapMode

STRUCTURAL_DAMPING = 0.01
"""Of critical damping. It is an estimate, and the air's is about ten times as much."""

_ORDERS = np.arange(8)
_SIDES = np.array([-1, 1])[:, None, None, None]
_DISTANCES = 2 * np.linspace(0, 1, 33) ** 2  # over the tip radius


def _harmonic_weights() -> np.ndarray:
    """(distances, orders): from the coherence at `_DISTANCES` to each harmonic's share of the flap moment."""
    along, turned = (np.arange(12) + 0.5) / 12, (np.arange(48) + 0.5) * np.pi / 48
    arms = along**2 / np.sum(along**2)  # a section's load times its arm
    apart = np.abs(along[:, None, None] - along[:, None] * np.exp(1j * turned))
    nearness = np.array([np.interp(apart, _DISTANCES, one) for one in np.eye(len(_DISTANCES))])
    waves = np.where(_ORDERS == 0, 1, 2) * np.cos(turned[:, None] * _ORDERS) / len(turned)
    return np.einsum("dijt,i,j,tk->dk", nearness, arms, arms, waves)


_HARMONIC_WEIGHTS = _harmonic_weights()


class WindBands(NamedTuple):
    """The wind's spectrum at a point, in bands of frequency."""

    frequency: Array
    """(bands,), Hz, as is their `width`."""
    width: Array
    variance: Array
    """(winds, bands), m²/s²."""
    decay: Array
    """(winds, bands): the coherence over a distance of x tip radii is exp(−decay x)."""


class Flapping(NamedTuple):
    """The first flap mode of a running blade. Each has a value for each mean wind."""

    turns: Array
    """The rotor's speed, Hz."""
    spread: Array
    """The standard deviation of that in gusts."""
    frequency: Array
    """Hz."""
    bending_share: Array
    """Of its stiffness. The rest is the spin's, which bears its part of a load without bending."""
    damping: Array
    """Over critical damping."""


def _above_zero(value: Array, rounding: float) -> Array:
    return (value + jnp.hypot(value, rounding)) / 2


def flapping(mode: FlapMode, speed: Array, spread: Array, air_damping: Array) -> Flapping:
    """At `speed` ± `spread` rad/s. `air_damping` is ∫ φ² ∂F/∂V dr, in kg/s, for the mode's shape φ.

    Air that would drive the mode, as it can in stall, counts as no damping: flutter is not modelled.
    """
    frequency = mode.frequency(speed)
    damping = air_damping / (4 * np.pi * frequency * mode.mass)
    bending_share = (mode.frequency(0.0) / frequency) ** 2
    total = STRUCTURAL_DAMPING + _above_zero(damping, STRUCTURAL_DAMPING)
    return Flapping(speed / (2 * np.pi), spread / (2 * np.pi), frequency, bending_share, total)


def resonant_moment(wind: WindBands, blade: Flapping, exponent: Numeric) -> Array:
    """(winds,): ∫ f^(2/m) (|T|² − 1) G df over the frequencies at which the transfer function T is above 1.

    G is the spectrum of the wind that the flap moment meets. Where the blade's bending would lower the stress, it is
    taken as rigid.
    """
    turns, spread, natural, bending_share, damping = (part[:, None, None] for part in blade)
    harmonics = jnp.exp(-wind.decay[..., None] * _DISTANCES) @ _HARMONIC_WEIGHTS
    frequency = jnp.hypot(_ORDERS * turns + _SIDES * wind.frequency[:, None], wind.frequency[0])
    ratio = frequency / natural

    # Neither a band nor a rotor in gusts has one frequency, so the peak is made wider, at the same area.
    widened = jnp.hypot(damping, jnp.hypot(_ORDERS * spread, wind.width[:, None] / 2) / natural)
    damped = (2 * widened * ratio) ** 2
    response = 1 / ((1 - ratio**2) ** 2 + damped)
    response *= 1 + 2 * (widened / damping - 1) * damped * response
    excess = _above_zero(bending_share**2 * response - 1, 0.01)
    return jnp.sum(wind.variance[..., None] * harmonics * excess * frequency ** (2 / exponent), axis=(0, 2, 3)) / 2
