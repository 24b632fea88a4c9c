"""Demands: any table with a row for each, a square traffic matrix, or REPETITA's `DEMANDS` file."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._base.columns import as_column, as_number, as_objects
from .._base.messages import in_file, listed, shown, warn
from .._base.parts import Array, Parts
from .._data.bounds import bound_on
from .._data.nodes import NodeIndex, index_edges
from .._data.roles import BOUND_NAMES, matching, words_of
from .._data.table.model import Table
from .._data.units import header_unit, is_blank
from .._errors import InputError, UnknownNodeError
from .._network import Network
from .._queries.request import as_network
from .common.names import whole_number
from .table import matrix
from .table.layout import find_layout
from .table.reader import first_lines
from .table.sources import as_tsv, read_table, says_nothing_of_columns, table_in
from .text.source import Options, Source
from .text.words import Lines, ids, numbers

# A name of a later rank counts only where there is none of an earlier one.
_VOLUME_NAMES = (
    ("volume", "traffic", "bandwidth", "bw"),
    ("demand", "rate", "load", "flow", "size", "amount", "trips"),
)
# A column that is only copied gets a warning if its name has one of these.
_WORDS_OF_A_BOUND = {"delay", "latency", "deadline", "rtt", "sla", "ms"}
_WORDS_OF_A_LIMIT = {"max", "maximum", "min", "minimum", "limit", "priority"}


class Demands(NamedTuple):
    """What `read_demands` returns: the four arguments of `place` that follow the network.

    Attributes:
        sources: The node at which each demand starts.
        targets: The node at which each ends.
        volumes: The volume of each.
        max_delay: The bound of each, infinite for an empty cell. None if the table has no bounds.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.Network.from_edges([("a", "b", 1, 1)], bandwidth=[10])
        >>> bp.place(net, *bp.Demands(["a"], ["b"], [4], None)).cost
        4
    """

    sources: Array
    targets: Array
    volumes: Array
    max_delay: Array | None


Demands.__module__ = "boundpath"


def read_demands(
    table: Any,
    network: Network | Any,
    *,
    source: str | int | None = None,
    target: str | int | None = None,
    volume: str | None = None,
    max_delay: str | None = None,
    capacity: str = "bandwidth",
    sheet: str | int | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Demands:
    r"""Read demands for `place`: their `sources`, `targets`, `volumes` and `max_delay`.

    Args:
        table: A file or a data frame with a row for each demand, a square matrix of volumes that
            is named on both sides, or a REPETITA file of demands.
        network: The network whose nodes they name. Bounds with a unit are converted to its own.
        source: The column of the sources, if it is not named as an edge's would be. Without a
            header, the columns are this and the next three, in order.
        target: Likewise the column of the targets.
        volume: The column of the volumes, if it is not named `volume`, `traffic`, `bandwidth`,
            `demand`, `rate` or the like.
        max_delay: The column of the bounds, if it is not named `max_delay`, `max_latency`,
            `bound`, `delay` or the like.
        capacity: The attribute whose unit the volumes must have, where both units are known.
        sheet: The name or position of a workbook's sheet.
        header: Whether the first row names the columns. By default that is worked out.
        decimal: The decimal mark, "." or ",". By default it is worked out.
        encoding: That of the text. By default it is worked out.

    Returns:
        `Demands`, in the order of the rows.

    Raises:
        InputError: A column is missing or in doubt, or a row has an unknown node or a bad number.

    Examples:
        >>> import boundpath as bp
        >>> import io
        >>> net = bp.Network.from_edges([("a", "b", 1, 1)], bandwidth=[10])
        >>> demands = bp.read_demands(io.StringIO("from,to,volume\na,b,7\na,b,4"), net)
        >>> bp.place(net, *demands).placed.tolist()
        [True, False]
    """
    options = Options(
        source=source, target=target, sheet=sheet, header=header, decimal=decimal, encoding=encoding
    )
    return demands_in(table, as_network(network), options, (volume, max_delay), capacity)[0]


def demands_in(
    given: Any,
    network: Network,
    options: Options,
    chosen: tuple[str | None, str | None],
    capacity: Any,
) -> tuple[Demands, Mapping[str, Sequence[Any]]]:
    """The demands, and the table's other columns. `chosen` names the volumes and the bounds."""
    table, has_header = _table(given, options)
    with in_file(table.origin):
        names = list(table.columns)
        if not has_header:
            # The table reader calls the two columns after the ends what links would have there.
            third, fourth = (name if name in names else None for name in ("cost", "delay"))
            chosen = chosen[0] or third, chosen[1] or fourth
        bound = _column(names, chosen[1], BOUND_NAMES, "max_delay", "bound")
        others = [name for name in names if name != bound]
        volume = _column(others, chosen[0], _VOLUME_NAMES, "volume", "volume")
        if volume is None and len(others) != 1:
            raise InputError(
                f"none of the columns {listed([*table.end_names, *names])} is named like a "
                "volume; choose one with volume= (--volume-column)"
            )
        volume = volume or others[0]
        _check_unit(table, volume, network._parts, capacity)
        volumes = _each_cell(table, volume, _volume)
        bounds = None if bound is None else _bounds(table, bound, network._parts)
        demands = Demands(*_ends(table, network._index), volumes, bounds)
    for name in others:
        words, start = set(words_of(name)), f"{table.origin}: the column {shown(name)} is not"
        if name != volume and bound is None and words & _WORDS_OF_A_BOUND:
            warn(f"{start} taken for the delay bound; choose it with max_delay= (--bound-column)")
        elif name != volume and words & _WORDS_OF_A_LIMIT:
            warn(f"{start} applied to the demands")
    return demands, {name: table.names_in(name) for name in others if name != volume}


def _table(given: Any, options: Options) -> tuple[Table, bool]:
    """The table, and whether it names its columns."""
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        return read_table(given, options), True
    source = Source(given, options.encoding, options.sheet, "links")
    with in_file(source.name):
        if source.kind == "workbook":
            source, options = as_tsv(source, options), replace(options, separator="\t")
        if source.kind != "text" or source.data.lstrip().startswith(b"{"):
            return table_in(source, options), True
        if source.head and re.fullmatch(r"DEMANDS\s+\d+", source.head[0], re.IGNORECASE):
            if not says_nothing_of_columns(options):
                raise InputError("the columns of a REPETITA file cannot be chosen")
            return _repetita(source), True
        if says_nothing_of_columns(options) and matrix.recognise(source, options):
            return _square(matrix.read_matrix(source, options)), True
        has_header = bool(find_layout(first_lines(source.data), options).header)
        return table_in(source, options), has_header


def _square(cells: matrix.Matrix) -> Table:
    """A demand for each cell that is neither empty nor zero."""
    sources, targets = np.nonzero(~np.isnan(cells.values) & (cells.values != 0))
    volumes = matrix.whole_if_it_is(cells.values[sources, targets])
    ends, units = (cells.nodes, sources, targets), {"volume": cells.unit} if cells.unit else {}
    return Table(cells.origin, {"volume": volumes}, ends, ("source", "target"), units)


def _repetita(source: Source) -> Table:
    lines, shape = Lines.of(source.data), "label src dest bw"
    (count,) = lines.header(0, "DEMANDS <count>")
    lines.header(1, shape)
    rows = lines[2:].declared(count, "demands")
    labels, sources, targets, volumes = rows.fields(shape)
    texts, codes = labels.distinct()
    columns = {"label": as_objects(texts)[codes], "bw": numbers(volumes, "volume")}
    ends = index_edges(ids(sources), ids(targets))
    return Table(source.name, columns, ends, ("src", "dest"), line_of=rows.line)


def _column(
    names: list[str], chosen: str | None, ranks: Sequence[Sequence[str]], argument: str, role: str
) -> str | None:
    if chosen is not None:
        found = matching(names, str(chosen))
        if len(found) != 1:
            raise InputError(f"{shown(chosen)} is not one of the columns {listed(names)}")
        return names[found[0]]
    for rank in ranks:
        rivals = [name for name in names if "".join(words_of(name)) in rank]
        if len(rivals) > 1:
            hint = f"choose one with {argument}= (--{role}-column)"
            raise InputError(f"{listed(rivals)} could each be the {role}; {hint}")
        if rivals:
            return rivals[0]
    return None


def _unit(table: Table, name: str) -> str | None:
    return table.units.get(name) or header_unit(name)


def _check_unit(table: Table, volume: str, parts: Parts, capacity: Any) -> None:
    names = list(parts.columns)
    found = matching(names, capacity) if isinstance(capacity, str) else []
    ours, theirs = _unit(table, volume), parts.units.get(names[found[0]]) if found else None
    if ours and theirs and ours != theirs:
        raise InputError(
            f"the volumes are in {ours}, but the capacities are in {theirs}; give both in one unit"
        )


def _volume(cell: Any) -> int | float:
    if is_blank(cell):
        raise InputError("the volume is missing")
    number = as_number(cell)
    if number is None or not 0 <= number < math.inf:
        raise InputError(f"the volume must be a finite number of zero or more, not {shown(cell)}")
    return number


def _bounds(table: Table, name: str, parts: Parts) -> Array:
    unit = _unit(table, name)
    foreign = unit is not None and parts.units.get("delay", unit) != unit

    def bound(cell: Any) -> int | float:
        if is_blank(cell):
            return math.inf
        number = as_number(cell)
        if number is not None:
            cell = f"{number} {unit}" if foreign and 0 <= number < math.inf else number
        return bound_on(parts, "delay", cell, "the bound")

    return _each_cell(table, name, bound)


def _each_cell(table: Table, name: str, checked: Callable[[Any], int | float]) -> Array:
    values = []
    for row, cell in enumerate(table.columns[name].tolist()):
        try:
            values.append(checked(cell))
        except InputError as error:
            raise _at_row(table, row, error.cause) from None
    return as_column(values)


def _ends(table: Table, index: NodeIndex) -> tuple[Array, Array]:
    if table.ends is None:
        raise InputError("the table has no source and target columns")
    names, sources, targets = table.ends
    found = np.zeros(len(names), np.intp)
    for at, name in enumerate(names.tolist() if isinstance(names, np.ndarray) else names):
        try:
            found[at] = _find(name, index)
        except UnknownNodeError as error:
            rows = np.flatnonzero((sources == at) | (targets == at))
            if len(rows):
                raise _at_row(table, int(rows[0]), str(error)) from None
    return index.array[found[sources]], index.array[found[targets]]


def _find(name: Hashable, index: NodeIndex) -> int:
    """A table types a whole column at once, so its 7 may be the network's "7", or the reverse."""
    twin = whole_number(name) if isinstance(name, str) else str(name)
    known = [(one, at) for one in (name, twin) if (at := index.get(one)) is not None]
    # A name comes before a label.
    named = [at for one, at in known if index.sequence[at] == one] or [at for _, at in known]
    return named[0] if named else index.find(name)


def _at_row(table: Table, row: int, cause: str) -> InputError:
    if table.line_of is None:
        return InputError(f"in demand {row}, {cause}")
    return InputError(cause, line=table.line_of(row))
