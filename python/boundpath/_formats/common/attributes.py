"""From nodes and edges with named attributes, as GML, GraphML and JSON hold them, to arrays."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..._base.columns import as_column, as_objects
from ..._base.messages import shown, warn
from ..._base.parts import Array, Parts
from ..._data.coordinates import find_coordinates
from ..._data.numbers import has_percent_signs, is_ambiguous, proven_marks, typed_texts
from ..._data.percentages import says_percent, with_unsure_units
from ..._data.roles import is_srlg, take_no_transit, with_metrics
from ..._data.units import OSMNX_UNITS, with_units
from ..._data.values import with_lists
from ..._errors import InputError
from ..._results import FRACTION
from ..text.sizes import check_columns
from ..text.source import Loaded, Options
from .names import tidy, whole_number

_MOST_EMPTY_CELLS = 50_000_000
_DEFAULTS_COUNTED = 5  # As given. Each further default costs memory but no bytes of the file.


@dataclass
class Elements:
    """The nodes or the edges of a file, by attribute. `lines` has 0 where a line is unknown."""

    lines: list[int] = field(default_factory=list)
    values: dict[str, tuple[list[int], list[Any]]] = field(default_factory=dict)
    defaults: dict[str, Any] = field(default_factory=dict)
    """The value of an attribute wherever it is not given."""

    def add(self, attributes: Mapping[str, Any], line: int = 0) -> None:
        row = len(self.lines)
        self.lines.append(line)
        for name, value in attributes.items():
            if name not in self.values:
                check_columns(len(self.values) + 1, line or None)
                self.values[name] = ([], [])
            rows, values = self.values[name]
            rows.append(row)
            values.append(value)

    def columns(self, verbatim: bool, decimal: str | None) -> dict[str, Array]:
        count, names = len(self.lines), dict.fromkeys([*self.defaults, *self.values])
        filled = sum(len(rows) for rows, _ in self.values.values())
        filled += count * min(len(self.defaults), _DEFAULTS_COUNTED)
        if count * len(names) > 20 * filled + _MOST_EMPTY_CELLS:
            raise InputError(
                f"its {len(names):,} attributes are nearly all missing, "
                f"past the limit of {_MOST_EMPTY_CELLS:,} missing values"
            )
        columns, constants = {}, {}
        for name in names:
            rows, values = self.values.get(name, ([], []))
            if len(rows) == count:
                columns[name] = _column(name, values, verbatim, decimal)
                continue
            # Only what the file spells out is typed, and columns of one default share an array.
            typed = _column(name, [*values, self.defaults.get(name)], verbatim, decimal)
            constant = repr(typed.tolist()) if not rows else None
            if constant is None or constant not in constants:
                constants[constant] = typed[-1:].repeat(count)
                constants[constant][rows] = typed[:-1]
            columns[name] = constants[constant]
        return columns

    def given(self, name: str) -> list[Any]:
        """An attribute's values and its default, as the file spells them."""
        return [*self.values.get(name, ([], []))[1], self.defaults.get(name)]

    def copy(self, name: str, to: str) -> None:
        if name in self.values and to not in map(str.lower, self.values):
            self.values[to] = self.values[name]


@dataclass
class Graph:
    """What a reader has gathered. With `verbatim`, text is never taken for anything else."""

    ids: list[Hashable] = field(default_factory=list)
    nodes: Elements = field(default_factory=Elements)
    ends: list[Hashable] = field(default_factory=list)
    """Each edge's source, then its target."""
    edges: Elements = field(default_factory=Elements)
    crs: object = None
    verbatim: bool = False
    creator: str = ""
    """The program that wrote the file, if it says."""
    units: dict[str, str] = field(default_factory=dict)

    def add_node(self, name: Hashable, attributes: Mapping[str, Any], line: int = 0) -> None:
        if name is None or name != name:
            raise InputError(f"node {len(self.ids)} has no id", line=line or None)
        self.ids.append(name)
        self.nodes.add(attributes, line)

    def add_edge(
        self, source: Hashable, target: Hashable, attributes: Mapping[str, Any], line: int = 0
    ) -> None:
        for end, name in (("source", source), ("target", target)):
            if name is None or name != name:
                edge = len(self.edges.lines)
                raise InputError(f"edge {edge} has no {end}", line=line or None, edge=edge)
        self.ends += source, target
        self.edges.add(attributes, line)

    def loaded(self, directed: bool, file: str, options: Options, *, typed_ids: bool) -> Loaded:
        """The network. Unless the format has `typed_ids`, text ids may all spell integers."""
        if not self.ids:
            for name in dict.fromkeys(self.ends):
                self.add_node(name, {})
        ends = np.array(self._indices(), dtype=np.int64)
        by_osmnx = self.creator.startswith("OSMnx") or "osmid" in self.edges.values
        columns = self.edges.columns(self.verbatim, options.decimal)
        columns = with_lists(columns) if by_osmnx else columns
        units = {**(OSMNX_UNITS if by_osmnx and not self.verbatim else {}), **self.units}
        # Only version 1 wrote such a column with no unit.
        unsure = [name for name in columns if self.verbatim and name not in units]
        for name in () if self.verbatim else filter(says_percent, columns):
            given = self.edges.given(name)
            if has_percent_signs(tidy(value) for value in given if isinstance(value, str)):
                units[name] = FRACTION
                if any(value and not isinstance(value, str) for value in given):
                    unsure.append(name)
        if not self.verbatim:
            columns = with_metrics(columns, {"cost": options.cost, "delay": options.delay}, file)
            self.nodes.copy("name", to="label")
        node_columns = self.nodes.columns(self.verbatim, options.decimal)
        geographic = find_coordinates(node_columns, self.crs, self.verbatim)
        no_transit = take_no_transit(node_columns)
        nodes = self._names(typed_ids)
        if "label" in node_columns and not self.verbatim:
            _warn_of_clash(nodes, node_columns["label"], file)
        parts = Parts(nodes, ends[0::2], ends[1::2], directed, columns, node_columns, geographic)
        parts = with_unsure_units(replace(parts, no_transit=no_transit), unsure)
        parts = with_units(parts, units, from_source=False)
        return Loaded(parts, self.edges.lines.__getitem__ if any(self.edges.lines) else None)

    def _names(self, typed_ids: bool) -> list[Hashable]:
        if self.verbatim:
            return self.ids
        names = [tidy(name) if isinstance(name, str) else name for name in self.ids]
        if not typed_ids and all(isinstance(name, str) and _spells_int(name) for name in names):
            names = [int(str(name)) for name in names]
        return names if len(set(names)) == len(names) else self.ids

    def _indices(self) -> list[int]:
        index: dict[Hashable, int] = {}
        for at, name in enumerate(self.ids):
            if index.setdefault(name, at) != at:
                line = self.nodes.lines[at] or None
                raise InputError(f"the node {shown(name)} is listed twice", line=line)
        unknown = [name for name in dict.fromkeys(self.ends) if name not in index]
        if unknown:
            # An edge may spell its end another way: "7" for 7, or with a space after it.
            alike: dict[Hashable, list[int]] = {}
            for at, name in enumerate(self.ids):
                alike.setdefault(_loosely(name), []).append(at)
            for name in unknown:
                found = alike.get(_loosely(name), [])
                if len(found) != 1:
                    edge = self.ends.index(name) // 2
                    raise InputError(
                        f"edge {edge} names the node {shown(name)}, which is not among the nodes",
                        line=self.edges.lines[edge] or None,
                        edge=edge,
                    )
                index[name] = found[0]
        return list(map(index.__getitem__, self.ends))


def clash(ids: Sequence[Hashable], labels: Sequence[object]) -> tuple[int, int] | None:
    """A node whose label, which no other bears, spells the id of another node; and that node."""
    texts = [None if label is None else str(label) for label in labels]
    owners, counts = {str(name): at for at, name in enumerate(ids)}, Counter(texts)
    for at, text in enumerate(texts):
        if text is not None and counts[text] == 1 and owners.get(text, at) != at:
            return at, owners[text]
    return None


def _warn_of_clash(nodes: Sequence[Hashable], labels: Array, file: str) -> None:
    if found := clash(nodes, labels.tolist()):
        labelled, other = (shown(nodes[at]) for at in found)
        warn(
            f"{file}: {other} is the id of one node and the label of another, whose id is "
            f"{labelled}. Where they clash, the id counts"
        )


def _spells_int(text: str) -> bool:
    return text.isascii() and text.lstrip("-").isdigit() and whole_number(text) is not None


def _loosely(name: Hashable) -> Hashable:
    if not isinstance(name, str):
        return name
    number = whole_number(tidy(name))
    return tidy(name) if number is None else number


def _column(name: str, values: list[Any], verbatim: bool, decimal: str | None) -> Array:
    texts = list(dict.fromkeys(value for value in values if isinstance(value, str)))
    if not texts:
        return as_column(values)
    if verbatim:
        return as_objects(values)
    meant: list[Any] = [tidy(text) for text in texts]
    if name.lower() != "label" and not is_srlg(name):
        marks = {decimal} if decimal else proven_marks(meant)
        # A 1,234 that nothing settles stays text, and is an error if the column is used.
        if len(marks) == 1 or not any("," in text and is_ambiguous(text) for text in meant):
            meant = typed_texts(meant, marks.pop() if len(marks) == 1 else ".").tolist()
    meaning = dict(zip(texts, meant, strict=True))
    values = [meaning[value] if isinstance(value, str) else value for value in values]
    return as_objects(values) if str in set(map(type, meant)) else as_column(values)
