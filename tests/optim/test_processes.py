"""Worker processes that die, and workers whose parent dies."""

import os
import signal
import subprocess
import sys
import time
from contextlib import closing, suppress
from operator import neg

import psutil
import pytest

import optim
import railsim
from optim.processes import TRIES, Processes
from optim.workers import Workers
from railsim.model import InputError
from tests.support import ROOT

pytestmark = pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")


def workers_of(process):
    return [child for child in process.children() if "--process-name" in child.cmdline()]


def test_delay_runs_give_the_same_result_though_a_worker_is_killed_midway():
    scenario, options, killed = railsim.load_example("valley"), {"runs": 60, "dispatch": "fcfs"}, []

    def kill(done):
        if not killed:
            killed.extend(workers_of(psutil.Process()))
            for worker in killed:
                worker.kill()

    with pytest.warns(UserWarning, match=r"a worker process was lost \(ended by signal 9\)"):
        shaken = optim.simulate_runs(scenario, workers=2, progress=kill, **options)
    assert shaken.summary() == optim.simulate_runs(scenario, workers=1, **options).summary()
    assert workers_of(psutil.Process()) == []


def test_a_task_that_always_kills_its_worker_is_an_error_and_harms_no_other():
    with closing(Processes(2)) as pool, pytest.warns(UserWarning, match="its task runs again"):
        deadly, harmless = pool.submit(os._exit, 7), [pool.submit(neg, number) for number in range(5)]
        with pytest.raises(InputError, match=rf"one task lost its worker process {TRIES} times \(exit status 7\)"):
            deadly.result()
        assert [future.result() for future in harmless] == [0, -1, -2, -3, -4]


def test_the_error_of_a_task_comes_back():
    with Workers(2, processes=True) as pool, pytest.raises(InputError, match="no-such-example"):
        list(pool.map(railsim.load_example, ["no-such-example"]))


def has_ended(process):
    """An orphan that nobody reaps, as in a container, stays in the table as a zombie."""
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


BUSY = """
from optim.workers import Workers
task = "import pathlib, time; pathlib.Path('busy').touch(); time.sleep(10_000)"
with Workers(2, processes=True) as pool:
    list(pool.map(exec, [task] * 2))
"""


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL"])
@pytest.mark.parametrize(
    ("arguments", "sign_of_work"),
    [(["-c", BUSY], "busy"), (["-m", "railsim_cli", "demo"], "railsim-demo")],
    ids=["pool", "demo"],
)
def test_no_process_outlives_railsim(tmp_path, arguments, sign_of_work, ending):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with psutil.Popen([sys.executable, *arguments], cwd=tmp_path, env=environment, stdout=subprocess.DEVNULL) as parent:
        while not (tmp_path / sign_of_work).exists():
            assert parent.poll() is None
            time.sleep(0.02)
        family = parent.children(recursive=True)
        assert workers_of(parent)
        parent.send_signal(getattr(signal, ending))
    try:
        give_up_at = time.monotonic() + 60
        while not all(map(has_ended, family)):
            assert time.monotonic() < give_up_at, "some are left"
            time.sleep(0.05)
    finally:
        for process in (process for process in family if not has_ended(process)):
            process.kill()
