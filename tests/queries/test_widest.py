"""`widest_path` against enumeration, and when its budget runs out."""

import _thread
import dataclasses
import io
import json
import math
import random
import threading

import pytest

import boundpath as bp
import oracle
from boundpath._cli import main
from support import check_path, random_graph, random_query, swapping_chain, to_network

WIDTHS = [[1, 2, 3], range(40), [-1.5, 0.0, 0.1, 0.3, math.inf], [2**70, 2**70 + 1, 5]]
ROWS = [("a", "z", 1, 5), ("a", "z", 2, 5), ("a", "z", 3, 60)]


def test_it_agrees_with_enumeration():
    dearer = 0
    for seed in range(2000):
        rng, graph = random.Random(seed), random_graph(seed, max_edges=20, views=seed % 2)
        source, target, bound = random_query(seed, graph)
        edges = [(*edge[:2], edge[2] * math.pi, edge[3]) for edge in graph.edges]
        widths = rng.choices(rng.choice(WIDTHS), k=len(graph.edges))
        hops = rng.choice([None, 1, 2, 3])
        ranked = oracle.widest_paths(graph, source, target, bound, widths)
        ranked = [pair for pair in ranked if len(pair[1].edges) <= (hops or 99)]
        weighted = dataclasses.replace(graph, edges=edges) if seed % 5 == 0 else graph
        net = to_network(weighted).with_weights(room=widths)
        asked = {"width": "room", "limits": hops and {"hops": hops}}
        if not ranked:
            with pytest.raises(bp.NoPathError):
                bp.widest_path(net, source, target, bound, **asked)
            continue
        path, (width, best) = bp.widest_path(net, source, target, bound, **asked), ranked[0]
        check_path(net, path, source, target, bound)
        cost = sum(graph.edges[edge][2] for edge in path.edges)
        assert (path.width, cost, path.delay, path.optimal) == (width, *best[:2], True), seed
        assert path.edges in [route.edges for wide, route in ranked if wide == width], seed
        dearer += cost > min(route.cost for _, route in ranked)

        near = bp.widest_path(net, source, target, bound, gap=0.5, **asked)
        assert near.width == width and near.gap <= 0.5, seed
        assert near.lower_bound <= path.cost * (1 + 1e-9), seed
    assert dearer > 200


def test_a_width_is_needed_only_where_the_view_has_an_edge():
    net = bp.Network.from_edges(ROWS, bandwidth=[10, None, 100], label=["1", "x", "3"])
    for width, found in [("bandwidth", "nan"), ("label", "'x'")]:
        with pytest.raises(bp.InputError, match=rf"{width} of edge 1 .* is {found}, and a width"):
            bp.widest_path(net, "a", "z", width=width)
        assert bp.widest_path(net.without(edges=[1]), "a", "z", width=width).edges == (2,)
    with pytest.raises(bp.InputError, match="no attribute 'capacity'"):
        bp.widest_path(net, "a", "z", width="capacity")


@pytest.mark.parametrize(
    "asked",
    [
        {"via": ["m"]},
        {"min_delay": 6},
        {"limits": {"hops": (2, 3)}},
        {"via": ["m"], "windows": {"m": (0, 9)}},
    ],
    ids=str,
)
def test_it_takes_the_constraints_of_solve(asked):
    rows = [*ROWS, ("a", "m", 1, 3), ("a", "m", 2, 3), ("m", "z", 1, 3)]
    net = bp.Network.from_edges(rows, bandwidth=[10, 40, 100, 5, 20, 30])
    path = bp.widest_path(net, "a", "z", 50, **asked)
    assert (path.width, path.edges, path.optimal) == (20, (4, 5), True)


def test_the_width_is_found_under_a_header_with_a_unit():
    rows = "from,to,cost,delay,Bandwidth (Gbps)\na,z,1,1,10\na,z,2,1,40\n"
    path = bp.widest_path(bp.read(io.StringIO(rows)), "a", "z")
    assert (path.width, path.units["width"]) == (40, "Gbit/s")


def test_negative_costs():
    net = bp.Network.from_edges(
        [*ROWS, ("a", "z", -1, 9)], negative_costs=True, bandwidth=[1, 4, 9, 4]
    )
    path = bp.widest_path(net, "a", "z", 50)
    assert (path.width, path.cost, path.optimal) == (4, -1, True)


def test_a_search_that_is_stopped_claims_nothing():
    net = bp.Network.from_edges(ROWS, bandwidth=[10, 40, 100])
    path = bp.widest_path(net, "a", "z", time_limit=0)
    assert (path.width, path.optimal, path.lower_bound) == (10, False, 0)
    with pytest.raises(bp.LimitError, match="time limit"):
        bp.widest_path(bp.grid(100, 100), 0, 9999, width="cost", time_limit=0)


@pytest.mark.parametrize("limit", [{"time_limit": 0.2}, {"memory_limit": 2**21}], ids=str)
def test_a_limit_leaves_a_feasible_path(limit):
    net, query = swapping_chain()
    path = bp.widest_path(net, *query, width="hops", **limit)
    check_path(net, path, *query)
    assert (path.width, path.optimal) == (1, False)


def test_ctrl_c_ends_it():
    net, query = swapping_chain()
    timer = threading.Timer(0.05, _thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        bp.widest_path(net, *query, width="hops")
    timer.join()


def test_the_command(tmp_path, capsys):
    bp.write(bp.Network.from_edges(ROWS, bandwidth=[10, 40, 100]), file := tmp_path / "links.csv")
    words = ["solve", str(file), "--from", "a", "--to", "z", "--widest", "Bandwidth"]
    assert main([*words, "--max-delay", "50"]) == 0
    assert "width  40\ncost   2 (optimal)" in capsys.readouterr().out
    assert main([*words, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["width"] == 100
    assert main([*words, "--min-delay", "6", "--max-delay", "50"]) == 1
    assert main([*words, "--method", "larac"]) == 2
    assert "--widest has a method of its own" in capsys.readouterr().err
