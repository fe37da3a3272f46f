import numpy as np
import pytest

from swtopt.disciplines.schema import load_problem
from swtopt.jobs.design.compare import compare
from swtopt.jobs.design.design import run_design
from swtopt.problem.basis import DesignBasis

ROTOR = """
[rotor]
tip_radius = 3.3
hub_radius = 0.495
hub_height = 15
inertia = 100
[simulation]
seeds = 2
duration = 60
"""


def problem(folder, text):
    (folder / "problem.toml").write_text(f"format = 1\n{text}\n{ROTOR}")
    return load_problem(folder / "problem.toml")


def test_record_gives_the_site_at_hub_height_unless_a_key_is_set(tmp_path):
    speeds = 6 * np.random.default_rng(0).weibull(2.2, 20_000)
    times = np.datetime64("2020-01-01T00:00") + np.arange(len(speeds)) * np.timedelta64(10, "m")
    rows = "".join(f"{time},{speed:.3f},{0.2 * speed:.3f}\n" for time, speed in zip(times, speeds, strict=True))
    (tmp_path / "mast.csv").write_text("time,speed (m/s),std (m/s)\n" + rows)
    record = '[site]\nshear = 0.2\nrecord = { file = "mast.csv", height = 10 }\n'
    site = DesignBasis(problem(tmp_path, record)).problem.site
    assert site.wind_speed == pytest.approx(speeds.mean() * 1.5**0.2, rel=1e-3)
    assert (site.weibull_shape, site.weibull_scale) == pytest.approx((2.2, 6 * 1.5**0.2), rel=0.02)
    assert 0.18 < site.turbulence < 0.205
    assert DesignBasis(problem(tmp_path, record + "turbulence = 0.3")).site.turbulence == 0.3


@pytest.mark.slow
def test_given_polars_design_a_blade_and_stand_in_a_comparison(swtopt, tmp_path):
    alpha = np.arange(-8, 15.0)
    rows = "".join(f"{a},{0.5 + 0.1 * a},{0.012 + 3e-4 * (a - 2) ** 2}\n" for a in alpha)
    (tmp_path / "tunnel.csv").write_text("alpha,cl,cd\n" + rows)
    text = (
        '[baseline]\npolars = "tunnel.csv"\n[variables]\nfree = ["chord", "twist"]\n'
        '[objective]\nmodel = "fixed_speed"\nmaximise = "turbulent_cp"'
    )
    given = problem(tmp_path, text)
    result = run_design(given)
    baseline, _, design = result.summary["rotors"]
    assert result.converged and design["turbulent_cp"] > baseline["turbulent_cp"]
    assert design["aerofoil"]["peak_lift_to_drag"] == pytest.approx(
        np.max((0.5 + 0.1 * alpha) / (0.012 + 3e-4 * (alpha - 2) ** 2)), rel=0.01
    )
    result.save(tmp_path / "r")
    assert not (tmp_path / "r/aerofoil.dat").exists()
    measured, same, network = compare([tmp_path / "tunnel.csv", tmp_path / "r/baseline", "sg6043"], given).summary[
        "rotors"
    ]
    assert abs(same["gain"]["value"]) < 1e-3 and network["steady_cp"] > measured["steady_cp"]
