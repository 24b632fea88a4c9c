"""The pricer's arguments and results, and the published problems that are quick."""

import csv
import math
import pickle
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import boundpath as bp
from benchmarks import routing

NET = bp.Network.from_edges([("d", "a", 4, 1), ("a", "b", 1, 1), ("b", "d", 5, 1)], directed=False)
PRICER = bp.Pricer(NET, "d", "d", 3)


def test_duals_come_in_any_form():
    forms = [0, 9, 5], np.array([0, 9, 5.0]), {"b": 5, "a": 9}, pd.Series({"b": 5, "a": 9})
    for duals in forms:
        assert [route.reduced_cost for route in PRICER.routes(duals)] == [-4, -4, -1]


def test_a_tour_counts_its_depot_once_and_integers_stay_whole():
    (route,) = PRICER.routes({"d": 10**17 + 1}, count=1)
    assert (route.nodes, route.cost, route.reduced_cost) == (("d", "a", "d"), 8, 7 - 10**17)
    assert route.optimal
    assert "reduced_cost" in repr(route)


def test_edges_are_forbidden_for_one_call():
    assert [r.nodes for r in PRICER.routes([0, 9, 5], without=[("a", "b")])] == [("d", "a", "d")]
    assert len(PRICER.routes([0, 9, 5])) == 3


def test_the_noise_of_a_linear_program_is_no_column():
    assert PRICER.routes([0, 8 + 1e-14, 0]) == []
    assert len(PRICER.routes([0, 8 + 1e-9, 0])) == 1


@pytest.mark.parametrize("below", [0, math.inf])
def test_a_huge_cost_hides_nothing(below):
    rows = [(0, 1, math.pi, 1), (0, 1, math.pi - 1e-7, 2), (0, 1, 1e25, 0)]
    found = bp.Pricer(bp.Network.from_edges(rows), 0, 1).routes([0, 4.5], 1, below)
    assert found[0].edges == (1,)


def test_a_limit_holds_for_the_true_floats():
    rows = [(0, 1, 1, 1e-7 * math.pi), (0, 1, 2, 1e-7), *[(2, 3, 0, math.pi * 1e9)] * 9]
    found = bp.Pricer(bp.Network.from_edges(rows), 0, 1, 2e-7).routes({1: 5})
    assert [route.edges for route in found] == [(1,)]


def test_a_pricer_and_its_routes_pickle():
    (route, *_) = pickle.loads(pickle.dumps(PRICER)).routes([0, 9, 5])
    assert pickle.loads(pickle.dumps(route)).reduced_cost == -4


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"duals": [1, 2]}, "3 nodes but 2 duals"),
        ({"duals": [0, math.nan, 0]}, "dual of node 'a' must be a finite number"),
        ({"duals": {"b": None}}, "dual of node 'b' must be a finite number"),
        ({"duals": {"z": 1}}, "'z'"),
        ({"duals": 3}, "duals"),
        ({"count": 0}, "count"),
        ({"below": math.nan}, "below must be a number"),
        ({"prove": "no"}, "prove"),
        ({"without": [7]}, "7 is not an edge"),
        ({"time_limit": -1}, "time_limit"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(bp.BoundpathError, match=message):
        PRICER.routes(**{"duals": [0, 0, 0], **arguments})


def test_a_lower_limit_is_refused():
    with pytest.raises(bp.InputError, match="cannot honour lower_limits"):
        bp.Pricer(NET, "d", "d", limits={"hops": (3, 5)})


def test_running_out_of_time_is_never_an_empty_list():
    grid = bp.Network.from_edges([(u, v, 1, 1) for u in range(150) for v in range(u)], False)
    with pytest.raises(bp.LimitError, match="time limit"):
        bp.Pricer(grid, 0, 0, 40).routes([1.5] * 150, below=-19.9, time_limit=0)


def table(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(("folder", "extension"), [("spprclib", "sppcc"), ("roberti", "vrp")])
def test_published_optima(data, folder, extension):
    for row in table(data / folder / "optima.csv"):
        if row["instance"].startswith(("A-n6", "E-n76-k1", "F-n45")):
            problem = routing.capacitated(data / folder / f"{row['instance']}.{extension}")
            route = problem.pricer(problem.network()).routes(problem.duals, below=math.inf)[0]
            problem.check(route, problem.duals)
            assert route.optimal
            assert route.reduced_cost == pytest.approx(float(row["optimum"]), abs=1e-6)


def test_a_published_optimum_with_windows(data):
    duals = [float(r["dual"]) for r in table(data / "solomon/duals.csv") if r["instance"] == "R205"]
    problem = replace(routing.solomon(data / "solomon/R205.txt"), duals=np.array(duals))
    route = problem.pricer(problem.network()).routes(duals)[0]
    problem.check(route, problem.duals)
    assert route.reduced_cost == pytest.approx(-2.90546752373139)


@pytest.mark.parametrize(("name", "bound"), [("R108", 396.8206), ("RC101", 406.625)])
def test_column_generation_reaches_the_bound(data, name, bound):
    problem = routing.solomon(data / f"solomon/{name}.txt", 25)
    assert routing.root_bound(problem)[0] == pytest.approx(bound, abs=1e-4)
