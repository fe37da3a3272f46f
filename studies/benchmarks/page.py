"""How long the page's server takes to answer a drag, alone and while a design runs. The aim is 150 ms."""

import json
import subprocess
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from http.client import HTTPConnection
from tempfile import TemporaryDirectory
from time import sleep
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np

from studies.benchmarks.timing import Row, once, peer
from swtopt.errors import ComputationError

_AIM = 0.15


class _Server(NamedTuple):
    connection: HTTPConnection
    token_query: str


@contextmanager
def _served() -> Iterator[_Server]:
    command = [sys.executable, "-m", "swtopt", "serve", "--port", "0", "--no-browser", "--json"]
    with TemporaryDirectory() as folder, subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout is not None
            url = urlsplit(json.loads(b"".join(server.stdout.readline() for _ in range(4)))["url"])
            with closing(HTTPConnection(url.netloc)) as connection:
                yield _Server(connection, url.query)
        finally:
            server.terminate()


def _ask(server: _Server, path: str, data: Any = None) -> Any:
    method, body = ("GET", None) if data is None else ("POST", json.dumps(data))
    address = f"/api/{path}{'&' if '?' in path else '?'}{server.token_query}"
    server.connection.request(method, address, body, {"Content-Type": "application/json"})
    response = server.connection.getresponse()
    if response.status != 200:
        raise ComputationError(f"The page refused {path}: {response.read().decode()}")
    return json.load(response)


def drag(quick: bool) -> list[Row]:
    """On the reference turbine's Glauert blade, clean and rough, beside a pinned rotor. No two drags are alike."""
    peer("fastapi")
    rows, random = [], np.random.default_rng(0)
    with _served() as server:
        rotor = {"values": _ask(server, "values?example=reference-site")}
        opened = _ask(server, "explore/open", rotor)
        for designing in (False,) if quick else (False, True):
            if designing:
                _ask(server, "run", rotor | {"job": "design"})
                while (run := _ask(server, "run"))["more"]["state"] == "running" and not run["plots"]:
                    sleep(1)
            moves = random.uniform(-1, 1, (3 if quick else 40, len(opened["radius"])))
            twists = (opened["handles"]["twist"] + moves).tolist()
            asked = ({"rotor": rotor | {"edits": {"twist": one}}, "pinned": opened["pinned"]} for one in twists)
            times = [once(partial(_ask, server, "explore/look", one))[1] for one in asked]
            median, slow = np.percentile(times, [50, 90])
            rows.append({"designing": designing, "seconds": median, "ninth_in_ten": slow, "over_aim": median / _AIM})
    return rows
