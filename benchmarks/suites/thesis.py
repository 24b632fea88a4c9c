"""The 14 Harary networks of the thesis's Tables 4-2 and 4-3."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal

import boundpath as bp

from ..cases import Case, Speed, in_seconds, mean_ratio, speed_of
from ..checks import check_path, require
from ..queries import Query, calls
from ..reference import Reference
from ..rows import Row
from ..settings import Settings
from ..timing import in_turns, median

Weights = Literal["random", "related"]

_TARGETS: dict[Weights, float] = {"random": 2.5, "related": 3.5}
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


def harary_cases(weights: Weights) -> list[Case]:
    cases = []
    for (degree, nodes), optimum in zip(_DEGREES_AND_NODES, _OPTIMA[weights], strict=True):
        network = bp.harary(degree, nodes, weights=weights, max_weight=_MAX_WEIGHT[weights], seed=1)
        cases.append(Case(Reference(network), [Query.of(*bp.hard_query(network))], [optimum]))
    return cases


def exact(settings: Settings) -> Iterator[Row]:
    for weights, target in _TARGETS.items():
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
    speeds = []
    for weights, costs in _COSTS_AT_K5.items():
        for case, cost in zip(harary_cases(weights), costs, strict=True):
            solves = calls(bp.solve, case.network, case.queries, method="kbfm", k=5)
            (timed,), units = in_turns(solves, case.unit_calls())
            (query,) = case.queries
            path = check_path(case.network, query, timed.result)
            require(path.cost == cost, query, f"kbfm's cost is {path.cost}, not {cost}")
            speeds.append(Speed(timed.seconds, median(units), [path]))
    yield Row("Harary, kbfm at k = 5", mean_ratio(speeds), "D", at_most=15, note=in_seconds(speeds))
