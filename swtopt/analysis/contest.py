"""Which of several turbines captures most energy, in as many paired winds as it takes to tell."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swtopt.analysis.gains import DesignWindRuns, Gain, gain_in
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.simulation import Statistics
from swtopt.turbine.turbine import Turbine

SAME_ENERGY = 0.001
"""A smaller share of the energy is no reason to choose one rotor over another."""
_WINDS_IN_A_ROUND = 4


class Contest(NamedTuple):
    """Turbines go by their index."""

    runs: list[list[Statistics]]
    """Each turbine's: wind by wind, first with the wake's lag and then without it. Losers have fewer."""
    entrants: Sequence[int]

    def powers(self, turbine: int) -> np.ndarray:
        """In each of its winds, midway between the two wakes, W."""
        return np.reshape([run.mean_power for run in self.runs[turbine]], (-1, 2)).mean(axis=1)

    def gain(self, turbine: int, over: int) -> Gain:
        """In the winds that both met."""
        own, other = self.powers(turbine), self.powers(over)
        shared = min(len(own), len(other))
        return gain_in(own[:shared], other[:shared], other[:shared])

    @property
    def best(self) -> int:
        return max(self.entrants, key=lambda at: (len(self.runs[at]), self.powers(at).sum()))

    @property
    def tied(self) -> list[int]:
        """The best, and the entrants that are not clearly behind it."""
        behind = {at: self.gain(at, self.best) for at in self.entrants}
        return [at for at, gain in behind.items() if gain.high >= 0 or gain.value > -SAME_ENERGY]

    @property
    def is_decided(self) -> bool:
        """Whether the winds are enough to show any difference that matters among those that tie."""
        gains = (self.gain(at, self.best) for at in self.tied)
        return all(gain.high - gain.value < SAME_ENERGY for gain in gains)


def hold_contest(
    basis: DesignBasis, turbines: Sequence[Turbine], entrants: Sequence[int], seeds: Sequence[int]
) -> Contest:
    """All meet the first few winds. Then only the first turbine, and the `entrants` that tie, meet further ones."""
    contest, running = Contest([[] for _ in turbines], entrants), list(range(len(turbines)))
    for start in range(0, len(seeds), _WINDS_IN_A_ROUND):
        simulated = DesignWindRuns(basis, [turbines[at] for at in running], seeds[start : start + _WINDS_IN_A_ROUND])
        for at, lagging, settled in zip(running, simulated.run(), simulated.run(wake_lag=False), strict=True):
            contest.runs[at] += [run for pair in zip(lagging, settled, strict=True) for run in pair]
        if contest.is_decided:
            break
        running = [at for at in running if at == 0 or at in contest.tied]
    return contest
