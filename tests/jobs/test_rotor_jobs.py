import io
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import trimesh

from swtopt import (
    InputError,
    export_rotor,
    kaimal_field,
    load_result,
    load_rotor,
    performance,
    performance_map,
    read_bts,
    run_simulation,
    size_rotor,
)
from swtopt.structure.materials import MATERIALS

pytestmark = pytest.mark.filterwarnings("error::swtopt.errors.SwtoptWarning")
DESIGN = Path(__file__).parents[1] / "fixtures/format-1/result"


class Brake(NamedTuple):
    constant: float

    def torque(self, speed):
        return self.constant * speed

    def power(self, speed):
        return 0 * speed


PLAIN = {"efficiency": 1.0, "strength": False}


@pytest.fixture(scope="module")
def sized(sg6043):
    return size_rotor(3000, 9, aerofoil=sg6043, tsr=6, material="glass fibre", hub_height=12, **PLAIN)


@pytest.fixture(scope="module")
def turbine(basis):
    return basis.reference.turbine


@pytest.mark.slow
def test_sized_rotor_gives_its_power_and_keeps_its_material(sized, tmp_path):
    assert float(performance(sized.rotor, 9.0, sized.rpm).power) == pytest.approx(3000, rel=1e-6)
    timber = size_rotor(3000, 9, tsr=6, **PLAIN)
    assert timber.rotor.structure is None and sized.inertia == pytest.approx(timber.inertia * 1800 / 500)
    sized.save(tmp_path / "r")
    assert load_rotor(tmp_path / "r").structure.material == MATERIALS["glass_fibre"]
    assert performance_map(sized, 9, rpm=sized.rpm).points[0].power == pytest.approx(3000, rel=1e-6)
    assert sized.frames["stations"].chord.max() == sized.max_chord
    assert sized.summary["request"]["aerofoil"] == sized.rotor.aerofoils[0].name


def test_map_holds_each_point_in_the_order_given(turbine):
    result = performance_map(turbine, wind=(9, 5, 7), rpm=np.array([100, 200]), pitch=range(2))
    frame = result.frames["points"]
    direct = performance(turbine, frame.wind_speed, frame.rpm, frame.pitch)
    np.testing.assert_allclose(frame.power, direct.power, rtol=1e-9)
    assert result.grid["power"][1, 0, 1] == result.points[5].power and result.points[5][:4:2] == (5, 100)
    assert len(result.figures) == 4


@pytest.mark.slow
def test_a_field_gives_the_run_of_its_speed_and_seed(sized, tmp_path):
    made = run_simulation(sized.rotor, 7, ti=0.1, seed=4, seeds=2, duration=20)
    given = run_simulation(sized.rotor, kaimal_field(7, 0.1, sized.tip_radius, 12, [4, 5], duration=20))
    assert given.summary["runs"] == made.summary["runs"] and (made.seeds, given.seeds) == ((4, 5), ())
    series = made.frames["series-5"]
    assert series.power[series.time >= 10].mean() == pytest.approx(made.frames["runs"].mean_power[1])
    made.save(tmp_path / "s")
    read = run_simulation(sized.rotor, tmp_path / "s/wind-5.bts")
    assert read.mean_power == pytest.approx(made.runs[1].mean_power, rel=1e-3)


@pytest.mark.slow
def test_any_generator_loads_the_rotor_and_openfast_gets_its_speed(sized):
    braked = sized.rotor._replace(generator=Brake(4.0))
    run = run_simulation(braked, 7, ti=0, shear=0, duration=20)
    speed = run.mean_rpm * np.pi / 30
    assert run.torque_gain is None and run.mean_power == pytest.approx(4 * speed**2, rel=0.01)
    deck = export_rotor(braked, "openfast", wind=7)
    gain = next(line for line in deck.contents["rotor.toml"].splitlines() if line.startswith("torque_gain"))
    assert (
        float(gain.split("=")[1]) == pytest.approx(4 / speed, rel=0.01)
        and "cannot carry this turbine's generator" in deck.warnings[0]
    )


def test_export_stays_in_memory_until_it_is_saved(turbine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    export = export_rotor(turbine, "STL", seed=2)
    mesh = trimesh.load(io.BytesIO(export.contents["blade.stl"]), "stl")
    assert mesh.is_volume and mesh.bounds[1, 2] == pytest.approx(1000 * turbine.tip_radius)
    assert "--seed had no effect" in export.warnings[0] and not list(tmp_path.iterdir())
    export.save("s")
    assert export_rotor(turbine, "stl", "t").summary["files"] == ["t/blade.stl"]
    assert Path("s/blade.stl").read_bytes() == Path("t/blade.stl").read_bytes()
    assert export.frames["files"].bytes[0] == Path("s/blade.stl").stat().st_size


def test_a_design_gives_openfast_its_site(tmp_path):
    result = load_result(DESIGN)
    result.rotor.service.tables["site"]["wind_speed"] = 7.5
    export_rotor(result, "openfast", tmp_path / "d")
    assert read_bts(tmp_path / "d/wind.bts").mean_speed == 7.5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rotor: size_rotor(3000, 9, efficiency=90), "It is a fraction"),
        (lambda rotor: size_rotor(3000, 9, blades=2.5), "whole number"),
        (lambda rotor: size_rotor(3000, 9, blade="betz"), "Choose from glauert"),
        (lambda rotor: performance_map(rotor, 5), "either --tsr or --rpm"),
        (lambda rotor: performance_map(rotor, [5, -1], 6), "--wind -1 is out of range"),
        (lambda rotor: performance_map(rotor, np.full(400, 5), np.full(400, 6)), "limit is 100,000"),
        (lambda rotor: performance_map(rotor._replace(chord=-rotor.chord), 5, 6), "more than 0"),
        (lambda rotor: performance_map(3.3, 5, 6), "A Rotor is needed"),
        (lambda rotor: run_simulation(rotor, 5, ti=25), "0.25 is 25 %"),
        (lambda rotor: run_simulation(rotor, 5, seed=-1), "0 or more"),
        (lambda rotor: run_simulation(rotor, "w.bts", ti=0.2), "Leave one of them out"),
        (lambda rotor: run_simulation(rotor._replace(inertia=None), 5), "no inertia"),
        (lambda rotor: export_rotor(rotor, "iges"), "Choose from openfast"),
        (lambda rotor: export_rotor(rotor.rotor, "stl"), "no shapes"),
    ],
)
def test_python_gets_the_checks_of_the_commands(turbine, call, message):
    with pytest.raises(InputError, match=message):
        call(turbine)
