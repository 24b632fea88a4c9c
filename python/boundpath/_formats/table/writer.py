"""Writing a table of edges as CSV or TSV."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from ..._base.columns import as_objects
from ..._base.messages import listed, shown
from ..._base.parts import Array, Parts
from ..._data.numbers import typed_texts
from ..._data.percentages import exceeds_one, is_loss, says_percent, with_sign
from ..._data.roles import is_srlg
from ..._data.table.arcs import speaks_of_direction
from ..._errors import InputError
from ..._results import FRACTION, PERCENT, UNSURE
from ..common import output
from ..common.names import cells_to_names, name_to_cell
from ..text.atomic import atomic_text
from ..text.source import Options


def write_csv(parts: Parts, path: str, options: Options) -> None:
    _write(parts, path, ",", "CSV")


def write_tsv(parts: Parts, path: str, options: Options) -> None:
    _write(parts, path, "\t", "TSV")


def _write(parts: Parts, path: str, separator: str, format: str) -> None:
    names = sorted(parts.columns, key=lambda name: (name != "cost", name != "delay"))
    taken = [name for name in names if name.lower() in ("source", "target", "directed")]
    names = [name for name in names if name not in taken]
    losses = output.dropped(parts, names)
    losses += output.retyped([name for name in names if not _reads_back(parts.columns[name], name)])
    linked = np.zeros(len(parts.nodes), dtype=bool)
    linked[parts.tails] = linked[parts.heads] = True
    if not linked.all():
        losses.append(f"the nodes that have no edge ({np.count_nonzero(~linked):,})")
    cells = np.empty(len(linked), dtype=object)
    nodes = as_objects(output.node_list(parts))[linked].tolist()
    cells[linked] = as_objects(_node_cells(nodes, format, losses))
    header = ["source", "target", *map(name_to_cell, names)]
    columns = [cells[parts.tails], cells[parts.heads]]
    for name in names:
        column, unit = parts.columns[name], parts.units.get(name, "")
        if _needs_signs(column, name, unit):
            distinct, codes = np.unique(column, return_inverse=True)
            columns.append(as_objects(with_sign(one, unit) for one in distinct.tolist())[codes])
            if unit == UNSURE:
                losses.append(f"the doubt whether {shown(name)} holds fractions (0.1 becomes 10%)")
        else:
            columns.append(_value_cells(column, name))
    # Arcs that came from a `direction` or a `reverse_cost` must not be doubled when read again.
    if not parts.directed or speaks_of_direction(names):
        header.append("directed")
        columns.append(np.full(len(parts.tails), str(parts.directed).lower(), dtype=object))
    output.warn_of(losses, path, format)
    with atomic_text(path) as stream:
        # Without the mark, Excel reads the file in the system's code page.
        if not all(name.isascii() for name in header + nodes if isinstance(name, str)):
            stream.write("\ufeff")
        stream.write(separator.join(map(output.quoted, header)) + "\n")
        output.write_rows(stream, separator.join(["%s"] * len(columns)) + "\n", *columns)


def _node_cells(nodes: Sequence[Hashable], format: str, losses: list[str]) -> Sequence[Any]:
    """A cell for each node. Refuses names that would not read back as distinct nodes."""
    if all(type(node) is int for node in nodes):
        return nodes
    cells = [_one_line_end(name_to_cell(node)) for node in nodes]
    back = cells_to_names(cells)
    if isinstance(back[0], int):  # Text that looks like integers throughout.
        cells = [
            f"'{cell}" if isinstance(node, str) else cell
            for node, cell in zip(nodes, cells, strict=True)
        ]
        back = cells_to_names(cells)
    seen: dict[Hashable, Hashable] = {}
    for node, name in zip(nodes, back, strict=True):
        if name == "" or "\0" in str(name):
            raise InputError(f"{format} cannot hold the node {shown(node)}; write .npz")
        if seen.setdefault(name, node) is not node:
            raise InputError(
                f"{format} cannot tell the nodes {shown(seen[name])} and {shown(node)} apart; "
                "write .npz"
            )
    changed = [node for name, node in seen.items() if name != node]
    if changed:
        losses.append(f"the exact names of nodes such as {listed(changed, 3)} (they become text)")
    return list(map(output.quoted, cells))


def _reads_back(column: Array, name: str) -> bool:
    """False for objects that are not text, and for text that would be read as numbers."""
    if column.dtype != object or is_srlg(name):
        return True
    if not output.holds_only_text(column, name):
        return False
    texts = [text for text in dict.fromkeys(column.tolist()) if text]
    return bool(typed_texts(texts).tolist() == texts)


def _needs_signs(column: Array, name: str, unit: str) -> bool:
    """Whether bare numbers would be read back as a hundredth, or a hundred times, their worth."""
    if column.dtype == object:
        return False
    if says_percent(name):
        return unit == FRACTION or (unit == UNSURE and not exceeds_one(column))
    return unit == PERCENT and is_loss(name)


def _value_cells(column: Array, name: str) -> Array:
    if output.is_complete(column):
        return column
    cells = []
    for value in column.tolist():
        text = output.attribute_text(value, name)
        if text is not None and not isinstance(value, int | float):
            if "\0" in text:
                raise InputError(f"the {name} {shown(text)} holds a NUL, which a table cannot")
            text = output.quoted(_one_line_end(name_to_cell(text)))
        cells.append(text or "")
    return as_objects(cells)


def _one_line_end(text: str) -> str:
    """The reader takes every line end for a line feed."""
    return text.replace("\r\n", "\n").replace("\r", "\n")
