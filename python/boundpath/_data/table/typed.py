"""A table from columns that have types of their own: a frame, Parquet, or the features of a map."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, time
from typing import Any

import numpy as np

from ..._base.columns import as_column, as_objects
from ..._base.messages import listed, option, shown, warn
from ..._base.parts import Array
from ..._errors import InputError
from ..geometry import GEOMETRY, as_wkt
from ..nodes import index_edges
from ..numbers import (
    clock_seconds,
    is_ambiguous,
    is_missing,
    is_number,
    plain_number,
    proven_marks,
    shared_unit,
    typed_texts,
)
from ..roles import columns_for, is_srlg, may_be_a_weight, settle_ends
from ..units import durations
from .model import Indexed, Table
from .projection import in_degrees


@dataclass
class Frame:
    """Named arrays as their library gave them. A missing value is None, NaN or NaT."""

    origin: str
    names: list[str] = field(default_factory=list)
    arrays: list[Array] = field(default_factory=list)
    shapes: str | None = None
    """The column of geometries, if there is one."""
    crs: Any = None

    def add(self, name: str, values: Array) -> None:
        self.names.append(name)
        self.arrays.append(values)


def typed_table(
    frame: Frame,
    source: str | int | None = None,
    target: str | int | None = None,
    *,
    with_ends: bool = True,
    keep_text: bool = False,
    decimal: str | None = None,
    weights: Sequence[str | None] = (),
) -> Table:
    """Text such as "5 ms" or "1,5" is a number, as it is in a file, unless `keep_text`.

    It always is in a weight: a column with a usual name, or one of those in `weights`.
    """
    names = frame.names
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"more than one column is named {listed(repeated)}")
    ends = _ends(frame, source, target) if with_ends else ()
    raw = {name: frame.arrays[at] for at, name in enumerate(names) if at not in ends}
    columns, units, geographic = {}, {}, None
    for name, values in raw.items():
        if name == frame.shapes:
            columns[name if GEOMETRY in raw else GEOMETRY], geographic = in_degrees(
                as_wkt(values), frame.crs, frame.origin
            )
            continue
        columns[name], unit = _column(name, values, keep_text, decimal, weights)
        if unit:
            units[name] = unit
    return Table(
        frame.origin,
        columns,
        _indexed(frame, ends, keep_text) if ends else None,
        tuple(names[at] for at in ends),
        units,
        spellings=lambda name: [None if cell != cell else cell for cell in raw[name].tolist()],
        geographic=geographic,
    )


def _ends(frame: Frame, source: str | int | None, target: str | int | None) -> tuple[int, ...]:
    """The positions of the two ends. There are none where lines are to be joined instead."""
    names = frame.names
    asked = {"source": source, "target": target}
    found = {role: columns_for(names, role, chosen) for role, chosen in asked.items()}
    if source is None and target is None:
        _refuse_matrix(frame)
        # A layer of roads may well have a "source" that says who surveyed them.
        if frame.shapes and not all(found.values()):
            return ()
    for role, chosen in asked.items():
        if chosen is not None and not found[role]:
            raise InputError(f"there is no column {shown(chosen)}; the columns are {listed(names)}")
        if not found[role]:
            raise InputError(
                f"none of the columns {listed(names)} is named like a {role}; "
                f"choose one with {option(role)}"
            )
    return settle_ends(names, found["source"], found["target"])


def _indexed(frame: Frame, ends: tuple[int, ...], keep_text: bool) -> Indexed:
    """As in a file, outer spaces do not count, and 2 beside "2" and other text is that text."""
    nodes, tails, heads = index_edges(*(frame.arrays[at] for at in ends))
    kinds = set(map(type, nodes)) if isinstance(nodes, list) else set()
    if not {str} <= kinds <= {str, int, float}:
        return nodes, tails, heads
    texts = [_as_text(node) for node in nodes]
    if keep_text:
        if len(set(texts)) < len(texts):
            twice = next(text for text, count in Counter(texts).items() if count > 1)
            alike = (node for node, text in zip(nodes, texts, strict=True) if text == twice)
            warn(f"{listed(alike)} are read as different nodes; from_frame takes them for one")
        return nodes, tails, heads
    if "" in texts:
        row = int(((tails == texts.index("")) | (heads == texts.index(""))).argmax())
        raise InputError(f"row {row} has no source or no target", edge=row)
    if texts == nodes:
        return nodes, tails, heads
    names: list[Any] = texts
    if kinds != {str} and all(str(plain_number(t)) == t and "." not in t for t in texts):
        names = list(map(plain_number, texts))
    merged, codes, _ = index_edges(names, names)
    return merged, codes[tails], codes[heads]


def _as_text(node: object) -> str:
    if isinstance(node, str):
        return unicodedata.normalize("NFC", node).strip()
    return str(node).removesuffix(".0")


def _refuse_matrix(frame: Frame) -> None:
    for name, values in zip(frame.names, frame.arrays, strict=True):
        if len(values) != len(frame.names) - 1 or len(values) < 2:
            return
        if set(map(str, values.tolist())) == set(frame.names) - {name}:
            raise square_matrix()


def square_matrix() -> InputError:
    return InputError(
        "this is a matrix, with the same names on both sides, and not a row for each edge; "
        "stack it into the columns source, target and cost, or save it as CSV and read that"
    )


def _column(
    name: str, values: Array, keep_text: bool, decimal: str | None, weights: Sequence[str | None]
) -> tuple[Array, str | None]:
    """The column as int64, float64 or immutable objects, and its unit if the values give one."""
    if name == "key":  # A key is a name, so "007" is not 7.
        return as_objects(values.tolist()), None
    if values.dtype.kind in "mO" and (lengths := durations(values)):
        return lengths
    if values.dtype.kind == "M":
        return as_objects(values.astype("datetime64[us]").tolist()), None
    if values.dtype.kind not in "OU":
        return as_column(values, name), None
    cells = values.tolist()
    kinds, is_weight = set(map(type, cells)) - {type(None)}, may_be_a_weight(name, weights)
    if is_weight and kinds == {time}:  # As `pandas.read_excel` gives durations.
        cells = [None if cell is None else str(cell) for cell in cells]
    elif not kinds <= {str}:
        return as_column(list(map(_frozen, cells)), name), None
    if (keep_text and not is_weight) or is_srlg(name):
        return as_column(cells, name), None
    codes = {text: code for code, text in enumerate(dict.fromkeys(cells))}
    texts = [(text or "").strip() for text in codes]
    clocked = clock_seconds(texts) if is_weight else None
    typed = _numbers(texts, decimal) if clocked is None else clocked
    if typed is None:
        return as_objects(cell or None for cell in cells), None
    unit = shared_unit(texts, name) if clocked is None else "s"
    return typed[np.fromiter(map(codes.__getitem__, cells), np.intp)], unit


def _numbers(texts: Sequence[str], decimal: str | None) -> Array | None:
    """None unless all are numbers or missing. A 1,234 that nothing settles stays text."""
    if not all(is_missing(text) or is_number(text) for text in texts):
        return None
    marks = {decimal} if decimal else proven_marks(texts)
    if len(marks) != 1 and any("," in text and is_ambiguous(text) for text in texts):
        return None
    return typed_texts(texts, marks.pop() if len(marks) == 1 else ".")


def _frozen(value: Any) -> Any:
    """A value that nobody can change behind a network's back."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return tuple(map(_frozen, value))
    if isinstance(value, set):
        return frozenset(value)
    if isinstance(value, dict):
        return tuple((key, _frozen(item)) for key, item in value.items())
    if isinstance(value, datetime) and hasattr(value, "to_pydatetime"):
        return value.to_pydatetime(warn=False)
    return value if isinstance(value, str) else getattr(value, "wkt", value)
