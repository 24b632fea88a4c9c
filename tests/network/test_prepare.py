import pickle

import numpy as np
import pytest

import boundpath as bp
from support import (
    check_path,
    random_graph,
    random_lattice,
    random_query,
    swapping_chain,
    to_network,
)


def outcome(net, *query):
    try:
        path = bp.solve(net, *query)
    except bp.NoPathError as error:
        return error.reason, error.least_delay
    check_path(net, path, *query)
    return path.cost, path.delay


def roads(seed, side=60):
    """Sparse and nearly planar, with one-way streets, zero weights and a few huge ones."""
    rng, grid = np.random.default_rng(seed), bp.grid(side, side)
    kept = rng.random(grid.edge_count) < 0.68
    tails = np.r_[grid.tails[kept], grid.heads[kept]]
    heads = np.r_[grid.heads[kept], grid.tails[kept]]
    cost, delay = rng.integers(0, 10 ** (1 + 3 * (seed % 4)), (2, len(tails)))
    cost[rng.random(len(cost)) < 0.002] = 10**16
    ways = rng.random(len(tails)) < 0.97
    return bp.Network.from_arrays(tails[ways], heads[ways], cost[ways], delay[ways], seed % 3 > 0)


@pytest.mark.parametrize("seed", range(8))
def test_changes_no_answer_on_a_network_or_its_views(seed):
    rng, net = np.random.default_rng(seed), roads(seed)
    prepared = net.prepare()
    assert prepared.prepared
    assert not net.prepared
    assert prepared == net
    mask, barred = rng.random(net.edge_count) < 0.98, rng.choice(net.nodes, 30)
    views = [view.where(mask).without(transit=barred) for view in (net, prepared)]
    assert views[1].prepared
    found = 0
    for source, target in rng.choice(net.nodes, (40, 2)).tolist():
        for plain, fast in [(net, prepared), views]:
            reason, least = outcome(plain, source, target, 0)
            query = source, target, (least or 0) * rng.choice([0.99, 1, 1.05, 1.2, 1.5, 9])
            assert outcome(fast, *query) == outcome(plain, *query)
            found += reason == "limits"
    assert found > 40


def test_changes_no_answer_on_tiny_networks():
    for seed in range(400):
        graph = (random_graph if seed % 4 else random_lattice)(seed, views=seed % 3 == 0)
        net, query = to_network(graph), random_query(seed, graph)
        assert outcome(net.prepare(), *query) == outcome(net, *query)


def test_a_network_that_does_not_suit_gets_no_index():
    rng = np.random.default_rng(1)
    net = bp.Network.from_arrays(*rng.integers(0, 5000, (4, 25_000)))
    assert not net.prepare().prepared


@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 1000}])
def test_a_limit_leaves_an_equal_network_without_an_index(limit):
    net = roads(1)
    assert not net.prepare(**limit).prepared
    assert net.prepare(**limit) == net


def test_new_weights_drop_the_index_and_a_pickle_keeps_it():
    prepared = roads(1).prepare()
    assert not prepared.with_weights(cost=prepared["delay"]).prepared
    assert prepared.with_weights(jitter=prepared["delay"]).prepared
    assert pickle.loads(pickle.dumps(prepared)).prepared


def test_a_view_builds_an_index_of_its_own_and_a_second_call_keeps_it():
    net = roads(1)
    mask = np.random.default_rng(1).random(net.edge_count) < 0.9
    inherited = net.prepare().where(mask)
    own = inherited.prepare()
    assert [view._scaled.graph.has_own_index for view in (inherited, own)] == [False, True]
    assert own._scaled.graph.index_size == net.where(mask).prepare()._scaled.graph.index_size
    for view in inherited, own:
        loaded = pickle.loads(pickle.dumps(view))
        assert loaded._scaled.graph.index_size == view._scaled.graph.index_size
    assert own.prepare()._scaled.graph is own._scaled.graph


def test_opposed_costs_leave_a_core_and_change_no_answer():
    rng, grid = np.random.default_rng(1), bp.grid(45, 45, max_weight=1000)
    net = grid.with_weights(cost=(1000 - grid["delay"] + rng.random(grid.edge_count) * 300) / 7)
    one, three = (net.prepare(threads=threads) for threads in (1, 3))
    assert 0 < one._scaled.graph.index_size[1] < net.node_count / 2
    for source, target in rng.choice(net.nodes, (15, 2), replace=False).tolist():
        query = source, target, 1.5 * outcome(net, source, target, 0)[1]
        assert outcome(one, *query) == pytest.approx(outcome(net, *query), rel=1e-12)
        assert bp.solve(one, *query).edges == bp.solve(three, *query).edges


def test_a_memory_limit_leaves_as_good_a_path_as_without_the_index():
    net, query = swapping_chain()
    for each in net, net.prepare():
        assert 0 < bp.solve(each, *query, memory_limit=4 << 20).gap < 1e-4
