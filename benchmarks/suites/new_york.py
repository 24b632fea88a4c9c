"""New York's roads, with the published optima and sizes of fronts."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise
from pathlib import Path

import numpy as np

import boundpath as bp

from ..cases import Case, in_seconds, speed_of
from ..checks import check_path, require
from ..queries import Query
from ..reference import Array, Reference
from ..rows import Row, duration, number
from ..settings import Settings
from ..timing import in_turns, median


def files(settings: Settings) -> tuple[Path, Path]:
    cost, delay = (settings.file(f"dimacs/USA-road-{kind}.NY.gr.gz") for kind in "dt")
    return cost, delay


def roads(settings: Settings) -> Reference:
    return _first_arcs(*files(settings))


@lru_cache(1)
def _first_arcs(cost_file: Path, delay_file: Path) -> Reference:
    """The published answers are for the network that keeps only the first of parallel arcs."""
    whole = bp.read(cost_file, delay_file=delay_file)
    pairs = whole.tails.astype(np.int64) * (whole.node_count + 1) + whole.heads
    kept = np.sort(np.unique(pairs, return_index=True)[1])
    tails, heads, cost, delay = (
        column[kept] for column in (whole.tails, whole.heads, whole["cost"], whole["delay"])
    )
    return Reference(bp.Network.from_arrays(tails, heads, cost, delay, nodes=whole.nodes))


def tolls(network: bp.Network) -> Array:
    """The length on the fastest sixth of the arcs, and 0 elsewhere."""
    speed = network["cost"] / network["delay"]
    return np.where(speed >= np.quantile(speed, 5 / 6), network["cost"], 0)


def published_case(settings: Settings) -> Case:
    rows = settings.sample(settings.table("dimacs/ny-wcsp.csv"))
    return Case(
        roads(settings),
        [Query.of(row["start"], row["goal"], row["budget"]) for row in rows],
        [int(row["solution_cost"]) for row in rows],
        settings.file("dimacs/USA-road-d.NY.co.gz"),
    )


def plain(settings: Settings) -> Iterator[Row]:
    """New York's 160 published queries, with no preparation or coordinates.

    The network keeps the first of any parallel arcs. Checked against the published optima.
    """
    case = published_case(settings)
    speed = speed_of(case, seconds=settings.size(6, 0))
    peers = settings.compare([case], reloads=settings.size(5, 1))
    note = in_seconds([speed])
    yield Row("New York", speed.ratio, "D", at_most=0.75, note=note, peers=peers, charted=True)


def fronts(settings: Settings) -> Iterator[Row]:
    """New York's 100 published Pareto fronts, unprepared.

    Each must have the published size, and no path may dominate another.
    """
    yield front_row("New York, a Pareto front", settings, roads(settings).network)


def front_row(
    name: str, settings: Settings, network: bp.Network, at_most: float | None = None
) -> Row:
    """The published fronts on `network`, which equals that of `roads`."""
    reference = roads(settings)
    rows = settings.sample(settings.table("dimacs/ny-pareto.csv"))
    ratios, seconds = [], 0.0
    # One at a time, since all the fronts together are millions of Python objects.
    for row in rows:
        query = Query.of(row["start_id"], row["goal_id"], reference.delay.sum())
        search = partial(bp.pareto_front, network, query.source, query.target)
        (timed,), units = in_turns([search], reference.dijkstras(3), seconds=0)
        front = [check_path(reference.network, query, path) for path in timed.result]
        size = int(row["Number_of_Pareto_Solutions"])
        require(len(front) == size, query, f"the front has {len(front)} paths, not {size}")
        ordered = all(a.cost < b.cost and a.delay > b.delay for a, b in pairwise(front))
        require(ordered, query, "the front is out of order, or holds a dominated path")
        ratios.append(timed.seconds / median(units))
        seconds += timed.seconds
    note = (
        f"{len(rows)} fronts in {duration(seconds)}; "
        f"median {number(float(np.median(ratios)))} D, worst {number(max(ratios))} D"
    )
    return Row(name, float(np.mean(ratios)), "D", at_most=at_most, note=note)
