from typing import NamedTuple

import jax
import numpy as np
import pytest

from swtopt.aerofoil.behaviour import behaviour
from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.source import NetworkPolars
from swtopt.aerofoil.tabulate import shape_table
from swtopt.analysis.sections import SectionFigures, WorkingPoint, section_figures, shape_figures
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.report.design.aerofoil_parts import _table
from swtopt.runtime.numerics import maximum, minimum

SOURCE = NetworkPolars(Transition(5.0))


class Kinked(NamedTuple):
    """Lift rises by 0.1 a degree up to `kink`, and then by `slope`."""

    slope: float
    kink: float = 12.0
    drag_rise: float = 4e-4
    transition: Transition = Transition()

    def coefficients(self, cst, alpha, reynolds):
        cl = 0.3 + 0.1 * minimum(alpha, self.kink) + self.slope * maximum(alpha - self.kink, 0)
        return analyse(cst, alpha, reynolds)._replace(cl=cl, cd=0.01 + self.drag_rise * alpha**2)


def found(cst, source, reynolds=3e5):
    return behaviour(cst, 0.0, 0.0, 0.0, reynolds, source)


@pytest.mark.parametrize(("name", "reynolds"), [("naca0006", 3e5), ("naca0012", 2e4), ("e387", 2e4), ("sg6043", 1e6)])
def test_stall_is_the_first_peak_though_lift_may_rise_higher_in_deep_stall(name, reynolds):
    cst, alpha = read_aerofoil(name).cst, np.arange(4, 22, 0.05)
    first = alpha[np.argmax(np.diff(SOURCE.coefficients(cst, alpha, reynolds).cl) < 0)]
    manner = found(cst, SOURCE, reynolds)
    assert manner.has_stall and float(manner.stall_margin) == pytest.approx(first, abs=0.4)


@pytest.mark.parametrize("creep", [0.004, 0.01])
def test_lift_without_a_peak_counts_only_to_its_knee(sg6043, creep):
    peaked, creeping, straight = (found(sg6043.cst, Kinked(slope)) for slope in (-0.03, creep, 0.1))
    assert [bool(one.has_stall) for one in (peaked, creeping, straight)] == [True, False, False]
    assert [peaked.stall_margin, creeping.stall_margin] == pytest.approx([12, 12], abs=0.2)
    assert straight.stall_margin < 12


def test_lift_to_drag_without_a_peak_earns_nothing(sg6043):
    manner = found(sg6043.cst, Kinked(0.1, drag_rise=0.0))
    assert not manner.has_best_lift and manner.best_lift < 0.2 and manner.stall_margin < 0


def test_margin_has_no_jump_where_the_peak_vanishes(sg6043):
    slopes = np.linspace(-0.002, 0.006, 401)
    margin = jax.value_and_grad(lambda slope: found(sg6043.cst, Kinked(slope)).stall_margin)
    values, gradients = map(np.asarray, jax.vmap(margin)(slopes))
    assert np.diff(values) == pytest.approx((gradients[1:] + gradients[:-1]) / 2 * np.diff(slopes), abs=0.01)


def test_a_result_without_a_peak_gives_no_angle_and_says_why():
    shape, duty = read_aerofoil("naca4424"), WorkingPoint(2.0, 5e4, -1.0, 1.0, 0.9)
    assert np.diff(SOURCE.coefficients(shape.cst, np.arange(0, 22.1), duty.reynolds).cl).min() > 0
    figures = shape_figures(section_figures(shape_table(shape.cst, SOURCE), duty), shape, duty, SOURCE)
    assert figures.summary["stall_margin"] is None and "no stall margin is given" in figures.warnings()[0]
    assert ["From the band's top to stall, degrees", "no peak"] in _table(
        [""], [SectionFigures.from_summary(figures.summary)]
    ).rows
