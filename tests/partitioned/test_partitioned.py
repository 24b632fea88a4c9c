"""Partitioned K-BFM against K-BFM: in this process through the same rounds, and on a cluster."""

import asyncio
import math
import os
import random
import subprocess
import sys
import time
from concurrent.futures import CancelledError

import numpy as np
import pytest

import boundpath as bp
from boundpath._base.budget import Budget
from boundpath._partitioned.host import Host, PartLostError
from boundpath._partitioned.query import solve_in_parts
from boundpath._partitioned.workers import Workers
from boundpath._queries.constraints import Constraints, Options
from boundpath._queries.request import Request
from support import (
    check_path,
    random_graph,
    random_lattice,
    random_query,
    swapping_chain,
    to_network,
)


class HostsHere:
    """Holds every part in this process."""

    def load(self, pieces, arguments, budget):
        self.pieces, self.arguments = list(pieces), arguments
        self.hosts = [Host(piece, *arguments) for piece in self.pieces]

    def call(self, method, arguments, budget):
        return {part: method(self.hosts[part], *arguments[part]) for part in arguments}


def solve_here(net, source, target, max_delay, *, k=5, parts=2, hosts=None, **limits):
    asked = net._index.ends(source, target), Constraints(max_delay), Options(k)
    request = Request("distributed.solve", net, *asked, Budget(**limits))
    return solve_in_parts(hosts or HostsHere(), request, parts)


def agrees(solve, net, query, k, parts):
    """Whether there was a path."""
    try:
        expected = bp.solve(net, *query, method="kbfm", k=k)
    except bp.NoPathError as error:
        with pytest.raises(bp.NoPathError) as raised:
            solve(net, *query, k=k, parts=parts)
        assert str(raised.value) == str(error)
        return False
    path = solve(net, *query, k=k, parts=parts)
    check_path(net, path, *query)
    assert path == expected
    assert (path.lower_bound, path.optimal) == (expected.lower_bound, expected.optimal)
    return True


def random_case(seed, make_graph):
    graph, rng = make_graph(seed, views=seed % 2), random.Random(seed)
    count = rng.randint(1, 4)
    scattered = [rng.randrange(count) for _ in range(graph.node_count)]
    parts = rng.choice([count, scattered])
    return to_network(graph), random_query(seed, graph), rng.randint(1, 5), parts


@pytest.mark.parametrize(("make_graph", "count"), [(random_graph, 2000), (random_lattice, 200)])
def test_takes_the_path_of_kbfm(make_graph, count):
    found = sum(agrees(solve_here, *random_case(seed, make_graph)) for seed in range(count))
    assert 0.6 < found / count < 1


def thesis_networks():
    for weights, top in [("random", 100), ("related", 200)]:
        for degree, nodes in zip([5, 5, 7, 7, 7, 9, 9], range(400, 750, 50), strict=True):
            yield bp.harary(degree, nodes, weights, top)
        for nodes in range(3050, 3450, 50):
            yield bp.inet(nodes, weights, top)


def test_takes_the_path_of_kbfm_on_the_networks_of_the_thesis():
    for net in thesis_networks():
        query = bp.hard_query(net)
        assert all(agrees(solve_here, net, query, 5, parts) for parts in (1, 2, 3, 4))


def test_floats_that_need_a_finer_scale():
    edges = [(0, 1, 1e-13 * math.pi, 1e-13 * math.e), (0, 1, 1e-13, 2e-13 * math.e)]
    net = bp.Network.from_edges(edges + [(1, 2, math.pi, math.e)] * 5)
    assert agrees(solve_here, net, (0, 1, 1.5e-13 * math.e), 5, 3)


def test_a_part_holds_only_the_edges_that_enter_it():
    net, hosts = bp.Network.from_edges([(v, v + 1, 1, 1) for v in range(8)]), HostsHere()
    stats = solve_here(net, 0, 8, 8, parts=3, hosts=hosts).stats
    assert [piece.positions.tolist() for piece in hosts.pieces] == [[0, 1], [2, 3, 4], [5, 6, 7]]
    # One delay and one label cross each cut. Delays take a round a part, and labels one a node.
    assert (stats.messages, stats.rounds, stats.labels, stats.retries) == (4, 3 + 10, 9, 0)
    assert solve_here(net, 0, 8, 8, parts=1).stats.messages == 0


def test_parts_may_go_by_any_names():
    net = bp.Network.from_edges([("a", "b", 1, 1), ("b", "c", 1, 1)])
    for parts, messages in [
        ({"c": "AS2", "a": "AS1", "b": "AS1"}, 2),
        (np.array([7, -1, 7]), 4),
        ([(0, 1)] * 3, 0),
        (10**12, 4),
    ]:
        assert solve_here(net, "a", "c", 2, parts=parts).stats.messages == messages


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        (0, "whole number"),
        (2.0, "whole number"),
        (True, "whole number"),
        ("ab", "whole number"),
        ([0], "2 nodes but parts has 1"),
        ({"a": 0}, "gives 'b' none"),
        ([0, math.nan], "gives 'b' nan"),
        ([0, []], r"gives 'b' \[\]"),
    ],
)
def test_bad_parts_are_named(parts, message):
    with pytest.raises(bp.InputError, match=message):
        solve_here(bp.Network.from_edges([("a", "b", 1, 1)]), "a", "b", 1, parts=parts)


@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"memory_limit": 2**20}])
def test_a_limit_leaves_a_feasible_path(limit):
    net, query = swapping_chain()
    path = solve_here(net, *query, k=10**9, parts=[node % 2 for node in net.nodes], **limit)
    check_path(net, path, *query)
    assert not path.optimal


class ForgetfulHosts(HostsHere):
    """Makes the parts anew at some calls, as Dask may after a worker has come back."""

    def __init__(self, when):
        self.when, self.calls = when, 0

    def call(self, method, arguments, budget):
        self.calls += 1
        if self.when(self.calls):
            self.load(self.pieces, self.arguments, budget)
        return super().call(method, arguments, budget)


def test_a_part_that_was_made_anew_never_answers():
    net = bp.harary(3, 16)
    query, steady = bp.hard_query(net), ForgetfulHosts(lambda _: False)
    expected = solve_here(net, *query, hosts=steady)
    for at in range(2, steady.calls + 1):
        path = solve_here(net, *query, hosts=ForgetfulHosts(at.__eq__))
        assert (path, path.stats.retries) == (expected, 1)
    with pytest.raises(bp.BoundpathError, match="each of 3 tries") as raised:
        solve_here(net, *query, hosts=ForgetfulHosts(lambda _: True))
    assert isinstance(raised.value.__cause__, PartLostError)


def test_without_dask_the_call_names_the_extra():
    program = """
import sys
sys.modules["dask"] = sys.modules["distributed"] = None
import boundpath as bp
try:
    bp.distributed.solve(bp.Network.from_edges([(0, 1, 1, 1)]), 0, 1, 1)
except bp.BoundpathError as error:
    print(error)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "boundpath[dask]" in done.stdout, done.stderr


@pytest.fixture(scope="module")
def client():
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            processes=True,
            host="127.0.0.1",
            dashboard_address=None,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


def on(client):
    return lambda *query, **options: bp.distributed.solve(*query, client=client, **options)


def comes_to_hold_nothing(client):
    for _ in range(600):
        if not any(client.has_what().values()):
            return True
        time.sleep(0.05)
    return False


def test_a_cluster_takes_the_path_of_kbfm(client):
    assert sum(agrees(on(client), *random_case(seed, random_graph)) for seed in range(8)) > 4
    inet, harary = bp.inet(3050), bp.harary(9, 50, "related", 200)
    assert all(agrees(on(client), inet, bp.hard_query(inet), 5, parts) for parts in (1, 2, 3, 4))
    assert agrees(on(client), harary, bp.hard_query(harary), 5, 4)


def test_a_limit_on_a_cluster_leaves_a_path_and_frees_the_workers(client):
    net, query = swapping_chain()
    for limit in [{"time_limit": 0}, {"time_limit": 0.3}, {"memory_limit": 2**16}]:
        path = on(client)(net, *query, k=10**9, **limit)
        check_path(net, path, *query)
        assert not path.optimal
    assert comes_to_hold_nothing(client)


def test_a_part_on_its_way_when_time_runs_out_is_freed(client, monkeypatch):
    scatter, placed = client.scheduler.scatter, []

    async def answer_late(**options):
        placed.append(await scatter(**options))
        await asyncio.sleep(1)
        return placed[-1]

    monkeypatch.setattr(client.scheduler, "scatter", answer_late)
    net, query = swapping_chain()
    assert not on(client)(net, *query, time_limit=0.8).optimal
    assert placed
    assert comes_to_hold_nothing(client)


def test_a_round_that_dask_cancels_gives_a_retry(client, monkeypatch):
    async def cancelled(*_, **__):
        monkeypatch.undo()
        raise CancelledError

    monkeypatch.setattr(client, "gather", cancelled)
    net = bp.harary(3, 16)
    query = bp.hard_query(net)
    path = on(client)(net, *query)
    assert (path, path.stats.retries) == (bp.solve(net, *query, method="kbfm"), 1)


def test_a_bad_client_is_named(client):
    net = bp.Network.from_edges([(0, 1, 1, 1)])
    with pytest.raises(bp.InputError, match="Client, not str"):
        on("tcp://127.0.0.1")(net, 0, 1)
    closed = type(client)(client.cluster, set_as_default=False)
    closed.close()
    with pytest.raises(bp.BoundpathError, match="closed"):
        on(closed)(net, 0, 1)


def test_a_killed_worker_gives_a_retry(client, monkeypatch):
    net, call, calls = bp.harary(5, 40), Workers.call, []
    query = bp.hard_query(net)

    def call_after_a_kill(self, *arguments):
        calls.append(arguments)
        if len(calls) == 6:
            os.kill(min(client.run(os.getpid).values()), 9)
        return call(self, *arguments)

    monkeypatch.setattr(Workers, "call", call_after_a_kill)
    path = on(client)(net, *query)
    assert path == bp.solve(net, *query, method="kbfm")
    assert path.stats.retries >= 1
