"""Hold the parts on the workers of a Dask cluster, and notice when one is lost.

A host is the result of a task that is tied to one worker, so Dask frees it when the query ends or
the client goes. Dask would wait for ever for that worker, so no wait here is left unwatched.
"""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping
from concurrent.futures import wait
from typing import Any

from .._base.budget import Budget
from .._batch.dask_pool import placeholders
from .._errors import BoundpathError
from .host import Host, PartLostError
from .pieces import Piece
from .rounds import OutOfTimeError

_POLL_SECONDS = 0.02
_SECONDS_BETWEEN_ROLL_CALLS = 0.5
_PATIENCE_SECONDS = 20.0
"""For the scheduler to answer, and for a cluster without a running worker to gain one."""
_SECONDS_TO_START_A_WORKER = 600.0
"""For an adaptive cluster, which may have to queue for a machine."""


class Workers:
    """The `Hosts` of a `distributed.Client`."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._hosts: list[Any] = []
        self._addresses: list[str] = []
        self._demand: list[Any] = []

    def load(self, pieces: Iterable[Piece], arguments: tuple[Any, ...], budget: Budget) -> None:
        self.release()
        self._check_client()
        # So that an adaptive cluster starts a worker, and keeps one between the rounds.
        self._demand = placeholders(self._client, 1)
        running = self._await_a_worker(budget)
        for piece in pieces:
            address = running[piece.part % len(running)]
            self._addresses.append(address)
            (placed,) = self._wait(self._scatter(piece, address), budget)
            self._hosts.append(self._submit(piece.part, Host, placed, *arguments))

    def call(
        self, method: Callable[..., Any], arguments: Mapping[int, tuple[Any, ...]], budget: Budget
    ) -> dict[int, Any]:
        tasks = [
            self._submit(part, method, self._hosts[part], *arguments[part]) for part in arguments
        ]
        try:
            results = self._wait(lambda: self._client.gather(tasks, asynchronous=True), budget)
        finally:
            _release(tasks)
        return dict(zip(arguments, results, strict=True))

    def release(self) -> None:
        _release(self._hosts + self._demand)
        self._hosts, self._addresses, self._demand = [], [], []

    def _scatter(self, piece: Piece, address: str) -> Callable[[], Awaitable[Any]]:
        """Shielded: cut short, it would leave the piece on the worker with no future to free it."""
        options = {"workers": [address], "hash": False, "asynchronous": True}
        return lambda: asyncio.shield(self._client.scatter([piece], **options))

    def _submit(self, part: int, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return self._client.submit(
                function, *arguments, workers=[self._addresses[part]], pure=False
            )
        except Exception as error:
            raise PartLostError(repr(error)) from error

    def _await_a_worker(self, budget: Budget) -> list[str]:
        adaptive = getattr(self._client.cluster, "_adaptive", None)
        patience = _SECONDS_TO_START_A_WORKER if adaptive else _PATIENCE_SECONDS
        give_up = time.monotonic() + patience
        while not (running := self._running(budget)):
            if time.monotonic() > give_up:
                raise BoundpathError(
                    f"the Dask cluster has had no running worker for {patience:g} s"
                )
            time.sleep(_POLL_SECONDS)
        return running

    def _running(self, budget: Budget) -> list[str]:
        """Without those that are paused or retiring, which start no task."""

        def ask() -> Awaitable[Any]:
            return asyncio.wait_for(self._client.scheduler.identity(), _PATIENCE_SECONDS)

        try:
            workers = self._wait(ask, budget, watch=False)["workers"]
        except PartLostError as error:
            raise BoundpathError(f"the Dask scheduler does not answer: {error}") from error
        return sorted(address for address in workers if workers[address]["status"] == "running")

    def _wait(self, start: Callable[[], Awaitable[Any]], budget: Budget, watch: bool = True) -> Any:
        """What `start` comes to on the client's event loop, while time and the workers last."""

        async def started() -> Any:
            return await start()

        self._check_client()
        pending = asyncio.run_coroutine_threadsafe(started(), self._client.loop.asyncio_loop)
        roll_call = time.monotonic() + _SECONDS_BETWEEN_ROLL_CALLS
        try:
            while budget.left().seconds and wait([pending], _POLL_SECONDS).not_done:
                self._check_client()
                if watch and time.monotonic() > roll_call:
                    if gone := set(self._addresses).difference(self._running(budget)):
                        raise PartLostError(f"the worker {min(gone)} has stopped")
                    roll_call = time.monotonic() + _SECONDS_BETWEEN_ROLL_CALLS
            if not pending.done():
                raise OutOfTimeError
            try:
                return pending.result()
            except (BoundpathError, PartLostError):
                raise
            except (Exception, asyncio.CancelledError) as error:
                raise PartLostError(repr(error)) from error
        finally:
            pending.cancel()

    def _check_client(self) -> None:
        if self._client.status != "running":
            raise BoundpathError(f"the Dask client is {self._client.status}, not running")


def _release(futures: Iterable[Any]) -> None:
    """At once, since a traceback would keep them, and so their memory on the workers."""
    for future in futures:
        future.release()
