"""`where`, `without` and `with_weights`."""

import math
import pickle
import random

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import check_path, random_graph, random_query, to_network


@pytest.fixture
def net():
    edges = [
        ("a", "b", 1, 1),
        ("b", "z", 1, 1),
        ("a", "c", 2, 1),
        ("c", "z", 2, 1),
        ("a", "z", 9, 1),
    ]
    return bp.Network.from_edges(
        edges,
        directed=False,
        bandwidth=[10, 40, 100, 100, 400],
        affinity=[1, 0, 2, 3, 0],
        srlg=["duct;7", ["bridge", 7], {"bridge"}, None, ""],
    )


def test_stacked_views_and_new_weights_agree_with_enumeration():
    found = 0
    for seed in range(1500):
        rng, graph = random.Random(seed), random_graph(seed, max_nodes=8, max_edges=22)
        source, target, max_delay = query = random_query(seed, graph)
        keep = [rng.random() < 0.9 for _ in graph.edges]
        groups = [rng.randrange(8) for _ in graph.edges]
        costs = [rng.randint(0, 9) for _ in graph.edges]
        nodes, transit = ({v for v in range(graph.node_count) if rng.random() < 0.1} for _ in "ab")
        net = to_network(graph).with_weights(srlg=groups)
        view = (net.prepare() if seed % 3 == 0 else net).where(keep).without(nodes=nodes)
        view = view.with_weights(cost=costs).without(srlgs=groups[:1], transit=transit)

        edges = [(u, v, cost, d) for (u, v, _, d), cost in zip(graph.edges, costs, strict=True)]
        closed = {
            at
            for at, edge in enumerate(edges)
            if not keep[at] or groups[at] == groups[0] or nodes & {*edge[:2]}
        }
        assert set(np.flatnonzero(~view.open_edges)) == closed
        assert net.open_edges.all()
        filtered = oracle.Graph(
            graph.node_count, edges, graph.directed, frozenset(closed), frozenset(transit)
        )
        expected = oracle.cheapest_path(filtered, *query)
        if expected is None:
            with pytest.raises(bp.NoPathError):
                bp.solve(view, *query)
            continue
        path = bp.solve(view, *query)
        check_path(view, path, source, target, max_delay)
        assert (path.cost, path.delay) == (expected.cost, expected.delay), seed
        found += 1
    assert 500 < found < 1300


def test_masks_keep_the_positions_of_edges(net):
    assert bp.solve(net.where(net["bandwidth"] >= 100), "a", "z").edges == (2, 3)
    assert bp.solve(net.where(net["affinity"] & 1 == 0), "a", "z").edges == (4,)


@pytest.mark.parametrize(
    ("excluded", "closed"),
    [
        ({"nodes": ["b"]}, [0, 1]),
        ({"edges": [3, np.int64(0)]}, [0, 3]),
        ({"edges": np.array([4, 1])}, [1, 4]),
        ({"edges": [("z", "b")]}, [1]),
        ({"srlgs": ["duct"]}, [0]),
        ({"srlgs": [7]}, [0, 1]),
        ({"srlgs": ["7", "bridge"]}, [0, 1, 2]),
        ({"transit": ["b"]}, []),
        ({}, []),
    ],
)
def test_what_each_exclusion_closes(net, excluded, closed):
    view = net.without(**excluded)
    assert np.flatnonzero(~view.open_edges).tolist() == closed
    assert pickle.loads(pickle.dumps(view)) == view


def test_a_node_without_transit_still_starts_and_ends_paths(net):
    view = net.without(transit=["a", "b", "z"])
    assert bp.solve(view, "a", "z").nodes == ("a", "c", "z")
    assert bp.solve(view, "a", "b").nodes == ("a", "b")


def test_a_view_does_not_follow_its_mask(net):
    mask = net["bandwidth"] >= 100
    view = net.where(mask)
    mask[:] = True
    assert view.open_edges.tolist() == [False, False, True, True, True]


def test_new_weights_leave_the_old_network_alone(net):
    assert bp.solve(net.with_weights(cost="hops"), "a", "z").edges == (4,)
    assert bp.solve(net.with_weights(cost=[math.inf, 1, 1, 1, 3]), "a", "z").edges == (2, 3)
    assert bp.solve(net, "a", "z", limits={"affinity": 0}).edges == (4,)
    recoloured = net.with_weights(affinity=[0] * 5, srlg=list("vwxyz"))
    assert bp.solve(recoloured, "a", "z", limits={"affinity": 0}).edges == (0, 1)
    assert net.without(srlgs=["duct"]).open_edges.sum() == 4
    assert recoloured.without(srlgs=["v", "w"]).open_edges.sum() == 3


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda net: net.where(net["bandwidth"]), "True or False"),
        (lambda net: net.where([True]), "each of the 5 edges"),
        (lambda net: net.where([[True], [True, False]]), "True or False"),
        (lambda net: net.where(True), "sequence"),
        (lambda net: net.without(edges=[5]), "not an edge"),
        (lambda net: net.without(edges=[-1]), "not an edge"),
        (lambda net: net.without(edges=np.array([0, 5])), "not an edge"),
        (lambda net: net.without(edges=net["bandwidth"] > 0), "not an edge"),
        (lambda net: net.without(edges=[("b", "c")]), "no edge from"),
        (lambda net: net.without(srlgs=["dukt"]), "'dukt'.*'duct'"),
        (lambda net: net.without(srlgs=[["duct"]]), "flat list"),
        (lambda net: net.without(srlgs=[("duct", [])]), "flat list"),
        (lambda net: net.without(srlgs="duct"), "sequence"),
        (lambda net: net.with_weights(cost=[1]), "5 edges"),
        (lambda net: net.with_weights(delay=[1, 1, -1, 1, 1]), "edge 2"),
    ],
)
def test_mistakes_are_named(net, mistake, message):
    with pytest.raises(bp.InputError, match=message):
        mistake(net)


def test_an_unknown_node_is_not_excluded_in_silence(net):
    with pytest.raises(bp.UnknownNodeError):
        net.without(nodes=["q"])
