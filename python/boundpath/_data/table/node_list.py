"""A table of nodes beside a table of links: their order, their attributes and their places."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from ..._base.columns import as_column, as_number, as_objects
from ..._base.messages import in_file, listed, shown, warn
from ..._base.parts import Array, Parts
from ..._errors import InputError
from ..coordinates import find_coordinates
from ..geometry import GEOMETRY
from ..nodes import NodeIndex
from ..numbers import plain_number
from ..roles import take_no_transit, words_of
from .model import Table
from .shapes import parse_points, spots

_KEYS = ("nodeid", "id", "osmid", "node", "vertexid", "vertex")
_IDS = (*_KEYS, "name", "nodename", "label", "code", "index", "indexlevel0")
_AXES = {"x": ("xcoord", "xcoordinate"), "y": ("ycoord", "ycoordinate")}
_DEGREES = ("lon", "lng", "long", "longitude", "lat", "latitude")


def is_id(name: str) -> bool:
    """Whether a column is named as one of nodes usually is."""
    return "".join(words_of(name)) in _IDS


def is_key(name: str) -> bool:
    """Whether a column is named as only one of ids would be."""
    return "".join(words_of(name)) in _KEYS


def with_nodes(parts: Parts, table: Table) -> Parts:
    """The nodes in the table's order, with its columns. Any that it lacks come after them."""
    linked = NodeIndex(parts.nodes).sequence
    with in_file(table.origin):
        key, names = _ids(table, linked)
        rows = _rows(table, names)
    if absent := [node for node in linked if node not in rows]:
        warn(
            f"{table.origin} lacks {len(absent):,} of the links' nodes, which therefore have no "
            f"attributes: {listed(absent, 5)}"
        )
        rows.update({node: len(names) + at for at, node in enumerate(absent)})
    moved = np.fromiter(map(rows.__getitem__, linked), np.int64, len(linked))
    columns, geographic = _attributes(table, key)
    padding = [None] * len(absent)
    if absent:
        columns = {
            name: _like(column, column.tolist() + padding) for name, column in columns.items()
        }
    if "x" not in columns and "x" in parts.node_columns:  # The links' shapes have placed them.
        geographic = parts.geographic
        for axis in "xy":
            columns[axis] = np.full(len(rows), np.nan)
            columns[axis][moved] = parts.node_columns[axis]
    return replace(
        parts,
        nodes=list(rows),
        tails=moved[parts.tails],
        heads=moved[parts.heads],
        no_transit=take_no_transit(columns),
        node_columns=columns,
        geographic=geographic,
    )


def with_points(parts: Parts, table: Table) -> Parts:
    """For lines that were joined: each point gives its columns to the node where it lies."""
    columns, _ = _attributes(table, None)
    if (
        "x" not in columns
        or "y" not in columns
        or object in (columns["x"].dtype, columns["y"].dtype)
    ):
        raise InputError(
            "the links name no nodes, so the nodes need coordinates to be found by",
            file=table.origin,
        )
    given = spots(np.column_stack((columns.pop("x"), columns.pop("y")))).tolist()
    own = spots(np.column_stack([parts.node_columns[axis] for axis in "xy"])).tolist()
    rows = {spot: row for row, spot in enumerate(given)}
    found = [rows.get(spot, -1) for spot in own]
    if stray := len(given) - sum(row >= 0 for row in found):
        warn(f"{table.origin}: {stray:,} points are left out, as no line ends there or another is")
    for name, column in columns.items():
        columns[name] = _like(column, as_objects([*column.tolist(), None])[found].tolist())
    barred = take_no_transit(columns)
    return replace(parts, node_columns={**columns, **parts.node_columns}, no_transit=barred)


def _like(column: Array, values: list[Any]) -> Array:
    return as_objects(values) if column.dtype == object else as_column(values)


def _ids(table: Table, linked: Any) -> tuple[str, list[Any]]:
    """The column that names the most of the links' nodes, and its cells as they spell them."""
    spelt: dict[Hashable, Hashable] = {str(node): node for node in linked if type(node) is int}
    spelt.update({plain_number(node): node for node in linked if _spells_integer(node)})
    spelt.update({node: node for node in linked})
    others = [name for name in table.columns if name != GEOMETRY and not _is_axis(name)]
    usual = sorted(filter(is_id, others), key=lambda name: _IDS.index("".join(words_of(name))))
    best: tuple[int, str, list[Any]] = (0, "", [])
    for key in dict.fromkeys([*usual, *others]):
        names = [spelt.get(name, name) if _can_name(name) else None for name in table.names_in(key)]
        known = len(set(names).intersection(linked))
        if known == len(linked):
            if doubt := _doubt(table, key, usual, names, linked):
                warn(
                    f"{table.origin}: the column {shown(key)} is taken for the nodes' ids, {doubt}"
                )
            return key, names
        # A column of measurements may hold some of the ids by chance.
        if known > best[0] and (key in usual or key == others[0]):
            best = known, key, names
    if not best[0]:
        raise InputError(
            f"none of the columns {listed(table.columns)} holds the nodes that the links name, "
            f"such as {listed(linked, 3)}"
        )
    return best[1:]


def _doubt(table: Table, key: str, usual: list[str], names: list[Any], linked: Any) -> str | None:
    """Small integers are the ids in one column, and happen to be in another."""
    if table.columns[key].dtype == object:
        return None
    for other in filter(is_key, usual):
        cells = table.names_in(other)
        known = len(set(filter(_can_name, cells)).intersection(linked))
        if other != key and cells != names and known >= (len(linked) if key in usual else 1):
            return f"though {shown(other)} has {known:,} of them too; remove the one that is wrong"
    return None


def _spells_integer(node: object) -> bool:
    return isinstance(node, str) and node.isdigit() and str(plain_number(node)) == node


def _is_axis(name: str) -> bool:
    return "".join(words_of(name)) in (*_AXES, *_AXES["x"], *_AXES["y"], *_DEGREES)


def _can_name(cell: object) -> bool:
    return isinstance(cell, Hashable) and cell != ""


def _rows(table: Table, names: list[Any]) -> dict[Hashable, int]:
    rows = {name: row for row, name in enumerate(names)}
    if None in rows:
        raise _in_row(table, names.index(None), "has no id")
    if len(rows) < len(names):
        name = next(name for name, count in Counter(names).items() if count > 1)
        raise _in_row(table, rows[name], f"lists the node {shown(name)} a second time")
    return rows


def _attributes(table: Table, key: str | None) -> tuple[dict[str, Array], bool]:
    """The columns but `key`, with "x", "y" and "label" set, and whether the places are degrees."""
    columns = {name: column for name, column in table.columns.items() if name != key}
    filled = [name for name, column in columns.items() if not _is_empty(column)]
    plain = {"".join(words_of(name)): name for name in filled}
    for word in ("x", "y", *_AXES["x"], *_AXES["y"], *_DEGREES):
        if word in plain:
            _check_coordinates(table, plain[word], word in _DEGREES)
    for wanted, spellings in (*_AXES.items(), ("label", ("name", "nodename"))):
        found = [plain[word] for word in (wanted, *spellings) if word in plain]
        if found and wanted not in map(str.lower, columns):
            columns[wanted] = columns[found[0]]
    for word in _DEGREES:
        if word in plain and word not in map(str.lower, columns):
            columns[word] = columns[plain[word]]
    if GEOMETRY in columns and table.geographic is not None:
        points = parse_points(columns[GEOMETRY])
        if not np.isnan(points).all():
            columns.update(x=points[:, 0].copy(), y=points[:, 1].copy())
            return columns, table.geographic
    return columns, find_coordinates(columns, None, False)


def _is_empty(column: Array) -> bool:
    return column.dtype.kind == "f" and bool(np.isnan(column).all())


def _check_coordinates(table: Table, name: str, in_degrees: bool) -> None:
    """One stray word or number would otherwise take all the nodes off the globe."""
    column, most = table.columns[name], 90 if name.lower().startswith("lat") else 360
    if column.dtype == object:
        odd = [row for row, cell in enumerate(column) if cell and as_number(cell) is None]
        if odd:
            raise _in_row(table, odd[0], f"has {shown(column[odd[0]])} for its {name}")
    elif in_degrees and (beyond := abs(column) > most).any():
        warn(
            f"{table.origin}: the {name} {column[beyond.argmax()]} is not in degrees, so the nodes "
            "lie on a plane"
        )


def _in_row(table: Table, row: int, cause: str) -> InputError:
    if table.line_of:
        return InputError(f"the row {cause}", file=table.origin, line=table.line_of(row))
    return InputError(f"row {row} {cause}", file=table.origin)
