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
    """Along a random direction in each input that is set, so that every entry of every Jacobian counts."""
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
        here = {key: problem.get_val(key).ravel().copy() for key in of}
        totals = problem.compute_totals(of, wrt)
        for name in wrt:
            start = problem.get_val(name).copy()
            if np.isnan(start).all():
                continue
            direction = (
                random.uniform(0.3, 1, start.shape) * random.choice([-1, 1], start.shape) * (np.abs(start).max() or 1)
            )
            wrong = dict.fromkeys(of)
            # Rounding spoils a short step and curvature a long one, now and then. A wrong derivative fails at both.
            for size in (step, 3 * step):
                ahead, behind = (run(name, start + sign * size * direction) for sign in (1, -1))
                for key in list(wrong):
                    difference = (ahead[key] - behind[key]) / (2 * size)
                    noise = 1e-14 / size * max(np.abs(here[key]).max(), 1)  # rounding, in terms of order 1
                    error = np.abs(totals[key, name] @ direction.ravel() - difference).max()
                    wrong[key] = f"{error:.2g} in {np.abs(difference).max():.2g}"
                    if error <= TOLERANCE * np.abs(difference).max() + noise:
                        del wrong[key]
                if not wrong:
                    break
            problem.set_val(name, start)
            assert not wrong, f"derivatives by {name} at {list(point)}: {wrong}"
