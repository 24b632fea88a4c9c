"""From a table of links to a network's arrays: nodes, direction, weights and units."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from ..._base.messages import listed, warn
from ..._base.parts import Parts
from ..._errors import InputError
from ..geometry import GEOMETRY, as_wkt
from ..roles import with_metrics
from ..units import with_units
from ..values import with_lists
from .arcs import with_direction
from .model import Table
from .node_list import with_nodes, with_points
from .shapes import join_lines, points_from_lines

_SHAPES = (GEOMETRY, "wkt", "geom", "the_geom")
_OSMNX_UNITS = {"length": "m", "travel_time": "s"}


def link_parts(
    table: Table,
    nodes: Table | None = None,
    *,
    cost: str | None = None,
    delay: str | None = None,
    directed: bool | None = None,
) -> tuple[Parts, Callable[[int], int] | None]:
    """The network, and the line of each edge if rows have lines.

    "cost" and "delay" are set by their usual names, except where the caller names one.
    """
    line_of, nodes = table.line_of, nodes or table.nodes
    try:
        parts = _joined(table) if table.ends is None else _listed(table)
        if nodes is not None:
            parts = (with_points if table.ends is None else with_nodes)(parts, nodes)
        parts, rows = with_direction(parts, directed, table.end_names, table.origin)
    except InputError as error:
        if error.edge is not None and line_of:
            error.line = line_of(error.edge)
        raise
    columns = with_metrics(parts.columns, {"cost": cost, "delay": delay}, table.origin)
    from_osmnx = table.end_names == ("u", "v") and "osmid" in columns
    parts = with_units(replace(parts, columns=columns), _OSMNX_UNITS if from_osmnx else None)
    if rows is None or line_of is None:
        return parts, line_of
    return parts, lambda edge: line_of(int(rows[edge]))


def _listed(table: Table) -> Parts:
    assert table.ends is not None
    columns = with_lists(table.columns) if "osmid" in table.columns else dict(table.columns)
    parts = Parts(*table.ends, table.directed, columns, units=table.units)
    if table.geographic is None:
        shapes = [name for name in columns if name.lower() in _SHAPES]
        if len(shapes) == 1 and columns[shapes[0]].dtype == object:
            columns[GEOMETRY] = as_wkt(columns[shapes[0]])
        return parts
    points, misfits = points_from_lines(
        columns[GEOMETRY], parts.tails, parts.heads, len(parts.nodes)
    )
    if misfits > len(parts.tails) / 2:
        warn(
            f"{table.origin}: {listed(table.end_names)} are read as the ends of the lines, but do "
            "not agree with where the lines meet; if they hold something else, such as house "
            "numbers, rename them"
        )
    places = {"x": points[:, 0].copy(), "y": points[:, 1].copy()}
    return replace(parts, node_columns=places, geographic=table.geographic)


def _joined(table: Table) -> Parts:
    """Lines that name no ends. They go both ways, since which way one is drawn means nothing."""
    geographic = bool(table.geographic)
    points, ends, lengths = join_lines(table.columns[GEOMETRY], geographic, table.origin)
    columns, units = dict(table.columns), dict(table.units)
    if "length" not in map(str.lower, columns):
        columns["length"] = lengths
        units.update({"length": "m"} if geographic else {})
    places = {"x": points[:, 0].copy(), "y": points[:, 1].copy()}
    nodes = range(len(points))
    return Parts(nodes, ends[:, 0], ends[:, 1], False, columns, places, geographic, units=units)
