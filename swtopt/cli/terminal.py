"""How every command speaks: results on stdout, and progress, warnings and errors on stderr."""

import re
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import typer

from swtopt.cli.interruption import interruptible
from swtopt.context import set_to
from swtopt.entries import Json
from swtopt.errors import WARN_AT_ONCE, ComputationError, InputError, SwtoptWarning
from swtopt.formats.core.document import Table
from swtopt.formats.core.json import json_text

if TYPE_CHECKING:
    from swtopt.jobs.result import JobResult

_QUIET_SECONDS = 2.0
_LONGEST_SILENCE = 15.0  # s
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def _printable(text: str) -> str:
    return _CONTROL_CHARACTERS.sub("?", text)


def say(text: str) -> None:
    print(_printable(text), file=sys.stderr, flush=True)


_WARNED: set[str] = set()


def _say_warning(text: object, *_: Any) -> None:
    """Once, though a job may give it both at once and in its result."""
    if str(text) not in _WARNED:
        _WARNED.add(str(text))
        say(f"Warning: {text}")


@contextmanager
def guarded() -> Iterator[None]:
    """Turn our errors into one message and an exit status, and our warnings into plain lines."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    with interruptible(), warnings.catch_warnings():
        warnings.simplefilter("always", SwtoptWarning)
        warnings.filterwarnings("ignore", "delta_grad == 0")  # trust-constr, on meeting a linear limit
        warnings.showwarning = _say_warning  # type: ignore[assignment]
        _WARNED.clear()
        try:
            yield
        except (InputError, ComputationError) as error:
            say(f"Error: {error}")
            raise typer.Exit(2 if isinstance(error, InputError) else 1) from None


@contextmanager
def _logged_progress() -> Iterator[Callable[[str], None]]:
    """A line every few seconds. A long step is told again, with the time, to show that the work goes on."""
    start, last, latest = time.monotonic(), -_QUIET_SECONDS, ""
    finished = threading.Event()

    def log(text: str) -> None:
        nonlocal last, latest
        now, latest = time.monotonic() - start, text
        if now >= last + _QUIET_SECONDS:
            last = now
            say(f"{now:5.0f} s  {text}")

    def repeat() -> None:
        while not finished.wait(_QUIET_SECONDS):
            if latest and time.monotonic() - start >= last + _LONGEST_SILENCE:
                log(latest)

    repeater = threading.Thread(target=repeat, daemon=True)
    repeater.start()
    try:
        yield log
    finally:
        finished.set()
        repeater.join()


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A live line on a terminal, and a log elsewhere. Meanwhile a job's warnings show at once."""
    from rich.console import Console
    from rich.text import Text

    console = Console(stderr=True)
    with set_to(WARN_AT_ONCE, True):
        if console.is_terminal:
            with console.status("Starting") as status:
                yield lambda text: status.update(Text(_printable(text)))
        else:
            with _logged_progress() as log:
                yield log


def show(as_json: bool, data: Json, *blocks: str | Table) -> None:
    """Print `data` as JSON, or else `blocks` for people."""
    if as_json:
        sys.stdout.write(json_text(data))
        return
    from rich import box, table
    from rich.console import Console
    from rich.text import Text

    console = Console(width=None if sys.stdout.isatty() else 200)
    for block in blocks:
        if isinstance(block, str):
            console.print(Text(_printable(block)), soft_wrap=True)
            continue
        grid = table.Table(box=box.SIMPLE_HEAD, pad_edge=False)
        for heading in block.headings:
            grid.add_column(Text(_printable(heading)), justify="right" if heading else "left", overflow="fold")
        for row in block.rows:
            grid.add_row(*(Text(_printable(cell)) for cell in row))
        console.print(grid)


def deliver(result: "JobResult", as_json: bool, *lines: str, headline: bool = True) -> None:
    """Show a result, and then these `lines`. Its warnings go to stderr, and if it fell short the command fails."""
    for warning in result.warnings:
        _say_warning(warning)
    show(as_json, result.summary, *(result.headline() if headline and not as_json else []), *lines)
    if failure := result.why_failed():
        raise ComputationError(failure)
