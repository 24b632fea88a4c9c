"""GraphML. The reader refuses entities, so none is expanded or fetched."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import repeat
from typing import Any, NamedTuple
from xml.parsers import expat

from .._base.messages import listed, shown
from .._base.parts import Array, Parts
from .._data.direction import mixed_directions, truth
from .._data.numbers import is_missing, plain_number
from .._data.percentages import units_in
from .._errors import InputError
from .common.attributes import Graph
from .common.output import attribute_text, dropped, holds_only_text, node_list, retyped, warn_of
from .nodelink import parse_json
from .text.atomic import atomic_text
from .text.sizes import check_columns, check_depth
from .text.source import Loaded, Options, Source

IDS = "boundpath.ids"
"""Our writer's attribute of the graph: "integers" or "text". Its other text is meant as text."""
UNITS = "boundpath.units"
"""Likewise: a JSON object, with the unit of each attribute that has one."""

_XML = re.compile(r"<(\?xml|!--|!DOCTYPE|(\w+:)?graphml)", re.IGNORECASE)
_BY_NETWORKX = b"<?xml version='1.0' encoding='utf-8'?>\n<graphml xmlns="
_YED_LABELS = ("NodeLabel", "EdgeLabel", "Label.Text")
_NUMERIC = ("int", "long", "float", "double")
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;"} | {c: f"&#{ord(c)};" for c in "\t\n\r"}
)
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_TYPES = {"i": "long", "f": "double"}


class _Key(NamedTuple):
    name: str
    type: str
    domain: str


@dataclass
class _Element:
    tag: str
    line: int
    attributes: dict[str, str]
    data: dict[str, Any] = field(default_factory=dict)
    text: list[str] = field(default_factory=list)
    has_children: bool = False
    markup: str = ""
    """The tag of another program's own element, whose `tag` is empty."""


def recognise(source: Source) -> bool:
    return bool(_XML.match(source.head[0]))


def read(source: Source, options: Options) -> Loaded:
    reader = _Reader(options)
    reader.parse(source.data)
    if reader.default_directed is None:
        raise InputError("there is no <graph> element")
    graph = reader.graph
    graph.crs = reader.graph_data.get("crs")
    graph.creator = str(reader.graph_data.get("created_with", ""))
    graph.verbatim = reader.graph_data.get(IDS) in ("integers", "text")
    if reader.graph_data.get(IDS) == "integers":
        graph.ids, graph.ends = list(map(_integer, graph.ids)), list(map(_integer, graph.ends))
    if graph.verbatim:
        graph.units = _units(reader.graph_data.get(UNITS, "{}"))
    else:
        graph.units = units_in(reader.graph_data)
    directed = reader.default_directed if reader.directed is None else reader.directed
    _keep_edge_ids(graph, reader.edge_ids, directed, source.data.startswith(_BY_NETWORKX))
    return graph.loaded(directed, source.name, options, typed_ids=False)


def _integer(name: Any) -> Any:
    number = plain_number(name)
    return number if isinstance(number, int) else name


def _units(text: object) -> dict[str, str]:
    units = parse_json(str(text).encode())
    if not isinstance(units, dict) or not all(isinstance(unit, str) for unit in units.values()):
        raise InputError(f"{UNITS} must give a unit for each of some attributes")
    return units


def _keep_edge_ids(graph: Graph, ids: list[str | None], directed: bool, by_networkx: bool) -> None:
    """networkx and OSMnx write a multigraph's keys as the ids, which may then repeat."""
    given, rows = [name for name in ids if name is not None], list(range(len(ids)))
    if not given:
        return
    repeated = len(set(given)) < len(given)
    if not repeated:
        graph.edges.values.setdefault("id", (rows, ids))
    pairs = zip(graph.ends[0::2], graph.ends[1::2], strict=True)
    parallel = len(set(pairs if directed else map(frozenset, pairs))) < len(ids)
    if repeated or (len(given) == len(ids) and (by_networkx or parallel)):
        keys = [name and _integer(name) for name in ids]
        graph.edges.values.setdefault("key", (rows, keys))


class _Reader:
    def __init__(self, options: Options) -> None:
        self.graph = Graph()
        self.graph_data: dict[str, Any] = {}
        self.edge_ids: list[str | None] = []
        self.default_directed: bool | None = None
        self.directed: bool | None = None
        self._options = options
        self._keys: dict[str, _Key] = {}
        self._open: list[_Element] = []
        self._directions: list[bool] = []
        self._blank_lines = 0
        self._parser = parser = expat.ParserCreate("utf-8")
        parser.buffer_text = True
        parser.StartElementHandler = self._start
        parser.EndElementHandler = self._end
        parser.CharacterDataHandler = self._text
        parser.EntityDeclHandler = parser.SkippedEntityHandler = self._entity

    def parse(self, data: bytes) -> None:
        body = data.lstrip()
        self._blank_lines = data.count(b"\n", 0, len(data) - len(body))
        try:
            for start in range(0, len(body), 2**26):
                self._parser.Parse(body[start : start + 2**26], False)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if self._open and cause in ("no element found", "unclosed token", "partial character"):
                cause = f"it ends inside <{self._open[-1].tag}>, so it may be truncated"
            line = error.lineno + self._blank_lines
            raise InputError(f"the XML is not well formed: {cause}", line=line) from None

    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._blank_lines

    def _entity(self, name: str, *_: object) -> None:
        raise InputError(f"XML entities such as {shown(name)} are not allowed", line=self._line())

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        element = _Element(tag.rpartition(":")[2], self._line(), attributes)
        if not self._open and element.tag != "graphml":
            raise InputError(f"this is XML, but <{tag[:40]}> and not GraphML", line=element.line)
        if self._open:
            parent = self._open[-1]
            parent.has_children = True
            if parent.tag in ("data", "default", ""):  # Another program's own markup.
                element.tag, element.markup = "", element.tag
        self._open.append(element)
        check_depth(len(self._open), element.line)
        if element.tag == "key":
            self._declare(element)
        elif element.tag == "graph":
            self._enter_graph(element)
        elif element.tag == "hyperedge":
            raise InputError("hyperedges are not supported", line=element.line)

    def _declare(self, element: _Element) -> None:
        given = element.attributes
        name = given.get("attr.name") or given.get("id", "")
        kind, domain = given.get("attr.type", "string").lower(), given.get("for", "all")
        self._keys[given.get("id", "")] = _Key(name.strip(), kind, domain)
        check_columns(len(self._keys), element.line)

    def _enter_graph(self, element: _Element) -> None:
        default = element.attributes.get("edgedefault", "undirected").strip().lower()
        if default not in ("directed", "undirected"):
            raise InputError(
                f"edgedefault must be 'directed' or 'undirected', not {shown(default)}",
                line=element.line,
            )
        if not self._directions:
            if self.default_directed is not None:
                raise InputError("there is a second graph; a file must hold one", line=element.line)
            self.default_directed = default == "directed"
        self._directions.append(default == "directed")

    def _text(self, text: str) -> None:
        if self._open[-1].tag in ("data", "default") or self._open[-1].markup in _YED_LABELS:
            self._open[-1].text.append(text)

    def _end(self, tag: str) -> None:
        element = self._open.pop()
        if element.tag == "data" and not element.has_children:
            key = self._key(element.attributes.get("key"), element.line)
            self._open[-1].data[key.name] = _value("".join(element.text), key)
        elif element.tag == "default" and self._open[-1].tag == "key" and not element.has_children:
            key = self._key(self._open[-1].attributes.get("id", ""), element.line)
            for domain, elements in (("node", self.graph.nodes), ("edge", self.graph.edges)):
                if key.domain in (domain, "all"):
                    elements.defaults[key.name] = _value("".join(element.text), key)
        elif element.markup:
            self._keep_drawing(element)
        elif element.tag == "node":
            self.graph.add_node(element.attributes.get("id"), element.data, element.line)
        elif element.tag == "edge":
            self._add_edge(element)
        elif element.tag == "graph":
            self._directions.pop()
            self.graph_data = element.data

    def _keep_drawing(self, element: _Element) -> None:
        """The text and the place that yEd gives a node or an edge. The first of each counts."""
        if element.markup not in (*_YED_LABELS, "Label", "Geometry"):
            return
        owner = next((one for one in reversed(self._open) if one.tag in ("node", "edge")), None)
        if owner is None:
            return
        given = element.attributes
        if text := ("".join(element.text) or given.get("Text", "")).strip():
            owner.data.setdefault("label", text)
        box = [plain_number(given.get(name, "")) for name in ("x", "y", "width", "height")]
        sizes = [float(size) for size in box if size is not None and abs(size) < 1e300]
        if element.markup == "Geometry" and len(sizes) == 4:
            owner.data.setdefault("x", sizes[0] + sizes[2] / 2)
            owner.data.setdefault("y", -sizes[1] - sizes[3] / 2)  # On a screen, y runs down.

    def _key(self, name: str | None, line: int) -> _Key:
        if name not in self._keys:
            raise InputError(f"no <key> above declares {shown(name)}", line=line)
        return self._keys[name]

    def _add_edge(self, element: _Element) -> None:
        given = element.attributes
        if not self._directions:
            raise InputError("this <edge> is outside the <graph>", line=element.line)
        directed = self._directions[-1]
        if "directed" in given:
            directed = truth(given["directed"], "'directed'", element.line)
        if self.directed == (not directed) and self._options.directed is None:
            raise mixed_directions(element.line)
        self.directed = directed
        self.graph.add_edge(given.get("source"), given.get("target"), element.data, element.line)
        self.edge_ids.append(given.get("id"))


def _value(text: str, key: _Key) -> object:
    """Text that is not of the declared type stays text, and is an error only if it is used."""
    bare = text.strip()
    if key.type in _NUMERIC:
        number = plain_number(bare)
        if number is None:
            return None if is_missing(bare) else bare
        return float(bare) if key.type in ("float", "double") and len(bare) < 16 else number
    if key.type == "boolean":
        return {"true": 1, "1": 1, "false": 0, "0": 0}.get(bare.lower(), bare or None)
    return text


def write(parts: Parts, path: str, options: Options) -> None:
    losses = dropped(replace(parts, units={}), parts.columns, parts.node_columns)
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
    if parts.units:
        about[UNITS] = _escaped(json.dumps(dict(parts.units)))
    warn_of(losses, path, "GraphML")
    with atomic_text(path) as stream:
        stream.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        stream.write('<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n')
        stream.writelines(
            _key_element("graph", at, name, "string") for at, name in enumerate(about)
        )
        for domain, columns in (("node", parts.node_columns), ("edge", parts.columns)):
            for at, (name, column) in enumerate(columns.items()):
                stream.write(
                    _key_element(domain, at, name, _TYPES.get(column.dtype.kind, "string"))
                )
        stream.write(f'  <graph edgedefault="{"directed" if parts.directed else "undirected"}">\n')
        for at, value in enumerate(about.values()):
            stream.write(f'    <data key="g{at}">{value}</data>\n')
        for name, data in zip(ids, _data("n", parts.node_columns), strict=False):
            stream.write(f'    <node id="{name}">{data}</node>\n')
        ends = parts.tails.tolist(), parts.heads.tolist()
        for tail, head, data in zip(*ends, _data("e", parts.columns), strict=False):
            stream.write(f'    <edge source="{ids[tail]}" target="{ids[head]}">{data}</edge>\n')
        stream.write("  </graph>\n</graphml>\n")


def _key_element(domain: str, at: int, name: str, kind: str) -> str:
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
