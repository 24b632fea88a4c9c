import os
import subprocess
import sys
from datetime import timedelta
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import boundpath as bp
from boundpath._plots.layout import lay_out
from support import random_graph, to_network

TRADE_OFF = [("s", "t", 1, 9), ("s", "t", 4, 5), ("s", "t", 8, 2)]


@pytest.fixture
def ax():
    return Figure(figsize=(10, 8)).add_subplot()


def drawn(ax, label):
    (line,) = (line for line in ax.lines if line.get_label().startswith(label))
    return line.get_xydata().tolist()


def placed(edges, **places):
    graph = nx.Graph(edges, crs="epsg:4326")
    for node, (x, y) in places.items():
        graph.add_node(node, x=x, y=y)
    return bp.Network.from_networkx(graph, "hops", "hops")


def test_a_path_is_drawn_through_the_coordinates_of_its_nodes(ax):
    net = bp.grid(5, 4)
    path = bp.solve(net, 0, 19, max_delay=10_000)
    assert bp.plot(net, path, ax=ax) is ax
    expected = [[node % 5, node // 5] for node in path.nodes]
    assert drawn(ax, f"cost {path.cost}, delay {path.delay}, 7 hops") == expected
    assert ax.get_title() == "From 0 to 19"
    assert {text.get_text() for text in ax.texts} >= set(map(str, range(20)))


def test_several_paths_each_get_a_line_and_missing_ones_are_skipped(ax):
    net = bp.grid(3, 3)
    paths = {target: bp.solve(net, 0, target, max_delay=999) for target in (2, 6)}
    bp.plot(net, {**paths, 8: None}, ax=ax, labels=False)
    ends = [drawn(ax, f"cost {path.cost}, delay {path.delay}")[-1] for path in paths.values()]
    assert ends == [[2, 0], [0, 2]]
    assert not ax.texts


def test_the_paths_of_a_batch_share_one_entry_in_the_legend(ax):
    net = bp.grid(3, 3)
    bp.plot(net, bp.solve_many(net, [0] * 8, range(1, 9), max_delay=999), ax=ax)
    assert drawn(ax, "8 paths") == [[0, 0], [1, 0]]


def test_the_first_of_many_paths_between_two_nodes_stands_out(ax):
    net = bp.Network.from_edges([("s", "t", cost, 9 - cost) for cost in range(8)])
    bp.plot(net, [bp.solve(net, "s", "t", max_delay=9 - cost) for cost in range(8)], ax=ax)
    assert len(drawn(ax, "first of 8 paths: cost 0, delay 9")) == 2


@pytest.mark.parametrize(("zoom", "narrow"), [(None, True), (False, False)])
def test_a_short_path_in_a_large_network_is_framed(ax, zoom, narrow):
    net = bp.grid(60, 60)
    bp.plot(net, bp.solve(net, 0, 122, max_delay=10_000), ax=ax, zoom=zoom)
    assert (ax.get_xlim()[1] < 20) == narrow


def test_names_stay_text(tmp_path):
    names = [r"$\nonsense{$", "<b>&\x00", "_x $1 $2"]
    net = bp.Network.from_edges([(names[0], names[1], 1, 1), (names[1], names[2], 1, 1)])
    path = bp.solve(net, names[0], names[2], max_delay=2)
    bp.plot(net, path, file=tmp_path / "map.svg")
    bp.plot_front([path], file=tmp_path / "front.svg")
    for file in tmp_path.iterdir():
        assert ElementTree.parse(file).getroot().tag.endswith("svg")
        assert names[0] in file.read_text()


def test_saving_needs_no_pyplot_and_importing_no_extra(tmp_path):
    script = (
        "import sys, boundpath as bp\n"
        "assert not {'matplotlib', 'networkx', 'pandas', 'scipy'} & sys.modules.keys()\n"
        "bp.plot(bp.harary(4, 12), file=sys.argv[1])\n"
        "assert not {'matplotlib.pyplot', 'networkx', 'scipy'} & sys.modules.keys()"
    )
    command = [sys.executable, "-c", script, tmp_path / "ring.PNG"]
    subprocess.run(command, check=True, env={**os.environ, "MPLBACKEND": "tkagg"})
    assert (tmp_path / "ring.PNG").read_bytes().startswith(b"\x89PNG")


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def interrupted(figure, stream, **options):
        stream.write(b"half")
        raise KeyboardInterrupt

    monkeypatch.setattr(Figure, "savefig", interrupted)
    (tmp_path / "map.png").write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        bp.plot(bp.grid(2, 2), file=tmp_path / "map.png")
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


def test_any_network_gets_a_distinct_place_for_each_node():
    for seed in range(100):
        points = lay_out(to_network(random_graph(seed, max_nodes=12, max_edges=9))._parts).points
        gaps = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(points))
        assert gaps.min() > 0.2, seed


@pytest.mark.parametrize("nodes", [30, 3000])
def test_a_ring_without_coordinates_is_drawn_as_one(nodes):
    points = lay_out(bp.harary(4, nodes)._parts).points
    radii = np.linalg.norm(points - points.mean(axis=0), axis=1)
    assert radii.min() > 0.7 * radii.max()
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).max() < radii.max() / 2


def test_a_map_may_span_the_date_line_and_place_a_node_by_its_neighbours():
    net = placed([("a", "?"), ("?", "b")], a=(170, 0), b=(-170, 0))
    points, guessed, _ = lay_out(net._parts)
    assert guessed.tolist() == [False, True, False]
    assert points[:, 0] == pytest.approx([0, 10, 20], abs=0.5)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "make",
    [
        lambda: bp.Network.from_edges([]),
        lambda: bp.grid(1, 1),
        lambda: bp.grid(5, 1),
        lambda: bp.Network.from_edges([(1, 1, 0, 0)]),
        lambda: bp.grid(3, 3).without(nodes=[4], edges=[0]),
        lambda: placed([("a", "b"), ("c", "d")], a=(0, 0), b=(0, 0), c=(0, 0)),
        lambda: placed([("a", "b"), ("c", "d")], a=(0, 0), b=(1, 1)),
        lambda: nx.path_graph(4, nx.DiGraph),
    ],
)
def test_odd_networks_are_drawn_without_a_warning(make, ax):
    bp.plot(make(), ax=ax).figure.draw_without_rendering()
    assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()


def test_the_front_marks_the_bound_and_the_path_that_solve_chooses(ax):
    net = bp.Network.from_edges(TRADE_OFF)
    bp.plot_front([bp.solve(net, "s", "t", max_delay=bound) for bound in (9, 5, 2)], 5, ax=ax)
    assert drawn(ax, "2 paths within") == [[2, 8], [5, 4]]
    assert drawn(ax, "1 path beyond") == [[9, 1]]
    assert drawn(ax, "chosen") == [[5, 4]]
    assert drawn(ax, "bound")[0][0] == 5


def test_the_front_shows_units_and_takes_a_bound_in_another(ax):
    rows = [(*row[:3], timedelta(minutes=row[3])) for row in TRADE_OFF]
    bp.plot_front(bp.pareto_front(bp.Network.from_edges(rows), "s", "t"), "5min", ax=ax)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("delay (s)", "cost")
    assert drawn(ax, "chosen: cost 4, delay 300 s") == [[300, 4]]


def test_a_bound_that_no_path_meets_chooses_none(ax):
    bp.plot_front([bp.solve(bp.Network.from_edges(TRADE_OFF), "s", "t", max_delay=5)], 1, ax=ax)
    assert ax.get_legend_handles_labels()[1] == ["1 path beyond the bound", "bound: delay 1"]


def test_mistakes_are_named_and_write_nothing(tmp_path):
    net = bp.grid(3, 3)
    foreign = bp.solve(bp.harary(2, 9), 0, 8, max_delay=999)
    file = tmp_path / "map.png"
    for message, call in {
        "must end in one of": lambda: bp.plot(net, file=tmp_path / "map.csv"),
        "cannot write": lambda: bp.plot(net, file=tmp_path / "missing" / "map.png"),
        "another network": lambda: bp.plot(net, foreign, file=file),
        "what a query returned, not int": lambda: bp.plot(net, [0, 1], file=file),
        "Network or a networkx": lambda: bp.plot(foreign, file=file),
        "matplotlib Axes": lambda: bp.plot(net, ax=Figure(), file=file),
        "no paths": lambda: bp.plot_front([], file=file),
        "max_delay": lambda: bp.plot_front([foreign], -1, file=file),
    }.items():
        with pytest.raises(bp.InputError, match=message):
            call()
    assert not list(tmp_path.iterdir())


def test_without_matplotlib_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.axes", None)
    with pytest.raises(bp.BoundpathError, match=r"boundpath\[plot\]"):
        bp.plot(bp.grid(2, 2))
