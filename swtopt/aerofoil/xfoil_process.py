"""XFOIL as a child process: its private folder, its hidden display, its prompts and its end."""

import os
import queue
import re
import secrets
import select
import shutil
import signal
import struct
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from swtopt.errors import ComputationError

_PROMPT = re.compile(rb"[a-z]>\s*\Z")
_MAX_REPLY_BYTES = 4_000_000


class XfoilStoppedError(Exception):
    """XFOIL crashed or hung. The message completes the sentence 'XFOIL ...'."""


class Dialogue:
    """A running XFOIL that is sent one line at a time, so that a hang or a crash costs only that line."""

    def __init__(self, process: "subprocess.Popen[bytes]", has_display: bool) -> None:
        self.has_display = has_display
        self._process = process
        self._chunks: queue.Queue[bytes] = queue.Queue()
        assert process.stdout is not None
        # With its own descriptor, the listener cannot read one that was closed and then reused by another thread.
        threading.Thread(target=self._listen, args=[os.dup(process.stdout.fileno())], daemon=True).start()

    def _listen(self, descriptor: int) -> None:
        with suppress(OSError), os.fdopen(descriptor, "rb", buffering=0) as output:
            while chunk := output.read(65536):
                self._chunks.put(chunk)
        self._chunks.put(b"")

    def ask(self, line: str, deadline: float) -> str:
        """Send `line`, and return what XFOIL prints up to its next prompt."""
        assert self._process.stdin is not None
        with suppress(OSError):  # The reply tells why the pipe is closed.
            self._process.stdin.write(f"{line}\n".encode("ascii"))
        return self.reply(deadline)

    def reply(self, deadline: float) -> str:
        """`deadline` is on the clock of `time.monotonic`."""
        text = bytearray()
        while not _PROMPT.search(text[-40:]):
            try:
                chunk = self._chunks.get(timeout=max(deadline - time.monotonic(), 0))
            except queue.Empty:
                raise XfoilStoppedError("hung") from None
            if not chunk:
                raise XfoilStoppedError("crashed on a floating-point trap" if b"SIGFPE" in text else "crashed")
            text += chunk
            if len(text) > _MAX_REPLY_BYTES:
                raise XfoilStoppedError("hung")
        return text.decode("ascii", "replace")


@contextmanager
def _child(command: list[str], grace: float = 0, **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A process that ends with the block, as do any that it starts. It has `grace` seconds to tidy up."""
    try:
        process = subprocess.Popen(command, bufsize=0, start_new_session=True, **options)
    except OSError as error:
        raise ComputationError(f"{command[0]} could not be started: {error.strerror}. Install it again.") from None
    with process:
        try:
            yield process
        finally:
            try:
                if grace:
                    process.terminate()
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(grace)
            finally:
                if sys.platform != "win32":
                    with suppress(ProcessLookupError, PermissionError):
                        os.killpg(process.pid, signal.SIGKILL)
                process.kill()


@contextmanager
def _hidden_display(server: str, folder: Path, deadline: float) -> Iterator[dict[str, str]]:
    """The environment of a private X server, which picks a free display itself and ends with its client."""
    authority = folder / "authority"
    fields = (b"", b"", b"MIT-MAGIC-COOKIE-1", secrets.token_bytes(16))
    authority.write_bytes(b"\xff\xff" + b"".join(struct.pack(">H", len(field)) + field for field in fields))
    command = [server, "-displayfd", "1", "-auth", str(authority), "-screen", "0", "320x240x24", "-terminate"]
    command += ["-nolisten", "tcp", "-extension", "GLX"]
    with _child(command, 2, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout is not None
        ready = select.select([process.stdout], [], [], max(deadline - time.monotonic(), 0))[0]
        number = process.stdout.readline().strip() if ready else b""
        if not number.isdigit():
            raise XfoilStoppedError("got no display from Xvfb")
        yield {"DISPLAY": f":{int(number)}", "XAUTHORITY": str(authority)}


def _limit_processor_time(pid: int, seconds: float) -> None:
    """So that a hung XFOIL ends even if this process is killed outright."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):
            resource.prlimit(pid, resource.RLIMIT_CORE, (0, 0))
            resource.prlimit(pid, resource.RLIMIT_CPU, (int(min(seconds, 1e6)) + 2,) * 2)


@contextmanager
def started_xfoil(program: str, folder: Path, deadline: float) -> Iterator[Dialogue]:
    """XFOIL, working in `folder`, on a hidden display if Xvfb is installed. It never gets the user's display."""
    with ExitStack() as stack:
        environment = {key: value for key, value in os.environ.items() if key != "DISPLAY"}
        environment["GFORTRAN_UNBUFFERED_PRECONNECTED"] = "y"
        if server := shutil.which("Xvfb"):
            environment |= stack.enter_context(_hidden_display(server, folder, deadline))
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        process = stack.enter_context(_child([program], cwd=folder, env=environment, **pipes))
        _limit_processor_time(process.pid, max(deadline - time.monotonic(), 0))
        yield Dialogue(process, has_display=server is not None)
