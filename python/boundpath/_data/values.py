"""Attributes whose values are lists, as those of streets that OSMnx has merged."""

from __future__ import annotations

import ast
import re
import warnings
from functools import lru_cache
from typing import Any

import numpy as np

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


def items_of(value: Any) -> tuple[Any, ...]:
    """The items of a collection, or of text that spells one, or else the value alone."""
    if isinstance(value, COLLECTIONS):
        return tuple(value.ravel().tolist() if isinstance(value, np.ndarray) else value)
    items = list_in(value) if isinstance(value, str) else None
    return (value,) if items is None else items
