import math
import pickle
import random
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import networkx as nx
import pytest

import boundpath as bp
import oracle
from oracle.segment_lists import best_segment_lists

WEIGHTS = {
    "small": lambda rng: rng.randint(1, 4),
    "zeros": lambda rng: rng.choice([0, 0, 0, 1, 2]),
    "tenths": lambda rng: Fraction(rng.randint(0, 6), 10),
    "sevenths": lambda rng: Fraction(rng.randint(0, 6), 7),
    "spread": lambda rng: rng.choice([Fraction(1, 3), Fraction(2, 3), 1, Fraction(10**9, 3)]),
    "closed": lambda rng: rng.choice([1, 1, 2, 3, math.inf]),
}


def random_walk(rng, graph, revisit):
    """Any path, so that most are far from shortest."""
    arcs = list(replace(graph, edges=[(*edge[:2], 0, 0) for edge in graph.edges]).arcs())
    nodes, edges = [rng.randrange(graph.node_count)], []
    while len(edges) < 6:
        ways = [a for a in arcs if a.tail == nodes[-1] and (revisit or a.head not in nodes)]
        if not ways:
            break
        arc = rng.choice(ways)
        nodes.append(arc.head)
        edges.append(arc.edge)
    return tuple(nodes), tuple(edges)


@pytest.mark.parametrize("kind", WEIGHTS)
def test_against_enumeration(kind):
    seen = Counter()
    for seed in range(500):
        rng = random.Random(f"{kind} {seed}")
        count, directed = rng.randint(2, 6), rng.random() < 0.6
        edges = [
            (rng.randrange(count), rng.randrange(count), WEIGHTS[kind](rng), 0)
            for _ in range(rng.randint(count, 10))
        ]
        graph = oracle.Graph(count, edges, directed)
        tails, heads, weights, _ = zip(*edges, strict=True)
        igp = [float(w) if isinstance(w, Fraction) else w for w in weights]
        delays = [rng.choice([1] * 20 + [math.inf]) for _ in edges]
        metric = rng.choice(["cost", "igp"])
        costs = igp if metric == "cost" else [1] * len(edges)
        net = bp.Network.from_arrays(
            tails, heads, costs, delays, directed, nodes=range(count), igp=igp
        )
        if rng.random() < 0.4:
            net = net.without(edges=rng.sample(range(len(edges)), 2), transit=[0])
        nodes, taken = random_walk(rng, graph, revisit=rng.random() < 0.1)
        path = replace(bp.solve(net, 0, 0), nodes=nodes, edges=taken)
        found = bp.segments(net, path, metric)
        assert found in best_segment_lists(graph, nodes, taken), seed
        seen.update(what for what, _ in found)
        seen["long"] += len(found) < len(taken)
    assert min(seen["node"], seen["edge"], seen["long"]) > 40


def test_a_hidden_edge_still_draws_traffic():
    net = bp.Network.from_edges([("a", "b", 1, 1), ("b", "z", 1, 1), ("a", "z", 1, 1)])
    view = net.without(edges=[2])
    assert bp.segments(view, bp.solve(view, "a", "z")) == [("node", "b"), ("node", "z")]


def test_small_floats_beside_a_huge_one_do_not_tie():
    net = bp.Network.from_edges([(0, 1, 0.31, 1), (0, 1, 0.62, 1), (0, 1, 1e18, 1)])
    assert bp.segments(net, bp.solve(net, 0, 1)) == [("node", 1)]
    net = bp.Network.from_edges([(0, 1, 0.31, 1), (0, 1, 0.62, 1), (1, 2, 1e18, 1)])
    assert bp.segments(net, bp.solve(net, 0, 2)) == [("node", 2)]


def test_a_graph_and_a_pickle():
    graph = nx.path_graph("abc")
    found = bp.segments(graph, bp.solve(graph, "a", "c", cost="hops", delay="hops"), "hops")
    assert pickle.loads(pickle.dumps(found)) == [("node", "c")]
    assert found[0].label is None


def test_mistakes_are_named():
    net = bp.Network.from_edges([(0, 1, -1, 1), (1, 2, 1, 1)], negative_costs=True)
    path = bp.solve(net, 0, 2)
    assert bp.segments(net, path, "delay") == [("node", 2)]
    for arguments, message in [
        ((net, path), "negative"),
        ((net, path, "igp"), "no attribute 'igp'"),
        ((net, [0, 1, 2]), "a query returned"),
        ((net, replace(path, edges=(1, 0))), "not one of this network"),
        ((net, replace(path, edges=(0, 7))), "not one of this network"),
        ((net, replace(path, nodes=(2, 1, 0), edges=(1, 0))), "not one of this network"),
    ]:
        with pytest.raises(bp.InputError, match=message):
            bp.segments(*arguments)


def test_the_time_limit_holds():
    net = bp.grid(150, 150)
    path = bp.solve(net, 0, 150 * 150 - 1)
    with pytest.raises(bp.LimitError, match="time_limit"):
        bp.segments(net, path, time_limit=0)
