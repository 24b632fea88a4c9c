"""Shared-risk link groups: the edges that fail together."""

from __future__ import annotations

import re
import weakref
from collections.abc import Hashable, Iterable

from . import _native
from ._columns import as_number
from ._errors import InputError
from ._parts import Array, Parts
from ._threads import cached_property


class RiskGroups:
    """`members` has the edges of each group."""

    def __init__(self, column: Array) -> None:
        self.members: dict[Hashable, list[int]] = {}
        for edge, cell in enumerate(column.tolist()):
            try:
                for group in dict.fromkeys(groups_in(cell)):
                    self.members.setdefault(group, []).append(edge)
            except TypeError:
                raise InputError(f"edge {edge} has {cell!r} for its groups", edge=edge) from None

    @cached_property
    def native(self) -> _native.Groups:
        numbered = enumerate(self.members.values())
        return _native.Groups([(edge, group) for group, edges in numbered for edge in edges])


# By the identity of a column, which a network shares with its views, for as long as that lives.
_PARSED: dict[int, RiskGroups] = {}


def risk_groups(parts: Parts) -> RiskGroups:
    """From the attribute "srlg" or "srlgs": a group, a collection, or text such as "a;b"."""
    names = [name for name in parts.columns if name.casefold() in ("srlg", "srlgs")]
    if len(names) != 1:
        raise InputError(
            'shared-risk groups need one edge attribute named "srlg" or "srlgs"; there are '
            + ", ".join(map(repr, parts.columns))
        )
    column = parts.columns[names[0]]
    if id(column) not in _PARSED:
        _PARSED[id(column)] = RiskGroups(column)
        weakref.finalize(column, _PARSED.pop, id(column), None)
    return _PARSED[id(column)]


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
    return [group for group in groups if not _is_blank(group)]


def _is_blank(group: object) -> bool:
    return group is None or (isinstance(group, str | float) and (group == "" or group != group))
