"""The nearest node, and paths that follow their edges' shapes in GeoJSON and in pictures."""

import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from matplotlib.figure import Figure

import boundpath as bp
from boundpath._cli import main
from boundpath._plots.map import draw
from boundpath._plots.scene import SCALE, Shading

TOWN = str(Path(__file__).resolve().parents[2] / "examples" / "hill-town.graphml")


def placed(points, edges=(), crs="epsg:4326", kind=nx.MultiGraph):
    """Edges are (tail, head, cost, geometry)."""
    graph = kind(crs=crs)
    for node, point in enumerate(points):
        graph.add_node(node, **dict(zip("xy", point or (), strict=False)))
    for tail, head, cost, shape in edges:
        graph.add_edge(tail, head, cost=cost, delay=1, geometry=shape)
    return bp.Network.from_networkx(graph)


def line(net, source, target):
    (feature,) = bp.to_geojson(net, bp.solve(net, source, target))["features"]
    return feature["geometry"]["coordinates"]


@pytest.mark.parametrize("seed", range(12))
def test_nearest_agrees_with_the_haversine_formula(seed):
    rng = np.random.default_rng(seed)
    centre = [(0, 0), (180, 10), (30, 90), (-74, 40)][seed % 4]

    def scatter(count, spread):
        east, north = (centre + rng.normal(size=(count, 2)) * spread).T
        return (east + 180) % 360 - 180 * (seed % 2), np.clip(north, -90, 90)

    spread = [1e-4, 1, 60][seed % 3]
    x, y = scatter([1, 17, 700][seed // 4], spread)
    lon, lat = np.hstack([scatter(600, spread), scatter(100, 90)])
    found = placed(zip(x, y, strict=True)).nearest(lat=lat, lon=lon)
    a, b, east = np.radians(lat)[:, None], np.radians(y), np.radians(lon[:, None] - x)
    apart = np.sqrt(np.sin((a - b) / 2) ** 2 + np.cos(a) * np.cos(b) * np.sin(east / 2) ** 2)
    assert apart[np.arange(700), found] == pytest.approx(apart.min(axis=1), abs=1e-14)


def test_nearest_gives_one_node_or_many_and_the_first_of_equals():
    net = placed([None, (179.9, 0), (-170, 0), *[(5, 5)] * 50])
    assert net.nearest(lat=0, lon=-179.9) == 1
    assert type(net.nearest(lat=np.array(6.0), lon=np.float32(6))) is int
    assert net.nearest(lat=[6, 0], lon=(6, 191)).tolist() == [3, 2]
    assert net.nearest(lat=[], lon=[]).tolist() == []


def test_a_view_skips_the_nodes_that_it_cut_off():
    net = placed([(x, 0) for x in range(4)], [(x, x + 1, x, None) for x in range(3)])
    assert net.nearest(lat=0, lon=0) == net.without(transit=[0]).nearest(lat=0, lon=0) == 0
    assert net.where(net["cost"] > 0).nearest(lat=0, lon=0) == 1
    assert net.without(nodes=[1]).nearest(lat=0, lon=0) == 2
    with pytest.raises(bp.InputError, match="leaves no node"):
        net.where(net["cost"] > 9).nearest(lat=0, lon=0)


@pytest.mark.parametrize(
    ("lat", "lon", "message"),
    [
        (151, -33, "lat must be in degrees from -90 to 90, not 151"),
        ([0, np.nan], [0, 0], "not nan at position 1"),
        (0, "east", "lon must be .* not 'east'"),
        (None, 0, "not None"),
        (10**400, 0, "a huge integer"),
        ([0, 1], 0, "same length"),
        (np.zeros((2, 2)), np.zeros((2, 2)), "one dimension"),
    ],
    ids=range(7),
)
def test_a_bad_point_is_refused(lat, lon, message):
    with pytest.raises(bp.InputError, match=message):
        placed([(0, 0)]).nearest(lat=lat, lon=lon)


@pytest.mark.parametrize(
    ("point", "message"),
    [(None, "no coordinates"), ((4e5, 5e6), "projected"), ((3, 4), "nothing says")],
)
def test_coordinates_must_be_degrees(point, message):
    net = placed([point], crs=None)
    with pytest.raises(bp.InputError, match=message):
        net.nearest(lat=0, lon=0)
    with pytest.raises(bp.InputError, match=message):
        bp.to_geojson(net, [])


@pytest.mark.parametrize(
    "shape", ["LINESTRING (0 0, 1 1, 2 1, 3 0)", "LINESTRING (3 0, 2 1, 1 1, 0 0)"]
)
@pytest.mark.parametrize("backwards", [False, True])
def test_a_path_follows_its_own_edge_in_the_direction_travelled(shape, backwards):
    other = "LINESTRING (0 0, 1 -1, 3 0)"
    net = placed([(0, 0), (3, 0), (4, 0)], [(0, 1, 5, other), (0, 1, 1, shape), (1, 2, 1, None)])
    step = -1 if backwards else 1
    ends, expected = (0, 2)[::step], [[0, 0], [1, 1], [2, 1], [3, 0], [4, 0]][::step]
    assert line(net, *ends) == expected
    axes = bp.plot(net, bp.solve(net, *ends), ax=Figure().add_subplot())
    assert axes.lines[0].get_xydata().tolist() == expected
    links = np.vstack([path.vertices for path in axes.collections[0].get_paths()]).tolist()
    assert [1, -1] in links and [2, 1] in links


def test_a_line_is_cut_at_the_antimeridian():
    net = placed([(179, 0), (181, 2)], [(0, 1, 1, None)])
    assert line(net, 0, 1) == [[[179, 0], [180, 1]], [[-180, 1], [-179, 2]]]
    assert line(net, 0, 0) == [[179, 0], [179, 0]]


def test_what_cannot_be_placed_is_said():
    projected = "LINESTRING (400000 5000000, 400100 5000000)"
    net = placed(
        [(0, 0), (1, 0), None, (2, 0)], [(0, 1, 1, projected), (1, 2, 1, None), (2, 3, 1, None)]
    )
    with pytest.warns(UserWarning, match="far from their nodes"):
        assert line(net, 0, 1) == [[0, 0], [1, 0]]
    with pytest.warns(UserWarning, match="no coordinates: 2"):
        assert line(net, 1, 3) == [[1, 0], [2, 0]]
    with pytest.raises(bp.InputError, match="both ends"):
        line(net, 1, 2)


def test_the_largest_value_of_a_link_gives_its_colour():
    net = bp.Network.from_edges([(0, 1, 1, 1), (1, 0, 1, 1), (1, 2, 1, 1), (2, 3, 1, 1)])
    shading = Shading(np.array([0, 7, 0, np.nan]), "load", (0, 5))
    axes = draw(net, shading=shading, ax=Figure().add_subplot())
    colours = [
        bytes(np.rint(lines.get_color()[0, :3] * 255).astype("u1")).hex()
        for lines in axes.collections
    ]
    assert colours[1:] == [SCALE[0][1:], SCALE[-1][1:]]
    assert [len(lines.get_paths()) for lines in axes.collections] == [1, 1, 1]
    assert (axes.child_axes[0].get_ylabel(), axes.child_axes[0].get_ylim()) == ("load", (0, 5))


@pytest.mark.parametrize("command", ["solve", "front"])
def test_the_command_takes_points_and_saves_geojson(command, tmp_path, capsys):
    file = tmp_path / "walk.geojson"
    words = [command, TOWN, "--cost", "length", "--delay", "hops", "--geojson", str(file)]
    assert main([*words, "--from-point", "-37.25,-14.5018", "--to-point=-37.25, -14.4983"]) == 0
    features = json.loads(file.read_text())["features"]
    assert {(f["properties"]["source"], f["properties"]["target"]) for f in features} == {
        (1022, 1016)
    }
    assert capsys.readouterr().err == ""
    for ends, status, message in [
        ("--from-point -14.5,-37.25 --to 1016", 0, "km away; the latitude comes first"),
        ("--from-point 151,-33 --to 1016", 2, "expected a latitude and a longitude"),
        ("--from-point 1,1 --from 1022 --to 1016", 2, "not allowed with"),
    ]:
        assert main([*words, *ends.split()]) == status
        assert message in capsys.readouterr().err
