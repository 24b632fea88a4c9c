"""Loop-free paths where cycles are negative, and the pricer, against enumeration."""

import math
import os
import random
from functools import partial

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import four_classes

SEEDS = int(os.environ.get("BOUNDPATH_SEEDS", "1200"))
close = partial(pytest.approx, abs=1e-9)


class Drawn:
    """A small multigraph in whole numbers for the oracle, and scaled for boundpath.

    Some have a long lead from `start` to node 0, so that the solver takes their paths for long.
    """

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.count = count = rng.randint(2, 8)
        directed, spread = rng.random() < 0.7, rng.choice([1, 3, 20])
        self.price, self.time, self.weight = (
            rng.choice([1, 1, 0.1, 1 / 3, math.pi]) for _ in "ctw"
        )
        longest, size = rng.choice([0, 1, 5, 5]), rng.randint(count, count * (5 if directed else 3))
        edges = [
            (
                rng.randrange(count),
                rng.randrange(count),
                rng.randint(-spread, spread),
                rng.randint(0, longest),
            )
            for _ in range(size)
        ]
        self.start = 0
        for node in range(count, count + rng.choice([0, 16])):
            edges.append((node, self.start, rng.choice([0, 0, 1, -1]), 0))
            self.start, self.count = node, node + 1
        loads = {
            f"r{at}": [rng.randint(0, 3) * (edge < size) for edge in range(len(edges))]
            for at in range(rng.choice([0, 0, 1, 2, 5]))
        }
        closed = rng.sample(range(size), rng.choice([0, 0, 2]))
        barred = rng.sample(range(count), rng.choice([0, 0, 1]))
        self.graph = oracle.Graph(self.count, edges, directed, frozenset(closed), frozenset(barred))
        self.net = bp.Network.from_edges(
            [(u, v, cost * self.price, delay * self.time) for u, v, cost, delay in edges],
            directed,
            nodes=range(self.count),
            negative_costs=True,
            **{name: np.array(load) * self.weight for name, load in loads.items()},
        ).without(edges=closed, transit=barred)

        max_delay, most = rng.choice([math.inf, rng.randint(0, 4 * longest)]), rng.randint(3, 12)
        opens = {
            node: rng.randint(0, 8)
            for node in rng.sample(range(count), rng.choice([0, 0, 2, count]))
        }
        windows = {node: (at, at + rng.choice([0, 3, 9, math.inf])) for node, at in opens.items()}
        self.exact = max_delay, [(load, most) for load in loads.values()], windows
        self.asked = {
            "max_delay": max_delay * self.time,
            "limits": dict.fromkeys(loads, most * self.weight),
        }
        if windows:
            self.asked["windows"] = {
                v: (a * self.time, b * self.time) for v, (a, b) in windows.items()
            }

    def is_one_of(self, path, routes):
        (route,) = (
            route for route in routes if (route.nodes, route.edges) == (path.nodes, path.edges)
        )
        assert path.delay == close(route.delay * self.time)
        return route


@pytest.mark.parametrize("part", range(4))
def test_solve_agrees_with_enumeration(part):
    answered = 0
    for seed in range(part, SEEDS, 4):
        drawn = Drawn(seed)
        if not drawn.net._scaled.negative_cycles:
            continue
        routes = oracle.priced_routes(drawn.graph, drawn.start, 1, *drawn.exact)
        if not routes:
            with pytest.raises(bp.NoPathError):
                bp.solve(drawn.net, drawn.start, 1, **drawn.asked)
            continue
        path, least = (
            bp.solve(drawn.net, drawn.start, 1, **drawn.asked),
            routes[0].cost * drawn.price,
        )
        assert drawn.is_one_of(path, routes)[:2] == routes[0][:2], seed
        assert path.optimal
        assert path.cost == path.lower_bound == close(least)
        gap = drawn.rng.choice([0.1, 0.5, 1, 3])
        rough = bp.solve(drawn.net, drawn.start, 1, gap=gap, **drawn.asked)
        drawn.is_one_of(rough, routes)
        assert rough.lower_bound <= least + 1e-9, seed
        assert rough.gap <= gap, seed
        listed = bp.best_paths(drawn.net, drawn.start, 1, count=7, **drawn.asked)
        # Floats that cancel do not sum to the same number, so those need not tie.
        keys = 2 if drawn.price == 1 else 1
        figures = [drawn.is_one_of(one, routes)[:keys] for one in listed]
        assert figures == [route[:keys] for route in routes[:7]], seed
        if seed % 5 == 0:
            assert bp.solve_many(drawn.net, drawn.start, [1], **drawn.asked)[0] == path
        answered += 1
    assert answered > SEEDS / 20


@pytest.mark.parametrize("part", range(4))
def test_the_pricer_agrees_with_enumeration(part):
    answered = 0
    for seed in range(part, SEEDS, 4):
        drawn = Drawn(f"pricer {seed}")
        rng, ends = drawn.rng, [(0, 0), (drawn.start, 1)][seed // 4 % 2]
        pricer = bp.Pricer(drawn.net, *ends, **drawn.asked)
        for prove in (True, True, False):
            duals = [rng.randint(-2, 6) for _ in range(drawn.count)]
            below, count = rng.choice([0, 0, -9, 4, math.inf]), rng.choice([1, 3, 50])
            without = rng.sample(range(drawn.net.edge_count), rng.choice([0, 2]))
            routes = oracle.priced_routes(drawn.graph, *ends, *drawn.exact, duals)
            routes = [r for r in routes if r.cost < below and not set(r.edges) & set(without)]
            scaled = [dual * drawn.price for dual in duals]
            found = pricer.routes(scaled, count, below * drawn.price, prove, without)
            assert bool(found) == bool(routes), seed
            assert len(set(found)) == len(found) <= count
            reduced = [route.reduced_cost for route in found]
            assert reduced == sorted(reduced)
            for route in found:
                assert route.reduced_cost == close(
                    drawn.is_one_of(route, routes).cost * drawn.price
                )
                assert route.reduced_bound <= routes[0].cost * drawn.price + 1e-9
                assert not route.optimal or route.reduced_cost == close(
                    routes[0].cost * drawn.price
                )
            if found and prove:
                assert found[0].optimal
                assert drawn.price != 1 or found[0].delay == close(routes[0].delay * drawn.time), (
                    seed
                )
                answered += 1
    assert answered > SEEDS / 10


@pytest.mark.parametrize("seed", range(8))
def test_long_paths_agree_with_the_other_solvers(seed):
    """Duals of zero or less make a plain query, and so does a gain that all paths take."""
    grid, rng = bp.grid(30, 25, seed=seed), np.random.default_rng(seed)
    source, target, bound = bp.hard_query(grid)[:3]
    tails, heads = np.r_[grid.tails, grid.heads], np.r_[grid.heads, grid.tails]
    cost, delay = (np.tile(grid[name], 2) for name in ("cost", "delay"))
    duals = -rng.integers(0, 30, grid.node_count) * [1, math.pi][seed % 2]
    asked = {"limits": {"hops": 57}} if seed & 2 else {}
    if seed & 4:
        asked["windows"] = dict.fromkeys(range(5, 700, 7), (bound // 4, bound))
    plain = bp.Network.from_arrays(tails, heads, cost - duals[heads], delay)
    expected = bp.solve(plain, source, target, bound, **asked)
    route = bp.Pricer(grid, source, target, bound, **asked).routes(duals, below=math.inf)[0]
    assert route.optimal
    assert (route.reduced_cost + duals[source], route.delay) == close(
        (expected.cost, expected.delay)
    )

    end = grid.node_count
    columns = [target, end], [end, target], [-500, -500], [0, 0]
    gaining = bp.Network.from_arrays(
        *map(np.append, (tails, heads, plain["cost"], delay), columns), negative_costs=True
    )
    listed = bp.best_paths(gaining, source, end, bound, count=5)
    expected = bp.best_paths(plain, source, target, bound, count=5)
    assert [path.cost + 500 for path in listed] == close([path.cost for path in expected])


def test_lists_waypoints_and_lower_limits_on_a_complete_network():
    """There are too many paths to try them all, so the list is the measure of the others."""
    rng, (tails, heads) = np.random.default_rng(3), np.nonzero(~np.eye(30, dtype=bool))
    places, gains, demands = (rng.integers(1, top, (30, 2)) for top in (100, 50, 10))
    cost = abs(places[tails] - places[heads]).sum(axis=1) - gains[heads, 0]
    net = bp.Network.from_arrays(tails, heads, cost, demands[heads, 0], negative_costs=True)
    listed = bp.best_paths(net, 0, 1, 40, count=200)
    assert listed[0].cost == bp.solve(net, 0, 1, 40).cost
    for path in listed[::20]:
        via = path.nodes[2], path.nodes[-3]
        fits = (p for p in listed if tuple(node for node in p.nodes if node in via) == via)
        first = next(p for p in fits if p.delay >= path.delay)
        found = bp.solve(net, 0, 1, 40, via=via, min_delay=path.delay)
        assert (found.cost, found.delay, found.optimal) == (first.cost, first.delay, True)


def ladder(rungs):
    """Each rung is a negative cycle that uses nothing, and a path can take it only one way."""
    rows = [(0, 1, 0, 0)]
    for rung in range(rungs):
        a, b, onward = 2 * rung + 1, 2 * rung + 2, 2 * rung + 3
        rows += [(a, b, -2, 0), (b, a, -3, 0), (a, onward, 0, 1), (b, onward, 1, 1)]
    return bp.Network.from_edges(rows, negative_costs=True)


@pytest.mark.parametrize("rungs", [1, 70, 140, 300])
def test_any_number_of_nodes_can_be_remembered(rungs):
    path = bp.solve(ladder(rungs), 0, 2 * rungs + 1)
    assert (path.cost, path.optimal) == (-rungs, True)


def test_a_cycle_that_uses_little_does_not_spin():
    rows = [(0, 1, 0, 1), (1, 2, -5, 1), (2, 1, -5, 1), (2, 3, 0, 10**15), (2, 3, -1, 2 * 10**15)]
    assert bp.solve(bp.Network.from_edges(rows, negative_costs=True), 0, 3, 15 * 10**14).cost == -5


def test_easy_questions_about_a_hard_network_need_no_proof():
    assert 5 in bp.solve(four_classes(), 0, 1, via=[5], gap=math.inf).nodes
    with pytest.raises(bp.NoPathError):
        bp.solve(four_classes(), 0, 1, min_delay=50)


def test_a_path_to_its_own_source_has_no_edge():
    path = bp.solve(ladder(2), 1, 1)
    assert (path.nodes, path.cost, path.optimal) == ((1,), 0, True)


@pytest.mark.parametrize("limit", [{"time_limit": 0.05}, {"memory_limit": 2**19}])
@pytest.mark.filterwarnings("ignore:a limit ran out")
def test_a_limit_leaves_a_path_and_a_true_bound(limit):
    """The cheapest path takes every node, and changes three times between the four classes."""
    size = 40
    net, least = four_classes(size), -2 * (size - 1) + 3
    path = bp.solve(net, 0, 1, **limit)
    assert -2 * size <= path.lower_bound <= least <= path.cost
    assert path.optimal == (path.lower_bound == path.cost)
    batch = bp.solve_many(net, 0, [1, 1, 1], **limit)
    assert (batch.lower_bound <= least).all()
    through = bp.solve(net, 0, 1, via=[4], **limit)
    assert through.lower_bound <= least <= through.cost
    (route, *_) = bp.Pricer(net, 0, 1).routes({}, **limit)
    assert route.reduced_bound <= least <= route.reduced_cost
