"""Paths as text, as JSON and as GeoJSON."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any

from .._data.coordinates import node_degrees
from .._data.percentages import says_percent
from .._data.units import header_unit
from .._formats.text.atomic import atomic_text
from .._network import Network
from .._plots.geojson import to_geojson
from .._results import Path, show_amount, show_number, show_route
from .console import print_table
from .query import Query
from .segments import add_segments, check_segments, segments_as_json, segments_as_text, segments_of

KEYS = ("nodes", "edges", "cost", "delay", "optimal", "lower_bound", "gap", "totals", "stats")


def add_output(parser: Any, picture: str) -> None:
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object")
    add("--plot", metavar="PICTURE", help=f"draw {picture}: .png, .svg, .pdf, or .html for a page")
    add("--geojson", metavar="FILE", help="save the paths for a map, following the edges' shapes")
    add_segments(add)


def check_output(query: Query) -> None:
    """Refuse before the search what could not be saved after it."""
    check_segments(query.arguments)
    if query.arguments.geojson is not None:
        node_degrees(query.network._parts, "GeoJSON")


def save_geojson(query: Query, paths: Sequence[Path]) -> None:
    if query.arguments.geojson is not None:
        features = to_geojson(query.network, paths)
        with atomic_text(query.arguments.geojson) as stream:
            stream.write(json.dumps(features, allow_nan=False) + "\n")


def as_json(query: Query, path: Path) -> dict[str, Any]:
    labels = _labels(query.network, path)
    known = {"labels": labels, "units": path.units, "arrivals": path.arrivals}
    keys = KEYS if path.width is None else (*KEYS, "width")
    answer = {key: getattr(path, key) for key in keys} | {k: v for k, v in known.items() if v}
    found = segments_of(query, path)
    return answer if found is None else answer | {"segments": segments_as_json(found)}


def print_path(query: Query, path: Path) -> None:
    verdict, units = path._verdict(), path.units
    if not path.optimal and path.lower_bound:
        verdict += f"; lower bound {show_amount(path.lower_bound, units.get('cost'))}"
    limits = {"delay": query.max_delay, **query.limits}
    rows = [
        ("path", " -> ".join(_names(query.network, path))),
        ("cost", f"{show_amount(path.cost, units.get('cost'))} ({verdict})"),
    ]
    if path.width is not None:
        rows.insert(1, ("width", show_amount(path.width, units.get("width"))))
    for name, total in _totals(path).items():
        limit, unit = limits.get(name), units.get(name)
        bound = "" if limit is None or limit == math.inf else f" (limit {show_amount(limit, unit)})"
        rows.append((name, show_amount(total, unit) + bound))
    if path.arrivals:
        rows.append(("arrivals", ", ".join(map(show_amount, path.arrivals))))
    if (found := segments_of(query, path)) is not None:
        rows.append(("segments", segments_as_text(found)))
    print_table(rows)


def print_paths(query: Query, paths: Sequence[Path], **first: Sequence[float]) -> None:
    """`first` has any columns that go before the cost."""
    figures, units = [{"cost": path.cost, **_totals(path)} for path in paths], paths[0].units
    header = [
        f"{name} ({units[name]})" if name in units and not _names_a_unit(name) else name
        for name in figures[0]
    ]
    columns = [_column([row[name] for row in figures]) for name in figures[0]]
    header, columns = [*first, *header], [*map(_column, first.values()), *columns]
    texts = {"path": [show_route(_names(query.network, path)) for path in paths]}
    lists = [found for path in paths if (found := segments_of(query, path)) is not None]
    if lists:
        texts["segments"] = list(map(segments_as_text, lists))
    rows = zip(*columns, *texts.values(), strict=True)
    print_table([[*header, *texts], *rows], right=range(len(header)))


def _column(values: Sequence[float]) -> list[str]:
    """Short, unless that would make different numbers look alike."""
    short = list(map(show_amount, values))
    return short if len(set(short)) == len(set(values)) else list(map(show_number, values))


def _totals(path: Path) -> dict[str, float]:
    return {"delay": path.delay, "hops": len(path.edges), **path.totals}


def _names(network: Network, path: Path) -> list[str]:
    labels = _labels(network, path) or [None] * len(path.nodes)
    return [
        str(node) if label in (None, "", str(node)) else f"{label} ({node})"
        for node, label in zip(path.nodes, labels, strict=True)
    ]


def _labels(network: Network, path: Path) -> list[str | None] | None:
    labels = network._parts.node_columns.get("label")
    if labels is None:
        return None
    found = labels[list(map(network._index.find, path.nodes))].tolist()
    return [None if label is None or label != label else str(label) for label in found]


def _names_a_unit(name: str) -> bool:
    return bool(header_unit(name)) or says_percent(name)
