"""Ranges of delay against Pulse+, and waypoints and windows on New York against plain queries."""

from __future__ import annotations

import gzip
import os
import re
import shlex
import statistics
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy.sparse.csgraph import dijkstra

import boundpath as bp

from ..checks import check_path, require
from ..queries import Query, calls, sample
from ..reference import Array, Reference
from ..rows import Row, duration
from ..settings import Settings
from ..timing import in_turns, median, once, total
from .new_york import published_case

RANGE_NETWORKS = (
    *("Cogentco", "GtsCe", "Kdl", "TataNld"),
    *("node1000-k1", "node1000-k3", "node4000-k1"),
)
_RUNS_OF_THE_PEER = 3
_SECONDS_FOR_A_QUERY = 20


def delay_ranges(settings: Settings) -> Iterator[Row]:
    """2,102 queries with a least and a most delay.

    Checked against the published optima. Pulse+ is timed too if `PULSE_PLUS` holds the command for
    its program.
    """
    command, ours, theirs, count = shlex.split(os.environ.get("PULSE_PLUS", "")), 0.0, 0.0, 0
    for name in RANGE_NETWORKS:
        arcs = settings.file(f"delay-range/{name}/topo.csv{'.gz' * name.startswith('node')}")
        columns = {"source": "SourceID", "target": "DestinationID", "cost": "Cost"}
        network = bp.read(arcs, "csv", delay="Delay", directed=True, **columns)  # type: ignore[arg-type]
        rows = settings.table(f"delay-range/{name}/tunnel.csv")
        seconds = _solve_ranges(network, settings.sample(rows), settings.size(1.0, 0))
        ours, count = ours + seconds, count + len(settings.sample(rows))
        note = ""
        if command and not settings.most_queries:
            queries = settings.file(f"delay-range/{name}/tunnel.csv")
            theirs += (peer := _pulse_plus(command, arcs, queries, len(rows)))
            note = f"Pulse+ takes {duration(peer / len(rows))}"
        yield Row(f"{name}, a query", 1e6 * seconds / len(settings.sample(rows)), "us", note=note)
    if theirs:
        note = f"{duration(ours)} and {duration(theirs)}"
        yield Row(f"all {count:,} against Pulse+", ours / theirs, "x", at_most=1, note=note)


def _solve_ranges(network: bp.Network, rows: list[dict[str, str]], seconds: float) -> float:
    ranges = [(float(row["MinDelay"]), float(row["MaxDelay"])) for row in rows]
    ends = [(int(row["SourceID"]), int(row["Destination"])) for row in rows]
    solves = [
        partial(bp.solve, network, *pair, most, min_delay=least)
        for pair, (least, most) in zip(ends, ranges, strict=True)
    ]
    (timings,) = in_turns(solves, seconds=seconds)
    for row, pair, (least, most), timed in zip(rows, ends, ranges, timings, strict=True):
        path = check_path(network, Query(*pair, int(most)), timed.result)
        is_right = path.optimal and path.cost == float(row["WorkOptCost"]) and path.delay >= least
        require(is_right, row, f"the answer is {path}")
    return total(timings)


def _pulse_plus(command: list[str], arcs: Path, queries: Path, count: int) -> float:
    """The sum of each query's median time, by the program's own clock."""
    with tempfile.TemporaryDirectory() as folder:
        plain, data = Path(folder) / "topo.csv", arcs.read_bytes()
        plain.write_bytes(gzip.decompress(data) if arcs.suffix == ".gz" else data)
        whole = [*command, str(plain), str(queries), "1", "0"]
        said = [subprocess.check_output(whole, text=True) for _ in range(_RUNS_OF_THE_PEER)]
    runs = [list(map(float, re.findall(r"Pulse takes: (\S+)\(ms\)", text))) for text in said]
    if any(len(run) != count for run in runs):
        raise RuntimeError(f"Pulse+ did not time all {count} queries of {queries}")
    return sum(map(statistics.median, zip(*runs, strict=True))) / 1000


class Draws:
    """Further arguments for New York's queries, the same on every run."""

    def __init__(self, roads: Reference) -> None:
        self.roads, self.rng = roads, np.random.default_rng(15)
        self.delays = roads.matrix(roads.delay)

    def _times_from(self, node: int, limit: float = np.inf) -> Array:
        times: Array = dijkstra(self.delays, indices=node - self.roads.first, limit=limit)
        return times

    def waypoints(self, query: Query, path: bp.Path, share: float, **more: Any) -> dict[str, Any]:
        """Each within `share` of the route's delay from a node a third or two thirds along it.

        The bound grows by the time there and back.
        """
        via, max_delay = [], query.max_delay
        for third in (1, 2):
            on_route: Any = path.nodes[third * len(path.nodes) // 3]
            times = self._times_from(on_route, share * path.delay)
            near = self.rng.choice(np.flatnonzero(times < np.inf))
            via.append(int(near) + self.roads.first)
            max_delay += 2 * int(times[near])
        return {"via": via, "max_delay": max_delay, **more}

    def windows(self, query: Query, path: bp.Path, kind: str) -> dict[str, Any]:
        nodes = self.rng.choice(self.roads.size, self.roads.size // 10, replace=False)
        nodes = nodes[~np.isin(nodes + self.roads.first, [query.source, query.target])]
        soonest, bound = self._times_from(query.source)[nodes], query.max_delay

        def draw(least: float, most: float) -> Array:
            return self.rng.uniform(least, most, len(nodes))

        if kind == "wide":
            opens, closes = soonest * draw(0, 1), soonest * draw(1.5, 2) + bound / 10
        elif kind == "deadlines":
            opens, closes = 0 * soonest, soonest * draw(1, 1.3)
        elif kind == "narrow":
            opens = soonest * draw(0.9, 1.1)
            closes = opens + bound * draw(0.05, 0.2)
        elif kind == "long":
            opens = draw(0, 0.3 * bound)
            closes, bound = opens + draw(0.7 * bound, 1.2 * bound), bound * 13 // 10
        else:
            opens = draw(0, bound / 2)
            closes, bound = opens + draw(bound / 4, bound), bound * 5 // 4
        times = zip(opens.astype(int).tolist(), closes.astype(int).tolist(), strict=True)
        names = (nodes + self.roads.first).tolist()
        return {"windows": dict(zip(names, times, strict=True)), "max_delay": bound}

    def kinds(self) -> dict[str, Callable[[Query, bp.Path], dict[str, Any]]]:
        return {
            "two waypoints within 1% of the route": partial(self.waypoints, share=0.01),
            "two waypoints within 5%": partial(self.waypoints, share=0.05),
            "the same with revisit": partial(self.waypoints, share=0.05, revisit=True),
            "wide windows": partial(self.windows, kind="wide"),
            "deadlines up to 30% after the soonest arrival": partial(
                self.windows, kind="deadlines"
            ),
            "narrow windows around the soonest arrival": partial(self.windows, kind="narrow"),
            "windows at random times": partial(self.windows, kind="random"),
            "long windows at random times": partial(self.windows, kind="long"),
        }


def new_york(settings: Settings) -> Iterator[Row]:
    """40 New York queries with waypoints, windows or shifted costs, against the plain ones.

    They have two waypoints, or windows on a tenth of the nodes, each drawn in several ways, or
    costs shifted by random potentials. Each path must keep to what was asked, and a shifted cost
    must match the plain one.
    """
    case = published_case(settings)
    network, queries = case.network, sample(case.queries, 40)
    plain = calls(bp.solve, network, queries)
    routes = [
        check_path(network, query, call()) for query, call in zip(queries, plain, strict=True)
    ]
    for name, draw in Draws(case.reference).kinds().items():
        asked = list(map(draw, queries, routes))
        solves = [
            calls(bp.solve, network, [query], time_limit=_SECONDS_FOR_A_QUERY, **options)[0]
            for query, options in zip(queries, asked, strict=True)
        ]
        timings, bases = in_turns(solves, plain, seconds=settings.size(4, 0))
        for query, options, timed in zip(queries, asked, timings, strict=True):
            if timed.result is not None:
                _check(network, query, options, timed.result)
        paths = [(t.result, route) for t, route in zip(timings, routes, strict=True) if t.result]
        note = (
            f"{duration(median(timings))} and {duration(median(bases))}; the slowest "
            f"{duration(max(timed.seconds for timed in timings))}; of {len(queries)}, "
            f"{len(queries) - len(paths)} have no path, "
            f"{sum(path.edges != route.edges for path, route in paths)} another, and "
            f"{sum(not path.optimal for path, _ in paths)} are not proven"
        )
        yield Row(name, median(timings) / median(bases), "x", at_most=5, note=note)
    yield from _shifted_costs(case.reference, queries, routes, settings.size(3, 0))


def _shifted_costs(
    roads: Reference, queries: list[Query], routes: list[bp.Path], seconds: float
) -> Iterator[Row]:
    """Random potentials make nearly half of the costs negative, and change no best path."""
    network, rng = roads.network, np.random.default_rng(15)
    heights = rng.integers(100 * int(np.median(roads.cost)), size=roads.size + roads.first)
    cost = network["cost"] + heights[network.heads] - heights[network.tails]
    shifted = once(partial(_with_costs, network, cost, queries[0]))
    sides = (calls(bp.solve, one, queries) for one in (shifted.result, network))
    timings, bases = in_turns(*sides, seconds=seconds)
    for query, route, timed in zip(queries, routes, timings, strict=True):
        path = check_path(shifted.result, query, timed.result)
        expected = route.cost + heights[query.target] - heights[query.source]
        require(path.optimal and path.cost == expected, query, f"{path} should cost {expected}")
    note = (
        f"{duration(median(timings))} and {duration(median(bases))}; {np.mean(cost < 0):.0%} are "
        f"negative; the network and its first query take {duration(shifted.seconds)}"
    )
    ratio = median(timings) / median(bases)
    yield Row("costs shifted by random potentials", ratio, "x", at_most=5, note=note)


def _with_costs(network: bp.Network, cost: Array, first: Query) -> bp.Network:
    signed = network.with_weights(cost, negative_costs=True)
    bp.solve(signed, first.source, first.target, first.max_delay)
    return signed


def _check(network: bp.Network, query: Query, options: dict[str, Any], path: bp.Path) -> None:
    """That the path follows the edges, and keeps to its waypoints, windows and bound."""
    edges, nodes = list(path.edges), iter(path.nodes)
    steps = network.tails[edges].tolist(), network.heads[edges].tolist()
    require(steps == (list(path.nodes[:-1]), list(path.nodes[1:])), query, "a broken path")
    stops = [query.source, *options.get("via", ()), query.target]
    require(all(stop in nodes for stop in stops), query, "a waypoint is missed")
    is_simple = options.get("revisit") or len(set(path.nodes)) == len(path.nodes)
    require(is_simple and path.cost == network["cost"][edges].sum(), query, "a loop or a wrong sum")
    time = 0
    for node, delay in zip(path.nodes[1:], network["delay"][edges].tolist(), strict=True):
        opens, closes = options.get("windows", {}).get(node, (0, np.inf))
        require((time := max(time + delay, opens)) <= closes, query, f"it is late at {node}")
    require(path.delay == time <= options["max_delay"], query, "the delay is wrong")
