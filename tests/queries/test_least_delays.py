import dataclasses
import math
import random

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import random_graph, random_lattice, to_network

pytestmark = pytest.mark.parametrize("method", list(oracle.LEAST_DELAYS))


def test_agrees_with_the_oracle(method):
    graphs = [random_graph(seed, views=seed % 2) for seed in range(2000)]
    graphs += [random_lattice(seed, views=seed % 2) for seed in range(40)]
    for seed, graph in enumerate(graphs):
        target = seed % graph.node_count
        delays = bp.least_delays(to_network(graph), target, method=method)
        assert delays.tolist() == oracle.LEAST_DELAYS[method](graph, target), seed


def test_floats_of_any_magnitude_keep_their_precision(method):
    for seed in range(200):
        rng, graph = random.Random(seed), random_graph(seed, views=True)
        edges = [(*edge[:3], edge[3] * 10 ** rng.uniform(-15, 15)) for edge in graph.edges]
        graph = dataclasses.replace(graph, edges=edges)
        delays = bp.least_delays(to_network(graph), 0, method)
        assert delays.tolist() == pytest.approx(oracle.dijkstra(graph, 0), rel=1e-12, abs=0), seed


def test_follows_the_order_of_the_nodes_and_sums_decimals_as_written(method):
    edges = [("a", "b", 1, 0.1), ("b", "c", 1, 0.2), ("d", "c", 1, math.inf)]
    net = bp.Network.from_edges(edges, nodes=list("cdab"))
    assert bp.least_delays(net, "c", method).tolist() == [0, math.inf, 0.3, 0.2]


def test_large_integers_stay_exact(method):
    net = bp.Network.from_edges([(0, 1, 1, 2**60), (1, 2, 1, 1), (2, 3, 1, 0)])
    reached = bp.least_delays(net, 3, method)
    assert (reached.dtype, reached.tolist()) == (np.int64, [2**60 + 1, 1, 0, 0])
    assert bp.least_delays(net, 2, method).tolist() == [2**60 + 1, 1, 0, math.inf]


@pytest.mark.parametrize("resource", ["time", "memory"])
def test_a_limit_that_runs_out_is_an_error(method, resource):
    net = bp.grid(60, 60)
    with pytest.raises(bp.LimitError, match=f"larger {resource}_limit"):
        bp.least_delays(net, net.nodes[0], method, **{f"{resource}_limit": 0})


def test_bad_arguments_are_named(method):
    net = bp.Network.from_edges([(0, 1, 1, 1)])
    with pytest.raises(bp.UnknownNodeError):
        bp.least_delays(net, 2, method)
    with pytest.raises(bp.InputError, match="method must be one of"):
        bp.least_delays(net, 1, method.upper())
