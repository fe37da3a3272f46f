"""One aerofoil's polar, as the `polar` command gives it."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Annotated, Literal

import numpy as np

from swtopt.aerofoil.neuralfoil import TRUSTED_CONFIDENCE, Transition, coefficients
from swtopt.aerofoil.xfoil import run_xfoil
from swtopt.checks import warn_of_idle
from swtopt.defaults import XFOIL_TIME_LIMIT
from swtopt.errors import warn
from swtopt.formats.aerofoil.coordinates import as_aerofoil
from swtopt.formats.core.output import csv_text
from swtopt.jobs.options import (
    NCRITS,
    AerofoilArgument,
)
from swtopt.jobs.result import JobResult, job
from swtopt.options import Option, Range


class PolarResult(JobResult):
    """Each array has a value for each of `alpha`, in degrees. Lengths, trips and transitions are in chords."""

    view = "polar"
    name: str
    thickness: float
    camber: float
    nose_radius: float
    solver: str
    reynolds: float
    ncrit: float
    trip_upper: float
    trip_lower: float
    alpha: np.ndarray
    cl: np.ndarray
    cd: np.ndarray
    cm: np.ndarray
    transition_upper: np.ndarray
    transition_lower: np.ndarray
    confidence: np.ndarray | None = None
    """NeuralFoil's confidence, from 0 to 1."""
    lift_to_drag: np.ndarray
    cl_std: np.ndarray | None = None
    cd_std: np.ndarray | None = None
    """With `cl_std`, the scatter of measurements about calibrated polars. ±1.645 of them holds nine in ten."""
    credit: str | None = None
    """Credit for the measurements behind calibrated polars."""
    unconverged: tuple[float, ...] | None = None
    """The angles at which XFOIL failed. The arrays leave them out."""

    def _tables(self) -> dict[str, dict[str, np.ndarray]]:
        return {"polar": {name: values for name, values in vars(self).items() if isinstance(values, np.ndarray)}}

    def files(self) -> Iterator[tuple[str, str]]:
        yield "polar.csv", csv_text(self._tables()["polar"] | {"reynolds": np.full_like(self.alpha, self.reynolds)})


def _warn_if_faded(share: np.ndarray) -> None:
    if faded := np.count_nonzero(share < 0.5):
        warn(
            f"At {faded} of {share.size} angles the case is far from the measurements, in Re, angle, stall or shape. "
            "There the correction fades to plain NeuralFoil, and the scatter is an estimate."
        )


@job
def aerofoil_polar(
    aerofoil: AerofoilArgument,
    re: Annotated[float, Option("Chord Reynolds number.", (1e3, 1e9), "Write it in full, as in 300000 or 3e5.")],
    alpha: Annotated[Range, Option("Angles of attack, degrees, as in --alpha=-5:15:0.5.", (-180, 180))] = range(-5, 16),
    ncrit: Annotated[float, Option("Ncrit, the critical amplification factor for transition.", NCRITS)] = 9.0,
    trip_upper: Annotated[float, Option("Forced transition on the upper side, x/c.", (0, 1))] = 1.0,
    trip_lower: Annotated[float, Option("Forced transition on the lower side, x/c.", (0, 1))] = 1.0,
    solver: Annotated[
        Literal["neuralfoil", "calibrated", "xfoil"],
        Option("NeuralFoil; NeuralFoil calibrated on wind tunnel data; or the XFOIL program, if it is installed."),
    ] = "neuralfoil",
    time_limit: Annotated[float, Option("Time limit for the whole XFOIL run, s.", (1, 86400))] = XFOIL_TIME_LIMIT,
) -> PolarResult:
    """Lift, drag and moment at the Reynolds number `re` and the angles `alpha`, in degrees.

    The trips force transition at an x/c. The `solver` "xfoil" runs that program, for `time_limit` seconds at most.
    "calibrated" calibrates NeuralFoil on wind tunnel data, and gives the scatter that remains.
    """
    angles = np.array(alpha)
    warn_of_idle({"--time-limit": solver != "xfoil" and time_limit != XFOIL_TIME_LIMIT}, "it is for --solver xfoil")
    shape, transition = as_aerofoil(aerofoil), Transition(ncrit, trip_upper, trip_lower)
    measures = {name: getattr(shape, name) for name in ("name", "thickness", "camber", "nose_radius")}
    result: Callable[..., PolarResult] = partial(
        PolarResult, **measures, solver=solver, reynolds=re, **transition._asdict()
    )
    if solver != "xfoil":
        found = coefficients(shape.cst, angles, re, transition)
        if (doubtful := angles[found.confidence < TRUSTED_CONFIDENCE]).size:
            warn(
                f"NeuralFoil's confidence is under {TRUSTED_CONFIDENCE} at {doubtful.size} of {angles.size} angles "
                f"(the lowest {doubtful.min():g}°, the highest {doubtful.max():g}°)."
            )
        if solver == "calibrated":
            from swtopt.aerofoil.calibrated import CREDIT, CalibratedPolars, scatter, support  # only these need JAX
            from swtopt.runtime.numerics import as_arrays

            _warn_if_faded(np.minimum(*support(found, shape.cst, angles, re)))
            found = as_arrays(CalibratedPolars(transition).coefficients(shape.cst, angles, re))
            cl_std, cd_std = as_arrays(scatter(shape.cst, angles, re, transition))
            result = partial(result, cl_std=cl_std, cd_std=cd_std, credit=CREDIT)
        return result(alpha=angles, **found._asdict(), lift_to_drag=np.divide(found.cl, found.cd))
    run = run_xfoil(shape, angles.tolist(), re, transition, time_limit)
    polar, missing = run.polar, tuple(run.unconverged)
    if missing:
        listed = ", ".join(f"{angle:g}°" for angle in missing[:12]) + (", …" if len(missing) > 12 else "")
        total = len(missing) + len(polar.alpha)
        warn(f"XFOIL did not converge at {len(missing)} of {total} angles, which are left out: {listed}")
    lists = vars(polar) | {"transition_upper": run.transition_upper, "transition_lower": run.transition_lower}
    return result(**lists, lift_to_drag=polar.cl / polar.cd, unconverged=missing)
