"""Whether the numbers under a name such as "Loss (%)" are percentages or fractions.

The name alone does not tell, since the cell `10%` is read as 0.1 and the cell `10` as 10. So such a
column has one of three units: `PERCENT`, `FRACTION`, or `UNSURE` for numbers that were stored
without a unit. Those count as fractions.
"""

from __future__ import annotations

import json
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from decimal import Decimal
from typing import Any

from .._base.columns import as_number
from .._base.parts import Array, Parts
from .._results import FRACTION, PERCENT, UNSURE

GRAPH_KEY = "boundpath_units"
"""The attribute of a graph object that holds the units which its edges' names would belie."""

_LOSS = re.compile("(link)?(packet|pkt|frame)?loss(rate|ratio|prob|probability|fraction)?")
_NOT_IN_A_NAME = re.compile(r"(in[\W_]*)?(%|percent(age)?|pct)|[\W_]")
_WORD = re.compile(r"[^\W\d_]+|\d+|%")
_SIGNS = ("%", "percent", "percentage", "pct")


def is_loss(name: str) -> bool:
    """Whether it is the probability of losing a packet. "Loss (dB)" and "path_loss" add up."""
    return bool(_LOSS.fullmatch(_NOT_IN_A_NAME.sub("", name.casefold())))


def says_percent(name: str) -> bool:
    """As "Loss (%)" and "pct_used" do. A percentile such as "delay_95_pct" does not."""
    if not any(sign in name[:200].lower() for sign in _SIGNS):
        return False
    words = _WORD.findall(re.sub("(?<=[a-z])(?=[A-Z])", " ", name[:200]).lower())
    is_last = words[-1] in _SIGNS and not "".join(words[-2:-1]).isdigit()
    return is_last or words[0] in _SIGNS or is_loss(name)


def exceeds_one(column: Array) -> bool:
    """Whether it has a finite number above 1, which no probability is."""
    if column.dtype == object:
        return any(1 < (as_number(value) or 0) < math.inf for value in column.tolist())
    return bool(((column > 1) & (column < math.inf)).any())


def with_unsure_units(parts: Parts, names: Iterable[str]) -> Parts:
    """For columns that may hold either kind of number, as those that version 1 stored may."""
    units = dict(parts.units)
    for name in filter(says_percent, names):
        units[name] = PERCENT if is_loss(name) and exceeds_one(parts.columns[name]) else UNSURE
    return replace(parts, units=units)


def fraction_of(percentage: float) -> float:
    """0.007 for 0.7, where dividing gives 0.006999999999999999."""
    return float(Decimal(str(percentage)).scaleb(-2))


def with_sign(number: float, unit: str = FRACTION) -> str:
    """A cell such as "0.7%", which reads back as the same fraction if any cell does."""
    if not math.isfinite(number):
        return str(number) if number == number else ""
    exact = Decimal(str(number))
    if unit != PERCENT:
        exact, near = exact.scaleb(2), float(exact.scaleb(2))
        tries = near, math.nextafter(near, math.inf), math.nextafter(near, -math.inf)
        exact = next((Decimal(str(one)) for one in tries if fraction_of(one) == number), exact)
    text = f"{exact.normalize():f}"
    # In 1.234 the point could be taken for a separator of thousands.
    return f"{text}0%" if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", text) else f"{text}%"


def graph_attributes(parts: Parts) -> dict[str, str]:
    """As text, which every file format of networkx can hold."""
    belied = {
        name: unit
        for name, unit in parts.units.items()
        if (unit in (FRACTION, UNSURE) if says_percent(name) else unit == PERCENT)
    }
    return {GRAPH_KEY: json.dumps(belied)} if belied else {}


def units_in(attributes: Mapping[str, Any]) -> dict[str, str]:
    """The reverse of `graph_attributes`. Any other value under that key is the graph's own."""
    try:
        units = dict(json.loads(attributes.get(GRAPH_KEY, "{}")))
    except (TypeError, ValueError, RecursionError):
        return {}
    return {name: unit for name, unit in units.items() if unit in (PERCENT, FRACTION, UNSURE)}
