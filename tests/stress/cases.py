"""A case is one network, its reference fronts and a supply of queries, all fixed by a seed."""

import math
import random
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

import boundpath as bp
import oracle

from .shapes import SHAPES, one_way
from .weights import INDEPENDENT, PAIRS, draw_pair

FEWEST_NODES, MOST_NODES = 100, 2000
LABELS = 60_000
"""A network is halved until the oracle's search from one node makes no more labels than this."""


class Query(NamedTuple):
    source: int
    target: int
    bound: float
    """The bound, as boundpath gets it."""
    units: float
    """The bound, as the oracle gets it."""
    front: list[tuple[int, int]]
    """The oracle's whole front between the two nodes."""

    def __str__(self):
        return f"{self.source} to {self.target} within {self.bound!r}"


class Case:
    """`graph` is for the oracle, and `net` is the same for boundpath. Queries start at `hub`.

    `attributes` are further `Weights`, by name. The runner sets `rng` anew for each check, so that
    one replays alone, and `note`, which is told what is about to run in case that never ends.
    """

    def __init__(self, graph, cost, delay, hub, *, labels=math.inf, effort=1.0, **attributes):
        self.graph, self.cost, self.delay, self.hub = graph, cost, delay, hub
        self.attributes, self.effort = attributes, effort
        self.fronts = oracle.fronts_from(graph, hub, labels)
        self.reached = [node for node, front in enumerate(self.fronts) if front]
        self.rng, self.note, self.title = random.Random(0), lambda text: None, ""

    def network(self, backwards=False, filtered=True):
        graph = self.graph
        ends = np.array([edge[:2] for edge in graph.edges]).T
        net = bp.Network.from_arrays(
            *(ends[::-1] if backwards else ends),
            self.cost.values,
            self.delay.values,
            graph.directed,
            nodes=range(graph.node_count),
            **{name: weights.values for name, weights in self.attributes.items()},
        )
        if filtered and (graph.closed or graph.no_transit):
            return net.without(edges=sorted(graph.closed), transit=sorted(graph.no_transit))
        return net

    @cached_property
    def net(self):
        return self.network()

    def scaled(self, count):
        """`count` times the effort, rounded at random so that a small share still gets its turn."""
        return int(count * self.effort + self.rng.random())

    def query(self, target=None):
        """The bound is on a point of the front, just short of one, between two, or beyond all."""
        rng = self.rng
        if target is None:
            anywhere = rng.random() < 0.03
            target = rng.choice(range(self.graph.node_count) if anywhere else self.reached)
        front = self.fronts[target]
        draw = rng.random()
        if not front or draw < 0.04:
            units = math.inf
        elif draw < 0.3:
            units = rng.choice(front)[1]
        elif draw < 0.4:
            units = rng.choice(front)[1]
            units = max(units - 1 - int(units * self.delay.tolerance * 10), 0)
        elif draw < 0.65:
            point = rng.randrange(len(front))
            units = rng.randint(front[point][1], front[max(point - 1, 0)][1])
        elif draw < 0.95:
            units = rng.randint(front[-1][1], front[0][1])
        else:
            units = 2 * front[0][1]
        return Query(self.hub, target, self.delay.value(units), units, front)

    def queries(self, count):
        for _ in range(self.scaled(count)):
            query = self.query()
            self.note(str(query))
            yield query


def draw_case(seed, effort=1.0):
    """Any `len(PAIRS)` seeds in a row have every pair of weights."""
    rng = random.Random(seed)
    count = round(FEWEST_NODES * (MOST_NODES / FEWEST_NODES) ** rng.random() ** 2)
    while count > FEWEST_NODES:
        try:
            return _of_size(seed, count, effort, LABELS * effort)
        except oracle.TooHard:
            count //= 2
    return _of_size(seed, FEWEST_NODES, effort, math.inf)


def _of_size(seed, count, effort, labels):
    rng, numbers = random.Random(f"network {seed}"), np.random.default_rng(seed)
    kinds = PAIRS[seed % len(PAIRS)]
    shape, toll = rng.choice(list(SHAPES)), rng.choice(list(INDEPENDENT))
    directed, view = shape == "acyclic" or rng.random() < 0.5, rng.random() < 0.3
    ends = SHAPES[shape](rng, count)
    if directed and shape != "acyclic":
        ends = one_way(rng, ends)
    cost, delay = draw_pair(numbers, len(ends), *kinds)
    edges = [(*edge, c, d) for edge, c, d in zip(ends, cost.units, delay.units, strict=True)]
    graph = oracle.Graph(count, edges, directed)
    if view:
        graph = replace(
            graph,
            closed=frozenset(rng.sample(range(len(edges)), len(edges) // 20)),
            no_transit=frozenset(rng.sample(range(count), count // 40)),
        )
    hub = rng.randrange(5 if shape == "acyclic" else count)
    tolls = INDEPENDENT[toll](numbers, len(ends))
    case = Case(graph, cost, delay, hub, labels=labels, effort=effort, toll=tolls)
    case.title = (
        f"{'directed' if directed else 'undirected'} {shape}{' view' if view else ''} of {count} "
        f"nodes, cost {kinds[0]}, delay {kinds[1]}, toll {toll}"
    )
    return case
