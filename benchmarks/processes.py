"""Whole processes, timed from outside."""

import compileall
import os
import subprocess
import sys
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median

import psutil

_ROOT = Path(__file__).resolve().parents[1]


def railsim_command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "railsim_cli", *map(str, arguments)]


def compile_bytecode() -> None:
    """As pip does when it installs, so that no process is charged for it."""
    for package in ("railsim", "railsim_cli", "optim"):
        compileall.compile_dir(_ROOT / package, quiet=1)


def seconds(command: Sequence[str], variables: Mapping[str, str] | None = None) -> float:
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, env={**os.environ, **(variables or {})})
    return time.perf_counter() - began


def medians(commands: Sequence[Sequence[str]], laps: int) -> list[float]:
    """The commands take turns, so that a slow minute slows them all. The first lap only warms the caches."""
    table = [[seconds(command) for command in commands] for _ in range(laps + 1)]
    return [median(column) for column in zip(*table[1:])]


def seconds_and_megabytes(command: Sequence[str]) -> tuple[float, float]:
    """The memory is the most that was resident, looked at 50 times a second."""
    began, most = time.perf_counter(), 0
    with psutil.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                most = max(most, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command)
    return time.perf_counter() - began, most / 1e6
