"""Noise from vortices: those that a laminar layer or a blunt edge sheds, and the one at the tip.

The models and their symbols are those of Brooks, Pope and Marcolini, Airfoil Self-Noise and Prediction (NASA RP-1218).
"""

import jax.numpy as jnp
import numpy as np

from swtopt.runtime.numerics import Array, Numeric, maximum, minimum
from swtopt.turbine.noise.boundary_layer import Displacement, laminar_thickness
from swtopt.turbine.noise.fits import arc, pieces
from swtopt.turbine.noise.levels import SOUND_SPEED, energy_of
from swtopt.turbine.noise.section import SectionFlow

WIDEST_WEDGE = 14.0
"""Degrees between the two sides at the trailing edge. The report measured this, on NACA 0012, and a flat plate."""
_NOTHING = 1e-9  # m. A sharp edge and an unloaded tip are silent, but the logarithms need a size.


def laminar_noise(frequency: Array, flow: SectionFlow) -> Array:
    """Of an untripped section, as `SectionFlow` describes."""
    alpha, reynolds = flow.alpha, flow.reynolds
    thickness = laminar_thickness(reynolds, alpha) * flow.chord
    peak = pieces(reynolds, [1.3e5, 4e5], 0.18, 0.001756 * reynolds**0.3931, 0.28) * 10 ** (-0.04 * alpha)
    e = jnp.abs(jnp.log10(frequency * thickness / flow.speed / peak))
    g1 = pieces(
        e, np.log10([1.17, 1.674]).tolist(), arc(2.484 - 506.25 * e**2) - 5.076, 2 - 98.409 * e, -11.12 - 39.8 * e
    )
    d = jnp.abs(jnp.log10(reynolds) - pieces(alpha, [3], 0.215 * alpha + 4.978, 0.12 * alpha + 5.263))
    g2 = pieces(d, np.log10([1.7579, 3.0889]).tolist(), -114.052 * d**2, 9.125 - 65.188 * d, 15.328 - 77.852 * d)
    return thickness * flow.mach**5 * energy_of(g1 + g2 + 171.04 - 3.03 * alpha)


def _g5(ratio: Numeric, eta: Array) -> Array:
    """The spectrum behind a wedge of 14°, dB, at `eta` decades from its peak."""
    mu = pieces(ratio, [0.25, 0.62, 1.15], 0.1211, 0.1755 - 0.2175 * ratio, 0.0596 - 0.0308 * ratio, 0.0242)
    slopes = (68.724 * ratio - 1.35, 308.475 * ratio - 121.23, 224.811 * ratio - 69.354, 1583.28 * ratio - 1631.592)
    m = maximum(pieces(ratio, [0.5, 0.62, 1.15, 1.2], *slopes, 268.344), 0)
    eta_0 = -m * mu**2 / jnp.sqrt(6.25 + (m * mu) ** 2)
    rise = 2.5 * arc(1 - (maximum(eta, eta_0) / mu) ** 2) - 2.5 + m * minimum(eta - eta_0, 0)
    return pieces(eta, [0, 0.03616], rise, arc(1.5625 - 1194.99 * eta**2) - 1.25, 4.375 - 155.543 * eta)


def bluntness_noise(
    frequency: Array, flow: SectionFlow, layer: Displacement, thickness: Numeric, wedge: Numeric
) -> Array:
    """Of an edge `thickness` m thick, with a `wedge` of 0 to 14 degrees, as `SectionFlow` describes."""
    thickness = maximum(thickness, _NOTHING)
    ratio = 2 * thickness / ((layer.pressure + layer.suction) * flow.chord)
    blunt = (0.212 - 0.0045 * wedge) / (1 + 0.235 / maximum(ratio, 0.2) - 0.0132 / maximum(ratio, 0.2) ** 2)
    peak = pieces(ratio, [0.2], 0.1 * ratio + 0.095 - 0.00243 * wedge, blunt)
    eta = jnp.log10(frequency * thickness / flow.speed / peak)
    g4 = 17.5 * jnp.log10(minimum(ratio, 5)) + 157.5 - 1.114 * wedge
    plate = _g5(6.724 * ratio**2 - 4.019 * ratio + 1.107, eta)
    g5 = minimum(plate + 0.0714 * wedge * (_g5(ratio, eta) - plate), _g5(0.25, eta))
    return thickness * flow.mach**5.5 * energy_of(g4 + g5)


def tip_noise(frequency: Array, flow: SectionFlow) -> Array:
    """Of one rounded tip, as `SectionFlow` describes but for the span. Its angle is measured from zero lift."""
    size, fastest = maximum(0.008 * flow.alpha * flow.chord, _NOTHING), (1 + 0.036 * flow.alpha) * flow.mach
    shape = 126 - 30.5 * (jnp.log10(frequency * size / (fastest * SOUND_SPEED)) + 0.3) ** 2
    return flow.mach**2 * fastest**3 * size**2 * energy_of(shape)
