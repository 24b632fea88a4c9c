"""Paths as GeoJSON (RFC 7946), which map programs and web maps read."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.json_values import json_ready
from .._base.messages import listed, warn
from .._base.parts import Array, Parts
from .._data.coordinates import around_zero, node_degrees
from .._data.curves import bends_between, shapes_of, through
from .._errors import InputError
from .._network import Network
from .._results import Path
from .paths import as_paths, parts_of, routes_of


def to_geojson(net: Network | Any, paths: Path | Iterable[Path | None]) -> dict[str, Any]:
    """Give paths as a GeoJSON FeatureCollection, with one feature for each.

    A feature's line runs from the source to the target, and follows the `geometry` of the edges
    that have one. It is a LineString, or a MultiLineString if it crosses the antimeridian. Its
    properties are the path's `source`, `target`, `cost`, `delay`, `hops`, `optimal`, `lower_bound`,
    `totals`, `nodes` and `edges`, and the `units` of its numbers where they are known.

    Args:
        net: The network or graph in which the paths were found.
        paths: One path or any collection of them. A query that found none is skipped.

    Returns:
        A dict that `json.dump` can write, and that GeoPandas or a web map can take as it is.

    Raises:
        InputError: The nodes have no longitude and latitude, or a path is from another network.

    Examples:
        >>> import boundpath as bp
        >>> import networkx as nx
        >>> graph = nx.Graph([("Paris", "Rome", {"cost": 5, "delay": 7})])
        >>> graph.nodes["Paris"].update(lat=48.9, lon=2.4)
        >>> graph.nodes["Rome"].update(lat=41.9, lon=12.5)
        >>> (feature,) = bp.to_geojson(graph, bp.solve(graph, "Paris", "Rome"))["features"]
        >>> feature["geometry"]
        {'type': 'LineString', 'coordinates': [[2.4, 48.9], [12.5, 41.9]]}
    """
    parts, found = parts_of(net), as_paths(paths, "paths")
    points = node_degrees(parts, "GeoJSON")
    features = [
        {
            "type": "Feature",
            "geometry": _geometry(_line(parts, path, points[route])),
            "properties": _properties(path),
        }
        for path, route in zip(found, routes_of(parts, found), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def _properties(path: Path) -> Any:
    names: tuple[str, ...] = ("cost", "delay", "optimal", "lower_bound", "totals", "nodes", "edges")
    ends = {"source": path.nodes[0], "target": path.nodes[-1], "hops": len(path.edges)}
    names += () if path.width is None else ("width",)
    known = {"units": path.units} if path.units else {}
    return json_ready(ends | {name: getattr(path, name) for name in names} | known)


def _line(parts: Parts, path: Path, stops: Array) -> Array:
    shapes = shapes_of(parts, np.array(path.edges, dtype=np.int64))
    line = through(stops, bends_between(shapes, stops[:-1], stops[1:], degrees=True))
    if len(missing := np.flatnonzero(np.isnan(stops[:, 0]))):
        cause = f"these nodes have no coordinates: {listed(path.nodes[at] for at in missing)}"
        if missing[0] == 0 or missing[-1] == len(stops) - 1:
            raise InputError(f"GeoJSON needs both ends of a path, and {cause}")
        warn(f"the line goes straight past part of its path, since {cause}")
    return line[~np.isnan(line[:, 0])] if len(line) > 1 else line[[0, 0]]


def _geometry(line: Array) -> dict[str, Any]:
    """Cut where it crosses the antimeridian, or a map would draw it around the globe."""
    points = np.column_stack([around_zero(line[:, 0]), line[:, 1]]).tolist()
    pieces = [points[:1]]
    for east, north in points[1:]:
        last_east, last_north = pieces[-1][-1]
        if abs(east - last_east) > 180:
            side = 180.0 if last_east > 0 else -180.0
            share = (side - last_east) / (east + 2 * side - last_east or 1)
            crossing = last_north + share * (north - last_north)
            pieces[-1].append([side, crossing])
            pieces.append([[-side, crossing]])
        pieces[-1].append([east, north])
    if len(pieces) == 1:
        return {"type": "LineString", "coordinates": pieces[0]}
    return {"type": "MultiLineString", "coordinates": pieces}
