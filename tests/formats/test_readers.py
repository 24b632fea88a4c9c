import gzip
import io
import json
import math

import pytest

import boundpath as bp
from boundpath._formats.files import read_with_format
from boundpath._formats.registry import READ_FORMATS
from boundpath._formats.text.source import Options
from formats import samples
from formats.samples import BY_FORMAT, rows

SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: b"".join(
        gzip.compress(half.encode()) for half in (text[:9], text[9:])
    ),
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank lines": lambda text: "\n" + text.replace("\n", " \n\n"),
    "no last line end": str.rstrip,
}


def test_every_text_format_has_a_sample():
    binary = {"npz", "workbook", "parquet", "feather", "geopackage", "shapefile"}
    assert {*BY_FORMAT, *binary} == set(READ_FORMATS)


@pytest.mark.parametrize("how", SAVED)
@pytest.mark.parametrize("format", BY_FORMAT)
def test_content_decides_the_format_however_it_was_saved(save, format, how):
    clean = bp.read(save(BY_FORMAT[format]), format)
    path = save(SAVED[how](BY_FORMAT[format]), "misleading.csv")
    assert read_with_format(path, None, Options()) == (clean, format)


@pytest.mark.parametrize(
    "format", sorted(BY_FORMAT.keys() - {"edgelist", "csv", "tsv", "rocketfuel"})
)
def test_a_file_cut_at_any_line_is_refused(refusal, format):
    lines = BY_FORMAT[format].splitlines(keepends=True)
    for count in range(len(lines)):
        assert refusal("".join(lines[:count]), format=format).cause


def test_thesis(load):
    net = load(samples.THESIS)
    assert not net.directed
    assert rows(net) == [(0, 1, 1, 5), (1, 3, 1, 5), (0, 2, 4, 1), (2, 3, 4, 1)]
    assert load(samples.THESIS.replace("\n", " # nodes edges\n", 1)) == net
    assert load("3 0\n").node_count == 3
    assert load(samples.THESIS, directed=True).directed


def test_dimacs_pair_with_coordinates(load, save):
    places = "p aux sp co 3\nv 2 -73000000 41500000\nv 1 -74000000 40000000\nv 3 0 0\n"
    net = load(
        samples.DIMACS,
        delay_file=save(samples.DIMACS_TIMES, "t"),
        coordinates_file=save(places, "co"),
    )
    assert rows(net) == [(1, 2, 7, 70), (2, 3, 8, 80), (1, 2, 9, 5)]
    assert net._parts.geographic
    assert net._parts.node_columns["y"].tolist() == [40, 41.5, 0]


@pytest.mark.parametrize(
    ("times", "line", "cause"),
    [
        ("p sp 3 3\na 1 2 1\na 3 2 1\na 1 2 1\n", 3, "not the one on line 5"),
        ("p sp 3 1\na 1 2 1\n", None, "1 arcs, but"),
        ("p sp 3 3\na 1 2 1\na 2 3 -1\na 1 2 1\n", 3, "negative"),
    ],
)
def test_a_fault_in_the_second_file_names_that_file(refusal, save, times, line, cause):
    path = save(times, "times")
    error = refusal(samples.DIMACS, delay_file=path)
    assert (error.file, error.line) == (str(path), line)
    assert cause in error.cause


def test_orlib_holds_its_query(load):
    net = load(samples.ORLIB)
    assert net.query == (1, 3, 9, {"r2": 4})
    assert rows(net, "cost", "delay", "r2")[2] == (1, 3, 5, 9, 4)


def test_orlib_with_three_resources_is_not_a_list_of_edges(load):
    assert load("2 1 3\n0 0 0\n5 6 7\n0 0 0\n0 0 0\n1 2 1 2 3 4\n").query.limits["r3"] == 7
    assert rows(load("2 1 3\n0 1 5\n5 6 7\n"), "cost") == [(2, 1, 3), (0, 1, 5), (5, 6, 7)]


def test_orlib_amounts_at_nodes_count_once_on_a_path(load):
    net = load("3 2 1\n0\n99\n10\n20\n40\n1 2 1 1\n2 3 1 2\n")
    assert net["delay"].sum() == 1 + 2 + 10 + 20 + 40


def test_inet(load):
    net = load(samples.INET, cost="hops", delay="length")
    assert rows(net) == [(0, 1, 1, 2), (0, 2, 1, 6)]


def test_brite(load):
    net = load(samples.BRITE, cost="length")
    assert (list(net.nodes), net.directed) == ([10, 12, 11], False)
    assert rows(net, "cost", "delay", "bandwidth")[1] == (12, 11, 3.5, 0.5, 20)
    assert load(samples.BRITE.replace(" U", " D")).directed


def test_rocketfuel_pairs_links_in_any_order(load, save, refusal):
    latencies = "Bergen,+Norway2 Oslo,+Norway1 7\nOslo,+Norway1 Bergen,+Norway2 6\n"
    net = load(samples.ROCKETFUEL, delay_file=save(latencies, "l"))
    assert rows(net)[0] == ("Oslo,+Norway1", "Bergen,+Norway2", 2.5, 6)
    short = save(latencies.splitlines()[0], "l")
    assert "lacks the link" in refusal(samples.ROCKETFUEL, delay_file=short).cause
    assert refusal(samples.ROCKETFUEL, delay_file=save(latencies + "a b 1\n", "l")).line == 3


def test_repetita(load, refusal):
    net = load(samples.REPETITA)
    assert rows(net, "cost", "delay", "bandwidth") == [(0, 1, 10, 47, 1000), (1, 2, 20, 3, 2000)]
    assert "Unknown" in refusal(samples.REPETITA, delay="geo").cause


def test_tntp_zones_are_not_passed_through(load):
    assert list(bp.solve(load(samples.TNTP), 1, 4, max_delay=9).nodes) == [1, 3, 4]


def test_gml(load):
    net = load(samples.GML)
    assert rows(net) == [(4, 2, 3, 0.5), (4, 2, 1, 2.5), (2, 3, 1, math.inf)]
    assert "Zürich [HB]" in net
    assert net["srlg"][0] == (1, 2)
    placed = load(samples.GML, delay="geo", skip_unplaced=True)
    assert placed["delay"][0] == pytest.approx(95 / 200, rel=0.01)


def test_graphml(load):
    net = load(samples.GRAPHML)
    assert net.directed
    assert rows(net) == [("Zürich", "a & b", 3, 0.5), ("a & b", "Zürich", 9, 2)]
    assert load(samples.GRAPHML.replace("UTF-8", "ISO-8859-1").encode("latin-1")) == net


def test_node_link_json(load):
    net = load(samples.JSON)
    assert rows(net) == [((0, 1), "b", 1, 0.5), ("b", 7, 2, 1.5)]
    assert net._parts.node_columns["x"][0] == 1.5


def test_json_without_ids_counts_its_nodes(load):
    net = load('{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}')
    assert rows(net, "hops") == [(1, 0, 1)]
    assert "a" in net


@pytest.mark.parametrize("kind", ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"])
def test_what_networkx_writes(tmp_path, kind):
    nx = pytest.importorskip("networkx")
    graph = getattr(nx, kind)()
    graph.add_edge(0, 1, cost=1, delay=0.5)
    graph.add_edge(0, 1, cost=2, delay=1e-7)
    graph.add_edge(1, 2, cost=3, delay=4)
    nx.write_gml(graph, tmp_path / "a")
    nx.write_graphml(graph, tmp_path / "b")
    (tmp_path / "c").write_text(json.dumps(nx.node_link_data(graph)))
    for name in "abc":
        net = bp.read(tmp_path / name)
        assert net.directed == graph.is_directed()
        assert rows(net) == [(u, v, d["cost"], d["delay"]) for u, v, d in graph.edges(data=True)]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", None, "empty"),
        ("2 2\n0 1 1 1\n", 2, "declares 2 edges, but the file has 1"),
        ("2 1\n0 1 1 1\n1 0 1 1\n", 3, "declares 1 edges, but the file has 2"),
        ("2 1\n\n0 2 1 1\n", 3, "node '2' is not among"),
        ("2 1\n0 0.5 1 1\n", 2, "not a valid id"),
        ("2 2\n0 1 1 1\n0 1 x 1\n", 3, "cost 'x' is not a number"),
        ("2 2\n0 1 1 1\n0 1 1 -1\n", 3, "negative"),
        ("2 2\n0 1 1 1\n0 1 1\n", 3, "expected 'u v cost delay'"),
        ("p sp 2 1\na 0 1 5\n", 2, "from 1 to 2"),
        ("p sp 2 1\ne 1 2 5\n", 2, "expected 'a tail head weight'"),
        ("p aux sp co 1\nv 1 2 3\n", None, "coordinates_file"),
        (samples.ORLIB.replace(" 0 0\n 9", " 0 1\n 9"), 2, "lower limit"),
        (samples.INET.replace("1\t7", "0\t7"), 3, "listed twice"),
        (samples.BRITE.replace("E_RT U\n1", "E_RT D\n1"), 11, "some edges are directed"),
        (samples.REPETITA.replace("NODES 3", "NODES 2"), 5, "declares 2 nodes"),
        (samples.GML.replace("target 3", "target 9"), 9, "node 9"),
        (samples.GML.replace("id 3", "id 2"), 6, "listed twice"),
        (samples.GML.replace("cost 1 delay 2.5E0", "delay 1"), 8, "missing"),
        (samples.GRAPHML.replace(">2<", ">slow<"), 10, "'slow'"),
        (samples.GRAPHML.replace(">2<", ">1,234<").replace("0.5", "5"), 10, "'1,234'"),
        (samples.GRAPHML.replace('rich"><data key="d"', 'rich"><data key="x"'), 10, "'x'"),
        (
            samples.GRAPHML.replace('<edge source="a', '<edge directed="false" source="a'),
            10,
            "some",
        ),
        ('<?xml version="1.0"?>\n<gexf/>', 2, "not GraphML"),
        (samples.JSON.replace('"cost": 2,', '"cost": 2, "cost": 3,'), None, "'cost' twice"),
        (samples.JSON.replace('"target": 7', '"target": 8'), None, "edge 1 names the node 8"),
        (samples.JSON.replace("1.5}]", "1.5},]"), 4, "not valid"),
        (gzip.compress(samples.THESIS.encode())[:-5], None, "truncated"),
        (gzip.compress(samples.THESIS.encode())[:-8] + bytes(8), None, "damaged"),
        (b"\x89PNH\r\n\x1a\n\0\0\0\rIHDR", 1, "not valid"),
        (b"\xfd7zXZ\0\0", None, "xz"),
    ],
)
def test_a_fault_is_named_with_its_line(refusal, content, line, cause):
    error = refusal(content)
    assert cause in error.cause
    assert error.line == line


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"format": "dot"}, "no format 'dot'"),
        ({"delay_file": "x"}, "delay_file does not apply"),
        ({"separator": ";"}, "separator does not apply"),
        ({"directed": "no"}, "True or False"),
        ({"encoding": "hex"}, "not a known text encoding"),
        ({"cost": "cots"}, "'cost', 'delay'"),
        ({"cost": 2}, "name of an attribute"),
    ],
)
def test_an_option_is_never_ignored(load, options, cause):
    with pytest.raises(bp.InputError, match=cause):
        load(samples.THESIS, **options)


def test_what_is_not_a_file(tmp_path):
    for path in (tmp_path / "absent", tmp_path, "a\0b", 3, None):
        with pytest.raises(bp.InputError):
            bp.read(path)


def test_open_files(load):
    assert bp.read(io.StringIO(samples.CSV)) == load(samples.CSV)
    assert bp.read(io.BytesIO(gzip.compress(samples.GML.encode()))) == load(samples.GML)
