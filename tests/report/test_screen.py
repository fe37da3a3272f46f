from swtopt.analysis.expectation import ExpectedGain
from swtopt.jobs.design.screen import ScreenedAerofoil, ScreenResult


def test_a_finalist_that_just_fails_does_not_read_as_holding(reference_problem, sg6043):
    weak = ScreenedAerofoil(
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
    counts = {"ranked": 1, "untrusted": 0, "turbines": {}, "ranking": {}}
    table, _ = ScreenResult(name="", problem=reference_problem, baseline=weak, aerofoils=(weak,), **counts).headline()
    assert table.rows[0][table.headings.index("Reserve")] == "0.99"
