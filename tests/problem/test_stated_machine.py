"""A turbine is judged with the protection and the generator that are stated, and with no other."""

from dataclasses import replace

import numpy as np
import pytest

from swtopt import Problem
from swtopt.disciplines.fatigue import Fatigue
from swtopt.disciplines.structure import BladeStructure
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import described_protection, machine_of
from swtopt.turbine.generator import NO_LIMIT

CHARGER = {"kind": "battery", "volts_per_rpm": 0.115, "resistance": 0.6, "battery_voltage": 24.0}


def problem(**tables):
    return Problem(rotor={"tip_radius": 1.2}, **tables)


def test_a_rated_power_brings_no_tail_no_stop_and_no_brake(basis):
    rated, turbine = problem(operation={"rated_power": 500}), basis.reference.turbine._replace(protection=None)
    machine = machine_of(rated, turbine)
    assert (machine.furling, machine.cut_out, machine.generator.max_rpm) == (None, 30, NO_LIMIT)
    assert described_protection(rated, turbine) == "no protection in strong wind"


@pytest.mark.parametrize(
    ("protection", "words"),
    [
        ({"kind": "furling", "furl_wind": 10}, "furling from 10 m/s but no stop in strong wind"),
        ({"kind": "brake"}, "a stop in mean winds above 20 m/s"),
        ({"kind": "stall", "cut_out": 25}, "stall under its generator and a stop in mean winds above 25 m/s"),
    ],
)
def test_the_protection_is_put_in_words(basis, protection, words):
    turbine = basis.reference.turbine._replace(protection=None)
    assert described_protection(problem(protection=protection), turbine) == words


def test_a_machine_is_worked_out_once_for_its_turbine_and_its_problem(basis):
    turbine = basis.reference.turbine._replace(protection=None)
    early, late = (problem(operation={"cut_in": wind}, inputs={"margin": 2.0}) for wind in (2.0, 4.0))
    assert machine_of(early, turbine) is machine_of(early, turbine)
    assert (machine_of(early, turbine).cut_in, machine_of(late, turbine).cut_in) == (2, 4)


def test_a_generator_that_is_given_stays_unless_it_is_freed():
    assert "tip_speed_ratio" not in problem(generator=CHARGER).changed({"site.shear": 0.1}).variables.free
    assert "tip_speed_ratio" in problem(generator=CHARGER, variables={"free": ["chord", "generator"]}).variables.free
    assert "tip_speed_ratio" in problem(generator={"kind": "inverter", "rated_power": 500}).variables.free


def test_the_spelt_out_defaults_of_an_earlier_result_contradict_nothing():
    machine = {"generator": {"kind": "inverter", "efficiency": 0.7}, "protection": {"kind": "brake", "cut_out": 25}}
    assert problem(operation={"efficiency": 0.85, "cut_out": 20.0}, **machine).operation == problem().operation


@pytest.mark.slow
def test_a_later_stop_never_adds_strength_or_life():
    basis = DesignBasis(problem(generator=CHARGER, protection={"kind": "furling", "furl_wind": 10}))
    sized = basis.reference.turbine

    def in_winds_up_to(cut_out):
        turbine = sized._replace(protection=replace(sized.protection, cut_out=cut_out))
        return BladeStructure().assess(basis, turbine).reserve, Fatigue().assess(basis, turbine).ratio

    reserves, ratios = np.transpose([in_winds_up_to(cut_out) for cut_out in (15, 20, 25, 30)])
    assert (np.diff(reserves) < 1e-3).all() and (np.diff(ratios) > -0.01).all()
