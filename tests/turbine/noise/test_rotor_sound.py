"""The sum over a rotor, against what can be worked out by hand."""

import numpy as np
import pytest

from swtopt.rotor.geometry import Rotor
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.section import Loads
from swtopt.runtime.numerics import as_arrays
from swtopt.runtime.stages import stage
from swtopt.turbine.noise.boundary_layer import correlated_displacement
from swtopt.turbine.noise.levels import BANDS, a_weighting
from swtopt.turbine.noise.radiation import reach
from swtopt.turbine.noise.rotor import MECHANISMS, Running, Surface, rotor_sound
from swtopt.turbine.noise.section import SectionFlow
from swtopt.turbine.noise.trailing_edge import trailing_edge_noise
from swtopt.wind.air import Air

RADIUS, ONES = np.linspace(0.3, 1.9, 9), np.ones(9)
ROTOR = Rotor(RADIUS, 0.1 * ONES, 0 * ONES, 0 * ONES, None, 3.0, 0.2, 2.0, hub_height=10.0)
RUNNING = Running(0.0, 25 / RPM, 1.0, Loads(ONES, ONES, 0 * ONES, ONES, ONES))
compiled = stage(static=(0,), light=True)(rotor_sound)


def sound(rotor=ROTOR, surface=Surface(), running=RUNNING, distance=1e4):  # noqa: B008
    found = compiled("tripped", *as_arrays((rotor, surface, running, Air(), distance)))
    return [dict(zip(MECHANISMS, np.asarray(one).sum(axis=1), strict=True)) for one in found]


def test_far_along_the_shaft_the_sections_simply_add():
    flow = SectionFlow(0.1, 25 * RADIUS, 0.0)
    sides = trailing_edge_noise(BANDS[:, None], flow, correlated_displacement(flow.reynolds, 0.0, True))
    per_metre = a_weighting(BANDS) @ (sides.pressure_side + sides.suction_side)
    blades, ground = 3, 2
    expected = blades * ground * np.trapezoid([0, *per_metre, 0], [0.2, *RADIUS, 2.0]) / 1e4**2
    assert sound()[1]["trailing_edge"] == pytest.approx(float(expected), rel=1e-4)


def test_at_the_standard_place_the_level_is_the_power_over_a_hemisphere():
    power, pressure = sound(distance=12.0)
    assert sum(pressure.values()) == pytest.approx(sum(power.values()) / (2 * np.pi * (12**2 + 10**2)))


def test_directivity_is_the_reports_in_its_own_angles():
    setting, mach, listener = np.radians(20), 0.2, np.array([7.0, 0, -10])
    edge, chord = [], []
    for azimuth in np.linspace(0, 2 * np.pi, 200, endpoint=False):
        span, shaft = np.array([0, np.sin(azimuth), np.cos(azimuth)]), np.array([1.0, 0, 0])
        aft = np.sin(setting) * shaft - np.cos(setting) * np.cross(span, shaft)
        x, y, z = np.array([aft, span, np.cross(aft, span)]) @ (listener - 1.9 * span)
        theta, phi, square = np.arctan2(np.hypot(y, z), x), np.arctan2(z, y), x * x + y * y + z * z
        moving = mach * np.cos(theta)
        edge.append(2 * np.sin(theta / 2) ** 2 * np.sin(phi) ** 2 / (1 + moving) / (1 + 0.2 * moving) ** 2 / square)
        chord.append(np.sin(theta) ** 2 * np.sin(phi) ** 2 / (1 + moving) ** 4 / square)
    ours = reach(ROTOR._replace(twist=20 * ONES), mach * ONES, np.array([7.0]))
    np.testing.assert_allclose([ours.edge[0, -1], ours.chord[0, -1]], [np.mean(edge), np.mean(chord)], rtol=0.01)


def test_each_cause_moves_its_own_mechanism():
    plain = sound()[0]
    assert plain["laminar"] == 0 and plain["bluntness"] < 1e-9 * plain["trailing_edge"]
    assert sound(running=RUNNING._replace(deviation=2.0))[0]["inflow"] == pytest.approx(4 * plain["inflow"])
    assert sound(surface=Surface(edge_thickness=0.002))[0]["bluntness"] > plain["trailing_edge"]
    stalled = sound(running=RUNNING._replace(sections=RUNNING.sections._replace(alpha=16 * ONES)))[0]
    assert stalled["trailing_edge"] == 0 and stalled["separation"] > 0


def test_a_pointed_tip_with_no_lift_has_a_value():
    idle = RUNNING._replace(sections=RUNNING.sections._replace(cl=0 * ONES))
    assert np.isfinite(list(sound(ROTOR._replace(chord=np.linspace(0.1, 0, 9)), running=idle)[0].values())).all()
