"""How soon each kind of search stops, when its time is up or the user gives up."""

from __future__ import annotations

import _thread
import random
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import boundpath as bp

from ..checks import require
from ..rows import Row, duration
from ..settings import Settings
from ..timing import once

Search = Callable[..., object]

_ON_THE_CHAIN = ("exact", "full-bfm", "cbf")
_ON_THE_GRID = ("exact", "kbfm", "guided-kbfm", "bfm", "bfm-async", "lhwhm", "larac", "hassin")


def lateness(settings: Settings) -> Iterator[Row]:
    """How late each kind of search ends after a time limit or Ctrl-C.

    They come after 0.02, 0.2 and 2 s, on a 1500 by 1500 grid and on a chain whose every path is on
    the front. Each search must be stopped at least once.
    """
    searches = dict(_searches(settings.size(1500, 700)))
    waits = settings.size([0.02, 0.2, 2.0], [0.02])
    for cause, stop in (("time_limit", _past_the_limit), ("Ctrl-C", _past_ctrl_c)):
        delays = []
        for name, search in searches.items():
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                found = [late for wait in waits if (late := stop(search, wait)) is not None]
            require(found, name, f"it ended before {cause} could stop it")
            delays += [(late, name) for late in found]
        delays.sort()
        (middle, _), (worst, name) = delays[len(delays) // 2], delays[-1]
        note = f"{name}; the median of {len(delays)} stops is {duration(middle)}"
        yield Row(f"stopping after {cause}, worst", worst * 1e3, "ms", at_most=50, note=note)


def _searches(side: int) -> Iterator[tuple[str, Search]]:
    chain, bound = _swapping_chain(70)
    grid = bp.grid(side, side)
    far = grid, 0, grid.node_count - 1, 70 * side
    for place, query, methods in (
        ("chain", (chain, 0, 70, bound), _ON_THE_CHAIN),
        ("grid", far, _ON_THE_GRID),
    ):
        for method in methods:
            yield f"{method} on the {place}", partial(bp.solve, *query, method=method)
        network, source, target, max_delay = query
        searches: dict[str, Search] = {
            "limits": partial(bp.solve, *query, limits={"hops": 3 * side}),
            "solve_many": partial(bp.solve_many, network, [0, 1], target, max_delay, threads=2),
            "solve_from": partial(bp.solve_from, network, source, max_delay),
            "pareto_front": partial(bp.pareto_front, *query),
            "best_paths": partial(bp.best_paths, *query, count=10),
            "disjoint_pair": partial(bp.disjoint_pair, *query),
        }
        for name, search in searches.items():
            yield f"{name} on the {place}", search
    for method in ("dijkstra", "bfm", "bfm-async"):
        yield f"least_delays by {method}", partial(bp.least_delays, grid, 0, method=method)
    small = bp.grid(70, 70)
    for method in ("dp-delay", "dp-cost"):
        yield method, partial(bp.solve, small, 0, small.node_count - 1, 5000, method=method)
    yield "prepare", grid.prepare


def _swapping_chain(stages: int) -> tuple[bp.Network, int]:
    """A network in which every path is on the Pareto front, and a bound halfway along that."""
    draw = random.Random(1).randrange
    pairs = [(draw(10**15), draw(10**15)) for _ in range(stages)]
    edges = [(at, at + 1, *pair[::way]) for at, pair in enumerate(pairs) for way in (1, -1)]
    return bp.Network.from_edges(edges), sum(map(sum, pairs)) // 2


def _past_the_limit(search: Search, wait: float) -> float | None:
    """None if the search ended first."""

    def limited() -> object:
        with suppress(bp.LimitError, bp.NoPathError):
            return search(time_limit=wait)
        return None

    late = once(limited).seconds - wait
    return late if late > 0 else None


def _past_ctrl_c(search: Search, wait: float) -> float | None:
    pressed = []

    def press() -> None:
        pressed.append(time.perf_counter())
        _thread.interrupt_main()

    timer = threading.Timer(wait, press)
    try:
        timer.start()
        with suppress(bp.LimitError, bp.NoPathError):
            search()
        timer.cancel()
        timer.join()
    except KeyboardInterrupt:
        if not pressed:
            raise
        return time.perf_counter() - pressed[0]
    return None
