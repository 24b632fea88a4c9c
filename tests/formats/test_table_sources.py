"""Each kind of table, as its usual library writes it, gives the network that CSV gives."""

import datetime
import io
import json
import random
import shutil
import sqlite3
import sys
import warnings
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet
import pytest
import shapely

import boundpath as bp
from boundpath._cli import main
from boundpath._formats.table.sources import read_table
from formats.samples import GEOJSON, rows

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

LINKS = pd.DataFrame(
    [("A", "B", 1, 4), ("B", "D", 1, 4), ("A", "C", 2, 2), ("C", "D", 3, 3.125), ("A", "D", 9, 1)],
    columns=["source", "target", "cost", "delay"],
)
PLACES = {"A": (4.1, 50.1), "B": (4.2, 50.3), "C": (4.3, 50.0), "D": (4.5, 50.2)}
LINES = geopandas.GeoDataFrame(
    LINKS,
    geometry=[shapely.LineString([PLACES[a], PLACES[b]]) for a, b in LINKS.iloc[:, :2].values],
    crs=4326,
)
POINTS = geopandas.GeoDataFrame(
    {"id": list(PLACES), "name": ["Ath", "Binche", "Chimay", "Dinant"]},
    geometry=list(map(shapely.Point, PLACES.values())),
    crs=4326,
)


def write_zipped_shapefile(path):
    """By hand, since old versions of pyogrio cannot."""
    folder = path.with_name("parts")
    folder.mkdir()
    LINES.to_file(folder / "a.shp")
    shutil.make_archive(str(path.with_suffix("")), "zip", folder)


WRITERS = {
    "a.xlsx": lambda path: LINKS.to_excel(path, index=False),
    "a.ods": lambda path: LINKS.to_excel(path, index=False, engine="odf"),
    "a.xls": lambda path: shutil.copy(Path(__file__).with_name("libreoffice.xls"), path),
    "a.parquet": LINKS.to_parquet,
    "delta.parquet": lambda path: LINKS.to_parquet(
        path, use_dictionary=False, column_encoding={"source": "DELTA_BYTE_ARRAY"}
    ),
    "polars.parquet": lambda path: pl.from_pandas(LINKS).write_parquet(path),
    "a.feather": LINKS.to_feather,
    "polars.arrows": lambda path: pl.from_pandas(LINKS).write_ipc_stream(path),
    "geo.parquet": lambda path: LINES.to_crs(31370).to_parquet(path),
    "geo.feather": LINES.to_feather,
    "a.gpkg": lambda path: LINES.to_crs(32631).to_file(path),
    "a.geojson": LINES.to_file,
    "projected.geojson": lambda path: LINES.to_crs(3857).to_file(path),
    "a.geojsonl": lambda path: LINES.to_file(path, driver="GeoJSONSeq"),
    "a.shp": lambda path: LINES.to_crs(32631).to_file(path),
    "a.shp.zip": write_zipped_shapefile,
}


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tables")
    for name, write in WRITERS.items():
        write(folder / name)
    return folder


def places(net):
    x, y = (np.round(net._parts.node_columns[axis], 6).tolist() for axis in "xy")
    return dict(zip(net.nodes, zip(x, y, strict=True), strict=True))


def workbook(**sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, lines in sheets.items():
        sheet = book.create_sheet(name)
        for line in lines:
            sheet.append(line)
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize("name", WRITERS)
def test_each_kind_of_file(files, name):
    if name == "a.ods" and tuple(map(int, pd.__version__.split(".")[:2])) < (2, 2):
        pytest.skip("this pandas writes text into the attribute that is for numbers")
    net = bp.read(files / name)
    assert rows(net) == list(LINKS.itertuples(index=False, name=None))
    assert bp.solve(net, "A", "D", 6).cost == 5
    if "geo" in name or name.startswith(("a.gpkg", "a.shp")):
        assert (places(net), net._parts.geographic) == (PLACES, True)
        assert shapely.from_wkt(net["geometry"][0]).equals_exact(LINES.geometry[0], 1e-6)
    if name != "a.shp":
        assert bp.read(io.BytesIO((files / name).read_bytes())) == net


@pytest.mark.parametrize("name", ["a.xlsx", "a.ods", "a.parquet", "a.feather", "a.gpkg"])
def test_only_our_errors_come_out_of_a_damaged_file(files, name):
    whole, rng, refused = (files / name).read_bytes(), random.Random(name), 0
    for _ in range(25):
        data = bytearray(whole[: rng.choice([len(whole)] * 4 + [rng.randrange(99, len(whole))])])
        for _ in range(4):
            data[rng.randrange(len(data))] = rng.randrange(256)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            try:
                bp.read(io.BytesIO(data))
            except bp.BoundpathError:
                refused += 1
    assert refused


@pytest.mark.parametrize(
    ("name", "module", "extra"),
    [
        ("a.xlsx", "python_calamine", "excel"),
        ("a.parquet", "pyarrow", "arrow"),
        ("a.gpkg", "pyogrio.raw", "geo"),
        ("projected.geojson", "pyproj", "geo"),
    ],
)
def test_a_missing_extra_is_named(files, monkeypatch, name, module, extra):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ImportError, match=rf"boundpath\[{extra}\]"):
        bp.read(files / name)


def test_pandas_needs_no_narwhals(monkeypatch):
    polars = pl.from_pandas(LINKS)
    monkeypatch.setitem(sys.modules, "narwhals", None)
    assert bp.Network.from_frame(LINKS).edge_count == 5
    with pytest.raises(ImportError, match=r"boundpath\[frames\]"):
        bp.Network.from_frame(polars)


def random_columns(rng):
    count = rng.randint(2, 9)
    names = rng.choice(
        [range(5), [-3, 10**12, 7], ["007", "NA", "Zürich", 'a,"b"', "x y"], ["1.5", "p", "q"]]
    )
    numbers = [
        lambda: rng.randrange(2000),
        lambda: rng.randrange(5000) / 1000,
        lambda: round(rng.lognormvariate(0, 6), 9),
    ]

    def column(draw, gaps=0.0):
        return [None if at and rng.random() < gaps else draw() for at in range(count)]

    source, target = rng.choice([("source", "target"), ("From Node", "To Node"), ("u", "v")])
    columns = {end: column(lambda: rng.choice(names)) for end in (source, target)}
    for name in (rng.choice(["cost", "Price (EUR)"]), rng.choice(["delay", "time_s"])):
        columns[name] = column(rng.choice(numbers))
    optional = {
        "capacity": column(rng.choice(numbers), 0.3),
        "note": column(lambda: rng.choice(["fibre", "a;b", "two\nlines", "é"]), 0.3),
        "srlg": column(lambda: rng.choice(["p;q", "r", "1,2"]), 0.3),
        "loss": column(lambda: rng.choice(["1%", "0.5%"])),
        "directed": column(lambda: rng.randrange(2)),
    }
    if "cost" in columns:
        optional["reverse_cost"] = column(lambda: rng.choice([-1, 3, 4]))
    columns.update({name: cells for name, cells in optional.items() if rng.random() < 0.5})
    return dict(rng.sample(list(columns.items()), len(columns)))


@pytest.mark.filterwarnings("ignore:.*not an integer")
def test_random_tables_give_equal_networks_in_every_form():
    for seed in range(40):
        columns = random_columns(random.Random(seed))
        frame, arrow, parquet = pd.DataFrame(columns), pa.table(columns), io.BytesIO()
        pa.parquet.write_table(arrow, parquet)
        sheet = workbook(links=[list(columns), *zip(*columns.values(), strict=True)])
        expected = bp.read(io.StringIO(frame.to_csv(index=False)))
        forms = {
            "workbook": bp.read(io.BytesIO(sheet)),
            "parquet": bp.read(io.BytesIO(parquet.getvalue())),
            "pandas": bp.Network.from_frame(frame),
            "nullable pandas": bp.Network.from_frame(frame.convert_dtypes()),
            "polars": bp.Network.from_frame(pl.DataFrame(columns).lazy()),
            "arrow": bp.Network.from_frame(arrow),
        }
        for form, net in forms.items():
            assert (net, net.units) == (expected, expected.units), (seed, form)


@pytest.mark.parametrize("make", [pd.DataFrame, pl.DataFrame, pa.table])
def test_typed_columns_come_along(make):
    columns = {
        "u": [2**60 + 1, 2],
        "v": [2, 3],
        "cost": np.array([0.1, 0.7], "f4"),
        "delay": [datetime.timedelta(minutes=2), datetime.timedelta(seconds=0.5)],
        "srlg": [["p", "q"], []],
        "lit": [True, False],
        "built": [datetime.datetime(2020, 1, 2), None],
    }
    net = bp.Network.from_frame(make(columns))
    assert rows(net, *net.attributes) == [
        (2**60 + 1, 2, 0.1, 120, ("p", "q"), 1, datetime.datetime(2020, 1, 2)),
        (2, 3, 0.7, 0.5, (), 0, None),
    ]
    assert net.units == {"delay": "s"}


def test_a_sheet_follows_the_rules_of_text(load, refusal):
    header = ["From", "To", "Cost", "Time"]
    minutes = datetime.timedelta(minutes=5), datetime.time(0, 1, 30)
    body = [[1, 2.0, 1.234, minutes[0]], [], ["2", 3, "0,5", minutes[1]]]
    net = load(workbook(a=[[], [None, "Links"], *([None, *row] for row in [header, *body])]))
    assert (rows(net), net.units["delay"]) == ([(1, 2, 1.234, 300), (2, 3, 0.5, 90)], "s")
    assert refusal(workbook(a=[[], header, [1, 2, 1, 1], [2, None, 1, 1]])).line == 4
    assert rows(load(workbook(a=[header, [1, 2, "1.200", "0,5"], [2, 3, 1.234, 2]]))) == [
        (1, 2, 1200, 0.5),
        (2, 3, 1.234, 2),
    ]
    assert "1.234 or 1234" in refusal(workbook(a=[header, [1, 2, "1,234", 0.5]])).cause


def test_the_sheet_is_found_or_asked_for(load, refusal, save):
    links, nodes = [["u", "v"], [1, 2]], [["id", "name"], [2, "b"], [1, "a"]]
    one = workbook(Notes=[["By the survey team"]], Empty=[], Roads=links, Nodes=nodes)
    assert load(one, nodes_file=save(one, "same")).nodes == (2, 1)
    two = workbook(Links=links, New=[*links, [2, 3]])
    assert "'Links', 'New' could each" in refusal(two).cause
    assert [load(two, sheet=sheet).edge_count for sheet in ("new", 0)] == [2, 1]
    assert "no sheet 'Old'" in refusal(two, sheet="Old").cause


def test_matrices_in_sheets(load, save):
    def matrix(there, back):
        return [["Title"], [None, None, "a", "b"], [None, "a", 0, there], [None, "b", back, 0]]

    book = workbook(Cost=matrix(1, 2), Delay=matrix(3, 4.5))
    net = load(book, sheet="cost", delay_file=save(book, "same"))
    assert rows(net) == [("a", "b", 1, 3), ("b", "a", 2, 4.5)]


def rewritten(data, member, old, new):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(stream, "w", 8) as after:
        for name in before.namelist():
            content = before.read(name)
            assert name != member or old in content
            after.writestr(name, content.replace(old, new, 1) if name == member else content)
    return stream.getvalue()


def test_a_small_file_cannot_declare_a_huge_table(files, refusal):
    xlsx, ods = ((files / name).read_bytes() for name in ("a.xlsx", "a.ods"))
    repeated = b'<table:table-row table:number-rows-repeated="999999999">'
    parquet, feather, zeros = io.BytesIO(), io.BytesIO(), np.zeros(5 * 10**6, "i1")
    pa.parquet.write_table(pa.table({"u": zeros, "v": zeros}), parquet)
    pa.feather.write_feather(pa.table({"u": ["x" * 2**25], "v": [1]}), feather, "zstd")
    for content in (
        rewritten(xlsx, "xl/worksheets/sheet1.xml", b'r="D6"', b'r="XFD1048576"'),
        rewritten(xlsx, "xl/workbook.xml", b"<sheets>", b" " * 2**25 + b"<sheets>"),
        rewritten(ods, "content.xml", b"<table:table-row>", repeated),
        parquet.getvalue(),
        feather.getvalue(),
    ):
        assert "past the limit" in refusal(content).cause


def test_lines_without_ends_are_joined_where_they_end():
    streets = LINES[["cost", "geometry"]].assign(source="survey").to_crs(32631)
    net = bp.Network.from_frame(streets, POINTS, delay="length")
    assert (net.directed, net.node_count, net.units["delay"]) == (False, 4, "m")
    assert net["length"] == pytest.approx(streets.length, rel=0.005)
    assert bp.solve(net, "Dinant", "Ath").cost == 2
    for words in (["yes", "-1", None, "no", "no"], list("FTBBB")):
        net = bp.Network.from_frame(streets.assign(oneway=words), POINTS, delay="length")
        assert bp.solve(net, "Dinant", "Ath").cost == 5
        assert bp.solve(net, "Dinant", "Binche").cost == 1


def test_lines_that_cannot_be_joined_are_spoken_of():
    def layer(*shapes):
        return geopandas.GeoDataFrame(geometry=shapely.from_wkt(shapes))

    with pytest.warns(UserWarning, match="at 1 of those another line passes through"):
        net = bp.Network.from_frame(layer("LINESTRING (0 0, 1 0, 2 0)", "LINESTRING (1 0, 1 3)"))
    assert (net["length"].tolist(), net.units, net._parts.geographic) == ([2, 3], {}, False)
    with pytest.raises(bp.InputError, match="row 0 is not one unbroken line"):
        bp.Network.from_frame(layer("POLYGON ((0 0, 1 0, 1 1, 0 0))"))


def test_a_line_may_be_drawn_from_its_target():
    chain = LINES.iloc[[0, 1, 3]]
    for flipped in ([0], [1], [2], [0, 1, 2]):
        lines = [g.reverse() if at in flipped else g for at, g in enumerate(chain.geometry)]
        assert places(bp.Network.from_frame(chain.set_geometry(lines, crs=4326))) == PLACES


def test_the_layers_of_a_geopackage(tmp_path):
    path = tmp_path / "a.gpkg"
    POINTS.to_file(path, layer="stops")
    LINES.to_file(path, layer="roads")
    assert bp.solve(bp.read(path, nodes_file=path), "Ath", "Dinant").cost == 2
    LINES[:2].to_file(path, layer="rails")
    with pytest.raises(bp.InputError, match="could each hold the links"):
        bp.read(path)
    assert bp.read(path, sheet="rails").edge_count == 2
    with closing(sqlite3.connect(path)) as database:
        database.executescript("DROP TABLE rails; CREATE VIEW rails AS SELECT * FROM roads")
    with pytest.raises(bp.InputError, match="is a query"):
        bp.read(path, sheet="rails")


def test_geojson_has_its_nodes_and_follows_no_link(load, refusal):
    assert bp.solve(load(GEOJSON), "Zürich", "Berne").cost == 3
    linked = {"crs": {"type": "link", "properties": {"href": "my.prj"}}, **json.loads(GEOJSON)}
    assert "no EPSG code" in refusal(json.dumps(linked)).cause


def test_a_shapefile_needs_its_other_files(files, refusal):
    assert ".shx and its .dbf" in refusal((files / "a.shp").read_bytes()).cause


def test_the_frames_of_osmnx(data):
    import osmnx

    graph = osmnx.load_graphml(data / "osmnx" / "artemis.graphml")
    nodes, edges = osmnx.graph_to_gdfs(graph)
    expected = sorted((u, v, about["length"]) for u, v, about in graph.edges(data=True))
    for make in (
        bp.Network.from_pandas,
        lambda links, **o: bp.Network.from_frame(links, nodes, **o),
    ):
        net = make(edges, cost="length", delay="hops")
        assert sorted(rows(net, "cost")) == expected
        assert {"key", *edges.columns} <= set(net.attributes)
        assert net.units["cost"] == "m"
        assert places(net) == {
            node: pytest.approx((about["x"], about["y"]), abs=1e-6)
            for node, about in graph.nodes(data=True)
        }


@pytest.mark.parametrize("name", ["a.xlsx", "a.parquet", "a.gpkg", None])
def test_any_table_gives_named_columns(files, name):
    table = read_table(files / name if name else pl.from_pandas(LINKS))
    assert table.end_nodes() == (list(LINKS.source), list(LINKS.target))
    assert table.columns["cost"].tolist() == list(LINKS.cost)


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_the_command_takes_them_for_links_nodes_and_queries(files, tmp_path, capsys, kind):
    def saved(frame, name):
        path = tmp_path / f"{name}.{kind}"
        frame.to_excel(path, index=False) if kind == "xlsx" else frame.to_parquet(path)
        return str(path)

    queries = pd.DataFrame({"source": ["Ath", "A"], "target": "D", "max_delay": [5.125, None]})
    nodes = ["--nodes-file", saved(POINTS[["id", "name"]], "nodes")]
    assert main(["batch", str(files / f"a.{kind}"), saved(queries, "queries"), *nodes]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["cost"].tolist() == [5, 2]
