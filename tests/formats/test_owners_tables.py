"""Tables in forms that owners save, each with a known answer."""

import re

import numpy as np
import pandas as pd
import pytest

from swtopt import InputError, Rig, inspect_file, load_drivetrain, reduce_tunnel_runs, site_statistics
from swtopt.formats.rotor_file import read_rotor

RADIUS, CHORD, TWIST = np.array([[0.2, 0.6, 1.0, 1.5], [0.18, 0.13, 0.1, 0.07], [24, 10, 4.5, 1]])
ALPHA = np.arange(-6.0, 13)
POLAR = ALPHA, 0.4 + 0.1 * ALPHA, 0.009 + 0.0002 * ALPHA**2
WIND = np.round(6 * np.random.default_rng(1).weibull(2, 200) + 0.3, 2)
TIMES = pd.date_range("2023-03-01", periods=len(WIND), freq="h")


@pytest.fixture
def saved(tmp_path):
    def save(headings, *columns, gap=","):
        rows = (gap.join(map(str, row)) for row in zip(*columns, strict=True))
        (tmp_path / "table").write_text("\n".join([headings, *rows]) + "\n", encoding="utf-8")
        return tmp_path / "table"

    return save


@pytest.mark.parametrize(("sign", "metres"), [('"', 0.0254), ("см", 0.01), ("毫米", 0.001)])
def test_units_without_latin_letters_are_not_ignored(saved, sign, metres):
    found = inspect_file(saved(f"Radius ({sign}),Chord ({sign}),Twist", RADIUS / metres, CHORD / metres, TWIST))
    np.testing.assert_allclose([found.radius, found.chord], [RADIUS, CHORD])
    assert not found.warnings


@pytest.mark.parametrize("first", [0, 1])
def test_row_numbers_without_a_heading_are_passed_over(saved, first):
    found = inspect_file(saved("radius chord twist", np.arange(4) + first, RADIUS, CHORD, TWIST, gap=" "))
    np.testing.assert_allclose([found.radius, found.chord, found.twist], [RADIUS, CHORD, TWIST])


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("r (m),theta,pitch,chord (m)", (RADIUS, TWIST + 6, TWIST, CHORD)),
        ("radius,chord,twist", (RADIUS * 100, CHORD * 100, TWIST)),
    ],
)
def test_a_doubtful_blade_is_settled_by_the_option_in_its_warning(saved, headings, columns):
    path = saved(headings, *columns)
    keyword, text = re.search(r'--(\w+) "(.*)"', inspect_file(path).warnings[0]).groups()
    found = inspect_file(path, **{keyword: text})
    np.testing.assert_allclose([found.radius, found.chord, found.twist], [RADIUS, CHORD, TWIST])


def test_fractions_are_not_labelled_as_metres(saved):
    found = inspect_file(saved("r/R,chord (m),twist", RADIUS / 1.5, CHORD, TWIST))
    assert found.summary["fractions"] == ["radius"]
    assert all(label in found.page().html() for label in ("radius / tip radius", "chord, m"))
    assert "fractions" not in inspect_file(saved("r,chord,twist", RADIUS, CHORD, TWIST)).summary


@pytest.mark.parametrize(
    ("dimensional", "metric", "metres"), [(True, True, 1), (True, False, 0.3048), (False, True, 1.6)]
)
def test_wt_perf_lengths_are_metres_feet_or_tip_radii(saved, dimensional, metric, metres):
    titles = f"{dimensional} DimenInp: Turbine parameters are dimensional?\n{metric} Metric: MKS or FPS?\n"
    titles += "4 NumSeg: Number of blade segments.\nRElm Twist Chord AFfile PrntElem"
    folder = saved(titles, RADIUS / metres, TWIST, CHORD / metres, [1] * 4, [False] * 4, gap=" ").parent
    keys = 'format = 1\nblades = 3\nhub_radius = 0.1\ntip_radius = 1.6\nblade = "table"\npolars = ["sg6043-n9"]'
    (folder / "rotor.toml").write_text(keys)
    blade = read_rotor(folder).blade
    np.testing.assert_allclose([blade.radius, blade.chord, blade.twist], [RADIUS, CHORD, TWIST])


@pytest.mark.parametrize(
    ("heading", "factor"),
    [("Velocidad (nudos)", 3600 / 1852), ("sknt", 3600 / 1852), ("windsnelheid (km/u)", 3.6), ("Ветер км/ч", 3.6)],
)
def test_units_of_speed_in_other_languages(saved, heading, factor):
    path = saved(f"time,{heading}", TIMES, WIND * factor)
    assert site_statistics(path).mean_speed == pytest.approx(WIND.mean())
    assert site_statistics(path, speed="2").mean_speed == pytest.approx(WIND.mean())


def test_a_series_keeps_the_unit_in_its_name():
    assert site_statistics(pd.Series(WIND * 3.6, TIMES, name="wind_kph")).mean_speed == pytest.approx(WIND.mean())


def test_a_histogram_is_no_record(saved):
    with pytest.raises(InputError, match="table of frequencies"):
        site_statistics(saved("Wind speed (m/s),Hours", range(1, 8), [300, 900, 1500, 1400, 900, 400, 100]))


def test_a_polar_with_unknown_headings_is_not_taken_for_an_aerofoil(saved):
    path = saved("α;Cx;Cy", POLAR[0], POLAR[2], POLAR[1], gap=";")
    with pytest.raises(InputError, match="no column is headed cl or cd"):
        inspect_file(path)
    np.testing.assert_allclose(inspect_file(path, columns="cl=Cy,cd=Cx").tables[0].cl, POLAR[1])


@pytest.mark.parametrize("wrong", [{"height": "10"}, {"speed": 2}, {"unit": 2}, {"hub_height": [15]}])
def test_an_argument_of_the_wrong_type_is_named(saved, wrong):
    with pytest.raises(InputError, match=f"^{min(wrong)} is of type"):
        site_statistics(saved("time,speed 10 m", TIMES, WIND), **wrong)


def test_bench_columns_can_be_named(saved):
    torque = np.linspace(0.1, 1, 8)
    path = saved("Ein,Aus", torque / (0.9 - 0.02 / torque), torque)
    named = "bench_torque=Aus,bench_input=1"
    units = "bench_torque=n m,bench_input=n m"
    drivetrain = load_drivetrain(path, columns=named, units=units)
    assert drivetrain.efficiency(0.5) == pytest.approx(0.86, abs=1e-3)
    runs = {
        "M (N m)": [0.5],
        "thrust (N)": [100],
        "speed (rpm)": [3000],
        "wind (m/s)": [10],
        "pressure (bar)": [100],
        "temperature (C)": [20],
    }
    found = reduce_tunnel_runs(runs, Rig(0.2, drivetrain=drivetrain), columns="torque=1")
    assert found.points[0].efficiency == pytest.approx(0.86, abs=1e-3)
