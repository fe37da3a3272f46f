"""SG6043's polars beside NeuralFoil's own function and XFOIL, and its optimisation beside AeroSandbox's Opti."""

from functools import partial
from typing import Any

import numpy as np
import openmdao.api as om

from studies.benchmarks.timing import MissingPeerError, Row, beside, check_equal, peer, sizes, timed
from swtopt.aerofoil.network import Transition, analyse
from swtopt.aerofoil.shape import LEADING_EDGE, LOWER, TRAILING_EDGE, UPPER, thickness_at
from swtopt.aerofoil.xfoil import INSTALL_HINT, run_xfoil, xfoil_available
from swtopt.components import AerofoilPolar, AerofoilShape
from swtopt.errors import ComputationError
from swtopt.formats.aerofoil.coordinates import read_aerofoil

_REYNOLDS, _TRANSITION = 3e5, Transition(5.0)
_STATIONS = (0.1, 0.3, 0.5, 0.7, 0.9)
_REACH, _MIN_MOMENT, _MIN_CONFIDENCE = 0.05, -0.2, 0.9
_OPTIMISER_TOLERANCE = 1e-6


def _neuralfoil(cst: Any, alpha: np.ndarray) -> dict[str, Any]:
    parts = (cst[UPPER], cst[LOWER], cst[LEADING_EDGE], cst[TRAILING_EDGE])
    shape = dict(zip(("upper_weights", "lower_weights", "leading_edge_weight", "TE_thickness"), parts, strict=True))
    return peer("neuralfoil").get_aero_from_kulfan_parameters(
        shape, alpha, _REYNOLDS, n_crit=_TRANSITION.ncrit, model_size="xlarge"
    )


def neuralfoil(quick: bool) -> list[Row]:
    """The same network. NeuralFoil's function always gives the boundary layer too."""
    peer("neuralfoil")
    cst, rows, tolerance = read_aerofoil("sg6043").cst, [], 1e-10
    for count in sizes(1000, 10, quick):
        alpha = np.linspace(-10, 20, count)
        ours = timed(partial(analyse, cst, alpha, _REYNOLDS, _TRANSITION), quick)
        theirs = timed(partial(_neuralfoil, cst, alpha), quick, compiles=False)
        difference = max(
            check_equal(name, getattr(ours.result, name), theirs.result[name.upper()], tolerance)
            for name in ("cl", "cd", "cm")
        )
        rows.append({"angles": count} | beside(ours, theirs.seconds, difference, tolerance))
    return rows


def xfoil(quick: bool) -> list[Row]:
    """Attached flow. NeuralFoil only approximates XFOIL, hence the tolerance. XFOIL's time includes its start."""
    if not xfoil_available():
        raise MissingPeerError(f"XFOIL is not installed. {INSTALL_HINT}")
    aerofoil, rows, tolerance = read_aerofoil("sg6043"), [], 0.1
    for count in sizes(20, 3, quick):
        alpha = np.linspace(0, 8, count)
        ours = timed(partial(analyse, aerofoil.cst, alpha, _REYNOLDS, _TRANSITION), quick)
        theirs = timed(partial(run_xfoil, aerofoil, alpha.tolist(), _REYNOLDS, _TRANSITION), quick, compiles=False)
        polar = theirs.result.polar
        solved = np.isin(alpha, polar.alpha)
        difference = max(
            check_equal(name, getattr(ours.result, name)[solved], getattr(polar, name), tolerance)
            for name in ("cl", "cd")
        )
        work = {"angles": count, "peer_converged": len(polar.alpha)}
        rows.append(work | beside(ours, theirs.seconds, difference, tolerance))
    return rows


def _our_optimum(start: np.ndarray, alpha: np.ndarray) -> tuple[float, np.ndarray]:
    driver = om.ScipyOptimizeDriver(optimizer="SLSQP", tol=_OPTIMISER_TOLERANCE, maxiter=300, disp=False)
    problem, count = om.Problem(driver=driver, reports=False), len(alpha)
    model, mean = problem.model, f"ratio = sum(cl / cd) / {count}"
    model.add_subsystem("polar", AerofoilPolar(num_nodes=count, transition=_TRANSITION), promotes=["*"])
    model.add_subsystem("shape", AerofoilShape(thickness_stations=_STATIONS), promotes=["*"])
    model.add_subsystem("mean", om.ExecComp(mean, cl=np.ones(count), cd=np.ones(count)), promotes=["*"])
    free = start[:-1]
    model.add_design_var("cst", indices=np.arange(len(free)), lower=free - _REACH, upper=free + _REACH, ref=0.1)
    model.add_constraint("local_thickness", lower=thickness_at(start, _STATIONS), ref=0.01)
    model.add_constraint("cm", lower=_MIN_MOMENT, ref=0.1)
    model.add_constraint("confidence", lower=_MIN_CONFIDENCE, ref=0.1)
    model.add_objective("ratio", ref=-5.0)
    problem.setup()
    for name, value in {"cst": start, "alpha": alpha, "reynolds": _REYNOLDS}.items():
        problem.set_val(name, value)
    if not problem.run_driver().success:
        raise ComputationError("SLSQP did not converge.")
    return problem.get_val("ratio").item(), problem.get_val("cst")[:-1].copy()


def _opti_optimum(start: np.ndarray, alpha: np.ndarray) -> tuple[float, np.ndarray]:
    sandbox, symbolic = peer("aerosandbox"), peer("aerosandbox.numpy")
    problem, free = sandbox.Opti(), start[:-1]
    weights = problem.variable(init_guess=free, scale=0.1, lower_bound=free - _REACH, upper_bound=free + _REACH)
    cst = symbolic.concatenate([weights, start[-1:]])
    flow = _neuralfoil(cst, alpha)
    problem.subject_to(thickness_at(np.eye(len(start)), _STATIONS) @ cst >= thickness_at(start, _STATIONS))
    problem.subject_to([flow["CM"] >= _MIN_MOMENT, flow["analysis_confidence"] >= _MIN_CONFIDENCE])
    ratio = symbolic.sum(flow["CL"] / flow["CD"]) / len(alpha)
    problem.minimize(-ratio / 5)
    try:
        solution = problem.solve(max_iter=300, verbose=False, options={"ipopt.tol": _OPTIMISER_TOLERANCE})
    except RuntimeError as error:
        raise ComputationError(f"Opti did not converge: {error}") from None
    return float(solution(ratio)), solution(weights)


def opti(quick: bool) -> list[Row]:
    """Mean L/D from 0° to 8°, by 17 weights within 0.05 of SG6043's, with limits on thickness, moment and confidence.

    Both times include building the problem. swtopt runs SLSQP through OpenMDAO, and Opti runs IPOPT.
    """
    peer("aerosandbox"), peer("neuralfoil")
    start, rows, tolerance, shape_tolerance = read_aerofoil("sg6043").cst, [], 1e-4, 1e-2
    for count in sizes(5, 2, quick):
        alpha = np.linspace(0, 8, count)
        ours = timed(partial(_our_optimum, start, alpha), quick)
        theirs = timed(partial(_opti_optimum, start, alpha), quick, compiles=False)
        difference = check_equal("mean L/D", ours.result[0], theirs.result[0], tolerance)
        work = {
            "angles": count,
            "mean_lift_to_drag": ours.result[0],
            "shape_difference": check_equal("the shape", ours.result[1], theirs.result[1], shape_tolerance),
            "shape_tolerance": shape_tolerance,
        }
        rows.append(work | beside(ours, theirs.seconds, difference, tolerance))
    return rows
