"""Networks like those of the other suites, from other seeds, with bounds from tight to loose."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial

import boundpath as bp

from ..cases import Case, mean_ratio, speed_of
from ..checks import check_cost
from ..queries import Query, between, calls
from ..reference import Reference
from ..rows import Row, number
from ..settings import Settings
from ..timing import in_turns, median
from .thesis import TARGETS, harary_networks

_SHARES = (0.2, 0.5, 0.8)
# How to make each kind from a seed, and its far end.
_LIKE_HARD: dict[str, tuple[Callable[..., bp.Network], int]] = {
    "grid300-random": (partial(bp.grid, 300, 300), 89_999),
    "grid100-related": (partial(bp.grid, 100, 100, "related", 200), 9_999),
    "harary5000-random": (partial(bp.harary, 9, 5000), 1_250),
    "harary5000-related": (partial(bp.harary, 9, 5000, "related", 200), 1_250),
}


def other_seeds(settings: Settings) -> Iterator[Row]:
    """Networks like those of `thesis` and `hard`, from seeds 2 to 6.

    The first are checked against `full-bfm`, and the second against Lagrangian bounds.
    """
    seeds = range(2, settings.size(7, 3))
    for weights in TARGETS:
        speeds = []
        for network in (net for seed in seeds for net in harary_networks(weights, seed)):
            query = Query.of(*bp.hard_query(network))
            (swept,) = calls(bp.solve, network, [query], method="full-bfm")
            optimum = None if (path := swept()) is None else int(path.cost)
            speeds.append(speed_of(Case(Reference(network), [query], [optimum]), seconds=0.1))
        note = f"{len(speeds)} networks; worst {number(max(s.ratio for s in speeds))} D"
        yield Row(f"other seeds, Harary, {weights} weights", mean_ratio(speeds), "D", note=note)
    for name, (make, target) in _LIKE_HARD.items():
        ratios = sorted(ratio for seed in seeds for ratio in _ratios(make(seed=seed), target))
        note = (
            f"{len(ratios)} queries; median {number(ratios[len(ratios) // 2])} D, "
            f"worst {number(ratios[-1])} D"
        )
        yield Row(f"other seeds, {name}", sum(ratios) / len(ratios), "D", note=note)


def _ratios(network: bp.Network, target: int) -> Iterator[float]:
    reference = Reference(network)
    queries = [between(network, 0, target, share) for share in _SHARES]
    timings, units = in_turns(
        calls(bp.solve, network, queries), reference.dijkstras(7), seconds=0.2
    )
    for query, timed in zip(queries, timings, strict=True):
        check_cost(network, query, timed.result, *reference.cost_range(query))
        yield timed.seconds / median(units)
