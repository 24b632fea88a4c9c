"""Checks on the parameters that the generators share."""

from __future__ import annotations

from .._base.budget import default_memory_limit
from .._base.checks import is_integer
from .._base.parts import MAX_EDGES, MAX_NODES
from .._errors import InputError, LimitError

# What a network keeps for each edge. Building it briefly takes about three times as much, which is
# what the default memory limit leaves room for.
_BYTES_PER_EDGE = 40


def whole_number(
    name: str, value: object, least: int | None = None, most: int | None = None, why: str = ""
) -> int:
    """`value` as an `int` in range. `why` explains the range in the error."""
    if not is_integer(value):
        raise InputError(f"{name} must be an integer, not {value!r}")
    number = int(value)
    if least is not None and number < least:
        need = f"at least {least}"
    elif most is not None and number > most:
        need = f"at most {most}"
    else:
        return number
    raise InputError(f"{name} must be {need}, not {number}" + (why and f": {why}"))


def check_size(node_count: int, edge_count: int) -> None:
    """Refuse a network that is too large, before any of it is allocated."""
    if node_count > MAX_NODES or edge_count > MAX_EDGES:
        raise InputError(
            f"that network would have {node_count:,} nodes and {edge_count:,} edges; "
            f"the most is {MAX_NODES:,} nodes and {MAX_EDGES:,} edges"
        )
    if edge_count * _BYTES_PER_EDGE > default_memory_limit():
        raise LimitError(f"there is too little memory free for a network of {edge_count:,} edges")
