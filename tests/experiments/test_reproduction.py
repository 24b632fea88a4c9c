import csv
import io
import sys
from pathlib import Path
from statistics import mean

import pytest

import boundpath as bp
import oracle
from boundpath._experiments.report import reproduce
from boundpath._experiments.trials import SETTINGS


def read_rows(file):
    return list(csv.DictReader(file.read_text().splitlines()))


EXPECTED = read_rows(Path(__file__).with_name("tables.csv"))


@pytest.fixture(scope="module")
def reproduction(tmp_path_factory):
    folder, out = tmp_path_factory.mktemp("thesis") / "new" / "folder", io.StringIO()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("boundpath._experiments.trials._TIMED_RUNS", 1)
        reproduce(folder, out)
    return folder, out.getvalue()


@pytest.mark.parametrize("number", ["4-1", "4-2", "4-3", "4-4", "4-5"])
def test_every_cell_of_the_table_comes_out(reproduction, number):
    networks = "4-2" if number == "4-1" else number
    expected = [{**row, "table": number} for row in EXPECTED if row["table"] == networks]
    rows = read_rows(reproduction[0] / f"table-{number}.csv")
    assert [{key: row[key] for key in expected[0]} for row in rows] == expected


def test_the_printed_tables_hold_the_same_answers(reproduction):
    tables = [table.splitlines() for table in reproduction[1].split("\n\n")]
    assert [table[0][:9] for table in tables] == [f"Table 4-{n}" for n in range(1, 6)]
    printed = [line.split("|") for table in tables[1:] for line in table[3:-1]]
    for cells, row in zip(printed, EXPECTED, strict=True):
        assert cells[0].split()[-3:] == [row["nodes"], row["edges"], row["max_delay"]]
        for at, method in [(1, "lhwhm"), (2, "bfm"), (3, "k5"), (5, "optimal")]:
            assert cells[at].split()[:2] == [row[f"{method}_cost"], row[f"{method}_delay"]]


def test_the_eight_figures_are_written(reproduction):
    figures = sorted(reproduction[0].glob("*.png"))
    assert [figure.name for figure in figures] == [f"figure-4-{n}.png" for n in range(2, 10)]
    assert len({figure.read_bytes() for figure in figures}) == 8


def test_the_tables_are_written_without_matplotlib(tmp_path, monkeypatch):
    firsts = {setting.table: setting for setting in reversed(SETTINGS)}
    monkeypatch.setattr("boundpath._experiments.report.SETTINGS", list(firsts.values()))
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.warns(UserWarning, match=r"boundpath\[plot\]"):
        reproduce(tmp_path, io.StringIO())
    assert [file.suffix for file in tmp_path.iterdir()] == [".csv"] * 5


def test_a_folder_that_cannot_be_made_is_refused_before_any_work(tmp_path):
    (tmp_path / "taken").touch()
    out = io.StringIO()
    with pytest.raises(bp.InputError, match="cannot make the folder"):
        reproduce(tmp_path / "taken", out)
    assert not out.getvalue()


@pytest.mark.parametrize("seed", range(1, 7))
def test_guided_trimming_is_within_a_thousandth_of_the_optimum(seed):
    excesses = []
    for setting in SETTINGS[:14]:
        net = setting.network(seed)
        source, target, bound = bp.hard_query(net)
        guided = bp.solve(net, source, target, max_delay=bound, method="guided-kbfm", k=5)
        excesses.append(guided.cost / bp.solve(net, source, target, max_delay=bound).cost - 1)
    assert min(excesses) >= 0
    assert mean(excesses) <= 0.001


@pytest.mark.parametrize("at", [0, 9])
def test_the_oracle_gives_the_thesiss_answers_too(at):
    row, net = EXPECTED[at], SETTINGS[at].network()
    columns = (column.tolist() for column in (net.tails, net.heads, net["cost"], net["delay"]))
    graph = oracle.Graph(net.node_count, list(zip(*columns, strict=True)), directed=False)
    query = graph, int(row["source"]), int(row["target"]), int(row["max_delay"])
    routes = {"lhwhm": oracle.lhwhm(*query), "bfm": oracle.bfm_bdmcp(*query)}
    routes |= {f"k{k}": oracle.k_bfm(*query, k) for k in (2, 9)}
    for method, route in routes.items():
        assert route[:2] == (int(row[f"{method}_cost"]), int(row[f"{method}_delay"])), method
