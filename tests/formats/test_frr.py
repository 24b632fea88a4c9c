import json
import math
import re
import warnings

import pytest

import boundpath as bp
from formats.samples import FRR


@pytest.mark.parametrize("metric", ["metric", "te-metric", "delay"])
@pytest.mark.parametrize("family", ["ipv4", "ipv6"])
def test_the_answers_of_frr(data, family, metric):
    answer = (data / "frr" / f"cspf-{family}-{metric}.txt").read_text()
    cost, addresses = re.search(r"Cost: (\d+)\s+Edges: (.*)", answer).groups()
    net = bp.read(data / "frr" / "sharp-ted.json", family=family, cost=metric)
    # Where two links tie in the metric, FRR's path is one of the cheapest.
    cheapest = [path for path in bp.best_paths(net, "r1", "r4") if path.cost == int(cost)]
    assert bp.solve(net, "r1", "r4").cost == int(cost)
    assert addresses.split() in [net["remote_address"][list(p.edges)].tolist() for p in cheapest]
    assert len(cheapest) == 1 or (family, metric) == ("ipv4", "metric")


def test_attributes_and_units(load):
    net = load(FRR)
    assert list(net.nodes) == ["oslo", "bern", "192.0.2.3"]
    assert net["affinity"].tolist() == [1 + (2 << 32), 0, 0]
    assert net["loss"].tolist() == [0.003, 0, 0]
    assert net.without(srlgs=[8]).open_edges.tolist() == [False, True, True]
    assert net.where("bandwidth>=1Gbps").open_edges.tolist() == [False, True, True]
    assert (net.units["delay"], net.units["bandwidth"]) == ("us", "byte/s")
    assert bp.solve(net, "192.0.2.1", "192.0.2.3", "11ms").cost == 20
    assert net.to_networkx().nodes["oslo"]["max_segment_depth"] == 1


def test_labels_survive_a_file(load, tmp_path):
    bp.write(load(FRR), tmp_path / "net.npz")
    net = bp.read(tmp_path / "net.npz")
    direct, fast = (bp.segments(net, bp.solve(net, "oslo", "192.0.2.3", t)) for t in (None, "3ms"))
    assert fast == [("edge", 1), ("node", "192.0.2.3")]
    assert [[segment.label for segment in one] for one in (direct, fast)] == [
        [16003],
        [15001, 20003],
    ]


def test_a_link_without_a_delay_is_left_out_but_routers_use_it(load):
    text = FRR.replace('"delay": 9000, ', "")
    with pytest.warns(UserWarning, match="1 of its 3 links have no delay"):
        net = load(text)
    path = bp.solve(net, "oslo", "bern")
    assert (path.cost, path.delay, net["delay"][0]) == (30, 1000, math.inf)
    assert bp.segments(net, path) == [("edge", 1)]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert bp.solve(load(text, delay="hops"), "oslo", "bern").cost == 10


def test_what_is_left_out_is_said(data, load):
    with pytest.warns(UserWarning, match="not its 6 IPv6 links.*--family"):
        assert bp.read(data / "frr" / "sharp-ted.json").edge_count == 8
    with pytest.warns(UserWarning, match="lack a router at one end"):
        assert load(FRR.replace('"remote-vertex-id": 3,', "")).edge_count == 2


@pytest.mark.filterwarnings("ignore")
def test_every_database_opens(data):
    files = sorted((data / "frr").glob("*.json"))
    assert len(files) == 5
    for file in files:
        net = bp.read(file, delay="hops")
        assert bp.solve(net, "10.0.255.1", "10.0.255.4").cost == 20


def test_routers_that_share_a_name_go_by_their_ids(load):
    assert list(load(FRR.replace("bern", "oslo")).nodes)[:2] == ["192.0.2.1", "192.0.2.2"]


def test_numbers_that_an_editor_has_respelt(load):
    assert load(FRR.replace('"admin-group": 1', '"admin-group": "1.0"')) == load(FRR)
    assert math.isnan(load(FRR.replace("0.3", "null"))["loss"][0])


def test_mistakes_are_named(refusal):
    assert "no ipv6 links" in str(refusal(FRR, family="ipv6"))
    assert "'ipv4' or 'ipv6'" in str(refusal(FRR, family="ip"))
    assert "family does not apply" in str(refusal("a,b,1,1\n", family="ipv4"))
    assert "vertex-id" in str(refusal(json.dumps({"ted": {"vertices": [{"name": "r"}]}})))
