import networkx as nx
import numpy as np
import pytest

import boundpath as bp


def pairs(net):
    return list(zip(net.tails.tolist(), net.heads.tolist(), strict=True))


@pytest.mark.parametrize("nodes", range(3, 12))
def test_harary_has_the_fewest_edges_for_its_connectivity(nodes):
    for degree in range(2, nodes):
        net = bp.harary(degree, nodes)
        graph = nx.Graph(pairs(net))
        assert not net.directed
        assert pairs(net) == sorted({tuple(sorted(pair)) for pair in graph.edges})
        degrees = [graph.degree[node] for node in range(nodes)]
        assert degrees == [degree + degree * nodes % 2] + [degree] * (nodes - 1)
        assert nx.node_connectivity(graph) == degree


def test_harary_of_odd_degree_and_odd_order_follows_case_3():
    ring = set(pairs(bp.harary(2, 7)))
    assert set(pairs(bp.harary(3, 7))) - ring == {(0, 4), (1, 5), (2, 6), (0, 3)}


@pytest.mark.parametrize(("width", "height"), [(1, 1), (1, 4), (4, 1), (5, 3)])
def test_grid_numbers_its_nodes_by_rows(width, height):
    net = bp.grid(width, height)
    cells = nx.grid_2d_graph(height, width)
    assert pairs(net) == sorted(tuple(y * width + x for y, x in edge) for edge in cells.edges)
    places = dict(net.to_networkx().nodes(data=True))
    assert places == {y * width + x: {"x": x, "y": y} for y, x in cells}


@pytest.mark.parametrize("make", [bp.harary, bp.grid])
def test_weights_fill_their_range_and_follow_the_seed(make):
    random, related = make(9, 40, max_weight=6), make(9, 40, "related", 6)
    assert set(random["cost"]) == set(random["delay"]) == set(related["cost"]) == {1, 2, 3, 4, 5}
    assert set(related["cost"] + related["delay"]) == {6}
    assert np.array_equal(random["cost"], make(np.int8(9), np.int8(40), max_weight=6)["cost"])
    assert not np.array_equal(random["cost"], make(9, 40, max_weight=6, seed=2)["cost"])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bp.harary(5, 5), "degree must be at most 4"),
        (lambda: bp.harary(1, 8), "degree must be at least 2"),
        (lambda: bp.harary(2, -3), "nodes must be at least 3"),
        (lambda: bp.harary(2.5, 8), "degree must be an integer"),
        (lambda: bp.harary(4, 10**12), "would have 1,000,000,000,000 nodes"),
        (lambda: bp.harary(4, 8, weights="Related"), "weights must be one of"),
        (lambda: bp.harary(4, 8, max_weight=1), "max_weight must be at least 2"),
        (lambda: bp.harary(4, 8, max_weight=2**40), "max_weight must be at most"),
        (lambda: bp.harary(4, 8, seed=None), "seed must be an integer"),
        (lambda: bp.harary(4, np.arange(3)), "nodes must be an integer"),
        (lambda: bp.grid(0, 3), "width must be at least 1"),
        (lambda: bp.grid(3, True), "height must be an integer"),
        (lambda: bp.grid(10**6, 10**6), "would have"),
    ],
)
def test_impossible_parameters_are_named(call, message):
    with pytest.raises(bp.InputError, match=message):
        call()


def test_a_network_too_large_for_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr("boundpath._generators.parameters.default_memory_limit", lambda: 2**20)
    with pytest.raises(bp.LimitError, match="1,998,000 edges"):
        bp.grid(1000, 1000)
