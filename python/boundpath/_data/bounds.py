"""Bounds that name their own unit, such as "5min" or a timedelta, as numbers of a metric's unit."""

from __future__ import annotations

import math
import re
from datetime import timedelta
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from .._base.checks import upper_bound
from .._base.messages import shown, warn
from .._base.parts import Parts
from .._errors import InputError
from .._results import FRACTION, PERCENT, UNSURE
from .percentages import is_loss
from .units import plain, ratio, seconds, unit_named
from .weights import column_named, compounds, spelling, unit_of, unit_of_total

Bound: TypeAlias = float | str | timedelta | np.timedelta64
"""A number in the metric's own unit, or an amount that names its unit."""

_TERM = re.compile(r"\s*((?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*((?:[^\W\d]|[/€%])+)\s*")
_LONGEST = 100
# Times the worst edge's loss. A limit above that seldom binds, so it was probably meant in percent.
_FAR_ABOVE = 20
_ABOVE_ONE = (
    "{} has values above 1, so it is added up; if they are percentages, add '(%)' to its name"
)


def bound_on(parts: Parts, metric: str, value: Any, name: str) -> int | float:
    """An upper bound on the total of `metric`, checked and in its unit. `name` is for errors."""
    if (type(value) is int or type(value) is float) and value >= 0:
        return value
    return upper_bound(in_unit_of(parts, metric, value, name), name)


def in_unit_of(parts: Parts, metric: str, value: Any, name: str, *, total: bool = True) -> Any:
    """A duration, or text with a unit, as a number of `metric`'s unit. Anything else as it is.

    It is to be compared with a path's `total`, or else with the number of each edge.
    """
    terms = quantity(value)
    if terms is None:
        return value
    into = (unit_of_total if total else unit_of)(parts, metric)
    if [unit for _, unit in terms] == [PERCENT]:
        if into == PERCENT:
            return plain(terms[0][0])
        if is_loss(metric) and not compounds(parts, metric):
            raise InputError(f"{name} is {shown(value)}, but {_ABOVE_ONE.format(shown(metric))}")
        if into in (None, FRACTION, UNSURE) and not (total and metric in ("delay", "hops")):
            if unit_of(parts, metric) == UNSURE and not (total and is_loss(metric)):
                _warn_of_unsure(parts, metric)  # `_end` does so for any limit on a loss.
            return float(terms[0][0] / 100)
    given = shown(value) if isinstance(value, str) else "a duration"
    if into is None or into in (FRACTION, UNSURE):
        raise InputError(
            f"{name} is {given}, but the unit of the {metric} is not known; give a plain number, "
            "or put the unit in the attribute's name, as in 'delay (ms)' or 'time_s'"
        )
    amount = Fraction()
    for number, unit in terms:
        # Where a time is wanted, "5m" can only be minutes.
        factor = ratio(unit, into) or (ratio("min", into) if unit == "m" else None)
        if factor is None:
            raise InputError(f"{name} is {given}, but the {metric} is in {into}")
        amount += number * factor
    return plain(amount)


def ends_in_unit_of(parts: Parts, metric: str, value: Any, name: str) -> Any:
    """`in_unit_of` for one value, or for both ends of a range."""
    if isinstance(value, tuple | list) or (isinstance(value, np.ndarray) and value.ndim == 1):
        return tuple(_end(parts, metric, end, name) for end in value)
    return _end(parts, metric, value, name)


def _end(parts: Parts, metric: str, value: Any, name: str) -> Any:
    if value is not None and isinstance(metric, str) and is_loss(metric):
        _check_limit_on_loss(parts, metric, value, name)
    return in_unit_of(parts, metric, value, name)


def _check_limit_on_loss(parts: Parts, metric: str, value: Any, name: str) -> None:
    """Speaks up where a percentage may be taken for a fraction, or the reverse."""
    unit = unit_of(parts, metric)
    is_plain = isinstance(value, int | float | np.number) and 0 < value < math.inf
    if unit == UNSURE:
        _warn_of_unsure(parts, metric)
    elif not compounds(parts, metric):
        if is_plain:
            warn(_ABOVE_ONE.format(shown(metric)))
    elif is_plain and unit == PERCENT and unit_of_total(parts, metric) != PERCENT:
        advice = f"{name} is a probability, though the column is in percent; write '{value}%'"
        if value > 1:
            raise InputError(advice)
        column = column_named(parts, metric)
        if column.dtype != object and 0 < _FAR_ABOVE * column.max(initial=0) < 100 * value:
            warn(f"{advice} unless {value:.0%} is meant")


def _warn_of_unsure(parts: Parts, metric: str) -> None:
    warn(
        f"it is not recorded whether {shown(spelling(parts, metric))} holds percentages, so its "
        "numbers are taken as fractions: 0.1 is 10%. To settle it, read the original table again, "
        "or give the fractions another name in with_weights"
    )


def quantity(value: object) -> list[tuple[Fraction, str]] | None:
    """The numbers and units in a duration or in text such as "1h 30min". None for anything else."""
    if not isinstance(value, str):
        length = seconds(value)
        return None if length is None else [(length, "s")]
    if len(value) > _LONGEST:
        return None
    terms, at = [], 0
    while at < len(value):
        found = _TERM.match(value, at)
        unit = found and ("%" if found[2] == "%" else unit_named(found[2]))
        if not found or not unit:
            return None
        terms.append((Fraction(found[1]), unit))
        at = found.end()
    return terms or None
