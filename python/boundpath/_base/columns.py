"""Give a column of attributes its type: int64, float64, or objects when neither holds it."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np

from .._errors import InputError
from .parts import Array

_INTEGER = re.compile(r"[+-]?[0-9]{1,400}")
_FLOAT = re.compile(r"[+-]?(([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+)?|inf|infinity|nan)", re.I)
_EXACT_IN_FLOAT = 2**53
_GROUPS = ("srlg", "srlgs")
NARROW = (np.float32, np.float16)


def as_number(value: object) -> int | float | None:
    """The number that `value` is or plainly spells, or None."""
    if isinstance(value, np.timedelta64):
        return None
    if isinstance(value, Integral | np.bool_):
        return int(value)
    if isinstance(value, NARROW):
        return float(str(value))
    if isinstance(value, Real | Decimal):
        try:
            return float(value)
        except (OverflowError, ValueError):
            return None
    if isinstance(value, str):
        text = value.strip()
        if _INTEGER.fullmatch(text):
            return int(text)
        if _FLOAT.fullmatch(text):
            return float(text)
    return None


def as_objects(values: Iterable[Any]) -> Array:
    """A flat array of objects, even when they are tuples."""
    return np.fromiter(values, dtype=object)


def as_sequence(values: Any, name: str) -> Array | list[Any]:
    """A flat array or a list of whatever the caller passed as `name`."""
    if isinstance(values, np.ma.MaskedArray):
        values = values.filled(np.nan) if values.dtype.type in NARROW else values.tolist()
    if hasattr(values, "__array__"):
        array = np.asarray(values)
        if array.ndim != 1:
            raise InputError(f"{name} must have one dimension, not the shape {array.shape}")
        return array
    if isinstance(values, str | bytes | dict) or not isinstance(values, Iterable):
        raise InputError(f"{name} must be a sequence or an array, not {type(values).__name__}")
    if getattr(values, "ndim", 1) != 1:
        raise InputError(f"{name} must have one dimension, and a {type(values).__name__} has more")
    return list(values)


def as_column(values: Any, name: str = "a column") -> Array:
    """A new array of `values`. Among numbers, None becomes NaN."""
    values = as_sequence(values, name)
    if isinstance(values, np.ndarray):
        kind = values.dtype.kind
        if kind in "bi" or (kind == "u" and values.max(initial=0) < 2**63):
            return values.astype(np.int64)
        if kind == "f":
            return _widen(values)
        values = list(values) if kind in "mM" else values.tolist()
    types = set(map(type, values))
    if types == {float}:
        return np.array(values, dtype=np.float64)
    numbers = values
    if not types <= {int, float}:
        numbers = []
        for value in values:
            number = math.nan if value is None else as_number(value)
            if number is None:
                return as_objects(values)
            if type(number) is float and isinstance(value, str) and name.lower() in _GROUPS:
                return as_objects(values)  # The groups "7.1" and "7.10" differ.
            numbers.append(number)
        for narrow in types.intersection(NARROW):
            places = [at for at, value in enumerate(values) if type(value) is narrow]
            wide = _widen(np.array([values[at] for at in places]))
            for at, number in zip(places, wide.tolist(), strict=True):
                numbers[at] = number
        types = set(map(type, numbers))
    if types <= {int}:
        try:
            return np.array(numbers, dtype=np.int64)
        except OverflowError:
            return as_objects(numbers)
    if any(type(number) is int and abs(number) > _EXACT_IN_FLOAT for number in numbers):
        return as_objects(numbers)
    return np.array(numbers, dtype=np.float64)


def _widen(values: Array) -> Array:
    """As float64. Narrow floats that were written as decimals stay those: 0.1, not 0.100000001.

    They were if all are short, or if far more are very short than chance would have it.
    """
    wide = values.astype(np.float64)
    if values.dtype.itemsize >= 8:
        return wide
    ordinary = np.flatnonzero(np.isfinite(wide) & (wide != 0))
    leading, precision = (
        np.floor(np.log10(np.abs(wide[ordinary]))),
        np.finfo(values.dtype).precision,
    )
    for digits, share in ((precision, 1), (precision - 2, 0.02)):
        places = digits - 1 - leading
        up, down = 10.0 ** np.maximum(places, 0), 10.0 ** np.maximum(-places, 0)
        short = np.rint(wide[ordinary] * up / down) / up * down
        with np.errstate(over="ignore"):
            same = short.astype(values.dtype) == values[ordinary]
        if same.sum() >= share * len(same):
            wide[ordinary[same]] = short[same]
            break
    return wide


def with_rounding(bounds: Any) -> Any:
    """Narrow floats as upper bounds: raised by what rounding may have taken from a sum of them.

    Where the type tells whole numbers apart, a whole bound never admits the next one.
    """
    kind, wide = np.finfo(bounds.dtype), bounds.astype(np.float64)
    margin = np.maximum(wide, 0) * min(4 * float(kind.eps), float(kind.resolution))
    return wide + np.where(wide <= 2 ** (kind.nmant + 1), np.minimum(margin, 0.5), margin)


def read_only(array: Array) -> Array:
    """A view of `array`, which is frozen too, so that the view cannot be made writable."""
    array.flags.writeable = False
    return array.view()
