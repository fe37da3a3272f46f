"""The public functions, called as people call them."""

from pathlib import Path

import jax
import numpy as np
import pandas as pd
import pytest

import swtopt
from swtopt import InputError, SwtoptWarning


@pytest.mark.parametrize("kind", [list, tuple, pd.Series])
def test_any_sequence_serves_as_an_array(kind, rotor, sg6043):
    def results(given):
        return [
            swtopt.performance(rotor._replace(chord=given(rotor.chord)), given([5, 6]), given([90, 110])).power,
            swtopt.analyse(given(sg6043.cst), given([0, 3]), given([2e5, 300_000])).cl,
            swtopt.rpm_at(given([5, 6]), 6, 3.3),
            swtopt.air_at(given([0, 1500]), given([15, 0])).density,
        ]

    np.testing.assert_array_equal(results(kind), results(lambda values: np.array(values, dtype=float)))


@pytest.mark.slow
def test_the_checks_let_gradients_through(rotor, sg6043):
    def power(size):
        lengths = {name: size * getattr(rotor, name) for name in ("radius", "chord", "hub_radius", "tip_radius")}
        air = swtopt.air_at(temperature=15 + 0 * size)
        return swtopt.performance(
            rotor._replace(**lengths), [5.0], [80 / size], air=air._replace(viscosity=size * 1.5e-5)
        ).power[0]

    value, slope = jax.jvp(power, (1.0,), (1.0,))
    assert float(slope) == pytest.approx(2 * float(value), rel=1e-8)  # similar rotors at one Re: power goes with area
    assert swtopt.analyse(sg6043, 3.0, 3e5) == swtopt.analyse(sg6043.cst, 3.0, 3e5)


def test_what_cannot_be_is_named(rotor, tmp_path):
    wind = swtopt.kaimal_field(5, "iec", 3.3, 15, [1, 2], duration=20, grid=2)
    assert wind.velocity[..., 0].std(axis=1) == pytest.approx(0.18 * (15 + 2 * 5) / 3)  # IEC 61400-2
    doubtful = {
        "well short of": lambda: swtopt.performance(rotor._replace(tip_radius=4.0), 6.0, 110.0),
        "outside hub_radius": lambda: swtopt.performance(rotor._replace(tip_radius=3.0), 6.0, 110.0),
        "chords are negative": lambda: swtopt.performance(rotor._replace(chord=-rotor.chord), 6.0, 110.0),
        "0.25 is 25 %": lambda: swtopt.kaimal_field(6, 25, 3.3, 15, duration=20, grid=2),
        "kelvin": lambda: swtopt.air_at(0, 288.15),
    }
    for message, call in doubtful.items():
        with pytest.warns(SwtoptWarning, match=message):
            call()
    refused = {
        "positive `inertia`": lambda: swtopt.simulate_seeds(rotor._replace(inertia=-100.0), wind),
        "twist has 3 values. Give 22": lambda: swtopt.performance(rotor._replace(twist=[1, 2, 3]), 6, 110),
        "load_rotor": lambda: swtopt.performance("rotor.toml", 6, 110),
        "read_aerofoil": lambda: swtopt.analyse("sg6043", 3, 3e5),
        "one seed": lambda: swtopt.write_bts(tmp_path / "wind.bts", wind),
        "not 1": lambda: swtopt.compare("results/reference", "site.toml"),
    }
    for message, call in refused.items():
        with pytest.raises(InputError, match=message):
            call()


def test_a_rotor_and_its_file_serve_alike(rotor_file, reference_problem):
    rotor, tunnel = swtopt.load_rotor(rotor_file), swtopt.Tunnel(40.0)
    from_file, in_memory = (swtopt.plan_tunnel_test(one, 0.1, tunnel, 5.0) for one in (str(rotor_file), rotor))
    assert from_file.summary == in_memory.summary
    run = swtopt.reynolds_sweep(rotor, [2e6, 4e6, 8e6], [5, 6]).cases[0].runs[0]
    wind = 2e6 * swtopt.Air().viscosity / 6.6
    assert run.cp == pytest.approx(swtopt.performance(rotor, wind, swtopt.rpm_at([5, 6], wind, 3.3)).cp.tolist())
    assert reference_problem.changed({"baseline.aerofoil": Path("own.dat")}).baseline.aerofoil == "own.dat"
    with pytest.raises(InputError, match="this is a problem file"):
        swtopt.load_rotor(reference_problem.source)
