"""The filters of `Network.where` and `Network.without`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.checks import is_integer
from .._base.columns import as_objects, as_sequence
from .._base.messages import listed
from .._base.parts import Mask, Parts
from .._errors import InputError
from .conditions import Condition, meeting
from .nodes import NodeIndex
from .srlg import groups_in, risk_groups


def keep_edges(parts: Parts, mask: Any) -> Parts:
    if isinstance(mask, str):
        mask = meeting(parts, Condition.parse(mask))
    flags = as_sequence(mask, "the mask")
    if isinstance(flags, list) or flags.dtype == object:
        plain = set(map(type, flags)) <= {bool, np.bool_}
        flags = np.array(flags, dtype=bool) if plain else as_objects(flags)
    keep = flags if len(flags) else flags.astype(bool)
    if keep.dtype != bool or keep.shape != parts.tails.shape:
        raise InputError(
            f"where needs True or False for each of the {len(parts.tails)} edges, not "
            f"{len(keep)} of {keep.dtype}; compare an attribute, as in net['bandwidth'] >= 4e6"
        )
    return replace(parts, excluded_edges=_either(parts.excluded_edges, ~keep))


def exclude(
    parts: Parts, index: NodeIndex, nodes: Any, edges: Any, srlgs: Any, transit: Any
) -> Parts:
    closed = np.zeros(len(parts.tails), dtype=bool)
    edges = as_sequence(edges, "edges")
    if isinstance(edges, np.ndarray) and edges.dtype.kind in "iu":
        known = (edges >= 0) & (edges < len(closed))
        closed[edges[known]] = True
        edges = edges[~known].tolist()
    for edge in edges:
        closed[_positions(parts, index, edge)] = True
    if len(srlgs := as_sequence(srlgs, "srlgs")):
        closed[risk_groups(parts).edges_in(_each_group(srlgs))] = True
    removed = _node_mask(index, nodes, "nodes")
    if removed is not None:
        closed |= removed[parts.tails] | removed[parts.heads]
    return replace(
        parts,
        excluded_edges=_either(parts.excluded_edges, closed if closed.any() else None),
        excluded_nodes=_either(parts.excluded_nodes, removed),
        no_transit=_either(parts.no_transit, _node_mask(index, transit, "transit")),
    )


def _each_group(srlgs: Iterable[Any]) -> list[Any]:
    groups = groups_in(srlgs)
    try:
        return list(dict.fromkeys(groups))
    except TypeError:
        raise InputError("srlgs must be a flat list of groups") from None


def _positions(parts: Parts, index: NodeIndex, edge: Any) -> Any:
    """An edge is its position, a pair of nodes for every edge between them, or that and a key."""
    if isinstance(edge, tuple | list) and len(edge) in (2, 3):
        tail, head = map(index.find, edge[:2])
        between = (parts.tails == tail) & (parts.heads == head)
        if not parts.directed:
            between |= (parts.tails == head) & (parts.heads == tail)
        found, which = np.flatnonzero(between).tolist(), f"from {edge[0]!r} to {edge[1]!r}"
        if found and len(edge) == 3:
            if "key" not in parts.columns:
                raise InputError(f"{edge!r} is not an edge, since these edges have no keys")
            keys = parts.columns["key"][found].tolist()
            found = [at for at, key in zip(found, keys, strict=True) if key == edge[2]]
            which += f" with the key {edge[2]!r}; the keys there are {listed(keys)}"
        if not found:
            raise InputError(f"there is no edge {which}")
        return found
    if not is_integer(edge) or not 0 <= edge < len(parts.tails):
        raise InputError(
            f"{edge!r} is not an edge: give a position from 0 to {len(parts.tails) - 1}, "
            "or a pair of nodes"
        )
    return edge


def _node_mask(index: NodeIndex, nodes: Any, name: str) -> Mask | None:
    found = index.find_all(nodes, name)
    if not len(found):
        return None
    mask = np.zeros(len(index.names), dtype=bool)
    mask[found] = True
    return mask


def _either(old: Mask | None, new: Mask | None) -> Mask | None:
    if old is None or new is None:
        return new if old is None else old
    return old | new
