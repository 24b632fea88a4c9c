"""Columns of text as offsets into a file's bytes, converted with no Python loop over rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..._base.parts import Array
from . import kernels
from .sizes import MAX_LINE, too_long

NEWLINE = 10
_WIDEST = 64  # Bytes in the longest cell that is handled as words.
_BLOCK = 2**14  # Cells at a time, so that the temporary arrays stay in cache.
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], dtype=np.uint64)


class Buffer:
    """Text with no NUL in it, which ends with a line end."""

    def __init__(self, data: bytes) -> None:
        self.data = data if data.endswith(b"\n") else data + b"\n"
        self.size = len(self.data)
        self.bytes = np.frombuffer(self.data, np.uint8)

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def check_line_lengths(self) -> None:
        start = 0
        while start < self.size:
            end = self.data.rfind(b"\n", start, start + MAX_LINE + 1)
            if end < 0:
                raise too_long(self.line_at(start))
            start = end + 1


@dataclass(frozen=True)
class Cells:
    """Cell `i` is the bytes from `starts[i]` up to `ends[i]`."""

    buffer: Buffer
    starts: Array
    ends: Array
    doubled_quotes: bool = False

    @staticmethod
    def of(rows: Sequence[str], width: int) -> list[Cells]:
        """The columns of rows whose `width` cells are joined by NULs."""
        data = "\0".join([*rows, ""]).encode()
        ends = np.flatnonzero(np.frombuffer(data, np.uint8) == 0)
        starts = np.concatenate(([0], ends + 1))[:-1]
        buffer = Buffer(data.replace(b"\0", b" "))
        return [Cells(buffer, starts[at::width], ends[at::width]) for at in range(width)]

    def __len__(self) -> int:
        return len(self.starts)

    def __getitem__(self, rows: slice | Array) -> Cells:
        return replace(self, starts=self.starts[rows], ends=self.ends[rows])

    def text(self, row: int) -> str:
        return self.buffer.data[self.starts[row] : self.ends[row]].decode()

    def line(self, row: int) -> int:
        return self.buffer.line_at(int(self.starts[row]))

    def interleaved(self, other: Cells) -> Cells:
        starts = np.stack((self.starts, other.starts), axis=1).ravel()
        return replace(self, starts=starts, ends=np.stack((self.ends, other.ends), axis=1).ravel())

    def integers(self, *, canonical: bool = False) -> Array | None:
        """The cells as int64, if all are integers. `canonical` refuses "007" and "-0"."""
        values = np.empty(len(self), np.int64)
        for rows in self._blocks():
            starts, negative = self.starts[rows], np.empty(0, np.intp)
            lengths = self.ends[rows] - starts
            digits, valid = kernels.digit_runs(self.buffer.data, starts, lengths)
            if not valid.all():
                starts, negative = self._after_signs(rows)
                lengths = self.ends[rows] - starts
                digits, valid = kernels.digit_runs(self.buffer.data, starts, lengths)
            if not valid.all() or not lengths.all():
                return None
            if canonical:
                padded = (self.buffer.bytes.take(starts) == ord("0")) & (lengths > 1)
                if padded.any() or not digits[negative].all():
                    return None
            block = values[rows]
            block[:] = digits
            block[negative] *= -1
        return values

    def decimals(self, mark: str = ".") -> Array | None:
        """The cells as correctly rounded float64, if all are numbers or empty (NaN)."""
        values = np.empty(len(self))
        for rows in self._blocks():
            (starts, negative), ends = self._after_signs(rows), self.ends[rows]
            word, lengths = kernels.words_at(self.buffer.data, starts, 1)[:, 0], ends - starts
            if lengths.max() <= 8:
                block, done = kernels.short_decimals(word, lengths, mark)
            else:
                before = np.minimum(self._first(mark, starts, ends, word), lengths)
                if ((before == lengths) & (before > 15)).any():  # A float may not hold it.
                    return None
                after = np.maximum(lengths - before - 1, 0)
                block, done = kernels.decimal_runs(self.buffer.data, starts, before, after)
            block[negative] *= -1
            empty = self.starts[rows] == ends
            block[empty] = np.nan
            rest = np.flatnonzero(~(done | empty))
            if len(rest):
                others = self[rows][rest]._other_decimals(mark)
                if others is None:
                    return None
                block[rest] = others
            values[rows] = block
        return values

    def distinct(self) -> tuple[list[str], Array]:
        """The different texts in order of first appearance, and each cell's index among them."""
        if not len(self):
            return [], np.empty(0, np.intp)
        words = self._words()
        if words is None:
            seen: dict[bytes, int] = {}
            spans = zip(self.starts.tolist(), self.ends.tolist(), strict=True)
            data = self.buffer.data
            codes = np.array([seen.setdefault(data[a:b], len(seen)) for a, b in spans])
            texts = list(seen)
        else:
            firsts, codes = kernels.factorize(words)
            texts = _strings([word[firsts] for word in words])
        joined = b"\0".join(texts)
        if self.doubled_quotes:
            joined = joined.replace(b'""', b'"')
        return joined.decode().split("\0"), codes

    def _blocks(self) -> Iterator[slice]:
        return (slice(first, first + _BLOCK) for first in range(0, len(self), _BLOCK))

    def _after_signs(self, rows: slice) -> tuple[Array, Array]:
        """Where the digits of some rows start, and which of those rows have a minus sign."""
        starts = self.starts[rows]
        negative = (self.buffer.bytes.take(starts) == ord("-")) & (starts < self.ends[rows])
        return starts + negative, np.flatnonzero(negative)

    def _first(self, mark: str, starts: Array, ends: Array, word: Array) -> Array:
        """How far from each start, where `word` lies, the first `mark` is, perhaps past the end."""
        near = kernels.count_bytes(kernels.before_mark(word, mark))
        if not ((near == 8) & (ends - starts > 8)).any():
            return near
        low, high = starts.min(), ends.max()
        marks = np.append(np.flatnonzero(self.buffer.bytes[low:high] == ord(mark)) + low, high)
        far: Array = marks[np.searchsorted(marks, starts)] - starts
        return far

    def _other_decimals(self, mark: str) -> Array | None:
        words = self._words()
        if words is None:
            return None
        joined = b" ".join(_strings(words))
        if joined.translate(None, b"0123456789eE+- infINF" + mark.encode()):
            return None
        try:
            values = np.array(list(map(float, joined.replace(b",", b".").split(b" "))))
        except ValueError:
            return None
        return values if len(values) == len(self) else None

    def _words(self) -> list[Array] | None:
        """Each cell's first word, second word and so on, filled up with zeros."""
        lengths = self.ends - self.starts
        longest = int(lengths.max())
        if longest > _WIDEST:
            return None
        words = [np.empty(len(self), "<u8") for _ in range(0, max(longest, 1), 8)]
        for rows in self._blocks():
            loaded = kernels.words_at(self.buffer.data, self.starts[rows], len(words))
            for at, word in enumerate(words):
                word[rows] = loaded[:, at] & _FIRST_BYTES.take(lengths[rows] - 8 * at, mode="clip")
        return words


def _strings(words: list[Array]) -> list[bytes]:
    strings: list[bytes] = np.stack(words, axis=1).view(f"S{8 * len(words)}").ravel().tolist()
    return strings
