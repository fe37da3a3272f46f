"""XFOIL's polar beside NeuralFoil's, for the aerofoils of a result."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from swtopt.aerofoil.lift_to_drag import band_angles, band_lift_to_drag
from swtopt.aerofoil.neuralfoil import Transition, coefficients
from swtopt.aerofoil.shape import Aerofoil
from swtopt.aerofoil.xfoil import INSTALL_HINT, run_xfoil, xfoil_available
from swtopt.analysis.sections import Curves, SectionFigures, ShapeFigures, XfoilCheck
from swtopt.errors import ComputationError, InputError
from swtopt.problem.basis import DesignBasis
from swtopt.runtime.threads import in_threads

AGREEMENT = 0.03
"""In band-weighted L/D."""

_STEP, _BEYOND_BAND, _WIDEST_GAP = 0.5, 3.0, 1.01  # degrees
_TIME_LIMIT = 30.0


Verdict = Literal["agrees", "disagrees", "unchecked"]


def check_section(section: ShapeFigures, transition: Transition, coverage: float) -> XfoilCheck:
    aerofoil, (low, high) = Aerofoil.from_cst(section.name, section.cst), section.band
    first, last = (round((section.alpha + end) / _STEP) for end in (low - _BEYOND_BAND, high + 2 * _BEYOND_BAND))
    try:
        run = run_xfoil(aerofoil, list(_STEP * np.arange(first, last + 1)), section.reynolds, transition, _TIME_LIMIT)
    except (InputError, ComputationError) as error:
        return XfoilCheck(error=str(error))
    polar, wanted = run.polar, band_angles(section.alpha, low, high)
    angles = section.polar.alpha
    cl, cd, cm = map(np.asarray, coefficients(aerofoil.cst, angles, section.reynolds, transition)[:3])
    check = XfoilCheck(alpha=polar.alpha, cl=polar.cl, cd=polar.cd, cm=polar.cm, unconverged=tuple(run.unconverged))
    check = replace(check, network=Curves(alpha=angles, cl=cl, cd=cd, cm=cm))
    if (np.diff(np.r_[-np.inf, polar.alpha, np.inf])[np.searchsorted(polar.alpha, wanted)] > _WIDEST_GAP).any():
        return replace(check, error="XFOIL did not converge over part of the band.")
    cl, cd = (np.interp(wanted, polar.alpha, part) for part in (polar.cl, polar.cd))
    network = coefficients(aerofoil.cst, wanted, section.reynolds, transition)
    theirs, ours = (
        float(band_lift_to_drag(cl, cd, coverage)),
        float(band_lift_to_drag(network.cl, network.cd, coverage)),
    )
    return replace(check, band_lift_to_drag=theirs, difference=ours / theirs - 1)


def check_with_xfoil(basis: DesignBasis, sections: Sequence[SectionFigures]) -> tuple[Verdict, list[str], list[Any]]:
    """The verdict, its warnings, and the sections with an `xfoil` entry wherever the shape is known."""
    shaped, found = {n: one for n, one in enumerate(sections) if isinstance(one, ShapeFigures)}, list(sections)
    if not basis.problem.aerofoil.xfoil_check:
        return "unchecked", ["The design is unchecked by XFOIL, because aerofoil.xfoil_check is off."], found
    if not shaped:
        return (
            "unchecked",
            ["The design is unchecked by XFOIL, because its polars are given and its shape is not."],
            found,
        )
    if not xfoil_available():
        return (
            "unchecked",
            [f"The design is unchecked: it rests on NeuralFoil alone, without XFOIL. {INSTALL_HINT}"],
            found,
        )
    flow = (basis.aerofoils.source.transition, basis.site.coverage)
    checks = in_threads(lambda one: check_section(one, *flow), shaped.values())
    verdict: Verdict = "agrees"
    warnings = []
    for (index, section), check in zip(shaped.items(), checks, strict=True):
        found[index] = replace(section, xfoil=check)
        if check.difference is None:
            verdict = "disagrees" if verdict == "disagrees" else "unchecked"
            warnings.append(f"{section.name} is unchecked. {check.error}")
        elif abs(check.difference) > AGREEMENT:
            verdict = "disagrees"
            warnings.append(
                f"XFOIL disagrees on {section.name}: NeuralFoil's band-weighted L/D is {100 * check.difference:+.1f} "
                "% from XFOIL's. Raise limits.min_confidence, or limit the shape."
            )
    return verdict, warnings, found
