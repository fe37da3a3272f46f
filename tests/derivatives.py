"""The one derivative check: OpenMDAO's derivatives against central differences, at several points on one Problem."""

import numpy as np
import openmdao.api as om

TOLERANCE = 1e-5


def alone(system):
    problem = om.Problem(reports=False)
    problem.model.add_subsystem("tested", system, promotes=["*"])
    problem.setup()
    return problem


def assert_derivatives(problem, points, of=None, wrt=None, step=1e-7):
    """Along a random direction in each input, so that every entry of every Jacobian counts."""
    random = np.random.default_rng(0)
    problem.final_setup()
    names = {kind: problem.model.tested.get_io_metadata(kind).values() for kind in ("input", "output")}
    outputs = {meta["prom_name"] for meta in names["output"]}
    of, wrt = of or sorted(outputs), wrt or sorted({meta["prom_name"] for meta in names["input"]} - outputs)

    def run(name, value):
        problem.set_val(name, value)
        problem.run_model()
        return {key: problem.get_val(key).ravel().copy() for key in of}

    for point in points:
        for name, value in point.items():
            problem.set_val(name, value)
        problem.run_model()
        totals = problem.compute_totals(of, wrt)
        for name in wrt:
            start = problem.get_val(name).copy()
            direction = (
                random.uniform(0.3, 1, start.shape) * random.choice([-1, 1], start.shape) * (np.abs(start).max() or 1)
            )
            ahead, behind, here = (run(name, start + sign * step * direction) for sign in (1, -1, 0))
            for key in of:
                difference = (ahead[key] - behind[key]) / (2 * step)
                noise = 1e-14 / step * max(np.abs(here[key]).max(), 1)  # rounding, in terms of order 1
                error = np.abs(totals[key, name] @ direction.ravel() - difference).max()
                assert error <= TOLERANCE * np.abs(difference).max() + noise, (
                    f"d {key} / d {name} at {list(point)}: {error:.2g} in {np.abs(difference).max():.2g}"
                )
