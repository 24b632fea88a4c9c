"""Narrow floats, huge penalties, and loss and risk groups as people write them."""

import io
import operator
import pickle
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import boundpath as bp


def chains(delays):
    """The same chain, through each way in."""
    tails, ones = np.arange(len(delays)), np.ones(len(delays), int)
    net = bp.Network.from_arrays(tails, tails + 1, ones, delays)
    yield from (net, pickle.loads(pickle.dumps(net)))
    yield bp.Network.from_arrays(tails, tails + 1, ones, list(delays))
    yield bp.Network.from_edges(np.array([tails, tails + 1, ones, delays], delays.dtype).T)
    frame = pd.DataFrame({"source": tails, "target": tails + 1, "cost": ones, "delay": delays})
    yield bp.Network.from_pandas(frame)
    edges = [(at, at + 1, {"cost": 1, "delay": delay}) for at, delay in enumerate(delays)]
    yield bp.Network.from_networkx(nx.DiGraph(edges))
    if delays.dtype == "f4":
        shape = (len(delays) + 1,) * 2
        matrices = (scipy.sparse.coo_array((v, (tails, tails + 1)), shape) for v in (ones, delays))
        yield bp.Network.from_scipy(*matrices)


@pytest.mark.parametrize("kind", ["f4", "f2"])
def test_a_narrow_sum_admits_its_own_path(kind, tmp_path):
    rng = np.random.default_rng(0)
    for values in ([6.249576, 1], [0.1, 0.2, 1 / 30], *rng.lognormal(0, 1, (6, 3))):
        d = np.array(values, kind)
        nets = list(chains(d))
        bp.write(nets[0], tmp_path / "n.npz")
        for net in (*nets, bp.read(tmp_path / "n.npz")):
            assert net["delay"].tolist() == nets[0]["delay"].tolist()
            assert bp.solve(net, 0, 1, d[0]).cost == 1
            assert bp.solve(net, 0, 2, limits={"delay": d[0] + d[1]}).cost == 2
            assert 2 in bp.solve_from(net, 0, d[0] + d[1])
        bounds = np.array([d[0], d[0] + d[1], d[0] * 0.99], kind)
        for given in (bounds, list(bounds)):
            assert bp.solve_many(net, 0, [1, 2, 1], given).found.tolist() == [True, True, False]


def test_a_whole_narrow_bound_admits_no_larger_integer():
    with pytest.raises(bp.NoPathError):
        bp.solve(bp.Network.from_arrays([0], [1], [1], [10**7 + 1]), 0, 1, np.float32(1e7))


@pytest.mark.parametrize("kind", ["f4", "Float32"])
@pytest.mark.parametrize("other", [None, 1 / 30])
def test_a_narrow_column_meets_its_floor(kind, other):
    frame = pd.DataFrame({"source": [0, 1], "target": [1, 2], "cost": 1, "delay": 1})
    net = bp.Network.from_pandas(frame.assign(width=pd.Series([0.7, other], dtype=kind)))
    assert (net["width"] >= 0.7).tolist() == [True, False]


def test_a_penalty_hides_no_point_of_the_front():
    net = bp.Network.from_arrays([0] * 3, [1] * 3, [0.31, 0.62, 1e18], [9, 5, 1])
    assert [path.cost for path in bp.pareto_front(net, 0, 1)] == [0.31, 0.62, 1e18]


@pytest.mark.parametrize("seed", range(60))
def test_listings_are_right_at_any_spread(seed):
    rng = random.Random(seed)
    scales = rng.choice([[1, 1, 1e18], [1e-200, 1e-15, 1, 1e12, 1e30, 1e250]])
    costs, delays = ([rng.random() * rng.choice(scales) for _ in range(12)] for _ in "cd")
    net = bp.Network.from_arrays([0] * 6 + [1] * 6, [1] * 6 + [2] * 6, costs, delays)
    points = [(costs[a] + costs[b], delays[a] + delays[b]) for a in range(6) for b in range(6, 12)]
    bound = rng.choice([np.inf, rng.choice(points)[1] * 1.001])
    points = sorted(point for point in points if point[1] <= bound)
    front = bp.pareto_front(net, 0, 2, bound)
    assert {(path.cost, path.delay) for path in front} <= set(points) or all(
        any((path.cost, path.delay) == pytest.approx(p, rel=1e-9, abs=0) for p in points)
        for path in front
    )
    for cost, delay in points:
        assert any(p.cost <= cost * (1 + 2e-9) and p.delay <= delay * (1 + 2e-9) for p in front)
    best = [path.cost for path in bp.best_paths(net, 0, 2, bound, 9)]
    assert best == pytest.approx([cost for cost, _ in points[:9]], rel=2e-9, abs=0)


def lossy(name, cell):
    return bp.read(
        io.StringIO(f"source,target,cost,delay,{name}\n0,1,1,1,{cell}\n1,2,1,1,{cell}\n")
    )


@pytest.mark.parametrize("name", ["Loss (%)", "packet_loss", "lossRate", "loss_pct"])
def test_loss_compounds_under_any_spelling(name):
    for key in (name, "loss"):
        path = bp.solve(lossy(name, "10%"), 0, 2, limits={key: 0.19})
        assert path.totals[key] == pytest.approx(0.19)


def test_other_losses_are_not_mistaken():
    assert bp.solve(lossy("Loss (dB)", 3), 0, 2, limits={"Loss (dB)": 6}).totals["Loss (dB)"] == 6


@pytest.mark.parametrize("values", [[0.1, 0.7, 0.3], [0.1, 6.249576, 1 / 3]])
@pytest.mark.parametrize("kind", ["f4", "f2"])
def test_a_narrow_column_compares_as_it_did_before_it_came_in(values, kind):
    given = np.array(values, kind)
    net = bp.Network.from_arrays([0, 1, 2], [1, 2, 3], [1] * 3, [1] * 3, x=given)
    for compare in (operator.ge, operator.le, operator.gt, operator.lt, operator.eq, operator.ne):
        for other in (*given, given):
            assert compare(net["x"], other).tolist() == compare(given, other).tolist()
            assert compare(other, net["x"]).tolist() == compare(other, given).tolist()
    assert [net.has("x", value).tolist() for value in given] == np.eye(3, dtype=bool).tolist()
    assert type(net["x"] * 2) is type(pickle.loads(pickle.dumps(net["x"]))) is np.ndarray
    assert repr(net["x"]).startswith("array(") and not net["x"].flags.writeable


def protected(first, second, through_csv=False):
    frame = pd.DataFrame({"source": 0, "target": 1, "cost": [2, 4, 18], "delay": 1})
    frame["srlg"] = pd.Series([first, second, "99"], dtype=object)
    text = frame.to_csv(index=False)
    net = bp.read(io.StringIO(text)) if through_csv else bp.Network.from_pandas(frame)
    return [path.cost for path in bp.disjoint_pair(net, 0, 1, disjoint="srlg")]


@pytest.mark.parametrize("through_csv", [False, True])
def test_groups_as_people_write_them(through_csv):
    for form in ("{} {}", "[{} {}]", "{}\n{}", "['g{}' 'g{}']", "frozenset({{{}, {}}})",
                 "[np.int64({}), np.int64({})]", "duct ({});duct ({})"):  # fmt: skip
        assert protected(form.format(10, 20), form.format(20, 30), through_csv) == [2, 18]
        assert protected(form.format(10, 20), form.format(40, 30), through_csv) == [2, 4]
    for blank in (pd.NA, "N/A", "NULL", "-", "None", None, "set()", set(), [pd.NA]):
        assert protected(blank, blank, through_csv) == [2, 4]
    assert protected("7.1", "7.10", through_csv) == [2, 4]
    with pytest.warns(UserWarning, match="may be several"):
        protected("a b", "b c", through_csv)


def test_reading_groups_stops_at_the_time_limit():
    zeros = np.zeros(3000, int)
    net = bp.Network.from_arrays(zeros, zeros + 1, zeros, zeros).with_weights(srlg=["a;b"] * 3000)
    with pytest.raises(bp.LimitError, match="groups were read"):
        bp.disjoint_pair(net, 0, 1, disjoint="srlg", time_limit=1e-9)
