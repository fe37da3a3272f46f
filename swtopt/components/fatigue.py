"""The component for the blade's fatigue."""

from typing import Any

import jax.numpy as jnp
import numpy as np
from jax.scipy.special import logsumexp

from swtopt.components.base import Outputs, Values, Variable
from swtopt.components.machine import (
    SiteComponent,
    climate_at,
    gusts_at,
    whole_turbine,
)
from swtopt.components.reserve import FATIGUE_EXPONENT, STRENGTH, declare_rules
from swtopt.components.structure import MODULUS, beam_inputs, beam_of, declare_shell
from swtopt.rotor.blade_root import ROOT_SECTIONS
from swtopt.rotor.geometry import station_fractions
from swtopt.runtime.numerics import Array, as_floats, largest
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

    def initialize(self) -> None:
        super().initialize()
        declare_shell(self.options)
        declare_rules(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [*beam_inputs(self.options), *super().declared_inputs(), MODULUS, STRENGTH, FATIGUE_EXPONENT]

    def _lengths(self) -> np.ndarray:
        """(lengths, sections): which sections lie in the root, and in each of three lengths of the blade."""
        own = np.searchsorted(_ENDS, station_fractions(self.options["num_stations"]), side="right")
        length = np.concatenate([np.zeros(ROOT_SECTIONS * (self.options["root"] is not None)), own])
        return 1.0 * (length == np.unique(length)[:, None])

    def declared_outputs(self) -> list[Variable]:
        lengths, sections = self._lengths().shape
        meaning = (
            "Equivalent stress over the stress that the blade survives for the life in `rules`, by section, root first"
        )
        return [
            Variable("fatigue_ratio", None, meaning, shape=(sections,)),
            Variable(
                "fatigue_peaks",
                None,
                "Smooth upper bound on `fatigue_ratio`, in the root and along the blade",
                shape=(lengths,),
            ),
            Variable("fatigue_life", "year", "Fatigue life of the worst section"),
        ]

    def constants(self) -> dict[str, Any]:
        return super().constants() | {"rules": as_floats(self.options["rules"]), "lengths": self._lengths()}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        (rotor, machine, air), beam = whole_turbine(x), beam_of(x)
        _, estimate = site_fatigue(rotor, beam, machine, climate_at(x), gusts_at(x), x.rules, air)
        peaks, life = _peaks_and_life(estimate.ratio, x.lengths, beam.material, x.rules)
        return {"fatigue_ratio": estimate.ratio, "fatigue_peaks": peaks, "fatigue_life": life}
