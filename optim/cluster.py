"""Tasks on a Dask cluster. Dask itself hands the tasks of a lost worker to another."""

import pickle
import platform
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

from attrs import frozen

from optim.extras import require_extra
from optim.installation import identity
from railsim.model import InputError

PATIENCE_S = 10.0
"""How long to wait for the scheduler, or for a worker while there is none."""

SILENCE_S = 60.0
"""How long a scheduler that has answered before may keep silent. It may only be busy, and the run is at stake."""

_LOOPBACK = "--host 127.0.0.1 --dashboard-address 127.0.0.1:0"


class Cluster:
    def __init__(self, address: str) -> None:
        require_extra("cluster", "scheduler")
        self._address = address
        self._client = _connect(address)
        self._run = _runner(identity())
        try:
            self.threads = self._await_workers()
            self._check_workers()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with suppress(TimeoutError):
            self._client.close()

    def submit(self, function: Callable[[Any], Any], task: Any) -> "_Sent":
        with self._connected():
            return _Sent(self, self._client.submit(self._run, pickle.dumps((function, task)), pure=False))

    def answer(self, future: Any) -> Any:
        """Dask would wait for ever once the last worker has gone."""
        from distributed import KilledWorker

        with self._connected():
            while not _ended(future):
                self._await_workers()
            if future.status != "error":
                return pickle.loads(_unless_unfit(future.result()))
            error = future.exception()
        if isinstance(error, KilledWorker):
            raise InputError("one task ended several workers in turn; look at their logs and memory", place="scheduler")
        return future.result()

    def _await_workers(self) -> int:
        """The number of their threads."""
        from distributed.exceptions import WorkerStartTimeoutError

        client = self._client
        with self._connected():
            try:
                client.sync(client.wait_for_workers, 1, timeout=PATIENCE_S, callback_timeout=PATIENCE_S + SILENCE_S)
            except WorkerStartTimeoutError:
                cause = f"{self._address} has no workers; start one with: dask worker {self._address}"
                raise InputError(f"{cause} {_LOOPBACK}", place="scheduler") from None
            return max(1, sum(client.sync(client.nthreads, callback_timeout=SILENCE_S).values()))

    def _check_workers(self) -> None:
        """Refuse an unfit worker before any work is done. One that joins later is found out by its first task."""
        with self._connected():
            pythons = self._on_each_worker(platform.python_version_tuple)
        ours = ".".join(platform.python_version_tuple()[:2])
        for worker, release in pythons.items():
            if (theirs := ".".join(release[:2])) != ours:
                cause = f"the worker at {worker} has Python {theirs}, and this is Python {ours}; use the same on both"
                raise InputError(cause, place="scheduler")
        with self._connected():
            replies = self._on_each_worker(self._run)
        for reply in replies.values():
            _unless_unfit(reply)

    def _on_each_worker(self, function: Callable[..., Any]) -> dict[str, Any]:
        """By address, the answers of the workers that give one. A lost worker is no reason to stop."""
        client = self._client
        with suppress(TimeoutError):
            return dict(client.sync(client.run, function, on_error="ignore", callback_timeout=SILENCE_S))
        return {}

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
            if isinstance(error, InputError):
                raise
            if self._client.status == "running" and not isinstance(error, OSError | CancelledError):
                raise
            raise InputError(f"the connection to {self._address} was lost", place="scheduler") from None


@frozen
class _Sent:
    cluster: Cluster
    future: Any

    def result(self) -> Any:
        return self.cluster.answer(self.future)

    def cancel(self) -> None:
        self.future.release()


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        # In a thread of its own, as a notebook's thread already runs an event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(_greet, address).result()
        return Client(address, timeout=PATIENCE_S, set_as_default=False)
    except TimeoutError:
        cause = f"nothing was heard for {PATIENCE_S:g} s"
    except MemoryError:
        # Dask has taken the first bytes of another protocol for the length of a message.
        cause = "something else answers on that port"
    # Whatever else listens on that port, Dask tries to read its words as a message, and can fail in any way.
    except Exception as error:
        cause = str(error) or type(error).__name__
    raise InputError(f"no Dask scheduler answers at {address}: {cause}", place="scheduler")


def _greet(address: str) -> None:
    """Make sure that a scheduler is there, as Dask's client waits for ever on a port that accepts and stays silent."""
    import asyncio

    from distributed import Security, rpc

    async def ask() -> dict[str, Any]:
        async with rpc(address, connection_args=Security().get_connection_args("client"), timeout=PATIENCE_S) as server:
            return dict(await server.identity())

    kind = asyncio.run(asyncio.wait_for(ask(), PATIENCE_S))["type"]
    if "Scheduler" not in kind:
        raise ValueError(f"it is a {kind.lower()}")


def _ended(future: Any) -> bool:
    try:
        future.exception(timeout=1)
    except TimeoutError:
        return False
    return True


def _runner(ours: str) -> Callable[..., bytes | str]:
    """Return the function that workers run. It gives a task's packed answer, or the words for why it is unfit to.

    It is nested and uses no name of this module, so that Dask sends its code: it must run where railsim is missing.
    """

    def run(packed: bytes | None = None, dask_worker: Any = None) -> bytes | str:
        import pickle
        import sys
        from importlib import import_module, util

        from distributed import get_worker

        worker = f"the worker at {(dask_worker or get_worker()).address}"
        remedy = f"install this same railsim for its Python, {sys.executable}, and start it again"
        if util.find_spec("railsim") is None:
            return f"{worker} has no railsim; {remedy}"
        try:
            theirs = import_module("optim.installation").identity()
        except ImportError as error:
            return f"{worker} has another version of railsim, or a broken one ({error}); {remedy}"
        if theirs != ours:
            return f"{worker} has another version of railsim, {theirs}, and this is {ours}; {remedy}"
        if packed is None:
            return b""
        # Dask's own packing leaves arrays unaligned, and numba would compile every kernel again for those.
        function, task = pickle.loads(packed)
        return pickle.dumps(function(task))

    return run


def _unless_unfit(reply: bytes | str) -> bytes:
    if isinstance(reply, str):
        raise InputError(reply, place="scheduler")
    return reply
