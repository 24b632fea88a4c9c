import pickle

import numpy as np
import pytest

import boundpath as bp

EDGES = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 5, 2)]


def test_arrays_are_in_input_order_and_read_only():
    net = bp.Network.from_edges(iter(EDGES), directed=False, bandwidth=[10, 20, 30])
    assert (net.node_count, net.edge_count, net.directed) == (3, 3, False)
    assert net.nodes == ("a", "b", "z")
    assert (net.tails.tolist(), net.heads.tolist()) == (["a", "b", "a"], ["b", "z", "z"])
    assert (net["bandwidth"].tolist(), net["hops"].tolist()) == ([10, 20, 30], [1, 1, 1])
    for array in (net.tails, net["cost"], pickle.loads(pickle.dumps(net))["delay"]):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(AttributeError):
        net.directed = True


def test_changing_an_input_array_changes_nothing():
    tails, heads = np.array([0, 1], dtype=np.uint32), np.array([1, 2], dtype=np.uint32)
    cost, delay, nodes, mask = (
        np.array([1, 2]),
        np.array([0.5, 0.25]),
        np.arange(3),
        np.ones(2, bool),
    )
    net = bp.Network.from_arrays(tails, heads, cost, delay, nodes=nodes).where(mask)
    for array in (tails, heads, cost, delay, nodes, mask):
        array[:] = 0
    for copy in (net, pickle.loads(pickle.dumps(net))):
        path = bp.solve(copy, 0, 2)
        assert (path.nodes, path.cost, path.delay) == ((0, 1, 2), 3, 0.75)


@pytest.mark.parametrize(
    "names",
    [
        (10**15, -5, 7),
        (10**30, 0, 1),
        (-(2**63), 2**63 - 1, 0),
        (7, "7", (7, 0)),
        (0.5, frozenset(), b"x"),
    ],
)
def test_nodes_keep_their_identity(names):
    net = bp.Network.from_edges([(names[0], names[1], 1, 1), (names[1], names[2], 1, 1)])
    assert net.node_count == 3
    nodes = bp.solve(net, names[0], names[2]).nodes
    assert [(node, type(node)) for node in nodes] == [(name, type(name)) for name in names]
    assert bp.solve_many(net, [names[0]], [names[2]])[0].nodes == names


@pytest.mark.parametrize("spread", [3, 50, 10**12, 2**52, 2**53, 2**63 - 1])
def test_integer_ids_ascend_however_they_are_scattered(spread):
    rng = np.random.default_rng(spread)
    tails, heads = rng.choice(rng.integers(-spread, spread, 90), (2, 200))
    net = bp.Network.from_arrays(tails, heads, np.ones(200), np.ones(200))
    assert list(net.nodes) == sorted({*tails.tolist(), *heads.tolist()})
    assert (net.tails.tolist(), net.heads.tolist()) == (tails.tolist(), heads.tolist())


def test_listed_nodes_keep_their_order_and_need_no_edge():
    net = bp.Network.from_edges([(3, 1, 1, 1)], nodes=[9, 3, 1])
    assert list(net.nodes) == [9, 3, 1]
    with pytest.raises(bp.NoPathError) as caught:
        bp.solve(net, 3, 9)
    assert (caught.value.reason, caught.value.least_delay) == ("unreachable", None)


@pytest.mark.parametrize(
    ("node", "matches"),
    [("Berlim", ("Berlin",)), ("PARIS", ("Paris",)), ("7", (7,)), (8, ("8",)), ([1], ())],
)
def test_an_unknown_node_comes_with_close_matches(node, matches):
    net = bp.Network.from_edges([("Berlin", "Paris", 1, 1), (7, "8", 1, 1)])
    with pytest.raises(KeyError) as caught:
        bp.solve(net, node, "Paris")
    assert (caught.value.node, caught.value.matches) == (node, matches)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: bp.Network.from_edges([("a", "b", 1)]),
            r"edge 0 must be \(tail, head, cost, delay\)",
        ),
        (lambda: bp.Network.from_edges([("a", ["b"], 1, 1)]), "not hashable"),
        (lambda: bp.Network.from_edges([("a", None, 1, 1)]), "edge 0 has no head"),
        (lambda: bp.Network.from_edges(EDGES, directed="no"), "directed must be True or False"),
        (lambda: bp.Network.from_edges(EDGES, nodes=["a", "a"]), "listed twice"),
        (lambda: bp.Network.from_arrays([0], [1, 2], [1], [1]), "1 tails but 2 heads"),
        (lambda: bp.Network.from_arrays([0], [1], [1, 2], [1]), "1 edges but 2 values of cost"),
        (lambda: bp.Network.from_arrays([0], [1], np.ones((1, 1)), [1]), "one dimension"),
        (lambda: bp.Network.from_arrays(np.array([np.nan]), [1], [1], [1]), "no tail"),
        (lambda: bp.Network.from_arrays([0], [1], np.ma.array([1], mask=[1]), [1]), "missing"),
        (lambda: bp.Network.from_arrays([0], [1], [1], np.array([1], "M8[ms]")), "not a number"),
        (lambda: bp.Network.from_edges(EDGES)["dealy"], "no attribute 'dealy'.*'cost', 'delay'"),
        (
            lambda: bp.solve(bp.Network.from_arrays([0], [1], km=[1]), 0, 1),
            "no cost and no delay.*'km'",
        ),
        (lambda: bp.solve(EDGES, "a", "z"), "expected a Network"),
        (lambda: bp.solve(bp.Network.from_edges(EDGES), "a", "z", k=3), "cannot honour k"),
        (bp.Network, "from_edges"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises(bp.InputError, match=message):
        make()


def test_networks_paths_and_errors_pickle():
    net = bp.Network.from_edges(EDGES, note=["x", None, ("y",)]).without(edges=[2])
    copy = pickle.loads(pickle.dumps(net))
    assert copy == net != bp.Network.from_edges(EDGES, note=["x", None, ("y",)])
    path = bp.solve(copy, "a", "z", 8)
    again = pickle.loads(pickle.dumps(path))
    assert (again, again.totals, again.stats) == (path, {"delay": 8}, path.stats)
    for fails in (
        lambda: bp.solve(net, "a", "z", 7),
        lambda: bp.solve(net, "A", "z"),
        lambda: net.with_weights(cost=[1, -1, 1]),
        lambda: bp.solve(bp.grid(99, 99), 0, 9800, time_limit=0),
    ):
        with pytest.raises(bp.BoundpathError) as caught:
            fails()
        error = pickle.loads(pickle.dumps(caught.value))
        assert (type(error), str(error), vars(error)) == (
            caught.type,
            str(caught.value),
            vars(caught.value),
        )


def test_printing():
    net = bp.Network.from_edges([("<a>", "b", 1, 0.1), ("b", "c", 2, 0.2)])
    path = bp.solve(net, "<a>", "c")
    assert repr(net) == "<Network: 3 nodes, 2 directed edges; cost, delay>"
    assert str(path) == "<a> -> b -> c: cost 3, delay 0.3 (optimal)"
    assert "&lt;a&gt;" in path._repr_html_()
    assert "92 more" in repr(bp.solve(bp.grid(100, 1), 0, 99))
