import csv
import io
import json
import math
import os
import warnings
import zipfile
from dataclasses import fields, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import boundpath as bp
from boundpath._base.columns import as_objects
from boundpath._base.parts import Parts, StoredQuery
from boundpath._formats.text.atomic import atomic_text
from formats import samples
from formats.samples import rows

pytestmark = pytest.mark.filterwarnings("error")

AWKWARD = ["=1+1", "007", "NA", 'a,"b"', "<&>", "Zürich", "line\nbreak", "'x", "-5", "# 1", "a\tb"]


def chain(names, directed=True):
    steps = range(len(names) - 1)
    edges = [(names[at], names[at + 1], at, 0.1 * at + 1e-7) for at in steps]
    return bp.Network.from_edges(edges, directed)


def everything():
    """What `version1.npz` holds."""
    parts = Parts(
        nodes=[1, 2**70, "1", 0.5, ("a", (2, None)), "Zürich"],
        tails=np.array([0, 1, 2, 3, 0]),
        heads=np.array([1, 2, 3, 4, 5]),
        directed=False,
        columns={
            "cost": np.array([1, 2, 3, 4, 2**60]),
            "delay": np.array([0.1, 0.2, 0.3, math.inf, 1.0]),
            "jitter": np.array([math.nan, 1, 2, 3, 4]),
            "srlg": as_objects([("a", 1), None, frozenset({2}), ["b"], "c"]),
        },
        node_columns={
            "x": np.array([0.0, 1, 2, 3, 4, math.nan]),
            "y": np.array([5.0, 6, 7, 8, 9, math.nan]),
            "label": as_objects(["first", None, "third", None, None, None]),
        },
        geographic=True,
        no_transit=np.array([True, False, False, False, False, False]),
        excluded_nodes=np.array([False, False, False, False, False, True]),
        excluded_edges=np.array([False, False, False, False, True]),
        query=StoredQuery(1, 0.5, 0.75, {"hops": 3}),
    )
    return bp.Network._from_parts(parts)


def plain(net):
    def value(item):
        if isinstance(item, dict):
            return {name: value(column) for name, column in item.items()}
        return item.tolist() if isinstance(item, np.ndarray) else item

    return repr([value(getattr(net._parts, field.name)) for field in fields(Parts)])


@pytest.fixture
def again(tmp_path):
    def again(net, name, **options):
        bp.write(net, tmp_path / name, **options)
        return bp.read(tmp_path / name)

    return again


@pytest.mark.parametrize("packed", ["", ".gz"])
@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("extension", [".csv", ".tsv", ".graphml", ".npz"])
@pytest.mark.parametrize("names", [AWKWARD, ["2", "1", "-3"], [-1, 5, 10**15], [1, 2**70]], ids=str)
def test_general_formats_read_back_equal(again, names, extension, directed, packed):
    net = chain(names, directed)
    count = net.edge_count
    net = net.with_weights(
        note=["=x, y"] + [None] * (count - 1), **{"Speed (km/h)": [math.inf] + [None] * (count - 1)}
    )
    assert again(net, f"out{extension}{packed}") == net


@pytest.mark.parametrize(("format", "name"), [("thesis", "a.txt"), ("inet", "a.inet")])
def test_numeric_formats_give_back_their_own_bytes(load, tmp_path, format, name):
    bp.write(load(samples.BY_FORMAT[format]), tmp_path / name)
    assert (tmp_path / name).read_bytes() == samples.BY_FORMAT[format].encode()


def test_dimacs_is_a_pair_that_finds_itself(again, tmp_path):
    net = chain([1, 2, 3])
    assert again(net, "roads.gr.gz") == net
    assert sorted(os.listdir(tmp_path)) == ["roads.delay.gr.gz", "roads.gr.gz"]
    assert again(net, "d.gr", delay_file=tmp_path / "t.gr") == net
    with pytest.raises(bp.InputError, match="of their own"):
        again(net, "d.gr", delay_file=tmp_path / "d.gr")


@pytest.mark.parametrize("geographic", [True, False])
def test_dimacs_coordinates(tmp_path, geographic):
    places = {"x": np.array([0.5, -0.25]), "y": np.array([0.125, 0.0])}
    parts = replace(chain([1, 2])._parts, node_columns=places, geographic=geographic)
    net = bp.Network._from_parts(parts)
    bp.write(net, tmp_path / "a.gr", coordinates_file=tmp_path / "a.co")
    assert plain(bp.read(tmp_path / "a.gr", coordinates_file=tmp_path / "a.co")) == plain(net)


def test_graphml_keeps_places_and_opens_in_networkx(load, again, tmp_path):
    net = load(samples.REPETITA)
    back = again(net, "a.graphml")
    assert back == net and back._parts.geographic and "Oslo" in back
    bp.write(chain(AWKWARD), tmp_path / "b.graphml")
    assert list(pytest.importorskip("networkx").read_graphml(tmp_path / "b.graphml")) == AWKWARD


def test_no_cell_is_a_formula(tmp_path):
    bp.write(chain(["=a", "+b", "@c", "-d"]).with_weights(**{"=e": ["=f"] * 3}), tmp_path / "a.csv")
    cells = [
        cell for row in csv.reader(io.StringIO((tmp_path / "a.csv").read_text())) for cell in row
    ]
    assert "'=a" in cells
    assert not [cell for cell in cells if cell[0] in "=+-@"]


def test_text_formats_write_what_a_view_keeps(again):
    view = chain(["a", "b", "c", "d"]).without(nodes=["a"])
    for name in ("a.csv", "a.graphml"):
        back = again(view, name)
        assert (list(back.nodes), rows(back)) == (["b", "c", "d"], rows(view)[1:])


@pytest.mark.parametrize(
    ("net", "name", "lost"),
    [
        (chain(["a", "b"], False), "a.txt", "names"),
        (chain([0, 1], False).with_weights(jitter=[7]), "a.txt", "'jitter'"),
        (chain([1, 2], False), "a.gr", "two arcs"),
        (chain([(0, 1), (1, 1)]), "a.csv", r"such as \(0, 1\)"),
        (chain([1, "a"]), "a.graphml", "such as 1"),
        (chain([1, 2]).with_weights(via=[(3, 4)]), "a.graphml", "types of the values in 'via'"),
        (chain([1, 2]).with_weights(lane=["1,5"]), "a.csv", "types of the values in 'lane'"),
        (chain([" a", "b"]), "a.csv", "such as ' a'"),
        (chain([1, 2]).without(transit=[1]), "a.graphml", "passed through"),
        (bp.Network.from_edges([(1, 2, 1, 1)], nodes=[1, 2, 3]), "a.csv", "no edge"),
    ],
)
def test_a_loss_is_a_warning(again, net, name, lost):
    with pytest.warns(UserWarning, match=lost) as caught:
        assert again(net, name).edge_count
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("net", "name", "cause"),
    [
        (chain([0, 1]), "a.txt", "only undirected"),
        (bp.Network.from_arrays([0], [1], directed=False), "a.txt", "needs a cost"),
        (chain([0, 1], False), "a.inet", "coordinates"),
        (chain([1, "1", "a"]), "a.csv", "apart"),
        (chain([1, "1"]), "a.graphml", "apart"),
        (chain(["", "a"]), "a.csv", "cannot hold"),
        (chain(["\ud800", "a"]), "a.csv", "not valid Unicode"),
        (chain([1, 2]).with_weights(note=["\x07"]), "a.graphml", "control character"),
        (chain([1j, 2]), "a.npz", "1j in the nodes: it is a complex"),
        (chain([1, 2]).with_weights(note=[print]), "a.npz", "attribute 'note'"),
        (chain([1, 2]), "a.xlsx", "extension"),
    ],
)
def test_a_refusal_leaves_the_old_file(tmp_path, net, name, cause):
    (tmp_path / name).write_text("old")
    with pytest.raises(bp.InputError, match=cause):
        bp.write(net, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


def test_an_interrupted_write_leaves_nothing(tmp_path):
    with pytest.raises(KeyboardInterrupt), atomic_text(tmp_path / "a.gz") as stream:
        stream.write("half")
        raise KeyboardInterrupt
    assert not os.listdir(tmp_path)
    with pytest.raises(bp.InputError, match="cannot write"):
        bp.write(chain([1, 2]), tmp_path / "a.gr", delay_file=tmp_path / "absent" / "t.gr")
    assert not os.listdir(tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_writing_keeps_a_link_and_the_mode(tmp_path):
    (tmp_path / "real").touch(0o600)
    (tmp_path / "link.csv").symlink_to("real")
    bp.write(chain([1, 2]), tmp_path / "link.csv")
    assert bp.read(tmp_path / "real").edge_count == 1
    assert (tmp_path / "real").stat().st_mode & 0o777 == 0o600


def test_npz_holds_everything_without_pickle(again, tmp_path):
    assert plain(again(everything(), "a.npz")) == plain(everything())
    with np.load(tmp_path / "a.npz", allow_pickle=False) as arrays:
        assert all(arrays[name].dtype != object for name in arrays)


@pytest.mark.parametrize(
    "names", [[b"a", True, Fraction(1, 3)], ["\ud800", "\0", ""], [1.5, 1e300]]
)
def test_npz_keeps_the_types_of_names(again, names):
    assert repr(again(chain(names), "a.npz").nodes) == repr(tuple(names))


def test_version_1_still_opens():
    net = bp.read(Path(__file__).with_name("version1.npz"))
    assert plain(net) == plain(everything())
    assert bp.solve(net, "first", 0.5, max_delay=0.6).cost == 6


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"boundpath": np.frombuffer(json.dumps({"version": 99}).encode(), "u1")}, "upgrade"),
        ({"boundpath": None}, "did not write"),
        ({"heads": None}, "damaged"),
        ({"heads": np.array([9, 9], "u4")}, "do not fit"),
        ({"nodes": np.array([4, 4, 5])}, "not distinct"),
        ({"column_0": np.array([1])}, "wrong length"),
        ({"column_0": np.array([1, None])}, "type object"),
    ],
)
def test_an_altered_npz_is_refused(tmp_path, changes, cause):
    bp.write(chain([1, 5, 90]), tmp_path / "a.npz")
    with np.load(tmp_path / "a.npz") as stored:
        arrays = {name: array for name, array in {**stored, **changes}.items() if array is not None}
    np.savez_compressed(tmp_path / "b.npz", **arrays)
    with pytest.raises(bp.InputError, match=cause):
        bp.read(tmp_path / "b.npz")


def test_a_workbook_is_named_as_such(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
    with pytest.raises(bp.InputError, match="the workbook is damaged"):
        bp.read(tmp_path / "a.xlsx")


@pytest.mark.parametrize("name", ["a.csv", "a.txt", "a.graphml", "a.npz"])
def test_a_network_with_no_edges(again, name):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        assert again(bp.Network.from_edges([], directed=False), name).edge_count == 0
