"""Attributes whose values are lists, as those of streets that OSMnx has merged."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from .._base.columns import as_objects
from .._base.parts import Array

COLLECTIONS = (list, tuple, set, frozenset, np.ndarray)

_ITEM = r"""'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"|-?\d[\d.e+-]{0,40}|True|False|None"""
_LIST = re.compile(rf"[\[(]\s*(?:(?:{_ITEM})\s*,\s*)*(?:(?:{_ITEM})\s*)?[\])]")
_LONGEST_LIST = 100_000  # Characters. Longer text stays text.


def list_in(text: str) -> tuple[Any, ...] | None:
    """The items of a flat list as Python prints it, such as "['path', 'steps']". Nothing is run."""
    if not text.startswith(("[", "(")) or len(text) > _LONGEST_LIST or not _LIST.fullmatch(text):
        return None
    return _parsed(text)


@lru_cache(256)
def _parsed(text: str) -> tuple[Any, ...] | None:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of an escape that Python does not know.
            items = ast.literal_eval(text)
    except (ValueError, SyntaxError):
        return None
    return tuple(items) if isinstance(items, list | tuple) else None


def with_lists(columns: Mapping[str, Array]) -> dict[str, Array]:
    """With tuples for the lists that OSMnx saves as text. The other cells stay as they are."""
    return {
        name: column
        if column.dtype != object
        else as_objects((isinstance(one, str) and list_in(one)) or one for one in column.tolist())
        for name, column in columns.items()
    }


def items_of(value: Any) -> tuple[Any, ...]:
    """The items of a collection, or of text that spells one, or else the value alone."""
    if isinstance(value, COLLECTIONS):
        return tuple(value.ravel().tolist() if isinstance(value, np.ndarray) else value)
    items = list_in(value) if isinstance(value, str) else None
    return (value,) if items is None else items
