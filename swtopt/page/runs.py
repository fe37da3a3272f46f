"""Starting, following and cancelling the long jobs. One runs at a time, since each uses every core."""

import json
import shlex
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from threading import Lock, Thread
from time import monotonic
from typing import Literal

import numpy as np

import swtopt
from swtopt.errors import InputError
from swtopt.formats.core.output import write_new_text
from swtopt.page import form
from swtopt.page.compare import Comparison
from swtopt.page.folder import free_name
from swtopt.page.view import OURS, PINNED, Plot, View, aerofoil_plot, blade_plots, line, plot

_PATIENCE = 4.0  # s


class Order(Comparison):
    job: Literal["design", "screen", "compare"]

    @property
    def stem(self) -> str:
        """Of its problem file and of its result, neither of which exists yet."""
        name = form.problem_of(self.values).name + f" {self.job}" * (self.job != "design")
        return free_name(name, "{}.toml", "results/{}")

    def command(self, stem: str) -> str:
        problem, sources = f"{stem}.toml", [f"./{one}" if one.startswith("-") else one for one in self.sources]
        arguments = {
            "design": [problem],
            "screen": [problem, *(word for one in sources for word in ("--aerofoil", one))],
            "compare": [*sources, "--problem", problem],
        }
        return shlex.join(["swtopt", self.job, *arguments[self.job], "--out", f"results/{stem}"])


class _Run:
    def __init__(self, order: Order) -> None:
        stem = order.stem
        form.files_of(order.values)
        self.order, self.out, self.command = order, f"results/{stem}", order.command(stem)
        self.state, self.text = "running", "Compiling the models. The first time, this takes minutes"
        self._first: swtopt.DesignStep | None = None
        self._steps: list[swtopt.DesignStep] = []
        self.began = self._heard = monotonic()
        write_new_text(Path(f"{stem}.toml"), form.problem_text(order.values), force=False)
        # With -P no module is taken from the folder, which holds uploads. A new session keeps Ctrl-C for the page.
        command = [sys.executable, "-P", "-m", "swtopt.page.worker"]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True
        )
        asked = {"job": order.job, "problem": f"{stem}.toml", "sources": order.sources, "out": self.out}
        print(json.dumps(asked), file=self._process.stdin, flush=True)
        self._listener = Thread(target=self._listen, daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        end = "failed", "The job stopped without a result. The terminal of `swtopt serve` may tell why."
        with self._process:
            for message in (json.loads(one) for one in self._process.stdout or () if one.endswith("\n")):
                if "step" in message:
                    self._follow(swtopt.DesignStep.from_summary(message["step"]))
                elif "text" in message:
                    self.text = message["text"]
                else:
                    end = ("done", "Finished.") if "done" in message else ("failed", message["error"])
        cancelled = self.state == "stopping" and end[0] != "done"
        self.state, self.text = ("cancelled", "Cancelled. No result was written.") if cancelled else end

    def _follow(self, step: swtopt.DesignStep) -> None:
        """Two optimisations may run at once. One is followed until it falls silent."""
        if self._steps and step.optimisation != self._steps[-1].optimisation:
            if step.optimisation < self._steps[-1].optimisation or (
                step.evaluation > 1 and monotonic() < self._heard + _PATIENCE
            ):
                return
            self._steps = []
        self._steps, self._first, self._heard = [*self._steps, step], self._first or step, monotonic()

    def cancel(self) -> None:
        if self.state == "running":
            self.state = "stopping"
            with suppress(OSError):
                assert self._process.stdin
                self._process.stdin.close()
        self._listener.join(_PATIENCE)
        self._process.kill()
        self._listener.join()

    def _plots(self) -> list[Plot]:
        if not (steps := self._steps) or self._first is None:
            return []
        shown = [(self._first, PINNED, "At the start"), (steps[-1], OURS, "Now")]
        values = np.array([one.value for one in steps])
        history = line([one.evaluation for one in steps], values, OURS, mode="markers")
        objective = steps[-1].objective.replace("_", " ").capitalize()
        return [
            aerofoil_plot((step.coordinates, colour, name) for step, colour, name in shown),
            plot("history", "Progress of this optimisation", ("Designs tried", objective), [history]),
            *blade_plots([one for one in shown if one[0].chord is not None]),
        ]

    def view(self) -> View:
        more = {"order": self.order, "state": self.state, "out": self.out, "seconds": round(monotonic() - self.began)}
        plots = self._plots()
        legend = [("At the start", PINNED), ("Now", OURS)] * bool(plots)
        return View(self.text, legend=legend, plots=plots, code=self.command, more=more)


class Runner:
    def __init__(self) -> None:
        self._run: _Run | None = None
        self._lock = Lock()

    def start(self, order: Order) -> View:
        with self._lock:
            if self._run and self._run.state in ("running", "stopping"):
                raise InputError(f"A job ({self._run.order.job}) is still running. Wait for it, or cancel it.")
            self._run = _Run(order)
        return self.view()

    def cancel(self) -> View:
        with self._lock:
            if self._run:
                self._run.cancel()
        return self.view()

    def view(self) -> View:
        return self._run.view() if self._run else View(more={"state": "none"})
