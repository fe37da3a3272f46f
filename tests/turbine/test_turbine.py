"""A turbine keeps what it knows, and still serves as a rotor."""

import copy
import pickle

import jax
import numpy as np
import pytest

from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.source import NetworkPolars
from swtopt.aerofoil.table import lookup
from swtopt.errors import InputError
from swtopt.jobs.rotor.physics import performance
from swtopt.rotor.geometry import Rotor, planform_area
from swtopt.structure.beam import Structure
from swtopt.structure.materials import MATERIALS
from swtopt.turbine.generator import SquareLaw, TorqueTable
from swtopt.turbine.turbine import Turbine

DETAILS = {
    "name": "Mine",
    "polar_source": NetworkPolars(Transition(7.0)),
    "structure": Structure(MATERIALS["glass_fibre"], 0.004, 2.0),
    "tip_speed_ratio": 5.0,
    "generator": TorqueTable((50.0, 100.0), (40.0, 200.0)),
}


@pytest.fixture(scope="module")
def turbine(rotor, sg6043):
    return Turbine.of(Rotor(*rotor), aerofoils=(sg6043,), **DETAILS)


@pytest.mark.parametrize(
    "again",
    [
        lambda one: one._replace(pitch=2.0),
        lambda one: pickle.loads(pickle.dumps(one)),
        copy.copy,
        copy.deepcopy,
        lambda one: jax.tree.map(lambda leaf: leaf, one),
    ],
    ids=["replace", "pickle", "copy", "deepcopy", "tree.map"],
)
def test_it_keeps_its_details(turbine, sg6043, again):
    other = again(turbine)
    assert type(other) is Turbine and {name: getattr(other, name) for name in DETAILS} == DETAILS
    np.testing.assert_array_equal(other.aerofoils[0].coordinates, sg6043.coordinates)
    np.testing.assert_array_equal(other.chord, turbine.chord)


def test_a_hollow_blade_with_no_root_has_its_wall(turbine):
    hollow = turbine._replace(root=None, structure=Structure(wall=(0.004, 0.002)))
    along = (turbine.radius - turbine.radius[0]) / (turbine.tip_radius - turbine.radius[0])
    assert hollow.loft().wall == pytest.approx(0.004 - 0.002 * along)
    assert hollow._replace(structure=Structure()).loft().wall is None


def test_a_change_makes_a_new_one(turbine):
    changed = turbine._replace(name="Other", pitch=2.0)
    assert (changed.name, changed.pitch, turbine.name, turbine.pitch) == ("Other", 2, "Mine", 0)
    with pytest.raises(AttributeError, match="_replace"):
        turbine.name = "Other"


def test_it_is_a_rotor_that_jax_takes(turbine):
    assert isinstance(turbine, Rotor) and tuple(turbine._asdict()) == Rotor._fields

    def area(one):
        return one.blades * planform_area(one.radius, one.chord)

    expected = 3 * np.trapezoid(turbine.chord, turbine.radius)
    assert float(jax.jit(area)(turbine)) == pytest.approx(expected)
    assert float(jax.grad(area, allow_int=True)(turbine).chord @ turbine.chord) == pytest.approx(expected)


@pytest.mark.slow
def test_gradients_pass_through_replace(turbine):
    def power(pitch):
        return performance(turbine._replace(pitch=pitch), 5.0, 80.0).power

    assert float(jax.grad(power)(2.0)) == pytest.approx(float(power(2.0001) - power(1.9999)) / 2e-4, rel=1e-5)


def test_new_polars_drop_the_shapes_and_nothing_else(turbine):
    bare = turbine._replace(polars=turbine.polars._replace(forces=0.9 * turbine.polars.forces))
    assert bare.aerofoils == () and (bare.structure, bare.generator) == (DETAILS["structure"], DETAILS["generator"])
    for needs_shapes in (bare.beam, lambda: bare.with_polars_from(NetworkPolars())):
        with pytest.raises(InputError, match="Mine has polars alone"):
            needs_shapes()


def test_the_gain_is_short_for_a_square_law(turbine):
    class Braked(SquareLaw):
        def torque(self, speed):
            return super().torque(speed) + 5

    assert turbine.torque_gain is None and turbine._replace(torque_gain=3.0).generator == SquareLaw(3.0)
    assert turbine._replace(generator=SquareLaw(4.0)).torque_gain == 4
    assert turbine._replace(generator=Braked(4.0)).generator.torque(2.0) == 21
    assert turbine._replace(generator=None).generator is None and turbine._replace(torque_gain=None).generator is None


def test_what_is_no_generator_is_refused(turbine):
    class Plain:
        def torque(self, speed):
            return speed

    for wrong in (2.0, Plain(), Transition()):
        with pytest.raises(
            InputError, match=r"is no generator\. Give a NamedTuple with the methods `torque` and `power`"
        ):
            turbine._replace(generator=wrong)


def test_polars_that_come_alone_lose_the_stall_delay(turbine):
    delayed = Turbine.of(turbine, rotational_correction=True)
    assert delayed._replace(chord=2 * turbine.chord).rotational_correction
    assert not delayed._replace(polars=turbine.polars).rotational_correction


@pytest.mark.slow
def test_its_shapes_give_polars_in_another_flow(turbine, sg6043):
    tripped = Transition(9.0, 0.05, 0.05)
    dirty = turbine.with_polars_from(NetworkPolars(tripped))
    assert dirty.aerofoils == (sg6043,) and dirty.polar_source.transition == tripped
    np.testing.assert_allclose(
        lookup(dirty.polars, 4.0, 2e5)[:2], analyse(sg6043.cst, 4.0, 2e5, tripped)[:2], rtol=1e-6
    )
