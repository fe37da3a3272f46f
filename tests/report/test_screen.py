from dataclasses import replace

import pytest

from swtopt.analysis.expectation import ExpectedGain
from swtopt.jobs.design.screen import ScreenedAerofoil, ScreenResult


@pytest.fixture
def weak(sg6043):
    return ScreenedAerofoil(
        name="SG6043",
        gain=ExpectedGain(value=0.0, low=0.0, high=0.0, chance=0.0),
        expected_energy=1000.0,
        in_tunnel=True,
        thickness=0.1,
        camber=0.05,
        tip_speed_ratio=5.5,
        planform=0.9,
        reserve=0.999,
        converged=True,
        conditions=(),
        folder="rotor-1",
        shape=sg6043,
    )


def screened(problem, baseline, finalist):
    counts = {"ranked": 1, "untrusted": 0, "turbines": {}, "ranking": {}}
    return ScreenResult(name="", problem=problem, baseline=baseline, aerofoils=(finalist,), **counts)


def test_a_finalist_that_just_fails_does_not_read_as_holding(reference_problem, weak):
    table, _ = screened(reference_problem, weak, weak).headline()
    assert table.rows[0][table.headings.index("Reserve")] == "0.99"


@pytest.mark.parametrize(("gain", "folder"), [(0.0003, "optimised-baseline"), (0.005, "rotor-1")])
def test_a_tie_keeps_the_baseline(reference_problem, weak, gain, folder):
    finalist = replace(weak, name="Rival", gain=replace(weak.gain, value=gain))
    result = screened(reference_problem, replace(weak, folder="optimised-baseline"), finalist)
    assert result.summary["recommended"] == folder
    assert result.headline()[-1].startswith("Keep SG6043") == (folder == "optimised-baseline")
