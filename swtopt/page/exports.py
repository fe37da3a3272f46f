"""A rotor's files for another program, as one download."""

import io
import zipfile
from typing import NamedTuple

import swtopt
from swtopt.page import explore
from swtopt.page.folder import inside, slug

FORMATS = {
    "stl": "STL, for 3D printing",
    "step": "STEP, a solid for CAD",
    "workshop": "Sheet for the workshop",
    "dxf": "DXF, templates at full size",
    "csv": "CSV, curves for CAD",
    "qblade": "QBlade",
    "openfast": "OpenFAST",
    "windio": "windIO, for WISDEM",
}


class Export(explore.Exploration):
    to: str
    max_length: float | None = None


class Download(NamedTuple):
    name: str
    data: bytes
    warnings: tuple[str, ...]


def exported(asked: Export) -> Download:
    """Several files become a zip archive."""
    given = asked.rotor
    is_as_saved = given.source and given.values is None and given.edits == explore.Edits()
    is_as_saved = is_as_saved and asked.weather == explore.Weather()
    rotor = inside(given.source or "") if is_as_saved else explore.named_look(asked)
    result = swtopt.export_rotor(rotor, asked.to, max_length=asked.max_length)  # type: ignore[arg-type]
    files = {name: one.encode(errors="replace") if isinstance(one, str) else one for name, one in result.files()}
    if len(files) == 1:
        ((name, data),) = files.items()
        return Download(f"{slug(result.name)}-{name}", data, result.warnings)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return Download(f"{slug(result.name)}-{result.format}.zip", buffer.getvalue(), result.warnings)
