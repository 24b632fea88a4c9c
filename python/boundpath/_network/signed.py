"""Costs of which some are negative, as units that the core can count in.

Where no cycle is negative, each node gets a potential, and an edge's cost is shifted by the
difference between those of its ends (Johnson, 1977). No cost is then negative, and all paths
between two nodes shift alike, so every solver works as it is. Otherwise only the solvers that
read the signed units themselves will do.
"""

from __future__ import annotations

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NoReturn

import numpy as np

from .. import _native
from .._base.budget import Budget
from .._base.parts import Array, Parts
from .._base.threads import cached_property
from .._errors import InputError
from .metric import CLOSED, NO_BOUND, PRECISION, Metric, checked_values, measure

SIGNED_CLOSED = 2**63 - 1
"""The signed units of an infinite cost."""
BIAS = 2**62
"""What a solver of signed units adds to the costs and bounds of its answer, which are unsigned."""
_UNITS_IN_A_TYPICAL_EDGE = 2**40


@dataclass(frozen=True, kw_only=True)
class SignedMetric(Metric):
    """Its `units` are the shifted ones, or with a negative cycle those that are not negative."""

    signed: Array
    """The true units, as int64."""
    potentials: Array | None = None
    """For each node. None if there is a negative cycle."""

    @cached_property
    def least(self) -> int | float:
        return self.value(int(self.signed[self.signed < 0].sum()))

    def offset(self, source: Any, target: Any) -> Any:
        if self.potentials is None:
            return BIAS
        offset = self.potentials[source] - self.potentials[target]
        return offset if isinstance(offset, np.ndarray) else int(offset)

    def bound(self, limit: int | float) -> NoReturn:
        raise InputError("the cost cannot be limited, since some costs are negative")

    def total(self, edges: Sequence[int], units: int | None = None) -> int | float:
        if self.exact:
            return self.value(sum(self.signed[list(edges)].tolist()))
        return super().total(edges)

    def blurred(self, edges: Sequence[int]) -> float | None:
        """The sum of a path's magnitudes, if rounding hid too large a share of that."""
        if self.exact:
            return None
        values, seen = self.values[list(edges)], self.value(sum(self.signed[list(edges)].tolist()))
        size = float(np.abs(values).sum())
        return size if abs(values.sum() - seen) > size * PRECISION / 2 else None

    def blurred_paths(self, edges: Array, offsets: Array, units: Array) -> Array:
        """Whether each path is `blurred`. They are given as to `totals`, with their true units."""
        sizes = replace(self, values=np.abs(self.values)).totals(edges, offsets)
        hidden: Array = np.abs(self.totals(edges, offsets) - self.value_array(units))
        return hidden > sizes * PRECISION / 2

    def zoomed(self, most: float, close: bool = False) -> SignedMetric:
        # A path over an edge beyond this costs more than `most`, whatever else it takes.
        beyond = 2 * (most - self.least)
        closed = self.values > beyond if close else np.isinf(self.values)
        signed, places = rounded_down(np.minimum(np.where(closed, 0, self.values), beyond), 2**52)
        signed[closed] = SIGNED_CLOSED
        return replace(self, signed=signed, step=1, places=places, exact=False)

    def shifted(self, parts: Parts, delay: Metric) -> SignedMetric:
        """With the `units` and `potentials` that suit the edges which `parts` keep."""
        closed = self.signed == SIGNED_CLOSED
        unused = closed | (delay.units == CLOSED) | (parts.tails == parts.heads)
        if parts.excluded_edges is not None:
            unused |= parts.excluded_edges
        signed = np.where(unused, 0, self.signed)
        # Rounding down can make a cycle of no cost negative, and rounding up cannot. A negative
        # edge that goes both ways is a negative cycle, however small.
        for up in (0,) if self.exact or not parts.directed else (0, 1):
            potentials = _potentials(parts, np.where(unused, SIGNED_CLOSED, signed + up))
            if potentials is not None:
                break
        else:
            return self.unshifted()
        if up and self._hides_a_negative_cycle(parts, delay, unused):
            return self.unshifted()
        shift = np.where(unused, 0, potentials[parts.tails] - potentials[parts.heads])
        units = np.maximum(signed + shift, 0)
        excess = units.sum(dtype=np.float64) / (NO_BOUND * 0.99)
        if excess >= 1:
            if self.exact:
                return self.unshifted()
            factor = 2 * math.ceil(excess)
            coarse = np.where(closed, SIGNED_CLOSED, self.signed // factor)
            return replace(self, signed=coarse, step=self.step * factor).shifted(parts, delay)
        return replace(
            self,
            signed=np.where(unused, self.signed, units - shift),
            units=np.where(closed, np.uint64(CLOSED), units.view(np.uint64)),
            potentials=potentials,
        )

    def _hides_a_negative_cycle(self, parts: Parts, delay: Metric, unused: Array) -> bool:
        """Huge costs can make the unit larger than what a cycle gains."""
        if not self.is_coarse:
            return False
        finer = self.without(unused).zoomed(0)
        return finer.unit < self.unit / 2 and finer.shifted(parts, delay).potentials is None

    def without(self, edges: Array) -> SignedMetric:
        """With the edges of a mask closed, so that they take up no room on a finer scale."""
        values = np.where(edges, np.inf, self.values)
        return replace(self, values=values, signed=np.where(edges, SIGNED_CLOSED, self.signed))

    def unshifted(self) -> SignedMetric:
        units = np.maximum(self.signed, 0).view(np.uint64)
        units[self.signed == SIGNED_CLOSED] = CLOSED
        return replace(self, units=units, potentials=None)


def _potentials(parts: Parts, signed: Array) -> Array | None:
    if not parts.directed:
        return None if (signed < 0).any() else np.zeros(len(parts.nodes), np.int64)
    allowance = Budget(None, sys.maxsize).left()
    return _native.potentials(len(parts.nodes), (parts.tails, parts.heads, signed), allowance)


def measure_cost(parts: Parts) -> Metric:
    """As `measure`, for the one metric that may be negative. It is yet to be shifted."""
    if not parts.negative_costs:
        return measure(parts, "cost")
    values, closed = checked_values(parts, "cost")
    if not (values < 0).any():
        return measure(parts, "cost")
    # The least int64 has no magnitude in its type, and is refused as too large all the same.
    magnitudes = np.abs(np.maximum(values, -NO_BOUND) if values.dtype.kind == "i" else values)
    if closed.any():
        magnitudes, values = np.where(closed, np.inf, magnitudes), np.where(closed, np.inf, values)
    sizes = measure(replace(parts, columns={"cost": magnitudes}), "cost")
    if sizes.exact:
        signed = np.where(values < 0, -1, 1) * sizes.units.view(np.int64)
    else:
        signed, places = rounded_down(np.where(closed, 0, values), _UNITS_IN_A_TYPICAL_EDGE)
        sizes = replace(sizes, step=1, places=places)
    signed[closed] = SIGNED_CLOSED
    scale = sizes.step, sizes.places, sizes.exact, sizes.integer, sizes.slack
    return SignedMetric(values, sizes.units, *scale, signed=signed)


def rounded_down(values: Array, typical_units: int) -> tuple[Array, int]:
    """Signed units and their decimal places, with about so many units in the median magnitude."""
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return np.zeros(len(values), np.int64), 0
    wanted = math.log10(typical_units) - math.log10(np.median(sizes))
    places = math.floor(min(wanted, math.log10(NO_BOUND / 2) - math.log10(sizes.sum())))
    # In two steps, since 10**places alone may be beyond a float.
    scaled = values * 10.0 ** (places // 2) * 10.0 ** (places - places // 2)
    return np.floor(scaled).astype(np.int64), places
