"""Columns of text as offsets into a file's bytes, converted with no Python loop over rows.

Eight bytes of a cell are handled at once, as one 64-bit word.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._parts import Array, Mask
from .limits import MAX_LINE, too_long

NEWLINE = 10
_WIDEST = 64  # Bytes in the longest cell that is handled as words.
_BLOCK = 2**14  # Cells at a time, so that the temporary arrays stay in cache.
_DIGITS = 18  # So many always fit in 64 bits.
_POWERS = 10 ** np.arange(_DIGITS + 1, dtype=np.uint64)
_FIRST_BYTES = np.array([2 ** (8 * count) - 1 for count in range(9)], dtype=np.uint64)
_U = np.uint64
_EACH_BYTE = 0x0101010101010101


class Buffer:
    """Text with no NUL in it. It ends with a line end, and words can be read past that."""

    def __init__(self, data: bytes) -> None:
        end = b"" if data.endswith(b"\n") else b"\n"
        self.size = len(data) + len(end)
        self.data = data + (end + bytes(_WIDEST + 8))
        self.bytes = np.frombuffer(self.data, np.uint8)
        self.words: Array = np.ndarray(len(self.data) - 7, "<u8", self.data, strides=(1,))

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
        for rows, starts, ends, negative in self._blocks():
            lengths = ends - starts
            digits, valid = self._digits(starts, lengths)
            if not valid.all() or lengths.min() < 1:
                return None
            if canonical:
                zero_first = self.buffer.bytes[starts] == ord("0")
                if (zero_first & ((lengths > 1) | negative)).any():
                    return None
            values[rows] = digits
            np.negative(values[rows], out=values[rows], where=negative)
        return values

    def decimals(self, mark: str = ".") -> Array | None:
        """The cells as correctly rounded float64, if all are finite numbers or empty (NaN)."""
        values = np.empty(len(self))
        for rows, starts, ends, negative in self._blocks():
            low, high = starts.min(), ends.max()
            marks = np.flatnonzero(self.buffer.bytes[low:high] == ord(mark)) + low
            points = np.minimum(np.append(marks, high)[np.searchsorted(marks, starts)], ends)
            before, after = points - starts, np.maximum(ends - points - 1, 0)
            # Both operands of the division are exact up to 15 digits, so it rounds correctly.
            short = (before + after <= 15) & (before + after > 0)
            whole, valid = self._digits(starts, before * short)
            fraction, also_valid = self._digits(points + 1, after * short)
            scale = _POWERS[after * short]
            block = (whole * scale + fraction) / scale
            np.negative(block, out=block, where=negative)
            empty = (starts == ends) & ~negative
            block[empty] = np.nan
            rest = np.flatnonzero(~(short & valid & also_valid | empty))
            if len(rest):
                others = self[rows][rest]._long_decimals(mark)
                if others is None or ((points == ends) & (before > 15)).any():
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
            twins = _first_equal(words)
            firsts = np.flatnonzero(twins == np.arange(len(self), dtype=twins.dtype))
            ranks = np.empty(len(self), twins.dtype)
            ranks[firsts] = np.arange(len(firsts))
            codes, texts = ranks[twins], _strings([word[firsts] for word in words])
        joined = b"\0".join(texts)
        if self.doubled_quotes:
            joined = joined.replace(b'""', b'"')
        return joined.decode().split("\0"), codes

    def _blocks(self) -> Iterator[tuple[slice, Array, Array, Mask]]:
        """Runs of rows: where their digits start and end, and which have a minus sign."""
        for first in range(0, len(self), _BLOCK):
            rows = slice(first, first + _BLOCK)
            starts, ends = self.starts[rows], self.ends[rows]
            negative = (self.buffer.bytes[starts] == ord("-")) & (starts < ends)
            yield rows, starts + negative, ends, negative

    def _digits(self, starts: Array, lengths: Array) -> tuple[Array, Mask]:
        """The value of each run of digits, and whether it is one."""
        valid = lengths <= _DIGITS
        values = np.zeros(len(starts), np.uint64)
        for offset in range(0, min(int(lengths.max()), _DIGITS), 8):
            count = np.clip(lengths - offset, 0, 8)
            word = self.buffer.words[starts + offset] ^ _U(ord("0") * _EACH_BYTE)
            word <<= (64 - 8 * count).astype(np.uint64)
            valid &= ((word + _U(0x76 * _EACH_BYTE)) | word) & _U(0x80 * _EACH_BYTE) == 0
            # Neighbouring digits merge into pairs, then fours, then all eight.
            word = (word * _U(10) + (word >> _U(8))) & _U(0x00FF00FF00FF00FF)
            word = (word * _U(100) + (word >> _U(16))) & _U(0x0000FFFF0000FFFF)
            word = (word * _U(10_000) + (word >> _U(32))) & _U(0xFFFFFFFF)
            values = values * _POWERS[count] + word if offset else word
        return values, valid

    def _long_decimals(self, mark: str) -> Array | None:
        words = self._words()
        if words is None:
            return None
        joined = b" ".join(_strings(words))
        if joined.translate(None, b"0123456789eE+- " + mark.encode()):
            return None
        try:
            values = np.array(list(map(float, joined.replace(b",", b".").split(b" "))))
        except ValueError:
            return None
        return values if len(values) == len(self) and np.isfinite(values).all() else None

    def _words(self) -> list[Array] | None:
        """Each cell's first word, second word and so on, filled up with zeros."""
        lengths = self.ends - self.starts
        longest = int(lengths.max())
        if longest > _WIDEST:
            return None
        words = [np.empty(len(self), "<u8") for _ in range(0, max(longest, 1), 8)]
        for first in range(0, len(self), _BLOCK):
            rows = slice(first, first + _BLOCK)
            for at, word in enumerate(words):
                kept = _FIRST_BYTES.take(lengths[rows] - 8 * at, mode="clip")
                word[rows] = self.buffer.words[self.starts[rows] + 8 * at] & kept
        return words


def _strings(words: list[Array]) -> list[bytes]:
    strings: list[bytes] = np.stack(words, axis=1).view(f"S{8 * len(words)}").ravel().tolist()
    return strings


def _first_equal(words: list[Array]) -> Array:
    """For each cell, the first cell with the same words.

    Cells are hashed into a table where the first in a slot wins it. Those that differ from their
    slot's winner try again with another hash. This takes linear time, which sorting does not.
    """
    rows = np.arange(len(words[0]), dtype=np.int32 if len(words[0]) < 2**31 else np.int64)
    twins = rows.copy()
    factor = 0x9E3779B97F4A7C15
    while len(rows):
        bits = len(rows).bit_length()
        hashes = words[0] * _U(factor)
        for word in words[1:]:
            hashes ^= hashes >> _U(32)
            hashes += word
            hashes *= _U(factor)
        hashes >>= _U(64 - bits)
        slots = hashes.view(np.int64)
        table = np.empty(2**bits, rows.dtype)
        table[slots[::-1]] = np.arange(len(rows) - 1, -1, -1, dtype=rows.dtype)
        winners = table.take(slots).astype(np.intp)
        differs = words[0].take(winners) != words[0]
        for word in words[1:]:
            differs |= word.take(winners) != word
        twins[rows] = rows.take(winners)
        again = np.flatnonzero(differs)
        rows, words = rows[again], [word[again] for word in words]
        factor = (factor * 0xD1342543DE82EF95 + 2) % 2**64
    return twins
