import numpy as np
import pytest
from scipy.stats import weibull_min

from swtopt.wind.statistics import bin_turbulence, fit_weibull


@pytest.mark.parametrize("shape", [0.8, 1.78, 12])
def test_weibull_fit_matches_scipy(shape):
    speed = 5.71 * np.random.default_rng(1).weibull(shape, 2000)
    peer_shape, _, peer_scale = weibull_min.fit(speed, floc=0)
    assert fit_weibull(speed) == pytest.approx((peer_shape, peer_scale), rel=1e-4)


def test_bins_are_centred_on_whole_speeds():
    speed = np.array([0.2, *np.linspace(4.5, 5.49, 11), 5.0, 5.5])
    intensity = np.array([1, *np.linspace(0.1, 0.2, 11), np.nan, 0.4])
    five, six = bin_turbulence(speed, speed * intensity)
    assert five == pytest.approx((5, 11, 0.15, 0.19, 0.30))
    assert six[:3] == pytest.approx((6, 1, 0.4))
