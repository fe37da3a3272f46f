"""What each active limit costs: its Lagrange multiplier at the optimum."""

from collections.abc import Mapping, Sequence

import numpy as np
import openmdao.api as om
from scipy.optimize import nnls

from swtopt.problem.limit import ACTIVE, Limit

EASING = 0.01


def _tight(optimisation: om.Problem, limit: Limit) -> np.ndarray:
    values = limit.elements({limit.variable: optimisation.get_val(limit.variable)})
    return limit.outward * (values - limit.limit) > -ACTIVE * limit.scale


def limit_prices(
    optimisation: om.Problem, limits: Sequence[Limit], aliases: Mapping[str, str], sign: int
) -> dict[str, float]:
    """For each active limit, the share of the objective gained, to first order, by easing it by 1 % of its value.

    At an optimum the objective's gradient is a non-negative sum of the outward normals of what holds it back.
    `sign` is −1 for an objective that is minimised.
    """
    variables = optimisation.model.get_design_vars()
    best = {name: optimisation.get_val(name) for name in variables}
    ((name, objective),) = optimisation.driver.get_objective_values(driver_scaling=False).items()
    active = [one for one in limits if one.variable not in variables and _tight(optimisation, one).any()]
    of = list(dict.fromkeys([name, *(aliases[one.name] for one in active)]))
    totals = optimisation.compute_totals(of, list(variables), return_format="dict")
    scales = np.concatenate([np.broadcast_to(meta["ref"], meta["size"]) for meta in variables.values()])
    rows = {name: np.hstack([blocks[variable] for variable in variables]) * scales for name, blocks in totals.items()}
    gradient = sign * rows[name][0]

    normals, owners = [], []
    for limit in active:
        tight = _tight(optimisation, limit)
        normals += list(limit.outward * rows[aliases[limit.name]][tight] / limit.scale)
        owners += [(limit.name, abs(limit.limit) / limit.scale)] * int(tight.sum())
    start, named = 0, {(limit.variable, limit.outward): limit for limit in limits}
    for name, meta in variables.items():
        values = np.ravel(best[name]) if meta["indices"] is None else np.ravel(best[name])[meta["indices"].flat()]
        for outward, bound in ((-1, meta["lower"]), (1, meta["upper"])):
            for index in np.flatnonzero(np.abs(values - np.ravel(bound)) < 1e-6):
                normals.append(outward * np.eye(len(scales))[start + index])
                owner = named.get((name, outward))
                owners.append((owner.name, abs(owner.limit) / scales[start + index]) if owner else ("", 0.0))
        start += meta["size"]

    prices: dict[str, float] = {}
    for (name, size), multiplier in zip(
        owners, nnls(np.transpose(normals), gradient)[0] if normals else [], strict=True
    ):
        if size:
            prices[name] = prices.get(name, 0.0) + multiplier * EASING * size / abs(objective.item())
    return prices
