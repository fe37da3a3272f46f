"""Every blade that a problem makes holds, or says what would be enough."""

import numpy as np
import pytest
from derivatives import alone

from studies.safe_defaults import outcome, seeded_problem
from swtopt import InputError, Problem, components, load_rotor, make_rotor, performance, run_design, save_rotor
from swtopt.aerofoil.thickening import scaled_thickness
from swtopt.analysis.strength import strength_of
from swtopt.disciplines.energy.figures import energy_figures
from swtopt.disciplines.fatigue import Fatigue
from swtopt.disciplines.structure import BladeStructure
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.optimisation.baseline import with_best_baseline
from swtopt.problem.basis import DesignBasis
from swtopt.rotor.blade_root import BladeRoot
from swtopt.structure.beam import Structure
from swtopt.structure.materials import MATERIALS

pytestmark = pytest.mark.slow

QUICK = {"simulation": {"seeds": 2, "duration": 40.0}, "aerofoil": {"xfoil_check": False}}
QUICK |= {"screen": {"catalogue": False}, "trade_off": {"points": 0}}
QUICK_KEYS = {f"{table}.{key}": value for table, keys in QUICK.items() for key, value in keys.items()}
MACHINE = {"protection": {"kind": "brake"}, "operation": {"max_tip_speed": 80}, "site": {"yaw_error": 0}}


def baseline(**tables):
    usual = {"rotor": {"tip_radius": 1.5}, "variables": {"free": ["chord", "twist"]}, **MACHINE}
    basis = with_best_baseline(DesignBasis(Problem(**usual | tables)), lambda text: None)
    return basis, basis.reference.turbine, BladeStructure().assess(basis, basis.reference.turbine)


@pytest.fixture(scope="module")
def timber():
    return baseline()


def test_thickening_a_naca_section_gives_the_thicker_one():
    thin, thick = (read_aerofoil(name).cst for name in ("naca0012", "naca0018"))
    assert scaled_thickness(thin, 1.5)[:-1] == pytest.approx(thick[:-1], abs=1e-4)


def test_the_baseline_is_thickened_just_enough(timber):
    basis, turbine, figures = timber
    assert 0.95 < max(1 / figures.reserve, Fatigue().assess(basis, turbine).ratio) <= 1
    thickness = [turbine.aerofoils[index].thickness for index in turbine.aerofoil]
    assert thickness[0] > 0.12 and thickness[-1] == pytest.approx(0.1, abs=0.002) and np.all(np.diff(thickness) <= 0)
    unsized_basis, plain, unsized = baseline(limits={"min_reserve": 0})
    assert len(plain.aerofoils) == 1 and plain.root is None and unsized.reserve < 0.8
    assert strength_of(basis, turbine).holds and not strength_of(unsized_basis, plain).holds


def test_the_winds_are_the_classs_and_the_greatest_speed_is_the_protections(timber):
    basis, turbine, figures = timber
    assert (figures.iec.wind_class, figures.iec.design_wind, figures.iec.extreme_wind) == ("IV", pytest.approx(8.4), 42)
    assert figures.iec.max_rpm == pytest.approx(energy_figures(basis, turbine).load_loss_rpm, rel=0.01)
    assert float(performance(turbine, 20.0, figures.iec.max_rpm).cp) == pytest.approx(0, abs=0.01)
    assert baseline(protection={"kind": "brake", "brake_rpm": 600})[2].iec.max_rpm == pytest.approx(600)


def test_the_optimisers_three_polars_give_the_finished_rotors_power(timber):
    basis, turbine, _ = timber
    options = {"thickened": True, "root": turbine.root, "source": turbine.polar_source}
    model = alone(components.RotorPerformance(**options))
    given = {name: getattr(turbine, name) for name in ("radius", "chord", "twist", "hub_radius", "tip_radius")}
    build = {name: getattr(basis.reference.build, name) for name in ("thickening", "root_depth")}
    for name, value in (given | build | {"cst": basis.reference.cst, "wind_speed": 5.0, "rpm": 175.0}).items():
        model.set_val(name, value)
    model.run_model()
    assert model.get_val("cp")[0] == pytest.approx(float(performance(turbine, 5.0, 175.0).cp), rel=2e-3)


def test_the_roots_drag_is_that_of_a_cylinder(rotor_file):
    bare = load_rotor(rotor_file)._replace(root=None)
    rooted, speed = bare._replace(root=BladeRoot(0.1, 0.12, 0.12)), 80 * np.pi / 30
    radius = np.linspace(0.1, 0.495, 400)
    share = (1 - np.clip(((radius - 0.1) / 0.395 - 0.35) / 0.65, 0, 1) ** 2) ** 2
    drag = 1.225 / 2 * 1.2 * 0.12 * share * np.hypot(5, speed * radius) * speed * radius
    lost = performance(bare, 5.0, 80.0).torque - performance(rooted, 5.0, 80.0).torque
    assert float(lost) == pytest.approx(3 * np.trapezoid(drag * radius, radius), rel=0.25)


def test_a_sized_blade_is_saved_whole(tmp_path):
    basis, turbine, figures = baseline(structure={"material": "glass_fibre", "wall": "sized"})
    save_rotor(turbine, tmp_path / "r")
    back = load_rotor(tmp_path / "r")
    assert back.root == pytest.approx(turbine.root) and back.structure == turbine.structure
    assert (
        BladeStructure().assess(basis, back).reserve == pytest.approx(figures.reserve, rel=1e-3)
        and figures.reserve >= 1
    )
    assert len(back.aerofoils) == len({shape.name for shape in turbine.aerofoils}) and not back.root.rectangular


def test_a_remedy_that_is_named_is_enough(timber):
    basis, turbine, _ = timber
    in_each = {name: turbine._replace(structure=Structure(material)) for name, material in MATERIALS.items()}
    figures = BladeStructure().assess(basis, in_each["glass_mat"])
    assert 1 <= float(figures.remedy.split("a material ")[1].split()[0]) * figures.reserve < 1.1
    assert "solid timber" in figures.remedy
    for name, other in in_each.items():
        assert (f"solid {name.replace('_', ' ')}" in figures.remedy) == (basis.construction.reserve_of(other) >= 1)


def test_a_resonance_within_the_working_speeds_is_named_and_counts_in_the_fatigue():
    limber = {"material": {"density": 500, "modulus": 10e9, "strength": 60e6, "fatigue_exponent": 12}, "tested": True}
    basis, turbine, figures = baseline(structure=limber)
    (found,) = figures.resonances
    assert np.interp(found.rpm, figures.campbell.rpm, figures.campbell.frequency) == pytest.approx(3 * found.rpm / 60)
    assert figures.resonance_ratio < 1 and not figures.warnings()
    beam = turbine.beam()
    rigid = beam._replace(material=beam.material._replace(modulus=1e15))
    flexible, stiff = (basis.construction.fatigue(turbine, one)[1] for one in (beam, rigid))
    assert 1.01 * stiff.ratio.max() < flexible.ratio.max() <= 1
    assert stiff.amplification == pytest.approx(1, abs=5e-3)
    slow = baseline(structure=limber, operation={"max_tip_speed": 30.0})[2]
    assert slow.resonance_ratio > 1 and not slow.resonances


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"root": {"start": 0.5}}, "leaves no root"),
        ({"root": {"shape": "round", "depth": 0.1, "width": 0.2}}, "rectangular"),
        ({"root": {"shape": "none", "depth": 0.1}}, "has no size"),
        ({"structure": {"wall": "sized"}, "limits": {"min_reserve": 0}}, "needs a safety reserve"),
        ({"structure": {"wall": "thin"}}, "sized"),
        ({"structure": {"wall": [0.004, 2]}}, "0.2"),
    ],
)
def test_bad_keys_get_a_plain_answer(tables, message):
    with pytest.raises(InputError, match=message):
        Problem(rotor={"tip_radius": 1.5}, **tables)


@pytest.mark.parametrize("keys", [{"root": {"shape": "round"}}, {"structure": {"wall": "sized"}}])
def test_a_rotor_has_nothing_left_to_size(keys):
    with pytest.raises(InputError, match="in metres"):
        make_rotor([0.2, 1.0], [0.2, 0.1], [15, 2], "sg6043", **keys)


def test_where_no_blade_can_hold_the_first_sentence_says_so():
    weak = {"material": "printed_plastic", "wall": 0.001}
    result = run_design(
        Problem(rotor={"tip_radius": 3.0}, structure=weak, objective={"maximise": "turbulent_cp"}, **QUICK)
    )
    first, _, last = (rotor.disciplines["structure"].reserve for rotor in result.rotors)
    assert result.converged and first <= last < 1
    answer = result.page().answer
    assert (
        answer.startswith("Do not build “New design”: its blade does not hold")
        and "case" in answer
        and "would be enough" in answer
    )


def test_the_smallest_rotor_converges():
    rotor = {"tip_radius": 0.5, "hub_radius": 0.06, "hub_height": 5.0}
    furling = {"kind": "furling", "furl_wind": 10}
    result = run_design(Problem(rotor=rotor, site={"wind_speed": 6.0, "turbulence": 0.2}, protection=furling, **QUICK))
    assert result.converged and all(one.disciplines["structure"].reserve >= 1 for one in result.rotors)


@pytest.mark.parametrize("number", [5, 11])
def test_seeded_problems_end_with_a_sound_blade(number):
    found = outcome(run_design(seeded_problem(number).changed(QUICK_KEYS)))
    assert found["sound"] and found["reserve"] >= 1 and found["life"] >= 20
