"""Which attributes of the nodes are their coordinates, and whether those are degrees."""

import re

import numpy as np

from .._base.columns import as_number, as_objects
from .._base.parts import Array, Parts
from .._errors import InputError

EARTH_RADIUS_KM = 6371.0088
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


def node_points(parts: Parts) -> Array:
    """A new row (x, y) for each node, all NaN where it lacks either."""
    points = np.full((len(parts.nodes), 2), np.nan)
    for axis, name in enumerate("xy"):
        if (column := parts.node_columns.get(name)) is not None:
            points[:, axis] = list(map(as_number, column)) if column.dtype == object else column
    points[~(np.isfinite(points[:, 0]) & np.isfinite(points[:, 1]))] = np.nan
    return points


def node_degrees(parts: Parts, purpose: str) -> Array:
    """`node_points` as longitude and latitude, or an error that says why `purpose` needs them."""
    points = node_points(parts)
    need = f"{purpose} needs the longitude and latitude of the nodes"
    if np.isnan(points[:, 0]).all():
        raise InputError(f"{need}, and they have no coordinates")
    if parts.geographic:
        return points
    if are_degrees(points[:, 0], points[:, 1]):
        raise InputError(
            f"{need}, and nothing says that their x and y are degrees. If they are, call them lon "
            'and lat, or give the graph the attribute crs="epsg:4326"'
        )
    raise InputError(
        f"{need}, and their x and y are projected. Use the network as it was before projection, "
        "or convert it back, as OSMnx's project_graph(G, to_latlong=True) does"
    )


def around_zero(longitudes: Array) -> Array:
    """The same longitudes between -180 and 180. Those that are there already keep every digit."""
    return np.where(abs(longitudes) > 180, (longitudes + 180) % 360 - 180, longitudes)


def unit_vectors(longitudes: Array, latitudes: Array) -> Array:
    """A column (x, y, z) on the unit sphere for each point. Nearer there is nearer on the globe."""
    east, north = np.radians(longitudes), np.radians(latitudes)
    radius = np.cos(north)
    return np.array([radius * np.cos(east), radius * np.sin(east), np.sin(north)])


def _floats(column: Array) -> Array:
    """With NaN for whatever is not a number."""
    if column.dtype != object:
        return column.astype(np.float64)
    return np.array(
        [v if isinstance(v, int | float) and abs(v) < 1e300 else np.nan for v in column], np.float64
    )
