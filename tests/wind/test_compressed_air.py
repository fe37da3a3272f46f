import sys

import numpy as np
import pytest

from swtopt.errors import InputError
from swtopt.wind.compressed_air import compressed_air


def test_air_at_233_bar_departs_from_the_ideal_gas_by_up_to_a_tenth():
    air = compressed_air(233e5, 20).air
    assert 1.03 < 233e5 / (air.density * 287.05 * 293.15) < 1.1
    assert 1.2 < air.viscosity * air.density / 1.81e-5 < 1.5


def test_without_coolprop_air_is_ideal_at_low_pressure_only(monkeypatch):
    (density, viscosity), sound = compressed_air([0.8e5, 2e5, 3e5], 20)
    monkeypatch.setitem(sys.modules, "CoolProp.CoolProp", None)
    ideal = compressed_air([0.8e5, 2e5], 20)
    np.testing.assert_allclose([*ideal.air, ideal.sound_speed], [density[:2], viscosity[:2], sound[:2]], rtol=0.005)
    with pytest.raises(InputError, match="pip install CoolProp"):
        compressed_air(3e5, 20)
