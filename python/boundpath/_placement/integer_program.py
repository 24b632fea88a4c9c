"""The choice among the known paths of a small problem, as an integer program in HiGHS.

Each path is taken or not, and a demand takes one at most. The volume placed is greatest, or else
the placed demands stay placed and their cost is least. Other paths may exist, so this gives no
bound. The core checks the choice in whole numbers.
"""

from __future__ import annotations

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from .._base.budget import Budget
from .._base.parts import Array
from .program import import_highs

_BRANCHES = 50
"""The nodes of branch and bound. More prove more, but a better choice is mostly found early."""
_SECONDS_BETWEEN_CHECKS = 0.02


def best_choice(
    paths: list[tuple[int, bool, list[int]]],
    volumes: Array,
    capacities: Array,
    costs: Array | None,
    budget: Budget,
) -> list[bool]:
    """Whether to take each path. One comes as its demand, whether it is in use, and its links.

    With `costs`, which has one for each link, the aim is the cost.
    """
    demands, taken, routes = zip(*paths, strict=True)
    count, scale = len(paths), volumes.mean()
    # The rows are the demands, and then the links that some path has.
    hops = [len(route) + 1 for route in routes]
    entries = [[demand, *(len(volumes) + link for link in route)] for demand, _, route in paths]
    used, rows = np.unique(np.concatenate(entries), return_inverse=True)
    most = np.concatenate([np.ones(len(volumes)), capacities / scale])[used]
    sizes, starts = volumes[list(demands)] / scale, np.cumsum(hops) - hops
    values = np.repeat(sizes, hops)
    values[starts] = 1
    least, objective = np.full(len(most), -np.inf), -sizes
    if costs is not None:
        least[rows[starts[list(taken)]]] = 1
        objective = sizes * [costs[route].sum(dtype=np.float64) for route in routes]
        objective /= objective.mean() or 1

    highs = import_highs().Highs()
    for name, value in {
        "output_flag": False,
        "mip_max_nodes": _BRANCHES,
        "time_limit": budget.left().seconds,
    }.items():
        highs.setOptionValue(name, value)
    highs.addRows(len(most), least, most, 0, [], [], [])
    highs.addCols(
        count, objective, np.zeros(count), np.ones(count), len(rows), starts, rows, values
    )
    highs.changeColsIntegrality(count, np.arange(count), np.ones(count, np.uint8))
    highs.setSolution(count, np.arange(count), np.array(taken, np.float64))
    _run(highs, budget)
    return [value > 0.5 for value in highs.getSolution().col_value]


def _run(highs: Any, budget: Budget) -> None:
    """On another thread, so that Ctrl-C is raised here and not inside HiGHS."""
    ended = threading.Event()

    def check(event: Any) -> None:
        event.data_in.user_interrupt = ended.is_set()

    highs.cbMipInterrupt.subscribe(check)
    with ThreadPoolExecutor(1) as pool:
        try:
            running = pool.submit(highs.run)
            while not wait([running], _SECONDS_BETWEEN_CHECKS).done:
                budget.poll()
        finally:
            ended.set()
    running.result()
