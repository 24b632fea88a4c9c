"""A column such as "Loss (%)" means the same whether its cells have a sign or not."""

import io
import json
import math
import pickle
import random

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import boundpath as bp
from boundpath._cli import main

pytestmark = pytest.mark.filterwarnings("error")

NAME = "Loss (%)"
KINDS = [("10%", 0.1, "fraction"), ("0.5%", 0.005, "fraction"), ("10", 10, "%"), ("0.5", 0.5, "%")]
each_kind = pytest.mark.parametrize(("cell", "number", "unit"), KINDS)


def table(cell, name=NAME):
    return f"source,target,cost,delay,{name}\n0,1,1,1,{cell}\n1,2,1,1,{cell}\n"


def lossy(cell, name=NAME):
    return bp.read(io.StringIO(table(cell, name)))


def check(net, cell, number, unit):
    assert net[NAME].tolist() == [number] * 2 and net.units[NAME] == unit
    each = float(cell.rstrip("%"))
    lost = 1 - (1 - each / 100) ** 2
    for key, whole in (("loss", 1), (NAME, 100 if unit == "%" else 1)):
        for limit in (f"{100 * lost:.9g}%", float(f"{whole * lost:.9g}")):
            path = bp.solve(net, 0, 2, limits={key: limit})
            assert path.totals[key] == pytest.approx(whole * lost)
            assert path.units.get(key) == ("%" if whole == 100 else None)
        with pytest.raises(bp.NoPathError) as caught:
            bp.solve(net, 0, 2, limits={key: f"{99.9 * lost}%"})
        assert caught.value.least[key] == pytest.approx(whole * lost)
        assert ("%, so raise" in str(caught.value)) == (whole == 100)
    for condition in (f"loss<={each}%", f"loss={each}%", f"loss>={number}"):
        assert net.where(condition).open_edges.all()
    assert not net.where(f"loss<{each}%").open_edges.any()


@each_kind
def test_it_means_the_same_after_each_change_and_writer(cell, number, unit, tmp_path):
    net = lossy(cell)
    copies = [net, net.where("cost>0"), net.prepare(), pickle.loads(pickle.dumps(net))]
    copies += [net.with_weights(cost="hops", jitter=[1, 2]), net.with_weights(lambda *_: 1)]
    copies.append(bp.Network.from_graph(net.to_networkx()))
    for extension in ("csv", "tsv", "graphml", "npz"):
        bp.write(net, tmp_path / f"n.{extension}")
        copies.append(bp.read(tmp_path / f"n.{extension}"))
    nx.write_graphml(net.to_networkx(), tmp_path / "nx.graphml")
    (tmp_path / "nx.json").write_text(json.dumps(nx.node_link_data(net.to_networkx())))
    for same in (*copies, bp.read(tmp_path / "nx.graphml"), bp.read(tmp_path / "nx.json")):
        check(same, cell, number, unit)


def test_gml_of_networkx_keeps_fractions(tmp_path):
    nx.write_gml(lossy("10%", "loss_pct").to_networkx(), tmp_path / "n.gml")
    assert bp.read(tmp_path / "n.gml").units == {"loss_pct": "fraction"}


@each_kind
def test_it_means_the_same_on_each_way_in(cell, number, unit, tmp_path):
    frame = pd.read_csv(io.StringIO(table(cell)))
    graph = nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.DiGraph)
    nx.write_graphml(graph, tmp_path / "n.graphml")
    frame.to_excel(tmp_path / "n.xlsx", index=False)
    frame.to_parquet(tmp_path / "n.parquet")
    nets = [bp.Network.from_frame(frame), *map(bp.read, tmp_path.iterdir())]
    if unit == "%":
        arrays = bp.Network.from_arrays([0, 1], [1, 2], [1, 1], [1, 1], **{NAME: frame[NAME]})
        nets += [arrays, bp.Network.from_graph(graph), bp.Network.from_pandas(frame)]
    for net in nets:
        check(net, cell, number, unit)


def test_a_cell_that_is_formatted_as_a_percentage_is_as_one_with_a_sign(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["source", "target", "cost", "delay", NAME])
    for tail in (0, 1):
        book.active.append([tail, tail + 1, 1, 1, 0.01234])
        book.active.cell(tail + 2, 5).number_format = "0.000%"
    book.save(tmp_path / "n.xlsx")
    with pytest.warns(UserWarning, match="formatted as percentages"):
        net = bp.read(tmp_path / "n.xlsx")
    check(net, "1.234%", 0.01234, "fraction")


@pytest.mark.parametrize(("cell", "number"), [("10", 10), ("10%", 0.1)])
def test_a_row_of_units_may_say_percent(cell, number, tmp_path):
    net = bp.read(io.StringIO(table(cell, "loss").replace("\n", "\n,,,,%\n", 1)))
    assert net["loss"].tolist() == [number] * 2
    bp.write(net, tmp_path / "n.csv")
    for same in (net, bp.read(tmp_path / "n.csv"), bp.Network.from_graph(net.to_networkx())):
        assert str(bp.solve(same, 0, 2, limits={"loss": 0.2})).endswith("loss 0.19 (optimal)")


def test_fractions_come_back_from_csv_to_the_last_bit(tmp_path):
    draw = random.Random(0).random
    cells = [f"{100 * draw() ** 9:.25f}%" for _ in range(300)] + ["", "inf", "0%", "1.234%"]
    net = bp.read(io.StringIO(f"u,v,{NAME}\n" + "".join(f"0,1,{cell}\n" for cell in cells)))
    bp.write(net, tmp_path / "n.csv")
    assert bp.read(tmp_path / "n.csv") == net
    assert net[NAME][-3:].tolist() == [math.inf, 0, 0.01234]


@pytest.mark.parametrize(
    ("cell", "option", "shown"),
    [
        ("10%", "--limit loss=19%", "0.19 (limit 0.19)"),
        ("10%", "--limit loss=0.2 --floor loss=10%", "0.19 (limit 0.2)"),
        ("10", "--limit loss=19%", "19 % (limit 19 %)"),
        ("10", "--limit loss=20 --min-limit loss=18% --floor loss=10%", "19 % (limit 20 %)"),
    ],
)
def test_the_command(cell, option, shown, tmp_path, capsys):
    (tmp_path / "n.csv").write_text(table(cell))
    command = ["solve", str(tmp_path / "n.csv"), "--from", "0", "--to", "2"]
    assert main([*command, *option.split()]) == 0
    assert shown in capsys.readouterr().out
    for too_strict in (["--limit", "loss=18%"], ["--floor", "loss=11%"]):
        assert main([*command, *too_strict]) == 1


def test_batches_ranges_and_closed_edges_count_in_percent():
    net = lossy(10)
    assert bp.solve_many(net, [0], [2], 9, limits={NAME: 19})[0].totals[NAME] == pytest.approx(19)
    assert bp.solve(net, 0, 2, limits={NAME: (18, 20)}).cost == 2
    with pytest.raises(bp.NoPathError):
        bp.solve(net, 0, 2, limits={NAME: (20, None)})
    with pytest.raises(bp.NoPathError, match="is 100, which closes it"):
        bp.solve(lossy(100), 0, 2, limits={NAME: 50})


@pytest.mark.parametrize("cell", ["40", "40%"])
@pytest.mark.parametrize("name", ["Load (%)", "pct_load", "loadPercent"])
def test_other_columns_in_percent_add_up(name, cell):
    net = lossy(cell, name)
    assert net.where(f"{name}<=40%").open_edges.all()
    assert not net.where(f"{name}<=39%").open_edges.any()
    assert bp.solve(net, 0, 2, limits={name: "80%"}).totals[name] == 2 * net[name][0]


@pytest.mark.parametrize("name", ["delay_95_pct", "percentile", "95%ile", "Jitter 99% (ms)"])
def test_a_percentile_is_no_percentage(name):
    assert lossy(3, name).units.get(name) != "%"


def test_numbers_that_replace_fractions_are_in_doubt_unless_they_exceed_one():
    net = lossy("10%")
    check(net.with_weights(**{NAME: net[NAME] * 100}), "10", 10, "%")
    halved = net.with_weights(**{NAME: net[NAME] / 2})
    with pytest.warns(UserWarning, match="taken as fractions"):
        path = bp.solve(halved, 0, 2, limits={"loss": "10%"})
    assert path.totals["loss"] == pytest.approx(0.0975)
    check(lossy(10).with_weights(**{NAME: np.array([0.5, 0.5])}), "0.5", 0.5, "%")


def test_a_limit_on_loss_that_was_meant_in_percent():
    with pytest.raises(bp.InputError, match="write '19%'"):
        bp.solve(lossy(10), 0, 2, limits={"loss": 19})
    with pytest.warns(UserWarning, match="unless 50% is meant"):
        bp.solve(lossy(0.3), 0, 2, limits={"loss": 0.5})
    with pytest.raises(bp.InputError, match="above 100"):
        bp.solve(lossy(101), 0, 2, limits={"loss": 0.5})


def test_a_loss_that_cannot_be_a_probability_adds_up_under_its_own_name():
    net = lossy(3, "packet_loss")
    with pytest.warns(UserWarning, match="added up"):
        assert bp.solve(net, 0, 2, limits={"packet_loss": 6}).totals["packet_loss"] == 6
    with pytest.raises(bp.InputError, match="added up"):
        bp.solve(net, 0, 2, limits={"packet_loss": "6%"})
    with pytest.raises(bp.InputError, match="cannot be above 1"):
        bp.solve(net, 0, 2, limits={"loss": 0.5})
