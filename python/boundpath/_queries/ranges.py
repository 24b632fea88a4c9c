"""The least and the most that a total may be: how they are given, and the least in units."""

from __future__ import annotations

import math
import sys
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.checks import non_negative, upper_bound
from .._base.columns import NARROW, with_rounding
from .._errors import InputError
from .._network.metric import NO_BOUND, Metric

Range = tuple[float | None, float | None]
"""The least and the most, both included, with None for an end that is open."""

# Covers the float arithmetic that measures what rounding took from each edge.
_NOISE = Fraction(1, 2**48)
_OUT_OF_REACH = 4 * NO_BOUND - 1


def is_pair(value: object) -> bool:
    return isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim > 0)


def lower_limit(value: Any, name: str) -> int | float:
    """As `upper_bound`, for the least that a path's total may be."""
    number = non_negative(value, name)
    if number == math.inf:
        raise InputError(f"{name} must be finite, not {value!r}")
    if isinstance(value, NARROW):
        return max(2 * float(value) - float(with_rounding(value)), 0.0)
    return number


def least_and_most(value: Any, name: str) -> tuple[int | float, int | float]:
    """Of a limit, which is the most alone, or a pair with None for an end that is open."""
    if not is_pair(value):
        return 0, upper_bound(value, name)
    if len(value) != 2:
        raise InputError(f"{name} must be a number or a pair (least, most), not {value!r}")
    least = 0 if value[0] is None else lower_limit(value[0], f"the lower end of {name}")
    most = math.inf if value[1] is None else upper_bound(value[1], f"the upper end of {name}")
    if least > most:
        raise InputError(f"{name} is {value!r}, whose least is more than its most")
    return least, most


def least_units(metric: Metric, limit: int | float, most_edges: int) -> int:
    """The fewest units of any path, of up to `most_edges` edges, whose true total reaches `limit`.

    Units are rounded down, so this is lowered by all that a path can have lost. The core then
    admits every path that meets the limit, and what it returns is checked against the true values.
    """
    if metric.integer and metric.exact:
        return min(-(-math.ceil(limit) // metric.step), _OUT_OF_REACH)
    if metric.probability:
        if limit >= metric.certain:
            return _OUT_OF_REACH
        limit = -math.log1p(-limit / metric.certain)
    limit = min(limit, sys.float_info.max)  # An integer may be larger still.
    least = Fraction(limit) * (1 - Fraction(metric.slack))
    if not metric.exact:
        lost = np.minimum(metric.values, limit) - metric.units * float(metric.unit)
        most_lost = float(lost.max(initial=0, where=np.isfinite(metric.values)))
        least = least * (1 - _NOISE) - most_edges * Fraction(most_lost)
    return min(max(math.ceil(least / metric.unit), 0), _OUT_OF_REACH)
