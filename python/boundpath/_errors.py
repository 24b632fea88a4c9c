"""The exceptions of the package. Each pickles with all that it carries."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from importlib import import_module
from typing import Any, Literal


class BoundpathError(Exception):
    """The base of every error that boundpath raises."""

    __module__ = "boundpath"


class InputError(BoundpathError, ValueError):
    """A bad file, weight or option. `file`, `line` and `edge` say where, when they apply."""

    __module__ = "boundpath"

    def __init__(
        self,
        cause: str,
        *,
        file: str | None = None,
        line: int | None = None,
        edge: int | None = None,
    ) -> None:
        super().__init__(cause)
        self.cause = cause
        self.file = file
        self.line = line
        self.edge = edge

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.line is not None:
            place.append(f"line {self.line}")
        return f"{', '.join(place)}: {self.cause}" if place else self.cause


class UnknownNodeError(BoundpathError, KeyError):
    """`node` is not in the network. `matches` holds the nodes that it resembles."""

    __module__ = "boundpath"

    def __init__(self, node: object, matches: Sequence[Hashable] = ()) -> None:
        super().__init__(node)
        self.node = node
        self.matches = tuple(matches)

    def __str__(self) -> str:
        text = f"node {self.node!r} is not in the network"
        if self.matches:
            text += f"; did you mean {' or '.join(map(repr, self.matches))}?"
        return text


class NoPathError(BoundpathError):
    """No path meets the limits.

    `reason` is "unreachable" or "limits". `least_delay` is the delay of the fastest path, or None
    when there is no path at all. `least` gives, for each limit that cannot be met even alone, the
    least value that could; it is empty when the limits conflict only together.
    """

    __module__ = "boundpath"

    def __init__(
        self,
        message: str,
        *,
        reason: Literal["unreachable", "limits"] = "unreachable",
        least_delay: float | None = None,
        least: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(message)
        self.reason = reason
        self.least_delay = least_delay
        self.least = dict(least or {})


class LimitError(BoundpathError):
    """Time or memory ran out before there was an answer. `resource` is "time" or "memory"."""

    __module__ = "boundpath"

    def __init__(self, message: str, *, resource: Literal["time", "memory"] = "memory") -> None:
        super().__init__(message)
        self.resource = resource


class MissingExtraError(BoundpathError, ImportError):
    """A call needs an optional package that is not installed."""


def import_extra(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"this needs {module}, which comes with the '{extra}' extra: "
            f'pip install "boundpath[{extra}]"'
        ) from error
