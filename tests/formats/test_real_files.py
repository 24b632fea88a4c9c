"""Every network in the reference data, against independent parsers and a plain search."""

import gzip
import heapq
import math
import re
import warnings
from collections import defaultdict

import numpy as np
import pytest

import boundpath as bp
from benchmarks.hard_networks import HARD_NETWORKS
from formats.samples import rows

ZOO = ["Abilene", "Ai3", "Cogentco", "Geant2012", "Interoute", "Kdl"]


def words(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as stream:
        return [line.split() for line in stream if line.strip()]


def front(edges, directed, source, zones=(), budget=3000):
    """The first non-dominated (cost, delay) pairs of the nodes near `source`, cheapest first."""
    out = defaultdict(list)
    for tail, head, cost, delay in edges:
        out[tail].append((head, cost, delay))
        if not directed:
            out[head].append((tail, cost, delay))
    labels, queue = defaultdict(list), [(0, 0, source)]
    while queue and budget:
        cost, delay, node = heapq.heappop(queue)
        if labels[node] and labels[node][-1][1] <= delay + 1e-9:
            continue
        labels[node].append((cost, delay))
        budget -= 1
        for head, more_cost, more_delay in out[node] if node == source or node not in zones else ():
            heapq.heappush(queue, (cost + more_cost, delay + more_delay, head))
    return labels


def check(net, node_count, edges, directed, zones=()):
    assert (net.node_count, net.edge_count, net.directed) == (node_count, len(edges), directed)
    source = edges[0][0]
    labels = front(edges, directed, source, zones)
    # Where the bound binds, if it does anywhere.
    target = max(labels, key=lambda node: (len(labels[node]), labels[node][-1:]))
    cost, delay = labels[target][len(labels[target]) // 2]
    assert cost > 0
    assert bp.solve(net, source, target, max_delay=delay + 1e-9).cost == pytest.approx(cost)


def check_exactly(net, node_count, edges, directed, zones=()):
    assert rows(net) == edges
    check(net, node_count, edges, directed, zones)


@pytest.mark.parametrize("name", HARD_NETWORKS)
def test_thesis(tmp_path, name):
    net, path = HARD_NETWORKS[name].make(), tmp_path / f"{name}.txt"
    edges = rows(net)
    lines = [(net.node_count, net.edge_count), *edges]
    path.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
    check_exactly(bp.read(path), net.node_count, edges, False)


def test_new_york(data):
    lengths, times, places = (
        data / "dimacs" / f"USA-road-{name}.gz" for name in ("d.NY.gr", "t.NY.gr", "d.NY.co")
    )
    net = bp.read(lengths, delay_file=times, coordinates_file=places)
    arcs, delays = (
        np.loadtxt(path, int, skiprows=7, usecols=(1, 2, 3)).T for path in (lengths, times)
    )
    expected = np.vstack([arcs, delays[2]])
    assert np.array_equal([net.tails, net.heads, net["cost"], net["delay"]], expected)
    assert (net.node_count, net.edge_count) == (264_346, 733_846)
    assert net._parts.node_columns["x"][0] == -73.530767
    check(net, 264_346, list(zip(*expected.tolist(), strict=True)), True)


@pytest.mark.parametrize("number", range(1, 25))
def test_orlib(data, number):
    path = data / "orlib" / f"rcsp{number}.txt"
    lines = [tuple(map(int, line)) for line in words(path)]
    (nodes, arcs, resources), limits = lines[0], lines[2]
    further = [f"r{at}" for at in range(2, resources + 1)]
    net = bp.read(path)
    assert net.query == (1, nodes, limits[0], dict(zip(further, limits[1:], strict=True)))
    assert rows(net, "cost", "delay", *further) == lines[-arcs:]
    check(net, nodes, [line[:4] for line in lines[-arcs:]], True)


def test_inet(data, tmp_path):
    path = data / "inet" / "Inet_toposample.txt"
    edges = [(int(u), int(v), 1, int(length)) for u, v, length in words(path)[3038:]]
    assert len(edges) == 4788
    check_exactly(bp.read(path, cost="hops", delay="length"), 3037, edges, False)
    bp.write(bp.read(path), tmp_path / "copy.inet")
    assert (tmp_path / "copy.inet").read_bytes() == path.read_bytes()


@pytest.mark.parametrize(("name", "nodes"), [("as", 1000), ("bottomup", 100)])
def test_brite(data, name, nodes):
    path = data / "brite" / f"brite-{name}.brite"
    edges = [(int(w[1]), int(w[2]), 1, float(w[4])) for w in words(path) if w[-1] == "U"]
    check_exactly(bp.read(path, cost="hops"), nodes, edges, False)


@pytest.mark.parametrize("system", ["1221", "1239", "1755"])
def test_rocketfuel(data, system):
    weights, latencies = (
        data / "rocketfuel" / system / f"{n}.intra" for n in ("weights", "latencies")
    )
    latency = {(tail, head): float(value) for tail, head, value in words(latencies)}
    edges = [(tail, head, float(w), latency[tail, head]) for tail, head, w in words(weights)]
    nodes = {name for link in latency for name in link}
    check_exactly(bp.read(weights, delay_file=latencies), len(nodes), edges, True)
    assert bp.read(latencies)["delay"].tolist() == list(latency.values())


@pytest.mark.parametrize("name", ["Abilene", "Geant2012", "rf1239_real_hard"])
def test_repetita(data, name):
    path = data / "repetita" / f"{name}.graph"
    lines = words(path)
    edges = [tuple(int(w[at]) for at in (1, 2, 3, 5)) for w in lines if w[5:] and w[1] != "src"]
    check_exactly(bp.read(path), int(lines[0][1]), edges, True)


@pytest.mark.parametrize(
    ("name", "nodes", "links", "zones"),
    [("SiouxFalls", 24, 76, 0), ("ChicagoRegional", 12_982, 39_018, 1790)],
)
def test_tntp(data, name, nodes, links, zones):
    path = data / "tntp" / f"{name}_net.tntp"
    edges = [(int(w[0]), int(w[1]), float(w[3]), float(w[4])) for w in words(path)[-links:]]
    check_exactly(bp.read(path), nodes, edges, True, range(1, zones + 1))


def milliseconds(first, second):
    """By the angle between two unit vectors, where ours is by the haversine."""
    if "Latitude" not in first or "Latitude" not in second:
        return math.inf
    points = []
    for node in (first, second):
        north, east = math.radians(node["Latitude"]), math.radians(node["Longitude"])
        flat = math.cos(north)
        points.append((flat * math.cos(east), flat * math.sin(east), math.sin(north)))
    return 2 * math.asin(math.dist(*points) / 2) * 6371.0088 / 200


@pytest.mark.parametrize("extension", ["gml", "graphml"])
@pytest.mark.parametrize("name", ZOO)
def test_topology_zoo(data, name, extension):
    graph = pytest.importorskip("networkx").read_graphml(data / "zoo" / f"{name}.graphml", int)
    path = data / "zoo" / f"{name}.{extension}"
    assert graph.number_of_edges() == len(re.findall(r"edge \[|<edge ", path.read_text()))
    edges = [(u, v, 1, milliseconds(graph.nodes[u], graph.nodes[v])) for u, v in graph.edges()]
    if all(math.isinf(edge[3]) for edge in edges):
        net = bp.read(path, cost="hops", delay="hops")
        check(net, len(graph), [(u, v, 1, 1) for u, v, *_ in edges], False)
    else:
        net = bp.read(path, cost="hops", delay="geo", skip_unplaced=True)
        check(net, len(graph), sorted(edges, key=lambda edge: edge[3] == math.inf), False)


def test_osmnx(data):
    path = data / "osmnx" / "artemis.graphml"
    graph = pytest.importorskip("networkx").read_graphml(path, int)
    edges = [(u, v, float(length), 1) for u, v, length in graph.edges(data="length")]
    net = bp.read(path, cost="length", delay="hops")
    assert sorted(rows(net)) == sorted(edges)
    check(net, len(graph), edges, True)
    assert net._parts.geographic


@pytest.mark.parametrize("extension", ["csv", "graphml", "npz"])
@pytest.mark.parametrize(
    "name",
    ["osmnx/artemis.graphml", "zoo/Geant2012.gml", "repetita/Abilene.graph", "orlib/rcsp5.txt"],
)
def test_real_files_convert_and_read_back(data, tmp_path, name, extension):
    net = bp.read(data / name)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        bp.write(net, tmp_path / f"copy.{extension}")
    back = bp.read(tmp_path / f"copy.{extension}")
    assert (set(back.attributes), back.directed) == (set(net.attributes), net.directed)
    assert repr(rows(back, *net.attributes)) == repr(rows(net, *net.attributes))
