"""The thesis's methods and LARAC against the oracle, and against their own promises."""

import dataclasses
import math
import random
from fractions import Fraction
from functools import cache

import pytest

import boundpath as bp
import oracle
from support import (
    check_path,
    random_graph,
    random_lattice,
    random_query,
    swapping_chain,
    to_network,
)

HEURISTICS = ["lhwhm", "bfm", "bfm-async", "kbfm"]
EXACT = ["full-bfm", "dp-delay", "dp-cost", "cbf"]
BOUNDED = ["larac", "guided-kbfm", "hassin"]
ALL = HEURISTICS + EXACT + BOUNDED

# Figure 3-1.
TWO_STAGES = bp.Network.from_edges([("s", 1, 1, 4), ("s", 1, 2, 1), (1, "t", 4, 1), (1, "t", 1, 2)])


def case(seed, graph):
    return seed, graph, to_network(graph), random_query(seed, graph)


@cache
def small_cases():
    return [
        case(seed, random_graph(seed, max_nodes=9, max_edges=22, views=seed % 2))
        for seed in range(3000)
    ]


@cache
def lattice_cases():
    return [case(seed, random_lattice(seed, max_side=12, views=seed % 2)) for seed in range(200)]


@cache
def with_optima(cases):
    solver = oracle.cheapest_path if cases is small_cases else oracle.k_bfm
    options = {} if cases is small_cases else {"k": None}
    return [(net, query, solver(graph, *query, **options)) for _, graph, net, query in cases()]


def attempt(net, query, **options):
    """The checked path, or None."""
    try:
        path = bp.solve(net, *query, **options)
    except bp.NoPathError:
        return None
    check_path(net, path, *query)
    return path


def totals(path):
    return path and (path.cost, path.delay)


@pytest.mark.parametrize("cases", [small_cases, lattice_cases])
@pytest.mark.parametrize("method", HEURISTICS)
def test_a_heuristic_takes_the_oracles_path(method, cases):
    found = 0
    for seed, graph, net, query in cases():
        options = {"k": 1 + seed % 5} if method == "kbfm" else {}
        path = attempt(net, query, method=method, **options)
        expected = oracle.METHODS[method](graph, *query, **options)
        assert totals(path) == totals(expected), seed
        assert path is None or path.edges == expected.edges, seed
        found += path is not None
    assert 0.6 < found / len(cases()) < 1


@pytest.mark.parametrize("method", EXACT)
def test_an_exact_method_agrees_with_its_oracle(method):
    for seed in range(2000):
        _, graph, net, query = case(seed, random_graph(seed, max_nodes=5, views=seed % 2))
        expected = oracle.METHODS[method](graph, *query)
        path = attempt(net, query, method=method)
        # Program A as printed has no tie rule.
        assert (path and path.cost) == (expected and expected.cost), seed
        assert totals(path) == totals(oracle.cheapest_path(graph, *query)), seed


@pytest.mark.parametrize("cases", [small_cases, lattice_cases])
@pytest.mark.parametrize("method", ALL)
def test_claims_hold_against_the_optimum(method, cases):
    above = 0
    for at, (net, query, best) in enumerate(with_optima(cases)):
        if method.startswith("dp") and net["cost"].max(initial=0) > 10**6:
            continue
        options = {"k": 1 + at % 2} if "kbfm" in method else {}
        path = attempt(net, query, method=method, **options)
        assert (path is None) == (best is None), at
        if path is not None:
            assert path.lower_bound <= best.cost <= path.cost, at
            assert path.optimal == (path.lower_bound == path.cost)
            assert path.stats.labels > 0
            assert method not in EXACT or (path.optimal and totals(path) == totals(best)), at
            above += path.cost > best.cost
    assert above > 0 or method not in [*HEURISTICS, "larac"]


def test_hassin_takes_the_oracles_path_and_proves_its_gap():
    above = 0
    for seed in range(1500):
        top, gap = [3, 1000, 10**9, 2**62 // 17][seed % 4], ["0.1", "0.5", "3"][seed % 3]
        _, graph, net, query = case(seed, random_graph(seed, max_weight=top, views=seed % 5 == 0))
        path, best = (
            attempt(net, query, method="hassin", gap=float(gap)),
            oracle.cheapest_path(graph, *query),
        )
        assert (path is None) == (best is None), seed
        if path is None:
            continue
        assert path.lower_bound <= best.cost <= path.cost <= (1 + Fraction(gap)) * path.lower_bound
        above += path.cost > best.cost
        # The core divides by a common factor first, and takes the gap as a float.
        if math.gcd(*net["cost"].tolist()) == 1 and top <= 10**9:
            expected, bound = oracle.hassin_with_bound(graph, *query, Fraction(gap))
            assert (*totals(path), path.lower_bound) == (*totals(expected), bound), seed
    assert above > 0


def test_hassin_needs_few_labels_where_the_front_is_exponential():
    net, query = swapping_chain()
    path = attempt(net, query, method="hassin")
    assert 0 < path.gap <= 0.1
    assert path.stats.labels < 100 * net.node_count**2


def test_larac_reaches_the_lagrangian_dual():
    """The dual is the height of the front's lower convex hull at the bound."""
    between = 0
    for _, graph, net, (source, target, bound) in small_cases():
        front = oracle.pareto_front(graph, source, target)
        heights = [Fraction(fast.cost) for fast in front if fast.delay <= bound]
        heights += [
            fast.cost
            - Fraction((fast.cost - slow.cost) * (bound - fast.delay), slow.delay - fast.delay)
            for fast in front
            for slow in front
            if fast.delay <= bound < slow.delay
        ]
        if heights:
            path = bp.solve(net, source, target, bound, method="larac")
            assert path.lower_bound >= min(heights)
            between += not path.optimal
    assert between > 50


@pytest.mark.parametrize("gap", [0, 0.002, 0.05])
def test_guided_kbfm_raises_k_until_the_gap_is_proven(gap):
    raised = 0
    for net, query, best in with_optima(lattice_cases):
        if best is not None:
            path = attempt(net, query, method="guided-kbfm", k=1, gap=gap)
            assert path.lower_bound <= best.cost <= path.cost
            assert path.gap <= gap
            raised += bp.solve(net, *query, method="guided-kbfm", k=1).gap > gap
    assert raised > 0 or gap == 0.05


def test_guided_kbfm_spends_a_time_limit_on_a_proof():
    for net, query, best in with_optima(lattice_cases):
        if best is not None:
            path = attempt(net, query, method="guided-kbfm", k=1, time_limit=600)
            assert (path.cost, path.optimal) == (best.cost, True)


def test_one_label_misses_the_optimum_of_figure_3_1():
    for method in ALL:
        path = bp.solve(TWO_STAGES, "s", "t", 5, method=method)
        assert totals(path) == ((5, 5) if method in ["lhwhm", "bfm", "bfm-async"] else (3, 3))
    assert totals(bp.solve(TWO_STAGES, "s", "t", 5, method="kbfm", k=1)) == (5, 5)


def test_bfm_keeps_the_first_of_equally_cheap_labels():
    net = bp.Network.from_edges([(0, 1, 1, 3), (0, 1, 1, 2)])
    assert bp.solve(net, 0, 1, 9, method="bfm").delay == 3
    assert bp.solve(net, 0, 1, 9, method="kbfm", k=1).delay == 2


def test_sweeps_and_labels_are_counted():
    line = bp.Network.from_edges([(node, node + 1, 1, 1) for node in range(6)])
    for method, sweeps in [("kbfm", 7), ("full-bfm", 7), ("bfm", 7), ("bfm-async", 1)]:
        stats = bp.solve(line, 0, 6, 6, method=method).stats
        assert (stats.labels, stats.sweeps) == (7, sweeps)


@pytest.mark.parametrize("method", ALL)
def test_decimals_behave_as_the_integers_that_they_scale(method):
    for seed, graph, net, (source, target, bound) in small_cases()[:300]:
        edges = [(tail, head, cost / 4, delay / 10) for tail, head, cost, delay in graph.edges]
        scaled = to_network(dataclasses.replace(graph, edges=edges))
        whole = attempt(net, (source, target, bound), method=method)
        path = attempt(scaled, (source, target, bound / 10), method=method)
        assert (path and path.edges) == (whole and whole.edges), seed


@pytest.mark.parametrize("method", [*HEURISTICS, *BOUNDED, "full-bfm", "cbf"])
def test_arbitrary_floats(method):
    for seed, graph, _, (source, target, bound) in small_cases()[:300]:
        rng = random.Random(seed)
        edges = [(*edge[:2], *(w * rng.uniform(0.5, 1) for w in edge[2:])) for edge in graph.edges]
        graph, query = dataclasses.replace(graph, edges=edges), (source, target, bound)
        path = attempt(to_network(graph), query, method=method)
        best = oracle.cheapest_path(graph, *query)
        assert (path is None) == (best is None), seed
        if best is not None:
            assert path.lower_bound <= best.cost * (1 + 1e-9), seed
            assert method not in EXACT or path.cost == pytest.approx(best.cost), seed


@pytest.mark.parametrize("method", [*HEURISTICS, *BOUNDED, "full-bfm", "cbf"])
def test_weights_near_the_ceiling_do_not_wrap(method):
    for seed in range(200):
        graph = random_graph(seed, max_weight=2**62 // 17)
        _, _, net, query = case(seed, graph)
        path, best = attempt(net, query, method=method), oracle.cheapest_path(graph, *query)
        assert (path is None) == (best is None), seed
        assert best is None or path.lower_bound <= best.cost <= path.cost, seed


@pytest.mark.parametrize("method", ALL)
def test_an_option_is_honoured_or_refused(method):
    for option, value, able in [
        ("k", 3, "kbfm" in method),
        ("gap", 0.1, method in ("guided-kbfm", "hassin")),
        ("limits", {"hops": 2}, False),
    ]:
        if able:
            assert bp.solve(TWO_STAGES, "s", "t", 5, method=method, **{option: value}).cost == 3
        else:
            with pytest.raises(bp.InputError, match=f"cannot honour {option}"):
                bp.solve(TWO_STAGES, "s", "t", 5, method=method, **{option: value})


@pytest.mark.parametrize("method", ["dp-delay", "dp-cost"])
@pytest.mark.parametrize("memory_limit", [None, 2**20, 2**63])
def test_a_table_that_would_not_fit_is_refused(method, memory_limit):
    net = bp.Network.from_edges([(0, 1, 10**17, 1), (1, 2, 1, 10**17)])
    with pytest.raises(bp.LimitError, match=r'TiB.* 3 nodes by 100,000,000,000,000,002 .*"exact"'):
        bp.solve(net, 0, 2, method=method, memory_limit=memory_limit)


@pytest.mark.parametrize("method", ["dp-delay", "dp-cost"])
def test_no_table_is_needed_to_find_no_path(method):
    net = bp.Network.from_edges([(0, 1, 10**17, 1), (1, 2, 1, 10**17)])
    with pytest.raises(bp.NoPathError, match="least delay"):
        bp.solve(net, 0, 2, 10**16, method=method)


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_guided_kbfm_is_within_a_thousandth_of_the_optimum_on_harary_networks(seed):
    excess = []
    for weights, top in [("random", 100), ("related", 200)]:
        for degree, nodes in zip([5, 5, 7, 7, 7, 9, 9], range(400, 750, 50), strict=True):
            net = bp.harary(degree, nodes, weights, top, seed)
            query = bp.hard_query(net)
            path, optimum = attempt(net, query, method="guided-kbfm"), bp.solve(net, *query).cost
            assert path.lower_bound <= optimum
            excess.append(path.cost / optimum - 1)
    assert sum(excess) / len(excess) <= 0.001
