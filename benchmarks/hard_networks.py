"""Four hard networks, made from their seeds, and three queries on each.

Two independent exact solvers agree on the optima.
"""

from __future__ import annotations

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import boundpath as bp


@dataclass(frozen=True)
class HardNetwork:
    make: Callable[[], bp.Network]
    source: int
    target: int
    optima: dict[int, int]
    """The least cost for each bound on the delay."""


def _grid(side: int, related: bool) -> bp.Network:
    """Each edge draws its cost and then its delay, which if related is near 100 less the cost."""
    grid, draw = bp.grid(side, side), random.Random(1).randint
    costs, delays = [], []
    for _ in range(grid.edge_count):
        costs.append(draw(1, 99))
        delays.append(max(1, 100 - costs[-1] + draw(-10, 10)) if related else draw(1, 99))
    return bp.Network.from_arrays(grid.tails, grid.heads, costs, delays, directed=False)


HARD_NETWORKS = {
    "grid300-random": HardNetwork(
        partial(_grid, 300, False), 0, 89_999, {17495: 19992, 22600: 16103, 27705: 14587}
    ),
    "grid100-related": HardNetwork(
        partial(_grid, 100, True), 0, 9_999, {6939: 11911, 10178: 8612, 13416: 5752}
    ),
    "harary5000-random": HardNetwork(
        partial(bp.harary, 9, 5000), 1_250, 0, {9345: 10667, 14472: 7004, 19599: 5966}
    ),
    "harary5000-related": HardNetwork(
        partial(bp.harary, 9, 5000, "related", 200),
        1_250,
        0,
        {26433: 36377, 48956: 18044, 71479: 12152},
    ),
}
