"""Node names to indices, and back."""

from __future__ import annotations

import difflib
from collections.abc import Hashable, Sequence
from itertools import chain, islice
from operator import itemgetter
from typing import Any

import numpy as np

from .._base.columns import as_number, as_objects, as_sequence
from .._base.parts import Array, Parts
from .._base.threads import cached_property
from .._errors import InputError, UnknownNodeError

_MOST_NAMES_COMPARED = 20_000
_LABELS = ("label", "name", "router_id")
"""The attributes that find a node. An earlier one comes before a later."""


def index_edges(
    tails: Any, heads: Any, nodes: Any = None
) -> tuple[Sequence[Hashable] | Array, Array, Array]:
    """The distinct nodes, and each tail and head as an index among them.

    Given `nodes`, they keep their order. Otherwise integers ascend, and other names come in order
    of first appearance.
    """
    tails, heads = as_sequence(tails, "tails"), as_sequence(heads, "heads")
    if len(tails) != len(heads):
        raise InputError(f"there are {len(tails)} tails but {len(heads)} heads")
    if nodes is not None:
        index = NodeIndex(_distinct(nodes))
        return index.names, index.find_all(tails), index.find_all(heads)
    tail_ids, head_ids = _as_integers(tails), _as_integers(heads)
    if tail_ids is None or head_ids is None:
        return _index_names(_as_list(tails), _as_list(heads))
    return _index_integers(tail_ids, head_ids)


def _as_list(names: Sequence[Any] | Array) -> list[Any]:
    if isinstance(names, np.ndarray) and names.dtype.kind not in "mM":
        return names.tolist()  # type: ignore[no-any-return]
    return list(names)


def _as_integers(names: Sequence[Any] | Array) -> Array | None:
    """The names as int64, if that is what they all are."""
    if isinstance(names, np.ndarray) and names.dtype != object:
        kind = names.dtype.kind
        whole = (
            kind == "i"
            or (kind == "u" and names.max(initial=0) < 2**63)
            or (kind == "f" and np.all((np.abs(names) < 2**53) & (names == np.floor(names))))
        )
        return names.astype(np.int64, copy=False) if whole else None
    kinds = set(map(type, names))
    if np.timedelta64 not in kinds and all(k is int or issubclass(k, np.integer) for k in kinds):
        try:
            return np.fromiter(map(int, names), dtype=np.int64, count=len(names))
        except OverflowError:
            return None
    return None


def _index_integers(tails: Array, heads: Array) -> tuple[range | Array, Array, Array]:
    if not len(tails):
        return range(0), tails, heads
    low, high = int(min(tails.min(), heads.min())), int(max(tails.max(), heads.max()))
    if high - low > 8 * len(tails):
        names, indices = _rank_scattered(np.concatenate([tails, heads]), low, high)
        return names, indices[: len(tails)], indices[len(tails) :]
    if low:
        tails, heads = tails - low, heads - low
    used = np.zeros(high - low + 1, dtype=bool)
    used[tails] = used[heads] = True
    if used.all():
        return range(low, high + 1), tails, heads
    rank = np.cumsum(used, dtype=np.uint32)
    rank -= 1
    return np.flatnonzero(used) + low, rank.take(tails), rank.take(heads)


def _rank_scattered(ids: Array, low: int, high: int) -> tuple[Array, Array]:
    """As `np.unique` with its inverse. It may overwrite `ids`."""
    bits = len(ids).bit_length()
    if (high - low) >> (63 - bits):
        return np.unique(ids, return_inverse=True)
    # Each id carries its position below it, since a plain sort is much quicker than an argsort.
    ids -= low
    ids <<= bits
    ids |= np.arange(len(ids), dtype=np.uint32)
    ids.sort()
    positions = ids & (2**bits - 1)
    ids >>= bits
    is_new = np.append(True, ids[1:] != ids[:-1])
    ranks = np.empty(len(ids), np.uint32)
    ranks[positions] = np.cumsum(is_new, dtype=np.uint32) - 1
    return ids[is_new] + low, ranks


def _index_names(tails: list[Any], heads: list[Any]) -> tuple[list[Hashable], Array, Array]:
    ends: list[Any] = [None] * (2 * len(tails))
    ends[0::2], ends[1::2] = tails, heads
    # One pass gives each name the position where it first appears; ranks follow from those.
    seen: dict[Hashable, int] = {}
    try:
        first = np.fromiter(map(seen.setdefault, ends, range(len(ends))), np.int64, len(ends))
    except TypeError:
        at = next(at for at, name in enumerate(ends) if not _is_hashable(name))
        cause = f"edge {at // 2} has the node {ends[at]!r}, which is not hashable"
        raise InputError(cause, edge=at // 2) from None
    if not set(map(type, seen)) <= {str, int, tuple}:
        for name, at in seen.items():
            if _is_missing(name):
                end = ("tail", "head")[at % 2]
                raise InputError(f"edge {at // 2} has no {end}: it is {name!r}", edge=at // 2)
    indices = (np.cumsum(first == np.arange(len(ends))) - 1)[first]
    return list(seen), indices[0::2], indices[1::2]


def _is_hashable(name: object) -> bool:
    try:
        hash(name)
    except TypeError:
        return False
    return True


def _is_missing(name: object) -> bool:
    """None, or a value like NaN that does not equal itself and so could never be found."""
    try:
        return name is None or not bool(name == name)
    except TypeError:
        return True


def _distinct(nodes: Any) -> Sequence[Hashable] | Array:
    if isinstance(nodes, range):
        return nodes
    names = _as_list(as_sequence(list(nodes) if isinstance(nodes, dict) else nodes, "nodes"))
    seen: set[Hashable] = set()
    for name in names:
        if not _is_hashable(name) or _is_missing(name):
            raise InputError(f"{name!r} cannot be a node: a node is hashable, and not None or NaN")
        if name in seen:
            raise InputError(f"the node {name!r} is listed twice")
        seen.add(name)
    return names


class NodeIndex:
    """The nodes of a network. A label finds its node too, where no other node bears it."""

    def __init__(self, names: Sequence[Hashable] | Array, *labels: Array | None) -> None:
        self.names = names
        self._labels = [column for column in labels if column is not None]

    @classmethod
    def of(cls, parts: Parts) -> NodeIndex:
        return cls(parts.nodes, *map(parts.node_columns.get, _LABELS))

    @cached_property
    def sequence(self) -> Sequence[Hashable]:
        """The names as plain Python values, immutable."""
        return self.names if isinstance(self.names, range) else tuple(_as_list(self.names))

    @cached_property
    def array(self) -> Array:
        """The names as int64 if they are integers, and as objects otherwise."""
        if isinstance(self.names, range) and max(abs(self.names.start), self.names.stop) < 2**63:
            return np.arange(self.names.start, self.names.stop, self.names.step, dtype=np.int64)
        integers = _as_integers(self.names)
        return as_objects(self.sequence) if integers is None else integers

    @cached_property
    def _by_name(self) -> dict[Hashable, int]:
        return dict(zip(self.sequence, range(len(self.names)), strict=True))

    @cached_property
    def _by_label(self) -> dict[Hashable, list[int]]:
        bearers: dict[Hashable, list[int]] = {}
        for column in reversed(self._labels):
            found: dict[Hashable, list[int]] = {}
            for index, label in enumerate(column.tolist()):
                if _is_hashable(label) and not _is_missing(label):
                    found.setdefault(label, []).append(index)
            bearers.update(found)
        return bearers

    def get(self, node: Any) -> int | None:
        """The index of the node with this name, or failing that with this label."""
        index = None
        if isinstance(self.names, range):
            if type(node) is not int and not isinstance(node, str):
                number = as_number(node)
                if number is not None and number % 1 == 0 and number == node:
                    node = int(number)
            if type(node) is int and node in self.names:
                return self.names.index(node)
        elif type(node) is str or _is_hashable(node):
            index = self._by_name.get(node)
        if index is None and self._labels and _is_hashable(node):
            # A file's labels are text, whatever they were in the program that wrote it.
            spelt = str(node) if type(node) is int and node.bit_length() < 64 else node
            bearers = self._by_label.get(node) or self._by_label.get(spelt) or []
            if len(bearers) == 1:
                return bearers[0]
        return index

    def find(self, node: Any) -> int:
        index = self.get(node)
        if index is None:
            raise UnknownNodeError(node, self._resembling(node))
        return index

    def ends(self, source: Any, target: Any) -> tuple[int, int]:
        names = self.names
        numbered = type(source) is type(target) is int
        if type(names) is range and numbered and source in names and target in names:
            return names.index(source), names.index(target)
        return self.find(source), self.find(target)

    def find_all(self, nodes: Any, name: str = "nodes") -> Array:
        nodes = as_sequence(nodes, name)
        ids = _as_integers(nodes)
        if ids is not None and len(self.names) and self.array.dtype != object:
            if isinstance(self.names, range) and self.names.step == 1:
                indices = np.clip(ids, self.array[0], self.array[-1]) - self.array[0]
            else:
                places = np.searchsorted(self.array, ids, sorter=self._order)
                indices = self._order[np.minimum(places, len(self.names) - 1)]
            if np.array_equal(self.array[indices], ids):
                return indices.astype(np.uint32)  # type: ignore[no-any-return]
        return np.fromiter(map(self.find, _as_list(nodes)), dtype=np.uint32, count=len(nodes))

    @cached_property
    def _order(self) -> Array:
        return np.argsort(self.array, kind="stable")

    def names_of(self, indices: Sequence[int]) -> tuple[Hashable, ...]:
        names = self.sequence
        if type(names) is range and names.start == 0 and names.step == 1:
            return tuple(indices)
        if len(indices) < 2:
            return tuple(names[index] for index in indices)
        return itemgetter(*indices)(names)  # type: ignore[no-any-return]

    def _resembling(self, node: object) -> list[Hashable]:
        if _is_hashable(node) and node in self._by_label:
            return list(self.names_of(self._by_label[node][:5]))
        text = str(node)
        for twin in (text, as_number(text)):
            if (index := self.get(twin)) is not None:
                return [self.sequence[index]]
        if not isinstance(node, str | tuple):
            return []
        names = () if isinstance(self.names, range) else self.sequence
        unique_labels = (label for label, bearers in self._by_label.items() if len(bearers) == 1)
        spelt = {str(name).casefold(): name for name in chain(names, unique_labels)}
        if text.casefold() in spelt:
            return [spelt[text.casefold()]]
        compared = list(islice(spelt, _MOST_NAMES_COMPARED))
        return [spelt[name] for name in difflib.get_close_matches(text.casefold()[:200], compared)]
