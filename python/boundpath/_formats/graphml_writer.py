"""Writing GraphML."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import repeat

from .._base.messages import listed, shown
from .._base.parts import Array, Parts
from .._errors import InputError
from .common.output import attribute_text, dropped, holds_only_text, node_list, retyped, warn_of
from .graphml import IDS
from .text.atomic import atomic_text
from .text.source import Options

_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TYPES = {"i": "long", "f": "double"}


def write(parts: Parts, path: str, options: Options) -> None:
    losses = dropped(parts, parts.columns, parts.node_columns)
    attributes = [*parts.columns.items(), *parts.node_columns.items()]
    losses += retyped(
        [name for name, c in attributes if c.dtype == object and not holds_only_text(c, name)]
    )
    nodes = node_list(parts)
    integers = all(type(node) is int for node in nodes)
    ids = [_escaped(str(node)) for node in nodes]
    if len(set(ids)) < len(ids):
        owners = dict(zip(ids, nodes, strict=True))
        node, twin = next((n, owners[i]) for i, n in zip(ids, nodes, strict=True) if owners[i] != n)
        raise InputError(
            f"GraphML cannot tell the nodes {shown(node)} and {shown(twin)} apart; write .npz"
        )
    if not integers and (changed := [node for node in nodes if not isinstance(node, str)]):
        losses.append(f"the exact names of nodes such as {listed(changed, 3)} (they become text)")
    about = {IDS: "integers" if integers else "text"}
    if parts.geographic:
        about["crs"] = "epsg:4326"
    warn_of(losses, path, "GraphML")
    with atomic_text(path) as stream:
        stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        stream.writelines(_key("graph", at, name, "string") for at, name in enumerate(about))
        for domain, columns in (("node", parts.node_columns), ("edge", parts.columns)):
            for at, (name, column) in enumerate(columns.items()):
                stream.write(_key(domain, at, name, _TYPES.get(column.dtype.kind, "string")))
        stream.write(f'  <graph edgedefault="{"directed" if parts.directed else "undirected"}">\n')
        for at, value in enumerate(about.values()):
            stream.write(f'    <data key="g{at}">{value}</data>\n')
        for name, data in zip(ids, _data("n", parts.node_columns), strict=False):
            stream.write(f'    <node id="{name}">{data}</node>\n')
        ends = parts.tails.tolist(), parts.heads.tolist()
        for tail, head, data in zip(*ends, _data("e", parts.columns), strict=False):
            stream.write(f'    <edge source="{ids[tail]}" target="{ids[head]}">{data}</edge>\n')
        stream.write("  </graph>\n</graphml>\n")


def _key(domain: str, at: int, name: str, kind: str) -> str:
    return (
        f'  <key id="{domain[0]}{at}" for="{domain}" attr.name="{_escaped(name)}" '
        f'attr.type="{kind}"/>\n'
    )


def _data(prefix: str, columns: Mapping[str, Array]) -> Iterator[str]:
    """The <data> elements of each row."""
    cells = [_cells(f"{prefix}{at}", *item) for at, item in enumerate(columns.items())]
    return map("".join, zip(*cells, strict=True)) if cells else repeat("")


def _cells(key: str, name: str, column: Array) -> Iterator[str]:
    for value in column.tolist():
        text = attribute_text(value, name)
        if text is not None and column.dtype == object:
            text = _escaped(text)
        elif text in ("inf", "-inf"):
            text = text.upper()
        yield "" if text is None else f'<data key="{key}">{text}</data>'


def _escaped(text: str) -> str:
    if _NOT_XML.search(text):
        raise InputError(f"XML cannot hold a control character as in {shown(text)}; write .npz")
    return text.translate(_ESCAPES)
