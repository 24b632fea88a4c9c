import math
import pickle
import random

import numpy as np
import pytest

import boundpath as bp
import oracle
from support import check_path, random_graph, random_lattice, to_network


def solved_alone(net, source, target, max_delay, **options):
    try:
        path = bp.solve(net, source, target, max_delay, **options)
    except bp.NoPathError:
        return None
    return path.cost, path.delay


def check_batch(net, queries, **options):
    batch = bp.solve_many(net, *zip(*queries, strict=True), **options)
    options.pop("threads", None)
    for at, query in enumerate(queries):
        expected, path = solved_alone(net, *query, **options), batch[at]
        assert batch.found[at] == (path is not None) == (expected is not None), query
        assert (batch.cost[at], batch.delay[at]) == (expected or (math.inf, math.inf)), query
        if path:
            assert (path.cost, path.delay) == expected
            check_path(net, path, *query)
    return batch


def queries_around(graph, seed, count):
    """Queries from one hub, to another, and between any two nodes."""
    rng = random.Random(seed)
    hubs = [rng.randrange(graph.node_count) for _ in range(2)]
    longest = max(d for d in oracle.dijkstra(graph, hubs[1]) if d < math.inf)
    queries = []
    for _ in range(count):
        one, other = (rng.randrange(graph.node_count) for _ in range(2))
        ends = rng.choice([(hubs[0], one), (hubs[0], one), (one, hubs[1]), (one, other)])
        queries.append((*ends, rng.randint(0, 2 * longest + 1)))
    return queries


@pytest.mark.parametrize("count", [3, 40, 150])
def test_a_batch_equals_its_queries_solved_alone(count):
    found = 0
    for seed in range(40):
        graph = (random_lattice if seed % 2 else random_graph)(seed, views=seed % 4 > 1)
        net = to_network(graph).prepare() if seed % 3 == 0 else to_network(graph)
        found += check_batch(net, queries_around(graph, seed, count)).found.sum()
    assert 12 * count < found < 38 * count


@pytest.mark.parametrize("directed", [False, True])
def test_groups_on_a_larger_network_give_the_same_paths_on_any_threads(directed):
    grid, rng = bp.grid(70, 70), np.random.default_rng(1)
    tails, heads = np.r_[grid.tails, grid.heads], np.r_[grid.heads, grid.tails]
    net = bp.Network.from_arrays(tails, heads, *rng.integers(1, 50, (2, len(tails))), directed)
    far = rng.integers(3500, 4900, 60).tolist()
    queries = [(0, node, 2200) for node in far[:30]] + [(node, 69, 2000) for node in far[30:]]
    batch = check_batch(net.without(transit=range(100, 4900, 37)), queries, threads=1)
    assert batch.found.sum() > 30
    again = check_batch(net.without(transit=range(100, 4900, 37)), queries, threads=3)
    assert list(again) == list(batch)


@pytest.mark.parametrize("options", [{"method": "kbfm", "k": 2}, {"limits": {"hops": 6}}])
def test_other_methods_and_limits(options):
    graph = random_lattice(3)
    assert check_batch(to_network(graph), queries_around(graph, 3, 60), **options).found.any()


@pytest.mark.parametrize("spread", [1, 1e30])
def test_floats_total_as_they_do_in_solve(spread):
    graph, rng = random_lattice(5), np.random.default_rng(5)
    weights = rng.random((2, len(graph.edges))) * rng.choice([1, spread], (2, len(graph.edges)))
    net = to_network(graph).with_weights(*weights)
    queries = [(s, t, 3 * rng.random()) for s, t, _ in queries_around(graph, 5, 120)]
    assert check_batch(net, queries).found.any()
    paths = bp.solve_from(net, queries[0][0], 2.5)
    for target in net.nodes:
        path = paths.get(target)
        assert (path and (path.cost, path.delay)) == solved_alone(net, queries[0][0], target, 2.5)


def test_solve_from_agrees_with_enumeration():
    reached = 0
    for seed in range(600):
        graph = random_graph(seed, views=seed % 2)
        net, bound = to_network(graph), random.Random(seed).choice([0, 2, 8, 30, math.inf])
        routes = {node: oracle.cheapest_path(graph, 0, node, bound) for node in net.nodes}
        paths = bp.solve_from(net, 0, max_delay=bound)
        assert {node: (path.cost, path.delay) for node, path in paths.items()} == {
            node: route[:2] for node, route in routes.items() if route
        }
        for node, path in paths.items():
            check_path(net, path, 0, node, bound)
        reached += len(paths)
    assert reached > 1500


@pytest.fixture
def net():
    return bp.Network.from_edges([("a", "b", 1, 4), ("a", "b", 3, 1), ("b", (1, 2), 2**55, 1)])


def test_one_node_or_bound_serves_every_query(net):
    batch = bp.solve_many(net, "a", ["a", "b", (1, 2)], 2)
    assert batch.cost.tolist() == [0, 3, 2**55 + 3]
    assert bp.solve_many(net, ["b", "a"], (1, 2), [1, 1]).status.tolist() == ["optimal", "no path"]
    assert len(bp.solve_many(net, [], [], [])) == 0


def test_a_batch_pickles_and_makes_a_frame(net):
    batch = pickle.loads(pickle.dumps(bp.solve_many(net, "a", ["b", (1, 2)], [9, 1])))
    frame = batch.to_pandas(paths=True)
    assert frame["cost"].tolist()[0] == 1
    assert frame["cost"].isna().tolist() == [False, True]
    assert frame["nodes"].tolist() == [("a", "b"), None]
    assert batch[-1] is None


def test_totals_alone(net):
    batch = bp.solve_many(net, "a", ["b"], 9, paths=False)
    assert batch.delay.tolist() == [4]
    with pytest.raises(bp.InputError, match="paths=False"):
        batch[0]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ((["a"], ["b", "b"], 1), bp.InputError, "1 sources but 2 targets"),
        (("a", ["b", "c"], 1), bp.UnknownNodeError, "'c'"),
        (("a", ["b", "b"], [1, math.nan]), bp.InputError, "max_delay of query 1"),
        (("a", ["b"], [[1]]), bp.InputError, "max_delay of query 0"),
    ],
)
def test_bad_queries(net, arguments, error, message):
    with pytest.raises(error, match=message):
        bp.solve_many(net, *arguments)


def test_queries_that_a_limit_cut_off_are_not_called_infeasible(net):
    with pytest.warns(RuntimeWarning, match="before 2 of the queries"):
        batch = bp.solve_many(net, "a", ["b", "b"], 9, time_limit=0)
    assert batch.status.tolist() == ["time limit"] * 2
