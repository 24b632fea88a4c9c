"""A metric as the whole units that the core counts in. All rounding is decided here.

Integers and short decimals become units exactly. Other floats are rounded down, so the core
admits every path that meets a bound, and its lower bounds hold. What it returns is then checked
against the true values, and solved again on a finer scale in the rare case that rounding mattered.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from .._base.columns import as_number
from .._base.parts import MAX_EDGES, Array, Parts
from .._base.threads import cached_property
from .._data.weights import (
    NEGATIVE_COSTS_HINT,
    column_named,
    compounds,
    describe_edge,
    unit_of,
    unit_of_total,
)
from .._errors import InputError
from .._results import PERCENT

CLOSED = 2**64 - 1
"""The units of an infinite weight."""
NO_BOUND = 2**62
"""More than the units of any path."""
PRECISION = 1e-9
"""The share by which a float total may be off."""
COSTS_TOO_WIDE = "the costs span too many orders of magnitude"
NARROW_THEM = "round them, or close the largest edges"

# Fine enough for PRECISION, and coarse enough to leave the core bits for weighing cost and delay.
_UNITS_IN_A_TYPICAL_EDGE = 2**40
_UNITS_IN_A_ZOOMED_BOUND = 2**52
# With fewer in a typical edge, rounding hides too much of most totals.
_FEWEST_UNITS = 2**30
_FLOAT_NOISE = 2.0**-50
_BLOCK = 2**14  # Values at a time, so that the temporary arrays stay in cache.
_FEW_PLACES = 6
_FROM_THE_START = np.zeros(1, np.intp)
_MOST_SHORT_UNITS = NO_BOUND // (MAX_EDGES + 1) - 1


@dataclass(frozen=True)
class Metric:
    """One unit is `step / 10**places` of a value."""

    values: Array
    units: Array
    step: int
    places: int
    exact: bool
    """Whether the units lose nothing."""
    integer: bool
    """Whether totals are ints."""
    slack: float = 0.0
    """The share by which adding up a path's floats may fall short of their sum."""
    probability: bool = False
    """Whether users speak of the probability p, of which `values` holds -log(1 - p)."""
    signed: Array | None = None
    """Only a `SignedMetric` has these."""
    certain: int = 1
    """What users call a probability of 1. It is 100 where they speak in percent."""

    @property
    def least(self) -> int | float:
        """No path has a smaller total."""
        return 0

    def offset(self, source: Any, target: Any) -> Any:
        """By how much the core's total exceeds the true units of any path between two nodes."""
        return 0

    def blurred(self, edges: Sequence[int]) -> float | None:
        """Only for a `SignedMetric`. Other totals tell by themselves what rounding hid."""
        return None

    def bound(self, limit: int | float) -> int:
        """The most units that meet `limit`."""
        if self.integer and type(limit) is int:
            return min(limit // self.step, NO_BOUND)
        if self.probability:
            limit = math.inf if limit >= self.certain else -math.log1p(-limit / self.certain)
        if limit == math.inf:
            return NO_BOUND
        above, below = limit.as_integer_ratio()
        if self.slack:
            above, below = above * (2**60 + int(self.slack * 2**60)), below * 2**60
        up, down = self._ratio
        return min(above * down // (below * up), NO_BOUND)

    def bounds(self, limits: Array) -> Array:
        """`bound` for each."""
        up, down = self._ratio
        if limits.dtype.kind == "i" and self.integer:
            units = limits // self.step
        elif limits.dtype.kind == "f" and self.integer:
            whole = np.minimum(limits, NO_BOUND).astype(np.int64)
            units = np.where(whole == NO_BOUND, NO_BOUND, whole // self.step)
        elif limits.dtype == object or self.probability or max(up, down) > 10**22:
            units = np.array([self.bound(limit) for limit in limits.tolist()], dtype=np.uint64)
        else:
            with np.errstate(over="ignore"):
                units = limits * (down / up * (1 + self.slack))
        bounds: Array = np.minimum(units, NO_BOUND).astype(np.uint64)
        return bounds

    @cached_property
    def _ratio(self) -> tuple[int, int]:
        return self.step * 10 ** max(-self.places, 0), 10 ** max(self.places, 0)

    @cached_property
    def all_units(self) -> int:
        """The sum over the open edges."""
        return int(self.units.sum(where=self.units != CLOSED))

    @cached_property
    def typical(self) -> float:
        """About the median magnitude of the finite values other than zero, or zero if none is."""
        sizes = np.abs(self.values[(self.values != 0) & np.isfinite(self.values)])
        return _typical(sizes) if len(sizes) else 0.0

    @property
    def is_coarse(self) -> bool:
        """Whether a few huge values have left the others too few units."""
        return not self.exact and self.typical < self.value(_FEWEST_UNITS)

    @property
    def unit(self) -> Fraction:
        return Fraction(*self._ratio)

    def value(self, units: int) -> int | float:
        """What `units` stand for."""
        if self.integer:
            return units * self.step
        up, down = self._ratio
        return self._spoken(units * up / down)  # type: ignore[no-any-return]

    def value_array(self, units: Array) -> Array:
        """`value` for each, to the last bit."""
        if self.integer:
            return units.astype(np.int64) * self.step
        up, down = self._ratio
        if down <= 10**22 and int(np.abs(units).max(initial=1)) * up < 2**53:
            return self._spoken(units * float(up) / float(down))  # type: ignore[no-any-return]
        return np.array([self.value(count) for count in units.tolist()], dtype=np.float64)

    def total(self, edges: Sequence[int], units: int | None = None) -> int | float:
        """The sum over a path's edges, whose `units` the caller may know already."""
        if self.integer and self.exact and units is not None:
            return units * self.step
        if not self.exact:
            # By the same routine as `totals`, so that the two agree to the last bit.
            total = (
                np.add.reduceat(self.values.take(edges), _FROM_THE_START)[0] if len(edges) else 0.0
            )
            return float(self._spoken(total))
        return self.value(int(self.units[list(edges)].sum()) if units is None else units)

    def totals(self, edges: Array, offsets: Array) -> Array:
        """The true sum over each path, where path i is `edges[offsets[i]:offsets[i + 1]]`."""
        sums = np.zeros(len(offsets) - 1, dtype=np.float64)
        filled = offsets[:-1] < offsets[1:]
        if filled.any():
            sums[filled] = np.add.reduceat(self.values[edges], offsets[:-1][filled].astype(np.intp))
        return self._spoken(sums)  # type: ignore[no-any-return]

    def _spoken(self, total: Any) -> Any:
        if not self.probability:
            return total
        lost = -np.expm1(-total) * self.certain
        return lost if isinstance(total, np.ndarray) else float(lost)

    def zoomed(self, most: float, close: bool = False) -> Metric:
        """On the finest scale for totals up to `most`. Larger values stay larger, or `close`."""
        if self.probability:
            most = -math.log1p(-most / self.certain)
        closed = self.values > 2 * most if close else np.isinf(self.values)
        clipped = np.minimum(np.where(closed, 0, self.values), 2 * most or math.ulp(0))
        digits = math.log10(_UNITS_IN_A_ZOOMED_BOUND)
        # A large common factor would make the finer scale look like no gain.
        for reduce in (True, False):
            units, step, places, _ = _scale(clipped, digits, np.max, reduce)
            units[closed] = CLOSED
            finer = replace(self, units=units, step=step, places=places, exact=False)
            if finer.unit < self.unit:
                break
        return finer


def measure(parts: Parts, name: str) -> Metric:
    """Check the edge attribute `name` and turn it into units. "loss" is a probability."""
    values, closed = checked_values(parts, name)
    probability, certain = compounds(parts, name), 1
    if probability:
        if unit_of(parts, name) == PERCENT:
            if (values > 100).any():
                _refuse(parts, name, values > 100, "is a percentage, so it cannot be above 100")
            values, certain = values / 100, 100 if unit_of_total(parts, name) == PERCENT else 1
        if (values > 1).any():
            _refuse(
                parts, name, values > 1, "is a probability, so it cannot be above 1 (10% is 0.1)"
            )
        closed = closed | (values == 1)
        values = -np.log1p(-np.where(closed, 0.0, values))
    # Infinity makes a column of integers a float column, and they should still come back as ints.
    whole = values.dtype.kind == "i" or bool(
        closed.any()
        and not probability
        and np.all((values == np.floor(values)) & (values < 2**53))
        and values.sum() < NO_BOUND / 2
    )
    if whole:
        units = values.astype(np.int64, copy=False).view(np.uint64)
        # The float sum rules out a wrap in the exact one.
        if units.sum(dtype=np.float64) > 2 * NO_BOUND or int(units.sum()) >= NO_BOUND:
            _refuse_overflow(name)
        units, step = _reduced(units)
        places, exact, slack = 0, True, 0.0
    else:
        digits = math.log10(_UNITS_IN_A_TYPICAL_EDGE)
        units, step, places, exact = _short_decimals(values) or _scale(values, digits, _typical)
        slack = min((len(parts.nodes) + 8) * 2.0**-52, PRECISION / 2)
    if closed.any():
        units, values = np.where(closed, np.uint64(CLOSED), units), np.where(closed, np.inf, values)
    return Metric(values, units, step, places, exact, whole, slack, probability, certain=certain)


def checked_values(parts: Parts, name: str) -> tuple[Array, Array]:
    """The values as int64 or float64 with zero for infinity, and where they were infinite."""
    column = column_named(parts, name)
    if column.dtype == object:
        numbers = [as_number(value) for value in column]
        for value, number in zip(column, numbers, strict=True):
            if number is None:
                bad = np.array([number is None for number in numbers])
                _refuse(parts, name, bad, "is missing" if value is None else "is not a number")
        closed = np.array([number == math.inf for number in numbers], dtype=bool)
        finite = [0 if number == math.inf else number for number in numbers]
        try:
            whole = all(type(number) is int for number in finite)
            values = np.array(finite, dtype=np.int64 if whole else np.float64)
        except OverflowError:
            _refuse_overflow(name)
    else:
        closed = column == math.inf
        values = np.where(closed, 0, column) if closed.any() else column
    if not (values >= 0).all():
        if np.isnan(values).any():
            _refuse(parts, name, np.isnan(values), "is missing or NaN")
        if name != "cost" or not parts.negative_costs:
            hint = f"; {NEGATIVE_COSTS_HINT}" if name == "cost" else ""
            _refuse(parts, name, values < 0, "is negative", hint)
        if (values == -math.inf).any():
            _refuse(parts, name, values == -math.inf, "is infinitely negative")
    if values.dtype.kind == "f" and values.max(initial=0) > 1e290:
        with np.errstate(over="ignore"):
            if np.isinf(values.sum()):
                raise InputError(f"the sum of {name} over all edges overflows a float")
    return values, closed


def _refuse(parts: Parts, name: str, bad: Array, why: str, hint: str = "") -> NoReturn:
    edge = int(np.argmax(bad))
    (value,) = column_named(parts, name)[edge : edge + 1].tolist()
    shown = "" if why.startswith("is missing") else f": {value!r}"
    raise InputError(f"the {name} of {describe_edge(parts, edge)} {why}{shown}{hint}", edge=edge)


def _refuse_overflow(name: str) -> NoReturn:
    raise InputError(
        f"the sum of {name} over all edges is 2**62 or more, which could overflow; use a larger "
        "unit or floats, and infinity to close an edge"
    )


def _short_decimals(values: Array) -> tuple[Array, int, int, bool] | None:
    """As `_scale`, and much sooner, if no value has more places than the few that a sample has."""
    sample, most = _spaced(values), float(values.max(initial=0))
    for places in range(_FEW_PLACES + 1):
        power = 10.0**places
        if not 0 < most * power < _MOST_SHORT_UNITS:
            break
        if np.array_equal(np.rint(sample * power) / power, sample):
            scaled = values * power
            units = np.rint(scaled, out=scaled).astype(np.int64).view(np.uint64)
            if np.array_equal(np.divide(scaled, power, out=scaled), values):
                return *_reduced(units), places, True
            break
    return None


def _typical(values: Array) -> float:
    return float(np.median(_spaced(values)))


def _spaced(values: Array) -> Array:
    return values[:: len(values) // 1024 + 1]


def _scale(
    values: Array, digits: float, yardstick: Any, reduce: bool = True
) -> tuple[Array, int, int, bool]:
    """Units, step, places and exactness, with `digits` digits in the values' `yardstick`."""
    positive = values if values.all() else values[values > 0]
    if not len(positive):
        return np.zeros(len(values), dtype=np.uint64), 1, 0, True
    room = math.log10(NO_BOUND / 2) - math.log10(positive.sum())
    places = math.floor(min(digits - math.log10(yardstick(positive)), room))
    if places < 0 <= room and np.array_equal(positive, np.floor(positive)):
        places = 0
    # In two steps, since 10**places alone may be beyond a float.
    near = max(-22, min(places, 22))
    scaled = values * 10.0**near if near >= 0 else values / 10.0**-near
    if places != near:
        scaled = scaled * 10.0 ** ((places - near) // 2) * 10.0 ** -((near - places) // 2)
    units, exact = np.empty(len(values), np.uint64), True
    for low in range(0, len(values), _BLOCK):
        block = slice(low, low + _BLOCK)
        part, nearest = scaled[block], np.rint(scaled[block])
        as_written = np.abs(nearest - part) <= part * _FLOAT_NOISE
        as_written &= (nearest > 0) | (values[block] == 0)
        units.view(np.int64)[block] = np.where(as_written, nearest, part)
        exact = exact and bool(as_written.all())
    units, step = _reduced(units) if reduce else (units, 1)
    while places > 0 and step % 10 == 0:
        step, places = step // 10, places - 1
    return units, step, places, exact


def _reduced(units: Array) -> tuple[Array, int]:
    """Divided by their common factor, which sharpens "at least one unit cheaper" in the core."""
    step = 1 if np.gcd.reduce(units[:256]) == 1 else int(np.gcd.reduce(units)) or 1
    return (units, 1) if step == 1 else (units // np.uint64(step), step)
