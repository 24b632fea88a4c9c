"""`place` and `failures` as a user meets them. Enumeration is in the file beside this."""

import _thread
import math
import pickle
import random
import sys

import numpy as np
import pytest

import boundpath as bp
from boundpath._placement import integer_program, price_and_dive
from oracle.placement import link_loads
from support import check_path, swapping_chain

TWO_WAYS = bp.Network.from_edges([("a", "b", 1, 100), ("a", "b", 3, 115)], bandwidth=[10, 5])


def crowded(count=120, seed=1, capacity=60):
    """A grid, and demands that it cannot all carry."""
    rng = random.Random(seed)
    net = bp.grid(5, 5, seed=seed)
    net = net.with_weights(bandwidth=[capacity] * net.edge_count)
    sources, targets = (rng.choices(list(net.nodes), k=count) for _ in "st")
    return net, sources, targets, [rng.randint(5, 40) for _ in sources]


def check_valid(plan, net, sources, targets, volumes):
    for path, *ends in zip(plan, sources, targets, strict=True):
        if path is not None:
            check_path(net, path, *ends)
    loads = link_loads(plan, volumes)
    assert all(load <= net["bandwidth"][edge] for (edge, _), load in loads.items())
    assert plan.rejected_bound <= plan.rejected == sum(np.array(volumes)[~plan.placed])


def test_each_rejection_has_its_cause():
    plan = bp.place(TWO_WAYS, "a", "b", [10, 6, 11, 1], [200, 200, 200, 99])
    assert plan.status.tolist() == ["placed", "no room", "too large", "no path"]
    causes = ["is placed", "other demands have filled", "too small", "the least delay is 100"]
    assert all(cause in plan.why(at) for at, cause in enumerate(causes))
    assert (plan.rejected, plan.rejected_bound, plan.optimal) == (18, 18, True)
    assert plan.to_pandas()["status"].tolist() == plan.status.tolist()


def test_a_factor_bounds_the_delay_as_it_is_written():
    assert bp.place(TWO_WAYS, "a", "b", [10, 5], delay_factor=1.15).rejected == 0
    assert bp.place(TWO_WAYS, "a", "b", [10, 5], delay_factor=1.14).rejected == 5
    assert bp.place(TWO_WAYS, "a", "b", [10, 5], 114, delay_factor=2).rejected == 5


@pytest.mark.parametrize(
    ("volumes", "capacity", "placed"),
    [([0.1, 0.2], 0.3, 2), ([0.5, 0.5 + 1e-12], 1, 1), ([2**60, 2**60 + 1], 2**61, 1)],
)
def test_a_capacity_holds_to_the_last_digit(volumes, capacity, placed):
    net = bp.Network.from_edges([("a", "b", 1, 1)])
    assert bp.place(net, "a", "b", volumes, capacity=capacity).placed.sum() == placed


def test_each_direction_has_the_whole_capacity():
    net = bp.Network.from_edges([("a", "b", 1, 1)], directed=False, bandwidth=[10])
    plan = bp.place(net, ["a", "b"], ["b", "a"], [9, 7])
    assert (plan.rejected, plan.utilization.tolist()) == (0, [0.9])


def test_headroom_is_kept_for_failures():
    plan = bp.place(TWO_WAYS, "a", "b", [6, 3], max_utilization=0.6)
    assert plan.utilization.tolist() == [0.6, 0.6]
    assert [(row.lost, row.peak_utilization) for row in bp.failures(TWO_WAYS, plan)] == [
        (6, 0.6),
        (0, 0.9),
    ]


def test_the_plan_does_not_depend_on_threads_or_progress():
    problem, steps = crowded(), []
    plan = bp.place(*problem, threads=2, progress=lambda *step: steps.append(step))
    check_valid(plan, *problem)
    assert list(plan) == list(bp.place(*problem, threads=1))
    assert steps == sorted(steps) and steps[0] == (0, 100) and steps[-1] == (100, 100)
    assert plan.rejected_bound > plan.total / 4  # The demands do compete.


def test_a_gap_ends_the_search_early():
    problem, steps = crowded(), []
    plan = bp.place(*problem, gap=0.1, progress=lambda done, _: steps.append(done))
    check_valid(plan, *problem)
    assert plan.gap <= 0.1 and steps[-2] <= 50


def test_the_integer_program_improves_a_small_plan(monkeypatch):
    problems = [crowded(45, seed, capacity=40) for seed in range(3)]
    plans = [bp.place(*problem, delay_factor=1.3) for problem in problems]
    monkeypatch.setattr(price_and_dive, "_FEW_PATHS", 0)
    gains = []
    for plan, problem in zip(plans, problems, strict=True):
        check_valid(plan, *problem)
        without = bp.place(*problem, delay_factor=1.3)
        gains.append((without.rejected - plan.rejected, without.cost - plan.cost))
    assert min(gains) >= (0, 0) and max(gains) > (0, 0)


def test_nothing_rests_on_what_the_integer_program_says(monkeypatch):
    monkeypatch.setattr(price_and_dive, "best_choice", lambda paths, *_: [True] * len(paths))
    problem = crowded(45, capacity=40)
    check_valid(bp.place(*problem, delay_factor=1.3), *problem)


@pytest.mark.parametrize("factor", [None, 2])
@pytest.mark.parametrize(
    "limit", [{"time_limit": 0}, {"memory_limit": 10}, {"memory_limit": 60_000}]
)
def test_a_limit_leaves_a_valid_plan(limit, factor):
    problem = crowded()
    plan = bp.place(*problem, delay_factor=factor, **limit)
    check_valid(plan, *problem)
    assert [plan.stopped.replace(" ", "_")] == list(limit)
    assert not {"no path", "too large"} & set(plan.status)


def test_the_time_limit_ends_a_search_that_would_not_end():
    net, (source, target, bound) = swapping_chain()
    plan = bp.place(net, source, target, [1, 1], bound, capacity=1, time_limit=0.05)
    assert plan.stopped == "time limit" and plan.utilization.max() <= 1


@pytest.mark.parametrize("after", [10, 50, 75])
def test_ctrl_c_leaves_the_plan_so_far(after):
    def interrupt(done, _):
        if done >= after:
            _thread.interrupt_main()

    problem = crowded()
    with pytest.raises(KeyboardInterrupt) as caught:
        bp.place(*problem, progress=interrupt)
    plan = caught.value.plan
    check_valid(plan, *problem)
    assert plan.stopped == "interrupted" and plan.placed.any()


def test_ctrl_c_within_the_integer_program(monkeypatch):
    run = integer_program._run

    def interrupted(highs, budget):
        first = [True]
        highs.cbMipInterrupt.subscribe(lambda _: first and first.pop() and _thread.interrupt_main())
        run(highs, budget)

    monkeypatch.setattr(integer_program, "_run", interrupted)
    problem = crowded(45, capacity=40)
    with pytest.raises(KeyboardInterrupt) as caught:
        bp.place(*problem, delay_factor=1.3)
    check_valid(caught.value.plan, *problem)


def test_negative_costs_and_a_graph_with_a_function():
    rows = [(0, 1, -1, 1), (0, 1, 2, 1), (1, 2, 1, 1)]
    net = bp.Network.from_edges(rows, negative_costs=True, bandwidth=[5, 5, 20])
    assert bp.place(net, 0, 2, [4, 5]).cost == 12
    graph = TWO_WAYS.to_networkx()
    plan = bp.place(graph, "a", "b", [6, 5], cost=lambda u, v, data: 7)
    assert plan.cost == pickle.loads(pickle.dumps(plan)).cost == 77
    assert [row.lost for row in bp.failures(graph, plan)] == [6, 5]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        ({"volumes": [1, -1]}, "volume of demand 1 must be a number of zero or more"),
        ({"volumes": [math.nan]}, "volume of demand 0 is missing"),
        ({"volumes": math.inf}, "is infinite"),
        ({"max_delay": [1, 2], "volumes": [1, 2, 3]}, "2 demands but 3 volumes"),
        ({"capacity": "speed"}, "no attribute 'speed'"),
        ({"capacity": [1]}, "2 edges but 1 capacities"),
        ({"capacity": [1, None]}, "capacity of edge 1 .* is missing"),
        ({"delay_factor": 0.5}, "1 or more"),
        ({"max_utilization": 60}, "from 0 to 1"),
        ({"limits": {"hops": (2, 3)}}, "cannot honour"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(bp.InputError, match=message):
        bp.place(TWO_WAYS, "a", "b", **{"volumes": 1, **mistake})


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(ImportError, match=r"\[highs\]"):
        bp.place(TWO_WAYS, "a", "b", 1)


def test_a_group_fails_as_one():
    net = TWO_WAYS.with_weights(srlg=["duct;north", "duct"])
    frame = bp.failures(net, bp.place(net, "a", "b", 4), "srlg").to_pandas()
    assert dict(zip(frame["failed"], frame["lost"], strict=True)) == {"duct": 4, "north": 0}


def test_failures_refuse_what_they_cannot_answer():
    plan = bp.place(TWO_WAYS, "a", "b", 4)
    with pytest.raises(bp.InputError, match="another network"):
        bp.failures(TWO_WAYS.with_weights(cost=[2, 3]), plan)
    with pytest.raises(bp.InputError, match="this view leaves out"):
        bp.failures(TWO_WAYS.without(edges=[0]), plan)
    with pytest.raises(bp.LimitError, match="every failure was tried"):
        bp.failures(TWO_WAYS, plan, time_limit=0)


@pytest.mark.parametrize(("name", "least"), [("Abilene", 0), ("Geant2012", 1_322_789)])
def test_a_real_matrix_is_placed_close_to_its_linear_program(data, name, least):
    net = bp.read(data / "repetita" / f"{name}.graph")
    demands = bp.read_demands(data / "demands" / f"{name}.0000.demands", net)
    plan = bp.place(net, *demands, delay_factor=1.5)
    check_valid(plan, net, *demands[:3])
    assert plan.rejected_bound == least
    assert plan.rejected <= (least and least + 0.0025 * plan.total)
