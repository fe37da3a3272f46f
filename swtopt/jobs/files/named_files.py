"""The files that a problem needs."""

import os
from pathlib import Path

from swtopt.disciplines.schema import load_problem
from swtopt.errors import collecting_warnings
from swtopt.formats.core.confinement import listing_paths
from swtopt.problem.basis import DesignBasis
from swtopt.problem.rotors import given_generator
from swtopt.problem.schema import CoreProblem


def named_files(problem: CoreProblem | str | Path) -> list[Path]:
    """Read every aerofoil and file that a problem names, and return the files, with those that they name in turn.

    One that is unknown or cannot be read raises the `InputError` that a design would.
    """
    problem = load_problem(problem)
    with listing_paths() as asked, collecting_warnings():
        aerofoils = DesignBasis(problem, needs_rotor=False).aerofoils
        given_generator(problem)
        aerofoils.family(0.0, aerofoils.start)
        placed = problem.trade_off.placed if problem.trade_off else ()
        for key, names in (("screen.aerofoils", problem.screen.aerofoils), ("trade_off.placed", placed)):
            for name in names:
                aerofoils.read_as_given(name, key)
    return sorted({Path(os.path.normpath(path)) for path in asked if os.path.isfile(path)})  # noqa: PTH113
