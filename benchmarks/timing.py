"""The clock. Whatever is compared is timed in turns, so that a slow spell hits both sides."""

from __future__ import annotations

import gc
import statistics
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

T = TypeVar("T")

_MOST_ROUNDS = 51
_QUICK_SECONDS = 0.005


@dataclass(frozen=True)
class Timed(Generic[T]):
    result: T
    seconds: float


def once(call: Callable[[], T]) -> Timed[T]:
    start = time.perf_counter()
    result = call()
    return Timed(result, time.perf_counter() - start)


def in_turns(*sides: Sequence[Callable[[], Any]], seconds: float = 1.0) -> list[list[Timed[Any]]]:
    """The last result and the median time of each call of each side.

    A round makes every call once, with each side's calls spread evenly over it. Rounds repeat
    until `seconds` are spent, so that quick calls get many and slow ones get one.
    """
    places = [(side, at) for side, calls in enumerate(sides) for at in range(len(calls))]
    times: dict[tuple[int, int], list[float]] = {place: [] for place in places}
    results = {}
    gc.collect()
    deadline = time.perf_counter() + seconds
    for round_ in range(_MOST_ROUNDS):
        # The call that comes second finds the caches warm, so the sides take turns to go first.
        lead = -1 if round_ % 2 else 1
        places.sort(key=lambda p: ((p[1] + 0.5) / len(sides[p[0]]), lead * (-1) ** p[1] * p[0]))
        for side, at in places:
            # A side of one quick call would always run cold, unlike a side of many or a peer.
            if len(sides[side]) == 1 and round_ and times[side, at][-1] < _QUICK_SECONDS:
                sides[side][at]()
            timed = once(sides[side][at])
            results[side, at] = timed.result
            times[side, at].append(timed.seconds)
        if time.perf_counter() > deadline:
            break
    return [
        [Timed(results[side, at], statistics.median(times[side, at])) for at in range(len(calls))]
        for side, calls in enumerate(sides)
    ]


def total(timings: Sequence[Timed[Any]]) -> float:
    return sum(timed.seconds for timed in timings)


def mean(timings: Sequence[Timed[Any]]) -> float:
    return total(timings) / len(timings)


def median(timings: Sequence[Timed[Any]]) -> float:
    return statistics.median(timed.seconds for timed in timings)
