"""Lines of words separated by white space, of which most network formats are made."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..._base.messages import shown
from ..._base.parts import Array, Mask
from ..._data.numbers import number_array, plain_number
from ..._data.weights import NEGATIVE_COSTS_HINT
from ..._errors import InputError
from .cells import NEWLINE, Buffer, Cells
from .sizes import check_counts


@dataclass(frozen=True)
class Lines:
    """Lines that are not blank. Line `i` has `counts[i]` words, from `words[firsts[i]]` on."""

    words: Cells
    firsts: Array
    counts: Array

    @staticmethod
    def of(data: bytes, comments: bytes = b"#") -> Lines:
        """Split a file, leaving out the lines that start with one of the bytes in `comments`."""
        buffer = Buffer(data)
        buffer.check_line_lengths()
        text = buffer.bytes
        borders = np.flatnonzero(np.diff(text > ord(" "), prepend=False))
        words = Cells(buffer, borders[0::2], borders[1::2])
        before = np.searchsorted(borders, np.flatnonzero(text == NEWLINE), side="right") // 2
        counts = np.diff(before, prepend=0)
        lines = Lines(words, before - counts, counts)[counts > 0]
        return lines[~lines.starting(comments)]

    def __len__(self) -> int:
        return len(self.firsts)

    def __getitem__(self, rows: slice | Array) -> Lines:
        return Lines(self.words, self.firsts[rows], self.counts[rows])

    def starting(self, initials: bytes) -> Mask:
        wanted = np.zeros(256, dtype=bool)
        wanted[list(initials)] = True
        found: Mask = wanted[self.words.buffer.bytes[self.words.starts[self.firsts]]]
        return found

    def line(self, row: int) -> int:
        return self.words.line(self.firsts[row])

    def text(self, row: int) -> str:
        first = self.firsts[row]
        start, end = self.words.starts[first], self.words.ends[first + self.counts[row] - 1]
        return self.words.buffer.data[start:end].decode()

    def unexpected(self, row: int, expected: str) -> InputError:
        if row >= len(self):
            return InputError(f"the file ends where {expected} should be; it may be truncated")
        return InputError(f"expected {expected}, not {shown(self.text(row))}", line=self.line(row))

    def header(self, row: int, shape: str) -> list[int]:
        """The counts on a line like `shape`, whose words in angle brackets stand for them."""
        expected = shape.split()
        words = self.text(row).partition("#")[0].split() if row < len(self) else []
        pairs = list(zip(expected, words, strict=False))
        if len(words) != len(expected) or not all(
            is_count(word) if want.startswith("<") else word.lower() == want.lower()
            for want, word in pairs
        ):
            raise self.unexpected(row, repr(shape))
        return [int(word) for want, word in pairs if want.startswith("<")]

    def declared(self, count: int, what: str) -> Lines:
        """These lines, if there are as many as the header says."""
        if len(self) != count:
            raise InputError(
                f"the header declares {count:,} {what}, but the file has {len(self):,}"
                + ("; it may be truncated" if len(self) < count else ""),
                line=self.line(min(count, len(self) - 1)) if len(self) else None,
            )
        return self

    def fields(self, shape: str, *, more: bool = False) -> list[Cells]:
        """A column for each word of `shape`. With `more`, a line may have further words."""
        width = len(shape.split())
        wrong = self.counts < width if more else self.counts != width
        if wrong.any():
            raise self.unexpected(int(wrong.argmax()), repr(shape))
        return [self.words[self.firsts + at] for at in range(width)]

    def sizes(self, shape: str) -> Sequence[int]:
        """The counts on the first line, which start with those of the nodes and the edges."""
        counts = self.header(0, shape)
        check_counts(counts[0], counts[1], self.line(0))
        return counts


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 100


def numbers(cells: Cells, what: str) -> Array:
    """A column in which every word must be a number."""
    values = cells.integers()
    if values is None:
        values = cells.decimals()
    if values is not None:
        return values
    texts, codes = cells.distinct()
    parsed = [plain_number(text) for text in texts]
    if None in parsed:
        row = int((codes == parsed.index(None)).argmax())
        raise InputError(
            f"the {what} {shown(cells.text(row))} is not a number", line=cells.line(row)
        )
    return number_array(parsed)[codes]


def costs(cells: Cells, what: str, negative_costs: bool) -> Array:
    """`weights`, unless the caller allows `negative_costs`."""
    values = numbers(cells, what)
    if not negative_costs:
        refuse(values < 0, cells, f"the {what} {{}} is negative; {NEGATIVE_COSTS_HINT}")
    return values


def weights(cells: Cells, what: str) -> Array:
    """`numbers`, none of them negative."""
    values = numbers(cells, what)
    refuse(values < 0, cells, f"the {what} {{}} is negative")
    return values


def ids(cells: Cells) -> Array:
    values = numbers(cells, "node")
    if values.dtype != np.int64:
        whole = [type(value) is int or value.is_integer() for value in values.tolist()]
        refuse(~np.array(whole) | (abs(values) > 2**53), cells, "the node {} is not a valid id")
    return values.astype(np.int64, copy=False)


def indices(cells: Cells, nodes: range | Array) -> Array:
    """Where the node that each word names is among `nodes`."""
    values = ids(cells)
    if isinstance(nodes, range):
        span = f"from {nodes.start} to {nodes.stop - 1}" if nodes else "of which there are none"
        outside = (values < nodes.start) | (values >= nodes.stop)
        refuse(outside, cells, f"the node {{}} is not among the header's nodes, {span}")
        return values - nodes.start
    refuse(~np.isin(values, nodes), cells, "the node {} is not in the list of nodes")
    order = np.argsort(nodes)
    return order[np.searchsorted(nodes, values, sorter=order)]


def listed_nodes(cells: Cells) -> range | Array:
    """The ids of a list of nodes, which must differ."""
    values = ids(cells)
    if len(values) and (np.diff(values) == 1).all():
        return range(int(values[0]), int(values[-1]) + 1)
    repeats = np.ones(len(values), dtype=bool)
    repeats[np.unique(values, return_index=True)[1]] = False
    refuse(repeats, cells, "the node {} is listed twice")
    return values


def refuse(wrong: Mask, cells: Cells, message: str) -> None:
    """Raise for the first cell that is `wrong`, with its text in place of the message's `{}`."""
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(message.replace("{}", shown(cells.text(row))), line=cells.line(row))
