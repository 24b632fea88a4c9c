"""Shapes of edges, as text and as arrays."""

import struct

import numpy as np
import pytest

import boundpath as bp
from boundpath._data.geometry import as_wkt, parse_lines

SHAPES = [
    "LINESTRING (2.0680794 48.8996156, 2 -48.5, 0 0)",
    "LINESTRING Z (1 2 3, 4 5 6.5)",
    "LINESTRING EMPTY",
    "POINT (1 2.5)",
    "POINT EMPTY",
    "MULTIPOINT ((1 2), (3 4))",
    "MULTILINESTRING ((0 0, 1 1), (1 1, 2 0))",
    "POLYGON ((0 0, 1 0, 1 1, 0 0))",
    "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)))",
    "GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 1 1))",
]


@pytest.mark.parametrize("text", SHAPES)
def test_every_spelling_of_a_shape_gives_the_same_text(text):
    shapely = pytest.importorskip("shapely")
    shape = shapely.from_wkt(text)
    spellings = [
        text,
        # Old versions of Shapely fail to describe an empty point.
        {"type": "Point", "coordinates": ()} if text == "POINT EMPTY" else shape.__geo_interface__,
        shapely.to_wkb(shape, byte_order=0, flavor="iso"),
        shapely.to_wkb(shape, byte_order=0, hex=True),
        shapely.to_wkb(shapely.set_srid(shape, 4326), include_srid=True, hex=True),
        memoryview(shape.wkb),
    ]
    assert as_wkt(spellings).tolist() == [text] * len(spellings)
    assert as_wkt([shape])[0] == shape.wkt


def test_what_is_no_shape_is_kept():
    assert as_wkt([None, np.nan, "curved", 3, {"a": 1}]).tolist() == [
        None,
        None,
        "curved",
        3,
        {"a": 1},
    ]


@pytest.mark.parametrize(
    "damaged",
    [
        b"\x07abc",
        struct.pack("<BII", 1, 2, 2**32 - 1),
        struct.pack("<BII", 1, 5, 2**32 - 1),
        struct.pack("<BII", 1, 8, 0),
        struct.pack("<BII", 1, 7, 1) * 5000,
        {"type": "LineString"},
        {"type": "LineString", "coordinates": [[0, 0], [1, 1, 1]]},
        {"type": "LineString", "coordinates": [[0, 0], [1, None]]},
    ],
    ids=range(8),
)
def test_a_damaged_shape_is_refused_by_its_edge(damaged):
    with pytest.raises(bp.InputError, match="geometry of edge 1") as caught:
        as_wkt([None, damaged])
    assert caught.value.edge == 1


def test_lines_are_parsed_and_the_rest_have_no_points():
    expected = {
        "LINESTRING (0 1, 2.5 -3e2)": [[0, 1], [2.5, -300]],
        "LINESTRING (0 1, x y)": [],
        "SRID=4326;linestring(0 1,2  3)": [[0, 1], [2, 3]],
        None: [],
        "LINESTRING Z (0 1 9, 2 3 9)": [[0, 1], [2, 3]],
        "LINESTRING (0 1 9, 2 3 9)": [[0, 1], [2, 3]],
        "LINESTRING (0 1, nan 3)": [],
        "LINESTRING (0 1)": [],
        "LINESTRING EMPTY": [],
        "MULTILINESTRING ((0 0, 1 1), (1 1, 2 0))": [[0, 0], [1, 1], [1, 1], [2, 0]],
        "MULTILINESTRING ((0 0, 1 1), (5 5, 2 0))": [],
        "POINT (1 2)": [],
        7: [],
    }
    points, starts = parse_lines(expected)
    assert [line.tolist() for line in np.split(points, starts[1:-1])] == list(expected.values())
    assert parse_lines([]).starts.tolist() == [0]
