import threading

from survinet.solvers.runtime.clock import Clock
from survinet.solvers.runtime.supervisor import Supervisor


def test_a_phase_ends_with_its_clock_but_not_the_other_way_round():
    clock = Clock()
    with clock.phase(0.0) as over, clock.phase(100.0) as running:
        assert (over.halt[0], running.halt[0], clock.halt[0]) == (True, False, False)
        clock.stop()
        assert running.halt[0]


def test_the_supervisor_ends_a_phase_and_runs_errands_on_the_callers_thread():
    supervisor, seen = Supervisor(Clock()), []

    def work():
        ended = threading.Event()
        with supervisor.clock.phase(0.1) as phase, phase.alarm(ended.set):
            seen.append(ended.wait(60))
        seen.extend((supervisor.clock.halt[0], supervisor.on_callers_thread(threading.current_thread)))

    supervisor.run(work, lambda: None)
    assert seen == [True, False, threading.current_thread()]
