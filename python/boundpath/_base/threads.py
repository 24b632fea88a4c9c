"""Threads and caches that hold up under Ctrl-C, `fork` and the end of the process."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, Generic, TypeVar

_T = TypeVar("_T")
# A wait without a timeout is deaf to Ctrl-C on Windows.
_SECONDS_BETWEEN_LOOKS = 0.015


def share_work(work: Callable[[Callable[[], None]], None], threads: int) -> None:
    """Run `work(check)` on the calling thread and on others, and raise the first failure.

    `check` raises once any thread has failed. One run of `work` must be able to do it all, since
    the system may refuse a thread. A `ThreadPoolExecutor` would not do: the interpreter waits for
    its threads at exit, even when a daemon thread started them.
    """
    failures: list[BaseException] = []

    def check() -> None:
        if failures:
            raise CancelledError

    def run() -> None:
        try:
            work(check)
        except BaseException as failure:
            failures.append(failure)

    others = [threading.Thread(target=run, daemon=True) for _ in range(threads - 1)]
    try:
        with suppress(RuntimeError):
            for thread in others:
                thread.start()
        work(check)
        _wait_for(others)
    except BaseException as failure:
        failures.append(failure)
        _wait_for(others)
    if failures:
        raise failures[0]


def _wait_for(threads: list[threading.Thread]) -> None:
    for thread in threads:
        while thread.is_alive():
            thread.join(_SECONDS_BETWEEN_LOOKS)


class cached_property(Generic[_T]):
    """As in `functools` since Python 3.12. The older one takes a lock that a fork can strand."""

    def __init__(self, compute: Callable[[Any], _T]) -> None:
        self._compute = compute
        self.__doc__ = compute.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> _T:
        if instance is None:
            return self  # type: ignore[return-value]
        value: _T = vars(instance).setdefault(self._compute.__name__, self._compute(instance))
        return value
