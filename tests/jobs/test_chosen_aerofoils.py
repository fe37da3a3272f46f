"""Blades for aerofoils that the user chooses: a family that stays as it is, and one from a plank."""

import io
import re

import numpy as np
import pandas as pd
import pytest
import trimesh

import swtopt
from swtopt.optimisation.history import quietly
from swtopt.optimisation.stages import optimise_baseline, optimise_design
from swtopt.problem.basis import DesignBasis

PAIR = [{"name": "root", "span": 0.4, "start": "s823"}, {"name": "tip", "span": 0.75, "start": "s822"}]


@pytest.fixture(scope="module")
def problem():
    return swtopt.Problem(
        rotor={"tip_radius": 1.2, "hub_radius": 0.2, "tip_speed_ratio": 5.5},
        protection={"kind": "furling", "furl_wind": 10.0},
        objective={"maximise": "turbulent_cp"},
        variables={"free": ["chord", "twist"]},
        simulation={"seeds": 2, "year_seeds": 2, "duration": 30},
        optimiser={"tolerance": 1e-4},
    )


def thickness_along(turbine):
    return np.array([turbine.aerofoils[index].thickness for index in turbine.aerofoil])


@pytest.mark.slow
def test_a_pair_has_glauerts_induction_and_a_root_that_holds(problem):
    basis = DesignBasis(problem.changed({"baseline.aerofoil": "s823+s822"}))
    turbine = basis.reference.turbine
    assert thickness_along(turbine)[[0, -1]] == pytest.approx([0.212, 0.16], abs=0.003)
    assert turbine.root is not None and basis.construction.holds(turbine)
    normal = swtopt.performance(turbine, 5.0, swtopt.rpm_at(5.5, 5.0, 1.2)).sections.normal
    local_ct, away_from_the_ends = (
        3 * normal / (1.225 * 5.0**2 * np.pi * turbine.radius),
        abs(turbine.radius - 0.7) < 0.25,
    )
    assert local_ct[away_from_the_ends] == pytest.approx(8 / 9, rel=0.05)


@pytest.mark.slow
def test_a_fixed_family_keeps_its_shapes_and_equals_that_pair_as_the_baseline(problem):
    result = swtopt.run_design(problem.changed({"baseline.aerofoil": "s823+s822", "family": PAIR}))
    assert result.converged and result.rotors[2].strength.holds
    for member, name in zip(result.members, ("s823", "s822"), strict=True):
        assert member.cst[:-1] == pytest.approx(swtopt.read_aerofoil(name).cst[:-1])
    glauert, optimised, design = (rotor.turbulent_cp for rotor in result.rotors)
    assert design == pytest.approx(optimised, rel=1e-3) and design > glauert


@pytest.mark.slow
def test_compare_takes_a_pair_and_says_which_blade_is_not_sized(problem):
    blade = [0.2, 0.6, 1.2], [0.15, 0.1, 0.06], [12, 5, 1]
    own = swtopt.make_rotor(*blade, "naca4412", name="Mine", protection={"kind": "furling", "furl_wind": 9.0})
    result = swtopt.compare([own, "s823+s822"], problem)
    assert any(text.startswith("Mine is not sized for strength as S823 + S822") for text in result.warnings)
    mine, pair = (rotor.disciplines["loads"] for rotor in result.rotors)
    assert pair.thrust == pytest.approx(mine.thrust, rel=0.005) and abs(pair.furl_wind - mine.furl_wind) > 0.1


def test_the_radii_of_a_pair_must_rise(problem):
    with pytest.raises(swtopt.InputError, match="must rise"):
        DesignBasis(problem.changed({"baseline.aerofoil": "s823@0.8+s822@0.3"}))


@pytest.mark.slow
def test_a_new_blade_fits_its_plank_and_its_sheet_reads_back_as_that_blade(problem, tmp_path):
    basis = DesignBasis(problem.changed({"structure.plank": [0.15, 0.045], "baseline.aerofoil": "naca4412"}))
    design = optimise_design(basis, optimise_baseline(basis, quietly), quietly)
    turbine = design.turbine
    assert design.converged and basis.construction.holds(turbine)

    mesh = trimesh.load(io.BytesIO(swtopt.export_rotor(turbine, "stl").contents["blade.stl"]), "stl")
    assert mesh.is_watertight and mesh.extents[:2] == pytest.approx([45, 150], abs=0.05)
    for radius in (100, 300, 700, 1150):
        assert mesh.section([0, 0, 1], [0, 0, radius]).bounds[0, 1] == pytest.approx(-75, abs=0.05), "a straight edge"

    sheet = swtopt.export_rotor(turbine, "workshop", tmp_path / "sheet")
    table = pd.read_csv(tmp_path / "sheet/stations.csv")
    assert list(table) == ["station", "radius_mm", "width_mm", "drop_mm", "thickness_mm"]
    assert (
        list(table.radius_mm) == [200, 400, 600, 800, 1000, 1200]
        and "does not fit" not in sheet.contents["workshop.html"]
    )
    wider = swtopt.Workbench(turbine).look(chord=1.3 * turbine.chord)
    export, misfit = swtopt.export_rotor(wider, "workshop"), r"needs a width and thickness of \d+ × \d+ mm"
    assert re.search(rf"A plank of 1,200 × 150 × 45 mm.*{misfit}", export.contents["workshop.html"])
    assert all(re.search(misfit, " ".join(one.warnings)) for one in (wider, export))
    text = "format = 1\nblades = 3\nhub_radius = 0.2\ntip_radius = 1.2\nncrit = 5\n"
    text += 'blade = "stations.csv"\naerofoils = ["naca4412"]\n'
    (tmp_path / "sheet/rotor.toml").write_text(text, encoding="utf-8")
    carved = swtopt.load_rotor(tmp_path / "sheet")
    powers = [swtopt.performance(one._replace(root=None), 6.0, 260.0).power for one in (turbine, carved)]
    assert powers[1] == pytest.approx(powers[0], rel=0.01)
