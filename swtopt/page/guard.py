"""What the page refuses before it reads a request: other users, other sites, other folders, and too much data."""

import secrets
from collections.abc import Awaitable, Callable
from pathlib import Path

from fastapi import Request, Response
from fastapi.responses import JSONResponse

import swtopt
from swtopt.errors import without_options

MAX_UPLOAD = 100_000_000
MAX_REQUEST = 1_000_000
UPLOADS = "/api/uploads/"

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        "frame-ancestors 'none'; base-uri 'none'; form-action 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-cache",
}


def refusal(status: int, message: str, **more: object) -> Response:
    return JSONResponse({"error": message} | more, status)


def _cookie(port: int) -> str:
    """A browser sends a cookie to every port of a host."""
    return f"swtopt-{port}"


def _has_token(request: Request, port: int, token: str) -> bool:
    given = request.query_params.get("token") or request.cookies.get(_cookie(port), "")
    return secrets.compare_digest(given.encode(), token.encode())


def _refused(request: Request, port: int, token: str) -> Response | None:
    headers, path = request.headers, request.scope["path"]
    hosts = [f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")]
    if (host := headers.get("host")) not in hosts:
        return refusal(403, f"This page answers only at {hosts[0]}. Open the address that `swtopt serve` printed.")
    if not _has_token(request, port, token):
        return refusal(403, "This address lacks the page's token. Open the whole address that `swtopt serve` printed.")
    from_elsewhere = path.startswith("/api/") and headers.get("sec-fetch-site", "none") not in ("same-origin", "none")
    if from_elsewhere or headers.get("origin", f"http://{host}") != f"http://{host}":
        return refusal(403, "This request came from another site, and only swtopt's own page may make it.")
    if "transfer-encoding" in headers:
        return refusal(411, "The request does not state its size. Send it with a Content-Length.")
    limit = MAX_UPLOAD if path.startswith(UPLOADS) else MAX_REQUEST
    if int(headers.get("content-length", 0)) > limit:
        return refusal(413, f"That is over the limit of {limit / 1e6:g} MB. Is it the right file?")
    return None


def guard(port: int, token: str) -> Callable[..., Awaitable[Response]]:
    """A middleware for a server at `port`. The `token` comes in the address, and from then on in a cookie."""

    async def guarded(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        with swtopt.confined_to(Path.cwd()), without_options():
            response = _refused(request, port, token) or await answer(request)
        if "token" in request.query_params and _has_token(request, port, token):
            response.set_cookie(_cookie(port), token, httponly=True, samesite="lax")
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response

    return guarded
