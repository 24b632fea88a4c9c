"""GeoJSON: a row for each line among the features, and a node for each point.

It is plain JSON, and is not left to GDAL, which would fetch a CRS that is given as a link.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

from ..._base.columns import as_objects
from ..._base.messages import shown
from ..._data.table.typed import Frame
from ..._errors import InputError
from ..text.archive import library_errors
from ..text.sizes import check_cells, check_columns, too_deep
from ..text.source import Source

_TYPE = re.compile(rb'"type"\s*:\s*"(FeatureCollection|Feature)"')
_LISTS = re.compile(rb'"(features|nodes|links|edges)"\s*:\s*\[')
_CODE = re.compile(r".*\bEPSG\W(?:[\d.]*\W)?(\d{4,6})", re.IGNORECASE)
_BETWEEN = re.compile(r"[\s\x1e]*")
_START = 2**16


def recognise(source: Source) -> bool:
    start = source.data[:_START]
    if not start.lstrip(b"\x1e \t\n").startswith(b"{"):
        return False
    first_list = _LISTS.search(start)
    if first_list and first_list[1] != b"features":
        return False
    return bool(_TYPE.search(start) or (first_list and _TYPE.search(source.data[-_START:])))


def frames(source: Source) -> tuple[Frame, Frame]:
    """The features that are not points, and those that are."""
    documents = _documents(source.data.decode())
    with library_errors("GeoJSON"):
        features = [each for found in documents for each in found.get("features", [found])]
        is_point = [(each.get("geometry") or {}).get("type") == "Point" for each in features]
        crs = _crs(documents[0].get("crs"), features)
        lines, points = (
            _frame(
                source, [f for f, point in zip(features, is_point, strict=True) if point == kept]
            )
            for kept in (False, True)
        )
    lines.crs = points.crs = crs
    return lines, points


def _documents(text: str) -> list[Any]:
    """One collection, or a sequence of features."""
    documents, at, decoder = [], 0, json.JSONDecoder()
    try:
        while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
            document, at = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        cause = f"the GeoJSON is damaged or truncated ({getattr(error, 'msg', error)})"
        raise InputError(cause, line=getattr(error, "lineno", None)) from None
    return documents


def _crs(stated: Any, features: Sequence[Any]) -> str | None:
    if stated is None:
        # Degrees, says the standard, but programs also write metres and do not say so.
        for feature in features:
            point = (feature.get("geometry") or {}).get("coordinates")
            while point and isinstance(point[0], list):
                point = point[0]
            if point and (abs(point[0]) > 360 or abs(point[1]) > 90):
                return None
        return "OGC:CRS84"
    about = stated.get("properties", {})
    name = str(about.get("name") or f"{stated.get('type')}:{about.get('code', about.get('href'))}")
    if name.upper().endswith("CRS84"):
        return "OGC:CRS84"
    if code := _CODE.fullmatch(name[:200]):
        return f"EPSG:{code[1]}"
    raise InputError(f"its CRS {shown(name)} is no EPSG code; save it in longitude and latitude")


def _frame(source: Source, features: Sequence[Any]) -> Frame:
    rows = [dict(feature.get("properties") or {}) for feature in features]
    for feature, row in zip(features, rows, strict=True):
        if "id" in feature:
            row.setdefault("id", feature["id"])
    frame = rows_frame(source, rows)
    frame.shapes = "geometry" if "geometry" not in frame.names else "shape of the feature"
    frame.add(frame.shapes, as_objects(feature.get("geometry") for feature in features))
    return frame


def rows_frame(source: Source, rows: Sequence[Mapping[Any, Any]]) -> Frame:
    """A column for each key that any of the rows has."""
    names = list(dict.fromkeys(name for row in rows for name in row))
    check_columns(len(names))
    check_cells(len(names) * len(rows), source.stored)
    frame = Frame(source.name)
    for name in names:
        frame.add(str(name), as_objects(row.get(name) for row in rows))
    return frame
