"""Check the plain values that callers pass."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, TypeGuard

import numpy as np

from .._errors import InputError
from .columns import NARROW, as_number, with_rounding


def non_negative(value: object, name: str) -> int | float:
    """`value` as an int or a float of zero or more, infinity included."""
    if type(value) is int or type(value) is float:
        number: int | float | None = value
    else:
        number = None if isinstance(value, bool | np.timedelta64) else as_number(value)
    if number is None or not number >= 0:
        raise InputError(f"{name} must be a number of zero or more, not {value!r}")
    return number


def upper_bound(value: object, name: str) -> int | float:
    """As `non_negative`, for a limit on a path's total."""
    if (type(value) is int or type(value) is float) and value >= 0:
        return value
    number = non_negative(value, name)
    return float(with_rounding(value)) if isinstance(value, NARROW) else number


def is_integer(value: object) -> TypeGuard[int | np.integer[Any]]:
    """Python counts a bool as one and NumPy a duration, and neither is meant."""
    return isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64)


def positive_count(value: object, name: str) -> int:
    """`value` as an int of one or more, cut to a size that no search reaches."""
    if not is_integer(value) or value < 1:
        raise InputError(f"{name} must be a whole number of one or more, not {value!r}")
    return min(int(value), 2**31 - 1)


def one_of(value: object, choices: Collection[str], name: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def flag(value: object, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)
