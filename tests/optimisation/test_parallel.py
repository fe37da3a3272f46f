import threading
import time

import pytest

from swtopt.optimisation import parallel as module
from swtopt.optimisation.parallel import in_parallel


@pytest.fixture(autouse=True)
def two_cores(monkeypatch):
    monkeypatch.setattr(module, "cores", lambda: 2)


def endless(report):
    while True:
        report("step")
        time.sleep(0.001)


def test_results_keep_their_order_and_progress_stays_in_this_thread():
    heard, meeting = set(), threading.Barrier(2, timeout=20)

    def task(value):
        def run(report):
            meeting.wait()
            report("step")
            while not heard:
                time.sleep(0.001)
            return value

        return run

    assert in_parallel([task(1), task(2)], lambda _: heard.add(threading.current_thread()), allowed=True) == [1, 2]
    assert heard == {threading.current_thread()}


def test_an_interruption_or_a_failure_stops_the_others():
    def interrupt(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        in_parallel([endless, endless, endless], interrupt, allowed=True)
    with pytest.raises(ZeroDivisionError):
        in_parallel([endless, lambda report: 1 / 0], lambda _: None, allowed=True)
