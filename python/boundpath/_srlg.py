"""Shared-risk link groups: the edges that fail together."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable

from ._columns import as_number
from ._errors import InputError
from ._parts import Parts


def edges_by_group(parts: Parts) -> dict[Hashable, list[int]]:
    """From the attribute "srlg" or "srlgs": a group, a collection, or text such as "a;b"."""
    names = [name for name in parts.columns if name.casefold() in ("srlg", "srlgs")]
    if len(names) != 1:
        raise InputError('shared-risk groups need one edge attribute named "srlg" or "srlgs"')
    members: dict[Hashable, list[int]] = {}
    for edge, cell in enumerate(parts.columns[names[0]].tolist()):
        try:
            for group in dict.fromkeys(groups_in(cell)):
                members.setdefault(group, []).append(edge)
        except TypeError:
            raise InputError(f"edge {edge} has {cell!r} for its groups", edge=edge) from None
    return members


def groups_in(cell: object) -> list[Hashable]:
    """Text that is a plain number names the same group as that number."""
    if isinstance(cell, str):
        names: list[object] = [
            name.strip(" '\"") for name in re.split("[;,|]", cell.strip("[]{}()"))
        ]
    elif isinstance(cell, Iterable):
        names = sorted(cell, key=repr) if isinstance(cell, set | frozenset) else list(cell)
    else:
        names = [cell]
    groups = (name if (number := as_number(name)) is None else number for name in names)
    return [group for group in groups if group is not None and group != "" and group == group]
