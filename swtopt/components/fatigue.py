"""The component for the blade's fatigue."""

import jax.numpy as jnp
import numpy as np
from jax.scipy.special import logsumexp

from swtopt.components import options as o
from swtopt.components.base import Outputs, Values, Variable
from swtopt.components.machine import SiteComponent, climate_at, gusts_at, whole_turbine
from swtopt.components.reserve import FATIGUE_EXPONENT, STRENGTH
from swtopt.components.structure import MODULUS, beam_of, root_sections, take_beam
from swtopt.rotor.geometry import station_fractions
from swtopt.runtime.numerics import Array, largest
from swtopt.runtime.stages import stage
from swtopt.structure.fatigue import years_of_life
from swtopt.structure.materials import Material
from swtopt.structure.reserve import LoadRules
from swtopt.turbine.fatigue import site_fatigue

_ENDS = np.array([0.0, 0.25, 0.6])  # of the blade, after the root
_SHARPNESS, _LEFT_OUT = 80, -1e6


@stage(light=True)
def _peaks_and_life(ratio: Array, lengths: Array, material: Material, rules: LoadRules) -> tuple[Array, Array]:
    """The peaks are norms of a high order. In logarithms they stay finite for a blade that is far too weak."""
    powers = _SHARPNESS * jnp.log(ratio + 1e-12) + _LEFT_OUT * (1 - lengths)
    peaks = jnp.exp(logsumexp(powers, axis=-1) / _SHARPNESS)
    return peaks, years_of_life(largest(ratio), material, rules)


class BladeFatigue(SiteComponent):
    """A smooth estimate of the blade's fatigue over a site's winds, from turbulence, shear, yaw, weight and resonance.

    In an optimisation keep `fatigue_peaks` at 1 or less. The life goes with too high a power of the stress, and each
    element of `fatigue_ratio` costs a gradient of its own.
    """

    declared_options = (*o.OF_SITE, o.SHELL, o.RULES)

    def _lengths(self) -> np.ndarray:
        """(lengths, sections): which sections lie in the root, and in each of three lengths of the blade."""
        own = np.searchsorted(_ENDS, station_fractions(self.options["num_stations"]), side="right")
        length = np.concatenate([np.zeros(root_sections(self.options)), own])
        return 1.0 * (length == np.unique(length)[:, None])

    def declare(self) -> None:
        take_beam(self)
        super().declare()
        self.takes(MODULUS, STRENGTH, FATIGUE_EXPONENT)
        self.constants["lengths"] = self._lengths()
        lengths, sections = self.constants["lengths"].shape
        ratio = (
            "Equivalent stress over the stress that the blade survives for the life in `rules`, by section, root first"
        )
        peaks = "Smooth upper bound on `fatigue_ratio`, in the root and along the blade"
        self.gives(
            Variable("fatigue_ratio", None, ratio, shape=(sections,)),
            Variable("fatigue_peaks", None, peaks, shape=(lengths,)),
            Variable("fatigue_life", "year", "Fatigue life of the worst section"),
        )

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        (rotor, machine, air), beam = whole_turbine(x), beam_of(x)
        _, estimate = site_fatigue(rotor, beam, machine, climate_at(x), gusts_at(x), x.rules, air)
        peaks, life = _peaks_and_life(estimate.ratio, x.lengths, beam.material, x.rules)
        return {"fatigue_ratio": estimate.ratio, "fatigue_peaks": peaks, "fatigue_life": life}
