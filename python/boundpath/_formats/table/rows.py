"""A table as people save it, read one row at a time in constant memory."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import replace
from itertools import chain, islice

from ..._base.messages import in_file
from ..._data.numbers import cell_number, proven_marks
from ..._data.roles import matching
from ..._errors import InputError
from ..text.binary import kind_of
from ..text.encoding import utf8_chunks
from ..text.sizes import MAX_LINE, too_long
from ..text.source import File, Options, Source, byte_chunks, name_of
from .layout import SAMPLE_LINES, find_layout
from .sources import as_tsv
from .split import split_rows


class Rows:
    """The data rows of a table that has a source and a target column.

    Iterating gives each row's line number and its `layout.width` cells, stripped. A row of another
    width raises `InputError`, after which iteration can go on; any other error ends it.
    `unfitted` gives the same rows before their width is checked. `layout.source` and
    `layout.target` are the columns of the two ends, whose cells `cell_to_name` turns into names.
    """

    def __init__(self, lines: Iterator[str], name: str, options: Options) -> None:
        self.name = name
        sample = list(islice(lines, SAMPLE_LINES))
        if not any(map(str.strip, sample)):
            raise InputError("the file is empty")
        self.layout = layout = find_layout(sample, options)
        data = sample[layout.lines_above :]
        self.unfitted = split_rows(chain(data, lines), layout.separator, layout.lines_above + 1)
        marks: set[str] = set()
        with suppress(InputError):  # The sample may end inside a quote.
            for row in split_rows(data, layout.separator):
                ends = (layout.source, layout.target)
                marks |= proven_marks(c for at, c in enumerate(row.cells) if at not in ends)
        self._mark = options.decimal or (marks.pop() if len(marks) == 1 else None)

    def __iter__(self) -> Rows:
        return self

    def __next__(self) -> tuple[int, list[str]]:
        try:
            while True:
                row = next(self.unfitted)
                cells = self.layout.fit(row)
                if cells is not None:
                    return row.line, cells
        except InputError as error:
            error.file = self.name
            raise

    def columns(self, *names: str) -> list[int]:
        """The columns with any of these names, whatever their case, spacing and unit."""
        return sorted({at for name in names for at in matching(self.layout.header or [], name)})

    def number(self, cell: str) -> int | float | None:
        """The number in a cell, or None. Raises `InputError` for a 1,234 that nothing settles."""
        return cell_number(cell, self._mark, self.layout.separator)


@contextmanager
def open_rows(file: File, options: Options | None = None) -> Iterator[Rows]:
    """Open a table of any kind. It is read once, so it may be a pipe. Only text is streamed."""
    name, options = name_of(file), options or Options()
    with closing(byte_chunks(file)) as chunks:
        with in_file(name):
            first = next(chunks, b"")
            content: Iterator[bytes] = chain([first], chunks)
            if kind_of(first) == "text":
                content = utf8_chunks(content, options.encoding, name)
            else:
                whole = io.BytesIO(b"".join(content))
                whole.name = name
                source = Source(whole, options.encoding, options.sheet, "links")
                if source.kind != "text":
                    source, options = as_tsv(source, options), replace(options, separator="\t")
                content = iter([source.data])
            rows = Rows(split_lines(content), name, options)
        yield rows


def split_lines(chunks: Iterator[bytes]) -> Iterator[str]:
    count, rest = 0, ""
    for chunk in chunks:
        lines = (rest + chunk.decode()).split("\n")
        if len(lines[0]) > MAX_LINE:
            raise too_long(count + 1)
        rest = lines.pop()
        count += len(lines)
        yield from lines
    if rest:
        yield rest
