"""A file is a table only on evidence. Anything else is read as what it is, or refused by name."""

import bz2
import gzip
import io
import lzma
import math
import pickle
import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import boundpath as bp
from formats.samples import rows

pytestmark = pytest.mark.filterwarnings("error")

LETTERS = ",A,B,C,D\nA,0,5,9,4\nB,5,0,3,8\nC,9,3,0,2\nD,4,8,2,0\n"
BARE = "0,5,9,4\n5,0,3,8\n9,3,0,2\n4,8,2,0\n"
LINKS = "source,target,cost,delay\nA,B,1,4\nB,D,1,4\nA,C,2,2\nC,D,3,3\nA,D,9,1\n"


def cheapest(net, source, target):
    return bp.solve(net.with_weights(delay="hops"), source, target).cost


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


FOREIGN = {
    "a 0 1 7\na 1 2 3\na 0 2 20\n": "DIMACS arcs without",
    "c roads\na 1 2 7\nc more\na 2 3 3\n": "DIMACS arcs without",
    "c flow\np max 3 2\nn 1 s\nn 3 t\na 1 2 5\na 2 3 5\n": "DIMACS problem of another kind",
    "p edge 3 2\ne 1 2\ne 2 3\n": "DIMACS problem of another kind",
    "1 @Aville,+XX + bb\t(2) -> <2> <3>  =r1.example r0\n": "Rocketfuel router map",
    "?SNDlib native format; type: network; version: 1.0\nNODES (\n  P ( 4 50 )\n)\n": "SNDlib",
    "sp min 3 2\n1 1\n3 -1\n1 2 5 4\n2 3 1 2\n": "bi-objective",
    "*vertices 2\n1 A 0.0 0.0 ellipse\n2 B 0.0 0.0 ellipse\n*arcs\n1 2 1\n": "Pajek.*networkx",
    "// roads\ndigraph G {\n a -> b [weight=2];\n}\n": "DOT.*networkx",
    "graph {\na -- b\nb -- c\n}\n": "DOT.*networkx",
    "\n".join(nx.generate_gexf(nx.path_graph(3))): "GEXF.*networkx",
    '<?xml version="1.0"?>\n<!-- <graph> -->\n<osm version="0.6"></osm>': "OpenStreetMap.*OSMnx",
    '{"version": 0.6, "generator": "Overpass API", "elements": []}': "OpenStreetMap.*OSMnx",
    b"\0\0\0\r\n\tOSMHeader\x18;\x10/\x1a7x\x9c": "OpenStreetMap.*OSMnx",
    "NAME : tiny\nTYPE : TSP\nDIMENSION : 2\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n": "TSPLIB",
    "<OGRVRTDataSource><OGRVRTLayer name='a'/></OGRVRTDataSource>": "not opened",
    "<!DOCTYPE html>\n<html><body>a,b</body></html>": "web page",
    pickle.dumps(nx.path_graph(2)): "pickle",
    b"SQLite format 3\0" + bytes(100): "SQLite.*from_frame",
    b"\x89PNG\r\n\x1a\n": "picture",
    BARE: "matrix of 4 nodes, or a list of 4 edges",
    "0,1,2,3\n" + BARE: "matrix of 4 nodes, or a list of 5 edges",
    "1 First\n2 Second\n#\n1 2\n": "Trivial Graph Format",
    "- 1 2\n3 - 4\n5 6 -\n": "matrix of 3 nodes",
    "999 1 2\n3 999 4\n5 6 999\n": "matrix of 3 nodes",
    "4 4 3\n1 2 5\n2 3 1\n3 4 2\n": "MatrixMarket",
    "L1,A,B\nL2,B,C\nL3,C,B\n": "third column holds nodes",
    "L1,A,B,5,3\nL2,C,D,4,1\n": "'B'",
}


@pytest.mark.parametrize("content", FOREIGN, ids=FOREIGN.values())
def test_what_is_no_table_is_refused_by_its_name(load, content):
    with pytest.raises(bp.InputError, match=FOREIGN[content]):
        load(content)


def test_the_ways_in_that_the_refusals_name_work(load):
    arcs = load("a 0 1 7\na 1 2 3\na 0 2 20\n", source=1, target=2)
    assert cheapest(arcs, 0, 2) == 10
    assert cheapest(load(BARE, format="matrix"), 0, 2) == 6
    assert load("0,1,2,3\n" + BARE, format="matrix") == load(BARE, format="matrix")
    assert rows(load(BARE, header=False))[0] == (0, 5, 9, 4)


def test_a_star_around_a_node_called_a_is_a_table(load):
    assert load("a b 1 2\na c 3 4\n").edge_count == 2


@pytest.mark.parametrize(
    "content",
    [
        LETTERS,
        "Distances in km\n\n" + LETTERS.replace(",", ";"),
        "from/to" + LETTERS,
        LETTERS.replace(",A,B,C,D", ",a,b,c,d"),
        LETTERS.replace(",0", ",-").replace(",", "\t"),
        LETTERS[1:].replace(",", " "),
        "A,B,C,D\n" + BARE,
        ",D,C,B,A\nA,4,9,5,0\nB,8,3,0,5\nC,2,0,3,9\nD,0,2,8,4\n",
        "".join(",".join(f'"{c}"' for c in line.split(",")) + "\n" for line in LETTERS.split()),
        LETTERS.replace("\n", ",\n"),
    ],
)
def test_a_named_matrix(load, content):
    net = load(content)
    assert net == load(LETTERS)
    assert (net.nodes, net.edge_count, cheapest(net, "A", "C")) == (tuple("ABCD"), 12, 6)


def test_a_matrix_as_pandas_writes_it_has_sources_in_its_rows(load):
    frame = pd.DataFrame([[0, 1.5, None], [7, 0, 0], [math.inf, 2, 0]])
    with np.errstate(invalid="ignore"):  # NumPy 1.24.0 warns when it spells a NaN.
        text = frame.to_csv()
    assert rows(load(text), "cost") == [(0, 1, 1.5), (1, 0, 7), (1, 2, 0), (2, 1, 2)]


def test_two_matrices_are_matched_by_name(load, save):
    delays = save(",D,C,B,A\nD,0,9,1,9\nC,9,0,1,1\nB,1,1,0,1\nA,9,2,1,0\n", "delays")
    net = load(LETTERS, delay_file=delays)
    assert [bp.solve(net, "A", "C", bound).cost for bound in (18, 2)] == [6, 8]
    assert ("C", "A", 9, 1) in rows(net)
    assert load(LETTERS, directed=False).edge_count == 6


@pytest.mark.parametrize(
    ("content", "warning", "edges"),
    [
        (",a,b,c\na,0,1,0\nb,1,0,2\nc,0,2,0\n", "2 zeros off the diagonal are read as no edge", 4),
        (",a,b,c\na,,1,3\nb,,,2\nc,,,\n", "only one triangle", 3),
        ("A,B,fibre\nC,D,radio\n", "taken for the header, but may be an edge", 1),
        ("left,right\nOslo,Bergen\nBergen,Voss\n", "meets no other and may be a header", 3),
        (",A,B,C\nX,1,5,2\nY,5,1,3\n", "a matrix needs the same names", 2),
        ("0.5,1.5,3\n2.25,7.5,4\n", "fractions", 2),
        ("u,v,km\nfirst node,second node,length\n1,2,5\n2,3,4\n", "second row of the header", 2),
    ],
)
def test_a_guess_comes_with_a_warning(load, content, warning, edges):
    with pytest.warns(UserWarning, match=warning):
        assert load(content).edge_count == edges


@pytest.mark.parametrize(
    ("costs", "delays", "cause"),
    [
        (LETTERS.rsplit("D", 1)[0], None, "must be square"),
        (LETTERS.replace("\nD", "\nE"), None, "lacks 'E'"),
        (LETTERS, LETTERS.replace("D", "E"), "lacks 'D'"),
        (LETTERS, LETTERS.replace("A,0,5", "A,0,"), "from 'A' to 'B' has a number in only one"),
        (LETTERS, LINKS, "not a matrix"),
        (LETTERS.replace("B,5", "B,#REF!"), None, "'#REF!' is not a number"),
        ("A,B,C,\n0,5,9,A\n5,0,3,B\n9,3,0,C\n", None, "this is a matrix"),
    ],
)
def test_a_damaged_matrix(refusal, save, costs, delays, cause):
    assert cause in refusal(costs, delay_file=delays and save(delays, "delays")).cause


def market(matrix, **options):
    stream = io.BytesIO()
    scipy.io.mmwrite(stream, matrix, **options)
    return stream.getvalue()


def test_matrix_market_as_scipy_writes_it(load, save, refusal):
    def sparse(values, order=slice(None)):
        ends = np.array([[0, 1, 2], [1, 2, 3]])[:, order]
        return scipy.sparse.coo_array((np.array(values)[order], tuple(ends)), shape=(4, 4))

    chain = sparse([5, 1, 2])
    net = load(market(chain))
    assert (net.edge_count, cheapest(net, 1, 4)) == (3, 8)
    delays = save(market(sparse([0.5, 0, 3], [2, 0, 1])), "delays")
    assert load(market(chain), delay_file=delays)["delay"].tolist() == [0.5, 0, 3]
    both = load(market(chain + chain.T, symmetry="symmetric"))
    assert (both.directed, both.edge_count, cheapest(both, 4, 1)) == (False, 3, 8)
    assert load(market(chain, field="pattern")).attributes == ()
    assert rows(load(market(np.array([[0, 1], [2, 0]]))), "cost") == [(1, 2, 1), (2, 1, 2)]
    assert "square" in refusal(market(scipy.sparse.eye(2, 3))).cause
    assert "same entries" in refusal(market(chain.T), delay_file=delays).cause


@pytest.mark.parametrize(
    "content",
    [
        "A,B,fibre\nB,C,radio\nC,D,fibre\n",
        "Paris;Lyon;fibre\nLyon;Nice;radio\nNice;Metz;copper\n",
        "s t fibre\nx y fibre\ny z radio\n",
        "u,v\nv,w\nw,x\n",
    ],
)
def test_a_first_edge_of_words_is_not_the_header(load, content):
    net = load(content)
    assert net.edge_count == 3
    assert "cost" not in net.attributes


@pytest.mark.parametrize(
    "described", ["int,int,int,km", "<int>,<int>,<int>,<dbl>", "int64,int64,int64,f64\n,,,km"]
)
def test_a_row_of_types_is_no_edge(load, described):
    net = load(f"link,origin,dest,distance\n{described}\n1,1,2,5\n2,2,3,4\n")
    assert rows(net, "distance") == [(1, 2, 5), (2, 3, 4)]
    assert net.units == ({"distance": "km"} if "km" in described else {})


def test_percent_comments_are_no_edges(load):
    net = load("% sym posweighted\n% 2 3\n1 2 5\n2 3 4\n")
    assert (rows(net, "cost"), net.directed) == ([(1, 2, 5), (2, 3, 4)], False)


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_an_edge_list_as_networkx_writes_it(load, delimiter):
    graph = nx.DiGraph()
    graph.add_edge(0, 1, cost=1, delay=np.float64(4), name="a {b} 'c'", srlg=["x", "y"])
    graph.add_edge(0, 2, cost=9, delay=math.inf)
    graph.add_edge(1, 2, cost=np.int64(2), delay=1)
    net = load("\n".join(nx.generate_edgelist(graph, delimiter)))
    assert rows(net) == [(0, 1, 1, 4), (0, 2, 9, math.inf), (1, 2, 2, 1)]
    assert (net["name"][0], net["srlg"][0]) == ("a {b} 'c'", ("x", "y"))
    assert bp.solve(net, 0, 2).cost == 3


def test_nothing_in_an_edge_list_is_run(refusal, tmp_path):
    error = refusal(f"0 1 {{}}\n1 2 {{'cost': open({str(tmp_path / 'made')!r}, 'w')}}\n")
    assert (error.line, "plain values" in error.cause) == (2, True)
    assert not (tmp_path / "made").exists()


PACKERS = {
    "gzip": gzip.compress,
    "bzip2": bz2.compress,
    "bzip2 -1, in two streams": lambda data: bz2.compress(data[:9], 1) + bz2.compress(data[9:], 1),
    "xz": lzma.compress,
    "zip": lambda data: zipped(**{"a/b.csv": data, "__MACOSX/a/._b.csv": "x", "README": "y"}),
    "zip of GMNS": lambda data: zipped(**{"node.csv": "id\nA\n", "link.csv": data}),
}


@pytest.mark.parametrize("how", PACKERS)
def test_packed_files(load, refusal, how):
    packed = PACKERS[how](LINKS.encode())
    assert bp.solve(load(packed), "A", "D", 6).cost == 5
    assert "truncated" in refusal(packed[:-12]).cause


@pytest.mark.parametrize("pack", [bz2.compress, lambda data: lzma.compress(data, preset=0)])
def test_the_limit_on_expansion_holds_for_each_codec(refusal, pack):
    assert "200 times" in refusal(pack(b"1" * 2**21) * 2**6).cause


def test_the_limit_on_expansion_holds_for_archives_and_for_packing_twice(refusal):
    assert "200 times" in refusal(zipped(a=b"1" * 2**25)).cause
    lines = "".join(f"{at % 997},{at % 89}\n" for at in range(2**14)).encode()
    assert "200 times" in refusal(zipped(a=gzip.compress(lines[:9000] * 9) * 2**10)).cause
    assert "another archive" in refusal(zipped(a=zipped(b=LINKS))).cause


def test_a_file_of_an_archive_is_chosen_and_never_guessed(load, refusal):
    archive = zipped(**{"old.csv": "u,v\n1,2\n", "new.csv": LINKS})
    assert "'old.csv', 'new.csv' could each" in refusal(archive).cause
    assert load(archive, sheet="new").edge_count == 5
    with pytest.raises(bp.InputError, match="sheet does not apply"):
        load(LINKS, sheet="new")
