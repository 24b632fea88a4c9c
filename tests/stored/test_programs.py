"""What programs did with the first release, and what later features once took from them."""

import io
from datetime import timedelta

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import boundpath as bp
from boundpath._cli import main

ROWS = [("a", "b", 1, 2), ("b", "c", 3, 4)]


@pytest.mark.parametrize(
    "minute", [timedelta(minutes=1), np.timedelta64(1, "m"), pd.Timedelta("60s")]
)
@pytest.mark.parametrize("short", [30, 0.5])
def test_an_attribute_of_durations_is_filtered_by_a_duration(minute, short):
    net = bp.Network.from_edges(ROWS, wait=[timedelta(seconds=short), timedelta(minutes=1)])
    wait = net["wait"]
    assert net.where(wait < minute).open_edges.tolist() == [True, False]
    assert (wait == minute).tolist() == (wait >= minute).tolist() == [False, True]
    assert (wait != minute).tolist() == (wait < 60).tolist() == [True, False]
    assert (wait <= minute).all() and not (wait > minute).any()


@pytest.mark.parametrize("directed", [None, True])
@pytest.mark.parametrize("name", ["two_way", "bidirectional", "undirected", "is_directed"])
@pytest.mark.parametrize("cell", [0, 1])
def test_a_column_that_gives_the_direction_stays_an_attribute(name, cell, directed, tmp_path):
    text = f"source,target,cost,delay,{name}\na,b,1,2,{cell}\nb,c,3,4,{cell}\n"
    net = bp.read(io.StringIO(text), directed=directed)
    assert net[name].tolist() == [cell, cell]
    assert net.directed == (directed or cell == (name == "is_directed"))
    bp.write(net, tmp_path / "again.csv")
    assert bp.read(tmp_path / "again.csv") == net


@pytest.mark.filterwarnings("ignore:.*drops")
@pytest.mark.parametrize("file", ["again.csv", "again.graphml"])
def test_the_cells_beside_a_list_of_osmnx_stay_text_and_all_read_back(file, tmp_path):
    graph = nx.DiGraph()
    for tail, speed in enumerate(["30", "50", "['30', '50']"]):
        graph.add_edge(tail, tail + 1, osmid="7", maxspeed=speed)
    nx.write_graphml(graph, tmp_path / "streets.graphml")
    net = bp.read(tmp_path / "streets.graphml")
    assert net["maxspeed"].tolist() == ["30", "50", ("30", "50")]
    bp.write(net, tmp_path / file)
    assert bp.read(tmp_path / file) == net


@pytest.mark.parametrize(
    ("option", "status"),
    [
        ("--limit=delay=3%", 0),
        ("--limit=delay=1%", 1),
        ("--floor=delay=2%", 0),
        ("--floor=up=99%", 1),
    ],
)
def test_the_command_takes_a_percentage_for_any_share(option, status, tmp_path):
    (tmp_path / "n.csv").write_text("u,v,cost,risk,up\na,b,1,0.02,0.98\n")
    command = ["solve", str(tmp_path / "n.csv"), "--delay", "risk", "--from", "a", "--to", "b"]
    assert main([*command, option]) == status


def test_a_least_delay_beyond_every_float_has_no_path():
    with pytest.raises(bp.NoPathError):
        bp.solve(bp.Network.from_edges([(0, 1, 1, 1 / 3)]), 0, 1, min_delay=10**400)
