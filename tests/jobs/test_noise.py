import json

import numpy as np
import pandas as pd
import pytest

from swtopt import InputError, make_rotor, power_curve, read_aerofoil, rotor_noise


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wind": 0}, "--wind 0 is out of range"),
        ({"distance": float("nan")}, "--distance nan is out of range"),
        ({"edge_thickness": 1}, "0.001 is 1 mm"),
        ({"boundary_layer": "rough"}, "Choose from tripped, untripped, network"),
        ({"curve": np.linspace(2, 20, 501)}, "the limit is 500"),
        ({"hub_height": 2}, "must clear the ground"),
    ],
)
def test_bad_input_is_refused_with_its_mend(rotor_file, options, message):
    with pytest.raises(InputError, match=message):
        rotor_noise(rotor_file, **options)


@pytest.mark.slow
def test_the_command_writes_figures_that_add_up(swtopt, rotor_file, tmp_path):
    data = swtopt("noise", rotor_file, "--curve", "4:8:2", "--json", "--out", tmp_path / "n").data
    for levels in (data["spectrum"]["total"], list(data["mechanisms"].values())):
        assert 10 * np.log10(np.sum(10 ** (np.array(levels) / 10))) == pytest.approx(data["sound_power"])
    assert data["rpm"] == pytest.approx(power_curve(rotor_file, wind=8).points[0].rpm)
    assert data["by_wind"]["sound_power"][-1] == pytest.approx(data["sound_power"])
    # Edge noise goes with about the fifth power of speed, which is 15 dB from 4 to 8 m/s.
    assert 13 < data["sound_power"] - data["by_wind"]["sound_power"][0] < 20
    assert json.loads((tmp_path / "n/result.json").read_bytes()) == data
    assert list(pd.read_csv(tmp_path / "n/spectrum.csv")) == ["frequency", "total", *data["mechanisms"]]
    for shown in (swtopt("noise", rotor_file).stdout, (tmp_path / "n/report.html").read_text(encoding="utf-8")):
        assert "deserve more trust than levels" in shown and "Turbulent inflow" in shown


@pytest.mark.slow
def test_polars_alone_serve_and_doubts_are_told(basis):
    bare = basis.reference.turbine.rotor._replace(inertia=None)
    found = rotor_noise(bare, boundary_layer="network", wind=15)
    assert found.boundary_layer == "tripped" and "bluntness" not in found.mechanisms
    assert "polars alone" in found.warnings[0] and "measured up to 71 m/s" in found.warnings[1]


@pytest.mark.slow
def test_each_station_has_its_own_shape(basis):
    turbine, shapes = basis.reference.turbine, [read_aerofoil("naca4418"), read_aerofoil("sg6043")]

    def power(change):
        sections = [shapes[int(radius > change)] for radius in turbine.radius]
        rotor = make_rotor(turbine.radius, turbine.chord, turbine.twist, sections, hub_height=15)
        return rotor_noise(rotor._replace(torque_gain=turbine.torque_gain), boundary_layer="network").sound_power

    thin, thick_root, thick = power(0.0), power(1.2), power(9.0)
    assert abs(thick_root - thin) < 0.2 * abs(thick - thin)
