"""The rotor's aerodynamic noise."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from swtopt.disciplines.base import Discipline, Inputs, Output
from swtopt.disciplines.noise.figures import NoiseFigures, NoiseKeys, Spectrum, noise_figures, turbulence_in
from swtopt.disciplines.noise.parts import CAVEAT, POWER_ROW, noise_table
from swtopt.errors import InputError
from swtopt.formats.core.document import Curve, Panel, Part
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.turbine import Turbine

_LIMIT_SCALE = 1.0  # dB. A level is a logarithm, so the change that matters does not depend on its value.
_SHOWN_RANGE = 30.0  # dB below a spectrum's peak


def _spectrum_curve(spectrum: Spectrum, rotor: int) -> Curve:
    shown = spectrum.total > spectrum.total.max() - _SHOWN_RANGE
    return Curve(np.log2(spectrum.frequency[shown] / 1000), spectrum.total[shown], rotor)


class Noise(Discipline[NoiseFigures]):
    name, table, Keys, Figures = "noise", "noise", NoiseKeys, NoiseFigures
    outputs: Sequence[Output[NoiseFigures]] = (
        Output(
            "sound_power",
            "dB(A)",
            "Sound power level at the wind speed `noise.wind_speed`",
            0.01,
            "max_sound_power",
            lambda f: f.sound_power,
            is_cost=True,
        ),
        Output(
            "sound_level",
            "dB(A)",
            "Sound pressure level at the distance `noise.distance`",
            0.02,
            "max_sound_level",
            lambda f: f.sound_level,
        ),
    )
    headline = (POWER_ROW,)

    def limits(self, basis: DesignBasis) -> list[Limit]:
        return [replace(limit, scale=_LIMIT_SCALE) for limit in super().limits(basis)]

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        layer = self.keys(basis.problem).boundary_layer
        if layer == "network" and basis.aerofoils.measured:
            raise InputError(
                f'{basis.problem.source}: noise.boundary_layer = "network" needs shapes, and the baseline is given by '
                'baseline.polars. Write "tripped".'
            )
        return {"parts": ["noise"], "boundary_layer": layer}

    def add_to(self, group: Any, basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]) -> Inputs:
        keys = self.keys(basis.problem)
        return {
            "noise_wind": keys.wind_speed,
            "noise_turbulence": turbulence_in(basis, np.array([keys.wind_speed])),
            "noise_distance": keys.distance,
            "edge_thickness": keys.edge_thickness,
        }

    def assess(self, basis: DesignBasis, turbine: Turbine) -> NoiseFigures:
        return noise_figures(basis, turbine, self.keys(basis.problem))

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[NoiseFigures | None]) -> list[Part]:
        heard = [(index, one) for index, one in enumerate(found) if one]
        by_wind = [Curve(one.by_wind.wind_speed, one.by_wind.sound_power, index) for index, one in heard]
        spectra = [_spectrum_curve(one.spectrum, index) for index, one in heard]
        panels = [
            Panel("Wind at the hub, m/s", "Sound power, dB(A)", by_wind),
            Panel("Octaves above 1 kHz", "In each one-third octave band, dB(A)", spectra),
        ]
        text = f"Each rotor runs at the steady speed that its generator holds. {CAVEAT}"
        return [Part("Noise", [text], [noise_table([rotor.name for rotor in rotors], found)], panels=panels)]
