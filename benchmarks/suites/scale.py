"""Networks of up to millions of nodes."""

from __future__ import annotations

import math
import statistics
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np

import boundpath as bp

from .. import fresh
from ..checks import check_agreement, check_cost, check_optima, check_path
from ..queries import Query, between, calls, random_pairs
from ..reference import Reference
from ..rows import Row, duration, number
from ..settings import Settings
from ..timing import Timed, in_turns, mean, median, once

_NEAR = 5
"""The rows, and the columns, between near neighbours."""


def _side(settings: Settings) -> int:
    return settings.size(2000, 200)


def grid(settings: Settings) -> Iterator[Row]:
    """Corner to corner on 2000 by 2000 grids from four seeds.

    Each is the first query of a new process. The bound is halfway between the least delay and the
    cheapest path's. Checked against Lagrangian bounds.
    """
    side, seeds = _side(settings), range(1, settings.size(4, 2) + 1)
    runs = [_across_grid(side, seed) for seed in seeds]
    seconds, units, peaks = zip(*runs, strict=True)
    ratios = [taken / unit for taken, unit in zip(seconds, units, strict=True)]
    name = f"grid {side} x {side}"
    note = (
        f"mean of {len(seeds)} seeds; {duration(statistics.fmean(seconds))}, "
        f"D = {duration(statistics.fmean(units))}"
    )
    yield Row(name, statistics.fmean(ratios), "D", at_most=10, note=note, charted=True)
    note = f"by seed: {', '.join(map(number, ratios))}"
    yield Row(f"{name}, worst seed", max(ratios), "D", at_most=10, note=note)
    note = "the whole process, worst seed"
    yield Row(f"{name}, peak memory", max(peaks) / 2**30, "GiB", at_most=2.5, note=note)


def _across_grid(side: int, seed: int) -> tuple[float, float, int]:
    """The seconds of the query and of D, and the peak memory."""
    make = partial(bp.grid, side, side, seed=seed)
    reference = Reference(make())
    corners = 0, side * side - 1
    cheapest, quickest = ends = reference.ends_of_front(*corners)
    query = Query(*corners, (cheapest[1] + quickest[1]) // 2)
    before, after = reference.dijkstras(2)
    units = [once(before)]
    timed, peak = fresh.run(fresh.solve, make, query)
    units.append(once(after))
    least, most = reference.cost_range(query, ends)
    check_cost(reference.network, query, timed.result, least, most)
    return timed.seconds, median(units), peak


def near(settings: Settings) -> Iterator[Row]:
    """500 queries over five rows and five columns, on grids of 2000 by 2000 and 200 by 200.

    The bounds are as in `grid`. Checked against plain labelling in Python.
    """
    sides = _side(settings), _side(settings) // 10
    networks = [bp.grid(side, side) for side in sides]
    queries = []
    for side, network in zip(sides, networks, strict=True):
        places = np.random.default_rng(1).integers(side - _NEAR, size=(settings.count(500), 2))
        sources = (places @ (side, 1)).tolist()
        queries.append([between(network, at, at + _NEAR * (side + 1)) for at in sources])
    large, small = timings = in_turns(*map(partial(calls, bp.solve), networks, queries))
    for network, asked, answers in zip(networks, queries, timings, strict=True):
        optima = map(Reference(network).optimum, asked)
        check_optima(network, asked, (timed.result for timed in answers), optima)
    name = "near neighbours, grid {0} x {0} against {1} x {1}".format(*sides)
    note = f"{duration(mean(large))} and {duration(mean(small))} a query"
    yield Row(name, mean(large) / mean(small), "x", at_most=1.5, note=note)


def build(settings: Settings) -> Iterator[Row]:
    """`from_arrays` and a first query, on grids of 8 million and 0.8 million edges.

    Each runs in a new process.
    """
    edges, seconds, memory = [], [], []
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "edges.npy")
        for side in (_side(settings), round(_side(settings) / math.sqrt(10))):
            network = bp.grid(side, side)
            np.save(file, [network.tails, network.heads, network["cost"], network["delay"]])
            runs = [fresh.run(fresh.build, file) for _ in range(settings.size(3, 1))]
            edges.append(network.edge_count)
            seconds.append(statistics.median(run[0] for run in runs) / network.edge_count)
            memory.append(max(1, *(run[1] for run in runs)) / network.edge_count)
    sizes = f"{edges[0]:,} edges against {edges[1]:,}"
    note = f"{number(1e9 * seconds[0])} and {number(1e9 * seconds[1])} ns; {sizes}"
    yield Row("building, time an edge", seconds[0] / seconds[1], "x", at_most=1.5, note=note)
    note = f"{number(memory[0])} and {number(memory[1])} bytes; {sizes}"
    yield Row("building, peak memory an edge", memory[0] / memory[1], "x", at_most=1.5, note=note)


def unsuited(settings: Settings) -> Iterator[Row]:
    """`prepare()` on an Inet network of 100,000 nodes and on a 1000 by 1000 grid.

    Random queries, with bounds as in `grid`, are checked before against after, and one against
    Lagrangian bounds.
    """
    nodes, side = settings.size((100_000, 1000), (5000, 100))
    yield from _prepare(f"Inet of {nodes:,}", partial(bp.inet, nodes), settings.count(200))
    yield from _prepare(f"grid {side} x {side}", partial(bp.grid, side, side), settings.count(6))


def _prepare(name: str, make: Callable[[], bp.Network], count: int) -> Iterator[Row]:
    network = make()
    reference = Reference(network)
    queries = [between(network, *pair) for pair in random_pairs(network, count)]
    units: list[Timed[None]] = [once(search) for search in reference.dijkstras(5)]
    done = fresh.run(fresh.prepare, make, queries)
    plain, prepared = ([timed.result for timed in side] for side in (done.plain, done.prepared))
    check_agreement(queries, plain, prepared, "the plain and the prepared network")
    for query, path in zip(queries, prepared, strict=True):
        check_path(network, query, path)
    check_cost(network, queries[0], prepared[0], *reference.cost_range(queries[0]))
    ratio = done.seconds / median(units)
    note = f"{duration(done.seconds)}; it {'builds an' if done.indexed else 'settles for no'} index"
    yield Row(f"{name}, prepare()", ratio, "D", note=note)
    note = f"the whole process; {number(done.peak_before / 2**20)} MiB before"
    yield Row(f"{name}, peak memory after prepare()", done.peak_after / 2**20, "MiB", note=note)
    after, before = mean(done.prepared), mean(done.plain)
    note = f"{duration(after)} and {duration(before)} a query"
    yield Row(f"{name}, prepared against plain", after / before, "x", at_most=1.1, note=note)
