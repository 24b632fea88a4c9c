"""Masks of the edges that meet a condition, for `Network.where`, `Network.has` and the command.

An edge may hold several values of one attribute. It has a value if any of them is that value, and
it is below or above a number if all of them are.
"""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._base.attribute_array import as_held
from .._base.columns import NARROW, as_column, as_number, as_objects
from .._base.messages import shown
from .._base.parts import Array, Mask, Parts
from .._errors import InputError
from .bounds import in_unit_of
from .roles import is_srlg
from .srlg import groups_in
from .units import seconds
from .values import COLLECTIONS, items_of
from .weights import column_named, describe_edge, loosely_spelt

_ORDERS = {">=": operator.ge, "<=": operator.le, ">": operator.gt, "<": operator.lt}
_CONDITION = re.compile("([^<>=!]+)(>=|<=|!=|==|=|>|<)([^<>=!].*)")
_TRUTHS = {"true": 1, "false": 0}
_ANSWERS = _TRUTHS | {"yes": 1, "no": 0}
_BIT_MASK = re.compile("0x[0-9a-f]+|0b[01]+")
_AFFINITY = re.compile(r"affinity|affinities|admin(istrative)?[ _-]?groups?", re.IGNORECASE)


class Condition(NamedTuple):
    attribute: str
    comparison: str
    value: int | float | str

    @classmethod
    def parse(cls, text: str) -> Condition:
        found = _CONDITION.fullmatch(text.strip())
        if not found:
            raise InputError(
                f"expected a condition in quotes, such as 'bandwidth>=100', not {shown(text)}"
            )
        number = as_number(found[3])
        return cls(found[1].strip(), found[2], found[3].strip() if number is None else number)


def attribute_values(parts: Parts, name: str) -> Array:
    """An attribute as users see it: affinities are integers, with 0 for a blank."""
    column = column_named(parts, name)
    if column.dtype.kind != "i" and _AFFINITY.fullmatch(name):
        bits = _bits(column)
        return column if None in bits else as_column(bits)
    return column


def meeting(parts: Parts, condition: Condition) -> Mask:
    """An edge that lacks the attribute meets only a condition with "!="."""
    name, comparison = loosely_spelt(parts, condition.attribute), condition.comparison
    if comparison not in _ORDERS:
        found = having(parts, name, condition.value)
        return ~found if comparison == "!=" else found
    values, compare = attribute_values(parts, name), _ORDERS[comparison]
    value = _as_listed(parts, name, condition.value)
    if isinstance(value, str) or value != value:
        raise InputError(f"{name} {comparison} needs a number, not {value!r}")
    if values.dtype != object:
        return np.asarray(compare(_comparable(values, value), value), bool)

    def meets(cell: Any) -> bool | None:
        numbers: list[Any] = [
            np.nan if item is None else as_number(item) for item in items_of(cell)
        ]
        if None in numbers:
            return None
        return bool(numbers) and all(compare(number, value) for number in numbers)

    verdicts = _each(meets, values)
    if None in verdicts:
        raise _bad_value(parts, name, verdicts.index(None), "a number")
    return np.array(verdicts, dtype=bool)


def having(parts: Parts, name: str, value: Any) -> Mask:
    """The edges whose attribute is `value`, or a collection that holds it."""
    if isinstance(value, list | set | dict | np.ndarray):
        raise InputError(f"has takes one value, not {shown(value)}; join several masks with |")
    values = attribute_values(parts, name)
    if values.dtype != object:
        if value is None:
            return np.asarray(np.isnan(values))
        if isinstance(value, NARROW):
            return np.asarray(values == as_held(value, values))
        if isinstance(value, str) or seconds(value) is not None:
            value = _as_listed(parts, name, value)
        number = _as_number(value, _ANSWERS)
        if number is None:
            raise InputError(f"{name} = needs a number, not {shown(value)}")
        return np.asarray(_comparable(values, number) == number, bool)
    is_truth = isinstance(value, bool | np.bool_) or str(value).lower() in _TRUTHS
    words = _ANSWERS if is_truth else _TRUTHS
    wanted, split = _as_number(value, words), groups_in if is_srlg(name) else items_of

    def is_it(item: Any) -> bool:
        if isinstance(item, str) and isinstance(value, str) and not is_truth:
            return item == value  # So that "007" is not "7".
        if wanted is not None:
            return _as_number(item, words) == wanted
        return item is value or (not isinstance(item, np.ndarray) and (item == value) is True)

    def holds(cell: Any) -> bool:
        several = isinstance(cell, (str, *COLLECTIONS))
        return is_it(cell) or (several and any(map(is_it, split(cell))))

    return np.array(_each(holds, values), dtype=bool)


def with_affinity(
    parts: Parts, name: str, include_any: Any, include_all: Any, exclude_any: Any
) -> Mask:
    """The three tests of RSVP-TE (RFC 3209). None, or a mask with no bits, admits every edge."""
    masks = [
        0 if given is None else bit_mask(given) for given in (include_any, include_all, exclude_any)
    ]
    some, every, none = masks
    name = loosely_spelt(parts, name)
    cells = _bits(column_named(parts, name))
    if None in cells:
        raise _bad_value(parts, name, cells.index(None), "a bit mask")
    bits = as_objects(cells)  # Extended administrative groups may have any number of bits.
    kept = (bits & every == every) & (bits & none == 0)
    return np.asarray(kept & (bits & some != 0) if some else kept, bool)


def bit_mask(value: object) -> int:
    mask = _whole(value)
    if mask is None:
        raise InputError(f"expected bits such as 5, 0x5 or 0b101, not {shown(value)}")
    return mask


def _as_listed(parts: Parts, name: str, value: Any) -> Any:
    """A value that names its unit, as the attribute's own numbers would give it."""
    return in_unit_of(parts, name, value, f"the condition on {name}", total=False)


def _bits(column: Array) -> list[int | None]:
    return _each(
        lambda cell: 0 if cell is None or cell != cell or cell == "" else _whole(cell), column
    )


def _whole(value: object) -> int | None:
    number = _as_number(value, {})
    return int(number) if number is not None and number >= 0 and number % 1 == 0 else None


def _as_number(value: object, words: dict[str, int]) -> int | float | None:
    if isinstance(value, str):
        text = value.strip().lower()
        if text in words:
            return words[text]
        if _BIT_MASK.fullmatch(text):
            return int(text, 0)
    return as_number(value)


def _comparable(values: Array, number: float) -> Array:
    return values if abs(number) < 2**63 else values.astype(object)


def _each(function: Callable[[Any], Any], column: Array) -> list[Any]:
    """`function` of each cell, worked out once for each distinct text."""
    cells = column.tolist()
    known = {text: function(text) for text in {cell for cell in cells if type(cell) is str}}
    return [known[cell] if type(cell) is str else function(cell) for cell in cells]


def _bad_value(parts: Parts, name: str, edge: int, expected: str) -> InputError:
    (value,) = column_named(parts, name)[edge : edge + 1].tolist()
    where = describe_edge(parts, edge)
    return InputError(f"{where} has {value!r} for its {name}, which is not {expected}", edge=edge)
