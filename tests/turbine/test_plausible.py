from pathlib import Path

import numpy as np
import pytest

from swtopt import compare, export_rotor, load_problem, load_rotor, make_rotor, save_rotor
from swtopt.errors import collecting_warnings
from swtopt.optimisation.checks import design_doubts
from swtopt.problem.basis import DesignBasis
from swtopt.turbine.plausible import implausible_sizes

FAR = "far from any real rotor's"
RADIUS, CHORD = np.array([0.18, 0.4, 1.2]), np.array([0.18, 0.15, 0.06])
SMALL = {"rotor.tip_radius": 1.2, "rotor.hub_radius": 0.18}


def doubts(texts):
    return [text for text in texts if FAR in text]


@pytest.mark.parametrize("scale", [0.2, 1, 50])
@pytest.mark.parametrize(
    ("chords", "given", "named"),
    [
        (1, {"inertia": 0.6, "wall": 0.002, "max_planform": 0.1}, None),
        (1, {"inertia": 100}, "an inertia"),
        (1, {"inertia": 0.005}, "an inertia"),
        (1, {"max_planform": 0.85}, "limits.max_planform"),
        (1, {"max_planform": 0.02}, "limits.max_planform"),
        (1, {"wall": 0.1}, "a wall"),
        (1, {"wall": 2e-6}, "a wall"),
        (100, {}, "a blade area"),
        (0.01, {}, "a blade area"),
    ],
)
def test_similar_rotors_get_the_same_verdict(scale, chords, given, named):
    powers = {"inertia": 5, "max_planform": 2, "wall": 1}
    scaled = {name: value * scale ** powers[name] for name, value in given.items()}
    found = implausible_sizes(scale * RADIUS, scale * chords * CHORD, 3, **scaled)
    assert [text.partition(" of ")[0] for text in found] == ([named] if named else [])


@pytest.mark.slow
@pytest.mark.parametrize("file", sorted(Path(__file__).parents[2].glob("problems/*.toml")), ids=lambda file: file.stem)
def test_shipped_problems_are_plausible(file):
    problem = load_problem(file)
    if problem.aerofoil.points:
        pytest.skip("It has no rotor")
    one = DesignBasis(problem).reference.turbine
    sizes = (one.inertia, problem.structure.wall, problem.limits.max_planform)
    assert implausible_sizes(one.radius, one.chord, one.blades, *sizes) == []


def test_design_doubts_the_reference_problem_at_another_radius(reference_problem):
    inertia, area = doubts(design_doubts(DesignBasis(reference_problem.changed(SMALL))))
    assert "100 kg m²" in inertia and "0.85 m²" in area


@pytest.mark.slow
def test_compare_doubts_it_too(reference_problem):
    problem = reference_problem.changed(SMALL | {"simulation.seeds": 2, "simulation.duration": 30})
    assert len(doubts(compare(["sg6043", "sg6042"], problem).warnings)) == 2


def test_rotor_files_and_options_are_checked(tmp_path):
    rotor = make_rotor(RADIUS, CHORD, 5, polars="sg6043-n9", inertia=0.6)
    assert not doubts(export_rotor(rotor, "qblade").warnings)
    assert len(doubts(export_rotor(rotor, "qblade", inertia=100).warnings)) == 1
    file = save_rotor(rotor, tmp_path / "rotor")
    file.write_text(file.read_text().replace("inertia = 0.6", "inertia = 100"))
    with collecting_warnings() as heard:
        load_rotor(file)
    assert len(doubts(heard)) == 1
