import csv
import hashlib
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import boundpath as bp
from boundpath._generators import inet_model

CHECKSUMS = list(
    csv.DictReader(Path(__file__).with_name("inet-checksums.csv").read_text().splitlines())
)


@pytest.mark.parametrize("row", CHECKSUMS, ids=lambda row: row["nodes"])
def test_the_file_is_inets_byte_for_byte(row, tmp_path):
    net = bp.inet(int(row["nodes"]))
    with pytest.warns(UserWarning, match="drops the edge attributes 'cost', 'delay'"):
        bp.write(net, tmp_path / "inet.txt", format="inet")
    assert net.edge_count == int(row["edges"])
    digest = hashlib.sha256((tmp_path / "inet.txt").read_bytes()).hexdigest()
    assert digest == row["sha256_of_inet_file"]


def test_degrees_round_as_inets_32_bit_floats_do(monkeypatch):
    sizes = [3073, 3267, 3269, 3291, 3305]
    single = [inet_model.degree_sequence(nodes).tolist() for nodes in sizes]
    monkeypatch.setattr(inet_model, "_single", float)
    double = [inet_model.degree_sequence(nodes).tolist() for nodes in sizes]
    assert [a != b for a, b in zip(single, double, strict=True)] == [False, False, True, True, True]


def test_every_node_has_a_degree_where_the_model_leaves_ranks_empty():
    degrees = inet_model.degree_sequence(100_000)
    assert len(degrees) == 100_000
    assert 1 <= degrees.min() < degrees.max() < 100_000


def test_another_size_and_seed_give_a_simple_connected_network():
    net = bp.inet(8000, "related", 50, topology_seed=5)
    graph = net.to_networkx()
    assert type(graph) is nx.Graph
    assert nx.is_connected(graph)
    assert nx.number_of_selfloops(graph) == 0
    assert np.array_equal(net["delay"], 1 + 49 * net["length"] // 9999)
    assert np.array_equal(net["cost"], np.maximum(1, 50 - net["delay"]))
    assert net["delay"].max() > 50


def test_the_two_seeds_are_independent():
    base, reweighted, rewired = bp.inet(3037), bp.inet(3037, seed=2), bp.inet(3037, topology_seed=1)
    assert np.array_equal(base.heads, reweighted.heads)
    assert not np.array_equal(base["cost"], reweighted["cost"])
    assert not np.array_equal(base.heads, rewired.heads)
    assert np.array_equal(rewired.heads, bp.inet(3037, topology_seed=65).heads)


@pytest.mark.parametrize(("nodes", "message"), [(3036, "at least 3037"), (10**7, "at most")])
def test_sizes_outside_the_model_are_refused(nodes, message):
    with pytest.raises(bp.InputError, match=message):
        bp.inet(nodes)
