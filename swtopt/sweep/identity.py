"""What makes two sweeps the same: their keys and values, and the content of the files that they name.

Folders hold digests of what is spelled out here. If a name in quotes changes, or one is added, they no longer resume.
"""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from swtopt.aerofoil.polar import ExtendedPolar, Polar
from swtopt.entries import Json, plain
from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.core.confinement import permitted
from swtopt.formats.core.naming import table_file
from swtopt.formats.core.text import portable
from swtopt.formats.polar.files import find_polars
from swtopt.formats.rotor_file import RotorDescription, read_rotor
from swtopt.problem.schema import CoreProblem
from swtopt.sweep.cases import Values
from swtopt.sweep.store import Manifest

Source = tuple[str, Any]
"""A kind ("file", "rival", "polars" or "rotor"), and the name as the problem gives it."""


def named_sources(problem: CoreProblem) -> Iterator[Source]:
    names = [problem.baseline.aerofoil, problem.aerofoil.start, *(member.start for member in problem.family)]
    names += [part.partition("@")[0] for part in problem.baseline.aerofoil.split("+")]  # the members of a family
    names += [problem.site.record.file] if problem.site.record else []
    names += [table_file(problem.generator.file).file] if problem.generator and problem.generator.file else []
    yield from (("file", name.strip()) for name in names if name)
    yield from (("rival", name.strip()) for name in problem.screen.aerofoils)
    if problem.baseline.polars is not None:
        yield "polars", problem.baseline.polars
    if problem.baseline.rotor is not None:
        yield "rotor", problem.baseline.rotor


def _rounded(content: Any) -> Any:
    """Fitted numbers differ in their last digits from one machine to another."""
    return json.loads(json.dumps(plain(content), default=str), parse_float=lambda text: round(float(text), 8) + 0.0)


def _stored_polar(polar: Polar) -> Json:
    stored = {"reynolds": polar.reynolds, "alpha": polar.alpha, "cl": polar.cl, "cd": polar.cd, "cm": polar.cm}
    if isinstance(polar, ExtendedPolar):
        stored["confidence"] = polar.confidence
    return stored


def _stored_rotor(rotor: RotorDescription) -> Json:
    blade = rotor.blade
    return {
        "name": "",
        "settings": rotor.settings.model_dump(exclude_unset=True),  # the keys of its file
        "blade": {"radius": blade.radius, "chord": blade.chord, "twist": blade.twist, "aerofoil": blade.aerofoil},
        "polars": [[_stored_polar(polar) for polar in polars] for polars in rotor.polars],
        "aerofoils": [
            {"name": shape.name, "coordinates": shape.coordinates, "cst": shape.cst, "fit_error": shape.fit_error}
            for shape in rotor.aerofoils
        ],
    }


def _content(source: Source, folder: Path) -> Any:
    """Polars and rotors can name further files, so they count as read. None if there is no such file."""
    kind, name = source
    try:
        if kind == "polars":
            return _rounded([_stored_polar(polar) for polar in find_polars(name, folder)])
        if kind == "rotor":
            return _rounded(_stored_rotor(read_rotor(folder / portable(name))))
        with permitted(folder / portable(name)).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (InputError, OSError, ValueError):
        return None


def _digest(content: Any) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def identity(problem: CoreProblem, cases: list[Values], sources: set[Source]) -> Manifest:
    """A digest of each part. Comments, layout and the place of the problem file do not count."""
    given = problem.model_dump(exclude_unset=True, mode="json")
    given["sweep"].pop("worthwhile_gain", None)  # it only changes the report
    with collecting_warnings():  # the cases will give them
        contents = {source: _content(source, problem.source.parent) for source in sources}
    rivals = {name: contents.pop((kind, name)) for kind, name in sources if kind == "rival"}
    files = [_digest([name if kind == "file" else kind, found]) for (kind, name), found in contents.items() if found]
    of_rivals = _digest(rivals) if rivals else None
    return Manifest(format=1, problem=_digest([given, cases]), files=_digest(sorted(files)), rivals=of_rivals)
