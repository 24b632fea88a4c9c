"""Units: from the name of a column, from a column of durations, or by a source's convention.

A network's numbers are never converted from one unit to another. Only a bound that names its own
unit is, and durations, which have no number of their own, are counted in seconds.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import timedelta
from fractions import Fraction
from typing import Any

import numpy as np

from .._base.columns import as_column
from .._base.parts import Array, Parts
from .._errors import InputError
from .._results import PERCENT
from .percentages import says_percent

_TIMES = "ns us μs ms msec s sec secs seconds milliseconds microseconds min mins minutes h hours"
_OTHER_UNITS = "m km mi miles ft bps kbps mbps gbps usd eur gbp jpy cny chf"
UNITS = frozenset(f"{_TIMES} {_OTHER_UNITS}".split())
"""The words that are no part of a number or of a column's name when they end it."""

# Each unit as `Network.units` spells it: what it measures, its size, and its other spellings.
_KNOWN: dict[str, tuple[str, Fraction, str]] = {
    "ns": ("time", Fraction(1, 10**9), "nsec nanosecond nanoseconds"),
    "us": ("time", Fraction(1, 10**6), "μs usec usecs microsecond microseconds"),
    "ms": ("time", Fraction(1, 1000), "msec msecs millis millisecond milliseconds"),
    "s": ("time", Fraction(1), "sec secs second seconds"),
    "min": ("time", Fraction(60), "mins minute minutes"),
    "h": ("time", Fraction(3600), "hr hrs hour hours"),
    "days": ("time", Fraction(86400), "day"),
    "m": ("length", Fraction(1), "metre metres meter meters"),
    "km": ("length", Fraction(1000), "kilometre kilometres kilometer kilometers"),
    "ft": ("length", Fraction("0.3048"), "foot feet"),
    "mi": ("length", Fraction("1609.344"), "mile miles"),
    "km/h": ("speed", Fraction(1000, 3600), "kph kmh kmph"),
    "mph": ("speed", Fraction("1609.344") / 3600, ""),
    "m/s": ("speed", Fraction(1), ""),
    "bit/s": ("rate", Fraction(1), "bps b/s"),
    "kbit/s": ("rate", Fraction(10**3), "kbps kb/s"),
    "Mbit/s": ("rate", Fraction(10**6), "mbps mb/s"),
    "Gbit/s": ("rate", Fraction(10**9), "gbps gb/s"),
    "Tbit/s": ("rate", Fraction(10**12), "tbps tb/s"),
    "byte/s": ("rate", Fraction(8), "bytes/s"),
    **{code: (code, Fraction(1), "") for code in ("USD", "GBP", "JPY", "CNY", "CHF")},
    "EUR": ("EUR", Fraction(1), "€"),
}
_SPELT = {word: unit for unit, row in _KNOWN.items() for word in [unit.lower(), *row[2].split()]}
_BYTES = re.compile(r"[kKMGT]?B(ps|/s)")
_BRACKETED = re.compile(r"(.*?)[(\[]\s*(?:in )?([^()\[\]]*?)\s*[)\]]\s*")
_WORD = re.compile(r"[^\W\d_]+|\d+|%")
_TIME_WORDS = re.compile("time|duration|travel|walk|drive|wait")
_DELAY_WORDS = re.compile("delay|latency|rtt")
OSMNX_UNITS = {"length": "m", "travel_time": "s"}
_TICKS = {"W": 604800, "D": 86400, "h": 3600, "m": 60, "s": 1} | {
    code: Fraction(1, 1000**power) for power, code in enumerate(["ms", "us", "ns", "ps"], 1)
}


def unit_named(text: str) -> str | None:
    """The usual spelling of a unit: "min" for "Minutes". None if `text` is not one for certain."""
    text = unicodedata.normalize("NFKC", text).strip()
    if _BYTES.fullmatch(text):
        return "byte/s" if text[0] == "B" else None
    return None if text == "M" else _SPELT.get(text.lower())


def header_unit(name: str, others: Iterable[str] = ()) -> str | None:
    """The unit in a column's name, as in "delay (ms)", "length [m]" and "time_s", or None.

    A name that may mean something else gives none: "cost_per_km", or "time_min" where "time_max"
    is among the `others`.
    """
    name = unicodedata.normalize("NFKC", name[:200])
    if bracketed := _BRACKETED.fullmatch(name):
        stem, last = _words(bracketed[1]), bracketed[2]
    else:
        *stem, last = _words(name) or [""]
        if not stem or stem[-1].lower() == "per" or unit_named(stem[-1]) or "/" in name:
            return None
    unit, about = unit_named(last), "".join(stem).lower()
    if "per" in map(str.lower, stem):
        return None
    is_time = is_about_time(about)
    if last.lower() == "min":
        if any("".join(_words(other)).lower() == f"{about}max" for other in others):
            return None
        return unit if bracketed or _TIME_WORDS.search(about) else None
    if last.lower() == "m" and is_time:
        return None
    if not bracketed and last.lower() in ("s", "h", "us", "second", "hour", "day"):
        return unit if is_time else None
    return unit


def is_about_time(name: str) -> bool:
    name = name.lower()
    return bool(_TIME_WORDS.search(name) or _DELAY_WORDS.search(name))


def _words(name: str) -> list[str]:
    return _WORD.findall(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200]))


def seconds(value: object) -> Fraction | None:
    """The exact length of a duration of Python, NumPy or pandas. None for anything else."""
    if isinstance(value, timedelta):
        if not hasattr(value, "to_timedelta64"):
            return Fraction(value // timedelta(microseconds=1), 10**6)
        value = value.to_timedelta64()
    if not isinstance(value, np.timedelta64) or np.isnat(value):
        return None
    return int(value.astype(np.int64)) * _tick(value.dtype)


def _tick(dtype: np.dtype[Any]) -> Fraction:
    code, count = np.datetime_data(dtype)
    if code not in _TICKS:
        raise InputError(f"a duration of the type {dtype} has no fixed length in seconds")
    return Fraction(count * _TICKS[code])


def durations(values: Any) -> tuple[Array, str] | None:
    """A column of durations as numbers, and their unit, "s". None if it holds anything else.

    It takes arrays and columns of NumPy, pandas, Polars and Arrow, and lists. A missing duration
    becomes NaN.
    """
    if hasattr(values, "__array__"):
        values = np.asarray(values)
        if values.dtype.kind == "m":
            return _from_ticks(values), "s"
        if values.dtype != object:
            return None
    if not any(issubclass(kind, timedelta | np.timedelta64) for kind in set(map(type, values))):
        return None
    lengths = []
    for value in values:
        lengths.append(length := seconds(value))
        if length is None and not is_blank(value):
            return None
    if all(length is None for length in lengths):
        return None
    return as_column([None if length is None else plain(length) for length in lengths]), "s"


def _from_ticks(values: Array) -> Array:
    tick, missing = _tick(values.dtype), np.isnat(values)
    ticks = np.where(missing, 0, values.astype(np.int64))
    whole, rest = np.divmod(ticks, tick.denominator)
    if not (missing.any() or rest.any()) and abs(whole).max(initial=0) < 2**63 // tick.numerator:
        return np.asarray(whole * tick.numerator)
    return np.where(missing, np.nan, ticks * float(tick.numerator) / tick.denominator)


def is_blank(value: object) -> bool:
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return True
    return isinstance(value, float | np.timedelta64) and bool(value != value)


def plain(number: Fraction) -> int | float:
    return int(number) if number.denominator == 1 else float(number)


def with_units(
    parts: Parts, stated: Mapping[str, str] | None = None, *, from_source: bool = True
) -> Parts:
    """`parts` with its columns of durations as numbers, and with the unit of each column.

    A unit is the one already in `parts.units`, or else `stated` by the source, or else the one in
    the column's name. "cost" and "delay" have the unit of the column that they were taken from.
    Columns that come straight `from_source` with an "osmid" among them have the units of OSMnx.
    """
    usual = OSMNX_UNITS if from_source and "osmid" in parts.columns else {}
    known = {**usual, **(stated or {}), **parts.units}
    columns, units = dict(parts.columns), {}
    maxima = [name for name in columns if "max" in name.lower()]
    for name, column in parts.columns.items():
        if column.dtype.kind in "Om" and (converted := durations(column)):
            columns[name], units[name] = converted
        elif unit := known.get(name) or header_unit(name, maxima):
            units[name] = unit
        elif column.dtype != object and says_percent(name):
            units[name] = PERCENT
    for role in ("cost", "delay"):
        if role in columns and role not in units:
            twins = [name for name in units if parts.columns[name] is parts.columns[role]]
            # A column called "Delay" has been renamed.
            renamed = [name for name in known if name.lower() == role and name not in columns]
            if twins or renamed:
                units[role] = units[twins[0]] if twins else known[renamed[0]]
    return replace(parts, columns=columns, units=units)


def ratio(unit: str, into: str) -> Fraction | None:
    """How many of `into` make one `unit`. None if they measure different things."""
    if unit not in _KNOWN or into not in _KNOWN or _KNOWN[unit][0] != _KNOWN[into][0]:
        return None
    return _KNOWN[unit][1] / _KNOWN[into][1]
