"""Float costs that are equal stay equal, though the core rounds each edge down."""

import numpy as np
import pytest

import boundpath as bp

HALVES = [(2 / 3, 2 / 3), *np.random.default_rng(0).random((20, 2)).tolist()]


@pytest.mark.parametrize(("first", "second"), HALVES)
def test_of_two_equally_cheap_paths_the_faster_wins(first, second):
    rows = [("s", "a", first, 5), ("a", "t", second, 5), ("s", "t", first + second, 1)]
    net = bp.Network.from_edges(
        [*rows, ("s", "t", 0.01, 1), ("s", "t", 0.02, 9)], x=[0, 0, 0, 1, 1]
    )
    plain = net.without(edges=[3, 4])
    paths = [
        bp.solve(plain, "s", "t"),
        bp.solve(plain.prepare(), "s", "t", 10),
        bp.solve(net, "s", "t", limits={"x": 0}),
        bp.solve_from(plain, "s")["t"],
        bp.best_paths(plain, "s", "t", count=1)[0],
        bp.disjoint_pair(net.without(edges=[4]), "s", "t")[1],
        bp.disjoint_pair(net, "s", "t", limits={"x": 0})[0],
        *bp.solve_many(plain, "s", ["t"] * 40),
    ]
    assert {(path.delay, path.optimal) for path in paths} == {(1, True)}


@pytest.mark.parametrize("seed", range(6))
def test_thirds_and_sevenths_tie_as_whole_numbers_do(seed):
    rng = np.random.default_rng(seed)
    grid = bp.grid(9, 9)
    cost, delay = rng.integers(1, 5, grid.edge_count), rng.integers(1, 9, grid.edge_count)
    divisor = [3, 7][seed % 2]
    whole, parts = (grid.with_weights(weights, delay) for weights in (cost, cost / divisor))

    def totals(net, source, target, bound):
        queries = [
            lambda: [bp.solve(net, source, target, bound)],
            lambda: [bp.solve(net, source, target, bound, limits={"hops": 12})],
            lambda: [
                bp.solve_from(net, source, bound).get(target) or bp.solve(net, source, source)
            ],
            lambda: bp.disjoint_pair(net, source, target, bound),
        ]
        for query in queries:
            try:
                paths = query()
            except bp.NoPathError:
                paths = []
            edges = [edge for path in paths for edge in path.edges]
            yield cost[edges].sum(), delay[edges].sum()

    for source, target in rng.choice(list(grid.nodes), (40, 2)).tolist():
        least = bp.least_delays(whole, target)[source]
        bound = least * rng.choice([1.1, 1.3, 3])
        assert list(totals(parts, source, target, bound)) == list(
            totals(whole, source, target, bound)
        )


def test_a_penalty_delay_does_not_hide_the_faster_of_two_equally_cheap_paths():
    for delays in ([0.62, 0.31], [0.31, 0.62]):
        rows = [("s", "t", 1, delay) for delay in delays] + [("s", "t", 1, 1e18)]
        net = bp.Network.from_edges(rows)
        paths = bp.solve(net, "s", "t"), bp.solve_from(net, "s")["t"], *bp.solve_many(net, "s", "t")
        assert [path.delay for path in paths] == [0.31] * 3
