"""The oracle is trusted by the other tests, so its parts are held against one another here."""

import math

import pytest

import oracle
from support import random_graph, random_query

FIGURE_3_1 = oracle.Graph(3, [(0, 1, 1, 4), (0, 1, 2, 1), (1, 2, 4, 1), (1, 2, 1, 2)])
EXACT = {"exact", "full-bfm", "dp-delay", "dp-cost", "cbf"}


@pytest.mark.parametrize("method", oracle.METHODS)
def test_one_label_a_node_misses_the_optimum_of_figure_3_1(method):
    expected = (3, 3, (1, 3)) if method in {*EXACT, "kbfm", "hassin"} else (5, 5, (0, 2))
    assert oracle.METHODS[method](FIGURE_3_1, 0, 2, 5) == (*expected, (0, 1, 2))


def test_closed_edges_and_no_transit_nodes_are_avoided():
    edges = [(0, 1, 1, 1), (2, 1, 1, 1), (0, 2, 5, 1), (0, 2, 9, 1)]

    def paths(**options):
        return [route.edges for route in oracle.all_paths(oracle.Graph(3, edges, **options), 0, 2)]

    assert paths() == [(2,), (3,)]
    assert paths(directed=False) == [(0, 1), (2,), (3,)]
    assert paths(directed=False, closed={2}, no_transit={0, 1, 2}) == [(3,)]


def test_every_method_agrees_with_enumeration():
    infeasible = binding = 0
    for seed in range(400):
        graph = random_graph(seed, views=seed % 3 == 0)
        query = source, target, _ = random_query(seed, graph)
        paths = oracle.all_paths(graph, *query)
        for method, solver in oracle.METHODS.items():
            route = solver(graph, *query)
            assert route in (paths or [None]), (method, graph, query)
            if paths and method in EXACT:
                assert route[:2] == paths[0][:2], (method, graph, query)
        unbounded = oracle.all_paths(graph, source, target)
        least = min((route.delay for route in unbounded), default=math.inf)
        for solver in oracle.LEAST_DELAYS.values():
            assert solver(graph, target)[source] == least, (graph, query)
        infeasible += not paths
        binding += bool(paths) and paths[0].cost > unbounded[0].cost
    assert 20 < infeasible < 120
    assert binding > 30
