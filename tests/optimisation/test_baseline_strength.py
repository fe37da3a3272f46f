import pytest

from swtopt import Problem
from swtopt.errors import SwtoptWarning
from swtopt.optimisation.baseline_strength import with_strong_baseline
from swtopt.problem.basis import DesignBasis


@pytest.mark.slow
def test_a_plank_in_which_no_blade_holds_gets_a_warning_that_offers_no_shell():
    tables = {"structure": {"plank": [0.15, 0.04]}, "limits": {"min_reserve": 15}, "variables": {"free": "chord"}}
    with pytest.warns(SwtoptWarning, match=r"In solid timber, no Glauert blade .* keeps limits.min_reserve 15") as told:
        with_strong_baseline(DesignBasis(Problem(rotor={"tip_radius": 1.2}, **tables)))
    assert not any("wall" in str(one.message) for one in told)
