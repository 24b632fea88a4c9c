import io
import pickle
from datetime import timedelta

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import boundpath as bp
from boundpath._data.units import header_unit
from boundpath._results import show_amount


@pytest.fixture
def net():
    """Two ways from 0 to 1: cheap in five minutes, and dear in 90 seconds."""
    columns = {"time_s": [300, 90], "length (km)": [1.5, 4], "loss": [0.02, 0]}
    return bp.Network.from_arrays([0, 0], [1, 1], [1, 5], "time_s", **columns)


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("delay (ms)", "ms"),
        ("time_s", "s"),
        ("length [m]", "m"),
        ("Latency in µs", "us"),
        ("travelTimeMinutes", "min"),
        ("Speed (km/h)", "km/h"),
        ("bandwidth_Mbps", "Mbit/s"),
        ("rate (MBps)", None),
        ("cost_per_km", None),
        ("speed_km_h", None),
        ("delay_min", None),
        ("time (m)", None),
        ("Cost (M)", None),
        ("Loss (%)", None),
        ("s", None),
    ],
)
def test_the_unit_in_a_header(name, unit):
    assert header_unit(name) == unit


def test_a_minimum_is_not_minutes():
    assert bp.Network.from_arrays([0], [1], time_min=[1], time_max=[2]).units == {}


@pytest.mark.parametrize(
    "column",
    [
        [timedelta(minutes=2), timedelta(milliseconds=100)],
        np.array([120_000, 100], "m8[ms]"),
        pd.Series(pd.to_timedelta(["2min", "100ms"])),
        pa.array([120_000_000, 100_000], pa.duration("us")),
    ],
    ids=["python", "numpy", "pandas", "arrow"],
)
def test_durations_are_counted_in_seconds(column):
    net = bp.Network.from_arrays([0, 1], [1, 2], [1, 1], column)
    assert (net["delay"].tolist(), net.units) == ([120, 0.1], {"delay": "s"})
    assert bp.solve(net, 0, 2, "2min 100ms").delay == 120.1
    with pytest.raises(bp.NoPathError, match=r"least delay is 120\.1 s, so .* from 120 s"):
        bp.solve(net, 0, 2, timedelta(minutes=2))


@pytest.mark.parametrize(
    "bound",
    ["1.5min", "1m30s", "90000 ms", timedelta(seconds=90), np.timedelta64(90, "s")],
    ids=str,
)
def test_every_query_takes_a_bound_with_a_unit(net, bound):
    assert bp.solve(net, 0, 1, bound).cost == 5
    assert bp.solve(net, 0, 1, limits={"time_s": bound}).cost == 5
    assert bp.solve_from(net, 0, bound)[1].cost == 5
    assert len(bp.pareto_front(net, 0, 1, bound)) == len(bp.best_paths(net, 0, 1, bound)) == 1
    assert bp.solve_many(net, 0, 1, bound).cost.tolist() == [5]
    assert bp.solve_many(net, 0, 1, [bound, 300, "5min"]).cost.tolist() == [5, 1, 1]


def test_other_kinds_of_bound(net):
    assert bp.solve_many(net, 0, 1, np.array([2, 5], "m8[m]")).cost.tolist() == [5, 1]
    assert bp.solve(net, 0, 1, limits={"loss": "1%"}).cost == 5
    path = bp.solve(net, 0, 1, limits={"length (km)": "1500m"})
    assert path.units == {"delay": "s", "length (km)": "km"}
    assert len(bp.disjoint_pair(net, 0, 1, "5min")) == 2


def test_a_bound_is_never_guessed(net):
    unknown = net.with_weights(delay=[300, 90])
    for call, message in [
        (lambda: bp.solve(unknown, 0, 1, "5min"), "unit of the delay is not known"),
        (lambda: bp.solve_many(unknown, 0, 1, [timedelta(1)]), "unit of the delay is not known"),
        (lambda: bp.solve(net, 0, 1, "5km"), "the delay is in s"),
        (lambda: bp.solve(net, 0, 1, "5 fortnights"), "must be a number"),
        (lambda: bp.solve(net, 0, 1, timedelta(-1)), "zero or more"),
        (lambda: bp.solve(net, 0, 1, np.timedelta64(1, "M")), "no fixed length"),
        (lambda: bp.solve_many(net, 0, 1, [timedelta(1), pd.NaT]), "query 1"),
    ]:
        with pytest.raises(bp.InputError, match=message):
            call()


def test_units_last_while_they_are_true(net, tmp_path):
    bp.write(net, tmp_path / "net.npz")
    bp.write(net, tmp_path / "net.graphml")
    copies = [bp.read(tmp_path / f"net.{kind}") for kind in ("npz", "graphml")]
    copies += [pickle.loads(pickle.dumps(net)), net.without(edges=[0]), net.with_weights([2, 2])]
    for copy in copies:
        assert copy.units == {"time_s": "s", "length (km)": "km", "delay": "s"}
    assert net.with_weights("delay", "length (km)").units["cost"] == "s"
    assert "delay" not in net.with_weights(delay="hops").units
    with pytest.warns(UserWarning, match="drops the units of 'delay'"):
        bp.write(bp.Network.from_edges([(0, 1, 1, timedelta(1))]), tmp_path / "net.csv")


def test_the_units_of_formats(data):
    assert bp.read(data / "zoo" / "Abilene.gml", delay="geo").units["delay"] == "ms"
    assert bp.read(data / "brite" / "brite-as.brite").units == {"delay": "ms"}
    assert bp.read(next((data / "rocketfuel").rglob("*latenc*"))).units["delay"] == "ms"
    assert bp.read(data / "repetita" / "Abilene.graph").units["delay"] == "us"
    assert "delay" not in bp.read(data / "repetita" / "rf1239_real_hard.graph").units


@pytest.mark.parametrize(
    ("value", "shown", "rounded_up"),
    [
        (1 / 3, "0.333333", "0.333334"),
        (0.1 + 0.2, "0.3", "0.3"),
        (12345.678, "12345.678", "12345.678"),
        (123456789.123, "123456789", "123456790"),
        (2**70, str(2**70), str(2**70)),
    ],
)
def test_numbers_are_short(value, shown, rounded_up):
    assert (show_amount(value), show_amount(value, up=True)) == (shown, rounded_up)


@pytest.mark.parametrize("cells", [["0x5", None, "2"], [5, None, 2], ["0b101", "", 2**70 + 2]])
def test_affinities_with_blank_and_hexadecimal_cells(cells):
    net = bp.Network.from_arrays([0] * 3, [1] * 3, affinity=cells, colour=cells)
    assert (net["affinity"] & 1).tolist() == [1, 0, 0]
    assert net.where(exclude_any=1).open_edges.tolist() == [False, True, True]
    assert net.where(include_any=6, affinity="colour").open_edges.tolist() == [True, False, True]
    assert net.where([True] * 3, include_all=5).open_edges.tolist() == [True, False, False]


def test_a_table_that_was_written_keeps_the_unit_of_its_delay(tmp_path):
    bp.write(bp.read(io.StringIO("from,to,cost,Latency (ms)\na,b,1,400\n")), tmp_path / "links.csv")
    assert bp.solve(bp.read(tmp_path / "links.csv"), "a", "b", "0.4s").units == {"delay": "ms"}
