"""Work whose memory is measured. It runs in a new process, which imports no SciPy."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

import boundpath as bp

from .checks import check_path, require
from .queries import Query, calls
from .timing import Timed, in_turns, once

T = TypeVar("T")


def run(work: Callable[..., T], *arguments: Any) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def peak_bytes() -> int:
    # On Linux `ru_maxrss` starts from the size of the parent process.
    status = Path("/proc/self/status")
    for line in status.read_text().splitlines() if status.exists() else ():
        if line.startswith("VmHWM:"):
            return int(line.split()[1]) * 1024
    if sys.platform == "win32":
        raise NotImplementedError("the benchmarks measure memory only on Linux and macOS")
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else peak * 1024


def solve(make: Callable[[], bp.Network], query: Query) -> tuple[Timed[bp.Path | None], int]:
    """The first query of a process, and the peak memory of all that it did."""
    (call,) = calls(bp.solve, make(), [query])
    return once(call), peak_bytes()


def build(file: Path) -> tuple[float, int]:
    """The seconds and the bytes that it takes to get from saved arrays to a first answer."""
    tails, heads, cost, delay = np.load(file)
    query = Query(int(tails[0]), int(heads[0]), int(delay[0]))

    def work() -> tuple[bp.Network, bp.Path]:
        network = bp.Network.from_arrays(tails, heads, cost=cost, delay=delay, directed=False)
        return network, bp.solve(network, query.source, query.target, max_delay=query.max_delay)

    before = peak_bytes()
    timed = once(work)
    grown = peak_bytes() - before
    network, path = timed.result
    require(network.edge_count == len(tails), file.name, "edges were lost")
    require(check_path(network, query, path).cost <= cost[0], query, "the first edge is cheaper")
    return timed.seconds, grown


@dataclass(frozen=True)
class Preparation:
    seconds: float
    indexed: bool
    peak_before: int
    peak_after: int
    plain: list[Timed[bp.Path | None]]
    prepared: list[Timed[bp.Path | None]]


def prepare(make: Callable[[], bp.Network], queries: Sequence[Query]) -> Preparation:
    network = make()
    before = peak_bytes()
    timed = once(network.prepare)
    after = peak_bytes()
    sides = [calls(bp.solve, each, queries) for each in (network, timed.result)]
    for side in sides:
        side[0]()  # Allocates the workspace, which would otherwise count against one side.
    plain, prepared = in_turns(*sides, seconds=3.0)
    return Preparation(timed.seconds, timed.result.prepared, before, after, plain, prepared)
