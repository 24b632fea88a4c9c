"""Shapes from their coordinate reference system (CRS) into longitude and latitude."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from ..._base.messages import warn
from ..._base.parts import Array
from ..._errors import import_extra

_WGS84 = re.compile(r"(EPSG:4326|EPSG:4979|OGC:CRS84)", re.IGNORECASE)


def in_degrees(shapes: Array, crs: Any, origin: str) -> tuple[Array, bool]:
    """A column of WKT in longitude and latitude, and True; or as it is, if it lies on a plane."""
    if crs is None:
        return shapes, False
    if _WGS84.fullmatch(str(crs)):
        return shapes, True
    pyproj, shapely = (import_extra(module, "geo") for module in ("pyproj", "shapely"))
    try:
        transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)

        def moved(points: Array) -> Array:
            return np.column_stack(transformer.transform(*points.T, errcheck=True))

        projected = shapely.transform(shapely.from_wkt(shapes), moved)
    except (pyproj.exceptions.ProjError, shapely.errors.ShapelyError):
        warn(f"{origin}: its CRS does not lead to longitude and latitude, so it lies on a plane")
        return shapes, False
    return shapely.to_wkt(projected, rounding_precision=-1), True
