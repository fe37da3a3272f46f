"""A problem's aerofoils, as they would be built, and their polars."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import get_args

import numpy as np

from swtopt.aerofoil.behaviour import rough
from swtopt.aerofoil.family import Family
from swtopt.aerofoil.measured import changed_table
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.operating_points import OperatingPoint
from swtopt.aerofoil.shape import TRAILING_EDGE, Aerofoil
from swtopt.aerofoil.source import SOLVERS, PolarSource
from swtopt.aerofoil.table import PolarTable
from swtopt.aerofoil.tabulate import shape_table, table_from_polars
from swtopt.aerofoil.thickening import thickened
from swtopt.errors import InputError, blaming
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.core.text import number, portable
from swtopt.formats.polar.files import find_polars
from swtopt.problem.keys import AerofoilObjective
from swtopt.problem.own_blade import OwnBlade
from swtopt.problem.schema import CoreProblem
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.runtime.numerics import as_arrays
from swtopt.runtime.tape import take
from swtopt.turbine.turbine import Turbine

Shapes = Aerofoil | Family
"""What one blade is made of."""
_FAMILY_SPANS = (0.4, REFERENCE_SPAN)


def names_a_family(name: str, folder: Path = Path()) -> bool:
    return "+" in name and not (folder / portable(name)).exists()


def read_shapes(name: str, folder: Path = Path()) -> Shapes:
    """One aerofoil, or several from root to tip, as in "s823+s822" or "s823@0.3+s822@0.8"."""
    if not names_a_family(name, folder):
        return read_aerofoil(name, folder)
    parts = [part.strip().partition("@") for part in name.split("+")]
    spans = tuple(
        number(span) or np.nan if span else usual
        for (_, _, span), usual in zip(parts, np.linspace(*_FAMILY_SPANS, len(parts)).tolist(), strict=True)
    )
    if not np.all(np.diff([0, *spans, 1]) > 0):
        raise InputError(f'the radii in {name!r} must rise, between 0 and 1. Write them as in "s823@0.3+s822@0.8".')
    return Family(tuple(read_aerofoil(part, folder) for part, _, _ in parts), spans)


class Aerofoils:
    """The `baseline`, and the design's `start`. The baseline may have `measured` polars; `source` gives the rest.

    Where the baseline's blade has several aerofoils, `baseline` is that of its outer part.
    """

    def __init__(
        self, problem: CoreProblem, source: PolarSource | None, baseline: Shapes | None, own: Turbine | None
    ) -> None:
        self._problem, given = problem, problem.aerofoil
        source = source or SOLVERS[given.solver]()
        self.source = source._replace(transition=Transition(problem.site.ncrit, given.trip_upper, given.trip_lower))
        with blaming(problem.source, "baseline.aerofoil"):
            named = baseline or read_shapes(problem.baseline.aerofoil, problem.source.parent)
        self.baseline_family = None
        if isinstance(named, Family):
            self._check_family_as_baseline()
            self.baseline_family = named._replace(members=tuple(map(self.buildable, named.members)))
            named = named.members[-1]
        is_named = "aerofoil" in problem.baseline.model_fields_set
        self.own = None if own is None else OwnBlade.of(own, self.source, named if is_named else None)
        self.measured = self.own.measured if self.own else self._measured_table()
        own_shapes = self.own.turbine.aerofoils if self.own else ()
        self.baseline = own_shapes[self.own.main] if self.own and own_shapes else self.buildable(named)
        self.shape_known = self.measured is None or is_named or bool(own_shapes)
        if not self.shape_known:  # the default shape then only serves as a start
            self.baseline = replace(self.baseline, name="Given polars")
        self.start = self.baseline if given.start is None else self.read(given.start, "aerofoil.start")

    def _check_family_as_baseline(self) -> None:
        problem = self._problem
        is_of_one = not set(problem.objective.names).isdisjoint(get_args(AerofoilObjective))
        if is_of_one or problem.is_aerofoil_study or problem.aerofoil.lift_coefficient:
            raise InputError(
                f"{problem.source}: the design of an aerofoil alone needs one baseline.aerofoil. Name one."
            )
        if problem.baseline.polars or problem.baseline.rotor:
            raise InputError(f"{problem.source}: given polars have one shape. Name one as baseline.aerofoil.")

    @property
    def baseline_shapes(self) -> Shapes:
        return self.baseline_family or self.baseline

    @property
    def has_one_baseline(self) -> bool:
        """Whether the baseline is one aerofoil on a Glauert blade."""
        return self.own is None and self.baseline_family is None

    @property
    def is_like_catalogue(self) -> bool:
        """Whether the baseline can be judged as an aerofoil of the catalogue is: one shape, with computed polars."""
        return self.has_one_baseline and not self.measured

    @cached_property
    def start_shapes(self) -> Shapes:
        """A family that is free starts on the blade of `start`."""
        if "shape" in self._problem.variables.free:
            return self.start
        return self.family(0.0, self.start) or (self.baseline_shapes if self.start is self.baseline else self.start)

    def family(self, min_thickness: float, usual: Aerofoil) -> Family | None:
        """The problem's, with the `usual` shape where it names none. A member may have its own `min_thickness`."""
        members = []
        for keys in self._problem.family:
            shape = usual if keys.start is None else self.read(keys.start, "family.start")
            members.append(Aerofoil.from_cst(shape.name, thickened(shape.cst, keys.min_thickness or min_thickness)))
        return Family(tuple(members), tuple(keys.span for keys in self._problem.family)) if members else None

    @cached_property
    def points(self) -> list[OperatingPoint]:
        """Empty, unless the problem designs an aerofoil for them."""
        found = []
        for keys in self._problem.aerofoil.points or ():
            transition = (rough(self.source) if keys.rough else self.source).transition
            transition = transition if keys.ncrit is None else transition._replace(ncrit=keys.ncrit)
            found.append(OperatingPoint(keys.reynolds, transition, keys.lift_coefficient, keys.alpha, keys.weight))
        return found

    def _measured_table(self) -> PolarTable | None:
        if (names := self._problem.baseline.polars) is None:
            return None
        with blaming(self._problem.source, "baseline.polars"):
            return as_arrays(table_from_polars(find_polars(names, self._problem.source.parent)))

    @property
    def keeps_measured(self) -> bool:
        """Whether another shape gets the measured polars too, with the network's change on top."""
        return self.measured is not None and self.shape_known and not self._problem.family

    def is_measured(self, cst: np.ndarray) -> bool:
        """Whether this shape's polars rest on the given ones."""
        return self.keeps_measured or (self.measured is not None and np.array_equal(cst, self.baseline.cst))

    def table(self, cst: np.ndarray) -> PolarTable:
        if self.measured is None or not self.is_measured(cst):
            return shape_table(cst, self.source)
        own = take(self.measured, slice(1))
        is_same = np.array_equal(cst, self.baseline.cst)
        return own if is_same else changed_table(own, self.baseline.cst[None], cst[None], self.source)

    def read(self, name: str, key: str) -> Aerofoil:
        """The aerofoil that the problem names at `key`, made `buildable`."""
        return self.buildable(self.read_as_given(name, key))

    def read_as_given(self, name: str, key: str) -> Aerofoil:
        with blaming(self._problem.source, key):
            return read_aerofoil(name, self._problem.source.parent)

    def buildable(self, aerofoil: Aerofoil) -> Aerofoil:
        """With its trailing edge opened to the limit."""
        cst = aerofoil.cst.copy()
        cst[TRAILING_EDGE] = max(cst[TRAILING_EDGE], self._problem.limits.min_trailing_edge)
        return Aerofoil.from_cst(aerofoil.name, cst)
