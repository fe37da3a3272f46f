"""Listening on this computer alone, and stopping with nothing left behind."""

import secrets
import socket
import sys
import webbrowser
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

import uvicorn

from swtopt.errors import ComputationError, InputError
from swtopt.page.app import make_app
from swtopt.page.runs import Runner

_HOST, _USUAL_PORT = "127.0.0.1", 8765


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((_HOST, _USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        cause = str(error.strerror).partition(" (")[0]
        raise InputError(f"--port {port} cannot be used ({cause}). Choose another, or leave it out.") from None


def _leading_to(url: str, private: Path) -> str:
    """The address of a file that leads there. Other users can read a browser's command line, so it gets no token."""
    file = private / "open.html"
    file.write_text(f'<meta http-equiv="refresh" content="0; url={url}"><a href="{url}">Open swtopt</a>', "utf-8")
    return file.as_uri()


def serve_until_interrupted(port: int | None, announce: Callable[[str], None], open_browser: bool) -> None:
    """The server has a thread of its own, so that Ctrl-C need not wait for a request that is compiling."""
    with _listening(port) as listener, TemporaryDirectory(prefix="swtopt-") as private:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or each answer waits 40 ms after its head
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        runner, url = Runner(), f"http://{_HOST}:{port}/?token={token}"
        app = make_app(runner, port, token)
        options = uvicorn.Config(app, log_level="error", ws="none", proxy_headers=False, server_header=False)
        server = uvicorn.Server(options)
        thread = Thread(target=server.run, args=([listener],), daemon=True)
        thread.start()
        try:
            announce(url)
            if open_browser:
                Thread(target=webbrowser.open, args=(_leading_to(url, Path(private)),), daemon=True).start()
            while thread.is_alive():
                thread.join(0.2 if sys.platform == "win32" else None)  # Windows hears Ctrl-C only between waits
        finally:
            server.should_exit = True
            runner.cancel()
    raise ComputationError("The page's server has stopped. The lines above tell why.")
