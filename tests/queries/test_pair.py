"""`disjoint_pair`."""

import random
from contextlib import suppress
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import boundpath as bp
import oracle
from limit_support import random_problem, swapping_chain
from support import check_path, random_graph, to_network

KINDS = ["edge", "node", "srlg", ("node", "srlg")]
TRAP = [("s", "a", 1, 1), ("a", "b", 1, 1), ("b", "t", 1, 1), ("s", "b", 4, 1), ("a", "t", 5, 1)]


def risks(path, disjoint, groups):
    found = {("edge", edge) for edge in path.edges}
    if "node" in disjoint:
        found.update(("node", node) for node in path.nodes[1:-1])
    if "srlg" in disjoint:
        found.update(("group", group) for edge in path.edges for group in groups[edge])
    return found


def rows_of(net):
    columns = (net.tails, net.heads, net["cost"], net["delay"])
    return list(zip(*(column.tolist() for column in columns), strict=True))


def summed(pair):
    return sum(path.cost for path in pair), sum(path.delay for path in pair)


@pytest.mark.parametrize("disjoint", KINDS)
def test_agrees_with_enumeration(disjoint):
    found = only_one = 0
    for seed in range(2000):
        problem = random_problem(seed)
        net, query, limits, groups, paths = problem
        if len(paths) > 150:
            continue
        exposed = [(path, risks(path, disjoint, groups)) for path in paths]
        partners = (next((q for q, y in exposed if x.isdisjoint(y)), None) for _, x in exposed)
        pairs = (pair for pair in zip(paths, partners, strict=True) if pair[1] is not None)
        best = min(map(summed, pairs), default=None)
        if best is None:
            with pytest.raises(bp.NoPathError, match="no second" if paths else "no path"):
                bp.disjoint_pair(net, *query, disjoint, limits=limits)
            only_one += bool(paths)
            continue
        for gap in (None, 0.2) if seed % 3 == 0 else (None,):
            first, second = pair = bp.disjoint_pair(net, *query, disjoint, limits=limits, gap=gap)
            problem.check(first)
            problem.check(second)
            assert risks(first, disjoint, groups).isdisjoint(risks(second, disjoint, groups))
            assert (first.cost, first.delay) <= (second.cost, second.delay)
            bound, cost = first.lower_bound + second.lower_bound, summed(pair)[0]
            assert bound <= best[0] <= cost <= bound * (1 + (gap or 0))
            assert first.optimal == second.optimal == (bound == cost)
            assert gap or summed(pair) == best, seed
        found += query[0] != query[1]
    assert found > 350
    assert only_one > 150


def are_disjoint(one, other, disjoint, groups):
    ends = [{path.nodes[0], path.nodes[-1]} for path in (one, other)]
    if "node" in disjoint and set(one.nodes) & set(other.nodes) - (ends[0] & ends[1]):
        return False
    return risks(one, disjoint, groups).isdisjoint(risks(other, disjoint, groups))


def best_of(ones, others, disjoint, groups):
    """`others` are in order, so each path's first partner is its best."""
    partners = (
        next((other for other in others if are_disjoint(one, other, disjoint, groups)), None)
        for one in ones
    )
    pairs = (pair for pair in zip(ones, partners, strict=True) if pair[1])
    return min(map(summed, pairs), default=None)


def with_random_groups(rng, graph):
    groups = [{group for group in "abcde" if rng.random() < 0.08} for _ in graph.edges]
    return to_network(graph).with_weights(srlg=[";".join(sorted(own)) for own in groups]), groups


def test_a_second_path_with_its_own_ends_agrees_with_enumeration():
    found = in_conflict = 0
    for seed in range(4000):
        rng, graph = random.Random(seed), random_graph(seed, max_edges=18, views=seed % 3 == 0)
        net, groups = with_random_groups(rng, graph)
        net = net.prepare() if seed % 7 == 0 else net
        first, second = (tuple(rng.choices(range(graph.node_count), k=2)) for _ in range(2))
        anyhow = [oracle.all_paths(graph, *ends) for ends in (first, second)]
        if max(map(len, anyhow)) > 100:
            continue
        bound = max(rng.choice(paths).delay if paths else 0 for paths in anyhow)
        ones, others = ([path for path in paths if path.delay <= bound] for paths in anyhow)
        disjoint, gap = rng.choice(KINDS), rng.choice([None, None, None, 0.3])
        best = best_of(ones, others, disjoint, groups)
        if best is None:
            with pytest.raises(bp.NoPathError, match="no two" if ones and others else "no path"):
                bp.disjoint_pair(net, *first, bound, disjoint, second=second)
            in_conflict += bool(ones and others)
            continue
        pair = bp.disjoint_pair(net, *first, bound, disjoint, second=second, gap=gap)
        check_path(net, pair[0], *first, bound)
        check_path(net, pair[1], *second, bound)
        assert are_disjoint(*pair, disjoint, groups), seed
        least, cost = pair[0].lower_bound + pair[1].lower_bound, summed(pair)[0]
        assert least <= best[0] <= cost <= least * (1 + (gap or 0)), seed
        assert gap or (summed(pair) == best and pair[0].optimal), seed
        found += 1
    assert found > 1500
    assert in_conflict > 150


def drawn_out(graph, groups, pieces):
    """With each edge as a long chain, so that the network is large and its paths are still few."""
    edges, own, count = [], [], graph.node_count
    for (tail, head, *weights), its in zip(graph.edges, groups, strict=True):
        nodes = [tail, *range(count, count + pieces - 1), head]
        edges += [(*nodes[at : at + 2], *(weights if at == 1 else (0, 0))) for at in range(pieces)]
        own += [";".join(sorted(its))] + [""] * (pieces - 1)
        count += pieces - 1
    return to_network(replace(graph, node_count=count, edges=edges)).with_weights(srlg=own)


@pytest.mark.parametrize("disjoint", KINDS)
def test_the_search_for_both_paths_at_once_agrees_with_enumeration(disjoint):
    binding = 0
    for seed in range(25):
        rng = random.Random(seed)
        ends = [(v, v + step) for v in range(9) for step in (1, 2, 3) if v + step < 9]
        weights = [(cost, 20 - cost + rng.randrange(9)) for cost in rng.choices(range(20), k=21)]
        edges = [(*pair, *both) for pair, both in zip(ends, weights, strict=True)]
        graph = oracle.Graph(9, edges, seed % 2 == 0)
        _, groups = with_random_groups(rng, graph)
        net, paths = drawn_out(graph, groups, 250), oracle.all_paths(graph, 0, 8, 90)
        bound = sorted(path.delay for path in paths)[len(paths) // 4]
        within = [path for path in paths if path.delay <= bound]
        best = best_of(within, within, disjoint, groups)
        if best is None:
            with pytest.raises(bp.NoPathError):
                bp.disjoint_pair(net, 0, 8, bound, disjoint)
            continue
        # Thirds are rounded, and must still tie where the whole numbers do.
        net = net.with_weights(cost=np.array(net["cost"]) / 3) if seed % 3 == 0 else net
        cost, delay = summed(bp.disjoint_pair(net, 0, 8, bound, disjoint))
        assert (round(cost * (3 if seed % 3 == 0 else 1)), delay) == best, seed
        binding += best_of(paths[:30], paths, disjoint, groups) < best
    assert binding > 8


@pytest.mark.parametrize("unit", [1, 1 / 3])
def test_a_prepared_network_and_its_views_give_the_same_pairs_and_lists(unit):
    plain = bp.grid(36, 36, seed=3)
    plain = plain.with_weights(cost=np.array(plain["cost"]) * unit)
    prepared, rng = plain.prepare(), random.Random(0)
    assert prepared.prepared
    for turn in range(16):
        ends, closed = rng.sample(plain.nodes, 2), rng.sample(range(plain.edge_count), turn % 2 * 9)
        nets = [net.without(edges=closed) for net in (plain, prepared)]
        bound = bp.pareto_front(nets[0], *ends)[-1].delay * 3 // 2 + 150
        for query in (bp.disjoint_pair, bp.best_paths):
            expected, found = (query(net, *ends, bound) for net in nets)
            for name in ("cost", "delay"):
                totals = [sum(getattr(path, name) for path in paths) for paths in (found, expected)]
                assert totals[0] == pytest.approx(totals[1], rel=1e-12), turn


@pytest.mark.parametrize(
    ("bound", "disjoint", "second", "reason", "message"),
    [
        (9, "node", ("b", "y"), "unreachable", "and from 'b' to 'y': each has a path, but any two"),
        (9, ["srlg", "node"], ("b", "z"), "unreachable", "node- and SRLG-.* a node, a group or an"),
        (4, "node", ("b", "z"), "limits", "no two are disjoint; without them there is a pair"),
        (9, "edge", ("z", "b"), "unreachable", "no path from 'z' to 'b'"),
        (2, "edge", ("b", "y"), "limits", "from 'b' to 'y' meets the limits: the least delay is 3"),
    ],
)
def test_the_reason_for_no_pair_with_its_own_ends(bound, disjoint, second, reason, message):
    rows = [
        ("a", "x", 1, 1),
        ("b", "x", 1, 1),
        ("x", "z", 1, 1),
        ("x", "y", 1, 2),
        ("b", "z", 1, 5),
    ]
    net = bp.Network.from_edges(rows, srlg=["duct", None, None, None, "duct"])
    with pytest.raises(bp.NoPathError, match=message) as error:
        bp.disjoint_pair(net, "a", "z", bound, disjoint, second=second)
    assert error.value.reason == reason


@pytest.mark.parametrize("second", ["ab", ("a",), ("a", "b", "t"), 3, {"a", "b"}])
def test_bad_second_ends_are_named(second):
    with pytest.raises(bp.InputError, match="second must be a pair"):
        bp.disjoint_pair(bp.Network.from_edges(TRAP), "s", "t", second=second)


@pytest.mark.parametrize("disjoint", KINDS)
@pytest.mark.parametrize("directed", [True, False])
def test_a_trap_has_a_pair_without_the_best_path(disjoint, directed):
    net = bp.Network.from_edges(TRAP, directed, srlg=[None] * 5)
    pair = bp.disjoint_pair(net, "s", "t", 3, disjoint)
    assert [path.nodes for path in pair] == [("s", "b", "t"), ("s", "a", "t")]


@pytest.mark.parametrize("seed", range(3))
def test_without_a_bound_it_costs_what_a_flow_of_two_units_does(seed):
    net = bp.grid(25, 25, seed=seed)
    graph = nx.DiGraph(net.to_networkx())
    source, target = net.nodes[30], net.nodes[-40]
    nx.set_edge_attributes(graph, 1, "capacity")
    nx.set_node_attributes(graph, {source: -2, target: 2}, "demand")
    pair = bp.disjoint_pair(net, source, target)
    assert summed(pair)[0] == nx.min_cost_flow_cost(graph, weight="cost")


def test_a_bridge_a_cut_node_or_a_shared_duct_ends_a_search_with_many_paths():
    grid = bp.grid(30, 30)
    rows = rows_of(grid)
    source, corner = grid.nodes[0], grid.nodes[-1]
    bridged = bp.Network.from_edges([*rows, (corner, "t", 1, 1)], directed=False)
    doubled = bp.Network.from_edges(
        [*rows, *[(corner, "t", 1, 1)] * 2], directed=False, srlg=[None] * len(rows) + ["duct"] * 2
    )
    for net, disjoint in [(bridged, "edge"), (doubled, "node"), (doubled, "srlg")]:
        with pytest.raises(bp.NoPathError, match="any two share") as error:
            bp.disjoint_pair(net, source, "t", 2500, disjoint)
        assert error.value.reason == "unreachable"
    assert {path.edges[-1] for path in bp.disjoint_pair(doubled, source, "t")} == {
        len(rows),
        len(rows) + 1,
    }


@pytest.mark.parametrize("budget", [{"time_limit": 0.2}, {"memory_limit": 4 << 20}])
def test_a_query_that_blows_up_returns_an_honest_pair(budget):
    chain, bound = swapping_chain(70)
    net = bp.Network.from_edges(rows_of(chain) * 2)
    pair = bp.disjoint_pair(net, 0, 70, bound, **budget)
    for path in pair:
        check_path(net, path, 0, 70, bound)
        assert not path.optimal
    assert set(pair[0].edges).isdisjoint(pair[1].edges)
    assert 0 < pair[0].lower_bound + pair[1].lower_bound <= 2 * bound + 2


def test_no_time_for_any_pair_is_an_error():
    net = bp.grid(100, 100)
    with pytest.raises(bp.LimitError, match="any pair"):
        bp.disjoint_pair(net, net.nodes[0], net.nodes[-1], time_limit=0)


@pytest.mark.parametrize(
    ("disjoint", "message"),
    [("link", "one of"), ((), "one of"), (("node", 1), "not 1"), ("srlg", "attribute")],
)
def test_a_bad_kind_is_named(disjoint, message):
    with pytest.raises(bp.InputError, match=message):
        bp.disjoint_pair(bp.Network.from_edges(TRAP), "s", "t", disjoint=disjoint)


@pytest.mark.parametrize("disjoint", ["edge", "node"])
def test_under_a_binding_bound_it_is_the_best_of_each_path_with_its_best_partner(disjoint):
    binding = 0
    for seed in range(40):
        net = bp.grid(6, 5, seed=seed)
        source, target = net.nodes[0], net.nodes[-1]
        bound = 7 * bp.solve(net, source, target, cost="delay").cost // 5
        totals = []
        for path in bp.best_paths(net, source, target, bound, count=10**6):
            rest = net.without(path.nodes[1:-1] if disjoint == "node" else [], path.edges)
            with suppress(bp.NoPathError):
                totals.append(summed([path, bp.solve(rest, source, target, bound)]))
            if totals and 2 * path.cost > min(totals)[0]:
                break
        if not totals:
            with pytest.raises(bp.NoPathError):
                bp.disjoint_pair(net, source, target, bound, disjoint)
            continue
        assert summed(bp.disjoint_pair(net, source, target, bound, disjoint)) == min(totals)
        binding += summed(bp.disjoint_pair(net, source, target, None, disjoint)) < min(totals)
    assert binding > 10
