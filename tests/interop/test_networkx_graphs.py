import networkx as nx
import numpy as np
import pytest

import boundpath as bp
import oracle
from support import random_graph, random_query

CLASSES = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def triangle(kind=nx.Graph):
    graph = kind()
    graph.add_edge("a", "b", length=1, travel_time=4.5, lanes=2, name="High St")
    graph.add_edge("b", (0, 1), length=1, travel_time=4.5)
    graph.add_edge("a", (0, 1), length=5, travel_time=1.0, lanes=1)
    graph.add_node("alone", height=3)
    return graph


def convert(graph):
    return bp.Network.from_networkx(graph, cost="length", delay="travel_time")


@pytest.mark.parametrize("kind", CLASSES)
def test_solving_a_graph_agrees_with_enumeration(kind):
    found = 0
    for seed in range(150):
        sample, graph = random_graph(seed), kind()
        graph.add_nodes_from(range(sample.node_count))
        graph.add_edges_from((u, v, {"km": km, "ms": ms}) for u, v, km, ms in sample.edges)
        edges = [(u, v, data["km"], data["ms"]) for u, v, data in graph.edges(data=True)]
        plain = oracle.Graph(sample.node_count, edges, graph.is_directed())
        source, target, bound = random_query(seed, plain)
        expected = oracle.cheapest_path(plain, source, target, bound)
        if expected is None:
            with pytest.raises(bp.NoPathError):
                bp.solve(graph, source, target, max_delay=bound, cost="km", delay="ms")
            continue
        path = bp.solve(graph, source, target, max_delay=bound, cost="km", delay="ms")
        assert (path.cost, path.delay) == expected[:2]
        assert sum(edges[edge][2] for edge in path.edges) == path.cost
        found += 1
    assert found > 90


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_a_path_maps_back_to_the_keys_of_a_multigraph(kind):
    graph = kind()
    graph.add_edge("s", "m", key="slow", cost=1, delay=4)
    graph.add_edge("s", "m", key="007", cost=2, delay=1)
    graph.add_edge("m", "t", cost=4, delay=1)
    graph.add_edge("m", "t", key=("x", 1), cost=1, delay=2)
    path = bp.solve(graph, "s", "t", max_delay=5)
    assert list(path.edge_keys) == ["007", ("x", 1)]


@pytest.mark.parametrize("kind", CLASSES)
def test_a_graph_comes_back_with_its_class_nodes_and_attributes(kind):
    graph = triangle(kind)
    back = convert(graph).to_networkx()
    for *_, data in graph.edges(data=True):
        data.update(cost=data["length"], delay=data["travel_time"])
    assert type(back) is kind
    assert list(back) == list(graph)
    assert nx.utils.graphs_equal(back, graph)


def test_parallel_edges_make_a_multigraph_and_a_view_leaves_out_what_it_removed():
    net = bp.Network.from_edges([(1, 2, 1, 1), (2, 1, 2, 2), (2, 3, 3, 3), (3, 4, 4, 4)], False)
    assert type(net.to_networkx()) is nx.MultiGraph
    assert net.to_networkx().number_of_edges() == 4
    graph = net.without(nodes=[4], edges=[0], transit=[2]).to_networkx()
    assert list(graph.edges(data="cost")) == [(1, 2, 2), (2, 3, 3)]
    assert list(graph) == [1, 2, 3]
    with pytest.raises(bp.NoPathError):
        bp.solve(graph, 1, 3, max_delay=100)


def test_keys_that_repeat_lose_no_edge():
    net = bp.Network.from_arrays([0, 0], [1, 1], cost=[1, 2], delay=[2, 1], key=[5, 5])
    assert sorted(cost for *_, cost in net.to_networkx().edges(data="cost")) == [1, 2]


def test_a_misspelt_attribute_lists_those_there_are():
    with pytest.raises(bp.InputError, match=r"'lenght'.*'length', 'travel_time', 'lanes'"):
        bp.Network.from_networkx(triangle(), cost="lenght", delay="travel_time")


@pytest.mark.parametrize("value", [None, "far", [1, 2], -1])
def test_a_bad_weight_names_its_edge(value):
    graph = triangle()
    graph.edges["a", "b"]["length"] = value
    with pytest.raises(bp.InputError, match=r"\('a', 'b'\)"):
        convert(graph)


def test_weights_are_found_by_their_usual_names_but_never_guessed():
    graph = nx.DiGraph([(0, 1, {"Weight": "3", "latency": 2})])
    path = bp.solve(graph, 0, 1, max_delay=2)
    assert (path.cost, path.delay) == (3, 2)
    graph.edges[0, 1]["price"] = 9
    with pytest.raises(bp.InputError, match="could each be the cost"):
        bp.Network.from_networkx(graph)
    assert bp.solve(graph, 0, 1, max_delay=2, cost="price").cost == 9


def test_cost_and_delay_can_be_swapped():
    graph = nx.DiGraph([(0, 1, {"cost": 3, "delay": 2})])
    net = bp.Network.from_networkx(graph, cost="delay", delay="cost")
    assert (net["cost"][0], net["delay"][0]) == (2, 3)


@pytest.mark.parametrize(("east", "north"), [("x", "y"), ("Longitude", "Latitude"), ("lon", "lat")])
def test_degrees_give_a_geographic_delay(east, north):
    graph = nx.Graph([(0, 1)], **({"crs": "EPSG:4326"} if east == "x" else {}))
    nx.set_node_attributes(graph, {0: {east: 0, north: 0}, 1: {east: 90, north: 0}})
    net = bp.Network.from_networkx(graph, cost="hops", delay="geo")
    assert net["delay"][0] == pytest.approx(10_007.6 / 200, rel=1e-4)
    assert bp.Network.from_networkx(net.to_networkx(), delay="geo")["delay"] == net["delay"]


def test_positions_are_coordinates_but_not_degrees():
    graph = nx.Graph([(0, 1), (1, 2)])
    nx.set_node_attributes(graph, {0: (1, 2), 1: np.array([3.5, 4])}, "pos")
    back = bp.Network.from_networkx(graph, "hops", "hops").to_networkx()
    assert dict(back.nodes(data=True)) == {0: {"x": 1, "y": 2}, 1: {"x": 3.5, "y": 4}, 2: {}}
    with pytest.raises(bp.InputError, match="longitude"):
        bp.Network.from_networkx(graph, "hops", "geo")


def test_risk_groups_are_copied_from_the_graph():
    graph = triangle()
    groups = graph.edges["a", "b"]["srlg"] = ["duct"]
    net = convert(graph)
    groups.clear()
    assert bp.solve(net.without(srlgs=["duct"]), "a", (0, 1), max_delay=99).cost == 5


def test_a_graph_without_edges_keeps_its_nodes():
    net = convert(nx.empty_graph(2))
    assert bp.solve(net, 1, 1, max_delay=0).cost == 0
    with pytest.raises(bp.NoPathError):
        bp.solve(net, 0, 1, max_delay=9)


def test_another_kind_of_object_is_refused():
    with pytest.raises(bp.InputError, match="networkx graph, not dict"):
        bp.Network.from_networkx({0: [1]})
