"""GML, GraphML, JSON and TNTP as other programs write them."""

import io
import json
import tracemalloc
import warnings

import igraph
import networkx as nx
import numpy as np
import pytest

import boundpath as bp
from formats.samples import rows

USUAL = "init_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type"


def tntp(*links, header=USUAL, nodes=3):
    top = f"<NUMBER OF NODES> {nodes}\n<NUMBER OF LINKS> {len(links)}\n<END OF METADATA>\n"
    return f"{top}~\t{header}\t;\n" + "".join(f"\t{x.replace(',', chr(9))}\t;\n" for x in links)


def written(write, graph):
    stream = io.BytesIO()
    write(graph, stream)
    return stream.getvalue()


def test_tntp_with_sparse_ids(load, refusal):
    links = ["500,7001,9,2,1", "7001,2000000000,9,3,1", "2000000000,500,9,1,1"]
    assert bp.solve(load(tntp(*links)), 500, 2000000000).cost == 5
    assert "not among the header's nodes" in str(refusal(tntp(*links, nodes=2)))
    with pytest.raises(bp.NoPathError):
        bp.solve(load("<FIRST THRU NODE> 7002\n" + tntp(*links)), 500, 2000000000)


@pytest.mark.parametrize("empty", [[0], [2], [0, 1, 2]])
def test_tntp_with_empty_cells(load, empty):
    times = ["" if at in empty else "1" for at in range(3)]
    ends = ["1,2,9,2", "2,3,9,3", "3,1,9,1"]
    text = tntp(*(f"{a},{time},0.15,4,50,0,1" for a, time in zip(ends, times, strict=True)))
    net = load(text, delay="hops")
    assert bp.solve(net, 1, 3).cost == 5
    assert net["b"].tolist() == [0.15] * 3
    assert np.flatnonzero(np.isnan(net["free_flow_time"])).tolist() == empty
    with pytest.raises(bp.InputError, match=r"delay of edge \d .* missing"):
        bp.solve(load(text), 1, 3)


def test_tntp_goes_by_its_header(load):
    sydney = USUAL.replace("toll\tlink_type", "critical_speed\tlanes")
    net = load(tntp("1,2,9,2,1,0.15,4,50,30,3", header=sydney))
    assert rows(net, "speed", "critical_speed", "lanes") == [(1, 2, 50, 30, 3)]
    assert "toll" not in net.attributes
    swapped = "From\tTo\tCapacity\tFree Flow Time (min)\tLength (miles)"
    net = load(tntp("1,2,9,7,3", header=swapped))
    assert (rows(net), net.units["cost"], net.units["delay"]) == ([(1, 2, 3, 7)], "mi", "min")


def test_the_names_in_networkx_gml_win_over_its_numbers(load):
    chain = nx.Graph()
    chain.add_weighted_edges_from([(1, 2, 1), (2, 3, 10), (3, 4, 100)], "cost")
    net = load(written(nx.write_gml, chain), delay="hops")
    assert (list(net.nodes), bp.solve(net, 1, 2).cost) == ([1, 2, 3, 4], 1)
    apart = nx.relabel_nodes(chain, lambda node: node * 100)
    assert bp.solve(load(written(nx.write_gml, apart), delay="hops"), 100, 200).cost == 1
    with pytest.warns(UserWarning, match="1 is the id of one node and the label of another"):
        load(b'Creator "someone"\n' + written(nx.write_gml, chain))


def test_gml_of_gephi_and_yed(load, refusal):
    nodes = 'node [ id P label "Port" ] node [ id nan LabelGraphics [ text "Quay" ] ]'
    edge = "edge [ source P target nan weight 2 directed {} about [ owner 7 ] ]"
    text = 'graph [ Creator "Gephi" {} {} ]'.format
    net = load(text(nodes, edge.format(1)), delay="hops")
    assert bp.solve(net, "P", "Quay").cost == 2
    assert (net.directed, list(net.nodes), net["about.owner"][0]) == (True, ["P", "nan"], 7)
    assert "some are not" in str(refusal(text(nodes, edge.format(1) + edge.format(0))))


def test_the_labels_of_yed(load):
    def node(name, label, x):
        box = f'<y:Geometry x="{x}" y="0" width="30" height="30"/>'
        shape = f"<y:ShapeNode>{box}<y:NodeLabel>{label}<y:LabelModel/></y:NodeLabel></y:ShapeNode>"
        return f'<node id="{name}"><data key="d6">{shape}</data></node>'

    net = load(
        '<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key for="node" id="d6"/>'
        f'<key for="edge" id="d9"/><graph edgedefault="directed">{node("n0", "Oslo", 0)}'
        f'{node("n1", "Alta", 90)}<edge id="e0" source="n0" target="n1"><data key="d9">'
        "<y:PolyLineEdge><y:EdgeLabel>7</y:EdgeLabel></y:PolyLineEdge></data></edge>"
        "</graph></graphml>",
        cost="label",
        delay="hops",
    )
    assert bp.solve(net, "Oslo", "Alta").cost == 7
    assert net.to_networkx().nodes["n1"] == {"label": "Alta", "x": 105, "y": -15}


@pytest.mark.parametrize("format", ["graphml", "gml"])
def test_the_names_of_igraph(tmp_path, format):
    edges = [("A", "007", 1, 4), ("007", "D", 1, 4), ("A", "D", 9, 1)]
    graph = igraph.Graph.TupleList(edges, directed=True, edge_attrs=["cost", "delay"])
    graph.write(str(tmp_path / "net"), format)
    net = bp.read(tmp_path / "net")
    assert [bp.solve(net, "A", end).cost for end in ("D", "007")] == [2, 1]


@pytest.mark.parametrize("keys", [(0, 1, 0), ("toll", "free", 0), ("toll", "free", "only")])
@pytest.mark.parametrize(
    "write",
    [
        nx.write_graphml,
        nx.write_gml,
        lambda graph, out: out.write(json.dumps(nx.node_link_data(graph)).encode()),
    ],
)
def test_keys_and_transit_are_as_from_the_graph(load, write, keys):
    graph = nx.MultiDiGraph()
    for (tail, head), key, cost in zip(["ab", "ab", "bc"], keys, [2, 1, 1], strict=True):
        graph.add_edge(tail, head, key, cost=cost, delay=1)
    graph.nodes["b"]["no_transit"] = True
    net = load(written(write, graph))
    assert net["key"].tolist() == list(keys)
    assert bp.solve(net, "a", "b").edge_keys == (keys[1],)
    with pytest.raises(bp.NoPathError):
        bp.solve(net, "a", "c")


def test_streets_saved_by_osmnx(data):
    path = data / "osmnx" / "artemis.graphml"
    net = bp.read(path)
    assert net.units == {"length": "m"}
    assert ("3", "4") in net["lanes"].tolist()
    assert net.has("osmid", 42825898).any()
    assert net.has("oneway", True).sum() == path.read_text("utf-8").count('"d9">True<')
    for weights in ({}, {"cost": "length"}, {"delay": "travel_time"}):
        with pytest.raises(bp.InputError, match=r"travel_time.*add_edge_travel_times") as caught:
            bp.solve(net, *net.nodes[:2], **weights)
        assert "--delay geo" not in str(caught.value)


def test_skipping_says_what_it_cut_and_estimating_cuts_nothing(data):
    path, options = data / "zoo" / "Cogentco.graphml", {"cost": "hops", "delay": "geo"}
    with pytest.warns(UserWarning, match="11 of the nodes.*cuts 1,093 pairs.*--estimate-unplaced"):
        bp.read(path, skip_unplaced=True, **options)
    with pytest.raises(bp.InputError, match="--estimate-unplaced"):
        bp.read(path, **options)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        net = bp.read(path, estimate_unplaced=True, **options)
    assert np.isfinite(bp.least_delays(net, 0)).all()


def test_estimated_places_lie_between_their_neighbours():
    graph = nx.path_graph(5)
    graph.add_edge("far", "away")
    nx.set_node_attributes(graph, {0: {"lon": 178, "lat": 0}, 4: {"lon": -174, "lat": 0}})
    with pytest.raises(bp.InputError, match="have none: 'far', 'away'"):
        bp.Network.from_graph(graph, "hops", "geo", estimate_unplaced=True)
    with pytest.warns(UserWarning, match="2 of the nodes"):
        net = bp.Network.from_graph(
            graph, "hops", "geo", estimate_unplaced=True, skip_unplaced=True
        )
    nodes = net.to_networkx().nodes
    assert [nodes[node]["x"] % 360 for node in range(5)] == pytest.approx([178, 180, 182, 184, 186])
    assert [nodes[node]["estimated"] for node in range(5)] == [0, 1, 1, 1, 0]


def test_thousands_of_defaults_take_little_memory(load):
    keys = "".join(
        f'<key id="k{at}" for="edge"><default>{at % 3}</default></key>' for at in range(2000)
    )
    edges = '<edge source="a" target="b"/>' * 4000
    last = '<edge source="a" target="b"><data key="k1">2.5</data></edge>'
    tracemalloc.start()
    net = load(f"<graphml>{keys}<graph>{edges}{last}</graph></graphml>")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 20 * 2**20  # A cell for each key of each edge would take 61 MiB.
    assert (net["k1"][[0, -1]].tolist(), net["k4"][-1], net["k2"][0]) == ([1, 2.5], 1, 2)


def test_a_key_for_each_edge(load, refusal):
    def edges(count, keys):
        return json.dumps([{"source": 0, "target": 1, f"k{at % keys}": at} for at in range(count)])

    net = load(edges(1000, 1000))
    assert np.flatnonzero(net["k7"] == 7).tolist() == [7]
    assert "nearly all missing" in str(refusal(edges(15000, 4000)))
