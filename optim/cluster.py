"""Tasks on a Dask cluster. Dask itself hands the tasks of a lost worker to another."""

import pickle
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any

from attrs import frozen

from optim.extras import require_extra
from railsim.model import InputError

PATIENCE_S = 10.0
"""How long to wait for the scheduler, or for a worker while there is none."""


class Cluster:
    def __init__(self, address: str) -> None:
        require_extra("cluster", "scheduler")
        from distributed import Client

        self._address = address
        try:
            self._client = Client(address, timeout=PATIENCE_S, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"no Dask scheduler answers at {address}: {error}", place="scheduler") from None
        try:
            self.threads = self._await_workers()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        self._client.close()

    def submit(self, function: Callable[[Any], Any], task: Any) -> "_Sent":
        with self._connected():
            return _Sent(self, self._client.submit(_run, pickle.dumps((function, task)), pure=False))

    def answer(self, future: Any) -> Any:
        """Dask would wait for ever once the last worker has gone."""
        from distributed import KilledWorker

        with self._connected():
            while not _ended(future):
                self._await_workers()
            if future.status != "error":
                return pickle.loads(future.result())
            error = future.exception()
        if isinstance(error, KilledWorker):
            raise InputError("one task ended several workers in turn; look at their logs and memory", place="scheduler")
        return future.result()

    def _await_workers(self) -> int:
        """The number of their threads."""
        with self._connected():
            try:
                self._client.wait_for_workers(1, timeout=PATIENCE_S)
            except TimeoutError:
                cause = f"{self._address} has no workers; start one with: dask worker {self._address}"
                raise InputError(cause, place="scheduler") from None
            return max(1, sum(self._client.nthreads().values()))

    @contextmanager
    def _connected(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:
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


def _ended(future: Any) -> bool:
    try:
        future.exception(timeout=1)
    except TimeoutError:
        return False
    return True


def _run(packed: bytes) -> bytes:
    """Dask's own packing leaves arrays unaligned, and numba would compile every kernel again for those."""
    function, task = pickle.loads(packed)
    return pickle.dumps(function(task))
