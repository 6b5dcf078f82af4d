"""Where tasks run. A task's result must depend on its arguments alone, never on the worker or the order."""

import math
import os
import signal
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from typing import Any, TypeVar

from attrs import frozen

from optim.cluster import Cluster
from optim.processes import Processes
from railsim.model import InputError

Answer = TypeVar("Answer")

_AHEAD = 8

_interrupted = threading.Event()


@frozen
class Deadline:
    """When tasks should hand back what they have: at a time on the wall clock, or on Ctrl-C."""

    at: float | None = None
    interruptible: bool = True

    @classmethod
    def after(cls, seconds: float | None) -> "Deadline":
        return cls(None if seconds is None else time.time() + seconds)

    @property
    def interrupted(self) -> bool:
        return self.interruptible and _interrupted.is_set()

    @property
    def passed(self) -> bool:
        return self.interrupted or (self.at is not None and time.time() >= self.at)

    @property
    def left_s(self) -> float | None:
        return None if self.at is None else max(0.0, self.at - time.time())


@contextmanager
def catching_interrupt() -> Iterator[None]:
    """Inside, a first Ctrl-C only makes every `Deadline` pass. A second one interrupts as usual."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def handle(*_: object) -> None:
        _interrupted.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, handle)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)
        _interrupted.clear()


class Workers:
    """Local cores, or the Dask cluster whose scheduler is at an address.

    Compiled kernels run in threads; with `processes`, for work in Python, each core gets a process.
    `count` is always the cores to use on this machine, as some work stays here even with a cluster.
    """

    def __init__(self, count: int | None = None, *, processes: bool = False, scheduler: str | None = None) -> None:
        if count is not None and count < 1:
            raise InputError(f"must be 1 or more, not {count}", place="workers")
        self.count = self._width = count or _cores()
        self._closing = ExitStack()
        self._pool: Executor | Processes | Cluster | None = None
        if scheduler:
            self._pool = self._closing.enter_context(closing(Cluster(scheduler)))
            self._width = self._pool.threads
        elif self.count > 1 and processes:
            self._pool = self._closing.enter_context(closing(Processes(self.count)))
        elif self.count > 1:
            self._pool = self._closing.enter_context(ThreadPoolExecutor(self.count))

    def __enter__(self) -> "Workers":
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def map(self, function: Callable[[Any], Answer], tasks: Iterable[Any]) -> Iterator[Answer]:
        """The answers in the order of the tasks. Only a few are under way at a time, however many there are."""
        if self._pool is None:
            yield from map(function, tasks)
            return
        under_way: deque[Any] = deque()
        try:
            for task in tasks:
                under_way.append(self._pool.submit(function, task))
                if len(under_way) >= _AHEAD * self._width:
                    yield under_way.popleft().result()
            while under_way:
                yield under_way.popleft().result()
        finally:
            for future in under_way:
                future.cancel()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def check_limits(*, seed: int, time_limit_s: float | None = None, generations: int | None = None) -> None:
    """The options that every search takes."""
    if seed < 0:
        raise InputError(f"must be 0 or more, not {seed}", place="seed")
    if time_limit_s is not None and not 0 < time_limit_s < math.inf:
        raise InputError(f"must be more than 0 seconds, not {time_limit_s}", place="time limit")
    if generations is not None and generations < 0:
        raise InputError(f"must be 0 or more, not {generations}", place="generations")
