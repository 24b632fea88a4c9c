"""Files as their usual programs write them, which could pass for some other network."""

import datetime
import io
import json

import geopandas as gpd
import igraph
import networkx as nx
import openpyxl
import pandas as pd
import pytest
import rustworkx
from shapely import LineString

import boundpath as bp
from formats.samples import rows

pytestmark = pytest.mark.filterwarnings("error")

LINKS = pd.DataFrame({"source": [1, 1, 2], "target": [2, 3, 3], "cost": [1, 9, 1], "delay": 1})
UNNAMED = pd.DataFrame([[5, 6, 1], [6, 7, 1], [5, 7, 4], [7, 8, 1], [8, 9, 2]])
LINES = [LineString([(0, 0), (1, 1)]), LineString([(2, 2), (1, 1)])]


def layer(**columns):
    return gpd.GeoDataFrame(columns, geometry=LINES, crs=4326)


def workbook(tmp_path, cells, **formats):
    book = openpyxl.Workbook()
    for row in cells:
        book.active.append(row)
    for cell, code in formats.items():
        book.active[cell].number_format = code
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


@pytest.mark.parametrize(
    ("name", "one_way", "two_way"),
    [
        ("is_bidirectional", 0, 1),
        ("dir_flag", 1, 0),
        ("direction", "->", "<->"),
        ("direction", "directed", "undirected"),
        ("DIR_TRAVEL", "FT", "B"),
        ("cost_reverse", -1, 1),
        ("reverse_co", -1, 1),
    ],
)
def test_more_ways_to_say_that_a_row_goes_back(load, name, one_way, two_way):
    net = load(f"u,v,cost,{name}\n1,2,1,{one_way}\n3,2,1,{two_way}\n")
    assert rows(net, "cost") == [(1, 2, 1), (3, 2, 1), (2, 3, 1)]


def test_the_directions_a_and_b_are_labels(load):
    assert load("u,v,direction\n1,2,A\n3,2,B\n").edge_count == 2


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (UNNAMED.to_csv(index=False), "pandas's numbers"),
        (UNNAMED.to_csv(header=False), "only number the rows"),
        ("u,v,weight,reverse_weight\n1,2,1,2\n3,2,1,4\n", "way back"),
        ("u,v,cost_forward,cost_backward\n1,2,1,2\n3,2,1,4\n", "way back"),
        ("u,v,oneway\n1,2,-1\n2,3,1\n", "from target to source"),
        ("u,v,is_oneway\n1,2,true\n2,3,false\n", "two-way"),
        (",a,b,c\na,0,1,0\nb,1,0,\nc,0,2,0\n", "cost nothing"),
        ("to/from,a,b\na,0,1\nb,2,0\n", "transpose"),
    ],
)
def test_what_may_be_meant_otherwise_is_spoken_of(load, text, doubt):
    with pytest.warns(UserWarning, match=doubt):
        load(text)


def test_other_programs_files_are_refused_by_name(tmp_path):
    graph, path = nx.complete_graph(4, nx.DiGraph), tmp_path / "graph"
    named = igraph.Graph.TupleList([("a", "b", 1), ("b", "c", 2), ("c", "d", 7)], weights=True)
    for write, way_in in (
        (lambda: nx.write_adjlist(graph, path), "read_adjlist"),
        (lambda: nx.write_multiline_adjlist(graph, path), "read_multiline_adjlist"),
        (lambda: named.write_lgl(str(path)), "Read_Lgl"),
        (lambda: path.write_text(json.dumps(nx.cytoscape_data(graph))), "cytoscape_graph"),
        (lambda: LINKS.to_json(path), "read_json"),
        (lambda: LINKS.to_json(path, orient="records", lines=True), "read_json"),
    ):
        write()
        with pytest.raises(bp.InputError, match=way_in):
            bp.read(path)


def test_the_json_of_rustworkx_keeps_its_attributes(load):
    graph = rustworkx.PyDiGraph()
    graph.add_edge(graph.add_node("a"), graph.add_node("b"), 1.5)
    text = rustworkx.node_link_json(
        graph, node_attrs=lambda name: {"name": name}, edge_attrs=lambda cost: {"cost": str(cost)}
    )
    assert bp.solve(load(text, delay="hops"), "a", "b").cost == 1.5


def test_the_rule_of_a_markdown_table_is_no_edge(load):
    assert load("| source | target |\n|:--|--:|\n| a | b |\n").nodes == ("a", "b")


def test_a_matrix_with_two_kinds_of_accent(load):
    assert load(",é,ü\ne\u0301,0,1\nu\u0308,2,0\n").nodes == ("é", "ü")


@pytest.mark.parametrize(("name", "cell"), [("time", "5m"), ("bandwidth", "10 MBps")])
def test_minutes_are_not_metres_nor_bytes_bits(load, name, cell):
    assert load(f"u,v,{name}\n1,2,{cell}\n").units == {}


@pytest.mark.parametrize(("cell", "doubt"), [("=1+1", "no saved value"), ("#DIV/0!", "DIV")])
def test_a_cell_that_only_seems_empty_is_spoken_of(tmp_path, cell, doubt):
    path = workbook(tmp_path, [["", "a", "b"], ["a", 0, cell], ["b", 2, 0]])
    with pytest.warns(UserWarning, match=doubt) as caught:
        bp.read(path)
    assert "C2" in str(caught[0].message)


def test_a_loss_in_a_workbook_may_be_formatted_as_a_percentage(tmp_path):
    cells = [["u", "v", "Loss (%)"], [1, 2, 0.005]]
    assert bp.read(workbook(tmp_path, cells)).units == {"Loss (%)": "%"}
    with pytest.warns(UserWarning, match="formatted as percentages"):
        assert bp.read(workbook(tmp_path, cells, C2="0.0%"))["loss"].tolist() == [0.005]


def test_pandas_merges_the_cells_of_an_index(tmp_path):
    LINKS.set_index(["source", "target"]).to_excel(tmp_path / "a.xlsx")
    assert bp.read(tmp_path / "a.xlsx") == bp.Network.from_frame(LINKS)


@pytest.mark.parametrize("name", ["id", None])
def test_parquet_holds_an_index_that_counts_only_as_a_range(load, tmp_path, name):
    index = pd.RangeIndex(3, 0, -1, name=name)
    pd.DataFrame({"x": [1, 2, 3], "y": 0}, index).to_parquet(tmp_path / "nodes")
    assert load(LINKS.to_csv(index=False), nodes_file=tmp_path / "nodes").nodes == (3, 2, 1)


def test_another_column_holds_the_ids_by_chance(load):
    with pytest.warns(UserWarning, match="'zone' is taken for the nodes' ids, though 'id'"):
        load(LINKS.to_csv(index=False), nodes_file=io.StringIO("id,zone\n1,3\n2,1\n4,2\n"))


def test_a_table_of_nodes_may_bar_transit(load):
    nodes = io.StringIO("id,no_transit\n1,False\n2,True\n3,False\n")
    assert bp.solve(load(LINKS.to_csv(index=False), nodes_file=nodes), 1, 3).cost == 9


def test_frames_of_mixed_ids_and_of_clock_times():
    ride = [datetime.time(0, 5), datetime.time(1)]
    frame = pd.DataFrame({"u": [1.0, 2.0], "v": ["2", "x"], "delay": ride})
    assert rows(bp.Network.from_frame(frame), "delay") == [("1", "2", 300), ("2", "x", 3600)]


@pytest.mark.parametrize(
    "columns",
    [{"other_tags": ['"lanes"=>"2","oneway"=>"yes"', None]}, {"junction": ["roundabout", None]}],
)
def test_openstreetmap_has_more_ways_to_say_one_way(columns):
    assert rows(bp.Network.from_frame(layer(**columns)), "row") == [(0, 1, 0), (2, 1, 1), (1, 2, 1)]


def test_house_numbers_are_not_the_ends_of_lines():
    with pytest.warns(UserWarning, match="where the lines meet"):
        bp.Network.from_frame(layer(**{"from": [1, 101], "to": [99, 199]}))


def test_the_geopackage_that_osmnx_saves_by_default(tmp_path):
    osmnx = pytest.importorskip("osmnx")
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((node, {"x": node / 100, "y": node**2 / 100}) for node in (1, 2, 3))
    graph.add_edges_from([(1, 2), (2, 1)], osmid=7, oneway=False, length=5.0)
    graph.add_edge(3, 2, osmid=8, oneway=True, length=4.0)
    osmnx.save_graph_geopackage(graph, tmp_path / "a.gpkg")
    assert sorted(rows(bp.read(tmp_path / "a.gpkg"), "length")) == [(1, 2, 5), (2, 1, 5), (3, 2, 4)]
