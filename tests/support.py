"""Seeded random inputs for the parity tests, and a check of a returned path."""

import math
import random

import numpy as np
import pytest

import boundpath as bp
import oracle
from boundpath._base.parts import Parts


def random_graph(seed, *, max_nodes=7, max_edges=16, max_weight=None, directed=None, views=False):
    """A small `oracle.Graph`, rich in ties, zero weights, parallel edges and loops.

    In half of them a cheap edge tends to be slow, which makes the bound matter. With `views`, some
    edges are closed and some nodes may not be passed through.
    """
    rng = random.Random(seed)
    node_count = max(rng.randint(1, max_nodes), rng.randint(1, max_nodes))
    top = rng.choice([1, 3, 9, 30]) if max_weight is None else max_weight
    related = rng.random() < 0.5
    reach = rng.choice([2, node_count])
    edges = []
    for _ in range(max(rng.randint(0, max_edges), rng.randint(0, max_edges))):
        tail = rng.randrange(node_count)
        head = (tail + rng.randint(1, reach)) % node_count
        cost = rng.randint(0, top)
        delay = max(0, top - cost + rng.randint(-1, 1)) if related else rng.randint(0, top)
        edges.append((tail, head, 0, 0) if rng.random() < 0.05 else (tail, head, cost, delay))
    coin = rng.random() < 0.5

    def some(count):
        return frozenset(item for item in range(count) if views and rng.random() < 0.15)

    return oracle.Graph(
        node_count,
        edges,
        coin if directed is None else directed,
        closed=some(len(edges)),
        no_transit=some(node_count),
    )


def random_lattice(seed, *, max_side=14, views=False):
    """A grid-like `oracle.Graph` with long paths: too large to enumerate, small enough to label."""
    rng = random.Random(f"lattice {seed}")
    width, height = rng.randint(2, max_side), rng.randint(max_side // 2, max_side)
    top, noise = rng.choice([2, 9, 100, 10**13]), rng.choice([0, 0.1, None, None])
    directed = rng.random() < 0.5
    pairs = [(v, v + 1) for v in range(width * height) if (v + 1) % width]
    pairs += [(v, v + width) for v in range(width * (height - 1))]
    pairs += [(head, tail) for tail, head in pairs if directed or rng.random() < 0.05]
    edges = []
    for tail, head in pairs:
        cost = rng.randint(0, top)
        if noise is None or top > 100:
            delay = rng.randint(0, top)
        else:
            delay = top - cost + rng.randint(0, int(noise * top))
        if rng.random() < 0.9:
            edges.append((tail, head, cost, delay))

    def some(count):
        return frozenset(item for item in range(count) if views and rng.random() < 0.07)

    closed, no_transit = some(len(edges)), some(width * height)
    return oracle.Graph(width * height, edges, directed, closed=closed, no_transit=no_transit)


def random_query(seed, graph):
    """`(source, target, max_delay)`: a bound that is mostly binding, and at times too tight."""
    rng = random.Random(f"query {seed}")
    target = rng.randrange(graph.node_count)
    least_delays = oracle.dijkstra(graph, target)
    starts = [v for v, delay in enumerate(least_delays) if delay < math.inf and v != target]
    if starts and rng.random() < 0.9:
        source = max(rng.choice(starts), rng.choice(starts), key=least_delays.__getitem__)
    else:
        source = rng.randrange(graph.node_count)
    least = least_delays[source] if least_delays[source] < math.inf else 10
    slack = [rng.randint(0, least + 2) for _ in range(7)]
    return source, target, max(0, least + rng.choice([-1, 0, math.inf, *slack]))


def to_network(graph):
    """The `bp.Network` of an `oracle.Graph`: same node numbers, edge positions and filters."""
    tails, heads, costs, delays = (
        np.array([edge[field] for edge in graph.edges] or np.zeros(0, np.int64))
        for field in range(4)
    )
    columns = {"cost": costs, "delay": delays}
    parts = Parts(range(graph.node_count), tails, heads, graph.directed, columns)
    net = bp.Network._from_parts(parts)
    if graph.closed or graph.no_transit:
        return net.without(edges=sorted(graph.closed), transit=sorted(graph.no_transit))
    return net


def swapping_chain(stages=70, top=10**15):
    """A network in which every path is on the Pareto front, and a query halfway along that."""
    rng = random.Random(1)
    pairs = [(rng.randrange(top), rng.randrange(top)) for _ in range(stages)]
    edges = [(v, v + 1, *pair[::way]) for v, pair in enumerate(pairs) for way in (1, -1)]
    return bp.Network.from_edges(edges), (0, stages, sum(map(sum, pairs)) // 2)


def check_path(net, path, source, target, max_delay=math.inf):
    """Assert, edge by edge, that `path` is a loop-free path of `net` within the bound."""
    nodes, edges = list(path.nodes), list(path.edges)
    assert (nodes[0], nodes[-1]) == (source, target), f"{nodes} has the wrong ends"
    assert len(nodes) == len(edges) + 1, f"{nodes} does not match the edges {edges}"
    assert len(set(nodes)) == len(nodes), f"{nodes} repeats a node"

    tails, heads, open_edges = net.tails, net.heads, net.open_edges
    for edge, here, there in zip(edges, nodes, nodes[1:], strict=False):
        ends = (tails[edge], heads[edge])
        forwards, backwards = ends == (here, there), ends == (there, here)
        assert forwards or (backwards and not net.directed), f"edge {edge} is not {here, there}"
        assert open_edges[edge], f"edge {edge} is closed"
    if net._parts.no_transit is not None:
        barred = {net._parts.nodes[node] for node in np.flatnonzero(net._parts.no_transit)}
        assert barred.isdisjoint(nodes[1:-1]), f"{nodes} passes through one of {barred}"

    for metric, total in [("cost", path.cost), ("delay", path.delay)]:
        expected = sum(net[metric][edges].tolist())
        assert expected < math.inf, f"{edges} has an edge of infinite {metric}"
        if isinstance(total, float):
            expected = pytest.approx(expected, rel=1e-9, abs=0)
        assert total == expected, f"the {metric} is {total}, but its edges add up to {expected}"
    allowed = max_delay * (1 + 1e-9) if isinstance(path.delay, float) else max_delay
    assert path.delay <= allowed, f"the delay {path.delay} exceeds {max_delay}"


def four_classes(size=40):
    """A complete network in which every cycle is negative, and no proof comes soon."""
    rows = [(u, v, -2 if u % 4 == v % 4 else -1, 1) for u in range(size) for v in range(u)]
    return bp.Network.from_edges(rows, False, negative_costs=True)
