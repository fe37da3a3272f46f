import json
import tomllib

import pytest


@pytest.fixture
def mast(tmp_path):
    rows = [f"2024-01-01 {hour:02}:00,{4.9 + hour % 3 / 10:.1f},1" for hour in range(24)]
    path = tmp_path / "mast.csv"
    path.write_text("\n".join(["time,<b>speed (m/s),std", *rows]))
    return path


def test_the_folder_holds_the_result_the_figures_and_the_site_lines(swtopt, mast, tmp_path):
    out = tmp_path / "site"
    data = swtopt("site", mast, "--out", out, "--json").data
    assert (data["records"], data["mean_speed"]) == (24, pytest.approx(5))
    assert json.loads((out / "result.json").read_text()) == data
    lines = tomllib.loads((out / "site.toml").read_text())["site"]
    assert (lines["wind_speed"], lines["turbulence"]) == (5, 0.2)
    page = (out / "report.html").read_text()
    assert page.count("data:image/svg") == 2
    assert "<b>speed" not in page
    assert "60 minutes apart" in page


def test_scaling_needs_both_heights(swtopt, mast):
    assert "--hub-height" in swtopt("site", mast, "--shear", 0.1, status=2).stderr
    assert "--height" in swtopt("site", mast, "--hub-height", 20, status=2).stderr
    assert "wind_speed = 10.00" in swtopt("site", mast, "--height", 5, "--hub-height", 20, "--shear", 0.5).stdout
