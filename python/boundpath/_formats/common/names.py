"""Node names as text: what a cell or an id stands for, and how to write one safely."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Hashable, Sequence
from decimal import Decimal

from ..._base.messages import shown
from ..._errors import InputError

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,399}")
# How a spreadsheet or a column of floats spells a whole number: 12.0, 1,200 and 1.2E+01.
# 3.000 is left out, since it may be three thousand.
_RESPELT = re.compile(
    r"-?(?:(?:0|[1-9]\d{0,17})\.(?!000\Z)0+|[1-9]\d{0,2}(?:[, ]\d{3}){1,5}"
    r"|\d(?:\.\d{1,20})?[eE]\+\d\d?)",
    re.ASCII,
)
_FORMULA = re.compile(r"'*\s*[=+\-@\uff1d\uff0b\uff0d\uff20]|'*[\t\r#]|'+[0-9]+\Z")
# Where ";" separates, a spreadsheet splits there even inside the quotes of a later cell.
_INNER_FORMULA = r"(?='*\s*(?:[=@]|[+\-](?![\d.]*(?:;|\Z))))"
_UNGUARDED_INNER, _GUARDED_INNER = (re.compile(start + _INNER_FORMULA) for start in (";", ";'"))
_AS_FORMULA = re.compile(r'="([^"]*)"')  # How other programs keep 007 as text in a spreadsheet.
_SPACES = re.compile("[\xa0\u2007\u202f]")


def name_to_cell(name: object) -> str:
    """A name as a CSV cell that a spreadsheet will not run as a formula.

    Text that starts like a formula or a comment gets an apostrophe before it, and so does a
    formula after a semicolon. Quoting is left to the CSV writer.
    """
    text = str(name)
    if ";" in text:
        text = _UNGUARDED_INNER.sub(";'", text)
    return f"'{text}" if not isinstance(name, int | float) and _FORMULA.match(text) else text


def cell_to_name(cell: str) -> str:
    """The text that a cell stands for: the inverse of `name_to_cell`, after `tidy`."""
    return unguarded(tidy(cell))


def unguarded(text: str) -> str:
    if found := _AS_FORMULA.fullmatch(text):
        return found[1]
    if ";'" in text:
        text = _GUARDED_INNER.sub(";", text)
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def tidy(text: str) -> str:
    """Text without the differences that cannot be seen: outer spaces and kinds of accent."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _SPACES.sub(" ", text)).strip("\ufeff\u200b")
    return text.strip()


def whole_number(text: str) -> int | None:
    """The integer that a name spells. "007" and "1e5" are text."""
    if text.isdecimal() and not text.isascii():  # Typed in full-width digits.
        text = unicodedata.normalize("NFKC", text)
    if _INTEGER.fullmatch(text):
        return int(text)
    if not _RESPELT.fullmatch(text):
        return None
    value = Decimal(re.sub("[, ]", "", text))
    if value.adjusted() >= 11 and len(value.as_tuple().digits) <= value.adjusted():
        raise InputError(
            f"the node {shown(text)} is an id that a spreadsheet has rounded; "
            "export it again with that column formatted as text"
        )
    return int(value) if value == int(value) else None


def cells_to_names(cells: Sequence[str]) -> Sequence[Hashable]:
    """The nodes that cells name: integers if all of them are, and otherwise text."""
    joined = "".join(cells)
    texts = list(map(str.strip if joined.isascii() else tidy, cells))
    integers = []
    for text in texts:
        integer = whole_number(text)
        if integer is None:
            return list(map(unguarded, texts)) if "'" in joined or '="' in joined else texts
        integers.append(integer)
    return integers
