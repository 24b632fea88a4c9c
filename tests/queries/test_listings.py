"""`pareto_front` and `best_paths`."""

import csv
import itertools
import math

import networkx as nx
import numpy as np
import pytest

import boundpath as bp
from limit_support import random_problem, swapping_chain, totals
from support import check_path, random_lattice, random_query, to_network


def test_both_agree_with_enumeration():
    long_fronts = cut_lists = 0
    for seed in range(2000):
        problem = random_problem(seed)
        net, query, limits = problem[:3]
        if not problem.paths:
            for function in (bp.pareto_front, bp.best_paths):
                with pytest.raises(bp.NoPathError):
                    function(net, *query, limits=limits)
            continue
        expected = []
        for cost, delay in totals(problem.paths):
            if not expected or delay < expected[-1][1]:
                expected.append((cost, delay))
        front = bp.pareto_front(net, *query, limits=limits)
        assert totals(front) == expected, seed

        count = [1, 3, 10, 40][seed // 2 % 4]
        best = bp.best_paths(net, *query, count, limits=limits)
        assert totals(best) == totals(problem.paths[:count]), seed
        assert len({path.edges for path in best}) == len(best)
        for path in front + best:
            problem.check(path)
        long_fronts += len(front) > 1
        cut_lists += 1 < count < len(problem.paths)
    assert long_fronts > 200
    assert cut_lists > 100


def test_a_front_is_what_ever_tighter_bounds_give():
    sizes = 0
    for seed in range(130):
        graph = random_lattice(seed, max_side=10, views=seed % 2 == 1)
        net, (source, target, max_delay) = to_network(graph), random_query(seed, graph)
        net = net.with_weights(jitter=np.arange(net.edge_count) % 7)
        limits = {"jitter": 25} if seed % 3 == 0 else None
        expected, bound = [], max_delay
        try:
            while bound >= 0:
                expected.append(bp.solve(net, source, target, bound, limits=limits))
                bound = expected[-1].delay - 1
        except bp.NoPathError:
            pass
        if expected:
            front = bp.pareto_front(net, source, target, max_delay, limits=limits)
            assert totals(front) == totals(expected), seed
            sizes += len(front)
    assert sizes > 150


@pytest.mark.parametrize("seed", range(4))
def test_best_paths_in_a_large_network_agree_with_networkx(seed):
    net = bp.grid(40, 40, seed=seed, max_weight=[3, 100][seed % 2])
    graph = net.to_networkx()
    source, target = net.nodes[45], net.nodes[370]
    listed = itertools.islice(nx.shortest_simple_paths(graph, source, target, "cost"), 25)
    rows = [
        tuple(nx.path_weight(graph, nodes, weight) for weight in ("cost", "delay"))
        for nodes in listed
    ]
    complete = sorted(row for row in rows if row[0] < rows[-1][0])
    assert [path.cost for path in bp.best_paths(net, source, target, count=25)] == [
        cost for cost, _ in rows
    ]
    for bound in (delay for _, delay in complete[::5]):
        expected = [row for row in complete if row[1] <= bound]
        paths = bp.best_paths(net, source, target, bound, len(expected) + 3)
        assert totals(paths)[: len(expected)] == expected
        for path in paths:
            check_path(net, path, source, target, bound)


@pytest.mark.parametrize("prepared", [False, True])
def test_best_paths_under_further_limits_in_a_large_network_are_a_sublist(prepared):
    net = bp.grid(40, 40, seed=5)
    net = net.with_weights(jitter=np.arange(net.edge_count) * 7 % 11)
    net = (net.prepare() if prepared else net).without(transit=[125, 166])
    assert net.prepared == prepared
    source, target = net.nodes[45], net.nodes[370]
    every = bp.best_paths(net, source, target, count=300, limits={"jitter": math.inf})
    bound = sorted(path.delay for path in every)[150]
    most = sorted(path.totals["jitter"] for path in every)[100]
    expected = [path for path in every if path.delay <= bound and path.totals["jitter"] <= most]
    assert len(expected) > 10
    paths = bp.best_paths(net, source, target, bound, len(expected), limits={"jitter": most})
    assert totals(paths) == totals(expected)


def test_published_front_sizes_of_new_york(data, new_york):
    with (data / "dimacs" / "ny-pareto.csv").open() as file:
        rows = [[int(row[at]) for at in (0, 1, -1)] for row in list(csv.reader(file))[1:]]
    for source, target, size in [row for row in rows if row[2] < 200][::8]:
        assert len(bp.pareto_front(new_york, source, target)) == size


def test_floats_of_very_different_sizes_are_told_apart():
    edges = [(0, 1, 1e-13 * math.pi * k, 1e-13 * math.e * (9 - k)) for k in (3, 1, 2)]
    edges += [(2, 3, 1e9 * math.pi, 1e9 * math.e)] * 5
    net = bp.Network.from_edges(edges)
    for function in (bp.pareto_front, bp.best_paths):
        assert [path.edges for path in function(net, 0, 1)] == [(1,), (2,), (0,)]
        assert [path.edges for path in function(net, 0, 1, edges[2][3])] == [(2,), (0,)]


def test_the_empty_path_is_the_only_one_from_a_node_to_itself():
    net = bp.Network.from_edges([(0, 1, 0, 0), (1, 0, 0, 0), (0, 0, 0, 0)])
    for function in (bp.pareto_front, bp.best_paths):
        assert [path.nodes for path in function(net, 0, 0)] == [(0,)]


@pytest.mark.parametrize("budget", [{"time_limit": 0.1}, {"memory_limit": 4 << 20}])
def test_a_list_that_was_cut_short_is_an_error(budget):
    net, bound = swapping_chain(70)
    for query in (
        lambda: bp.pareto_front(net, 0, 70, **budget),
        lambda: bp.pareto_front(net, 0, 70, limits={"jitter": 3 * 10**7}, **budget),
        lambda: bp.best_paths(net, 0, 70, bound, **budget),
        lambda: bp.best_paths(net, 0, 70, count=10**9, **budget),
    ):
        with pytest.raises(bp.LimitError, match="was complete") as error:
            query()
        assert f"{error.value.resource}_limit" in budget
    assert len(bp.pareto_front(net, 0, 5)) == 32


def test_the_memory_limit_covers_the_paths_themselves():
    net, _ = swapping_chain(12)
    assert len(bp.pareto_front(net, 0, 12)) == 4096
    with pytest.raises(bp.LimitError):
        bp.pareto_front(net, 0, 12, memory_limit=3 << 20)


@pytest.mark.parametrize("count", [0, -1, 2.5, "3", None, True])
def test_a_bad_count_is_named(count):
    with pytest.raises(bp.InputError, match="count"):
        bp.best_paths(bp.Network.from_edges([(0, 1, 1, 1)]), 0, 1, count=count)
