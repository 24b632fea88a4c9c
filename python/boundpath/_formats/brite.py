"""BRITE's output: lines about the model, a list of nodes and a list of edges."""

from __future__ import annotations

import re

import numpy as np

from .._base.messages import option
from .._base.parts import Array, Parts
from .._data.numbers import typed_texts
from .._errors import InputError
from .text.cells import Cells
from .text.sizes import check_counts
from .text.source import Loaded, Options, Source
from .text.words import Lines, indices, listed_nodes, numbers

_TOPOLOGY = re.compile(r"Topology:\s*\(\s*(\d{1,30})\s*Nodes,\s*(\d{1,30})\s*Edges", re.IGNORECASE)


def recognise(source: Source) -> bool:
    return bool(_TOPOLOGY.match(source.head[0]))


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data)
    counts = _TOPOLOGY.match(lines.text(0)) if len(lines) else None
    if not counts:
        raise lines.unexpected(0, "'Topology: ( n Nodes, m Edges )'")
    node_count, edge_count = map(int, counts.groups())
    check_counts(node_count, edge_count, lines.line(0))
    nodes_at = _section(lines, "Nodes", 0)
    edges_at = _section(lines, "Edges", nodes_at)
    places = lines[nodes_at + 1 : edges_at].declared(node_count, "nodes")
    edges = lines[edges_at + 1 :].declared(edge_count, "edges")
    names, x, y, _, _, system, kind = places.fields("id x y in out AS type", more=True)
    _, tails, heads, *metrics, _, _, link = edges.fields(
        "id from to length delay bandwidth AS AS type", more=True
    )
    nodes = listed_nodes(names)
    columns = {
        name: numbers(cells, name)
        for name, cells in zip(("length", "delay", "bandwidth"), metrics, strict=True)
    }
    if len(edges) and (columns["delay"] == -1).all():  # What BRITE writes where it has no delays.
        del columns["delay"]
    parts = Parts(
        nodes,
        indices(tails, nodes),
        indices(heads, nodes),
        _is_directed(edges, options),
        {**columns, "type": _texts(link)},
        {"x": numbers(x, "x"), "y": numbers(y, "y"), "as": _texts(system), "type": _texts(kind)},
        units={"delay": "ms"} if "delay" in columns else {},
    )
    return Loaded(parts, edges.line)


def _section(lines: Lines, title: str, after: int) -> int:
    for row in np.flatnonzero(lines.starting((title[0] + title[0].lower()).encode())).tolist():
        if row > after and lines.text(row).lower().startswith(title.lower()):
            return int(row)
    raise lines.unexpected(len(lines), f"'{title}:'")


def _texts(cells: Cells) -> Array:
    texts, codes = cells.distinct()
    return typed_texts(texts)[codes]


def _is_directed(edges: Lines, options: Options) -> bool:
    """The Java generator ends each edge with U or D."""
    last = edges.words.starts[edges.firsts + edges.counts - 1]
    directed = (edges.counts > 9) & (edges.words.buffer.bytes[last] == ord("D"))
    if options.directed is None and directed.any() and not directed.all():
        raise InputError(
            f"some edges are directed and some are not; choose with {option('directed', True)}",
            line=edges.line(int((directed != directed[0]).argmax())),
        )
    return bool(directed.any())
