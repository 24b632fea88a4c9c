"""TNTP networks: `<KEY> value` lines, comments after `~`, then a row for each link."""

from __future__ import annotations

import re
from typing import Any

import numpy as np

from .._base.parts import Array, Parts
from .._data.nodes import index_edges
from .._data.roles import words_of
from .._data.units import header_unit
from .._errors import InputError
from .text.cells import Cells
from .text.sizes import check_columns, check_counts
from .text.source import Loaded, Options, Source
from .text.words import Lines, ids, indices, is_count, numbers

# The usual columns in their usual order, each with the other ways that headers spell it.
_COLUMNS = {
    "init_node": "from tail init fromnode tailnode source origin a anode",
    "term_node": "to head term tonode headnode target destination bnode",
    "capacity": "cap",
    "length": "len distance dist",
    "free_flow_time": "ftime fft fftt fftime freeflow freeflowtraveltime time",
    "b": "alpha",
    "power": "beta",
    "speed": "speedlimit freeflowspeed",
    "toll": "",
    "link_type": "type",
}
_USUAL = {w: name for name, ws in _COLUMNS.items() for w in [name.replace("_", ""), *ws.split()]}
_KEY = re.compile(r"<([A-Za-z ]+)>(.*)")
_COMMENT = re.compile(rb"^[ \t]*~(.*)", re.MULTILINE)
_EMPTY_CELL = re.compile(rb"(?<=\t) *(?=\t)")
_EMPTY = "nan"


def recognise(source: Source) -> bool:
    return any(line.upper().startswith(("<NUMBER OF", "<FIRST THRU")) for line in source.head[:9])


def read(source: Source, options: Options) -> Loaded:
    data = source.data.replace(b";", b" ")
    lines = Lines.of(data, comments=b"~#")
    is_key = lines.starting(b"<")
    keys = lines[is_key][:100]
    node_count, link_count = _count(keys, "NUMBER OF NODES"), _count(keys, "NUMBER OF LINKS")
    check_counts(node_count, link_count)
    links = lines[~is_key].declared(link_count, "links")
    headers = _headers(data[: links.words.starts[links.firsts[0]]] if len(links) else b"")
    widest = max([int(links.counts.max(initial=0)), *map(len, headers[:1])])
    if (links.counts < widest).any():
        lines = Lines.of(_with_empty_cells(data, links, widest), comments=b"~#")
        links = lines[~lines.starting(b"<")]
    width = max(int(links.counts[0]) if len(links) else 0, 5)
    check_columns(width)
    header = next((names for names in headers if len(names) == width), [])
    names = _names(header, width)
    cells = dict(zip(names, links.fields(" ".join(names)), strict=True))
    nodes, tails, heads = _ends(cells.pop("init_node"), cells.pop("term_node"), node_count)
    columns = {name: _numbers(column, name) for name, column in cells.items()}
    units = {
        name: unit for name, unit in zip(names, map(header_unit, header), strict=False) if unit
    }
    roles = {"cost": "length", "delay": "free_flow_time"}
    units.update({role: units[name] for role, name in roles.items() if name in units})
    no_transit = np.asarray(nodes) < min(_count(keys, "FIRST THRU NODE", 1), 2**62)
    parts = Parts(
        nodes,
        tails,
        heads,
        directed=True,
        columns={
            **{role: columns[name] for role, name in roles.items()},
            **{name: c for name, c in columns.items() if name not in roles},
        },
        no_transit=no_transit if no_transit.any() else None,
        units={name: unit for name, unit in units.items() if name in columns or name in roles},
    )
    return Loaded(parts, links.line)


def _with_empty_cells(data: bytes, links: Lines, width: int) -> bytes:
    """With a word in each empty cell between tabs, in the rows that then have `width` words."""
    rows = data.split(b"\n")
    short = links.words.starts[links.firsts[links.counts < width]]
    line_ends = np.flatnonzero(np.frombuffer(data, np.uint8) == ord("\n"))
    for at in np.searchsorted(line_ends, short).tolist():
        cells = _EMPTY_CELL.sub(_EMPTY.encode(), rows[at].lstrip()).split()
        if len(cells) >= width and set(cells[width:]) <= {_EMPTY.encode()}:
            rows[at] = b" ".join(cells[:width])
    return b"\n".join(rows)


def _headers(top: bytes) -> list[list[str]]:
    """The ways to read a comment above the links as the names of the columns, likeliest first."""
    found = []
    for comment in reversed(_COMMENT.findall(top)[-20:]):
        text = comment.decode(errors="replace")
        found += [[name.strip() for name in text.split("\t") if name.strip()], text.split()]
    return [names for names in found if len(names) > 4 and _usual(names[0]) == "init_node"]


def _usual(name: str) -> str | None:
    return _USUAL.get("".join(words_of(name)))


def _names(header: list[str], width: int) -> list[str]:
    """By the header, or else by position, where it does not name all of the first five."""
    usual = list(_COLUMNS)
    placed = [usual[at] if at < len(usual) else f"column{at + 1}" for at in range(width)]
    names = [_usual(name) or "_".join(words_of(name)) for name in header]
    if not set(usual[:5]) <= set(names):
        names[:5] = placed[:5]
    return names if len(set(names) - {""}) == width else placed


def _ends(tails: Cells, heads: Cells, count: int) -> tuple[Any, Array, Array]:
    """The nodes are 1 to `count`, unless the links have other ids, and no more than that many."""
    nodes, named = range(1, count + 1), (ids(tails), ids(heads))
    if any(((ends < 1) | (ends > count)).any() for ends in named):
        sparse = index_edges(*named)
        if len(sparse[0]) <= count:
            return sparse
    return nodes, indices(tails, nodes), indices(heads, nodes)


def _numbers(cells: Cells, name: str) -> Array:
    """With NaN for an empty cell."""
    try:
        return numbers(cells, name)
    except InputError:
        given = np.flatnonzero([cells.text(row) != _EMPTY for row in range(len(cells))])
        column = np.full(len(cells), np.nan)
        column[given] = numbers(cells[given], name)
        return column


def _count(keys: Lines, name: str, default: int | None = None) -> int:
    for row in range(len(keys)):
        found = _KEY.fullmatch(keys.text(row))
        if found and found[1].upper().split() == name.split():
            if not is_count(found[2].strip()):
                raise keys.unexpected(row, f"a count after <{name}>")
            return int(found[2])
    if default is None:
        raise InputError(f"there is no <{name}> line; a TNTP network is in the *_net.tntp file")
    return default
