"""Random problems with resource constraints and shared-risk groups, and all their paths."""

import math
import random
from functools import cache
from typing import NamedTuple

import numpy as np

import boundpath as bp
import oracle
from support import check_path, random_graph, random_query, to_network


class Problem(NamedTuple):
    net: bp.Network
    query: tuple
    limits: dict
    groups: list
    """The set of shared-risk groups of each edge."""
    paths: list
    """Every path within the limits, by cost and then delay."""

    def check(self, path):
        check_path(self.net, path, *self.query)
        assert tuple(path.edges) in {tuple(known.edges) for known in self.paths}
        for name in self.limits:
            total = total_of(name, self.net[name][list(path.edges)].tolist())
            assert math.isclose(path.totals[name], total, abs_tol=1e-15)


def total_of(name, values):
    return 1 - math.prod(1 - value for value in values) if name == "loss" else sum(values)


def meets(name, values, limit):
    closed = (1 if name == "loss" else math.inf) in values
    return not closed and total_of(name, values) <= limit + 1e-12


@cache
def random_problem(seed):
    """Every other one is a view, and one in five is prepared. Two in three have `limits`."""
    rng = random.Random(f"problem {seed}")
    graph = random_graph(seed, max_nodes=8, max_edges=20, views=seed % 2 == 1)
    source, target, max_delay = random_query(seed, graph)
    if rng.random() < 0.4:
        max_delay = 2 * max_delay + 3

    def column(choices):
        return [rng.choice(choices) for _ in graph.edges]

    columns = {
        "hops": column([1]),
        "jitter": column([*range(10), *range(10), math.inf]),
        "power": column([0, 0.1, 0.2, 0.7, 1 / 3, 2.5]),
        "loss": column([0, 0.01, 0.1, 0.25, 0.5] * 4 + [1]),
    }
    groups = [{group for group in "abcde" if rng.random() < 0.1} for _ in graph.edges]
    attributes = {name: np.array(values) for name, values in columns.items() if name != "hops"}
    net = to_network(graph).with_weights(srlg=[";".join(sorted(g)) for g in groups], **attributes)
    if seed % 5 == 0:
        net = net.prepare()

    paths = oracle.all_paths(graph, source, target, max_delay)
    limits = {}
    if paths:
        model = rng.choice(paths)
        for name in rng.sample(sorted(columns), rng.choice([0, 0, 1, 1, 2, 4])):
            along = rng.choice([model, model, model, rng.choice(paths)]).edges
            limits[name] = total_of(name, [columns[name][edge] for edge in along])
            limits[name] *= rng.choice([1, 1, 1, 1.3, 0.9])
    paths = [
        path
        for path in paths
        if all(meets(n, [columns[n][edge] for edge in path.edges], limits[n]) for n in limits)
    ]
    return Problem(net, (source, target, max_delay), limits, groups, paths)


def totals(paths):
    return [(path.cost, path.delay) for path in paths]


def swapping_chain(stages, seed=1):
    """A network in which every path is on the Pareto front, and a bound that half of them meet."""
    rng = random.Random(seed)
    edges = []
    for stage in range(stages):
        weight = rng.randint(10**12, 10**13)
        edges += [(stage, stage + 1, weight, 0), (stage, stage + 1, 0, weight)]
    jitter = [rng.randint(0, 10**6) for _ in edges]
    return bp.Network.from_edges(edges, jitter=jitter), sum(edge[2] for edge in edges) // 2
