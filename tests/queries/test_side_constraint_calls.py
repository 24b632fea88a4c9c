"""Lower limits, waypoints and windows: who is blamed, bad arguments, batches and limits."""

import io
import math
import multiprocessing
import pickle
import random
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import boundpath as bp
from boundpath._queries import blame
from limit_support import swapping_chain

ROADS = [("a", "b", 1, 2), ("b", "z", 1, 2), ("a", "c", 2, 3), ("c", "z", 2, 4), ("c", "b", 2, 1)]
NET = bp.Network.from_edges([*ROADS, ("b", "depot", 1, 1)], directed=False)


@pytest.mark.parametrize("call", [bp.solve, bp.best_paths])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_delay": 8, "via": ["c"]}, ": min_delay of 8 cannot be met"),
        ({"limits": {"hops": (4, 9)}, "min_delay": 1}, ": the lower limit on hops of 4 cannot be"),
        ({"min_delay": 5, "max_delay": 5}, ": min_delay of 5 and max_delay of 5 cannot be met"),
        ({"via": ["c", "depot"]}, ": the waypoint 'depot' cannot be met without visiting a node"),
        ({"via": ["b", "c"], "limits": {"hops": 2}}, "'c' and the limit on hops of 2 cannot be"),
        ({"windows": {"z": (0, 3), "c": (0, 9)}}, ": the window of 'z' (0 to 3) cannot be met"),
        (
            {"windows": {"b": (0, 1), "c": (0, 2), "depot": (0, 0)}, "max_delay": 50},
            ": the windows of 'b' (0 to 1), 'c' (0 to 2) cannot be met",
        ),
    ],
)
def test_the_error_names_the_conflict_and_nothing_else(call, options, cause):
    with pytest.raises(bp.NoPathError) as caught:
        call(NET, "a", "z", **options)
    assert cause in str(caught.value)


@pytest.mark.parametrize(
    ("windows", "cause"),
    [
        ({"z": (0, 3), "c": (0, 9)}, ": the window of 'z' (0 to 3) cannot be met"),
        ({"a": (0, 9), "b": (0, 1), "c": (0, 2)}, ": the windows of 'b' (0 to 1), 'a' (0 to 9)"),
    ],
)
def test_among_too_many_windows_those_in_the_way_come_first(windows, cause, monkeypatch):
    monkeypatch.setattr(blame, "_MOST_WINDOWS_TIMES_EDGES", 0)
    with pytest.raises(bp.NoPathError) as caught:
        bp.solve(NET, "a", "z", windows=windows)
    assert cause in str(caught.value)


def test_a_bound_that_no_path_meets_is_blamed_as_it_is_without_waypoints():
    with pytest.raises(bp.NoPathError) as caught:
        bp.solve(NET, "a", "z", 3, via=["c"], windows={"b": (0, 9)})
    assert caught.value.least_delay == 4 and "waypoint" not in str(caught.value)


def test_a_waypoint_that_the_view_bars_is_named():
    with pytest.raises(bp.NoPathError, match="no path may pass through 'b'"):
        bp.solve(NET.without(transit=["b"]), "a", "z", via=["b"])


@pytest.mark.parametrize("call", [bp.solve, bp.solve_many, bp.best_paths])
@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_delay": -1}, "min_delay"),
        ({"min_delay": math.nan}, "min_delay"),
        ({"limits": {"hops": (1, 2, 3)}}, "hops"),
        ({"via": "b"}, "must be a list"),
        ({"via": {"b", "c"}}, "in order"),
        ({"via": ["nowhere"]}, "nowhere"),
        ({"via": ["b"], "revisit": "yes"}, "revisit"),
        ({"windows": [("b", 1, 2)]}, "must be a mapping"),
        ({"windows": {"nowhere": (1, 2)}}, "nowhere"),
        ({"windows": {"b": 5}}, "must be a pair"),
        ({"windows": {"b": (5, 4)}}, "closes before it opens"),
        ({"windows": {"b": (-1, 4)}}, "window of 'b'"),
        ({"windows": {"b": (0, math.nan)}}, "window of 'b'"),
        ({"windows": {"b": (True, 4)}}, "window of 'b'"),
        ({"windows": {"b": (math.inf, None)}}, "never opens"),
    ],
)
def test_a_bad_argument_is_named(call, options, cause):
    with pytest.raises((bp.InputError, bp.UnknownNodeError), match=cause):
        call(NET, "a", "z", **options)


def test_times_beyond_a_float_stay_exact():
    net = bp.Network.from_edges([(0, 1, 1, 1), (1, 2, 1, 1), (0, 2, 5, 1)])
    late = 2**53 + 1
    assert bp.solve(net, 0, 2, late + 1, windows={1: (late, None)}).arrivals == (0, late, late + 1)
    assert bp.solve(net, 0, 2, late, windows={1: (late, None)}).nodes == (0, 2)


def test_threads_and_processes_answer_as_solve_does():
    net, rng = bp.grid(6, 6, max_weight=4).without(edges=[3, 17]), np.random.default_rng(0)
    sources, targets, bounds = rng.integers((0, 0, 10), (36, 36, 40), (60, 3)).T
    options = {"min_delay": 12, "limits": {"hops": (5, 14)}, "via": [14]}
    options["windows"] = {14: (4.5, 20), 15: (0, 6), 20: (12, None)}

    def alone(*query):
        try:
            return bp.solve(net, *map(int, query), **options)
        except bp.NoPathError:
            return None

    def facts(paths):
        return [path and (path.edges, path.cost, path.arrivals, path.optimal) for path in paths]

    expected = facts(map(alone, sources, targets, bounds))
    assert 5 < expected.count(None) < 40
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for way in {"threads": 1}, {"threads": 3}, {"executor": pool}:
            batch = bp.solve_many(net, sources, targets, bounds, **options, **way)
            assert facts(batch) == facts(pickle.loads(pickle.dumps(batch))) == expected


@pytest.mark.parametrize("kind", [list, np.array, lambda bounds: [f"{b}ms" for b in bounds]])
def test_each_query_of_a_batch_may_have_its_own_least_delay(kind):
    rows = "from,to,cost,delay (ms)\na,z,1,2\na,z,2,4\na,z,3,6\n"
    net, least = bp.read(io.StringIO(rows)), kind([0, 2.5, 6, 7, 4])
    with ThreadPoolExecutor(2) as pool:
        for way in {}, {"executor": pool}:
            batch = bp.solve_many(net, "a", "z", min_delay=least, **way)
            assert batch.cost.tolist() == [1, 2, 3, math.inf, 2]
    raised = bp.solve_many(net, "a", "z", 5, min_delay=least, limits={"delay": (3, None)})
    assert pickle.loads(pickle.dumps(raised)).cost.tolist() == [2, 2, math.inf, math.inf, 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"min_delay": [1, 2, 3]}, "2 sources but 3 values of min_delay"),
        ({"min_delay": [1, math.nan]}, "min_delay of query 1"),
        ({"min_delay": [0, 2], "method": "kbfm"}, "cannot honour min_delay"),
    ],
)
def test_bad_least_delays_of_a_batch(options, cause):
    with pytest.raises(bp.InputError, match=cause):
        bp.solve_many(NET, ["a", "b"], "z", **options)


STAGES = 14


@pytest.mark.parametrize("kind", ["min_delay", "lower limit", "via", "revisit", "windows"])
def test_a_search_that_is_cut_short_has_a_true_lower_bound(kind):
    net, bound = swapping_chain(STAGES)
    options = {
        "min_delay": {"min_delay": bound * 9 // 10},
        "lower limit": {"limits": {"jitter": (int(net["jitter"].sum()) // 2, None)}},
        "via": {"via": [4, 9]},
        "revisit": {"via": [7], "revisit": True},
        "windows": {"windows": {5: (bound // 4, bound // 2), 9: (bound // 2, None)}},
    }[kind]
    best, rng, unproven = bp.solve(net, 0, STAGES, bound, **options), random.Random(0), 0
    limits = [{"memory_limit": int(2 ** (power / 2))} for power in range(10, 44)]
    limits += [{"time_limit": rng.random() * best.stats["seconds"]} for _ in range(20)]
    for limit in limits:
        try:
            path = bp.solve(net, 0, STAGES, bound, **options, **limit)
        except bp.LimitError as error:
            assert f"{error.resource}_limit" in limit
            continue
        assert path.lower_bound <= best.cost <= path.cost and path.delay <= bound
        assert not path.optimal or path.cost == best.cost
        unproven += not path.optimal
    assert best.optimal and unproven
