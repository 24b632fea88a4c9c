import json
import random
import re
from dataclasses import replace

import pytest
from scipy.sparse.csgraph import dijkstra

import boundpath as bp
from benchmarks import machine
from benchmarks.checks import WrongAnswerError, check_agreement, check_optima
from benchmarks.command import main
from benchmarks.queries import Query
from benchmarks.reference import Reference
from benchmarks.rows import Row
from benchmarks.suites import SUITES

NETWORK = bp.Network.from_edges([(1, 2, 1, 4), (1, 2, 2, 1), (2, 3, 4, 1), (2, 3, 1, 2)])
QUERY = Query(1, 3, 5)
QUICK = ["--quick", "--no-peers", "--allow-debug"]


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"nodes": (1, 2), "edges": (1,)}, "ends are wrong"),
        ({"nodes": (1, 2, 2, 3)}, "twice"),
        ({"edges": (1,)}, "one edge for each step"),
        ({"edges": (3, 1)}, "does not join"),
        ({"delay": 2}, "not the sums"),
        ({"edges": (0, 3), "cost": 2, "delay": 6}, "exceeds the delay"),
        ({"edges": (0, 2), "cost": 5, "delay": 5}, "the cost is 5, not 3"),
        ({"optimal": False}, "not proven"),
    ],
)
def test_each_fault_of_a_path_is_caught(change, fault):
    path = bp.solve(NETWORK, 1, 3, 5)
    check_optima(NETWORK, [QUERY], [path], [3])
    with pytest.raises(WrongAnswerError, match=fault):
        check_optima(NETWORK, [QUERY], [replace(path, **change)], [3])


def test_a_missing_path_and_an_impossible_one_are_caught():
    path = bp.solve(NETWORK, 1, 3, 5)
    with pytest.raises(WrongAnswerError, match="no path was found"):
        check_optima(NETWORK, [QUERY], [None], [3])
    with pytest.raises(WrongAnswerError, match="where there is none"):
        check_optima(NETWORK, [QUERY], [path], [None])
    with pytest.raises(WrongAnswerError, match="disagree"):
        check_agreement([QUERY], [path], [replace(path, delay=4)], "both")


def test_the_units_matrix_keeps_zeros_and_does_not_sum_parallel_arcs():
    reference = Reference(bp.Network.from_edges([(0, 1, 5, 1), (0, 1, 3, 1), (1, 2, 0, 1)]))
    assert dijkstra(reference.matrix(reference.cost), indices=0).tolist() == [0, 3, 3]


@pytest.mark.parametrize("directed", [True, False])
def test_the_references_agree_with_the_solver(directed):
    draw, gaps = random.Random(1).randrange, 0
    for _ in range(100):
        ends = [(v, v + 1) for v in range(1, 8)] + [(draw(1, 9), draw(1, 9)) for _ in range(12)]
        network = bp.Network.from_edges([(*e, draw(20), draw(20)) for e in ends], directed)
        reference = Reference(network)
        cheapest, quickest = reference.ends_of_front(1, 8)
        query = Query(1, 8, (cheapest[1] + quickest[1]) // 2)
        cost = bp.solve(network, 1, 8, query.max_delay).cost
        least, most = reference.cost_range(query)
        assert cheapest[0] <= least <= reference.optimum(query) == cost <= most <= quickest[0]
        gaps += least < most
    assert gaps > 20


def test_a_row_knows_whether_it_meets_its_target():
    targets = [{}, {"at_most": 2}, {"at_most": 1}, {"at_least": 2}, {"at_least": 3}]
    assert [Row("", 2, "D", **t).met for t in targets] == [None, True, False, True, False]


def test_a_run_writes_its_table_json_and_chart(tmp_path, capsys):
    results, chart = tmp_path / "results.json", tmp_path / "chart.svg"
    assert main(["thesis", *QUICK, "--json", str(results), "--chart", str(chart)]) == 0
    (suite,) = json.loads(results.read_text())["suites"]
    assert [row["at_most"] for row in suite["rows"]] == [2.5, 3.5]
    for text in (capsys.readouterr().out, chart.read_text()):
        assert all(row["name"] in text for row in suite["rows"])


def test_the_list_describes_every_suite(capsys):
    assert main(["--list"]) == 0
    described = re.findall(r"^(\S+)\n    \S", capsys.readouterr().out, re.M)
    assert described == list(SUITES)


def test_a_wrong_answer_fails_the_run(monkeypatch, capsys):
    solve = bp.solve

    def too_careful(network, source, target, max_delay):
        return solve(network, source, target, max_delay * 9 // 10)

    monkeypatch.setattr(bp, "solve", too_careful)
    assert main(["thesis", *QUICK]) == 1
    assert "FAILED thesis: a wrong answer" in capsys.readouterr().out


def test_a_suite_without_its_data_is_skipped(monkeypatch, tmp_path, capsys):
    monkeypatch.setenv("BOUNDPATH_DATA", str(tmp_path))
    assert main(["new-york", *QUICK]) == 0
    assert "set BOUNDPATH_DATA" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["thesis"], "debug build"),
        (["thesys"], "no suite 'thesys'"),
        (["--sample", "0"], "above zero"),
        (["--external", "solver"], "NAME=COMMAND"),
        (["--external", "solver=./no-such-solver"], "no program"),
        (["--json", "no-such-folder/results.json"], "folder that exists"),
        (["--chart", "chart.txt"], ".svg or .png"),
    ],
)
def test_mistakes_are_refused_before_anything_runs(arguments, message, monkeypatch, capsys):
    monkeypatch.setattr(machine, "is_debug_build", lambda: True)
    with pytest.raises(SystemExit, match="2"):
        main(arguments)
    assert message in capsys.readouterr().err
