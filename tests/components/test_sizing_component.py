from derivatives import alone, assert_derivatives

from swtopt.components.sizing import RotorSizing


def test_derivatives_at_the_default_and_at_a_small_slow_rotor():
    assert_derivatives(alone(RotorSizing()), [{}, {"rated_power": 150.0, "rated_wind": 6.0, "tip_speed_ratio": 2.5}])
