"""The published pricing problems of vehicle routing, and column generation on Solomon's."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import boundpath as bp

from .checks import require
from .timing import once


@dataclass(frozen=True)
class Routing:
    """A complete network whose node 0 is the depot."""

    name: str
    costs: Any
    """A square matrix."""
    demands: Any
    capacity: int
    duals: Any = None
    service: Any = None
    """The time spent at each node, if there are windows."""
    windows: dict[Any, Any] = field(default_factory=dict)

    def network(self) -> bp.Network:
        size = len(self.costs)
        tails, heads = np.nonzero(~np.eye(size, dtype=bool))
        cost, load = self.costs[tails, heads], self.demands[heads]
        delay = np.round(cost + self.service[tails], 1) if self.windows else load
        return bp.Network.from_arrays(tails, heads, cost, delay, nodes=range(size), load=load)

    def pricer(self, network: bp.Network) -> bp.Pricer:
        if self.windows:
            return bp.Pricer(network, 0, 0, limits={"load": self.capacity}, windows=self.windows)
        return bp.Pricer(network, 0, 0, self.capacity)

    def check(self, route: bp.Route, duals: Any) -> None:
        """That it is a tour within the limits, with the reduced cost that it claims."""
        nodes: Any = np.array(route.nodes)
        is_tour = nodes[0] == nodes[-1] == 0 and len(set(route.nodes)) == len(nodes) - 1 > 1
        require(is_tour, self.name, f"{route.nodes} is no loop-free tour")
        require(self.demands[nodes].sum() <= self.capacity, self.name, "the load is too large")
        steps, time = self.costs[nodes[:-1], nodes[1:]], 0.0
        reduced = steps.sum() - duals[nodes[1:]].sum()
        require(abs(reduced - route.reduced_cost) < 1e-7, self.name, "the reduced cost is wrong")
        for tail, head, step in zip(nodes, nodes[1:], steps, strict=False) if self.windows else ():
            time = max(time + self.service[tail] + step, self.windows[head][0])
            require(time < self.windows[head][1] + 1e-7, self.name, f"it is late at {head}")


def _distances(points: Any) -> Any:
    return np.sqrt(((points[:, None] - points) ** 2).sum(axis=2))


def capacitated(path: Path) -> Routing:
    """A problem of SPPRCLIB, or one of Roberti's."""
    text = path.read_text()

    def numbers(heading: str, kind: type = int) -> Any:
        found = re.search(rf"{heading}[ :]*([-+.\de\s]*)", text)
        assert found, f"{path} has no {heading}"
        return np.array(found[1].split(), dtype=kind)

    demands = numbers("DEMAND_SECTION")[1::2]
    if "PROFIT_SECTION" in text:
        points = numbers("NODE_COORD_SECTION", float).reshape(-1, 3)[:, 1:]
        costs = np.floor(_distances(points) + 0.5).astype(int)
        duals = numbers("PROFIT_SECTION", float)[1::2]
    else:
        costs = numbers("EDGE_WEIGHT_SECTION").reshape(len(demands), -1)
        duals = -numbers("NODE_WEIGHT_SECTION")
    return Routing(path.stem, costs, demands, int(numbers("CAPACITY")[0]), duals)


def solomon(path: Path, customers: int = 100) -> Routing:
    lines = [line.split() for line in path.read_text().splitlines()]
    numeric = [list(map(int, words)) for words in lines if words and words[0].isdecimal()]
    (_, capacity), rows = numeric[0], np.array(numeric[1 : customers + 2])
    costs = np.floor(10 * _distances(rows[:, 1:3])) / 10
    windows = dict(enumerate(map(tuple, rows[:, 4:6].tolist())))
    return Routing(
        f"{path.stem}.{customers}", costs, rows[:, 3], capacity, None, rows[:, 6], windows
    )


def root_bound(problem: Routing) -> tuple[float, int, float]:
    """The bound of set covering over loop-free routes, the calls it took, and their seconds."""
    import highspy

    size, pricer = len(problem.costs), problem.pricer(problem.network())
    master: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    master.setOptionValue("output_flag", False)
    master.setOptionValue("simplex_strategy", 4)  # The primal method, since columns are added.
    for _ in range(1, size):
        master.addRow(1, highspy.kHighsInf, 0, [], [])

    def add(cost: float, customers: Any) -> None:
        rows = np.array(customers, dtype=np.int32) - 1
        master.addCol(cost, 0, highspy.kHighsInf, len(rows), rows, np.ones(len(rows)))

    for customer in range(1, size):
        add(2 * problem.costs[0, customer], [customer])
    calls, seconds = 0, 0.0
    while True:
        master.run()
        duals = np.array([0, *master.getSolution().row_dual])
        timed = once(partial(pricer.routes, duals, 30, -1e-6, prove=False))
        calls, seconds = calls + 1, seconds + timed.seconds
        if not timed.result:
            return master.getObjectiveValue(), calls, seconds
        for route in timed.result:
            problem.check(route, duals)
            add(route.cost, route.nodes[1:-1])
