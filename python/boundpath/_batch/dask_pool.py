"""A Dask cluster as a pool. This module needs Dask, so it is imported only for a Dask client.

The network travels in a worker plugin. Scattered data would be lost with its last holder, and the
memory manager drops spare copies between batches; a plugin reaches every worker exactly once, also
one that joins or restarts later.
"""

from __future__ import annotations

import math
import pickle
import queue
import threading
import time
import uuid
import warnings
import weakref
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle  # type: ignore[import-untyped]
import distributed

from .._errors import BoundpathError, InputError
from .._native import __version__
from .._network import Network
from .pools import Pool, Task, Timed, packed, timed, unpacked

_SECONDS_BETWEEN_COUNTS = 1.0
_SECONDS_A_PLACEHOLDER = 0.5
"""What Dask expects of a task that has never run."""
_MOST_PLACEHOLDERS_A_THREAD = 30
"""Dask wants a thread for each 5 s of work, so these let a cluster triple at each step."""
_shipped: weakref.WeakKeyDictionary[Any, dict[int, str]] = weakref.WeakKeyDictionary()
"""For each client, the name of the plugin that holds a network, by the network's `id`."""
_shipping = threading.Lock()
_building = threading.Lock()


class _Holder(distributed.WorkerPlugin):
    def __init__(self, network: Network) -> None:
        self._version = __version__
        self._content: bytes | Network = packed(network)

    def network(self) -> Network:
        """Built by the first task, since that would stall the worker's event loop."""
        if self._version != __version__:
            raise InputError(
                f"a worker has boundpath {__version__} and the client {self._version}; "
                "install the same version on both"
            )
        with _building:
            if not isinstance(self._content, Network):
                self._content = unpacked(self._content)
            return self._content


class _Sweeper(distributed.SchedulerPlugin):
    """Frees the networks of a client that has gone, even if it was killed."""

    name = "boundpath-sweeper"
    idempotent = True

    def remove_client(self, scheduler: Any, client: str) -> None:
        for name in list(scheduler.worker_plugins):
            if name.startswith(_prefix(client)):
                scheduler.loop.add_callback(_drop, scheduler.unregister_worker_plugin, None, name)


def _prefix(client_id: str) -> str:
    return f"boundpath-network-{client_id}-"


async def _drop(unregister: Any, *arguments: Any) -> None:
    # The client may be closing, and then the sweeper does it.
    with suppress(Exception):
        await unregister(*arguments)


def _solve_chunk(plugin: str, task: bytes) -> Timed:
    worker = distributed.get_worker()
    state = worker.state.tasks.get(worker.get_current_task())

    def check() -> None:
        # Dask only marks a running task as cancelled, and leaves it to stop itself.
        if state is not None and state.state == "cancelled":
            raise BoundpathError("the batch was cancelled")

    holder: Any = worker.plugins.get(plugin)
    if holder is None:
        raise BoundpathError("a worker no longer has the network; connect with a new client")
    return timed(pickle.loads(task), holder.network(), check)


def _plugin_for(client: Any, network: Network) -> str:
    """The workers keep a network for as long as both it and the client live."""
    with _shipping:
        names = _shipped.setdefault(client, {})
        if id(network) not in names:
            name = _prefix(client.id) + uuid.uuid4().hex
            client.register_plugin(_Sweeper())
            owner = weakref.ref(client)
            release = weakref.finalize(network, _release, owner, names, id(network), name)
            release.atexit = False
            try:
                _register(client, _Holder(network), name)
            except BaseException:
                release()
                raise
            names[id(network)] = name
        return names[id(network)]


def _register(client: Any, holder: _Holder, name: str) -> None:
    """A worker that dies meanwhile fails the call, until the scheduler has noticed its death."""
    for attempts_left in reversed(range(3)):
        try:
            client.register_plugin(holder, name=name)
            return
        except OSError:
            if not attempts_left or client.status != "running":
                raise
            time.sleep(_SECONDS_BETWEEN_COUNTS)


def _release(client_reference: Any, names: dict[int, str], key: int, name: str) -> None:
    """The garbage collector calls this on any thread, so it must not wait for the cluster."""
    names.pop(key, None)
    client = client_reference()
    if client is not None and client.status == "running":
        with suppress(RuntimeError):
            client.loop.add_callback(_drop, client.unregister_worker_plugin, name)


@contextmanager
def _in_our_terms() -> Iterator[None]:
    try:
        yield
    except distributed.KilledWorker as error:
        raise BoundpathError(
            "several workers in turn died on the same queries; if they ran out of memory, "
            "pass a memory_limit below a worker's share for one thread"
        ) from error
    except CancelledError as error:
        cause = f"the Dask cluster cancelled the batch, or the connection to it was lost: {error}"
        raise BoundpathError(cause) from error
    except OSError as error:
        raise BoundpathError(f"the connection to the Dask cluster was lost: {error}") from error


def placeholders(client: Any, count: int) -> list[Any]:
    """Tasks that no worker can run, which stand for work to come until they are released.

    An adaptive cluster grows by the work that its scheduler holds. Real tasks would not do: sent
    so far ahead, they would be sized blindly, and their time limits would not count their wait.
    """
    keys = [f"boundpath_backlog-{uuid.uuid4().hex}" for _ in range(count)]
    return list(client.map(int, range(count), key=keys, resources={"boundpath_backlog": 1}))


class DaskPool(Pool):
    least_groups = 1

    def __init__(self, client: Any, network: Network) -> None:
        if client.asynchronous or client.status != "running":
            raise InputError("the Dask client must be open, and not asynchronous")
        self._client = client
        self._pending: dict[Any, Task] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._placeholders: list[Any] = []
        self._threads, self._counted_at = 0, -_SECONDS_BETWEEN_COUNTS
        with _in_our_terms():
            try:
                self._plugin = _plugin_for(client, network)
            except (ImportError, TypeError, RuntimeError) as error:
                if "boundpath" not in f"{error} {error.__cause__}":
                    raise
                cause = f"the scheduler and every worker need boundpath {__version__}: {error}"
                raise InputError(cause) from error

    def width(self) -> int:
        if time.monotonic() - self._counted_at >= _SECONDS_BETWEEN_COUNTS:
            with _in_our_terms():
                if self._client.status != "running":
                    raise OSError("the scheduler does not answer")
                with suppress(distributed.TimeoutError):  # A slow scheduler keeps its last count.
                    counts = self._client.nthreads(callback_timeout=_SECONDS_BETWEEN_COUNTS)
                    self._threads = sum(counts.values())
            self._counted_at = time.monotonic()
        return max(self._threads, 1)

    def expect(self, seconds: float) -> None:
        held = self._placeholders
        most = _MOST_PLACEHOLDERS_A_THREAD * self.width()
        wanted = min(int(seconds / _SECONDS_A_PLACEHOLDER), most)
        while len(held) > wanted:
            held.pop().release()
        if wanted > len(held):
            with _in_our_terms():
                held += placeholders(self._client, wanted - len(held))

    def submit(self, task: Task) -> None:
        key = f"boundpath-{uuid.uuid4().hex}"
        # Pickled here, since the arrays that Dask sends itself may arrive misaligned.
        pickled = cloudpickle.dumps(task)
        with _in_our_terms():
            future = self._client.submit(_solve_chunk, self._plugin, pickled, key=key)
        self._pending[future] = task
        future.add_done_callback(self._finished.put)

    def next_done(self, seconds: float) -> tuple[Task, Timed] | None:
        idle, start = 0, time.monotonic()
        while (left := seconds - (time.monotonic() - start)) > 0:
            with suppress(queue.Empty):
                future = self._finished.get(timeout=min(left, _SECONDS_BETWEEN_COUNTS))
                with _in_our_terms():
                    try:
                        # If its worker has gone since, this waits until it is solved again.
                        result = future.result(None if left == math.inf else left)
                    except distributed.TimeoutError:
                        if time.monotonic() - start < seconds:
                            raise
                        return None
                future.release()
                return self._pending.pop(future), result
            self.width()
            idle = 0 if self._threads else idle + 1
            if idle == 5:
                warnings.warn("the Dask cluster has no workers; waiting for one", RuntimeWarning, 2)
        return None

    def cancel(self) -> None:
        """Dask cancels what nobody holds. `Client.cancel` would wait for the scheduler."""
        for future in [*self._pending, *self._placeholders]:
            future.release()
