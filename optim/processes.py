"""Worker processes on this machine. Losing one loses no task, and none outlives the process that started it.

Each worker has a pipe of its own and one task at a time. When either end of the pipe dies, however it dies, the other
reads the end of the file. The parent then knows which task to run again, and a worker knows that it must end. A
`ProcessPoolExecutor` does neither: one death fails all its tasks, and its workers wait for a dead parent for ever.
"""

import os
import pickle
import signal
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from multiprocessing.connection import Connection
from queue import LifoQueue, SimpleQueue
from typing import Any, TypeVar

from railsim.model import InputError

Answer = TypeVar("Answer")

TRIES = 3
"""A task that loses its worker so many times is taken to be the cause."""

_GRACE_S = 1.0
"""How long a worker that is no longer wanted has to end in good order."""


class Processes:
    """Up to `count` workers, each started when it is first needed. A task may run twice, so that must do no harm."""

    def __init__(self, count: int) -> None:
        self._workers = [_Worker() for _ in range(count)]
        self._idle: LifoQueue[_Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)
        self._threads = ThreadPoolExecutor(count)

    def submit(self, function: Callable[[Any], Answer], task: Any) -> Future[Answer]:
        return self._threads.submit(self._run, function, task)

    def close(self) -> None:
        """Drop the tasks that have not begun, wait for the others, and end the workers."""
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.dismiss()
        for worker in self._workers:
            worker.await_end()

    def _run(self, function: Callable[[Any], Any], task: Any) -> Any:
        worker = self._idle.get()
        try:
            answer, error = pickle.loads(worker.answer(pickle.dumps((function, task))))
        finally:
            self._idle.put(worker)
        if error is not None:
            raise error
        return answer


class _Worker:
    """The parent's side of a worker. It starts a new process whenever it has none."""

    def __init__(self) -> None:
        self._process: Any = None
        self._pipe: Any = None

    def answer(self, packed: bytes) -> bytes:
        for tries in range(1, TRIES + 1):
            try:
                if self._process is None:
                    self._start()
                self._pipe.send_bytes(packed)
                return bytes(self._pipe.recv_bytes())
            except (EOFError, ConnectionError):
                self.dismiss()
                ending = _in_words(self.await_end())
            if tries < TRIES:
                warnings.warn(f"a worker process was lost ({ending}); its task runs again", stacklevel=1)
        cause = f"one task lost its worker process {TRIES} times ({ending}); if memory ran out, try fewer workers"
        raise InputError(cause, place="workers")

    def dismiss(self) -> None:
        if self._pipe is not None:
            self._pipe.close()

    def await_end(self) -> int | None:
        """Return the exit code of the dismissed process, if there was one."""
        process, self._process = self._process, None
        if process is None:
            return None
        process.join()
        return int(process.exitcode)

    def _start(self) -> None:
        # Unlike multiprocessing's, loky's processes do not run the user's script again as they start.
        from loky.backend import get_context

        context = get_context("loky")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with far_end:
            process.start()
        self._process = process


def _in_words(exit_code: int | None) -> str:
    if exit_code is None:
        return "it did not start"
    return f"ended by signal {-exit_code}" if exit_code < 0 else f"exit status {exit_code}"


def _serve(pipe: Connection) -> None:
    """A worker's life: answer each task, with its result or its error, until the parent closes the pipe or dies."""
    # Ctrl-C reaches the whole process group, and is the parent's business.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tasks: SimpleQueue[bytes | None] = SimpleQueue()
    threading.Thread(target=_listen, args=(pipe, tasks), daemon=True).start()
    while packed := tasks.get():
        try:
            function, task = pickle.loads(packed)
            reply = pickle.dumps((function(task), None))
        except Exception as error:
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
            reply = pickle.dumps((None, error))
        try:
            pipe.send_bytes(reply)
        except ConnectionError:
            return


def _listen(pipe: Connection, tasks: SimpleQueue[bytes | None]) -> None:
    """Pass on the tasks. This has a thread of its own so that the parent's end is noticed in the middle of one."""
    try:
        while True:
            tasks.put(pipe.recv_bytes())
    except (EOFError, OSError):
        tasks.put(None)
        time.sleep(_GRACE_S)
        os._exit(0)
