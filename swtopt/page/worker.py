"""One long job in a process of its own. It reads an order from a line of JSON, and tells its progress in more."""

import json
import os
import signal
import sys
from pathlib import Path
from threading import Lock, Thread
from time import sleep
from typing import Any, BinaryIO, TextIO

import swtopt
from swtopt.errors import without_options
from swtopt.runtime.process import private_input, tune_process

_GRACE = 3.0  # s


def _stop_with_the_page(orders: BinaryIO) -> None:
    """The page closes this input to cancel. It also closes if the page is killed."""
    orders.read()
    signal.raise_signal(signal.SIGINT)
    sleep(_GRACE)  # a compilation cannot be interrupted
    os._exit(1)


def _work(order: dict[str, Any], out: TextIO) -> None:
    lock = Lock()

    def tell(**message: Any) -> None:
        with lock:
            print(json.dumps(message), file=out, flush=True)

    def progress(text: str) -> None:
        tell(text=text)

    try:
        if order["job"] == "design":
            result: swtopt.JobResult = swtopt.run_design(
                order["problem"], progress=progress, watch=lambda step: tell(step=step.summary), keep_compiled=False
            )
        elif order["job"] == "screen":
            result = swtopt.screen(order["problem"], order["sources"], progress=progress)
        else:
            result = swtopt.compare(order["sources"], order["problem"], progress)
        progress("Writing the report")
        result.save(order["out"])
        tell(done=True)
    except (swtopt.InputError, swtopt.ComputationError) as error:
        tell(error=str(error))


def main() -> None:
    tune_process()
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(os, "nice"):
        os.nice(10)  # so that the page stays quick
    orders = private_input()
    order, out, sys.stdout = json.loads(orders.readline()), sys.stdout, sys.stderr
    Thread(target=_stop_with_the_page, args=[orders], daemon=True).start()
    try:
        with swtopt.confined_to(Path.cwd()), without_options():
            _work(order, out)
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(1)
    os._exit(0)  # the page waits for this, and Python takes a second to clear up


if __name__ == "__main__":
    main()
