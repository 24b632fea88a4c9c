"""Hard cases for termination. Each runs in a child process, since a stall is deaf to signals."""

import multiprocessing

import numpy as np
import pytest

import boundpath as bp

GRID = np.array(
    [(i, i + 1) for i in range(144) if (i + 1) % 12] + [(i, i + 12) for i in range(132)]
)


@pytest.fixture(scope="module")
def watched():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        yield lambda call, *arguments, **options: pool.apply_async(call, arguments, options).get(60)


@pytest.mark.parametrize(
    ("seed", "draw", "query"),
    [
        (
            0,
            lambda r: (r.integers(1, 11, 264), r.lognormal(0, 2, 264)),
            (73, 43, 31.965051147251696),
        ),
        (102, lambda r: (r.random(264), r.integers(1, 4, 264)), (11, 87, 26.41864192016179)),
        (
            0,
            lambda r: (r.integers(1, 11, 264), r.integers(1, 10**15, 264)),
            (9, 134, 8739550253158362),
        ),
    ],
)
def test_weights_of_very_different_scales(watched, seed, draw, query):
    net = bp.Network.from_arrays(*GRID.T, *draw(np.random.default_rng(seed)), False)
    expected = bp.solve(net, *query, method="full-bfm")
    for network in (net, net.prepare()):
        assert watched(bp.solve, network, *query) == expected
        assert watched(bp.solve_many, network, *query)[0] == expected


def test_hops_against_geographic_delay(watched, data):
    net = bp.read(data / "zoo" / "Cogentco.graphml", cost="hops", delay="geo", skip_unplaced=True)
    path = watched(bp.solve, net, 193, 59, 33.14, time_limit=30)
    assert (path.cost, path.optimal) == (23, True)


def grid_with_a_trap(groups, last_cost=1):
    """The far corner has a link for each of `groups`, and any two of the first three share one."""
    inner = [(*ends, 1, 1) for ends in GRID.tolist() if 143 not in ends]
    costs = [1, 1, 1, last_cost]
    links = [
        (tail, 143, costs[at], 1) for at, tail in enumerate([131, 142, 130, 119][: len(groups)])
    ]
    return bp.Network.from_edges(inner + links, False, srlg=[None] * len(inner) + groups)


def test_groups_that_forbid_a_pair_only_together(watched):
    net = grid_with_a_trap(["p;q", "q;r", "r;p"])
    with pytest.raises(bp.NoPathError, match="any two share a group"):
        watched(bp.disjoint_pair, net, 0, 143, None, "srlg")


def test_groups_that_leave_only_a_dear_pair(watched):
    net = grid_with_a_trap(["p;q", "q;r", "r;p", "s"], last_cost=100)
    first, second = watched(bp.disjoint_pair, net, 0, 143, None, "srlg")
    assert (first.cost, second.cost, first.optimal) == (21, 120, True)


def test_a_network_with_many_risk_groups(watched, data):
    net = bp.read(data / "srlg" / "node2000-k3.csv.gz")
    pair = watched(bp.disjoint_pair, net, 655, 280, 110, "srlg", time_limit=30)
    assert [(path.cost, path.optimal) for path in pair] == [(77, True), (134, True)]
