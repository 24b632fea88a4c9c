"""Which attributes of the nodes are their coordinates, and whether those are degrees."""

import re

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array

_DEGREES = [("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat")]
_WGS84 = re.compile(r"4326|longlat|^wgs ?84$|crs84", re.IGNORECASE)


def are_degrees(x: Array, y: Array) -> bool:
    if object in (x.dtype, y.dtype):
        return False
    return not ((abs(x) > 360).any() or (abs(y) > 90).any())


def find_coordinates(columns: dict[str, Array], crs: object, verbatim: bool) -> bool:
    """Set "x", "y" and "label" from whatever the file calls them. Returns `geographic`."""
    spelt = {name.lower(): name for name in columns}
    for name in () if verbatim else ("x", "y", "label"):
        if name not in columns and name in spelt:
            columns[name] = columns.pop(spelt[name])
            spelt[name] = name
    if "x" in columns and "y" in columns and isinstance(crs, str) and _WGS84.search(crs):
        return are_degrees(columns["x"], columns["y"])
    if verbatim:
        return False
    for east, north in _DEGREES:
        if east in spelt and north in spelt:
            x, y = _floats(columns[spelt[east]]), _floats(columns[spelt[north]])
            columns.update(x=x, y=y)
            return are_degrees(x, y)
    pairs = columns.get("pos")
    if pairs is not None and "x" not in columns and pairs.dtype == object:
        points = [at if isinstance(at, tuple) and len(at) > 1 else (None, None) for at in pairs]
        x, y = (_floats(as_objects(at[axis] for at in points)) for axis in (0, 1))
        if not np.isnan(x).all():
            columns.update(x=x, y=y)
    return False


def _floats(column: Array) -> Array:
    """With NaN for whatever is not a number."""
    if column.dtype != object:
        return column.astype(np.float64)
    return np.array(
        [v if isinstance(v, int | float) and abs(v) < 1e300 else np.nan for v in column], np.float64
    )
