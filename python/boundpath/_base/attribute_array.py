"""What `net[name]` gives for floats and seconds: arrays that compare as users expect."""

from __future__ import annotations

from collections.abc import Callable
from datetime import timedelta
from typing import Any

import numpy as np

from .columns import NARROW, as_column
from .parts import Array

_COMPARISONS = (np.equal, np.not_equal, np.less, np.less_equal, np.greater, np.greater_equal)


class AttributeArray(np.ndarray[Any, Any]):
    """A float32 of 0.1 is held as the decimal 0.1, which is below `np.float32(0.1)`.

    Here the two are equal. In all else this is a plain array, and so is what is computed from it.
    """

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        inputs = tuple(map(_plain, inputs))
        if "out" in options:
            options["out"] = tuple(map(_plain, options["out"]))
        if ufunc in _COMPARISONS and method == "__call__":
            inputs = as_held(inputs[0], _plain(self)), as_held(inputs[1], _plain(self))
        return getattr(ufunc, method)(*inputs, **options)

    def __repr__(self) -> str:
        return repr(_plain(self))

    def __reduce_ex__(self, protocol: Any) -> Any:
        return _plain(self).__reduce_ex__(protocol)


def _with_durations(compare: Callable[[Any, Any], Any]) -> Any:
    def method(self: Array, other: Any) -> Any:
        if isinstance(other, timedelta):
            other = other / timedelta(seconds=1)
        elif isinstance(other, np.generic | np.ndarray) and other.dtype.kind == "m":
            other = np.divide(other, np.timedelta64(1, "s"))
        return compare(self, other)

    return method


class SecondsArray(AttributeArray):
    """Durations are held as seconds, and still compare with a duration."""

    __eq__, __ne__ = map(_with_durations, (np.ndarray.__eq__, np.ndarray.__ne__))
    __lt__, __le__ = map(_with_durations, (np.ndarray.__lt__, np.ndarray.__le__))
    __gt__, __ge__ = map(_with_durations, (np.ndarray.__gt__, np.ndarray.__ge__))


def as_held(other: Any, column: Array) -> Any:
    """Narrow floats as the decimals that they print as, wherever `column` holds just those."""
    if not isinstance(other, np.generic | np.ndarray) or other.dtype.type not in NARROW:
        return other
    decimals = as_column(np.ravel(other)).reshape(other.shape)
    return np.where(column == decimals, decimals, other)


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, AttributeArray) else value
