"""REPETITA's topologies: `NODES n` and `EDGES m`, each followed by column names and its rows."""

from __future__ import annotations

import re

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array, Parts
from .._data.coordinates import are_degrees
from .text.cells import Cells
from .text.sizes import check_counts
from .text.source import Loaded, Options, Source
from .text.words import Lines, indices, numbers


def recognise(source: Source) -> bool:
    return bool(re.fullmatch(r"NODES\s+\d+", source.head[0], re.IGNORECASE))


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data)
    (node_count,) = lines.header(0, "NODES <count>")
    check_counts(node_count, node_count, lines.line(0))
    lines.header(1, "label x y")
    # The count is checked against where the section really ends.
    titles = np.flatnonzero(lines.starting(b"Ee") & (lines.counts == 2))
    edges_at = int(titles[0]) if len(titles) else len(lines)
    labels, x, y = lines[2:edges_at].declared(node_count, "nodes").fields("label x y")
    (edge_count,) = lines.header(edges_at, "EDGES <count>")
    shape = "label src dest weight bw delay"
    lines.header(edges_at + 1, shape)
    edges = lines[edges_at + 2 :].declared(edge_count, "edges")
    names, tails, heads, weight, bandwidth, delay = edges.fields(shape)
    columns = {"cost": numbers(weight, "weight"), "delay": numbers(delay, "delay")}
    columns["weight"] = columns["cost"]
    columns["bandwidth"] = columns["bw"] = numbers(bandwidth, "bandwidth")
    columns["label"] = _texts(names)
    node_columns = {"label": _texts(labels)}
    east, north = numbers(x, "x"), numbers(y, "y")
    # A node whose place is unknown stands at 0, 0.
    known = (east != 0) | (north != 0)
    geographic = bool(known.any()) and are_degrees(east, north)
    if geographic:
        node_columns.update(x=np.where(known, east, np.nan), y=np.where(known, north, np.nan))
    elif known.any():
        node_columns.update(x=east, y=north)
    nodes = range(node_count)
    ends = indices(tails, nodes), indices(heads, nodes)
    units = {"bandwidth": "kbit/s", "bw": "kbit/s"}
    # The files without coordinates keep the delays of their origins, such as Rocketfuel's.
    if geographic:
        units["delay"] = "us"
    parts = Parts(nodes, *ends, True, columns, node_columns, geographic, units=units)
    return Loaded(parts, edges.line)


def _texts(cells: Cells) -> Array:
    texts, codes = cells.distinct()
    return as_objects(texts)[codes]
