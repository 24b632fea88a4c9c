"""The shape of an edge: the attribute "geometry", held as well-known text (WKT).

Text is what OSMnx saves, and every format can store it. `as_wkt` makes it from whatever a source
holds, and `parse_lines` turns it into arrays. Neither needs shapely.
"""

from __future__ import annotations

import re
import struct
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array
from .._errors import InputError

GEOMETRY = "geometry"

# The kinds of shape, in the order of their codes in well-known binary (WKB), from 1.
_KINDS = ("POINT", "LINESTRING", "POLYGON", "MULTIPOINT", "MULTILINESTRING", "MULTIPOLYGON")
_COLLECTION = "GEOMETRYCOLLECTION"
# PostGIS marks a height, a measure and a reference system with these bits of the code.
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29
_HEX_WKB = re.compile(r"(?:010[1-7]|00[02468ace]00[0-9a-f]{3})[0-9a-f]{8,}", re.IGNORECASE)
_LINE = re.compile(r"\s*(?:SRID=\d+;)?\s*(?:MULTI)?LINESTRING\s*Z?M?\s*\((.*)\)\s*", re.I | re.S)
_PLAIN_LINE = "LINESTRING ("
# Lines are parsed this many at a time: more is a little faster, and holds more text in memory.
_CHUNK = 20_000


class Lines(NamedTuple):
    """Many lines in two arrays. Line i is `points[starts[i]:starts[i + 1]]`."""

    points: Array
    """A row (x, y) for each point."""
    starts: Array

    @classmethod
    def of_sizes(cls, points: Array, sizes: Array) -> Lines:
        return cls(points, np.concatenate([[0], np.cumsum(sizes)]).astype(np.int64))

    @property
    def sizes(self) -> Array:
        return np.diff(self.starts)

    def take(self, rows: Array, backwards: Array | bool = False) -> Lines:
        """Some of the lines, each perhaps reversed."""
        first, last = self.starts[rows], self.starts[rows + 1] - 1
        sizes = last - first + 1
        steps = np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes)
        signs = np.where(backwards, -1, np.ones_like(sizes))
        places = (
            np.repeat(np.where(backwards, last, first), sizes) + np.repeat(signs, sizes) * steps
        )
        return Lines.of_sizes(self.points[places], sizes)

    def between(self, first: Array, last: Array) -> Lines:
        """With one more point at the start of each line, and one more at its end."""
        lines = Lines.of_sizes(np.empty((len(self.points) + 2 * len(first), 2)), self.sizes + 2)
        inside = np.ones(len(lines.points), dtype=bool)
        for places, ends in ((lines.starts[:-1], first), (lines.starts[1:] - 1, last)):
            lines.points[places], inside[places] = ends, False
        lines.points[inside] = self.points
        return lines


def as_wkt(values: Iterable[Any]) -> Array:
    """A column of shapely objects, WKB (bytes or hexadecimal) or GeoJSON mappings, as WKT.

    A missing value becomes None. Other text, and whatever else is no shape, stays as it is.
    """
    texts = []
    for edge, value in enumerate(values):
        try:
            texts.append(_as_text(value))
        except (ValueError, TypeError, LookupError, RecursionError, struct.error) as error:
            cause = error.cause if isinstance(error, InputError) else "it is damaged"
            raise InputError(
                f"cannot read the geometry of edge {edge}: {cause}", edge=edge
            ) from None
    return as_objects(texts)


def _as_text(value: Any) -> Any:
    if isinstance(value, str):
        if len(value) % 2 or not _HEX_WKB.fullmatch(value):
            return value
        value = bytes.fromhex(value)
    if isinstance(value, bytes | bytearray | memoryview):
        return " ".join(_from_wkb(bytes(value), 0)[:2]) if len(value) else None
    if isinstance(text := getattr(value, "wkt", None), str):
        return text
    shape = getattr(value, "__geo_interface__", value)
    if isinstance(shape, Mapping) and str(shape.get("type")).upper() in (*_KINDS, _COLLECTION):
        return _from_geojson(shape)
    return None if isinstance(value, float) and value != value else value


def _bracketed(items: Iterable[str]) -> str:
    text = ", ".join(items)
    return f"({text})" if text else "EMPTY"


def _points_text(numbers: Iterable[float], width: int) -> str:
    """With every digit kept, and whole numbers written as shapely writes them."""
    words = (repr(float(number)).removesuffix(".0") for number in numbers)
    return _bracketed(map(" ".join, zip(*[words] * width, strict=True)))


def _from_wkb(data: bytes, at: int) -> tuple[str, str, int]:
    """The tag and the body of the shape that starts at `at`, and where it ends."""
    order = "><"[data[at]]
    (code,) = struct.unpack_from(f"{order}I", data, at + 1)
    at += 9 if code & _HAS_SRID else 5
    extras, kind = divmod(code & ~(_HAS_Z | _HAS_M | _HAS_SRID), 1000)
    if extras > 3 or not 1 <= kind <= len(_KINDS) + 1:
        raise InputError("it is not made of points and straight lines")
    axes = "Z" * bool(code & _HAS_Z or extras & 1) + "M" * bool(code & _HAS_M or extras & 2)
    name, width = (*_KINDS, _COLLECTION)[kind - 1], 2 + len(axes)

    def take(count: int, letter: str) -> tuple[Any, ...]:
        nonlocal at
        layout = struct.Struct(f"{order}{count}{letter}")
        at += layout.size
        return layout.unpack_from(data, at - layout.size)

    def line() -> str:
        return _points_text(take(take(1, "I")[0] * width, "d"), width)

    def member() -> str:
        nonlocal at
        tag, body, at = _from_wkb(data, at)
        return f"{tag} {body}" if name == _COLLECTION else body

    if name == "POINT":
        point = take(width, "d")
        body = _points_text(point if point[0] == point[0] else (), width)
    elif name == "LINESTRING":
        body = line()
    else:
        read = line if name == "POLYGON" else member
        body = _bracketed([read() for _ in range(take(1, "I")[0])])
    return f"{name} {axes}".rstrip(), body, at


def _from_geojson(shape: Mapping[str, Any]) -> str:
    name = shape["type"].upper()
    if name == _COLLECTION:
        return f"{name} {_bracketed(map(_from_geojson, shape['geometries']))}"
    widths: set[int] = set()

    def body(items: Any, depth: int) -> str:
        if depth > 1:
            return _bracketed(body(item, depth - 1) for item in items)
        points = items if depth or not len(items) else [items]
        widths.update(map(len, points))
        if len(widths) > 1 or not widths <= {2, 3, 4}:
            raise InputError("its points must all have two coordinates, or all three or four")
        return _points_text(
            (number for point in points for number in point), max(widths, default=2)
        )

    if name == "MULTIPOINT":
        text = _bracketed(body(point, 0) for point in shape["coordinates"])
    else:
        text = body(shape["coordinates"], (0, 1, 2, 1, 2, 3)[_KINDS.index(name)])
    return f"{name}{('', ' Z', ' ZM')[max(widths, default=2) - 2]} {text}"


def parse_lines(column: Iterable[Any]) -> Lines:
    """The points of each line in a column of WKT, without heights.

    Whatever is not one unbroken line of finite points has none, so that its edge is straight.
    """
    texts = list(column)
    chunks = [_parse(texts[at : at + _CHUNK]) for at in range(0, len(texts), _CHUNK)]
    points = np.concatenate([np.zeros((0, 2)), *(points for points, _ in chunks)])
    return Lines.of_sizes(points, np.array([size for _, sizes in chunks for size in sizes], int))


def _parse(texts: list[Any]) -> tuple[Array, list[int]]:
    """The points of some lines, and how many each has. One conversion serves them all."""
    bodies = [_body(text) if isinstance(text, str) else "" for text in texts]
    counts = [body.count(",") + 1 if body else 0 for body in bodies]
    try:
        points = np.array(" ".join(bodies).replace(",", " ").split(), np.float64)
        if np.isfinite(points).all():
            return points.reshape(sum(counts), 2), counts
    except ValueError:
        pass
    if len(texts) == 1:
        return np.zeros((0, 2)), [0]
    first, second = _parse(texts[: len(texts) // 2]), _parse(texts[len(texts) // 2 :])
    return np.concatenate([first[0], second[0]]), first[1] + second[1]


def _body(text: str) -> str:
    """Two or more points as "x y, x y", or else nothing."""
    if text.startswith(_PLAIN_LINE) and text.endswith(")"):
        body = text[len(_PLAIN_LINE) : -1]
        commas = body.count(", ")
        if commas and body.count(" ") == 2 * commas + 1:
            return body
    match = _LINE.fullmatch(text)
    if match is None:
        return ""
    pieces = [
        [point.split()[:2] for point in piece.split(",")]
        for piece in re.findall(r"\(([^()]*)\)", match[1]) or [match[1]]
    ]
    points = [point for piece in pieces for point in piece]
    joined = all(before[-1] == after[0] for before, after in pairwise(pieces))
    if not joined or len(points) < 2 or any(len(point) != 2 for point in points):
        return ""
    return ", ".join(map(" ".join, points))
