"""A table's source and target columns: which rows are edges, and which nodes they join."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.messages import shown, warn
from ..._base.parts import Array
from ..._data.nodes import index_edges
from ..._data.numbers import is_number
from ..._data.table.model import Indexed
from ..._errors import InputError
from ..common.names import cells_to_names
from .grid import Grid
from .layout import Layout

_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt)\b:?", re.IGNORECASE)
_SHEET_ERRORS = frozenset({"#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"})


def only_edges(grid: Grid, layout: Layout, file: str) -> Grid:
    """Leave out, with a warning, the rows that have an edge's shape and are not edges."""
    for find, what in (
        (_commented_out, "a comment"),
        (_totals, "a row of totals"),
        (_second_header, "a second row of the header"),
    ):
        if len(rows := find(grid, layout)):
            more = f", as are {len(rows) - 1:,} more" if len(rows) > 1 else ""
            warn(f"{file}, line {grid.line_of(int(rows[0]))}: this is left out as {what}{more}")
            grid = grid.without(rows)
    return grid


def only_nodes(grid: Grid, file: str) -> Grid:
    """Leave out, with a warning, a last row that is labelled "Total" and has only numbers."""
    last = len(grid.columns[0]) - 1
    words = [
        text for c in grid.columns if last > 0 and (text := c.text(last)) and not is_number(text)
    ]
    if len(words) != 1 or not _TOTAL.fullmatch(words[0]):
        return grid
    warn(f"{file}, line {grid.line_of(last)}: this is left out as a row of totals")
    return grid.without([last])


def _second_header(grid: Grid, layout: Layout) -> Sequence[int] | Array:
    """The first row, if it is all words, and every other row has integers for its ends."""
    if not layout.header or len(grid.columns[0]) < 3:
        return []
    ends = grid.columns[layout.source], grid.columns[layout.target]
    if not all(cells.text(0) for cells in ends) or any(is_number(c.text(0)) for c in grid.columns):
        return []
    return [0] if all(cells[1:].integers() is not None for cells in ends) else []


def _totals(grid: Grid, layout: Layout) -> Sequence[int] | Array:
    """The last row, if it is labelled "Total" and that cannot be a node."""
    last = len(grid.columns[0]) - 1
    if last < 1 or not any(_TOTAL.fullmatch(cells.text(last)) for cells in grid.columns):
        return []
    for cells in (grid.columns[layout.source], grid.columns[layout.target]):
        text = cells.text(last)
        if not text or (_TOTAL.fullmatch(text) and cells[:last].integers() is not None):
            return [last]
    return []


def _commented_out(grid: Grid, layout: Layout) -> Sequence[int] | Array:
    """Rows that start with "# ", or with "#" before a node's name, unless that is a node too."""
    first = grid.columns[0]
    if not len(first) or first.buffer.data.find(b"#", first.starts[0]) < 0:
        return []
    marked = np.flatnonzero(first.buffer.bytes[first.starts] == ord("#"))
    if not len(marked):
        return marked
    known = {at: set(grid.columns[at].distinct()[0]) for at in (layout.source, layout.target)}
    elsewhere = set().union(*(names for at, names in known.items() if at))
    texts, codes = first[marked].distinct()
    is_comment = [
        text not in elsewhere
        and (text.startswith("# ") or text[1:] in elsewhere or text[1:] in known.get(0, ()))
        for text in texts
    ]
    rows: Array = marked[np.array(is_comment)[codes]]
    return rows


def index_ends(grid: Grid, layout: Layout, file: str) -> Indexed:
    """The nodes, and each row's source and target as an index among them."""
    tails, heads = grid.columns[layout.source], grid.columns[layout.target]
    tail_ids = tails.integers(canonical=True)
    head_ids = None if tail_ids is None else heads.integers(canonical=True)
    if tail_ids is not None and head_ids is not None:
        return index_edges(tail_ids, head_ids)
    texts, codes = tails.interleaved(heads).distinct()

    def first_use(code: int) -> tuple[int, str]:
        edge, end = divmod(int((codes == code).argmax()), 2)
        return grid.line_of(edge), ("source", "target")[end]

    try:
        names = cells_to_names(texts)
    except InputError as error:
        culprits = (code for code, text in enumerate(texts) if shown(text.strip()) in error.cause)
        error.line = first_use(next(culprits, 0))[0]
        raise
    for blank in sorted((_SHEET_ERRORS | {""}).intersection(names)):
        line, end = first_use(names.index(blank))
        raise InputError(f"the row has no {end}{blank and f', only {blank}'}", line=line)
    nodes: Any = names
    if names != texts:  # Several spellings may now be one name.
        nodes, merged, _ = index_edges(names, names)
        codes = merged[codes]
    if isinstance(nodes[0], str) and (slip := _lookalike(nodes, codes) or _stray(nodes, codes)):
        warn(f"{file}, line {first_use(slip[0])[0]}: {slip[1]}")
    return nodes, codes[0::2], codes[1::2]


def _lookalike(names: list[str], codes: Array) -> tuple[int, str] | None:
    """A name that is used once and is probably a slip for another."""
    joined = "\0".join(names) + "\0"
    folded = unicodedata.normalize("NFKC", joined).casefold().replace("\u2019", "'")
    folded = folded.replace(".\0", "\0").replace("\u2013", "-")
    if folded == joined:
        return None
    keys = folded.split("\0")[:-1]
    if len(set(keys)) == len(keys):
        return None
    uses = np.bincount(codes)
    seen: dict[str, int] = {}
    for index, key in enumerate(keys):
        other = seen.setdefault(key, index)
        # Short codes such as "a" and "A" differ on purpose.
        if other != index and 1 in (uses[index], uses[other]) and re.search(r"[^\W\d_]{3}", key):
            rare, usual = (index, other) if uses[index] == 1 else (other, index)
            return rare, (
                f"{shown(names[rare])} and {shown(names[usual])} are read as two nodes; "
                "if they are one, spell them alike"
            )
    return None


def _stray(names: list[str], codes: Array) -> tuple[int, str] | None:
    """A word that is used once among ids that are otherwise integers, as "n/a" would be."""
    is_integer = list(map(str.isdigit, names))
    others = is_integer.count(False)
    if len(names) < 4 or not 0 < others <= 1 + len(names) // 100:
        return None
    index = is_integer.index(False)
    if len(names[index]) == 1 or np.count_nonzero(codes == index) > 1:
        return None
    return index, f"the node {shown(names[index])} is not an integer, so all names are read as text"
