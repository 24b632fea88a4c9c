"""GML, as the Internet Topology Zoo, networkx, Gephi and yEd write it.

The parser is ours because networkx's refuses the Zoo's undeclared parallel edges.
"""

from __future__ import annotations

import html
import math
import re
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from .._base.messages import shown
from .._data.direction import mixed_directions, truth
from .._data.numbers import plain_number
from .._data.percentages import GRAPH_KEY, units_in
from .._errors import InputError
from .common.attributes import Graph, clash
from .text.sizes import check_depth
from .text.source import Loaded, Options, Source

_TOKEN = re.compile(r'"[^"]*"?|[\[\]]|#.*|[^\s\[\]"]+')
_KEY = re.compile(r"[^\W\d]")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_NAMING = ("id", "source", "target", "label")
_ENTITY = re.compile(r"&#?\w{1,10};")
_START = re.compile(r'(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){0,20}graph\s*\[', re.IGNORECASE)


class _List(NamedTuple):
    line: int
    pairs: list[tuple[str, Any]]


def recognise(source: Source) -> bool:
    return bool(_START.match("\n".join(source.head[:30])))


def read(source: Source, options: Options) -> Loaded:
    outermost = _parse(source.data.decode()).pairs
    found = [
        value for key, value in outermost if key.lower() == "graph" and isinstance(value, _List)
    ]
    if len(found) != 1:
        raise InputError(f"a GML file must hold one 'graph [ ... ]', and this has {len(found)}")
    about = {key.lower(): value for key, value in outermost + found[0].pairs}
    graph = Graph(creator=str(about.get("creator", about.get("created_with", ""))))
    directed = False
    for key, value in found[0].pairs:
        kind = key.lower()
        if kind in ("node", "edge") and not isinstance(value, _List):
            raise InputError(f"expected '[' after {key!r}, not {shown(value)}")
        if kind == "node":
            attributes = _attributes(value)
            graph.add_node(_take(attributes, "id", value.line), attributes, value.line)
        elif kind == "edge":
            attributes = _attributes(value)
            tail, head = (_take(attributes, end, value.line) for end in ("source", "target"))
            graph.add_edge(tail, head, attributes, value.line)
        elif kind == "directed":
            directed = truth(value, "'directed'")
        elif kind == "crs":
            graph.crs = value
        elif kind == GRAPH_KEY:
            graph.units = units_in({GRAPH_KEY: value})
    if "Gephi" in graph.creator and "directed" in graph.edges.values:
        directed = _direction_of_edges(graph, directed, options)
    if "creator" not in about:
        _name_by_labels(graph)
    return graph.loaded(directed, source.name, options, typed_ids=True)


def _direction_of_edges(graph: Graph, default: bool, options: Options) -> bool:
    """Gephi may say it on each edge."""
    rows, values = graph.edges.values["directed"]
    directions = {truth(value, "'directed'") for value in values}
    if len(rows) < len(graph.edges.lines):
        directions.add(default)
    if len(directions) > 1 and options.directed is None:
        raise mixed_directions(None)
    return directions.pop()


def _name_by_labels(graph: Graph) -> None:
    """networkx numbers the nodes from 0, and writes their names as labels.

    Either finds a node. But where a name is the number of another node, the names must win.
    """
    count, (_, labels) = len(graph.ids), graph.nodes.values.get("label", ([], []))
    if graph.ids != list(range(count)) or not all(isinstance(label, str) for label in labels):
        return
    if len(set(labels)) != count or not clash(graph.ids, labels):
        return
    if not set(graph.ends) <= set(graph.ids):
        return
    names = [int(label) if _INTEGER.fullmatch(label) else label for label in labels]
    del graph.nodes.values["label"]
    graph.nodes.values["id"] = (list(range(count)), graph.ids)
    by_id: dict[Hashable, Hashable] = dict(enumerate(names))
    graph.ids, graph.ends = names, [by_id[end] for end in graph.ends]


def _tokens(text: str) -> Iterator[tuple[str, int]]:
    line, counted = 1, 0
    for found in _TOKEN.finditer(text):
        line += text.count("\n", counted, found.start())
        counted = found.start()
        if text[counted] != "#":
            yield found[0], line


def _parse(text: str) -> _List:
    open_lists = [_List(1, [])]
    tokens = _tokens(text)
    for key, line in tokens:
        if key == "]" and len(open_lists) > 1:
            open_lists.pop()
            continue
        if not _KEY.match(key):
            raise InputError(f"expected a key, not {shown(key)}", line=line)
        token, _ = next(tokens, ("", 0))
        if token == "[":
            inner = _List(line, [])
            open_lists[-1].pairs.append((key, inner))
            open_lists.append(inner)
            check_depth(len(open_lists) - 1, line)
        else:
            open_lists[-1].pairs.append((key, _value(key, token, line)))
    if len(open_lists) > 1:
        raise InputError(
            "the '[' here is never closed; the file may be truncated", line=open_lists[-1].line
        )
    return open_lists[0]


def _value(key: str, token: str, line: int) -> object:
    if len(token) > 1 and token[0] == token[-1] == '"':
        return _ENTITY.sub(lambda found: html.unescape(found[0]), token[1:-1])
    # Gephi writes a name without quotes.
    is_word = token not in ("", "]") and token[0] != '"'
    if key in _NAMING and is_word and (plain_number(token) is None or token.isalpha()):
        return token
    number = math.nan if token.upper() == "NAN" else plain_number(token)
    if number is not None:
        return number
    if token.lower() in ("true", "false"):
        return token.lower() == "true"
    if not token or token[0] == '"':
        raise InputError(f"the file ends in the value of {shown(key)}; it is truncated", line=line)
    raise InputError(
        f"the value of {shown(key)} is {shown(token)}, which is neither a number nor in quotes",
        line=line,
    )


def _attributes(element: _List) -> dict[str, Any]:
    """A key that repeats gives a tuple, and one in a nested list is named like "list.key".

    Of a drawing, only the place and the text are kept.
    """
    gathered: dict[str, list[Any]] = {}
    drawn: dict[str, Any] = {}
    for key, value in element.pairs:
        if not isinstance(value, _List):
            gathered.setdefault(key, []).append(value)
        elif key in ("graphics", "LabelGraphics"):
            names = {"x": "x", "y": "y"} if key == "graphics" else {"text": "label"}
            drawn |= {
                names[k]: v for k, v in value.pairs if k in names and not isinstance(v, _List)
            }
        else:
            for inner, item in _attributes(value).items():
                gathered.setdefault(f"{key}.{inner}", []).append(item)
    return drawn | {key: _one_or_all(values) for key, values in gathered.items()}


def _one_or_all(values: list[Any]) -> Any:
    if values[0] == "_networkx_list_start":  # How networkx marks a list of one item.
        return tuple(values[1:])
    return values[0] if len(values) == 1 else tuple(values)


def _take(attributes: dict[str, Any], key: str, line: int) -> Hashable:
    value: Hashable = attributes.pop(key, None)
    if isinstance(value, tuple):
        raise InputError(f"{key!r} is given more than once", line=line)
    return value
