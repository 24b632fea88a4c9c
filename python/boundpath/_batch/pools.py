"""Places where the chunks of a batch can run, and how the network gets there."""

from __future__ import annotations

import pickle
import queue
import threading
import time
import uuid
import weakref
from collections.abc import Callable
from concurrent.futures import CancelledError, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from typing import Any, Protocol, TypeAlias

from .._base.budget import usable_cores
from .._errors import BoundpathError, InputError
from .._network import Network

Check: TypeAlias = Callable[[], None]
"""Raises once a task's result is no longer wanted."""
Task: TypeAlias = Callable[[Network, Check | None], Any]
Timed: TypeAlias = tuple[Any, float]
"""A task's result, and its seconds."""

_NETWORKS_KEPT = 2
_tokens: dict[int, str] = {}
"""In the caller: the name by which workers know a network, by its `id`."""
_kept: dict[str, Network] = {}
"""In a worker: the networks by those names, the last used last."""
_keeping = threading.Lock()


class Pool(Protocol):
    least_groups: int
    """The fewest groups of queries that are worth a task."""

    def width(self) -> int:
        """How many tasks can run at once."""

    def submit(self, task: Task) -> None: ...

    def expect(self, seconds: float) -> None:
        """Hear how much work is yet to be submitted. Only a pool that can grow cares."""
        return None

    def next_done(self, seconds: float) -> tuple[Task, Timed] | None:
        """Wait that long at most for any submitted task. Raises what it raised."""

    def cancel(self) -> None:
        """Drop the waiting tasks, and stop the running ones where that is possible."""


def timed(task: Task, network: Network, check: Check | None = None) -> Timed:
    start = time.perf_counter()
    return task(network, check), time.perf_counter() - start


def packed(network: Network) -> bytes:
    """By cloudpickle where it is installed, which also sends the classes that a script defines."""
    pickler = pickle
    with suppress(ImportError):
        pickler = import_module("cloudpickle")
    try:
        return pickler.dumps(network, pickle.HIGHEST_PROTOCOL)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"a node or attribute cannot be sent to the workers: {error}") from error


def unpacked(pickled: bytes) -> Network:
    try:
        network: Network = pickle.loads(pickled)
    except (AttributeError, ImportError) as error:
        raise InputError(f"a worker lacks the class of a node or attribute: {error}") from error
    return network


class LocalPool(Pool):
    """The calling thread, for a batch that is cut up only to report its progress."""

    def __init__(self, network: Network, threads: int) -> None:
        self._network = network
        # Each thread needs several, or most would wait for the slowest.
        self.least_groups = 8 * (threads - 1) or 1
        self._tasks: list[Task] = []

    def width(self) -> int:
        return 1

    def submit(self, task: Task) -> None:
        self._tasks.append(task)

    def next_done(self, seconds: float) -> tuple[Task, Timed]:
        task = self._tasks.pop(0)
        return task, timed(task, self._network)

    def cancel(self) -> None:
        self._tasks.clear()


class FuturesPool(Pool):
    """Any `concurrent.futures.Executor`.

    There is no way to address one of its workers. So a task names the network, a worker that lacks
    it says so, and the task is sent again with the network, which that worker then keeps.
    """

    least_groups = 1

    def __init__(self, executor: Executor, network: Network) -> None:
        self._executor, self._network = executor, network
        self._pending: dict[Future[Timed | None], Task] = {}
        # `concurrent.futures.wait` never hears of a future that a shutdown has cancelled.
        self._finished: queue.SimpleQueue[Future[Timed | None]] = queue.SimpleQueue()
        self._pickled: bytes | None = None
        self._cancelled = False
        # The first task that each worker gets of a new network is bound to miss it.
        self._expected_misses = 0 if id(network) in _tokens else self.width()
        if id(network) not in _tokens:
            _tokens[id(network)] = uuid.uuid4().hex
            weakref.finalize(network, _tokens.pop, id(network), None)
        self._token = _tokens[id(network)]

    def width(self) -> int:
        # The standard executors and loky have the first of these, and mpi4py the second.
        counts = (getattr(self._executor, name, None) for name in ("_max_workers", "num_workers"))
        return next((n for n in counts if isinstance(n, int) and n > 0), usable_cores())

    def submit(self, task: Task) -> None:
        future: Future[Any]
        if isinstance(self._executor, ThreadPoolExecutor):
            future = self._executor.submit(timed, task, self._network, self._check)
        elif self._expected_misses:
            self._expected_misses -= 1
            self._pickled = self._pickled or packed(self._network)
            future = self._executor.submit(_on_kept_network, task, self._token, self._pickled)
        else:
            future = self._executor.submit(_on_kept_network, task, self._token, None)
        self._pending[future] = task
        future.add_done_callback(self._finished.put)

    def next_done(self, seconds: float) -> tuple[Task, Timed] | None:
        start = time.monotonic()
        while time.monotonic() - start < seconds:
            try:
                # A wait without a timeout is deaf to Ctrl-C on Windows.
                future = self._finished.get(timeout=0.2)
            except queue.Empty:
                continue
            if future.cancelled():
                raise BoundpathError("the executor was shut down, or cancelled part of the batch")
            task, result = self._pending.pop(future), future.result()
            if result is not None:
                return task, result
            self._expected_misses += 1
            self.submit(task)
        return None

    def _check(self) -> None:
        if self._cancelled:
            raise CancelledError

    def cancel(self) -> None:
        self._cancelled = True
        for future in self._pending:
            future.cancel()


def _on_kept_network(task: Task, token: str, pickled: bytes | None) -> Timed | None:
    with _keeping:
        network = _kept.pop(token, None)
        if network is None:
            if pickled is None:
                return None
            network = unpacked(pickled)
        _kept[token] = network
        if len(_kept) > _NETWORKS_KEPT:
            del _kept[next(iter(_kept))]
    return timed(task, network)
