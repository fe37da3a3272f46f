import threading

import pytest

from swtopt import JobResult, SwtoptWarning, compare, run_design, screen
from swtopt.cli import terminal
from swtopt.errors import warn
from swtopt.jobs.result import job


def test_a_long_step_is_told_again(monkeypatch):
    said = threading.Semaphore(0)
    lines = []
    monkeypatch.setattr(terminal, "_QUIET_SECONDS", 0.01)
    monkeypatch.setattr(terminal, "_LONGEST_SILENCE", 0.02)
    monkeypatch.setattr(terminal, "say", lambda text: (lines.append(text), said.release()))
    with terminal.progress() as report:
        report("Simulating")
        assert all(said.acquire(timeout=10) for _ in range(3))
    assert all(line.endswith(" s  Simulating") for line in lines)


@pytest.mark.filterwarnings("error::swtopt.errors.SwtoptWarning")
def test_a_job_warns_at_once_only_while_a_command_shows_progress():
    @job
    def doubtful():
        warn("A doubt.")
        return JobResult()

    with terminal.progress(), pytest.warns(SwtoptWarning, match="A doubt"):
        assert doubtful().warnings == ("A doubt.",)
    assert doubtful().warnings == ("A doubt.",)


@pytest.mark.parametrize("long_job", [run_design, screen])
def test_a_doubt_about_the_problem_comes_before_the_optimisation(long_job, reference_problem, recwarn):
    def stop(text):
        raise InterruptedError([str(one.message) for one in recwarn])

    idle = reference_problem.changed({"structure.hub_inertia": 2.0, "screen.catalogue": False})
    with terminal.progress(), pytest.raises(InterruptedError, match=r"structure\.hub_inertia had no effect"):
        long_job(idle, progress=stop)


def test_a_comparison_tells_of_each_rotor(rotor_file, reference_problem):
    told = []

    def until_assessing(text):
        told.append(text)
        if text.startswith("Assessing"):
            raise InterruptedError

    with pytest.raises(InterruptedError):
        compare([rotor_file] * 2, reference_problem, until_assessing)
    assert told[:2] == ["Preparing rotor 1 of 2", "Preparing rotor 2 of 2"]
    assert told[2].startswith("Assessing rotor 1 of 2: ")
