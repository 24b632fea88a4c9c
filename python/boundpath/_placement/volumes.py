"""Volumes and capacities as the whole units that the core counts in.

Integers and short decimals are taken as written, and other floats as the binary fractions that
they are. Only a volume some 10**12 times smaller than the total can fall between two units, and is
then rounded up. Loads are whole, so rounding a capacity down loses nothing.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.columns import as_column, as_number, as_objects
from .._base.messages import shown
from .._base.parts import Array, Parts
from .._data.weights import column_named, describe_edge, loosely_spelt
from .._errors import InputError

_BITS = 92
"""All the volumes together have about this many in units, of the core's 94."""
_MOST_PLACES = 9
_SHORT = 10**15


@dataclass(frozen=True)
class Volumes:
    values: Array
    units: Array
    """As int64 if their total fits, and otherwise as Python's ints."""
    unit: Fraction
    slack: int
    """The most by which `units` together exceed the true volumes."""
    decimal: bool
    """Whether floats stand for the decimals that they print as."""

    @classmethod
    def of(cls, values: Array) -> Volumes:
        whole, unit = _as_written(values) or ([], Fraction(0))
        decimal, slack = bool(unit), 0
        if not decimal or sum(whole) >> _BITS:
            ratios = [value.as_integer_ratio() for value in values.tolist()]
            below = max(ratio[1] for ratio in ratios)
            whole = [top * (below // bottom) for top, bottom in ratios]
            excess = max(sum(whole).bit_length() - _BITS, 0)
            slack = sum(count & ((1 << excess) - 1) > 0 for count in whole)
            whole, unit = [-(-count >> excess) for count in whole], Fraction(1 << excess, below)
        # A common factor sharpens the bound, which is rounded up to a whole unit.
        if not slack and (step := math.gcd(*whole)) > 1:
            whole, unit = [count // step for count in whole], unit * step
        units = as_objects(whole) if sum(whole) >> 62 else np.array(whole, np.int64)
        return cls(values, units, unit, slack, decimal)

    def value(self, units: int) -> int | float:
        return self._plain(units * self.unit)

    def _plain(self, exact: Fraction) -> int | float:
        return float(exact) if self.values.dtype.kind == "f" or exact % 1 else int(exact)

    def total(self, demands: Any = ...) -> int | float:
        """Of all the demands, or of those in a mask."""
        if self.slack:
            return self._plain(sum(map(Fraction, self.values[demands].tolist()), Fraction()))
        return self.value(int(self.units[demands].sum()))

    def in_units(self, capacities: Array, share: float = 1) -> Array:
        """A `share` of each, but no more than the total volume, beyond which none can bind."""
        total, part = int(self.units.sum()), Fraction(repr(share))
        distinct, positions = np.unique(capacities, return_inverse=True)
        units = [
            total if one == math.inf else min(self._exact(one) * part // self.unit, total)
            for one in distinct.tolist()
        ]
        return np.array(units, self.units.dtype)[positions]

    def share_of(self, loads: Array, capacities: Array) -> Array:
        """Each load, in units, over its capacity. It is 0 where there is no load."""
        shares, used = np.zeros(len(loads)), np.flatnonzero((loads > 0) & (capacities != math.inf))
        pairs = zip(loads[used].tolist(), capacities[used].tolist(), strict=True)
        shares[used] = [load * self.unit / self._exact(capacity) for load, capacity in pairs]
        return shares

    def _exact(self, value: int | float) -> Fraction:
        return Fraction(repr(value) if self.decimal and isinstance(value, float) else value)


def _as_written(values: Array) -> tuple[list[int], Fraction] | None:
    """Whole units and their size, if the values are integers or short decimals."""
    if values.dtype.kind != "f":
        return (values.tolist(), Fraction(1)) if set(map(type, values.tolist())) <= {int} else None
    for places in range(_MOST_PLACES + 1):
        if values.max(initial=0) >= _SHORT / 10**places:
            break
        whole = np.rint(values * 10.0**places)
        if np.array_equal(whole / 10.0**places, values):
            return whole.astype(np.int64).tolist(), Fraction(1, 10**places)
    return None


def checked_volumes(volumes: Any) -> Array:
    """With no dimension for a single volume."""
    single = isinstance(volumes, str) or not np.iterable(volumes)
    column = as_column([volumes] if single else volumes, "volumes")
    column = _amounts(column, lambda at: f"the volume of demand {at}")
    if (infinite := column == math.inf).any():
        raise InputError(f"the volume of demand {int(np.argmax(infinite))} is infinite")
    with np.errstate(over="ignore"):
        if column.dtype.kind == "f" and np.isinf(column.sum()):
            raise InputError("the sum of the volumes overflows a float")
    return column.reshape(()) if single else column


def checked_capacities(parts: Parts, capacity: Any) -> Array:
    """For each edge, from the name of an attribute, one number for all, or a sequence."""
    count = len(parts.tails)
    if isinstance(capacity, str):
        try:
            column = column_named(parts, loosely_spelt(parts, capacity))
        except InputError as error:
            raise InputError(f"{error}; name the capacity with capacity= (--capacity)") from None
    elif np.iterable(capacity):
        column = as_column(capacity, "capacity")
    else:
        column = np.repeat(as_column([capacity]), count)
    if len(column) != count:
        raise InputError(f"there are {count} edges but {len(column)} capacities")
    if parts.excluded_edges is not None:
        # A view is how one leaves out the edges whose capacity is not known.
        column = as_column(np.where(parts.excluded_edges, 0, column))
    return _amounts(column, lambda edge: f"the capacity of {describe_edge(parts, edge)}")


def _amounts(column: Array, what: Callable[[int], str]) -> Array:
    if column.dtype != object and (column >= 0).all():
        return column
    numbers = [as_number(value) for value in column.tolist()]
    for at, (value, number) in enumerate(zip(column.tolist(), numbers, strict=True)):
        if value is None or number != number:
            raise InputError(f"{what(at)} is missing or NaN")
        if number is None or number < 0:
            raise InputError(f"{what(at)} must be a number of zero or more, not {shown(value)}")
    return as_objects(numbers)
