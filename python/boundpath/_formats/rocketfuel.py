"""Rocketfuel's inferred weights and latencies: `tail head value` for each link, in two files."""

from __future__ import annotations

import os
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import NamedTuple

from .._base.messages import in_file, shown
from .._base.parts import Array, Parts
from .._data.nodes import index_edges
from .._data.numbers import plain_number
from .._errors import InputError
from .common.names import cells_to_names
from .text.cells import Cells
from .text.source import Loaded, Options, Source
from .text.words import Lines, costs, weights


class _Links(NamedTuple):
    tails: Sequence[Hashable]
    heads: Sequence[Hashable]
    values: Array
    lines: Lines


def recognise(source: Source) -> bool:
    links = [line.split() for line in source.head[:20]]
    if not all(len(words) == 3 and plain_number(words[2]) is not None for words in links[:2]):
        return False
    # Otherwise it is a table like any other. The names are of the form "San+Jose,+CA4062".
    return ".intra" in _stem(source) or any(",+" in words[0] for words in links)


def _stem(source: Source) -> str:
    return os.path.basename(source.name).lower()


def read(source: Source, options: Options) -> Loaded:
    links = _links(source, partial(costs, negative_costs=options.negative_costs))
    if options.delay_file is not None:
        delays = _aligned(Source(options.delay_file, options.encoding), links, source.name)
        columns = {"cost": links.values, "delay": delays, "weight": links.values, "latency": delays}
    elif "latenc" in _stem(source):
        columns = {"delay": links.values, "latency": links.values}
    else:
        columns = {"cost": links.values, "weight": links.values}
    units: dict[str, str] = {name: "ms" for name in ("delay", "latency") if name in columns}
    parts = Parts(*index_edges(links.tails, links.heads), True, columns, units=units)
    return Loaded(parts, links.lines.line)


def _links(source: Source, weigh: Callable[[Cells, str], Array] = weights) -> _Links:
    lines = Lines.of(source.data)
    tails, heads, values = lines.fields("tail head value")
    texts, codes = tails.interleaved(heads).distinct()
    ends = list(map(cells_to_names(texts).__getitem__, codes.tolist()))
    return _Links(ends[0::2], ends[1::2], weigh(values, "value"), lines)


def _aligned(source: Source, costs: _Links, cost_file: str) -> Array:
    """A second file's values in the order of the first. Parallel links pair up in turn."""
    with in_file(source.name):
        links = _links(source)
        rows: dict[tuple[Hashable, Hashable], deque[int]] = defaultdict(deque)
        for row, link in enumerate(zip(links.tails, links.heads, strict=True)):
            rows[link].append(row)
        order = []
        for row, link in enumerate(zip(costs.tails, costs.heads, strict=True)):
            if not rows[link]:
                raise InputError(
                    f"it lacks the link from {shown(link[0])} to {shown(link[1])}, which is on "
                    f"line {costs.lines.line(row)} of {cost_file}"
                )
            order.append(rows[link].popleft())
        if len(order) < len(links.values):
            spare = min(left[0] for left in rows.values() if left)
            raise InputError(f"this link is not in {cost_file}", line=links.lines.line(spare))
        return links.values[order]
