"""OR-Library's resource-constrained problems (Beasley and Christofides), each with its query.

`n m K`; K lower limits; K upper limits; K amounts for each node; then `tail head cost` and K
amounts for each arc. Line ends mean nothing. The first resource is the delay.
"""

from __future__ import annotations

import numpy as np

from .._base.parts import Parts, StoredQuery
from .._errors import InputError
from .text.sizes import check_columns
from .text.source import Loaded, Options, Source
from .text.words import Lines, costs, indices, is_count, refuse, weights


def recognise(source: Source) -> bool:
    first, *rest = (line.split() for line in source.head[:3])
    if len(first) != 3 or not rest or not all(map(is_count, first + rest[0])):
        return False
    if len(rest[0]) != 3:
        return int(first[2]) >= len(rest[0])
    # With three resources, it starts as a list of weighted edges does.
    return first[2] == "3" and any(len(line.split()) == 6 for line in _last_lines(source))


def _last_lines(source: Source) -> list[bytes]:
    return source.data[-1000:].split(b"\n")[1:]


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data, comments=b"")
    node_count, arc_count, count = lines.sizes("<nodes> <arcs> <resources>")
    check_columns(count, lines.line(0))
    if not count or not node_count:
        raise InputError("a problem needs a node and a resource", line=lines.line(0))
    words = lines.words[3:]
    arcs_start, width = count * (2 + node_count), 3 + count
    if len(words) != (expected := arcs_start + arc_count * width):
        raise InputError(
            f"the header's counts call for {expected:,} more numbers, but the file has "
            f"{len(words):,}" + ("; it may be truncated" if len(words) < expected else ""),
            line=lines.line(len(lines) - 1),
        )
    lower = words[:count]
    refuse(weights(lower, "limit") > 0, lower, "the lower limit {} is not supported; only 0 is")
    tails, heads, cost, *used = (words[arcs_start + at :: width] for at in range(width))
    nodes = range(1, node_count + 1)
    tail_indices, head_indices = indices(tails, nodes), indices(heads, nodes)
    columns, limits = {"cost": costs(cost, "cost", options.negative_costs)}, {}
    for at, amounts in enumerate(used):
        name = f"r{at + 1}" if at else "delay"
        limits[name] = weights(words[count + at : count + at + 1], "limit").tolist()[0]
        columns[name] = weights(amounts, "amount")
        at_nodes = weights(words[2 * count + at : arcs_start : count], "amount")
        if at_nodes.any():
            # An arc pays for the node that it enters. Arcs out of node 1 pay for that one too,
            # since every path of the problem starts there and none comes back.
            first = np.where(tail_indices == 0, at_nodes[:1], 0)
            columns[name] = columns[name] + at_nodes[head_indices] * (head_indices != 0) + first
    query = StoredQuery(1, node_count, limits.pop("delay"), limits)
    return Loaded(Parts(nodes, tail_indices, head_indices, True, columns, query=query), tails.line)
