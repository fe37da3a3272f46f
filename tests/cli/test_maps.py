import numpy as np
import pandas as pd
import pytest


def test_controller_table_read_by_line_count_as_rosco_does_holds_the_points(swtopt, rotor_file, tmp_path):
    grid = ("--wind", "4:6:2", "--tsr", "8:0:-2", "--pitch", "0:10:5")
    points = pd.DataFrame(swtopt("performance", rotor_file, *grid, "--out", tmp_path, "--json").data["points"])
    np.testing.assert_allclose(points.cq, points.torque / (1.225 / 2 * np.pi * 3.3**3 * points.wind_speed**2))
    np.testing.assert_allclose(pd.read_csv(tmp_path / "performance.csv")[points.columns], points, rtol=1e-9)
    lines = (tmp_path / "Cp_Ct_Cq.6mps.txt").read_text().splitlines()
    assert [lines[index].split() for index in (4, 6, 8)] == [["0", "5", "10"], ["0", "2", "4", "6", "8"], ["6"]]
    for key, start in (("cp", 12), ("ct", 21), ("cq", 30)):
        expected = points[points.wind_speed == 6].pivot(index="tsr", columns="pitch", values=key)
        np.testing.assert_allclose(np.loadtxt(lines[start : start + 5]), expected, rtol=1e-8)
    assert len(list(tmp_path.glob("*.png"))) == 4


@pytest.mark.parametrize(
    ("grid", "figures"),
    [(("--wind", 5, "--tsr", 0), 1), (("--wind", "4:8:2", "--rpm", 80, "--pitch", "80:90:10"), 2)],
)
def test_single_values_and_rotors_without_power_are_plotted(swtopt, rotor_file, tmp_path, grid, figures):
    swtopt("performance", rotor_file, *grid, "--out", tmp_path)
    assert len(list(tmp_path.glob("*.png"))) == figures


def test_maps_never_replace_their_rotor(swtopt, rotor_file):
    options = ("--wind", 5, "--tsr", 5, "--out", rotor_file.parent, "--force")
    assert "holds the input" in swtopt("performance", rotor_file, *options, status=2).stderr


def test_too_many_tables_are_refused(swtopt, rotor_file, tmp_path):
    options = ("--wind", "1:20:0.01", "--tsr", 5, "--out", tmp_path)
    assert "limit is 500" in swtopt("performance", rotor_file, *options, status=2).stderr
