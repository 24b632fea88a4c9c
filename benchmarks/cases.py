"""A network with queries whose optima are known, and our time on it."""

from __future__ import annotations

import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import boundpath as bp

from .checks import check_optima
from .queries import Query, calls
from .reference import Reference
from .rows import duration
from .timing import in_turns, mean, median


@dataclass(frozen=True)
class Case:
    reference: Reference
    queries: Sequence[Query]
    optima: Sequence[int | None]
    coordinates: Path | None = None
    """A gzipped DIMACS file, for peers that can use one."""
    stands_for: int | None = None
    """The number of all pairs, if the queries are a sample of them. The unit is then one pair's
    share of an all-pairs Dijkstra."""

    @property
    def network(self) -> bp.Network:
        return self.reference.network

    def only(self, chosen: Sequence[int]) -> Case:
        queries, optima = [self.queries[at] for at in chosen], [self.optima[at] for at in chosen]
        return replace(self, queries=queries, optima=optima)

    def unit_calls(self) -> list[Callable[[], None]]:
        if self.stands_for:
            return [self.reference.all_pairs_dijkstra()] * 3
        return self.reference.dijkstras(max(7, len(self.queries) // 8))


@dataclass(frozen=True)
class Speed:
    seconds: float
    """The mean for a query."""
    unit: float
    """The seconds of D."""
    paths: list[bp.Path | None]

    @property
    def ratio(self) -> float:
        return self.seconds / self.unit


def speed_of(case: Case, network: bp.Network | None = None, seconds: float = 2.0) -> Speed:
    """Of `solve`, with every answer checked. `network` stands in for the case's equal one."""
    solves = calls(bp.solve, case.network if network is None else network, case.queries)
    timings, units = in_turns(solves, case.unit_calls(), seconds=seconds)
    paths = [timed.result for timed in timings]
    check_optima(case.network, case.queries, paths, case.optima)
    return Speed(mean(timings), median(units), paths)


def mean_ratio(speeds: Sequence[Speed]) -> float:
    return statistics.fmean(speed.ratio for speed in speeds)


def in_seconds(speeds: Sequence[Speed]) -> str:
    query = statistics.fmean(speed.seconds for speed in speeds)
    return f"{duration(query)} a query, D = {duration(statistics.fmean(s.unit for s in speeds))}"
