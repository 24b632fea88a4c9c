"""One huge float leaves the other costs next to no units. No proof may rest on those."""

import math

import numpy as np
import pytest

import boundpath as bp
from boundpath._network import metric
from support import swapping_chain

# Rounded to tens, the dearer way from s to t is as cheap as the other, and it is faster.
WAYS = [("s", "t", 0.7, 1), ("s", "a", 0.3, 1), ("a", "t", 0.1, 1)]
HUGE_GAIN = [("x", "y", -1e20, 1)]


def test_a_search_that_is_stopped_on_the_coarse_scale_claims_nothing():
    chain, query = swapping_chain()
    ends = np.append(chain.tails, query[1]), np.append(chain.heads, query[0])
    cost, delay = np.append(chain["cost"] / 7, 1e60), np.append(chain["delay"], 1)
    net = bp.Network.from_arrays(*ends, cost, delay)
    least = query[2] - 0.5
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(metric, "_FEWEST_UNITS", 0)
        path = bp.solve(net, *query[:2], min_delay=least, time_limit=0.2)
    assert not path.optimal and 0 <= path.lower_bound < path.cost


def test_a_lower_limit_beside_penalties_is_searched_on_a_fine_scale():
    grid, rng = bp.grid(14, 14), np.random.default_rng(1)
    cost, delay = rng.random((2, grid.edge_count))
    is_penalty = rng.random(grid.edge_count) < 0.03
    net = grid.with_weights(np.where(is_penalty, 1e18, cost), delay)
    expected = bp.solve(grid.with_weights(cost, delay).where(~is_penalty), 0, 50, min_delay=7)
    path = bp.solve(net, 0, 50, min_delay=7, time_limit=20)
    assert path.optimal and path.edges == expected.edges


def test_a_penalty_that_cannot_be_avoided_is_paid_under_a_lower_limit():
    rows = [*WAYS, ("t", "z", 3e18, 1), ("t", "z", 1e18, 2)]
    path = bp.solve(bp.Network.from_edges(rows), "s", "z", min_delay=2)
    assert path.optimal and path.edges[-1] == 4


def test_a_common_factor_does_not_pass_for_a_coarse_scale():
    rows = [(0, 1, 629081532870156.0, 1), (1, 2, 1e-5, 1), *[(0, 1, 1e18 - 1e9, 1)] * 3]
    assert bp.solve(bp.Network.from_edges([*rows, (0, 1, 9.790631590979153e17, 1)]), 0, 1).optimal


def test_a_pair_is_proven_by_its_total():
    net = bp.Network.from_edges([*WAYS[1:], ("s", "t", 1e18, 1)])
    assert all(path.optimal for path in bp.disjoint_pair(net, "s", "t"))


def test_a_penalty_does_not_hide_a_negative_cycle():
    rows = [
        *WAYS,
        ("a", "b", -0.25, 1),
        ("b", "a", 0.1, 1),
        ("b", "t", 0.2, 1),
        ("t", "s", 1e20, 1),
    ]
    path = bp.solve(bp.Network.from_edges(rows, negative_costs=True), "s", "t")
    assert path.optimal and path.nodes == ("s", "a", "b", "t")


def test_a_small_gain_on_a_two_way_edge_is_a_negative_cycle_among_huge_costs():
    rows = [(0, 1, -1.1, 1), (0, 2, 9.8e17, 1), (2, 3, 1.9e17, 1), (2, 3, 5.5e17, 1)]
    path = bp.solve(bp.Network.from_edges(rows, directed=False, negative_costs=True), 0, 1)
    assert (path.cost, path.optimal) == (-1.1, True)


def test_a_huge_gain_leaves_a_path_unproven():
    net = bp.Network.from_edges(WAYS + HUGE_GAIN, negative_costs=True)
    with pytest.warns(RuntimeWarning, match="orders of magnitude"):
        paths = bp.solve(net, "s", "t"), bp.solve_many(net, "s", "t", threads=1)[0]
    assert all(not path.optimal and path.lower_bound <= 0.4 for path in paths)


def test_a_huge_gain_that_the_view_hides_does_no_harm():
    net = bp.Network.from_edges(WAYS + HUGE_GAIN, negative_costs=True).without(edges=[3])
    (route,) = bp.Pricer(net, "s", "t").routes({"t": 0.5})
    for path in bp.solve(net, "s", "t"), bp.best_paths(net, "s", "t", count=2)[0], route:
        assert path.optimal and path.nodes == ("s", "a", "t")


def test_a_huge_dual_that_no_route_collects_leaves_nothing_proven():
    pricer = bp.Pricer(bp.Network.from_edges([*WAYS, ("x", "y", 1, 1)]), "s", "t")
    first = pricer.routes({"x": 1e20}, below=math.inf)[0]
    assert not first.optimal and first.reduced_bound <= 0.4
    with pytest.raises(bp.InputError, match="orders of magnitude"):
        pricer.routes({"x": 1e20, "t": 0.5})
    assert pricer.routes({"x": 1e9, "t": 0.5})[0].nodes == ("s", "a", "t")
    assert pricer.routes({"x": 1e9, "t": 0.3}) == []
