"""The file of queries that `batch` reads, one row at a time."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import NamedTuple

from .._base.messages import in_file, listed, shown
from .._data.bounds import bound_on, in_unit_of, quantity
from .._data.numbers import is_ambiguous
from .._data.roles import BOUND_NAMES, words_of
from .._data.units import header_unit
from .._errors import InputError, UnknownNodeError
from .._formats.common.names import cell_to_name, name_to_cell
from .._formats.table.rows import Rows
from .._formats.text.encoding import utf8_chunks
from .._formats.text.source import byte_chunks
from .._network import Network
from .console import say
from .reading import NodeFinder

_NAMES_REMEMBERED = 2**16
# Most bounds are so, and need no slow look at marks and units. 1.234 does.
_PLAIN = re.compile(r"\d{1,18}(\.(?:\d\d?|\d{4,20}))?", re.ASCII)


class QueryRow(NamedTuple):
    cells: list[str]
    """How the answer repeats it: the source, the target, the bound, and any other columns."""
    query: tuple[int, int, float] | None
    """The ends as indices, and the bound. None if it cannot be asked, and the rest says why."""
    status: str = ""
    note: str = ""


class QueryFile:
    def __init__(
        self, rows: Rows, network: Network, max_delay: float | None, bound_column: str | int | None
    ) -> None:
        self._rows, self._layout = rows, rows.layout
        self._find, self._index = NodeFinder(network), network._index
        self._node = lru_cache(_NAMES_REMEMBERED)(self._look_up)
        self._default = math.inf if max_delay is None else max_delay
        ends = (self._layout.source, self._layout.target)
        others = [at for at in range(self._layout.width) if at not in ends]
        names = self._layout.header or [f"column_{at}" for at in range(self._layout.width)]
        self._bound = self._bound_column(others, bound_column)
        self._parts = network._parts
        self._unit = self._foreign_unit(None if self._bound is None else names[self._bound])
        self._carried = [at for at in others if at != self._bound and names[at]]
        self.carried_names = [names[at] for at in self._carried]
        """The columns that are only copied to the answers."""
        if self._bound is None and max_delay is None and self._carried:
            raise InputError(
                f"none of the columns {listed(self.carried_names)} is 'max_delay'; choose the "
                "bound with --bound-column, or give one for all with --max-delay (inf for none)",
                file=rows.name,
            )
        for name in self.carried_names:
            if {"max", "min", "limit"} & set(words_of(name)):
                say(f"warning: the column {shown(name)} is copied to the answers, but not applied")

    def _foreign_unit(self, header: str | None) -> str | None:
        """The unit in the header of the bounds, if the network's delay is known to have another."""
        unit = header_unit(header) if header else None
        if unit is None or self._parts.units.get("delay", unit) == unit:
            return None
        with in_file(self._rows.name):
            in_unit_of(self._parts, "delay", f"1 {unit}", f"the unit of {shown(header)}")
        return unit

    def _bound_column(self, others: list[int], chosen: str | int | None) -> int | None:
        header = self._layout.header
        if chosen is not None:
            found = self._rows.columns(chosen) if isinstance(chosen, str) else [chosen]
            if len(found) != 1 or found[0] not in others:
                known = listed((header[at] if header else at) for at in others) or "none"
                cause = (
                    f"{shown(chosen)} is not one of the columns that could be the bound: {known}"
                )
                raise InputError(cause, file=self._rows.name)
            return found[0]
        if header is None:
            return others[0] if others else None
        for names in BOUND_NAMES:
            found = [at for at in others if "".join(words_of(header[at])) in names]
            if len(found) > 1:
                rivals = listed(header[at] for at in found)
                cause = f"{rivals} could each be the bound; choose one with --bound-column"
                raise InputError(cause, file=self._rows.name)
            if found:
                return found[0]
        return None

    def __iter__(self) -> Iterator[QueryRow]:
        """A row that is wrong in itself is yielded. Damage that hides the later ones is raised."""
        with in_file(self._rows.name), about_the_queries():
            for row in self._rows.unfitted:
                try:
                    cells = self._layout.fit(row)
                except InputError as error:
                    padded = row.cells + [""] * self._layout.width
                    yield QueryRow(self._echo(padded), None, "bad row", str(error))
                else:
                    if cells is not None:
                        yield self._parsed(cells, row.line)

    def _parsed(self, cells: list[str], line: int) -> QueryRow:
        try:
            bound = self._max_delay("" if self._bound is None else cells[self._bound])
        except InputError as error:
            note = f"line {line}: {_with_query_options(error.cause)}"
            return QueryRow(self._echo(cells), None, "bad bound", note)
        echo = self._echo(cells, bound)
        source, source_problem = self._node(cells[self._layout.source])
        target, target_problem = self._node(cells[self._layout.target])
        if problem := source_problem or target_problem:
            return QueryRow(echo, None, "unknown node", f"line {line}: {problem}")
        return QueryRow(echo, (source, target, bound))

    def _max_delay(self, cell: str) -> float:
        if not cell:
            return self._default
        if plain := _PLAIN.fullmatch(cell):
            bound: float | None = float(cell) if plain[1] else int(cell)
        elif quantity(cell):
            return bound_on(self._parts, "delay", cell, "the bound")
        else:
            bound = self._rows.number(cell)
        if bound is None or bound < 0:
            raise InputError(f"the bound must be a number of zero or more, not {shown(cell)}")
        if self._unit and bound < math.inf:
            return bound_on(self._parts, "delay", f"{bound} {self._unit}", "the bound")
        return bound

    def _look_up(self, cell: str) -> tuple[int, str]:
        """The node's index, or else what is wrong: a failure is worth remembering too."""
        try:
            if "." in cell and is_ambiguous(cell) and self._index.get(cell) is None:
                cell = str(self._rows.number(cell))  # 1.000 may be node 1 or node 1000.
            return self._index.find(self._find(cell_to_name(cell))), ""
        except (UnknownNodeError, InputError) as error:
            return -1, _with_query_options(str(error))

    def _echo(self, cells: list[str], bound: float | None = None) -> list[str]:
        ends = (self._layout.source, self._layout.target)
        echo = [_safe(cells[at]) for at in (*ends, *self._carried)]
        if bound is not None:
            echo.insert(2, show_exactly(bound))
        else:
            echo.insert(2, "" if self._bound is None else _safe(cells[self._bound]))
        return echo


@contextmanager
def about_the_queries() -> Iterator[None]:
    """The table reader's errors name the network's options. Make them name the queries'."""
    try:
        yield
    except InputError as error:
        error.cause = _with_query_options(error.cause)
        raise


def _with_query_options(message: str) -> str:
    message = re.sub(r"\(--(source|target)\)", r"(--\1-column)", message)
    return re.sub(r"\(--(header|decimal|encoding|sheet)\)", r"(--query-\1)", message)


def show_exactly(value: float) -> str:
    """The shortest text that reads back as `value`."""
    return repr(value).removesuffix(".0")


def _safe(cell: str) -> str:
    """A cell that a spreadsheet will not run. A negative number is none."""
    if cell.isalnum() or cell.removeprefix("-").replace(".", "", 1).isdecimal():
        return cell
    return name_to_cell(cell_to_name(cell))


def count_rows(path: str, rows: Rows, encoding: str | None) -> int | None:
    """About how many queries there are, if the file can be read a second time."""
    if path != "-" and os.path.isfile(path):
        with suppress(InputError):
            lines, chunk = 0, b"\n"
            for chunk in utf8_chunks(byte_chunks(path), encoding, path):
                lines += chunk.count(b"\n")
            return lines + (not chunk.endswith(b"\n")) - rows.layout.lines_above
    return None
