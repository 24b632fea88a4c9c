"""What the rows of a table stand for, in a file and in a frame: direction, gaps and nodes."""

import io
import math
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import boundpath as bp
from boundpath._cli import main
from formats.samples import rows

pytestmark = pytest.mark.filterwarnings("error")

GMNS = "link_id,from_node_id,to_node_id,directed,length\n1,1,2,1,5\n2,3,2,0,4\n3,3,1,1,1\n"
PGROUTING = "source,target,cost,reverse_cost,time\n1,2,1,-1,1\n3,2,1,1,1\n1,3,9,-1,1\n"
AEQUILIBRAE = (
    "link_id,a_node,b_node,direction,distance,time_ab,time_ba\n"
    "1,1,2,1,10,1,\n2,3,2,0,10,7,2\n3,3,1,-1,50,,1\n"
)
GEPHI = "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"
BIDIRECTIONAL = "u,v,bidirectional\n1,2,no\n2,3,yes\n"
EMPTY_COST = "link_id,from_node_id,to_node_id,length,cost\n1,1,2,5,\n2,2,3,4,\n"
PARTIAL_WEIGHT = (
    '<graphml><key id="w" for="edge" attr.name="weight" attr.type="double"/>'
    '<graph edgedefault="undirected"><node id="p"/><node id="q"/><node id="r"/>'
    '<edge source="p" target="q"><data key="w">2</data></edge><edge source="q" target="r"/>'
    "</graph></graphml>"
)
WAYS_IN = {
    "read": lambda text, **options: bp.read(io.StringIO(text), **options),
    "from_pandas": lambda text, **o: bp.Network.from_pandas(pd.read_csv(io.StringIO(text)), **o),
    "polars": lambda text, **o: bp.Network.from_frame(pl.read_csv(text.encode()), **o),
}


@pytest.fixture(params=WAYS_IN)
def table(request):
    return WAYS_IN[request.param]


@pytest.mark.parametrize("words", [("1", "0"), ("TRUE", "false"), ("yes", "no")])
def test_a_two_way_row_of_gmns_goes_both_ways(table, words):
    text = GMNS.replace(",1,5", f",{words[0]},5").replace(",1,1\n", f",{words[0]},1\n")
    net = table(text.replace(",0,", f",{words[1]},"), cost="length", delay="hops")
    assert rows(net, "cost", "row") == [(1, 2, 5, 0), (3, 2, 4, 1), (3, 1, 1, 2), (2, 3, 4, 1)]
    path = bp.solve(net, 1, 3)
    assert (path.cost, net["link_id"][list(path.edges)].tolist()) == (9, [1, 2])


def test_pgrouting_closes_a_direction_with_a_negative_cost(table):
    assert bp.solve(table(PGROUTING), 1, 3).cost == 2
    net = table(PGROUTING + "3,1,-1,0.5,1\n4,1,-1,-1,1\n", negative_costs=True)
    assert (net.tails[:5].tolist(), net["row"].tolist()) == ([1, 3, 1, 3, 4], [0, 1, 2, 3, 4, 1, 3])
    assert bp.solve(net, 1, 3).cost == 0.5
    for weights in (net, net.with_weights(cost="hops")):
        for source in (3, 4):
            with pytest.raises(bp.NoPathError):
                bp.solve(weights, source, 1)


def test_other_reverse_columns_follow_the_reverse_cost(table):
    net = table("source,target,cost,reverse_cost,time,reverse_time\n1,2,1,2,3,4\n")
    assert rows(net) == [(1, 2, 1, 3), (2, 1, 2, 4)]


def test_aequilibrae_has_a_direction_and_a_column_for_each_side(table):
    net = table(AEQUILIBRAE, cost="distance")
    paths = [bp.solve(net, 1, 3, bound) for bound in (3, 2)]
    assert [(path.cost, path.delay) for path in paths] == [(20, 3), (50, 1)]
    assert [net["row"][list(path.edges)].tolist() for path in paths] == [[0, 1], [2]]
    assert bp.solve(table(AEQUILIBRAE, cost="distance", delay="time_ab"), 2, 3).delay == 2
    with pytest.raises(bp.NoPathError):
        bp.solve(net, 3, 1)


@pytest.mark.parametrize("text", [GEPHI, BIDIRECTIONAL])
def test_other_words_for_a_two_way_row(table, text):
    assert rows(table(text), "row") == [(1, 2, 0), (2, 3, 1), (3, 2, 1)]


def test_directed_false_throughout_is_undirected(table):
    net = table("source,target,cost,time,directed\n1,2,1,1,false\n3,2,1,1,false\n1,3,9,1,false\n")
    assert (net.directed, net.edge_count, bp.solve(net, 1, 3).cost) == (False, 3, 2)


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("text", [GMNS, PGROUTING, AEQUILIBRAE])
def test_an_explicit_direction_takes_the_rows_as_they_are(table, text, directed):
    net = table(text, directed=directed)
    assert (net.directed, net.edge_count, net.open_edges.all()) == (directed, 3, True)


@pytest.mark.parametrize("cells", [("north", "south"), (90, 0), ("forward", "reverse"), (1, 1)])
def test_a_direction_that_means_something_else_is_an_attribute(table, cells):
    net = table("u,v,direction\n1,2,{}\n2,3,{}\n".format(*cells))
    assert (net.directed, tuple(net["direction"])) == (True, cells)


def test_a_direction_in_doubt_is_spoken_of(table):
    with pytest.warns(UserWarning, match="0 is read as both ways"):
        assert table("u,v,direction\n1,2,0\n2,3,1\n").edge_count == 3
    with pytest.warns(UserWarning, match="'oneway' calls 1 rows two-way"):
        assert table("u,v,oneway\n1,2,no\n2,3,yes\n").edge_count == 2
    with pytest.raises(bp.InputError, match="in row 1 it is empty"):
        table("u,v,directed\n1,2,false\n2,3,\n")


@pytest.mark.parametrize("text", [GMNS, PGROUTING, AEQUILIBRAE, GEPHI, BIDIRECTIONAL])
def test_arcs_are_not_doubled_again_after_writing(load, tmp_path, text):
    net = load(text)
    with pytest.warns(UserWarning) if text == GMNS else io.StringIO():
        bp.write(net, tmp_path / "again.csv")
    arcs = [arc for arc, kept in zip(rows(net, "row"), net.open_edges, strict=True) if kept]
    assert rows(bp.read(tmp_path / "again.csv"), "row") == arcs


def test_an_error_in_a_reverse_arc_names_the_line_of_its_row(refusal):
    assert refusal(AEQUILIBRAE.replace("7,2", "7,"), delay="time").line == 3


@pytest.mark.parametrize(("content", "ends"), [(EMPTY_COST, (1, 3)), (PARTIAL_WEIGHT, "pr")])
def test_an_empty_weight_is_an_error_only_once_it_is_used(save, tmp_path, capsys, content, ends):
    path = save(content)
    net = bp.read(path, delay="hops")
    bp.write(net, tmp_path / "kept.npz")
    for same in (net, pickle.loads(pickle.dumps(net)), bp.read(tmp_path / "kept.npz")):
        with pytest.raises(bp.InputError, match=r"cost of edge \d .* is missing"):
            bp.solve(same.with_weights(toll=[1, 2]), *ends)
    assert bp.solve(net.with_weights(cost="hops"), *ends).cost == 2
    with pytest.raises(bp.InputError, match="missing"):
        bp.read(path, cost="weight" if ends == "pr" else "cost")
    with pytest.raises(bp.InputError, match="some have none"):
        bp.write(net, tmp_path / "lost.gr")
    assert main(["info", str(path)]) == 0


def test_info_opens_a_table_whose_cost_and_delay_have_gaps(save, capsys):
    path = str(save("u,v,cost,delay\n1,2,,1\n2,3,1,1\n"))
    assert main(["info", path]) == 0
    assert main(["solve", path, "--from", "1", "--to", "3"]) == 2
    assert "line 2" in capsys.readouterr().err


def test_units_come_from_headers_and_cells(table):
    net = table("u,v,Length (km),delay\n1,2,5,3 ms\n")
    assert (net.units, net["delay"].tolist()) == ({"Length (km)": "km", "delay": "ms"}, [3])


def test_a_weight_may_be_written_as_on_a_clock(table):
    net = table(
        "u,v,ride,opens\n1,2,1:05:00,08:30:00\n2,3,0 days 00:00:01.5,09:00:00\n", delay="ride"
    )
    assert (net["delay"].tolist(), net.units["delay"]) == ([3900, 1.5], "s")
    assert net["opens"][0] == "08:30:00"


@pytest.mark.parametrize("text", ["u,v\n1,2\n2,x\n", "u,v\na,b \nb,c\n"])
def test_a_frame_spells_its_nodes_as_the_file_does(load, text):
    frame = pd.read_csv(io.StringIO(text))
    assert bp.Network.from_frame(frame) == load(text)
    with pytest.warns(UserWarning, match="different nodes"):
        assert bp.Network.from_pandas(frame).node_count == 4


LINKS = "from,to,cost\n007,b,1\nb,12,2\n"
NODES = (
    "id,name,lon,lat\n12,Bern,7.45,46.95\n007,Basel,7.59,47.56\nb,Biel,7.25,47.14\nz,Zug,8.5,47\n"
)


@pytest.mark.parametrize(
    "nodes",
    [
        NODES,
        "Sites of 2024\n\n" + NODES.replace(",", ";").replace(".", ","),
        NODES.replace("id,name,lon,lat", "Node ID,Name,Longitude (°),Latitude (°)"),
        NODES.replace("id,", "station,", 1).replace(",", "\t"),
        "".join(f"{at or ''},{line}\n" for at, line in enumerate(NODES.split())),
    ],
)
def test_a_nodes_file_orders_names_and_places_the_nodes(load, save, nodes):
    net = load(LINKS, nodes_file=save(nodes, "nodes"), delay="geo")
    assert net.nodes == ("12", "007", "b", "z")
    path = bp.solve(net, "Basel", "Bern")
    assert path.nodes == ("007", "b", "12")
    assert path.delay == pytest.approx(0.395, abs=0.005)


def test_a_frame_of_nodes_does_the_same(load, save):
    links, nodes = (pd.read_csv(io.StringIO(t), dtype={0: str, 1: str}) for t in (LINKS, NODES))
    expected = load(LINKS, nodes_file=save(NODES, "nodes"), delay="geo")
    indexed = nodes.set_index("id")
    for given in (nodes, indexed, indexed.rename_axis(None), pl.read_csv(NODES.encode())):
        assert bp.Network.from_frame(links, given, delay="geo") == expected


def test_the_nodes_of_gmns(load, save):
    nodes = save("name,node_id,x_coord,y_coord\n,3,5,6\n,2,3,4\n,1,1,2\n", "nodes")
    net = load(GMNS, nodes_file=nodes)
    assert (net.nodes, net._parts.node_columns["x"].tolist()) == ((3, 2, 1), [5, 3, 1])
    assert rows(net, "length") == rows(load(GMNS), "length")


def test_a_nodes_file_that_does_not_fit(load, refusal, save):
    with pytest.warns(UserWarning, match="lacks 1 of the links' nodes.*'b'"):
        net = load(LINKS, nodes_file=save(NODES.replace("b,Biel", "c,Biel"), "nodes"))
    assert net.nodes[-1] == "b" and math.isnan(net._parts.node_columns["x"][-1])
    with pytest.warns(UserWarning, match="line 6: this is left out as a row of totals"):
        assert load(LINKS, nodes_file=save(NODES + "Total,,31,188\n", "nodes")).node_count == 4
    with pytest.warns(UserWarning, match="the lat 470.0 is not in degrees"):
        load(LINKS, nodes_file=save(NODES.replace(",47\n", ",470\n"), "nodes"))
    assert refusal(LINKS, nodes_file=save(NODES.replace("7.25", "#N/B"), "nodes")).line == 4
    twice = refusal(LINKS, nodes_file=save(NODES + "b,Again,1,1\n", "nodes"))
    assert (twice.line, twice.file.endswith("nodes")) == (6, True)
    assert "holds the nodes" in refusal(GMNS, nodes_file=save(NODES, "nodes")).cause
    assert "needs a header" in refusal(GMNS, nodes_file=save("1,5,6\n2,7,8\n", "nodes")).cause


def test_a_square_frame_is_not_taken_for_rows():
    square = pd.DataFrame(np.eye(3), index=list("ABC"), columns=list("ABC"))
    for frame in (square, square.reset_index()):
        with pytest.raises(bp.InputError, match="is a matrix"):
            bp.Network.from_frame(frame)
