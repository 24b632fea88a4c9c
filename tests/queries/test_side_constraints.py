"""Lower limits, waypoints and windows in every combination, against enumeration."""

import math
import random
from fractions import Fraction

import pytest

import boundpath as bp
from boundpath._queries import methods
from oracle import Graph
from oracle.side_constraints import Asked, arrivals, constrained_paths

# What a whole number stands for: itself, a short decimal, or a float that no scale holds.
DIVISORS = [1, 1, 10, 3, 7]


def value(units, divisor):
    if units == math.inf:
        return None
    return units if divisor == 1 and units == int(units) else float(units / divisor)


class Case:
    """The bits of the seed say which kinds of constraint it has."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.has = [seed >> bit & 1 for bit in range(7)]
        count, directed = rng.randint(2, 7), rng.random() < 0.6
        lowest, top = (-4 if self.has[6] and seed & 128 else 0), rng.choice([1, 3, 9])
        edges = [
            (*rng.choices(range(count), k=2), rng.randint(lowest, top), rng.randint(0, top))
            for _ in range(rng.randint(count, (4 if directed else 2) * count))
        ]
        if shifted := self.has[6] and not lowest and directed:  # Then no cycle is negative.
            height = rng.choices(range(2 * top), k=count)
            edges = [(u, v, cost + height[v] - height[u], delay) for u, v, cost, delay in edges]
        self.tolls = [rng.randint(0, 4) for _ in edges]
        closed = rng.sample(range(len(edges)), len(edges) // 6) if rng.random() < 0.3 else []
        zones = [rng.randrange(count)] if rng.random() < 0.2 else []
        self.graph = Graph(count, edges, directed, frozenset(closed), frozenset(zones))
        self.divisors = rng.choices(DIVISORS, k=3)
        tails, heads, *weights = zip(*edges, strict=True)
        cost, delay, toll = (
            [value(units, divisor) for units in column]
            for column, divisor in zip([*weights, self.tolls], self.divisors, strict=True)
        )
        self.net = bp.Network.from_arrays(
            tails,
            heads,
            cost,
            delay,
            directed,
            nodes=range(count),
            toll=toll,
            negative_costs=bool(lowest or shifted),
        ).without(edges=closed, transit=zones)
        self.ends = rng.sample(range(count), 2) if rng.random() < 0.93 else [0, 0]
        self.asked, self.options = self._constraints(top)

    def _constraints(self, top):
        rng, nodes = self.rng, range(self.graph.node_count)
        least, lower, upper, via, revisit, windows, _ = self.has
        _, per_delay, per_toll = self.divisors
        asked = Asked(
            min_delay=rng.randint(0, 2 * top) if least else 0,
            max_delay=rng.randint(top, 5 * top) if rng.random() < 0.6 else math.inf,
            via=tuple(rng.choices(nodes, k=rng.choice([1, 1, 2, 3]))) if via else (),
            revisit=bool(revisit),
            windows={},
        )
        limits, ranges = {}, []
        metrics = [("hops", [1] * len(self.tolls), 1), ("toll", self.tolls, per_toll)]
        for name, weights, divisor in rng.sample(metrics, rng.randint(1, 2) * (lower or upper)):
            low = rng.randint(0, 4) if lower else 0
            high = low + rng.randint(0, 8) if upper else math.inf
            ranges.append((weights, low, high))
            limits[name] = value(low, divisor), value(high, divisor)
        for node in rng.sample(nodes, rng.randint(1, len(nodes)) if windows else 0):
            opens = Fraction(rng.randint(0, 4 * top), rng.choice([2, 2, 3, 4]))
            asked.windows[node] = opens, opens + rng.choice([0, 1, top, 3 * top, math.inf])
        times = {n: tuple(value(t, per_delay) for t in w) for n, w in asked.windows.items()}
        return asked._replace(ranges=ranges), {
            "max_delay": value(asked.max_delay, per_delay),
            "min_delay": value(asked.min_delay, per_delay),
            "limits": limits,
            "via": asked.via,
            "revisit": asked.revisit,
            "windows": times or None,
        }

    def totals(self, path, routes):
        """The exact cost and time of `path`, which must be one of `routes` and rightly summed."""
        route = routes[path.nodes, path.edges]
        per_cost, per_delay, _ = self.divisors
        times = [
            float(time / per_delay)
            for time in arrivals(self.graph, self.asked, path.nodes, path.edges)
        ]
        assert abs(path.cost - route.cost / per_cost) < 1e-9 and abs(path.delay - times[-1]) < 1e-9
        assert path.arrivals == (pytest.approx(times) if self.asked.windows else None)
        return route[:2]


@pytest.mark.parametrize("pulses_first", [True, False])
def test_every_combination_agrees_with_enumeration(pulses_first, monkeypatch):
    monkeypatch.setattr(methods, "PULSES_FIRST", pulses_first)
    with_paths = 0
    for seed in range(1536 * pulses_first, 1536 * (pulses_first + 1)):
        case = Case(seed)
        every = constrained_paths(case.graph, *case.ends, case.asked)
        routes, query = {(r.nodes, r.edges): r for r in every}, (case.net, *case.ends)
        (batched,) = bp.solve_many(*query, threads=1, **case.options)
        if not every:
            assert batched is None, seed
            with pytest.raises(bp.NoPathError):
                (bp.solve, bp.best_paths)[case.rng.randrange(2)](*query, **case.options)
            continue
        with_paths += 1
        for path in bp.solve(*query, **case.options), batched:
            assert case.totals(path, routes) == every[0][:2] and path.optimal, seed
        count = case.rng.choice([2, 5, 30])
        listed = bp.best_paths(*query, count=count, **case.options)
        assert [case.totals(path, routes) for path in listed] == [r[:2] for r in every[:count]], (
            seed
        )
        assert len(set(listed)) == len(listed)
        near, least = bp.solve(*query, gap=0.5, **case.options), every[0].cost
        assert case.totals(near, routes)[0] <= least + abs(least) / 2, seed
        assert near.lower_bound <= least / case.divisors[0] + 1e-9, seed
        first = bp.solve(*query, gap=math.inf, **case.options)
        assert case.totals(first, routes)[0] == least or not first.optimal, seed
        assert first.lower_bound <= least / case.divisors[0] + 1e-9, seed
    assert with_paths > 400
