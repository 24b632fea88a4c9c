"""The exceptions of the package. Each pickles with all that it carries."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from importlib import import_module
from typing import Any, Literal


class BoundpathError(Exception):
    """The base of every error that boundpath raises.

    A call that needs an extra which is not installed raises one that is also an `ImportError`, and
    names the extra.

    Examples:
        >>> import boundpath as bp
        >>> try:
        ...     bp.solve(bp.grid(2, 2), 0, 3, max_delay=0)
        ... except bp.BoundpathError as error:
        ...     print(type(error).__name__)
        NoPathError
    """

    __module__ = "boundpath"


class InputError(BoundpathError, ValueError):
    """A bad file, weight or option. It is also a `ValueError`.

    Attributes:
        cause: The message without its place.
        file: The name of the file at fault, or None.
        line: The line at fault, from 1, or None.
        edge: The position of the edge at fault, or None.

    Examples:
        >>> import boundpath as bp
        >>> try:
        ...     bp.Network.from_edges([("a", "b", 1, 4), ("b", "z", 1, -4)])
        ... except bp.InputError as error:
        ...     print(error.edge)
        1
    """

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
    """A node is not in the network. It is also a `KeyError`.

    Attributes:
        node: What was asked for.
        matches: The nodes that it resembles.

    Examples:
        >>> import boundpath as bp
        >>> bp.solve(bp.Network.from_edges([("Paris", "Rome", 1, 4)]), "Pariss", "Rome")
        Traceback (most recent call last):
        boundpath.UnknownNodeError: node 'Pariss' is not in the network; did you mean 'Paris'?
    """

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
    """No path meets the limits. The message says what to change.

    Attributes:
        reason: "unreachable" if no limit is to blame, and otherwise "limits".
        least_delay: The delay of the fastest path, or None if there is no path at all.
        least: For each limit that cannot be met even alone, the least value that could. It is empty
            if the limits conflict only together.

    Examples:
        >>> import boundpath as bp
        >>> try:
        ...     bp.solve(bp.Network.from_edges([("a", "z", 1, 4)]), "a", "z", max_delay=3)
        ... except bp.NoPathError as error:
        ...     print(error.reason, error.least_delay, error.least)
        limits 4 {'delay': 4}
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
    """Time or memory ran out before there was an answer.

    Attributes:
        resource: "time" or "memory".

    Examples:
        >>> import boundpath as bp
        >>> try:
        ...     bp.solve_from(bp.grid(200, 200, weights="related"), 0, time_limit=0)
        ... except bp.LimitError as error:
        ...     print(error.resource)
        time
    """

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
