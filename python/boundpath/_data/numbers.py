"""Numbers as people and spreadsheets write them."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

import numpy as np

from .._base.columns import as_number, as_objects
from .._base.messages import option, shown
from .._base.parts import Array
from .._errors import InputError
from .._results import FRACTION
from .percentages import fraction_of
from .units import UNITS, is_about_time, plain, unit_named

_MISSING = {"", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '\u2019])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?")
_WITH_UNIT = re.compile(r"([$€£¥]?) ?([+-]?[\d.,](?:[\d.,' ]*\d)?) ?([^\W\d]*|[$€£¥%])")
_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d{1,9})?)", re.ASCII)
_LONGEST = 400  # Characters. No float needs more, and Python refuses to convert huge integers.


def plain_number(text: str) -> int | float | None:
    """A number as programs write it, or None. NaN is not one."""
    value = as_number(text) if len(text) <= _LONGEST else None
    return value if value == value else None


def is_number(text: str) -> bool:
    """Whether a cell holds a number, in any spelling."""
    return _number(_without_unit(text)[0], ".") is not None


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_ambiguous(text: str) -> bool:
    """Whether the cell is like 1,234 or 1.234, whose mark may set off decimals or thousands."""
    return bool(_EITHER.fullmatch(_without_unit(text)[0]))


def proven_marks(texts: Iterable[str]) -> set[str]:
    """The decimal marks that cells such as 0,5 and 1,234.5 prove."""
    marks = set()
    for text in texts:
        if "," not in text and "." not in text:
            continue
        text = _without_unit(text)[0]
        if _EITHER.fullmatch(text) or _number(text, ".") is None:
            continue
        grouped = _GROUPED.fullmatch(text)
        if not grouped:
            marks.add("," if "," in text else ".")
        else:
            marks.add(grouped[3] or ("," if grouped[2] == "." else "."))
    return marks


def cell_number(text: str, mark: str | None, separator: str = ",") -> int | float | None:
    """The number in a cell, or None. `mark` is the file's decimal mark, where that is known."""
    bare, unit = _without_unit(text)
    return None if unit else _number(bare, mark or default_mark(bare, separator))


def default_mark(text: str, separator: str) -> str:
    """The decimal mark of a cell in a file that proves none. Raises where that is a guess."""
    # Spreadsheets separate with semicolons where the comma is the decimal mark.
    usual = "," if separator == ";" else "."
    if usual not in text and is_ambiguous(text):
        bare = _without_unit(text)[0]
        raise InputError(
            f"{shown(text)} may mean {bare.replace(',', '.')} or {re.sub('[.,]', '', bare)}; "
            f"say which mark is decimal with {option('decimal', '.')} or decimal=','"
        )
    return usual


def typed_texts(texts: Sequence[str], mark: str = ".") -> Array:
    """Cells as int64 or float64 if all are numbers or missing, and otherwise as objects.

    A unit that all the numbers share is dropped. Beside a stray word, cells such as "1,5" still
    become numbers, so that an error about the column points at the word. "5%" is 0.05.
    """
    values: list[object] = []
    units, words, signed = set(), 0, has_percent_signs(texts)
    for text in texts:
        bare, unit = _without_unit(text)
        value = _number(bare, mark)
        if value is not None:
            units.add("%" if signed and value == math.inf else unit)
            values.append(fraction_of(value) if unit == "%" else value)
        elif is_missing(text):
            values.append(None)
        else:
            values.append(text)
            words += 1
            if words > len(texts) / 2:
                break
    if len(units) > 1 or words > len(texts) / 2 or (words and not units):
        return as_objects([text or None for text in texts])
    if not words:
        return number_array(values)
    pairs = zip(texts, values, strict=True)
    return as_objects(
        text if text and plain_number(text) == value else value for text, value in pairs
    )


def number_array(values: Sequence[object]) -> Array:
    """Numbers and Nones as int64 or float64, or as objects where those would change an integer."""
    kinds = set(map(type, values))
    try:
        if kinds <= {int}:
            return np.array(values, dtype=np.int64)
        if float in kinds or all(abs(v) <= 2**53 for v in values if isinstance(v, int)):
            return np.array(values, dtype=np.float64)
    except OverflowError:
        pass
    return as_objects(values)


def _without_unit(text: str) -> tuple[str, str]:
    if len(text) > _LONGEST:
        return "", ""
    if not text.isascii():
        # Not NFKC throughout, which would turn a superscript into a digit.
        text = (
            "".join(
                c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c)
                for c in text
            )
            .replace("\u2212", "-")
            .replace("∞", "inf")
        )
    if text[:1].isdigit() and text[-1].isdigit():
        return text, ""
    found = _WITH_UNIT.fullmatch(text)
    if found and (not found[3].isalpha() or (found[3].lower() in UNITS and found[3] != "M")):
        return found[2], found[1] + found[3].lower()
    return text, ""


def _number(text: str, mark: str) -> int | float | None:
    """The number in a cell. `mark` matters only where the cell could be read both ways."""
    if _EITHER.fullmatch(text):
        return float(text.replace(",", ".")) if mark in text else int(re.sub("[.,]", "", text))
    value = plain_number(text.replace(",", "."))
    if value is None and (grouped := _GROUPED.fullmatch(text)):
        whole = grouped[1].replace(grouped[2], "")
        return plain_number(f"{whole}.{grouped[4]}" if grouped[4] else whole)
    return value


def has_percent_signs(texts: Iterable[str]) -> bool:
    return any(text.endswith(("%", "\uff05", "\ufe6a")) and is_number(text) for text in texts)


def shared_unit(texts: Sequence[str], name: str) -> str | None:
    """The unit of what `typed_texts` has made of these cells."""
    if has_percent_signs(texts):
        return FRACTION
    text = next((text for text in texts if not is_missing(text)), "")
    unit = _without_unit(text)[1]
    if unit == "m":  # As in a header, it may be minutes.
        return None if is_about_time(name) else unit
    if unit.endswith("bps"):  # A capital B is a byte.
        unit = text[-len(unit) :]
    return unit_named(unit) if unit else None


def clock_seconds(texts: Sequence[str]) -> Array | None:
    """Durations such as "0:05:00" or "0 days 00:05:00" in seconds, if that is what all are."""
    lengths: list[object] = []
    for text in texts:
        if found := _CLOCK.fullmatch(text):
            days, hours, minutes, seconds = (Fraction(part or 0) for part in found.groups())
            lengths.append(plain(((days * 24 + hours) * 60 + minutes) * 60 + seconds))
        elif is_missing(text):
            lengths.append(None)
        else:
            return None
    return number_array(lengths) if any(length is not None for length in lengths) else None


def has_gaps(column: Array) -> bool:
    """Whether any of its cells is empty."""
    if column.dtype == object:
        return any(value is None or value != value for value in column.tolist())
    return column.dtype.kind == "f" and bool(np.isnan(column).any())
