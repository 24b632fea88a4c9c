"""How large a file may be. `docs/formats.md` states these figures."""

from __future__ import annotations

from ..._base.parts import MAX_EDGES, MAX_NODES
from ..._errors import InputError

MAX_BYTES = 16 * 2**30
MAX_LINE = 4 * 2**20
MAX_COLUMNS = 4096
MAX_DEPTH = 100
MAX_SPARE_NODES = 5_000_000
"""Nodes that a header may declare beyond two for each edge. Each costs memory but no bytes."""
MAX_EXPANSION = 200
"""How far compressed data may expand, once it has passed `FREE_EXPANSION` bytes."""
FREE_EXPANSION = 16 * 2**20


def check_counts(nodes: int, edges: int, line: int | None = None) -> None:
    """Refuse the counts that a header declares, before anything is allocated for them."""
    for count, limit, what in ((nodes, MAX_NODES, "nodes"), (edges, MAX_EDGES, "edges")):
        if not 0 <= count <= limit:
            raise InputError(
                f"the header declares {count:,} {what}; the limit is 0 to {limit:,}", line=line
            )
    if nodes > 2 * edges + MAX_SPARE_NODES:
        raise InputError(
            f"the header declares {nodes:,} nodes for only {edges:,} edges; the limit is two nodes "
            f"for each edge and {MAX_SPARE_NODES:,} more",
            line=line,
        )


def check_size(size: int, stored: int) -> None:
    """Refuse `size` bytes of content that came from `stored` bytes of a file."""
    if size > MAX_BYTES:
        raise InputError(f"the content is larger than the limit of {MAX_BYTES >> 30} GiB")
    if size > max(FREE_EXPANSION, MAX_EXPANSION * stored):
        raise InputError(
            f"the content expands past the limit of {MAX_EXPANSION} times its compressed size; "
            "if it really is a network, decompress it first"
        )


def check_cells(count: int, stored: int) -> None:
    """Refuse `count` cells, empty ones among them, from `stored` bytes. As text each has two."""
    if 2 * count > min(MAX_BYTES, max(FREE_EXPANSION, MAX_EXPANSION * stored)):
        raise InputError(
            f"its {count:,} cells are past the limit of {MAX_EXPANSION // 2} for each byte of the "
            "file; delete any stray cell far from the table, or save it as CSV"
        )


def check_columns(count: int, line: int | None = None) -> None:
    if count > MAX_COLUMNS:
        raise InputError(f"there are more columns than the limit of {MAX_COLUMNS:,}", line=line)


def check_depth(depth: int, line: int | None = None) -> None:
    if depth > MAX_DEPTH:
        raise too_deep(line)


def too_deep(line: int | None = None) -> InputError:
    return InputError(f"the nesting is deeper than the limit of {MAX_DEPTH} levels", line=line)


def too_long(line: int) -> InputError:
    return InputError(f"the line is longer than the limit of {MAX_LINE >> 20} MiB", line=line)
