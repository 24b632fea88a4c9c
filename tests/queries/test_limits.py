"""`solve` with further limits."""

import csv
import math
import random

import numpy as np
import pytest

import boundpath as bp
from limit_support import random_problem, swapping_chain, totals
from support import check_path, random_lattice, random_query, to_network


def test_agrees_with_enumeration():
    found = refused = 0
    for seed in range(2000):
        problem = random_problem(seed)
        if not problem.limits:
            continue
        if not problem.paths:
            with pytest.raises(bp.NoPathError) as error:
                bp.solve(problem.net, *problem.query, limits=problem.limits)
            assert error.value.reason == "limits"
            refused += 1
            continue
        path = bp.solve(problem.net, *problem.query, limits=problem.limits)
        problem.check(path)
        assert totals([path]) == totals(problem.paths[:1]), seed
        assert (path.optimal, path.lower_bound) == (True, path.cost)
        found += 1
    assert found > 640
    assert refused > 80


@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_the_search_from_both_ends_agrees_with_enumeration(unit):
    """Each stage has two edges that trade one metric for others, so labels abound."""
    stages, names, crowded = 17, ["a", "b", "c"], 0
    for seed in range(15):
        rng = np.random.default_rng(seed)
        weights = rng.integers(0, rng.choice([12, 1000]), (stages, 2, 5))
        weights[..., 0] += weights[..., 1:].sum(axis=2).max() - weights[..., 1:].sum(axis=2)
        sums = np.zeros((1, 5), int)
        for choices in weights:
            sums = (sums[:, None] + choices).reshape(-1, 5)
        most = np.quantile(sums, rng.choice([0.1, 0.3]), axis=0).astype(int).tolist()
        best = min(sums[(sums <= most)[:, 1:].all(axis=1), :2].tolist(), default=None)
        tails, (cost, delay, *others) = np.arange(2 * stages) // 2, weights.reshape(-1, 5).T
        net = bp.Network.from_arrays(tails, tails + 1, cost * unit, delay, directed=seed % 2 == 0)
        net = net.with_weights(**dict(zip(names, others, strict=True)))
        limits = dict(zip(names, most[2:], strict=True))
        if best is None:
            with pytest.raises(bp.NoPathError):
                bp.solve(net, 0, stages, most[1], limits=limits)
            continue
        path = bp.solve(net, 0, stages, most[1], limits=limits)
        assert [round(path.cost / unit), path.delay, path.optimal] == [*best, True], seed
        assert all(path.totals[name] <= limits[name] for name in names)
        near = bp.solve(net, 0, stages, most[1], limits=limits, gap=0.002)
        assert near.lower_bound <= path.cost * (1 + 1e-9) and near.gap <= 0.002
        crowded += path.stats["labels"] > 1100
    assert crowded > 5


def layered_by_hops(graph, target, most):
    """A network with a copy of each node for each count of hops, which needs no hop limit."""
    arcs = [(*edge, at) for at, edge in enumerate(graph.edges) if at not in graph.closed]
    if not graph.directed:
        arcs += [(head, tail, *rest) for tail, head, *rest in arcs]
    edges = [((target, hops), "end", 0, 0) for hops in range(most + 1)]
    for tail, head, cost, delay, _ in arcs:
        for hops in range(1 if tail in graph.no_transit else most):
            edges.append(((tail, hops), (head, hops + 1), cost, delay))
    nodes = [(node, hops) for node in range(graph.node_count) for hops in range(most + 2)]
    return bp.Network.from_edges(edges, nodes=[*nodes, "end"])


def test_a_hop_limit_agrees_with_a_layered_network():
    binding = 0
    for seed in range(400):
        gap = 0.05 if seed % 3 == 0 else None
        graph = random_lattice(seed, max_side=11, views=seed % 2 == 1)
        net, (source, target, max_delay) = to_network(graph), random_query(seed, graph)
        try:
            most = len(bp.solve(net, source, target, max_delay).edges) - 1
            bp.solve(net, source, target, limits={"hops": max(most, 0)})
        except bp.NoPathError:
            continue
        if most < 0:
            continue
        try:
            best = bp.solve(layered_by_hops(graph, target, most), (source, 0), "end", max_delay)
        except bp.NoPathError:
            with pytest.raises(bp.NoPathError, match="not together"):
                bp.solve(net, source, target, max_delay, limits={"hops": most}, gap=gap)
            continue
        path = bp.solve(net, source, target, max_delay, limits={"hops": most}, gap=gap)
        check_path(net, path, source, target, max_delay)
        assert path.totals["hops"] == len(path.edges) <= most
        assert path.lower_bound <= best.cost <= path.cost
        assert path.gap <= (gap or 0)
        assert gap or totals([path]) == totals([best])
        binding += 1
    assert binding > 25


def test_swapping_the_delay_with_a_further_limit_keeps_the_cost():
    found = 0
    for seed in range(100):
        graph = random_lattice(seed, views=seed % 2 == 1)
        net, (source, target, max_delay) = to_network(graph), random_query(seed, graph)
        swapped = net.with_weights(delay="hops", latency=net["delay"])
        try:
            expected = bp.solve(net, source, target, max_delay)
        except bp.NoPathError:
            with pytest.raises(bp.NoPathError):
                bp.solve(swapped, source, target, limits={"latency": max_delay})
            continue
        path = bp.solve(swapped, source, target, limits={"latency": max_delay})
        assert (path.cost, path.optimal) == (expected.cost, True), seed
        assert path.totals["latency"] <= max_delay
        found += 1
    assert found > 65


def test_or_library_problems_give_their_published_results(data):
    with (data / "orlib" / "optimal.csv").open() as file:
        rows = list(csv.reader(file))[1:]
    assert len(rows) == 24
    for row in rows:
        net = bp.read(data / "orlib" / f"{row[0]}.txt")
        source, target, max_delay, limits = net.query
        if not row[-1].isdigit():
            with pytest.raises(bp.NoPathError):
                bp.solve(net, source, target, max_delay, limits=limits)
            continue
        path = bp.solve(net, source, target, max_delay, limits=limits)
        check_path(net, path, source, target, max_delay)
        assert (path.cost, path.optimal) == (int(row[-1]), True)
        assert all(net[name][list(path.edges)].sum() <= most for name, most in limits.items())


def test_loss_multiplies():
    edges = [("a", "b", 1, 1), ("b", "c", 1, 1), ("a", "c", 9, 1)]
    net = bp.Network.from_edges(edges, loss=[0.1, 0.1, 0.0])
    path = bp.solve(net, "a", "c", limits={"loss": 0.19})
    assert (path.cost, path.totals["loss"]) == (2, pytest.approx(0.19))
    assert bp.solve(net, "a", "c", limits={"loss": 0.1899}).cost == 9


def test_an_infinite_value_closes_its_edge_only_where_its_metric_is_limited():
    net = bp.Network.from_edges([(0, 1, 1, 1), (0, 1, 2, 1)], jitter=[math.inf, 1])
    assert bp.solve(net, 0, 1).edges == (0,)
    assert bp.solve(net, 0, 1, limits={"jitter": math.inf}).edges == (1,)


def test_the_cost_and_the_delay_can_be_limited_by_name():
    net = bp.Network.from_edges([(0, 1, 1, 5), (0, 1, 4, 1)])
    assert bp.solve(net, 0, 1, 9, limits={"delay": 2, "cost": 4}).edges == (1,)
    with pytest.raises(bp.NoPathError, match="not together"):
        bp.solve(net, 0, 1, 2, limits={"cost": 3})


def test_many_limits_at_once():
    rng = random.Random(1)
    net = bp.grid(4, 4)
    columns = {f"r{at}": [rng.randint(0, 9) for _ in range(net.edge_count)] for at in range(60)}
    net = net.with_weights(**columns)
    source, target = net.nodes[0], net.nodes[-1]
    model = bp.best_paths(net, source, target, count=40)[-1]
    limits = {name: int(np.take(values, model.edges).sum()) for name, values in columns.items()}
    assert bp.solve(net, source, target, limits=limits).edges == model.edges


@pytest.mark.parametrize("budget", [{"time_limit": 0.2}, {"memory_limit": 4 << 20}])
def test_a_query_that_blows_up_returns_an_honest_path(budget):
    net, bound = swapping_chain(70)
    limits = {"jitter": int(net["jitter"].sum() * 0.42)}
    path = bp.solve(net, 0, 70, bound, limits=limits, **budget)
    check_path(net, path, 0, 70, bound)
    assert path.totals["jitter"] <= limits["jitter"]
    assert not path.optimal
    # Cost and delay add up to the same on every path, so the bound is the relaxation's.
    assert bound * 0.99 < path.lower_bound <= bound + 1 < path.cost


@pytest.mark.parametrize(
    ("limits", "message"),
    [
        ({"jiter": 1}, "no attribute 'jiter'"),
        ({"hops": -1}, "limit on hops"),
        ({"hops": math.nan}, "limit on hops"),
        ({"loss": 0.5}, "probability"),
        ([("hops", 1)], "mapping"),
    ],
)
def test_bad_limits_are_named(limits, message):
    net = bp.Network.from_edges([(0, 1, 1, 1)], loss=[2])
    with pytest.raises(bp.InputError, match=message):
        bp.solve(net, 0, 1, limits=limits)
