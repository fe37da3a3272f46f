"""The page's addresses. Each hands its request to one function."""

import mimetypes
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fastapi import APIRouter, FastAPI, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles

import swtopt
from swtopt.entries import Json
from swtopt.errors import ComputationError, InputError
from swtopt.page import examples, explore, exports, folder, form, uploads
from swtopt.page.compare import compare_view
from swtopt.page.guard import MAX_UPLOAD, guard, refusal
from swtopt.page.results import result_view
from swtopt.page.runs import Order, Runner
from swtopt.page.site import site_view

# A report may have come from anybody, so it gets no scripts and no share in the page's origin.
_FOR_REPORTS = "sandbox allow-modals allow-popups; default-src 'none'; style-src 'unsafe-inline'; img-src data:"
_TYPES = {".js": "text/javascript", ".css": "text/css", ".html": "text/html"}

api = APIRouter(prefix="/api")


@api.get("/start")
def start() -> Json:
    return {
        "folder": str(Path.cwd()),
        "fields": list(form.fields().values()),
        "values": examples.example(None),
        "examples": examples.EXAMPLES,
        "following": examples.FOLLOWING,
        "aerofoils": swtopt.aerofoil_names(),
        "formats": exports.FORMATS,
        "max_upload": MAX_UPLOAD,
    }


@api.get("/values")
def values(example: str | None = None, file: str | None = None) -> form.Values:
    return form.values_in(folder.inside(file)) if file else examples.example(example)


@api.post("/problem")
def problem(order: Order) -> Json:
    stem = order.stem
    form.files_of(order.values)
    text, from_rotor = form.problem_text(order.values), form.from_rotor(order.values)
    return {"file": f"{stem}.toml", "text": text, "command": order.command(stem), "from_rotor": from_rotor}


@api.get("/library")
def library() -> folder.Library:
    return folder.library()


@api.put("/uploads/{batch}")
async def store(batch: int, name: str, request: Request) -> str:
    return await run_in_threadpool(uploads.store, batch, name, await request.body())


api.post("/uploads")(uploads.open_batch)
api.post("/uploads/{batch}")(uploads.close_batch)
api.delete("/uploads/{batch}")(uploads.discard_batch)
api.get("/key-for")(uploads.key_for)
api.post("/site")(site_view)
api.get("/result")(result_view)
api.post("/problem/download")(exports.problem_with_files)
api.post("/export")(exports.exported)
api.post("/explore/open")(explore.opened)
api.post("/explore/look")(explore.explore_view)
api.post("/explore/save")(explore.save)
api.post("/compare")(compare_view)


def report(path: str) -> Response:
    file = folder.inside(path)
    if file.name not in ("report.html", "workshop.html") or not file.is_file():
        return refusal(404, f"{path} is not a report in this folder.")
    return FileResponse(file, media_type="text/html", headers={"Content-Security-Policy": _FOR_REPORTS})


def plotly() -> Response:
    """The script that comes with Plotly's Python package, so that the page needs no network."""
    spec: Any = find_spec("plotly")
    return FileResponse(Path(spec.origin).parent / "package_data/plotly.min.js", media_type=_TYPES[".js"])


def _bad_input(_: Request, error: InputError) -> Response:
    of_fields = {"keys": error.keys, "choices": error.choices} if isinstance(error, form.FieldError) else {}
    return refusal(400, str(error), **of_fields)


def _malformed(_: Request, error: RequestValidationError) -> Response:
    fault = error.errors()[0]
    return refusal(400, f"The request's {fault['loc'][-1]} is wrong: {fault['msg']}.")


def make_app(runner: Runner, port: int, token: str) -> FastAPI:
    for suffix, kind in _TYPES.items():
        mimetypes.add_type(kind, suffix)  # Windows may say that a script is plain text
    app = FastAPI(openapi_url=None)
    app.middleware("http")(guard(port, token))
    app.exception_handler(InputError)(_bad_input)
    app.exception_handler(ComputationError)(lambda _, error: refusal(422, str(error)))
    app.exception_handler(RequestValidationError)(_malformed)
    app.include_router(api)
    app.get("/api/run")(runner.view)
    app.post("/api/run")(runner.start)
    app.post("/api/cancel")(runner.cancel)
    app.get("/files/{path:path}")(report)
    app.get("/plotly.js")(plotly)
    app.mount("/", StaticFiles(directory=Path(__file__).with_name("static"), html=True))
    return app
