import copy
import json
import pickle

import numpy as np
import pandas as pd
import pytest

import swtopt
from swtopt import Drivetrain, InputError, Rig, Sensors, Tunnel
from swtopt.runtime.resources import packaged

ROTOR = packaged("problems") / "rotors/pressurised-tunnel"
CURVES = pd.DataFrame(
    {"reynolds": reynolds, "tsr": tsr, "cp": 0.4 - 0.01 * (tsr - 5) ** 2}
    for reynolds, highest in ((4e6, 6), (8e6, 7), (16e6, 7))
    for tsr in range(4, highest + 1)
)
RUNS = {"torque (Nm)": [0.5], "omega (rad/s)": [250], "thrust (N)": [50], "q (Pa)": [2500]}
RUNS |= {"density (kg/m3)": [200], "viscosity (Pa s)": [2e-5]}
JOBS = {
    "collapse": lambda: swtopt.reynolds_collapse(CURVES, 0.01, 0.2, [5, 7]),
    "plan": lambda: swtopt.plan_tunnel_test(ROTOR, 1, Tunnel(40), 5, 5),
    "reduce": lambda: swtopt.reduce_tunnel_runs(RUNS, Rig(0.2), rotor=ROTOR),
}


@pytest.mark.parametrize("name", JOBS)
def test_a_result_can_be_copied_shown_and_saved(name, tmp_path):
    result = JOBS[name]()
    assert json.loads(json.dumps(result.summary, allow_nan=False)) == result.summary
    for twin in (copy.copy(result), copy.deepcopy(result), pickle.loads(pickle.dumps(result))):
        assert (twin.summary, twin.warnings, twin.headline()) == (result.summary, result.warnings, result.headline())
    assert all(len(frame) and frame.select_dtypes(object).empty for frame in result.frames.values())
    assert "data:image/svg" in result._repr_html_()
    result.save(tmp_path / "out")
    assert json.loads((tmp_path / "out/result.json").read_text()) == result.summary


def test_a_ratio_that_a_run_does_not_reach_is_nan_in_its_array_and_null_in_the_json():
    result = JOBS["collapse"]()
    np.testing.assert_allclose(result.cases[0].runs[0].cp, [0.4, np.nan])
    assert result.summary["cases"][0]["runs"][0]["cp"] == [0.4, None]
    assert result.frames["measured"]["cp"].tolist() == pytest.approx([0.4, 0.4, 0.36, 0.4, 0.36])


def test_a_rotor_in_memory_gets_the_cases_of_its_file():
    grid = [4e6, 8e6, 14e6], [4, 5, 6]
    result = swtopt.reynolds_sweep(swtopt.load_rotor(ROTOR), *grid)
    assert [case.name for case in result.cases] == ["free", "tripped"]
    assert result.summary == swtopt.reynolds_sweep(ROTOR, *grid).summary


def test_a_plan_takes_the_rotors_own_ratio_or_else_the_best():
    rotor = swtopt.load_rotor(ROTOR)._replace(tip_speed_ratio=3.0)
    own = swtopt.plan_tunnel_test(rotor, 1, section_diameter=0.4)
    assert (own.tsr, own.blockage) == (3, pytest.approx(0.25))
    best = swtopt.plan_tunnel_test(rotor._replace(tip_speed_ratio=None), 1)
    assert best.tsr != 3 and best.full_size.cp > own.full_size.cp


def test_a_rig_gives_its_efficiency_and_its_towers_drag():
    rig = Rig(0.2, drivetrain=Drivetrain(c=0.5), tower_ct=0.1)
    (point,) = swtopt.reduce_tunnel_runs(RUNS, rig).points
    assert (point.tsr, point.cp, point.ct) == pytest.approx((5, 2 / np.pi, 2 / np.pi - 0.1))


@pytest.mark.parametrize(
    ("job", "arguments", "option"),
    [
        ("reynolds_collapse", (CURVES, 0.01, 0.2, None, 0.3), "--tolerance 0.3"),
        ("reynolds_collapse", (CURVES, 0.01, 0.2, [0, 5]), "--tsr 0"),
        ("plan_tunnel_test", (ROTOR, 3, Tunnel(40), 5, 5), "--scale 3"),
        ("reduce_tunnel_runs", (RUNS, Rig(60)), "--diameter 60"),
    ],
)
def test_python_has_the_ranges_of_the_command(job, arguments, option):
    with pytest.raises(InputError, match=f"{option} is out of range"):
        getattr(swtopt, job)(*arguments)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: swtopt.reynolds_sweep(ROTOR, [1e6, 2e6, np.nan]), "--reynolds nan"),
        (lambda: swtopt.reynolds_sweep(ROTOR, tolerance=-0.01), "--tolerance"),
        (lambda: swtopt.reynolds_collapse(CURVES.assign(cp=40), 0.01, 0.2), "line 2: cp is 40"),
        (lambda: swtopt.plan_tunnel_test(ROTOR, 0), "--scale"),
        (lambda: swtopt.plan_tunnel_test(ROTOR, 1, trip_position=5), "--trip-position"),
        (lambda: swtopt.plan_tunnel_test(ROTOR, 1, Tunnel(10, 240)), "give it in Pa"),
        (lambda: swtopt.plan_tunnel_test(ROTOR, 1, Tunnel(section_area=1), section_diameter=1), "Give one of them"),
        (lambda: swtopt.reduce_tunnel_runs(RUNS, Rig(-0.2)), "--diameter"),
        (lambda: swtopt.reduce_tunnel_runs(RUNS, Rig(0.2, tower_ct=-1)), "tower_ct"),
        (lambda: swtopt.reduce_tunnel_runs(RUNS, 0.2), "Give a Rig"),
        (lambda: swtopt.reduce_tunnel_runs(RUNS, Rig(0.2), Sensors(torque=-1)), "--u-torque"),
    ],
)
def test_an_impossible_value_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
