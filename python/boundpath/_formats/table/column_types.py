"""The type of each column of a text table, and the decimal mark of its numbers."""

from __future__ import annotations

from ..._base.columns import as_objects
from ..._base.parts import Array
from ..._data.numbers import (
    clock_seconds,
    default_mark,
    is_ambiguous,
    is_missing,
    is_number,
    proven_marks,
    shared_unit,
    typed_texts,
)
from ..._data.roles import is_srlg, may_be_a_weight
from ..._errors import InputError
from ..common.names import cell_to_name
from ..text.cells import Cells
from ..text.source import Options
from .grid import Grid
from .layout import Layout

_SAMPLE_ROWS = 50


class Typing:
    """Gives each column its type. Where a decimal mark is in doubt, the other columns settle it."""

    def __init__(
        self, named: dict[str, Cells], grid: Grid, layout: Layout, options: Options
    ) -> None:
        self._named, self._grid, self._separator = named, grid, layout.separator
        self._given, self._weights = options.decimal, (options.cost, options.delay)
        self.units: dict[str, str] = {}
        """Those that all the cells of a column name, as in "5 ms"."""
        self._integers = {name: cells.integers() for name, cells in named.items()}
        samples = {
            name: list(map(str.strip, cells[:_SAMPLE_ROWS].distinct()[0]))
            for name, cells in named.items()
            if self._integers[name] is None and not is_srlg(name)
        }
        # The columns of numbers, with the marks that their first rows prove.
        self._proven = {
            name: proven_marks(texts)
            for name, texts in samples.items()
            if 2 * sum(map(is_number, texts)) >= sum(not is_missing(text) for text in texts)
        }

    def columns(self) -> dict[str, Array]:
        return {name: self._column(name, cells) for name, cells in self._named.items()}

    def _column(self, name: str, cells: Cells) -> Array:
        if (integers := self._integers[name]) is not None:
            return integers
        if name in self._proven:
            mark = self._mark(name) or (None if self._separator == ";" else ".")
            # Between commas, a "1,2" in one column says nothing against plain numbers in another.
            plain = ["."] if self._separator == "," and not self._given else []
            for attempt in dict.fromkeys([*plain, mark]):
                if attempt and (decimals := cells.decimals(attempt)) is not None:
                    return decimals
        texts, codes = cells.distinct()
        texts = list(map(cell_to_name, texts))
        if name not in self._proven:
            if (
                may_be_a_weight(name, self._weights)
                and (lengths := clock_seconds(texts)) is not None
            ):
                self.units[name] = "s"
                return lengths[codes]
            return as_objects(text or None for text in texts)[codes]
        typed = typed_texts(texts, self._settled_mark(name, texts, codes))
        if typed.dtype != object and (unit := shared_unit(texts, name)):
            self.units[name] = unit
        return typed[codes]

    def _mark(self, name: str) -> str | None:
        marks = self._proven.get(name) or set().union(*self._proven.values())
        return self._given or (next(iter(marks)) if len(marks) == 1 else None)

    def _settled_mark(self, name: str, texts: list[str], codes: Array) -> str:
        """The decimal mark of a column that is not all plain numbers."""
        doubtful = [code for code, text in enumerate(texts) if is_ambiguous(text)]
        if not doubtful or self._given:
            return self._given or "."
        # The first rows may have proven nothing, and the later ones more.
        self._proven[name] = proven_marks(texts)
        for other, marks in self._proven.items():
            if not self._mark(name) and not marks:
                self._proven[other] = proven_marks(self._named[other].distinct()[0])
        if mark := self._mark(name):
            return mark
        for code in doubtful:
            try:
                mark = default_mark(texts[code], self._separator)
            except InputError as error:
                error.line = self._grid.line_of(int((codes == code).argmax()))
                raise
        return mark or "."
