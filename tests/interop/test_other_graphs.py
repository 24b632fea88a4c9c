"""igraph and rustworkx, weights as functions, and streets as OSMnx holds them."""

import math
from dataclasses import dataclass
from datetime import timedelta

import igraph
import networkx as nx
import pytest
import rustworkx
from shapely import LineString

import boundpath as bp

EDGES = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]


@dataclass
class Link:
    cost: int
    delay: int


def in_rustworkx(kind, payload):
    graph = kind()
    gone = graph.add_node("gone")
    index = {name: graph.add_node(name) for name in "abz"}
    graph.add_edge(gone, index["a"], payload(0, 0))
    for tail, head, cost, delay in EDGES:
        graph.add_edge(index[tail], index[head], payload(cost, delay))
    graph.remove_node(gone)
    return graph


@pytest.mark.parametrize("directed", [True, False])
def test_igraph(directed):
    graph = igraph.Graph.TupleList(EDGES, directed=directed, edge_attrs=["cost", "delay"])
    assert bp.Network.from_graph(graph) == bp.Network.from_edges(EDGES, directed)
    assert bp.solve(graph, "a", "z", 5).edges == (2,)
    graph.vs["name"] = ["twin", "twin", "z"]
    assert bp.solve(graph, 0, "z", cost=lambda u, v, data: data["cost"]).nodes == (0, 1, 2)


@pytest.mark.parametrize("kind", [rustworkx.PyGraph, rustworkx.PyDiGraph])
@pytest.mark.parametrize("payload", [Link, lambda cost, delay: {"cost": cost, "delay": delay}])
def test_rustworkx(kind, payload):
    graph = in_rustworkx(kind, payload)
    path = bp.solve(graph, "a", 3, 8)
    assert (path.nodes, path.cost) == ((1, 2, 3), 2)
    assert [graph.get_edge_endpoints_by_index(key) for key in path.edge_keys] == [(1, 2), (2, 3)]
    assert bp.Network.from_graph(graph).directed == (kind is rustworkx.PyDiGraph)


def test_rustworkx_with_bare_payloads():
    numbers = in_rustworkx(rustworkx.PyDiGraph, lambda cost, delay: cost)
    assert bp.solve(numbers, "a", "z", 1, delay="hops").cost == 9
    pairs = in_rustworkx(rustworkx.PyDiGraph, lambda *both: both)
    weights = {"cost": lambda u, v, pair: pair[0], "delay": lambda u, v, pair: pair[1]}
    assert bp.solve(pairs, "a", "z", 8, **weights).cost == 2


def test_anything_else_is_refused():
    with pytest.raises(bp.InputError, match="networkx, igraph or rustworkx, not list"):
        bp.Network.from_graph(EDGES)


@pytest.fixture
def streets():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    about = {"osmid": [1, 2], "name": ["High Street", "Ring Road"], "maxspeed": ["30", "90"]}
    about["geometry"] = LineString([(0, 0), (1, 2)])
    graph.add_edge(0, 1, length=50, travel_time=4, highway=["motorway", "trunk"], **about)
    about = {"osmid": 3, "name": "007", "maxspeed": "30", "oneway": False}
    graph.add_edge(0, 1, length=80, travel_time=20, highway="path", **about)
    graph.add_edge(1, 2, length=10, travel_time=1, highway="motorway", osmid=4, oneway=True)
    return graph


def test_nothing_of_a_street_is_dropped(streets):
    net = bp.Network.from_networkx(streets, "length", "travel_time")
    assert net["name"].tolist() == [("High Street", "Ring Road"), "007", None]
    assert net["geometry"].tolist() == ["LINESTRING (0 0, 1 2)", None, None]
    assert net.units == {"length": "m", "travel_time": "s", "cost": "m", "delay": "s"}
    streets.edges[0, 1, 0]["highway"].clear()
    assert net.has("highway", "motorway").tolist() == [True, False, True]


def test_an_object_that_cannot_be_kept_is_named(streets):
    streets.edges[0, 1, 0]["sensor"] = object()
    with pytest.warns(UserWarning, match="edge attributes 'sensor' are left out"):
        assert "sensor" not in bp.Network.from_graph(streets).attributes


@pytest.mark.parametrize(
    ("condition", "kept"),
    [
        ("highway!=motorway", [1]),
        ("highway=trunk", [0]),
        ("oneway=true", [2]),
        ("oneway!=True", [0, 1]),
        ("oneway=no", [1]),
        ("maxspeed<=50", [1]),
        ("maxspeed=30", [0, 1]),
        ("osmid=2", [0]),
        ("length<0.06km", [0, 2]),
    ],
)
@pytest.mark.filterwarnings("ignore:.*drops")
def test_conditions_on_lists_and_truth_values(streets, tmp_path, condition, kept):
    net = bp.Network.from_graph(streets)
    bp.write(net, tmp_path / "streets.graphml")
    for one in (net, bp.read(tmp_path / "streets.graphml")):
        assert one.where(condition).open_edges.nonzero()[0].tolist() == kept


def test_an_edge_by_its_key(streets):
    net = bp.Network.from_graph(streets, "length", "travel_time")
    assert bp.solve(net.without(edges=[(0, 1, 0)]), 0, 2).edge_keys == (1, 0)
    with pytest.raises(bp.InputError, match="key 5; the keys there are 0, 1"):
        net.without(edges=[(0, 1, 5)])
    with pytest.raises(bp.InputError, match="have no keys"):
        bp.Network.from_edges(EDGES).without(edges=[("a", "b", 0)])


def test_weights_as_functions(streets):
    def off_the_trunk(u, v, data):
        return None if "trunk" in data["highway"] else data["length"]

    def walking(u, v, data):
        return timedelta(seconds=data["length"] / 1.25)

    net = bp.Network.from_networkx(streets, off_the_trunk, walking)
    assert net["cost"].tolist() == [math.inf, 80, 10]
    assert str(bp.solve(net, 0, 2, "2min")) == "0 -> 1 -> 2: cost 90, delay 72 s (optimal)"
    plain = bp.Network.from_graph(streets, "length", "travel_time")
    assert plain.with_weights(off_the_trunk, walking) == net
    assert "cost" not in plain.with_weights(off_the_trunk).units


def test_a_function_written_for_a_networkx_multigraph(streets):
    def shortest(u, v, parallel):
        return min(data["length"] for data in parallel.values())

    assert bp.solve(streets, 0, 2, cost=shortest, delay="hops").cost == 60
    with pytest.raises(KeyError, match="lenght"):
        bp.Network.from_graph(streets, lambda u, v, data: data["lenght"])


def test_an_undirected_edge_has_one_weight():
    with pytest.raises(bp.InputError, match="1 from 0 to 1 but 0 the other way"):
        bp.Network.from_graph(nx.path_graph(2), lambda u, v, data: v)
