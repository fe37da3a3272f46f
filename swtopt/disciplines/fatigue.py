"""The blade's fatigue life in the site's winds, by the smooth estimate."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from swtopt.disciplines.base import Discipline, Figures, Inputs, Output, from_polars_alone
from swtopt.formats.core.document import Cell, Curve, Panel, Part, by_column
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Constraint, Limit, Values
from swtopt.problem.schema import CoreProblem
from swtopt.problem.site import Site
from swtopt.runtime.numerics import Array
from swtopt.structure.beam import Beam
from swtopt.structure.fatigue import GREATEST_MEAN, years_of_life
from swtopt.structure.reserve import YEAR, LoadRules
from swtopt.turbine.turbine import Turbine

_SHORTEST_SHOWN, _LONGEST_SHOWN = 0.1, 1000.0  # years


def years_text(years: float) -> str:
    """Life goes with a high power of the stress, so only two digits of it mean anything."""
    if years < _SHORTEST_SHOWN:
        return f"under {_SHORTEST_SHOWN:g}"
    return f"over {_LONGEST_SHOWN:,.0f}" if years > _LONGEST_SHOWN else f"{float(f'{years:.2g}'):g}"


class FatigueFigures(Figures):
    """A ratio is the equivalent stress over that which lasts just `required_life`, with the factor of safety."""

    life: float
    """Fatigue life of the worst section, years. `required_life` is in years too."""
    required_life: float
    ratio: float
    worst_radius: float
    """Radius of the worst section, m."""
    root_life: float
    """Fatigue life of the innermost section, years."""
    mean_share: float
    """The greatest steady stress while it runs, over the strength with its factor."""
    radius: Array
    ratios: Array
    mean_wind: float | None = None
    turbulence: float | None = None
    """The site's annual mean wind, m/s, and its turbulence intensity. A result of an earlier release does not say."""

    @classmethod
    def of(cls, beam: Beam, rules: LoadRules, ratios: Array, mean_share: float, site: Site) -> "FatigueFigures":
        worst = int(np.argmax(ratios))
        return cls(
            life=years_of_life(ratios[worst], beam.material, rules),
            required_life=float(rules.life) / YEAR,
            ratio=float(ratios[worst]),
            worst_radius=float(beam.radius[worst]),
            root_life=years_of_life(ratios[0], beam.material, rules),
            mean_share=mean_share,
            radius=beam.radius,
            ratios=ratios,
            mean_wind=site.annual_mean,
            turbulence=site.turbulence,
        )

    def warnings(self) -> list[str]:
        found = []
        if self.ratio > 1:
            found.append(
                f"Its fatigue life is {years_text(self.life)} years at radius {self.worst_radius:.3g} m, short "
                f"of the {self.required_life:g} that are required (structure.life). The stress there must fall to "
                f"{100 / self.ratio:.3g} % of what it is. Make that section thicker, or furl or stop in a lower wind."
            )
        if self.mean_share > GREATEST_MEAN:
            found.append(
                f"In strong wind its steady stress alone is {self.mean_share:.2f} of the strength with its safety "
                "factor. The correction for mean stress does not hold there: expect it to break in the first such wind."
            )
        return found


FATIGUE_ROWS: Sequence[Cell[FatigueFigures]] = (
    ("Fatigue life, years", lambda f: years_text(f.life), "{}"),
    ("Equivalent stress over the allowed", lambda f: f.ratio, "{:.2f}"),
    ("Worst at radius, m", lambda f: f.worst_radius, "{:.3g}"),
    ("Life of the root, years", lambda f: years_text(f.root_life), "{}"),
    ("Its equivalent stress over the allowed", lambda f: f.ratios[0], "{:.2f}"),
)


@dataclass(frozen=True)
class LifeLimit(Limit):
    """The optimiser keeps a stress ratio, which is near 1. The result shows the life, which is a high power of it."""

    exponent: float = 10.0
    least_life: float = 1.0

    def row(self, values: Values) -> Constraint:
        life = self.least_life * (self.limit / self.worst(values)) ** self.exponent
        row = super().row(values)
        return replace(row, value=life, limit=self.least_life, sense="min", margin=life - self.least_life)


def _life_limit(basis: DesignBasis, name: str, years: float) -> Limit:
    exponent = float(basis.problem.structure.value.material.fatigue_exponent)
    ratio = (basis.problem.structure.life / years) ** (1 / exponent)
    return LifeLimit(name, "fatigue_peaks", "max", ratio, 0.2 * ratio, "years", None, exponent, years)


_LIFE: Output[FatigueFigures] = Output(
    "fatigue_life", "years", "Fatigue life of the worst section", 1.0, "min_fatigue_life", lambda f: f.life
)


class Fatigue(Discipline[FatigueFigures]):
    name, Figures = "fatigue", FatigueFigures
    outputs: Sequence[Output[FatigueFigures]] = (
        _LIFE,
        Output("fatigue_peaks", "", "Smooth upper bound on `fatigue_ratio`, in four parts of the blade (an array)"),
        Output(
            "fatigue_ratio",
            "",
            "Equivalent stress over the stress that the blade survives for `structure.life` (an array)",
        ),
    )
    headline, needs_shape = FATIGUE_ROWS[:1], True

    def wanted(self, problem: CoreProblem) -> set[str]:
        return {"fatigue_peaks"} if super().wanted(problem) or problem.limits.min_reserve else set()

    def limits(self, basis: DesignBasis) -> list[Limit]:
        return [_life_limit(basis, one.name, one.limit) for one in super().limits(basis)]

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        if basis.aerofoils.shape_known or not fixed_polars:
            return {"parts": ["fatigue"]}
        if super().wanted(basis.problem) or any(output.name in basis.problem.named_outputs for output in self.outputs):
            raise from_polars_alone(basis, _LIFE)
        return {}

    def assess(self, basis: DesignBasis, turbine: Turbine) -> FatigueFigures | None:
        if not turbine.aerofoils:
            return None
        beam, rules = turbine.beam(), basis.construction.rules(turbine)
        _, found = basis.construction.fatigue(turbine, beam)
        return FatigueFigures.of(beam, rules, found.ratio, float(found.mean_share), basis.site)

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[FatigueFigures | None]) -> list[Part]:
        required = next(one for one in found if one).required_life
        text = (
            "Fatigue comes from turbulence, shear, yaw, weight and resonance while the turbine runs at this site. The "
            f"allowed stress is that which the blade survives for {required:g} years, with the fatigue safety factor. "
            "This is a fast estimate, and `swtopt fatigue` checks it by simulation. A stress that is 10 % higher "
            "shortens the life by about two thirds, so trust the stress more than the years."
        )
        curves = [Curve(one.radius, one.ratios, index) for index, one in enumerate(found) if one]
        table = by_column([rotor.name for rotor in rotors], found, FATIGUE_ROWS)
        return [Part("Fatigue", [text], [table], panels=[Panel("Radius, m", "Equivalent over allowed stress", curves)])]
