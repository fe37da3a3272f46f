"""An actuator disc in a closed channel, from the conservation laws as they stand. The tunnel's speed and area are 1."""

from scipy.optimize import fsolve


def tunnel_over_free_speed(free_ct, blockage):
    """The tunnel's speed over that in free air, at the same thrust and the same flow through the disc."""
    induction = (1 - (1 - free_ct) ** 0.5) / 2

    def laws(unknowns):
        free, wake, bypass, wake_area, pressure_drop = unknowns
        thrust = free_ct * free**2 * blockage / 2
        return [
            wake * wake_area - free * (1 - induction) * blockage,
            wake * wake_area + bypass * (1 - wake_area) - 1,
            pressure_drop - (bypass**2 - 1) / 2,
            thrust / blockage - (bypass**2 - wake**2) / 2,
            pressure_drop - thrust - (wake**2 * wake_area + bypass**2 * (1 - wake_area) - 1),
        ]

    wake = 1 - 2 * induction
    guess = [1, wake, 1 + blockage / 2, min(blockage * (1 - induction) / wake, 0.6), blockage / 2]
    solution, _, status, message = fsolve(laws, guess, xtol=1e-11, full_output=True)
    assert status == 1, message
    return 1 / solution[0]
