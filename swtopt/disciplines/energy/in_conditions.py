"""A turbine's annual energy in the conditions of its life, and the setting at which it gives most."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from swtopt.disciplines.energy.figures import year_of
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.threads import in_threads
from swtopt.turbine.conditions import Condition
from swtopt.turbine.turbine import Turbine


def in_conditions(turbine: Turbine, conditions: Sequence[Condition], computed: bool) -> list[Turbine]:
    """Unless its polars are `computed` from its shapes, only the pitch can change."""
    flows = {condition._replace(pitch=0.0) for condition in conditions if computed}
    exposed = dict(zip(flows, in_threads(turbine.in_condition, flows), strict=True))
    return [
        exposed.get(one._replace(pitch=0.0), turbine)._replace(pitch=turbine.pitch + one.pitch) for one in conditions
    ]


def energies(basis: DesignBasis, turbines: Sequence[Turbine], quick: bool = True, **changes: Any) -> np.ndarray:
    """Each one's year in kWh, with these `changes` to its fields. `quick` years serve for ratios."""
    years = in_threads(lambda one: year_of(basis, one._replace(**changes), quick), turbines)
    return np.array([one.budget.terminals for one in years])


def peak_of(function: Callable[[float], float], ends: tuple[float, float], tolerance: float) -> tuple[float, float]:
    """Where a function of one smooth peak has it, and its value there."""
    found = minimize_scalar(lambda x: -function(x), bounds=ends, options={"xatol": tolerance})
    return float(found.x), -float(found.fun)
