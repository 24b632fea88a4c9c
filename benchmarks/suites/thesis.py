"""The 14 Harary networks of the thesis's Tables 4-2 and 4-3."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Literal

import numpy as np

import boundpath as bp

from ..cases import Case, Speed, in_seconds, mean_ratio, speed_of
from ..checks import check_path, require
from ..queries import Query, calls
from ..reference import Reference
from ..rows import Row
from ..settings import Settings
from ..timing import in_turns, median

Weights = Literal["random", "related"]

TARGETS: dict[Weights, float] = {"random": 2.5, "related": 3.5}
_HEURISTICS = ("guided-kbfm", "hassin", "larac", "bfm", "bfm-async", "lhwhm")
_EXACT_METHODS: tuple[str, ...] = ("full-bfm", "cbf", "dp-delay", "dp-cost")
_DEGREES_AND_NODES = [(5, 400), (5, 450), (7, 500), (7, 550), (7, 600), (9, 650), (9, 700)]
_MAX_WEIGHT = {"random": 100, "related": 200}
# The tables' costs, with the two misprinted optima of Table 4-3 corrected.
_OPTIMA = {
    "random": [1636, 1890, 1330, 1226, 1417, 1188, 1232],
    "related": [4639, 4909, 5340, 4594, 5719, 5075, 6399],
}
_COSTS_AT_K5: dict[Weights, list[int]] = {
    "random": [1640, 1890, 1355, 1261, 1685, 1321, 1301],
    "related": [4694, 4924, 5943, 5196, 6723, 6076, 8199],
}


def harary_networks(weights: Weights, seed: int) -> list[bp.Network]:
    return [bp.harary(*size, weights, _MAX_WEIGHT[weights], seed) for size in _DEGREES_AND_NODES]


def harary_cases(weights: Weights) -> list[Case]:
    return [
        Case(Reference(network), [Query.of(*bp.hard_query(network))], [optimum])
        for network, optimum in zip(harary_networks(weights, 1), _OPTIMA[weights], strict=True)
    ]


def exact(settings: Settings) -> Iterator[Row]:
    """The thesis's 14 Harary networks, each with its query.

    Checked against the thesis's optima.
    """
    for weights, target in TARGETS.items():
        cases = harary_cases(weights)
        speeds = [speed_of(case) for case in cases]
        yield Row(
            f"Harary, {weights} weights",
            mean_ratio(speeds),
            "D",
            at_most=target,
            note=in_seconds(speeds),
            peers=settings.compare(cases),
            charted=True,
        )


def kbfm(settings: Settings) -> Iterator[Row]:
    """K-BFM with k = 5 on the thesis's Harary networks.

    Checked against the thesis's costs.
    """
    speeds = []
    for weights, costs in _COSTS_AT_K5.items():
        for case, cost in zip(harary_cases(weights), costs, strict=True):
            speed, found = _by_method(case, "kbfm", 1.0)
            require(found == cost, case.queries, f"kbfm's cost is {found}, not {cost}")
            speeds.append(speed)
    yield Row("Harary, kbfm at k = 5", mean_ratio(speeds), "D", at_most=15, note=in_seconds(speeds))


def methods(settings: Settings) -> Iterator[Row]:
    """Each other method, and `widest_path`, on the thesis's Harary networks.

    No cost may be below the optimum, and the exact methods must give it.
    """
    cases = [case for weights in TARGETS for case in harary_cases(weights)]
    optima = [optimum for weights in TARGETS for optimum in _OPTIMA[weights]]
    for method in (*_HEURISTICS, *settings.size(_EXACT_METHODS, ())):
        speeds, costs = zip(*(_by_method(case, method, 0.1) for case in cases), strict=True)
        excess = [cost / optimum - 1 for cost, optimum in zip(costs, optima, strict=True)]
        require(min(excess) >= 0, method, "a cost is below the optimum")
        require(method in _HEURISTICS or not any(excess), method, "a cost is above the optimum")
        note = f"{100 * sum(excess) / len(excess):.2g}% above the optimum"
        yield Row(f"Harary, {method}", mean_ratio(speeds), "D", note=note)
    speeds = tuple(map(_widest, cases))
    yield Row("Harary, widest_path", mean_ratio(speeds), "D", note=in_seconds(speeds))


def _widest(case: Case) -> Speed:
    """Every edge has a width of its own, which takes the most searches."""
    widths = np.random.default_rng(1).permutation(case.network.edge_count)
    network, query = case.network.with_weights(bandwidth=widths), case.queries[0]
    searches = calls(bp.widest_path, network, case.queries)
    (timed,), units = in_turns(searches, case.unit_calls(), seconds=0.1)
    path = check_path(network, query, timed.result)
    (wider,) = calls(bp.solve, network.where(widths > widths[list(path.edges)].min()), [query])
    with suppress(bp.NoPathError):
        require(wider() is None, query, "a path is wider")
    return Speed(timed.seconds, median(units), [path])


def _by_method(case: Case, method: str, seconds: float) -> tuple[Speed, float]:
    """The speed, and the cost of the path."""
    solves = calls(bp.solve, case.network, case.queries, method=method)
    (timed,), units = in_turns(solves, case.unit_calls(), seconds=seconds)
    path = check_path(case.network, case.queries[0], timed.result)
    return Speed(timed.seconds, median(units), [path]), path.cost
