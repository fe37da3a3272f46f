from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

from swtopt import (
    AerofoilResult,
    InputError,
    SwtoptWarning,
    Transition,
    export_rotor,
    load_rotor,
    make_rotor,
    performance,
    save_rotor,
)
from swtopt.aerofoil.source import NetworkPolars
from swtopt.turbine.generator import SquareLaw

BLADE = {"radius": [0.2, 0.5, 0.8, 1.2], "chord": [0.16, 0.11, 0.08, 0.05], "twist": [22, 9, 4, 0]}


class Brake(NamedTuple):
    constant: float

    def torque(self, speed):
        return self.constant * speed

    def power(self, speed):
        return 0 * speed


def cp(rotor):
    return np.asarray(performance(rotor, 7.0, [200, 330]).cp)


def test_it_is_the_rotor_of_the_same_file(tmp_path):
    frame = pd.DataFrame(BLADE | {"aerofoil": [2, 2, 1, 1]}, index=[7, 5, 3, 1])
    frame.to_csv(tmp_path / "blade.csv", index=False)
    (tmp_path / "rotor.toml").write_text(
        'format = 1\nblades = 2\nhub_radius = 0.2\ntip_radius = 1.2\nblade = "blade.csv"\npitch = 1\nncrit = 5\n'
        'aerofoils = ["sg6043", "naca4418"]'
    )
    expected, keys = cp(load_rotor(tmp_path)), {"blades": np.int64(2), "pitch": 1, "ncrit": 5}
    indexed = make_rotor(*frame.to_numpy().T[:3], ["sg6043", "naca4418"], aerofoil=frame.aerofoil - 1, **keys)
    np.testing.assert_array_equal(cp(indexed), expected)
    inwards = frame[::-1].assign(section=["sg6043", "sg6043", "naca4418", "naca4418"])
    named = make_rotor(inwards.radius, inwards.chord, inwards.twist, inwards.section, **keys)
    np.testing.assert_array_equal(cp(named), expected)
    assert len(named.aerofoils) == 2


@pytest.mark.slow
def test_polars_give_the_forces_and_aerofoils_the_shapes(sg6043):
    bare, both = (make_rotor(**BLADE, aerofoils=shape, polars="sg6043-n9") for shape in (None, "naca0012"))
    np.testing.assert_array_equal(cp(bare), cp(both))
    assert not bare.aerofoils and both.aerofoils[0].name == "NACA 0012"
    np.testing.assert_allclose(cp(make_rotor(**BLADE, aerofoils=sg6043)), cp(bare), rtol=0.05)


def test_a_source_keeps_its_transition_unless_a_key_is_given(sg6043):
    rotor = make_rotor(**BLADE, aerofoils=sg6043, polar_source=NetworkPolars(Transition(4.0, 0.5)), trip_upper=0.1)
    assert rotor.polar_source.transition == (4, 0.1, 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"chord": [0.16, -0.1, 0.08, 0.05]}, "index 1: the chord is -0.1 m"),
        ({"twist": [22, 9, np.nan, 0]}, "index 2: twist is 'nan'"),
        ({"chord": [0.1, 0.1]}, "radius has 4 values and chord 2"),
        ({"chord": np.ones((4, 2))}, "flat list"),
        ({"radius": []}, "flat list"),
        ({"radius": [0.2, 0.8, 0.5, 1.2]}, "out of order"),
        ({"tip_radius": 1}, "outside hub_radius"),
        ({"hub_height": 1}, "hit the ground"),
        ({"blades": 2.5}, "whole number"),
        ({"aerofoils": None}, "no sections"),
        ({"aerofoils": ["sg6043", "naca4418"]}, "lists 2 for 4 stations"),
        ({"aerofoils": ["sg6043", "naca4418"], "aerofoil": [1, 1, 2, 2]}, "lists only 2.* from 0"),
        ({"aerofoil": [0, 0, 0, -1]}, "Count aerofoils from 0"),
        ({"aerofoils": np.ones((20, 2))}, "lists 20"),
        ({"structure": {"material": "cheese"}}, "not a known material"),
        ({"generator": Brake(1.0), "torque_gain": 1}, "Give one of them"),
        ({"generator": SquareLaw(-1.0)}, "torque_gain = -1"),
        ({"generator": 0.3}, "no method"),
    ],
)
def test_faults(changes, message):
    with pytest.raises(InputError, match=message):
        make_rotor(**BLADE | {"aerofoils": "sg6043"} | changes)


def test_a_design_for_operating_points_is_no_rotor_and_says_how_to_get_one():
    with pytest.raises(InputError, match=r"design for operating points.*`size_rotor`"):
        export_rotor(object.__new__(AerofoilResult), "stl")


def test_a_saved_rotor_comes_back(tmp_path):
    material = {"density": 600, "modulus": 12e9, "strength": 70e6}
    keys = {"name": "Mine", "inertia": 0.4, "hub_height": 9, "torque_gain": 0.002, "tip_speed_ratio": 5.5}
    structure = {"material": material, "wall": 0.003, "hub_inertia": 0.1}
    rotor = make_rotor(**BLADE, aerofoils="sg6043", structure=structure, rotational_correction=True, **keys)
    back = load_rotor(save_rotor(rotor, tmp_path / "r"))
    assert {key: getattr(back, key) for key in keys} == keys and back.rotational_correction
    assert back.structure == ((600, 12e9, 70e6, 10), 0.003, 0.1, None)
    np.testing.assert_allclose(cp(back), cp(rotor), rtol=1e-4)
    np.testing.assert_allclose(back.aerofoils[0].coordinates, rotor.aerofoils[0].coordinates, atol=1e-6)
    with pytest.raises(InputError, match="force=True"):
        save_rotor(rotor, tmp_path / "r")
    assert load_rotor(save_rotor(rotor._replace(pitch=2.0), tmp_path / "r", force=True)).pitch == 2


def test_nothing_is_saved_that_cannot_be_loaded(tmp_path, sg6043):
    rotor = make_rotor(**BLADE, aerofoils=sg6043)
    with pytest.raises(InputError, match="saved as a folder"):
        save_rotor(rotor, tmp_path / "mine.toml")
    with pytest.raises(InputError, match="It must be more than 0"):
        save_rotor(rotor._replace(chord=-rotor.chord), tmp_path / "r")
    assert not list(tmp_path.iterdir())


def test_a_generator_that_no_file_holds_is_named(tmp_path, sg6043):
    rotor = make_rotor(**BLADE, aerofoils=sg6043, generator=Brake(0.05))
    assert rotor.generator == Brake(0.05)
    with pytest.warns(SwtoptWarning, match="left out"):
        save_rotor(rotor, tmp_path / "r")
