"""Rows are edges only if they do not look like something else."""

from __future__ import annotations

import numpy as np

from ..._base.messages import option, shown, warn
from ..._data.numbers import is_missing, is_number, plain_number
from ..._errors import InputError
from ..text.cells import Cells
from ..text.source import Options
from .grid import Grid
from .layout import Layout
from .split import SPACES

_AS_EDGES = "if its rows are edges, pass header=False (--no-header)"
_SAMPLE_ROWS = 200
# A list of edges seldom has so many columns and no header, let alone as many rows.
_WIDER_THAN_EDGES = 7


def check_headerless(grid: Grid, separator: str, options: Options, file: str) -> None:
    """Refuse, or warn of, rows whose first two columns are probably not the ends of edges."""
    if options.header is False or options.source is not None or options.target is not None:
        return
    size, count = len(grid.columns), len(grid.columns[0])
    # pandas numbers the columns of a matrix in a first row.
    numbered = count > 1 and all(c.text(0) == str(at) for at, c in enumerate(grid.columns))
    if _may_be_a_matrix([cells[int(numbered and count > size) :] for cells in grid.columns]):
        raise InputError(
            f"this may be a matrix of {size} nodes, or a list of {count} edges; for a matrix, pass "
            f"{option('format', 'matrix')}, and {_AS_EDGES}"
        )
    if len(grid.columns[0]) < 2:
        return
    first, second, *rest = (set(cells[:_SAMPLE_ROWS].distinct()[0]) for cells in grid.columns)
    if rest and is_text(grid.columns[2]) and len(rest[0] & second) > len(first & second):
        raise InputError(
            "the third column holds nodes, so the first two may not be the ends; name those with "
            f"{option('source', 1)} and {option('target', 2)}",
            line=grid.line_of(0),
        )
    if _starts_with_sizes(grid.columns):
        raise InputError(
            "this row may give the size of a sparse matrix, whose line '%%MatrixMarket' is "
            f"missing; delete the row, or {_AS_EDGES}",
            line=grid.line_of(0),
        )
    if size == 2 and count > 2 and _stands_apart(*grid.columns):
        warn(
            f"{file}, line {grid.line_of(0)}: this is read as an edge, but meets no other and may "
            "be a header; header=True or header=False (--header, --no-header) settles it"
        )
    if numbered and size > 2 and separator != SPACES:
        warn(
            f"{file}, line {grid.line_of(0)}: this is read as an edge, but may be pandas's numbers "
            f"for the columns; if it is, delete it, and {_AS_EDGES}"
        )
    if count > 2 and _numbers_the_rows(grid.columns):
        warn(
            f"{file}: the first column is read as the source, but may only number the rows; name "
            f"the ends with {option('source', 1)} and {option('target', 2)}, or {_AS_EDGES}"
        )
    fractions = [text for text in first | second if (plain_number(text) or 0) % 1]
    if 2 * len(fractions) > len(first | second):
        warn(
            f"{file}: with no header, the first two columns are read as nodes, though they hold "
            f"fractions such as {shown(min(fractions))}; {_AS_EDGES}"
        )


def check_not_a_matrix(grid: Grid, layout: Layout) -> None:
    """A header "A,B,C" names two ends, but not if another column lists those names."""
    names = set(layout.header or ())
    if not 3 <= len(grid.columns[0]) <= len(names):
        return
    for at, cells in enumerate(grid.columns):
        labels = cells.distinct()[0]
        is_end = at in (layout.source, layout.target)
        if not is_end and len(labels) == len(cells) and names.issuperset(labels):
            raise InputError(
                f"column {at + 1} repeats the header, so this is a matrix; it needs the names of "
                "its rows in the first column, and nothing else beside its numbers"
            )


def is_text(cells: Cells) -> bool:
    """Whether a column starts with words, and no numbers."""
    texts = cells[:_SAMPLE_ROWS].distinct()[0]
    return not any(map(is_number, texts)) and not all(map(is_missing, texts))


def _may_be_a_matrix(columns: list[Cells]) -> bool:
    """As many rows as columns, all numbers, with a diagonal or a symmetry like a matrix's."""
    size = len(columns)
    if size < 3 or len(columns[0]) != size:
        return False
    corner = min(size, _WIDER_THAN_EDGES)
    texts = [[cells.text(row) for row in range(corner)] for cells in columns[:corner]]
    if not all(is_number(text) or is_missing(text) for column in texts for text in column):
        return False
    diagonal = {plain_number(texts[at][at].replace(",", ".")) or 0 for at in range(corner)}
    return (
        size >= _WIDER_THAN_EDGES
        or diagonal <= {0, np.inf}
        or (len(diagonal) == 1 and (size > 4 or min(diagonal) < 0 or min(diagonal) >= 99))
        or texts == list(map(list, zip(*texts, strict=True)))
    )


def _numbers_the_rows(columns: list[Cells]) -> bool:
    """Whether the first column counts up, and the next two could be ends with a weight after them.

    In a chain or a ring it counts up too, and so does the second.
    """
    if len(columns) < 4 or columns[0].text(0) not in ("0", "1"):
        return False
    if any(cells[:_SAMPLE_ROWS].integers() is None for cells in columns[:3]):
        return False
    first, second, third = (np.asarray(c[:_SAMPLE_ROWS].integers()) for c in columns[:3])
    if (np.diff(first) != 1).any() or (second == first + 1)[:-1].all():
        return False
    return bool(np.isin(third, second).any() and (second != third).all())


def _stands_apart(tails: Cells, heads: Cells) -> bool:
    """Whether the first row is two words that occur nowhere else."""
    if is_number(tails.text(0)) or is_number(heads.text(0)):
        return False
    codes = tails.interleaved(heads).distinct()[1]
    return bool(codes[2:].min() > 1)


def _starts_with_sizes(columns: list[Cells]) -> bool:
    """Whether the first row is `n n entries`, and the others are that many entries within it."""
    if len(columns) != 3 or columns[0].text(0) != columns[1].text(0) or len(columns[0]) < 3:
        return False
    if columns[2].text(0) != str(len(columns[0]) - 1):
        return False
    ends = [cells.integers() for cells in columns[:2]]
    return all(ids is not None and ids.max() == ids[0] and ids.min() > 0 for ids in ends)
