"""The paths that a caller asks to see."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from .._errors import InputError
from .._results import Path
from .canvas import number_text


def as_paths(given: object, name: str) -> list[Path]:
    """One path, or those of a list, a batch or a mapping. A query that found none is skipped."""
    if isinstance(given, Mapping):
        given = given.values()
    several = isinstance(given, Iterable) and not isinstance(given, Path)
    paths = []
    for item in given if several else [given]:  # type: ignore[attr-defined]
        if isinstance(item, Path):
            paths.append(item)
        elif item is not None:
            raise InputError(f"{name} must be what a query returned, not {type(item).__name__}")
    return paths


def describe(path: Path) -> str:
    return f"cost {number_text(path.cost)}, delay {number_text(path.delay)}"
