"""A table as named columns, whatever it was read from."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from ..._base.columns import as_objects
from ..._base.parts import Array

Indexed: TypeAlias = tuple[Sequence[Hashable] | Array, Array, Array]
"""The distinct nodes, and each row's source and target as an index among them."""


@dataclass(frozen=True, eq=False)
class Table:
    """Rows that are links or demands, which have `ends`, or nodes, which have none."""

    origin: str
    """What messages call it."""
    columns: Mapping[str, Array]
    """All but the two ends, typed as `Parts.columns` are."""
    ends: Indexed | None = None
    end_names: tuple[str, ...] = ()
    units: Mapping[str, str] = field(default_factory=dict)
    """Those that the cells or a row below the header gave. The names may give more."""
    line_of: Callable[[int], int] | None = None
    spellings: Callable[[str], list[Any]] | None = None
    """A column's cells as the names of nodes, where typing it may have turned 007 into 7."""
    geographic: bool | None = None
    """Whether the column "geometry" is in degrees. None if the source has no shapes of its own."""
    directed: bool = True
    """What the rows are unless a column says otherwise."""
    nodes: Table | None = None
    """The nodes that the same source holds."""

    def end_nodes(self) -> tuple[list[Hashable], list[Hashable]]:
        """The source and the target of each row."""
        assert self.ends is not None
        nodes, tails, heads = self.ends
        names = as_objects(nodes.tolist() if hasattr(nodes, "tolist") else nodes)
        return names[tails].tolist(), names[heads].tolist()

    def names_in(self, column: str) -> list[Any]:
        """The nodes that a column's cells name, with None for an empty one."""
        return self.spellings(column) if self.spellings else self.columns[column].tolist()
