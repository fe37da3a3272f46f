"""The gain that a builder may expect, with an interval that holds the conditions and the errors of the models.

Each rotor's year is found in each condition, and with each error at one standard deviation to either side. Many lives
are then drawn from those figures. docs/how-to/conditions.md has the method.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from swtopt.aerofoil.thickening import is_thickened
from swtopt.analysis.gains import Gain
from swtopt.analysis.year_check import SimulatedYear
from swtopt.disciplines.energy.in_conditions import energies, in_conditions
from swtopt.entries import Entry
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.threads import in_threads
from swtopt.turbine.conditions import Condition
from swtopt.turbine.turbine import Turbine

CONFIDENCE = 0.9
_WORTHWHILE_GAIN, _WORTHWHILE_CHANCE = 0.01, 0.9
_DRAWS = 20_000
_SHARE_CONCENTRATION = 6.0  # a stated share of 30 % then lies between 6 and 62 %, nine times in ten
_OF_POLARS = ("lift", "drag", "stall")
_ERRORS = {
    "pitch": "Pitch {:+.2g}°",
    "camber": "Camber {:+.2%} of the chord",
    "thickness": "Thickness {:+.2%} of the chord",
    "lift": "Lift coefficient {:+.3f}",
    "drag": "Drag {:+.1%}",
    "stall": "Power in stall {:+.2g} standard deviations",
}


class ExpectedGain(Gain):
    """The gain in expected energy, its 90 % interval, and the share of the Monte Carlo samples that gain."""

    chance: float

    @property
    def is_worthwhile(self) -> bool:
        """Whether it is large and sure enough to build something new for."""
        return bool(self.value >= _WORTHWHILE_GAIN and self.chance >= _WORTHWHILE_CHANCE)


class ConditionGain(Entry):
    """If this condition lasted all year. An error has no `share` of the time."""

    name: str
    share: float | None
    energy: float
    """Annual energy, kWh."""
    gain: float
    """Gain over the first rotor in the same condition."""


class GainParts(Entry):
    """As shares of the first rotor's energy, they add up to the expected gain."""

    setting: float
    blade: float
    aerofoil: float


class Expected(Entry):
    """One rotor over the problem's conditions. The first has no `gain` or `parts`."""

    energy: float
    """Expected annual electrical energy, kWh."""
    gain: ExpectedGain | None = None
    parts: GainParts | None = None
    conditions: tuple[ConditionGain, ...]
    wake_effect: float
    """Its gain if the wake follows the wind at once, less its gain if the wake lags. `gain` is midway between."""


@dataclass(frozen=True, eq=False)
class Lives:
    """The same Monte Carlo samples for several rotors."""

    draws: np.ndarray
    """(rotors, draws), kWh a year."""
    rotors: tuple[Expected, ...]

    def gain(self, better: int, worse: int, whole: int = 0) -> ExpectedGain:
        """What one rotor adds to another, over the energy of a third."""
        gains = (self.draws[better] - self.draws[worse]) / self.draws[whole]
        means = self.draws.mean(axis=1)  # the mean of the ratios would flatter either of two uncertain rotors
        low, high = np.quantile(gains, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
        return ExpectedGain(
            value=(means[better] - means[worse]) / means[whole], low=low, high=high, chance=np.mean(gains > 0)
        )


def _name(condition: Condition) -> str:
    return "Rough nose" if condition.rough else f"Clean, Ncrit {condition.ncrit:g}"


def same_aerofoil(one: Turbine, other: Turbine) -> bool:
    if not one.aerofoils or not other.aerofoils:
        return bool(np.array_equal(one.polars.forces, other.polars.forces))
    shapes = one.aerofoils[0], other.aerofoils[0]
    return is_thickened(shapes[0].cst, shapes[1].cst) and abs(shapes[0].thickness - shapes[1].thickness) < 2e-3


def _error_draws(name: str, turbines: Sequence[Turbine], random: np.random.Generator) -> np.ndarray:
    """(rotors, draws), in deviations. One builder errs alike on all, but each aerofoil's polars err alone."""
    own = random.standard_normal((len(turbines), _DRAWS // 2))
    owners = [next(at for at, other in enumerate(turbines) if same_aerofoil(one, other)) for one in turbines]
    chosen = own[owners if name in _OF_POLARS else [0] * len(turbines)]
    return np.hstack([chosen, -chosen])


def _over_fast(year: SimulatedYear) -> np.ndarray:
    """Simulated over fast energy, for each seed."""
    fast = year.energy * (1 + year.difference)
    return year.seed_energy / fast if year.energy > 0 else np.ones_like(year.seed_energy)


def _model_factors(years: Sequence[SimulatedYear], random: np.random.Generator) -> np.ndarray:
    """(rotors, draws): the simulation's correction with its scatter, and a wake anywhere between the two models."""
    ratios, wake_effects = np.array(list(map(_over_fast, years))), np.array([year.wake_effect for year in years])
    seeds, mean = ratios.shape[1], ratios.mean(axis=1, keepdims=True)
    scatter = (ratios - mean) @ random.standard_normal((seeds, _DRAWS)) / np.sqrt(seeds * (seeds - 1))
    return (mean + scatter) * (1 + np.outer(wake_effects, random.permutation(np.linspace(-0.5, 0.5, _DRAWS))))


def draw_lives(
    basis: DesignBasis, turbines: Sequence[Turbine], years: Sequence[SimulatedYear], computed: bool
) -> Lives:
    """Unless all polars are `computed` from shapes, the rotors meet only the error of pitch."""
    life, random = basis.life(computed), np.random.default_rng(0)
    usual, states = life.conditions[life.usual], len(life.shares)
    errors = {name: size for name in _ERRORS if (size := float(getattr(basis.errors(computed), name)))}
    off = [(name, side * size) for name, size in errors.items() for side in (-1, 1)]

    def energy_in(turbine: Turbine, condition: Condition, quick: bool) -> float:
        """One condition at a time, since each set of polars takes 20 MB."""
        return float(energies(basis, in_conditions(turbine, [condition], computed), quick)[0])

    def conditions_of(turbine: Turbine) -> np.ndarray:
        """Its energy in each state of its life, and then with each error."""
        in_life = [energy_in(turbine, condition, quick=False) for condition in life.conditions]
        middle = energy_in(turbine, usual, quick=True)
        wrong = [energy_in(turbine, usual._replace(**{name: size}), quick=True) for name, size in off]
        return np.append(in_life, in_life[life.usual] * np.array(wrong) / max(middle, 1e-9))

    found = np.array(in_threads(conditions_of, turbines))
    draws = found[:, :states] @ random.dirichlet(_SHARE_CONCENTRATION * np.array(life.shares), _DRAWS).T
    middle = np.maximum(found[:, life.usual, None], 1e-9)
    for at, name in enumerate(errors):
        low, high = (found[:, states + 2 * at + side, None] / middle - 1 for side in (0, 1))
        drawn = _error_draws(name, turbines, random)
        slope, bend = (high - low) / 2, (high + low) / 2
        draws *= np.exp(slope * drawn - slope**2 / 2 + bend * drawn**2)  # the slope alone leaves the mean as it is
    factors = _model_factors(years, random)
    draws, found = draws * factors, found * factors.mean(axis=1, keepdims=True)
    names = [_name(one) if computed else "As given" for one in life.conditions]
    names += [_ERRORS[name].format(size).replace("%", " %") for name, size in off]
    shares, gain = [*life.shares, *[None] * len(off)], Lives(draws, ()).gain
    rotors = tuple(
        Expected(
            energy=draws[index].mean(),
            gain=gain(index, 0) if index else None,
            conditions=tuple(
                ConditionGain(name=name, share=share, energy=own, gain=own / first - 1 if first > 0 else 0.0)
                for name, share, own, first in zip(names, shares, found[index], found[0], strict=True)
            ),
            wake_effect=(year.wake_effect or 0.0) - (years[0].wake_effect or 0.0),
        )
        for index, year in enumerate(years)
    )
    return Lives(draws, rotors)
