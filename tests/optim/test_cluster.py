"""A real Dask cluster, on loopback only."""

import json
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from operator import attrgetter, neg

import numpy as np
import pytest

import optim
import railsim
from optim.workers import Workers
from railsim.model import InputError
from tests.support import ROOT

distributed = pytest.importorskip("distributed")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
RAILSIM = ("railsim", "optim")


@contextmanager
def dask(*arguments, cwd=ROOT, hidden=()):
    """A Dask process that finds railsim in `cwd` first, and cannot import the `hidden` packages."""
    script = f"import sys; sys.modules.update(dict.fromkeys({hidden!r})); from dask.cli import run_cli; run_cli()"
    command = [sys.executable, "-c", script, *map(str, arguments), *LOOPBACK]
    with subprocess.Popen(command, cwd=cwd, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def cluster(folder, workers):
    """The address, and the processes of the scheduler and its workers."""
    file = folder / "scheduler.json"
    with ExitStack() as stack:
        processes = [stack.enter_context(dask("scheduler", "--port", 0, "--scheduler-file", file, hidden=RAILSIM))]
        while not (file.exists() and file.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.05)
        address = json.loads(file.read_text())["address"]
        options = ["--no-nanny", "--nthreads", 1, "--local-directory", folder]
        processes += [stack.enter_context(dask("worker", address, *options)) for _ in range(workers)]
        if workers:
            with distributed.Client(address, set_as_default=False) as client:
                client.wait_for_workers(workers, timeout=120)
        yield address, processes


@pytest.fixture(scope="module")
def running(tmp_path_factory):
    with cluster(tmp_path_factory.mktemp("cluster"), 2) as started:
        yield started


def test_a_study_gives_the_local_result_though_a_worker_is_killed_midway(running):
    address, (*_, victim) = running
    scenario, options = railsim.load_example("sidings"), {"runs": 3, "candidates": ["S2", "S3", "S4", "S5"]}

    def kill(done, words):
        if "placements tried" in words and done < 1:
            victim.kill()

    remote = optim.place_sidings(scenario, 2, scheduler=address, progress=kill, **options)
    assert victim.poll() is not None
    assert remote.summary() == optim.place_sidings(scenario, 2, workers=1, **options).summary()


def test_a_timetable_search_gives_the_local_result(running):
    scenario = railsim.load_example("sidings")
    remote = optim.optimize(scenario, generations=1, scheduler=running[0])
    local = optim.optimize(scenario, generations=1, workers=1)
    assert remote.timetable is not None
    assert (remote.timetable, remote.summary()) == (local.timetable, local.summary())


def test_tasks_arrive_as_they_were_sent(running):
    """numba would compile its kernels anew for an array that is read-only or unaligned."""
    arrays = [np.arange(5), np.asfortranarray(np.ones((300, 300)))]
    flags = attrgetter("flags.writeable", "flags.aligned", "flags.f_contiguous")
    with Workers(scheduler=running[0]) as pool:
        assert list(pool.map(flags, arrays)) == [(True, True, True)] * 2
        assert list(pool.map(len, [(neg, 1, 2)])) == [3]


def test_the_error_of_a_task_comes_back(running):
    with Workers(scheduler=running[0]) as pool, pytest.raises(InputError, match="no-such-example"):
        list(pool.map(railsim.load_example, ["no-such-example"]))


def test_work_that_stays_on_this_machine_does_not_count_the_cluster_s_cores(running):
    with Workers(7, scheduler=running[0]) as pool:
        assert pool.count == 7


def test_answers_that_are_not_waited_for_leave_no_noise(running, caplog):
    with Workers(scheduler=running[0]) as pool:
        assert next(pool.map(time.sleep, [0.05] * 8)) is None
        assert list(pool.map(neg, range(3))) == [0, -1, -2]
    assert [record.message for record in caplog.records if record.levelname == "ERROR"] == []


def test_losing_the_workers_or_the_scheduler_is_an_error(tmp_path, monkeypatch):
    with cluster(tmp_path, 1) as (address, (scheduler, worker)), Workers(scheduler=address) as pool:
        monkeypatch.setattr("optim.cluster.PATIENCE_S", 1)
        worker.kill()
        worker.wait()
        with pytest.raises(InputError, match="has no workers; start one with: dask worker"):
            list(pool.map(neg, [1]))
        with pytest.raises(InputError, match="has no workers"):
            Workers(scheduler=address)
        scheduler.kill()
        scheduler.wait()
        with pytest.raises(InputError, match="was lost"):
            list(pool.map(neg, [1]))


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "nonsense://127.0.0.1:{}", "127.0.0.1:port"])
def test_no_scheduler(address, monkeypatch):
    monkeypatch.setattr("optim.cluster.PATIENCE_S", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers at"):
            optim.sweep(railsim.load_example("sidings"), scheduler=address.format(deaf.getsockname()[1]))


def test_a_port_that_accepts_and_stays_silent(monkeypatch):
    monkeypatch.setattr("optim.cluster.PATIENCE_S", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as silent, pytest.raises(InputError, match="nothing was heard for"):
        Workers(scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="needs SIGSTOP")
def test_a_scheduler_that_falls_silent(tmp_path, monkeypatch):
    with cluster(tmp_path, 1) as (address, (scheduler, _)):
        monkeypatch.setattr("optim.cluster.PATIENCE_S", 2)
        with Workers(scheduler=address) as pool:
            monkeypatch.setattr("optim.cluster.SILENCE_S", 0.1)
            scheduler.send_signal(signal.SIGSTOP)
            with pytest.raises(InputError, match="was lost"):
                list(pool.map(neg, [1]))


def test_a_workers_address_is_not_taken_for_the_schedulers(running):
    with distributed.Client(running[0], set_as_default=False) as client:
        worker = next(iter(client.nthreads()))
    with pytest.raises(InputError, match="it is a worker"):
        Workers(scheduler=worker)


@contextmanager
def joining(address, **options):
    """One more worker, once it is the only one."""
    with dask("worker", address, "--no-nanny", "--nthreads", 1, "--name", "new", **options):
        with distributed.Client(address, set_as_default=False) as client:
            while [worker["name"] for worker in client.scheduler_info()["workers"].values()] != ["new"]:
                time.sleep(0.05)
        yield


def test_a_worker_without_railsim_is_named_even_if_it_joins_late(tmp_path):
    with cluster(tmp_path, 1) as (address, (_, worker)), Workers(scheduler=address) as pool:
        worker.kill()
        with joining(address, hidden=RAILSIM):
            with pytest.raises(InputError, match=r"the worker at tcp://127.0.0.1:\d+ has no railsim"):
                list(pool.map(neg, [1]))
            with pytest.raises(InputError, match="has no railsim"):
                Workers(scheduler=address)


@pytest.mark.parametrize("change", ["code", "release", "older"])
def test_a_worker_with_another_version_is_named(tmp_path, change):
    for package in RAILSIM:
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    if change == "code":
        (tmp_path / "railsim" / "addition.py").write_text("ANSWER = 1\n")
    elif change == "release":
        (tmp_path / "railsim-99.dist-info").mkdir()
        (tmp_path / "railsim-99.dist-info" / "METADATA").write_text("Name: railsim\nVersion: 99\n")
    else:
        (tmp_path / "optim" / "installation.py").unlink()
    refusal = pytest.raises(InputError, match="has another version of railsim")
    with cluster(tmp_path, 0) as (address, _), joining(address, cwd=tmp_path), refusal:
        Workers(scheduler=address)


def test_the_manuals_commands_bind_to_loopback():
    """Without `--dashboard-address`, even with `--no-dashboard`, Dask serves HTTP on every interface."""
    lines = (ROOT / "docs" / "cluster.md").read_text("utf-8").splitlines()
    commands = [line for line in lines if line.startswith("dask ")]
    assert len(commands) == 2
    assert all(" ".join(LOOPBACK) in command for command in commands)


def test_no_extra(running, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install .*distributed"):
        Workers(scheduler=running[0])
