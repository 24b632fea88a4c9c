"""The exact solver against enumeration, and against plain labelling where that is too slow."""

import contextlib
import dataclasses
import random

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import check_path, random_graph, random_lattice, random_query, to_network


def agrees(graph, query, expected):
    net = to_network(graph)
    if expected is None:
        with pytest.raises(bp.NoPathError):
            bp.solve(net, *query)
        return False
    # A single query on a small network has a solver of its own, and a batch has the default one.
    for path in bp.solve(net, *query), bp.solve(net, *query), *bp.solve_many(net, *query):
        check_path(net, path, *query)
        assert (path.cost, path.delay) == (expected.cost, expected.delay), (graph, query)
        assert (path.optimal, path.lower_bound, path.gap) == (True, path.cost, 0)
    return True


@pytest.mark.parametrize("views", [False, True])
def test_agrees_with_enumeration(views):
    found = 0
    for seed in range(2500):
        graph = random_graph(seed, max_nodes=9, max_edges=22, views=views)
        query = random_query(seed, graph)
        found += agrees(graph, query, oracle.cheapest_path(graph, *query))
    assert 1500 < found < 2450


@pytest.mark.parametrize("views", [False, True])
def test_agrees_with_plain_labelling_on_lattices(views):
    found = 0
    for seed in range(120):
        graph = random_lattice(seed, views=views)
        query = random_query(seed, graph)
        found += agrees(graph, query, oracle.k_bfm(graph, *query, k=None))
    assert found > 80


def test_a_gap_is_proven_and_kept():
    short_of_optimal = 0
    for seed in range(150):
        graph = random_lattice(seed)
        net, query = to_network(graph), random_query(seed, graph)
        gap = random.Random(seed).choice([0.01, 0.1, 0.5, 3])
        try:
            optimum = bp.solve(net, *query).cost
        except bp.NoPathError:
            continue
        path = bp.solve(net, *query, gap=gap)
        check_path(net, path, *query)
        assert path.lower_bound <= optimum <= path.cost
        assert path.gap <= gap
        assert path.optimal == (path.lower_bound == path.cost)
        short_of_optimal += path.cost > optimum
    assert short_of_optimal > 5


def far_query(seed):
    """On a ring or a grid whose searches cover it, with weights from alike to wildly uneven."""
    rng = np.random.default_rng(seed)
    options = {
        "weights": rng.choice(["random", "related"]).item(),
        "max_weight": rng.choice([4, 30, 200]).item(),
        "seed": seed,
    }
    if seed % 2:
        net = bp.harary(int(rng.integers(3, 8)), 2 * int(rng.integers(20, 90)), **options)
        target = net.nodes[net.node_count // 2]
    else:
        net = bp.grid(*rng.integers(4, 16, 2).tolist(), **options)
        target = net.nodes[-1]
    powers = rng.choice([1, 1, 2, 4], 2)
    net = net.with_weights(cost=net["cost"] ** powers[0], delay=net["delay"] ** powers[1])
    least, most = bp.least_delays(net, target)[0], bp.solve(net, net.nodes[0], target).delay
    return net, (net.nodes[0], target, int(least + rng.random() ** 2 * (most - least)))


def test_agrees_with_untrimmed_sweeps_between_far_ends():
    for seed in range(600):
        net, query = far_query(seed)
        expected = bp.solve(net, *query, method="full-bfm")
        for network in (net, net.prepare()):
            path = bp.solve(network, *query)
            check_path(net, path, *query)
            assert (path.cost, path.delay, path.optimal) == (expected.cost, expected.delay, True), (
                seed
            )


@pytest.mark.parametrize("divisor", [1, 100])
def test_the_plain_query_gives_what_the_general_way_does(divisor):
    names = [field.name for field in dataclasses.fields(bp.Path) if field.name != "stats"]
    for seed in range(200):
        graph = random_graph(seed, max_nodes=9, max_edges=22, views=True)
        net, query = to_network(graph), random_query(seed, graph)
        net = net.with_weights(net["cost"] / divisor if divisor > 1 else None)
        with contextlib.suppress(bp.NoPathError):
            plain, general = bp.solve(net, *query), bp.solve(net, *query, limits={})
            assert [repr(getattr(plain, name)) for name in names] == [
                repr(getattr(general, name)) for name in names
            ]
            assert list(plain.stats) == list(general.stats)
