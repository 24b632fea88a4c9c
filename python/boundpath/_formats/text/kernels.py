"""The inner loops of reading, on arrays of 64-bit words that each hold eight bytes of text."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._base.parts import Array, Mask

_DIGITS = 18  # So many always fit in 63 bits.
_POWERS = 10 ** np.arange(_DIGITS + 1, dtype=np.uint64)
_FLOAT_POWERS = _POWERS.astype(np.float64)
_U = np.uint64
_EACH_BYTE = 0x0101010101010101


def words_at(data: bytes, starts: Array, count: int) -> Array:
    """A row of `count` words from each start, with zeros past the end of `data`."""
    if (end := int(starts.max(initial=0)) + 8 * count) > len(data):
        low = int(starts.min(initial=end))
        data, starts = data[low:].ljust(end - low + 8 * count, b"\0"), starts - low
    windows = np.ndarray(len(data) - 8 * count + 1, f"V{8 * count}", data, strides=(1,))
    words: Array = windows[starts.astype(np.intp, copy=False)].view("<u8").reshape(-1, count)
    return words


def digit_runs(data: bytes, starts: Array, lengths: Array) -> tuple[Array, Mask]:
    """The value of each run of bytes, and whether it is all digits and short enough."""
    longest = int(lengths.max())
    words = words_at(data, starts, 1 + (longest > 8) + (longest > 16))
    if longest <= 8:
        return _up_to_eight(words[:, 0], lengths, longest)
    values, valid = np.zeros(len(starts), np.uint64), lengths <= _DIGITS
    for offset in range(0, min(longest, _DIGITS), 8):
        counts = np.maximum(np.minimum(lengths - offset, 8), 0)
        piece, all_digits = _up_to_eight(words[:, offset // 8], counts, longest - offset)
        values *= _POWERS.take(counts)
        values += piece
        valid &= all_digits
    return values, valid


def _up_to_eight(word: Array, lengths: Array, longest: int) -> tuple[Array, Mask]:
    bits = 32 if longest <= 4 else 64
    kind: Any = np.uint32 if bits == 32 else np.uint64

    def constant(value: int) -> Any:
        return kind(value % 2**bits)

    word = np.ascontiguousarray(word, kind)
    word ^= constant(ord("0") * _EACH_BYTE)
    # The bytes after the run are shifted out, and zeros come in as leading digits.
    word <<= constant(bits) - (lengths.astype(kind) << constant(3))
    above_nine = word + constant(0x76 * _EACH_BYTE)
    above_nine |= word
    above_nine &= constant(0x80 * _EACH_BYTE)
    # Neighbouring digits merge into pairs, then into fours, then all eight.
    for width, mask in ((8, 0x00FF00FF00FF00FF), (16, 0x0000FFFF0000FFFF), (32, 0xFFFFFFFF)):
        if width < bits:
            word *= constant((10 ** (width // 8) << width) + 1)
            word >>= constant(width)
            word &= constant(mask)
    return word, above_nine == 0


def before_mark(word: Array, mark: str) -> Array:
    """Ones in each byte before a word's first `mark`, which is all of them if it has none."""
    others = word ^ _U(ord(mark) * _EACH_BYTE)
    found = (others - _U(_EACH_BYTE)) & ~others & _U(0x80 * _EACH_BYTE)
    before: Array = ((found & -found) >> _U(7)) - _U(1)
    return before


def count_bytes(ones: Array) -> Array:
    counts: Array = ((ones & _U(_EACH_BYTE)) * _U(_EACH_BYTE) >> _U(56)).view(np.int64)
    return counts


def short_decimals(word: Array, lengths: Array, mark: str) -> tuple[Array, Mask]:
    """The floats in the first `lengths` bytes of each word, and which are plain decimals."""
    whole = before_mark(word, mark)
    before = count_bytes(whole)
    count = lengths - (before < lengths)
    digits, valid = _up_to_eight((word & whole) | (word >> _U(8) & ~whole), count, 8)
    divisors = _FLOAT_POWERS.take(count - before, mode="clip")
    return digits.view(np.int64) / divisors, valid & (count > 0)


def decimal_runs(data: bytes, starts: Array, before: Array, after: Array) -> tuple[Array, Mask]:
    """The floats with so many digits before and after a mark, and which are rounded for certain."""
    whole, done = digit_runs(data, starts, before)
    fraction, all_digits = digit_runs(data, starts + before + 1, after)
    count = before + after
    done &= all_digits & (count > 0) & ((count <= _DIGITS) | (whole == 0))
    scale = _POWERS.take(after, mode="clip")
    digits = (whole * scale + fraction).view(np.int64) * done
    high, divisor = digits.astype(np.float64), scale.astype(np.float64)
    quotient = high / divisor
    if digits.max() < 2**53:  # Both operands are exact, so the division has rounded correctly.
        return quotient, done
    # Dekker's exact product gives the remainder, and so the rest of the quotient.
    (a, b), (c, d), product = _halves(quotient), _halves(divisor), quotient * divisor
    lost = ((a * c - product) + a * d + b * c) + b * d
    rest = ((high - product) - lost + (digits - high.astype(np.int64))) / divisor
    rounded = quotient + rest * (1 + 2**-30)
    return rounded, done & (rounded == quotient + rest * (1 - 2**-30))


def _halves(values: Array) -> tuple[Array, Array]:
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high


def factorize(words: list[Array]) -> tuple[Array, Array]:
    """The rows at which each combination of words first appears, and each row's rank among them."""
    twins = _first_equal(words)
    firsts = np.flatnonzero(twins == np.arange(len(twins), dtype=twins.dtype))
    ranks = np.empty(len(twins), twins.dtype)
    ranks[firsts] = np.arange(len(firsts))
    return firsts, ranks.take(twins)


def _first_equal(words: list[Array]) -> Array:
    """For each row, the first row with the same words.

    Rows are hashed into a table where the first in a slot wins it. Those that differ from their
    slot's winner try again with another hash. This takes linear time, which sorting does not.
    """
    rows: Array = np.arange(len(words[0]), dtype=np.int32 if len(words[0]) < 2**31 else np.int64)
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
