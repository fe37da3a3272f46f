import tomllib
from pathlib import Path

import numpy as np
import pytest
from scipy.stats import weibull_min

from swtopt import InputError, Problem, inspect_file, site_statistics
from swtopt.problem.basis import DesignBasis
from swtopt.problem.site import resolve_site

SAMPLES = Path(__file__).parents[1] / "formats/wind/samples"
ATLAS = """Invented atlas
2 2 2
0.000 0.400
10.0 40.0
50 50
8 8
2 2
9 9
2 2
75 25
4 8
2 3
6 10
2 3
"""


@pytest.fixture
def atlas(tmp_path):
    (tmp_path / "place.lib").write_text(ATLAS)
    return tmp_path / "place.lib"


@pytest.fixture
def resolved(reference_problem):
    return lambda **keys: resolve_site(reference_problem.changed({"site": keys}))[1]


def test_the_sample_atlas_gives_its_weibull_at_each_height():
    path = SAMPLES / "wind-atlas.lib"
    for options, expected in (({}, (5, 2)), ({"height": 10}, (5, 2)), ({"hub_height": 50}, (6.5, 2.2))):
        site = site_statistics(path, **options)
        assert (site.weibull_scale, site.weibull_shape) == pytest.approx(expected)
    assert [column.height for column in inspect_file(path).speed_columns] == [10, 50]
    assert "was not measured" in site._repr_html_()


def test_sectors_are_weighted_by_frequency_at_the_height_and_roughness(atlas):
    site = site_statistics(atlas, hub_height=20, terrain=0.4)
    found = weibull_min(site.weibull_shape, scale=site.weibull_scale)
    for order in (1, 2):
        mixed = 0.75 * weibull_min(2, scale=5).moment(order) + 0.25 * weibull_min(3, scale=9).moment(order)
        assert found.moment(order) == pytest.approx(mixed)
    assert site_statistics(atlas, terrain=0.0002).weibull_scale == pytest.approx(8)


def test_an_atlas_says_when_it_is_left(atlas):
    low = site_statistics(atlas, hub_height=6, terrain=0.0001)
    assert low.weibull_scale == pytest.approx(8 * np.log(6 / 0.0002) / np.log(10 / 0.0002))
    assert all(any(words in warning for warning in low.warnings) for words in ("its nearest", "outside the atlas"))


@pytest.mark.parametrize(
    ("old", "new", "message"), [("6 10\n", "", "need 24 numbers"), ("4 8", "-4 8", "scales"), ("40.0", "4.0", "rise")]
)
def test_a_damaged_atlas_is_refused(atlas, old, new, message):
    atlas.write_text(ATLAS.replace(old, new))
    with pytest.raises(InputError, match=message):
        site_statistics(atlas)


@pytest.mark.parametrize("name", ["atlas.lib", "era5.csv", "open-meteo.csv", "several-heights.srw", "toolkit.srw"])
def test_a_file_alone_and_the_printed_lines_give_one_site_marked_as_an_estimate(resolved, name):
    path = SAMPLES / f"wind-{name}"
    found = site_statistics(path, hub_height=15, terrain="open")
    assert (found.summary["turbulence_estimated"], found.roughness_length) == (True, 0.03)
    for site in (resolved(record=str(path), terrain="open"), resolved(**tomllib.loads(found.problem_lines)["site"])):
        assert site.turbulence == pytest.approx(1 / np.log(15 / 0.03), abs=5e-4)
        assert (site.wind_speed, site.shear) == pytest.approx((found.mean_speed, found.shear), abs=5e-3)
        assert any("is an estimate" in warning for warning in site.warnings)


def test_a_terrain_serves_without_a_record_and_yields_to_a_number(resolved):
    assert resolved(terrain="suburb").turbulence == resolved(terrain=0.3).turbulence == pytest.approx(1 / np.log(50))
    assert "is an estimate" in resolved(terrain="suburb").warnings[0]
    overruled = resolved(terrain="suburb", turbulence=0.1)
    assert overruled.turbulence == 0.1 and "is not used" in overruled.warnings[0]
    assert (resolved().turbulence, resolved().warnings) == (0.25, ())
    with pytest.raises(InputError, match="among the obstacles"):
        resolved(terrain=2.0)
    with pytest.raises(InputError, match=r"site\.terrain.*farmland"):
        resolved(terrain="moon")


def test_measured_deviations_come_before_the_terrain(resolved, tmp_path):
    speeds = 6 * np.random.default_rng(0).weibull(2, 500)
    (tmp_path / "mast.csv").write_text("a,b\n" + "".join(f"{3.6 * speed},{0.3 * speed}\n" for speed in speeds))
    naming = {"columns": {"speed": "a", "std": 2}, "units": {"speed": "km/h", "std": "m/s"}}
    site = resolved(record={"file": str(tmp_path / "mast.csv"), "height": 15, **naming}, terrain="sea")
    assert site.turbulence == pytest.approx(0.3)


@pytest.fixture
def hourly(tmp_path):
    def write(heading="time,wind speed 10m (m/s)", strongest=15.0):
        speeds = np.append(np.minimum(5 * np.random.default_rng(0).weibull(2, 499), 15), strongest)
        hours = np.datetime64("2021-01-01T00:00") + np.timedelta64(1, "h") * np.arange(500)
        rows = "".join(f"{hour},{speed:.2f}\n" for hour, speed in zip(hours, speeds, strict=True))
        (tmp_path / "record.csv").write_text(f"{heading}\n{rows}")
        return str(tmp_path / "record.csv")

    return write


def test_with_no_terrain_the_turbulence_is_the_standards(resolved, hourly):
    site = resolved(record=hourly())
    assert site.turbulence == pytest.approx(0.18 * (15 + 2 * site.wind_speed) / 3 / site.wind_speed)
    assert 'turbulence = "iec"' in site_statistics(hourly()).problem_lines


@pytest.mark.parametrize(("terrain", "length"), [("sea", 0.003), ("suburb", 0.3)])
def test_the_wind_rises_to_the_hub_by_the_terrains_logarithmic_profile(resolved, hourly, terrain, length):
    rise = resolved(record=hourly(), terrain=terrain).wind_speed / site_statistics(hourly()).mean_speed
    assert rise == pytest.approx(np.log(15 / length) / np.log(10 / length), rel=1e-3)


@pytest.mark.parametrize(("strongest", "name"), [(25, "IV"), (36, "III"), (45, "I"), (55, "S")])
def test_the_wind_class_covers_the_records_strongest_hour(hourly, strongest, name):
    problem = Problem(rotor={"tip_radius": 1.2, "hub_height": 10}, site={"record": hourly(strongest=strongest)})
    chosen = DesignBasis(problem).construction.wind_class
    assert chosen.name == name and 5 * chosen.mean_wind >= strongest


@pytest.mark.parametrize(
    "above",
    [
        "latitude,longitude,elevation,timezone\n-16.5,-68.2,3800.0,GMT\n\n",
        "Site elevation = 3800 m\n",
        "Elevation: 12467 ft\n",
        '"Elevation: 12,467 ft"\n',
        "Site Elevation,12467.2,\nUnits,English,\n",
        "Site Elevation,3800 m,\nUnits,English,\n",
        "Site Elevation,3800,\nUnits,Metric,\n",
    ],
)
def test_a_record_that_states_its_elevation_gets_that_air(resolved, hourly, above):
    record = hourly(f"{above}time,wind speed 10m (m/s)")
    assert resolved(record=record).air.density == pytest.approx(0.836, abs=0.001)  # the standard atmosphere's table
    assert resolved(record=record, density=1.1).air.density == 1.1


def test_a_low_record_is_not_raised_to_a_hub_height_that_nobody_gave(hourly):
    with pytest.raises(InputError, match=r"Give rotor\.hub_height"):
        resolve_site(Problem(rotor={"tip_radius": 1.2}, site={"record": hourly("time,wind speed 3m (m/s)")}))


@pytest.mark.parametrize(("terrain", "scale"), [("sea", 9), ("farmland", 7), ("suburb", 5), ("forest", 4)])
def test_an_atlas_is_read_at_its_own_roughness_lengths(tmp_path, terrain, scale):
    classes = "".join(f"100\n{one}\n2\n" for one in (9, 8, 7, 5, 4))
    (tmp_path / "place.lib").write_text(f"Invented atlas\n5 1 1\n0.000 0.030 0.100 0.500 1.500\n50.0\n{classes}")
    assert site_statistics(tmp_path / "place.lib", terrain=terrain).weibull_scale == pytest.approx(scale)


def test_the_printed_lines_give_the_year_of_a_record_with_calms(resolved):
    speeds = np.r_[6 * np.random.default_rng(0).weibull(2, 900), np.zeros(100)]
    found = site_statistics(np.random.default_rng(1).permutation(speeds))
    site = resolved(**tomllib.loads(found.problem_lines)["site"])
    assert (site.climate.calm_share, site.annual_mean) == pytest.approx((0.1, speeds.mean()), rel=5e-3)
