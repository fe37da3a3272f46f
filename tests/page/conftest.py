import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from functools import partial
from http.client import HTTPConnection
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import pytest

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]


class Served(NamedTuple):
    process: subprocess.Popen
    url: str
    folder: Path

    @property
    def origin(self):
        return self.url.partition("/?")[0]

    def ask(self, path, data=None, method=None, **headers):
        """The status, and the body as JSON if it is that. Every request goes to this server, whatever its headers."""
        connection = HTTPConnection("127.0.0.1", urlsplit(self.url).port, timeout=300)
        body = data if data is None or isinstance(data, bytes) else json.dumps(data)
        cookie = f"swtopt-{urlsplit(self.url).port}={self.url.partition('token=')[2]}"
        usual = {"Content-Type": "application/json", "Cookie": cookie}
        headers = usual | {name.replace("_", "-"): one for name, one in headers.items()}
        connection.request(method or ("GET" if data is None else "POST"), path, body, headers)
        response = connection.getresponse()
        content = response.read()
        connection.close()
        return response.status, json.loads(content) if "json" in response.getheader("Content-Type", "") else content


@pytest.fixture(scope="session")
def serving():
    @contextmanager
    def start(folder):
        folder.mkdir(exist_ok=True)
        command = [sys.executable, "-m", "swtopt", "serve", "--port", "0", "--no-browser", "--json"]
        as_in_a_terminal = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores Ctrl-C
        with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, preexec_fn=as_in_a_terminal) as process:
            try:
                said = json.loads(b"".join(process.stdout.readline() for _ in range(4)))
                yield Served(process, said["url"], folder)
            finally:
                process.send_signal(signal.SIGTERM)

    return start


@pytest.fixture(scope="module")
def served(serving, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("page") / "home") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=180_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET + WEBGL)


@pytest.fixture
def page(browser, served):
    """A new tab. It fails its test if a script fails, or if it asks anything of another address."""
    faults, context = [], browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(180_000)
    context.route(
        lambda url: not url.startswith(f"{served.origin}/"), lambda one: [faults.append(one.request.url), one.abort()]
    )
    tab = context.new_page()
    tab.on("pageerror", lambda error: faults.append(error))
    tab.on("console", lambda one: "Content Security Policy" in one.text and faults.append(one.text))
    tab.goto(served.url)
    tab.wait_for_selector("#design")
    yield tab
    context.close()
    assert not faults
