"""Which rows of a record count, and for how long. All values are invented."""

import numpy as np
import pandas as pd
import pytest

from swtopt import InputError, Problem, site_statistics
from swtopt.problem.site import with_record

MINUTE, HOUR, DAY = 60, 3600, 86400


def winds(count, seed=0, digits=1):
    return (6 * np.random.default_rng(seed).weibull(2, count) + 0.5).round(digits)


def record(seconds, speed, **more):
    return pd.DataFrame({"time": pd.to_datetime(seconds, unit="s", origin="2022"), "speed (m/s)": speed, **more})


@pytest.mark.parametrize("digits", [0, 1, 4])
def test_a_record_that_is_logged_on_change_equals_the_one_of_every_minute(digits):
    speed = winds(6000, digits=digits) + 1
    for start in range(300, 6000, 900):
        speed[start : start + 240] = 0
    every = record(MINUTE * np.arange(6000), speed)
    whole, logged = site_statistics(every), site_statistics(every[np.diff(speed, prepend=-1) != 0])
    keys = ("mean_speed", "calm_share", "weibull_shape", "weibull_scale", "days")
    assert [getattr(logged, key) for key in keys] == pytest.approx([getattr(whole, key) for key in keys], rel=2e-3)
    assert whole.mean_speed == pytest.approx(speed.mean())


def test_a_change_of_interval_counts_and_a_gap_does_not():
    fine, coarse = winds(6 * 240), 2 * winds(240, 1)
    seconds = np.r_[600 * np.arange(len(fine)), 10 * DAY + HOUR * np.arange(240)]
    seconds[-100:] += 20 * HOUR
    site = site_statistics(record(seconds, np.r_[fine, coarse]))
    assert (site.mean_speed, site.days) == pytest.approx(((fine.mean() + coarse.mean()) / 2, 20))


def test_a_reading_ends_when_the_sensor_is_unavailable():
    seconds = np.cumsum(np.random.default_rng(0).integers(10, 200, 500))
    seconds[250:] += 10 * HOUR
    speed = winds(500).astype(object)
    speed[249] = "unavailable"
    assert site_statistics(record(seconds, speed)).days * DAY == pytest.approx(np.ptp(seconds) - 10 * HOUR, rel=0.01)


def test_a_record_may_start_without_a_reading(tmp_path):
    rows = "".join(f"cups,{state},2023-05-01T0{hour}:00Z\n" for hour, state in enumerate(["unknown", 4, 6]))
    (tmp_path / "log").write_text(f"entity_id,state,last_changed\n{rows}")
    assert site_statistics(tmp_path / "log", speed="state", unit="m/s").mean_speed == 5


@pytest.mark.parametrize(
    ("value", "hours", "is_dead"), [(0, 240, True), (0.4, 240, True), (7.3, 48, True), (0, 48, False), (7.3, 6, False)]
)
def test_a_dead_sensor_is_left_out_and_a_calm_stays(value, hours, is_dead):
    real = winds(1000, digits=3)
    speed = np.r_[real[:500], [value] * hours, real[500:]]
    site = site_statistics(record(HOUR * np.arange(len(speed)), speed))
    assert site.mean_speed == pytest.approx((real if is_dead else speed).mean())
    assert any("line 502 (2022-01-21)" in warning for warning in site.warnings) == is_dead


@pytest.mark.parametrize("heading", ["entity_id", "Station", "Messgröße"])
@pytest.mark.parametrize("by_time", [False, True])
def test_two_series_in_one_column_need_a_choice(heading, by_time):
    speed = winds(100)
    both = record(
        np.tile(HOUR * np.arange(100), 2), np.r_[speed, 2 * speed], **{heading: np.repeat(["mean", "gust"], 100)}
    )
    both = both.sort_values("time", kind="stable") if by_time else both
    with pytest.raises(InputError, match=r"2 series, such as 'mean', 'gust'.*--series"):
        site_statistics(both)
    assert site_statistics(both, series="Mean").mean_speed == pytest.approx(speed.mean())


def test_words_about_the_weather_are_no_series_and_a_problem_chooses_one(tmp_path):
    speed = winds(100)
    table = record(HOUR * np.arange(100), speed, sky=np.where(speed > 5, "cloudy", "clear"))
    assert site_statistics(table).mean_speed == pytest.approx(speed.mean())
    with pytest.raises(InputError, match="no rows are labelled 'hill'"):
        site_statistics(table, series="hill")
    table.assign(station=np.repeat([7, 8], 50)).to_csv(tmp_path / "two.csv", index=False)
    keys = {"file": str(tmp_path / "two.csv"), "series": "8", "height": 10}
    problem = Problem(rotor={"tip_radius": 1, "hub_height": 10}, site={"record": keys})
    assert with_record(problem)[0].site.wind_speed == pytest.approx(speed[50:].mean())


@pytest.mark.parametrize("other", ["MXSPD", "WS_ms_TMx", "WS_ms_TMn", "Windböe", "Highest wind", "WDSP_ATTRIBUTES"])
def test_extremes_are_not_offered_as_the_speed(other):
    table = pd.DataFrame({"time": record(HOUR * np.arange(50), 0)["time"], other: 2 * winds(50)})
    with pytest.raises(InputError, match="no heading names a mean wind speed"):
        site_statistics(table, unit="m/s")
    assert site_statistics(table.assign(WDSP=winds(50)), unit="m/s").mean_speed == pytest.approx(winds(50).mean())


def test_a_speed_without_a_unit_is_ambiguous_unless_it_is_a_masts():
    table = record(HOUR * np.arange(4), [8, 10, 12, 10]).rename(columns={"speed (m/s)": "Wind Speed"})
    with pytest.raises(InputError, match=r"10 m/s if it is in m/s, 4\.47 m/s if it is in mph, 5\.14 .* 2\.78 .*--unit"):
        site_statistics(table)
    assert site_statistics(table.assign(std=1.0)).mean_speed == 10
    assert site_statistics(table.rename(columns={"Wind Speed": "wind (mp/h)"})).mean_speed == pytest.approx(4.4704)


def test_frequencies_under_any_heading_are_no_record():
    with pytest.raises(InputError, match="table of frequencies"):
        site_statistics({"speed": np.arange(1, 9), "N": [5, 9, 14, 12, 8, 4, 2, 1]})


def test_a_wasp_table_is_weighted_by_its_sectors(tmp_path):
    (tmp_path / "hill.tab").write_text("Hill\n50 1 30\n2 2.0 0\n75 25\n1 500 0\n2 500 0\n4 0 1000\n")
    site = site_statistics(tmp_path / "hill.tab")
    assert (site.mean_speed, site.height) == pytest.approx((2 * (0.75 * 1 + 0.25 * 3), 30))
    assert "had no effect" in site_statistics(tmp_path / "hill.tab", unit="mph").warnings[0]


def test_a_dead_sensor_at_the_second_height_does_not_enter_the_shear():
    speed = winds(1000, digits=3)
    upper = 2**0.25 * speed
    upper[400:500] = 0
    table = record(HOUR * np.arange(1000), speed, **{"speed 20 m (m/s)": upper})
    table = table.rename(columns={"speed (m/s)": "speed 10 m (m/s)"})
    assert site_statistics(table, hub_height=12).shear == pytest.approx(0.25)


def test_the_number_of_each_row_is_no_series_within_a_station():
    speed = winds(100)
    table = record(HOUR * np.arange(100), speed, station=np.repeat(["hill", "dale"], 50), id=np.arange(100))
    assert site_statistics(table, series="dale").mean_speed == pytest.approx(speed[50:].mean())
