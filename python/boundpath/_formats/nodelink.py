"""Node-link JSON, as networkx and D3 write it: lists of "nodes" and of "links" or "edges"."""

from __future__ import annotations

import json
import re
from typing import Any

from .._base.messages import listed, option, shown
from .._data.direction import truth
from .._data.percentages import units_in
from .._data.roles import candidates, matching
from .._errors import InputError
from .common.attributes import Graph
from .text.sizes import check_depth, too_deep
from .text.source import Loaded, Options, Source

_START = re.compile(r'(//.*\n|```.*\n)*(\{\s*("[^"]*"\s*:|\}|$)|\[\s*[{\]]|\[\[|\[$)')


def recognise(source: Source) -> bool:
    return bool(_START.match("\n".join(source.head[:9])))


def parse_json(data: bytes) -> Any:
    try:
        return json.loads(data.decode(), object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        cause = error.msg.removesuffix(" at").removesuffix(" starting")
        if not error.doc[error.pos :].strip() or cause == "Unterminated string":
            cause = "it ends too soon, so it may be truncated"
        elif error.doc.startswith(("//", "/*", "```"), error.pos):
            cause = "it may not hold comments or a code fence"
        elif error.doc[error.pos] in "]}" and error.doc[: error.pos].rstrip().endswith(","):
            cause = "a comma may not follow the last item"
        raise InputError(
            f"the JSON is not valid at column {error.colno}: {cause}", line=error.lineno
        ) from None
    except RecursionError:
        raise too_deep() from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"the JSON is not valid: {error}") from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        repeated = next(key for key, _ in pairs if members.pop(key, members) is members)
        raise InputError(f"an object gives {shown(repeated)} twice")
    return members


def read(source: Source, options: Options) -> Loaded:
    document = parse_json(source.data)
    if isinstance(document, list):  # Edges alone, which are directed as a table's rows are.
        document = {"edges": document, "directed": True}
    if not isinstance(document, dict):
        raise InputError("node-link JSON is an object with 'nodes' and 'links' or 'edges'")
    members = {key.strip().lower(): value for key, value in document.items()}
    lists = [key for key in ("links", "edges") if key in members]
    if len(lists) != 1:
        raise InputError(
            "node-link JSON has either 'links' or 'edges', and this has "
            + (listed(document) or "nothing")
        )
    graph = Graph()
    if "attrs" in members:  # rustworkx keeps the attributes of each in its "data".
        for items in (members.get("nodes"), members[lists[0]]):
            for item in items if isinstance(items, list) else ():
                data = item.get("data") if isinstance(item, dict) else None
                if isinstance(data, dict) and data.keys().isdisjoint(item):
                    item.update(item.pop("data"))
    nodes = _records(members.get("nodes", []), "nodes")
    id_key = _key(nodes, "id")
    # D3's older files have no ids: an edge gives the positions of its ends, or their names.
    edges = _records(members[lists[0]], lists[0])
    ends = [_end_key(edges, "source", options.source), _end_key(edges, "target", options.target)]
    name_key = _key(nodes, "name")
    if id_key is None and edges and isinstance(edges[0].get(ends[0]), str):
        id_key = name_key
    for position, node in enumerate(nodes):
        if id_key is None and name_key in node:
            node.setdefault("label", node[name_key])
        graph.add_node(position if id_key is None else _name(node.pop(id_key, None)), node)
    for edge in edges:
        graph.add_edge(_name(edge.pop(ends[0], None)), _name(edge.pop(ends[1], None)), edge)
    about = members.get("graph")
    if isinstance(about, dict):
        graph.crs, graph.creator = about.get("crs"), str(about.get("created_with", ""))
        graph.units = units_in(about)
    directed = truth(members.get("directed", False), "'directed'")
    return graph.loaded(directed, source.name, options, typed_ids=True)


def _records(items: Any, name: str) -> list[dict[str, Any]]:
    if not isinstance(items, list):
        raise InputError(f"{name!r} must be a list, not {shown(items)}")
    records = []
    for at, item in enumerate(items):
        if name == "nodes" and not isinstance(item, dict):
            item = {"id": item}
        if not isinstance(item, dict):
            raise InputError(f"item {at} of {name!r} must be an object, not {shown(item)}")
        records.append({key: _frozen(value, 3) for key, value in item.items()})
    return records


def _frozen(value: Any, depth: int) -> Any:
    """With tuples for lists, which is what networkx's tuples were."""
    if not isinstance(value, list | dict):
        return value
    check_depth(depth + 1)
    if isinstance(value, list):
        return tuple([_frozen(item, depth + 1) for item in value])
    return {key: _frozen(item, depth + 1) for key, item in value.items()}


def _name(value: Any) -> Any:
    if isinstance(value, dict):  # D3 replaces an edge's ends by the nodes themselves.
        value = value.get("id", value.get("index"))
    try:
        hash(value)
    except TypeError:
        raise InputError(f"{shown(value)} cannot be a node's id") from None
    return value


def _keys(records: list[dict[str, Any]]) -> list[str]:
    return list(dict.fromkeys(key for record in records[:100] for key in record))


def _key(records: list[dict[str, Any]], wanted: str) -> str | None:
    keys = _keys(records)
    return next((keys[at] for at in matching(keys, wanted)), None)


def _end_key(edges: list[dict[str, Any]], role: str, chosen: str | int | None) -> str:
    keys = _keys(edges)
    found = matching(keys, role if chosen is None else str(chosen))
    if not found and chosen is None:
        found = candidates(keys, role)
    if edges and len(found) != 1:
        raise InputError(
            f"it is not clear which of the edges' keys ({listed(keys)}) is the {role}; "
            f"name it with {option(role)}"
        )
    return keys[found[0]] if edges else role
