import numpy as np
import pytest
from aerosandbox.geometry.airfoil.airfoil_families import get_NACA_coordinates, get_UIUC_coordinates

from swtopt.aerofoil.naca import naca_coordinates
from swtopt.errors import InputError


@pytest.mark.parametrize("digits", ["0012", "4412", "6321"])
def test_four_digits_equal_aerosandbox(digits):
    peer = get_NACA_coordinates(f"naca{digits}", n_points_per_side=101)
    np.testing.assert_allclose(naca_coordinates(digits), peer, atol=1e-12)


@pytest.mark.parametrize("digits", ["23012", "23018"])
def test_five_digits_pass_through_the_tabulated_points(digits):
    table, ours = get_UIUC_coordinates(f"naca{digits}"), naca_coordinates(digits, 10001)
    assert np.linalg.norm(table[:, None] - ours, axis=-1).min(axis=1).max() < 3e-4


@pytest.mark.parametrize("line", ["210", "220", "230", "240", "250", "221", "231", "241", "251", "430"])
def test_five_digits_mean_what_they_say(line):
    """Thin-aerofoil theory gives the design lift, and no moment for a reflexed line."""
    points = naca_coordinates(f"{line}12", 2001)
    x, camber = (points[2000::-1] + points[2000:]).T / 2
    slope, angle = np.diff(camber) / np.diff(x), np.arccos(1 - x[1:] - x[:-1])
    a1, a2 = (2 * np.mean(slope * np.cos(n * angle)) for n in (1, 2))
    assert np.pi * a1 == pytest.approx(0.15 * int(line[0]), rel=0.03)
    assert x[np.argmax(camber)] == pytest.approx(0.05 * int(line[1]), abs=0.002)
    assert (abs(np.pi / 4 * (a2 - a1)) < 0.002) == (line[2] == "1")


@pytest.mark.parametrize("digits", ["4012", "2400", "26012", "23212"])
def test_impossible_numbers(digits):
    with pytest.raises(InputError, match=digits):
        naca_coordinates(digits)
