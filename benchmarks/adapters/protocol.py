"""The solver's side of the protocol, for adapters written in Python."""

from __future__ import annotations

import gc
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Arc = tuple[int, int, int, list[int]]
"""The tail, the head, the cost, and the amount of each limited metric. Nodes start at 0."""

Run = Callable[[], float | None]
"""Solves a loaded query once, and gives its cost."""


@dataclass(frozen=True)
class Problem:
    size: int
    arcs: list[Arc]
    source: int
    target: int
    limits: list[int]


def serve(folder: Path, load: Callable[[Problem], Run]) -> None:
    """Answers the folder's queries. Loading is not timed, and a quick query gets a median."""
    gc.disable()  # It would scan the arcs again and again, at times within a timed search.
    lines = (folder / "queries.txt").read_text().splitlines()
    queries = [[int(word) for word in line.split()] for line in lines]
    size, arcs = _read_network(folder, len(queries[0]) - 2)
    for source, target, *limits in queries:
        problem = Problem(size, arcs, source - 1, target - 1, limits)
        times: list[float] = []
        began = time.perf_counter()
        while not times or (len(times) < 5 and time.perf_counter() - began < 0.05):
            run = load(problem)
            print("start", flush=True)
            start = time.perf_counter()
            cost = run()
            times.append(time.perf_counter() - start)
            del run
        print("answer", "none" if cost is None else cost, statistics.median(times), flush=True)


def _read_network(folder: Path, limit_count: int) -> tuple[int, list[Arc]]:
    """Neither solver takes parallel arcs, so each further one goes by way of a node of its own."""
    stems = ["cost", "delay", *(f"r{at}" for at in range(2, limit_count + 1))]
    files = [(folder / f"{stem}.gr").read_text().split() for stem in stems]
    size = int(files[0][2])
    ends = zip(map(int, files[0][5::4]), map(int, files[0][6::4]), strict=True)
    weights = zip(*(map(int, words[7::4]) for words in files), strict=True)
    arcs, seen = [], set()
    for (tail, head), (cost, *amounts) in zip(ends, weights, strict=True):
        if (tail, head) in seen:
            size += 1
            arcs.append((size - 1, head - 1, 0, [0] * limit_count))
            head = size
        seen.add((tail, head))
        arcs.append((tail - 1, head - 1, cost, amounts))
    return size, arcs
