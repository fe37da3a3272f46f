"""A rotor's files for another program, or a problem with its files, as one download."""

import io
import json
import os
import re
import zipfile
from pathlib import Path
from urllib.parse import quote

from fastapi import Response

import swtopt
from swtopt.page import explore, form
from swtopt.page.benches import bench_of
from swtopt.page.folder import inside, slug
from swtopt.page.runs import Order
from swtopt.page.uploads import UPLOADS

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


def _download(name: str, data: bytes, warnings: tuple[str, ...] = ()) -> Response:
    told = [form.in_labels(text) for text in warnings[:10]]
    headers = {"X-File-Name": quote(name), "X-Warnings": quote(json.dumps(told))}
    return Response(data, media_type="application/octet-stream", headers=headers)


def _zipped(files: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def problem_with_files(order: Order) -> Response:
    """It runs wherever it is unpacked. Uploads lose their folders, unless two would then have one name."""
    here, values, stem = Path.cwd(), order.values, order.stem
    files = {Path(os.path.relpath(file)).as_posix(): file for file in form.files_of(values)}
    batches = re.compile(rf"(?<![\w/]){UPLOADS}/\d+(/|$)")
    names = [batches.sub("", name) for name in (*files, f"{stem}.toml")]
    moved = (lambda text: batches.sub("", text)) if len(set(names)) == len(names) else str
    named = {key: moved(text.replace(f"{here.as_posix()}/", "")) or "." for key, text in values.items() if text}
    text = form.problem_text(named)
    if not files:
        return _download(f"{stem}.toml", text.encode())
    contents = {f"{stem}.toml": text.encode()} | {moved(name): file.read_bytes() for name, file in files.items()}
    return _download(f"{stem}.zip", _zipped(contents))


def exported(asked: Export) -> Response:
    """Several files become a zip archive."""
    given = asked.rotor
    is_as_saved = given.source and given.values is None and given.edits == explore.Edits()
    is_as_saved = is_as_saved and asked.weather == explore.Weather()
    if is_as_saved and asked.name.strip():
        is_as_saved = asked.name.strip() == bench_of(given).rotor.name
    rotor = inside(given.source or "") if is_as_saved else explore.look_of(asked)
    result = swtopt.export_rotor(rotor, asked.to, max_length=asked.max_length)  # type: ignore[arg-type]
    files = {name: one.encode(errors="replace") if isinstance(one, str) else one for name, one in result.files()}
    if len(files) == 1:
        ((name, data),) = files.items()
        return _download(f"{slug(result.name)}-{name}", data, result.warnings)
    return _download(f"{slug(result.name)}-{result.format}.zip", _zipped(files), result.warnings)
