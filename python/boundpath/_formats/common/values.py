"""Python values as JSON and back, so that a `.npz` file needs no pickle.

None, booleans, numbers and text are themselves, and a tuple is a list. Anything else is an object
whose one key names its type.
"""

from __future__ import annotations

import datetime
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any
from uuid import UUID

import numpy as np

from ..._base.messages import shown
from ..._errors import InputError
from ..text.sizes import MAX_DEPTH, check_depth

_CONTAINERS: dict[str, Any] = {"list": list, "set": set, "frozenset": frozenset, "dict": dict}
_AS_TEXT: dict[type, Callable[[Any], str]] = {
    int: hex,
    bytes: bytes.hex,
    Decimal: str,
    Fraction: lambda value: f"{value.numerator:x}/{value.denominator:x}",
    UUID: str,
    datetime.date: datetime.date.isoformat,
    datetime.datetime: datetime.datetime.isoformat,
}
_FROM_TEXT: dict[str, Callable[[str], Any]] = {
    "int": lambda text: int(text, 16),
    "bytes": bytes.fromhex,
    "Decimal": Decimal,
    "Fraction": lambda text: Fraction(*(int(part, 16) for part in text.split("/"))),
    "UUID": UUID,
    "date": datetime.date.fromisoformat,
    "datetime": datetime.datetime.fromisoformat,
}


def encoded(value: Any, where: str, depth: int = 0) -> Any:
    """`value` in types that JSON has. `where` names it, should it be refused."""
    if isinstance(value, np.generic) and value.dtype.kind in "biufUS":
        value = value.item()
    kind = type(value)
    if value is None or kind in (str, float, bool) or (kind is int and value.bit_length() < 64):
        return value
    if kind in _AS_TEXT:
        return {kind.__name__: _AS_TEXT[kind](value)}
    if depth < MAX_DEPTH and isinstance(value, tuple):
        return [encoded(item, where, depth + 1) for item in value]
    if depth < MAX_DEPTH and kind in _CONTAINERS.values():
        items = [
            encoded(item, where, depth + 1) for item in (value.items() if kind is dict else value)
        ]
        return {kind.__name__: sorted(items, key=repr) if kind in (set, frozenset) else items}
    why = f"a {kind.__name__}" if depth < MAX_DEPTH else f"nested over {MAX_DEPTH} levels deep"
    raise InputError(f"an .npz file cannot hold {shown(value)} in {where}: it is {why}")


def decoded(value: Any, depth: int = 0) -> Any:
    """The inverse of `encoded`. On other JSON, it raises whatever error comes."""
    if not isinstance(value, list | dict):
        return value
    check_depth(depth)
    if isinstance(value, list):
        return tuple([decoded(item, depth + 1) for item in value])
    ((kind, content),) = value.items()
    if kind in _CONTAINERS:
        return _CONTAINERS[kind]([decoded(item, depth + 1) for item in content])
    return _FROM_TEXT[kind](content)
