"""Tiny seeded problems, against every combination of paths."""

import math
import random
from dataclasses import dataclass, replace
from fractions import Fraction

import pytest

import boundpath as bp
import oracle
from boundpath._placement import price_and_dive
from oracle.placement import best_placement, link_loads, links_of

# How to draw a volume or half a capacity, and what it stands for.
AMOUNTS = [
    (lambda rng: rng.randint(0, 9), int),
    (lambda rng: rng.choice([2, 2, 4]), int),
    (lambda rng: 2**64 + rng.randint(0, 3), int),
    (lambda rng: rng.randint(0, 9) / 10, lambda value: Fraction(repr(value))),
    (lambda rng: rng.random() / 3, Fraction),
    (lambda rng: rng.choice([1e-20, 1e-3, 1, 1e20]) * rng.choice([1 / 3, 1 / 7]), Fraction),
]
WILD = 5


@dataclass
class Tiny:
    graph: oracle.Graph
    ends: list
    bounds: list
    hops: float
    volumes: list
    capacities: list
    kind: int

    @classmethod
    def drawn(cls, seed):
        rng, kind = random.Random(seed), seed % len(AMOUNTS)
        count, draw = rng.randint(2, 5), AMOUNTS[kind][0]
        edges = [
            (*rng.sample([0, *range(count)], 2), rng.randint(0, 6), rng.randint(0, 6))
            for _ in range(rng.randint(count, 8))
        ]
        graph = oracle.Graph(count, edges, rng.random() < 0.4)
        if rng.random() < 0.25:
            graph = replace(graph, closed=frozenset([0]), no_transit=frozenset([1]))
        popular = [*[edges[-1][:2], edges[1][:2]] * 3, (rng.randrange(count), 0)]
        ends = [rng.choice(popular) for _ in range(rng.randint(3, 6))]
        bounds = [rng.choice([math.inf, rng.randint(2, 14)]) for _ in ends]
        capacities = [rng.choice([math.inf, *[draw(rng) * 2] * 5, *[draw(rng)] * 3]) for _ in edges]
        volumes = [draw(rng) for _ in ends]
        return cls(
            graph, ends, bounds, rng.choice([math.inf, math.inf, 2]), volumes, capacities, kind
        )

    def exact(self, values):
        return [value if value == math.inf else AMOUNTS[self.kind][1](value) for value in values]

    def place(self):
        graph = self.graph
        net = bp.Network.from_edges(graph.edges, graph.directed, nodes=range(graph.node_count))
        net = net.without(edges=sorted(graph.closed), transit=sorted(graph.no_transit))
        sources, targets = map(list, zip(*self.ends, strict=True))
        limits = None if self.hops == math.inf else {"hops": self.hops}
        return net, bp.place(
            net, sources, targets, self.volumes, self.bounds, self.capacities, limits
        )

    def options(self, graph):
        paths = (
            oracle.all_paths(graph, *ends, at)
            for ends, at in zip(self.ends, self.bounds, strict=True)
        )
        return [[route for route in routes if len(route.edges) <= self.hops] for routes in paths]


def as_float(exact):
    return pytest.approx(float(exact), rel=1e-12, abs=0)


def check(tiny, plan):
    """Returns the plan's exact (volume rejected, cost), and the best there is."""
    options, volumes = tiny.options(tiny.graph), tiny.exact(tiny.volumes)
    capacities, loads = tiny.exact(tiny.capacities), link_loads(plan, volumes)
    assert all(load <= capacities[edge] for (edge, _), load in loads.items())
    for path, routes, volume, status in zip(plan, options, volumes, plan.status, strict=True):
        if path is not None:
            known = [(list(r.nodes), list(r.edges), r.cost, r.delay) for r in routes]
            assert (list(path.nodes), list(path.edges), path.cost, path.delay) in known
            assert (status, path.optimal) == ("placed", path.cost == routes[0].cost)
        elif tiny.kind != WILD:
            wide = [r for r in routes if all(capacities[edge] >= volume for edge in r.edges)]
            assert status == ("no room" if wide else "too large" if routes else "no path")
            for route in wide:
                assert any(loads[at] + volume > capacities[at[0]] for at in links_of(route))
    for edge, share in enumerate(plan.utilization):
        load = max((load for link, load in loads.items() if link[0] == edge), default=0)
        assert share <= 1
        assert tiny.kind == WILD or share == as_float(load and load / capacities[edge])
    rejected = sum(volume for path, volume in zip(plan, volumes, strict=True) if path is None)
    cost = sum(volume * path.cost for path, volume in zip(plan, volumes, strict=True) if path)
    best = best_placement(options, volumes, capacities)
    assert plan.cost == as_float(cost)
    assert plan.rejected == as_float(rejected)
    assert plan.rejected_bound <= (best[0] if isinstance(plan.rejected, int) else float(best[0]))
    assert not plan.optimal or rejected == best[0]
    return (rejected, cost), best


def test_a_few_demands_are_placed_optimally():
    contested = 0
    for seed in range(1200):
        tiny = Tiny.drawn(seed)
        _, plan = tiny.place()
        got, best = check(tiny, plan)
        contested += "no room" in plan.status
        if tiny.kind != WILD:
            assert plan.optimal and got[0] == best[0] and float(got[1]) == as_float(best[1]), seed
    assert contested > 250


@pytest.fixture
def by_columns(monkeypatch):
    """As larger problems go: without trying every combination."""
    monkeypatch.setattr(price_and_dive, "_FEW_DEMANDS", 0)
    monkeypatch.setattr(price_and_dive, "_THOROUGH", (4, 10_000))


def test_the_bound_from_prices_is_true(by_columns, monkeypatch):
    from_prices = missed = 0
    for seed in range(10_000, 11_000):
        # Integer programs are slow to start, so only some cases get them.
        monkeypatch.setattr(price_and_dive, "_FEW_PATHS", 0 if seed % 7 else 400)
        tiny = Tiny.drawn(seed)
        _, plan = tiny.place()
        got, best = check(tiny, plan)
        hopeless = sum(
            plan.volumes[(plan.status == "no path") | (plan.status == "too large")].tolist()
        )
        from_prices += plan.rejected_bound > hopeless * (1 + 1e-9)
        missed += got[0] > best[0] and tiny.kind != WILD
    assert from_prices > 150 and missed < 20


def test_nothing_rests_on_what_the_linear_program_says(by_columns, monkeypatch):
    rng, solve = random.Random(0), price_and_dive.Program.solve

    def sabotaged(program, budget):
        solve(program, budget)
        for values in program.prices, program.shares:
            values[:] = [rng.choice([one, 0, 1, 1e9, -1, math.nan, rng.random()]) for one in values]

    monkeypatch.setattr(price_and_dive.Program, "solve", sabotaged)
    monkeypatch.setattr(price_and_dive, "_FEW_PATHS", 0)
    monkeypatch.setattr(price_and_dive, "_DIVE_STEPS", 5)
    monkeypatch.setattr(price_and_dive, "_MOST_ROUNDS", 5)
    for seed in range(20_000, 20_150):
        tiny = Tiny.drawn(seed)
        check(tiny, tiny.place()[1])


@pytest.mark.parametrize("fail", ["edge", "node"])
def test_each_failure_loses_the_least_that_it_can(fail):
    losses = 0
    for seed in (seed for seed in range(30_000, 30_080) if seed % len(AMOUNTS) != WILD):
        tiny = Tiny.drawn(seed)
        (net, plan), graph, volumes = tiny.place(), tiny.graph, tiny.exact(tiny.volumes)
        for row in bp.failures(net, plan, fail):
            touches = (at for at, edge in enumerate(graph.edges) if row.failed in edge[:2])
            down = {row.failed} if fail == "edge" else set(touches)
            hit = [bool(p) and row.failed in (p.edges if fail == "edge" else p.nodes) for p in plan]
            staying = [None if moves else path for path, moves in zip(plan, hit, strict=True)]
            options = tiny.options(replace(graph, closed=graph.closed | down))
            options = [
                [route for route in routes if fail == "edge" or row.failed not in route.nodes]
                for routes, moves in zip(options, hit, strict=True)
                if moves
            ]
            moved = [volume for volume, moves in zip(volumes, hit, strict=True) if moves]
            lost, _ = best_placement(
                options, moved, tiny.exact(tiny.capacities), link_loads(staying, volumes)
            )
            assert (row.hit, row.volume_hit) == (sum(hit), as_float(sum(moved))), seed
            assert row.lost == row.lost_bound == as_float(lost), seed
            assert 0 <= row.peak_utilization <= 1
            losses += lost > 0
    assert losses > 20
