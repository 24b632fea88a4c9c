"""Shared-risk link groups: the edges that fail together."""

from __future__ import annotations

import re
import weakref
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from itertools import count
from typing import Any

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.columns import as_number
from .._base.messages import warn
from .._base.parts import Array, Parts
from .._base.threads import cached_property
from .._errors import InputError
from .roles import is_srlg

_SEPARATORS = ",|\n\r\t"
_CONSTRUCTOR = re.compile(r"\b(np\.\w+|array|frozenset|set)\(")
_BETWEEN_QUOTES = re.compile(r"""['"] +['"]""")
_NO_GROUP = {"", "-", "n/a", "#n/a", "<na>", "nan", "null", "none"}
_ITEMS_BETWEEN_CHECKS = 1024


class RiskGroups:
    """`numbers` counts the groups from 0, and edge `edges[i]` is in group `groups[i]`."""

    def __init__(self, column: Array, budget: Budget | None) -> None:
        # Cells are cut into pieces, and each distinct piece, a text or a group, is read only once.
        pieces: dict[str | tuple[Hashable], int] = defaultdict(count().__next__)
        flat: list[int] = []
        counts = []
        for edge, cell in _within(budget, column.tolist()):
            own = _pieces(cell) if isinstance(cell, str) else list(zip(groups_in(cell)))
            try:
                flat += map(pieces.__getitem__, own)
            except TypeError:
                raise InputError(f"edge {edge} has {cell!r} for its groups", edge=edge) from None
            counts.append(len(own))
        self.numbers: dict[Hashable, int] = defaultdict(count().__next__)
        named: list[int] = []
        ends, spaced = [0], []
        for _, piece in _within(budget, pieces):
            groups = _groups_in_piece(piece) if isinstance(piece, str) else piece
            named += map(self.numbers.__getitem__, groups)
            ends.append(len(named))
            if isinstance(piece, str) and " " in piece and not {"'", '"'} & set(piece):
                spaced += [name for name in groups if isinstance(name, str) and " " in name]
        self.numbers = dict(self.numbers)
        used = np.array(flat, dtype=np.intp)
        first, sizes = np.array(ends)[used], np.diff(ends)[used]
        places = np.repeat(first + sizes - np.cumsum(sizes), sizes) + np.arange(sizes.sum())
        edges = np.repeat(np.repeat(np.arange(len(column), dtype=np.int64), counts), sizes)
        pairs = np.sort(edges << 32 | np.array(named, dtype=np.int64)[places])
        pairs = pairs[np.diff(pairs, prepend=-1) > 0]
        self.edges, self.groups = (pairs >> 32).astype(np.uint32), pairs.astype(np.uint32)
        self.doubtful = self._doubtful(list(dict.fromkeys(spaced)), max(counts, default=0) > 1)

    def _doubtful(self, spaced: list[str], divided: bool) -> str | None:
        """A name whose words, if they were groups, would be shared with other edges."""
        uses = Counter(word for name in spaced for word in set(name.split()))
        for name in spaced:
            if any(
                _group(w) in self.numbers or (uses[w] > 1 and not divided) for w in name.split()
            ):
                return name
        return None

    def edges_in(self, groups: list[Hashable]) -> Array:
        for group in groups:
            if group not in self.numbers:
                some = ", ".join(map(repr, list(self.numbers)[:20]))
                raise InputError(f"no edge is in the shared-risk group {group!r}; there are {some}")
        return np.compress(
            np.isin(self.groups, [self.numbers[group] for group in groups]), self.edges
        )

    @cached_property
    def native(self) -> _native.Groups:
        return _native.Groups(self.edges, self.groups)


def _within(budget: Budget | None, items: Iterable[Any]) -> Iterator[tuple[int, Any]]:
    """As `enumerate`, until the time is up."""
    for at, item in enumerate(items):
        if at and not at % _ITEMS_BETWEEN_CHECKS and budget and not budget.left().seconds:
            raise budget.error("time", "the shared-risk groups were read")
        yield at, item


# By the identity of a column, which a network shares with its views, for as long as that lives.
_PARSED: dict[int, RiskGroups] = {}


def risk_groups(parts: Parts, budget: Budget | None = None) -> RiskGroups:
    """From the attribute "srlg" or "srlgs": a group, a collection, or text such as "a;b"."""
    names = [name for name in parts.columns if is_srlg(name)]
    if len(names) != 1:
        raise InputError(
            'shared-risk groups need one edge attribute named "srlg" or "srlgs"; there are '
            + ", ".join(map(repr, parts.columns))
        )
    column = parts.columns[names[0]]
    if id(column) not in _PARSED:
        _PARSED[id(column)] = RiskGroups(column, budget)
        weakref.finalize(column, _PARSED.pop, id(column), None)
    if name := _PARSED[id(column)].doubtful:
        warn(
            f"{name!r} is taken for one shared-risk group, but may be several; put ';' between "
            "groups, or quotes around a name that has a space"
        )
    return _PARSED[id(column)]


def groups_in(cell: object) -> list[Hashable]:
    """The groups in a text or a collection, or the one that `cell` is."""
    if isinstance(cell, str):
        return [group for piece in _pieces(cell) for group in _groups_in_piece(piece)]
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=repr)
    groups = map(_group, cell if isinstance(cell, Iterable) else [cell])
    return [group for group in groups if group is not None]


def _pieces(cell: str) -> list[str]:
    for separator in _SEPARATORS:
        cell = cell.replace(separator, ";")
    # R writes NA for a missing cell. Among other groups it is a name.
    return [] if cell == "NA" else cell.split(";")


def _groups_in_piece(piece: str) -> list[Hashable]:
    """Between two separators, a space divides only numbers and quoted names."""
    if piece.isascii() and piece.isdecimal() and len(piece) < 20:
        return [int(piece)]
    text = _CONSTRUCTOR.sub("(", piece).strip().lstrip("[{( ")
    if text.endswith(("]", "}", ")")):
        unmatched = sum(map(text.count, "]})")) - sum(map(text.count, "[{("))
        text = text[: max(len(text) - unmatched, len(text.rstrip("]})")))]
    if all(as_number(word) is not None for word in text.split()):
        return groups_in(text.split())
    return groups_in([name.strip(" '\"") for name in _BETWEEN_QUOTES.split(text)])


def _group(name: Hashable) -> Hashable:
    """None for a missing value. Text names the same group as a number that prints as that text."""
    number = as_number(name)
    if isinstance(name, str):
        if name.strip().lower() in _NO_GROUP:
            return None
        if not isinstance(number, int) and name.strip() != repr(number):
            return name
    if number != number or type(name).__name__ in ("NAType", "NaTType"):
        return None
    return name if number is None else number
