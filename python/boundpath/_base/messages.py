"""Pieces of errors and warnings."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from types import FrameType

from .._errors import InputError

_NOT_CALLERS = ("boundpath", "contextlib")


def shown(value: object) -> str:
    """A value as a message quotes it: escaped, and cut short if it is long."""
    if isinstance(value, int) and value.bit_length() > 200:
        return "a huge integer"
    try:
        text = repr(value)
    except ValueError:  # It holds an integer with more digits than Python will print.
        return f"a {type(value).__name__}"
    return text if len(text) <= 60 else f"{text[:57]}..."


def listed(values: Iterable[object], most: int = 20) -> str:
    texts = [shown(value) for value in islice(values, most + 1)]
    return ", ".join(texts[:most] + ["..."] * (len(texts) > most))


def option(name: str, value: object = ...) -> str:
    """An option as Python and the command line spell it."""
    return f"{name}={'' if value is ... else repr(value)} (--{name.replace('_', '-')})"


def warn(message: str, category: type[Warning] = UserWarning) -> None:
    """Warn, pointing at the first caller outside the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's name on the errors that name no file yet."""
    try:
        yield
    except InputError as error:
        error.file = error.file or name
        raise
