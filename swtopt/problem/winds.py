"""A problem's turbulent winds, by seed."""

from collections.abc import Iterator, Sequence
from functools import cached_property

from swtopt.problem.schema import CoreProblem
from swtopt.wind.field import WindField
from swtopt.wind.spectra import standard_of
from swtopt.wind.synthesis import kaimal_field

_SAMPLES_AT_ONCE = 3_000_000  # six winds of the usual size, 70 MB
REUSED_SEEDS = 2
"""So many of the check's winds also serve to find the effects of the wake and of the turbulence."""
_CHECK_SEED_OFFSET = 1000


def scaled(unit: WindField, turbulence: float) -> WindField:
    """A wind of turbulence 1, with the same gusts at another size."""
    mean = unit.velocity.mean(axis=0)
    return unit._replace(velocity=mean + turbulence * (unit.velocity - mean))


class Winds:
    """The check's winds have turbulence 1. Most of the work is the same for every seed, so they are made in batches.

    The first few are kept, for a later use.
    """

    def __init__(self, problem: CoreProblem, turbulence: float) -> None:
        self._problem, self._turbulence = problem, turbulence
        self._batch = max(_SAMPLES_AT_ONCE // problem.simulation.samples, 1)
        self._kept: dict[tuple[int, float], WindField] = {}

    def field(
        self, seed: int | Sequence[int], turbulence: float | None = None, reach: float | None = None
    ) -> WindField:
        """By default with the site's turbulence, over the problem's rotor."""
        site, run, rotor = self._problem.site, self._problem.simulation, self._problem.rotor
        wind = (site.wind_speed, self._turbulence if turbulence is None else turbulence)
        place = (reach or rotor.tip_radius, rotor.hub_height)
        standard = standard_of(site.turbulence)
        return kaimal_field(
            *wind, *place, seed, shear=site.shear, duration=run.duration, grid=run.grid, standard=standard
        )

    def at_mean(self, wind_speed: float, turbulence: float, seeds: Sequence[int], reach: float) -> Iterator[WindField]:
        """One field for each seed, in another mean wind than the design's."""
        other = Winds(self._problem.changed({"site.wind_speed": max(wind_speed, 1.0)}), turbulence)
        for start in range(0, len(seeds), self._batch):
            together = other.field(seeds[start : start + self._batch], reach=reach)
            yield from (together._replace(velocity=velocity) for velocity in together.velocity)

    @cached_property
    def for_design(self) -> WindField:
        run = self._problem.simulation
        return self.field(range(run.first_seed, run.first_seed + run.design_seeds))

    @property
    def check_seeds(self) -> list[int]:
        """None of them is among the design's."""
        run = self._problem.simulation
        return [run.first_seed + _CHECK_SEED_OFFSET + index for index in range(run.seeds)]

    def batches(self, seeds: Sequence[int], tip_radius: float) -> Iterator[list[WindField]]:
        for start in range(0, len(seeds), self._batch):
            yield self._made(seeds[start : start + self._batch], tip_radius)

    def _made(self, seeds: Sequence[int], tip_radius: float) -> list[WindField]:
        if all((seed, tip_radius) in self._kept for seed in seeds):
            return [self._kept[seed, tip_radius] for seed in seeds]
        together = self.field(seeds, 1.0, tip_radius)
        fields = [together._replace(velocity=velocity) for velocity in together.velocity]
        for seed, field in zip(seeds, fields, strict=True):
            if seed in self.check_seeds[:REUSED_SEEDS]:
                self._kept[seed, tip_radius] = field._replace(velocity=field.velocity.copy())
        return fields
