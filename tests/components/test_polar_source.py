"""A source of polars of the user's own reaches the components."""

from typing import NamedTuple

import neuralfoil
import numpy as np
import pytest
from derivatives import alone

from swtopt import InputError, components
from swtopt.aerofoil.behaviour import ROUGH_TRIPS, rough
from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.source import NetworkPolars
from swtopt.aerofoil.table import ALPHA, make_table
from swtopt.aerofoil.tabulate import NETWORK_REYNOLDS, shape_table
from swtopt.aerofoil.thickening import scaled_thickness


class Draggy(NamedTuple):
    factor: float
    transition: Transition = Transition()

    def coefficients(self, cst, alpha, reynolds):
        found = analyse(cst, alpha, reynolds, self.transition)
        return found._replace(cd=self.factor * found.cd)


def results(component, names, **inputs):
    problem = alone(component)
    for name, value in inputs.items():
        problem.set_val(name, value)
    problem.run_model()
    return np.concatenate([problem.get_val(name) for name in names])


def test_it_gives_the_polar(sg6043):
    cst = sg6043.cst
    shape = {
        "upper_weights": cst[:8],
        "lower_weights": cst[8:16],
        "leading_edge_weight": cst[16],
        "TE_thickness": cst[17],
    }
    theirs = neuralfoil.get_aero_from_kulfan_parameters(shape, 4.0, 3e5, n_crit=6, model_size="xlarge")
    for factor in (2, 3.5):
        ours = results(components.AerofoilPolar(source=Draggy(factor, Transition(6))), ("cl", "cd"), cst=cst)
        np.testing.assert_allclose(ours, np.ravel([theirs["CL"], factor * theirs["CD"]]), rtol=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "output", "tolerance"),
    [(components.RotorPerformance, "cp", 1e-6), (components.TurbulentCp, "turbulent_cp", 1e-3)],
)
def test_it_gives_a_rotor_what_a_table_of_doubled_drag_does(sg6043, rotor, kind, output, tolerance):
    """The two differ only past stall, where the source's drag is extended and not doubled."""
    clean, blade = shape_table(sg6043.cst, NetworkPolars()), {"chord": rotor.chord, "twist": rotor.twist}
    cl, cd, cm, confidence = (values[0] for values in clean.nodes())
    doubled = make_table(NETWORK_REYNOLDS, cl, np.where(np.abs(ALPHA) < 30, 2 * cd, cd), cm, confidence)
    ours = results(kind(source=Draggy(2.0), stall_delay=False), [output], cst=sg6043.cst, **blade)
    assert ours == pytest.approx(results(kind(polars=doubled), [output], **blade), rel=tolerance)
    assert ours < 0.97 * results(kind(polars=clean), [output], **blade)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "output"), [(components.RotorPerformance, "cp"), (components.RotorSizing, "rated_cp")]
)
def test_fixed_polars_follow_a_change_of_their_shape(sg6043, kind, output):
    """Polars that are the source's own must become the source's for the new shape."""
    source, thicker = NetworkPolars(), scaled_thickness(sg6043.cst, 1.5)
    old, new = (shape_table(cst, source) for cst in (sg6043.cst, thicker))
    changed = results(kind(polars=old, polars_shape=sg6043.cst, source=source), [output], cst=thicker)
    assert changed == pytest.approx(results(kind(polars=new), [output]), rel=1e-3)
    assert changed != pytest.approx(results(kind(polars=old), [output]), rel=5e-3)


def test_a_rough_nose_changes_only_its_trips():
    dirty = rough(Draggy(2.0, Transition(6.0, 0.01, 1.0)))
    assert type(dirty) is Draggy and dirty == (2.0, (6.0, 0.01, ROUGH_TRIPS[1]))


def test_what_is_no_source_is_refused():
    with pytest.raises(InputError, match="A Transition is no source of polars"):
        alone(components.AerofoilPolar(source=Transition(5.0)))
