"""What the first release stored must open, whole, in every later one.

The files in `version1/` were written by commit e74a8b2. Never write them again.
"""

import math
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest

import boundpath as bp
from boundpath._cli import main

STORED = Path(__file__).with_name("version1")
ROWS = [("a", "b", 1, 0.4), ("b", "z", 1, 1 / 3), ("a", "z", 5, 0.1)]


def opened(name):
    stored = (STORED / f"{name}.pickle").read_bytes()
    if b"numpy._core" in stored and np.lib.NumpyVersion(np.__version__) < "1.26.1":
        pytest.skip("NumPy before 1.26.1 cannot load the arrays that NumPy 2 pickles")
    return pickle.loads(stored)


def summary(path):
    return path and (path.nodes, path.edges, path.cost, path.delay, path.optimal)


CHEAP = (("a", "b", "z"), (0, 1), 2, 0.4 + 1 / 3, True)
FAST = (("a", "z"), (2,), 5, 0.1, True)


def test_a_prepared_view_with_groups_and_a_query():
    net = opened("network")
    columns = {"srlg": ["x", "x;y", None], "jitter": [1, 2, 3], "loss": [0.1, 0.1, 0.0]}
    assert net == bp.Network.from_edges(ROWS, **columns).without(transit=["z"])
    assert net.prepared
    assert tuple(net.query) == ("a", "z", 1, {"hops": 3})
    assert summary(bp.solve(net, "a", "z", 0.5)) == FAST
    assert bp.solve(net, "a", "z", limits={"loss": 0.19}).cost == 2


def test_a_network_with_labels_coordinates_and_no_weights():
    net = opened("places")
    assert net.attributes == ("km",) and not net.directed and not net.prepared
    assert net.open_edges.tolist() == [True, True, False]
    path = bp.solve(net, "Oslo", "Rome", cost="km", delay="geo")
    assert (path.nodes, path.cost) == ((0, 1, 2), 2500)
    assert path.delay == pytest.approx(12.2, abs=0.1)


def test_a_path():
    path = opened("path")
    assert summary(path) == CHEAP
    assert dict(path.totals) == {"delay": 0.4 + 1 / 3, "jitter": 3}
    assert (path.lower_bound, path.gap, path.edge_keys) == (2, 0, None)
    assert set(path.stats) == {"labels", "sweeps", "seconds"}
    assert str(path) == "a -> b -> z: cost 2, delay 0.733333, jitter 3 (optimal)"
    assert pickle.loads(pickle.dumps(path)) == path


def test_a_front_and_a_pair():
    assert [summary(path) for path in opened("front")] == [CHEAP, FAST]
    assert [summary(path) for path in opened("pair")] == [CHEAP, FAST]


def test_a_batch():
    batch = opened("batch")
    assert [summary(path) for path in batch] == [None, FAST, CHEAP]
    assert batch.status.tolist() == ["no path", "optimal", "optimal"]
    assert batch.cost.tolist() == [math.inf, 5, 2]
    assert batch[2].totals["hops"] == 2
    assert batch.to_pandas()["max_delay"].tolist() == [0, 0.5, 1]


def test_a_batch_without_paths():
    batch = opened("totals")
    assert batch.cost.tolist() == [math.inf, 5, 2]
    with pytest.raises(bp.InputError, match="paths=False"):
        batch[1]


def test_the_paths_from_a_node():
    paths = opened("paths_from")
    assert list(paths) == ["a", "b", "z"]
    assert summary(paths["z"]) == FAST
    assert (paths["b"].cost, paths["b"].delay) == (1, 0.4)


def test_the_errors():
    no_path, unknown, bad_input, limit, extra, base = opened("errors")
    assert type(no_path) is bp.NoPathError and "the least delay is 0.1" in str(no_path)
    assert (no_path.reason, no_path.least_delay, no_path.least) == ("limits", 0.1, {"delay": 0.1})
    assert type(unknown) is bp.UnknownNodeError and (unknown.node, unknown.matches) == ("A", ("a",))
    assert type(bad_input) is bp.InputError and str(bad_input) == "f, line 2: bad"
    assert bad_input.edge == 7
    assert type(limit) is bp.LimitError and (str(limit), limit.resource) == ("late", "time")
    assert isinstance(extra, ImportError) and "boundpath[plot]" in str(extra)
    assert type(base) is bp.BoundpathError


def test_a_stored_query():
    query = opened("query")
    assert (query.source, query.target, query.max_delay) == ("a", "z", 1)
    assert query.limits == {"hops": 3}


def network(file):
    return opened(file.removesuffix(".pickle")) if "pickle" in file else bp.read(STORED / file)


def copies(net, folder):
    """A network, and what becomes of it once it is changed or stored again."""
    yield from (net, net.with_weights(jitter=[1, 2, 3]), pickle.loads(pickle.dumps(net)))
    yield bp.Network.from_graph(net.to_networkx())
    for file in ("again.npz", "again.graphml"):
        bp.write(net, folder / file)
        yield bp.read(folder / file)


@pytest.mark.parametrize("kind", ["pickle", "npz", "graphml"])
def test_a_loss_that_was_read_from_cells_with_a_sign_stays_a_fraction(kind, tmp_path):
    net = network(f"signed.{kind}")
    assert net == bp.read(STORED / "signed_links.csv")
    for same in copies(net, tmp_path):
        assert sorted(same["Loss (%)"]) == [0.007, 0.1, 0.1] and not same.units
        for limit, cost in ((0.19, 2), ("19%", 2), (0.18, 5), ("1%", 5)):
            with pytest.warns(UserWarning, match="taken as fractions"):
                assert bp.solve(same, "a", "z", limits={"Loss (%)": limit}).cost == cost
    with pytest.warns(UserWarning, match="0.1 becomes 10%"):
        bp.write(net, tmp_path / "again.csv")
    again = bp.read(tmp_path / "again.csv")
    assert again == net and again.units == {"Loss (%)": "fraction"}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", ["pickle", "npz", "graphml"])
def test_a_loss_above_one_is_in_percent(kind, tmp_path):
    for same in copies(network(f"bare.{kind}"), tmp_path):
        assert sorted(same["Loss (%)"]) == [0.7, 10, 10] and same.units == {"Loss (%)": "%"}
        for limit, cost in ((20, 2), ("19%", 2), (18, 5), (0.7, 5)):
            assert bp.solve(same, "a", "z", limits={"Loss (%)": limit}).cost == cost


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("plain", []),
        ("limited", ["--limit", "loss=15%", "--exclude-node", "y", "--gap", "0.01"]),
        ("kbfm", ["--method", "kbfm", "-k", "2", "--no-paths"]),
        ("signed", ["--limit", "loss=25%", "--floor", "loss=0.5%"]),
    ],
)
def test_a_batch_that_was_cut_short_resumes(name, options, tmp_path, monkeypatch, capsys):
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    answers = Path(f"{name}.csv")
    whole = answers.read_bytes()
    answers.write_bytes(b"".join(whole.splitlines(keepends=True)[:3]))
    inputs = ["signed_" * (name == "signed") + file for file in ("links.csv", "queries.csv")]
    assert main(["batch", *inputs, "-o", answers.name, "--resume", *options]) == 0
    assert "going on after 2 finished rows" in capsys.readouterr().err
    assert answers.read_bytes() == whole
