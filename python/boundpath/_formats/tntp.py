"""TNTP networks: `<KEY> value` lines, comments after `~`, then a row for each link."""

from __future__ import annotations

import re

import numpy as np

from .._base.parts import Parts
from .._errors import InputError
from .text.sizes import check_columns, check_counts
from .text.source import Loaded, Options, Source
from .text.words import Lines, indices, is_count, numbers

# Files spell the names in many ways, but keep this order.
_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_KEY = re.compile(r"<([A-Za-z ]+)>(.*)")


def recognise(source: Source) -> bool:
    return any(line.upper().startswith(("<NUMBER OF", "<FIRST THRU")) for line in source.head[:9])


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data.replace(b";", b" "), comments=b"~#")
    is_key = lines.starting(b"<")
    keys = lines[is_key][:100]
    node_count, link_count = _count(keys, "NUMBER OF NODES"), _count(keys, "NUMBER OF LINKS")
    check_counts(node_count, link_count)
    links = lines[~is_key].declared(link_count, "links")
    width = max(int(links.counts[0]) if len(links) else 0, 5)
    check_columns(width)
    known = _COLUMNS.split()
    names = [known[at] if at < len(known) else f"column{at + 1}" for at in range(width)]
    tails, heads, *fields = links.fields(" ".join(names))
    columns = {name: numbers(cells, name) for name, cells in zip(names[2:], fields, strict=True)}
    nodes = range(1, node_count + 1)
    zones = min(_count(keys, "FIRST THRU NODE", 1) - 1, node_count)
    parts = Parts(
        nodes,
        indices(tails, nodes),
        indices(heads, nodes),
        directed=True,
        columns={"cost": columns["length"], "delay": columns["free_flow_time"], **columns},
        no_transit=np.arange(node_count) < zones if zones > 0 else None,
    )
    return Loaded(parts, links.line)


def _count(keys: Lines, name: str, default: int | None = None) -> int:
    for row in range(len(keys)):
        found = _KEY.fullmatch(keys.text(row))
        if found and found[1].upper().split() == name.split():
            if not is_count(found[2].strip()):
                raise keys.unexpected(row, f"a count after <{name}>")
            return int(found[2])
    if default is None:
        raise InputError(f"there is no <{name}> line; a TNTP network is in the *_net.tntp file")
    return default
