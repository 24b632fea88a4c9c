"""What a query returns."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import ROUND_CEILING, ROUND_HALF_EVEN, Context, Decimal
from typing import Any

# The units of shares, of which only the first is printed: see `_data/percentages.py`.
PERCENT, FRACTION, UNSURE = "%", "fraction", "unsure"

_NODES_SHOWN = 12
# A number as short as a sum of typed decimals is shown whole. A longer one is cut.
_DIGITS_KEPT_WHOLE, _DIGITS_SHOWN = 9, 6


class Figures(Mapping[str, Any]):
    """A read-only mapping whose entries are attributes too: `stats.labels`, `stats["labels"]`."""

    __slots__ = ("_entries",)

    def __init__(self, entries: Mapping[str, Any]) -> None:
        self._entries = entries

    def __getitem__(self, name: str) -> Any:
        return self._entries[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self._entries:
            raise AttributeError(name)
        return self._entries[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def __len__(self) -> int:
        return len(self._entries)

    def __repr__(self) -> str:
        return repr(self._entries)

    def __reduce__(self) -> tuple[Any, ...]:
        return Figures, (self._entries,)


@dataclass(frozen=True, repr=False)
class Path:
    """The answer to a query. It visits no node twice, unless the query had `revisit`.

    A path is immutable. Two are equal if their nodes, edges, cost and delay are.

    Attributes:
        nodes: A tuple, from the source to the target.
        edges: A tuple of positions in the network's input, one fewer than the nodes.
        cost: The sum of the edges' costs.
        delay: The sum of their delays. With `windows`, the time at the target, waiting included.
        totals: A read-only mapping with the total of the delay and of each metric in `limits`.
        lower_bound: No path within the limits costs less.
        optimal: Whether it is proven that no path within the limits is cheaper.
        stats: The work that it took, as keys or as attributes: `labels` made, `sweeps` and
            `seconds`. The sweeps of "larac" are its searches, and its labels the nodes that they
            reached. A dynamic program counts improvements of a cell, and its rows or tables.
        edge_keys: Each edge's key if the network came from a multigraph, and otherwise None.
        arrivals: With `windows`, the time at each node, after any wait. Otherwise None.
        width: From `widest_path`, that of the narrowest edge. Otherwise None.

    Examples:
        >>> import boundpath as bp
        >>> rows = [("a", "b", 1, 4), ("b", "z", 1, 4), ("a", "z", 9, 1)]
        >>> net = bp.Network.from_edges(rows)
        >>> path = bp.solve(net, "a", "z", max_delay=10)
        >>> path.nodes, path.edges, path.cost, path.delay, path.optimal
        (('a', 'b', 'z'), (0, 1), 2, 8, True)
    """

    __module__ = "boundpath"

    nodes: tuple[Hashable, ...]
    edges: tuple[int, ...]
    cost: float
    delay: float
    totals: Figures = field(compare=False)
    lower_bound: float = field(compare=False)
    optimal: bool = field(compare=False)
    stats: Figures = field(compare=False)
    edge_keys: tuple[Hashable, ...] | None = field(default=None, compare=False)
    arrivals: tuple[float, ...] | None = field(default=None, compare=False)
    width: float | None = field(default=None, compare=False)
    _units: Mapping[str, str] | None = field(default=None, compare=False)

    @property
    def units(self) -> dict[str, str]:
        """The unit of the cost and of each of the `totals`, where the network knows it."""
        known = self._units or {}
        known = {**{name.casefold(): unit for name, unit in known.items()}, **known}
        names = ("cost", *self.totals, *(() if self.width is None else ("width",)))
        found = {name: known.get(name, known.get(name.casefold())) for name in names}
        return {
            name: unit
            for name, unit in found.items()
            if unit and unit not in (FRACTION, UNSURE) and name.casefold() != "loss"
        }

    @property
    def gap(self) -> float:
        """The most by which the cost may exceed the optimum, as a share of the lower bound.

        A negative bound counts by its magnitude, and a bound of zero makes any excess infinite.
        """
        if self.cost <= self.lower_bound:
            return 0.0
        size = abs(self.lower_bound)
        return (self.cost - self.lower_bound) / size if 0 < size < math.inf else math.inf

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={value}" for name, value in self._figures())
        return f"Path({self._route(repr)}, {figures}, optimal={self.optimal})"

    def __str__(self) -> str:
        figures = ", ".join(f"{name} {value}" for name, value in self._figures())
        return f"{self._route(str)}: {figures} ({self._verdict()})"

    def _repr_html_(self) -> str:
        rows = [("path", self._route(str)), *self._figures(), ("proof", self._verdict())]
        return html_table(rows)

    def _figures(self) -> list[tuple[str, str]]:
        figures = {} if self.width is None else {"width": self.width}
        figures |= {"cost": self.cost, "delay": self.delay, **self.totals}
        return [(name, show_amount(value, self.units.get(name))) for name, value in figures.items()]

    def _route(self, spell: Any) -> str:
        return show_route(self.nodes, spell)

    def _verdict(self) -> str:
        if self.optimal:
            return "optimal"
        if 0 < self.gap < math.inf:
            return f"at most {100 * self.gap:.3g}% above the optimum"
        return "not proven optimal"


def show_number(value: float) -> str:
    """Without the last digits of a float, which are noise."""
    return str(value) if isinstance(value, int) else f"{value:.12g}"


def show_amount(value: float, unit: str | None = None, *, up: bool = False) -> str:
    """For a reader: a long fraction is cut to a few digits, and with `up` never to less."""
    text = show_number(value)
    if not isinstance(value, int) and math.isfinite(value):
        whole = Decimal(text)
        if len(whole.normalize(Context()).as_tuple().digits) > _DIGITS_KEPT_WHOLE:
            digits = max(_DIGITS_SHOWN, whole.adjusted() + 1)
            rounding = ROUND_CEILING if up else ROUND_HALF_EVEN
            text = show_number(float(Context(digits, rounding).plus(whole)))
    return f"{text} {unit}" if unit else text


def show_route(nodes: Sequence[Any], spell: Callable[[Any], str] = str) -> str:
    """With the middle of a long one left out."""
    if len(nodes) <= _NODES_SHOWN:
        return " -> ".join(map(spell, nodes))
    ends = _NODES_SHOWN // 3
    middle = f"... {len(nodes) - 2 * ends} more ..."
    return " -> ".join([*map(spell, nodes[:ends]), middle, *map(spell, nodes[-ends:])])


def html_table(rows: list[tuple[str, str]]) -> str:
    cell = '<{0} style="text-align: left">{1}</{0}>'.format
    lines = (cell("th", html.escape(name)) + cell("td", html.escape(text)) for name, text in rows)
    return "<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
