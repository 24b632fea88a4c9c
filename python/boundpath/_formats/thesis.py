"""The thesis's format: `nodes edges`, then `u v cost delay` for each undirected edge, from 0."""

from __future__ import annotations

from .._base.parts import Parts
from .common.output import dropped, numbered, require_undirected, required, warn_of, write_rows
from .text.atomic import atomic_text
from .text.source import Loaded, Options, Source
from .text.words import Lines, indices, is_count, numbers

_NAME = "the thesis's format"


def recognise(source: Source) -> bool:
    first, *rest = (line.partition("#")[0].split() for line in source.head[:2])
    if len(first) != 2 or not all(map(is_count, first)):
        return False
    return not rest or len(rest[0]) > 2


def read(source: Source, options: Options) -> Loaded:
    lines = Lines.of(source.data)
    node_count, edge_count = lines.sizes("<nodes> <edges>")
    edges = lines[1:].declared(edge_count, "edges")
    u, v, cost, delay = edges.fields("u v cost delay")
    nodes = range(node_count)
    columns = {"cost": numbers(cost, "cost"), "delay": numbers(delay, "delay")}
    return Loaded(Parts(nodes, indices(u, nodes), indices(v, nodes), False, columns), edges.line)


def write(parts: Parts, path: str, options: Options) -> None:
    require_undirected(parts, _NAME)
    cost, delay = required(parts, "cost", _NAME), required(parts, "delay", _NAME)
    losses = dropped(parts, ("cost", "delay"))
    ids = numbered(parts, 0, losses)
    warn_of(losses, path, _NAME)
    with atomic_text(path) as stream:
        stream.write(f"{len(ids)} {len(cost)}\n")
        write_rows(stream, "%s %s %s %s\n", ids[parts.tails], ids[parts.heads], cost, delay)
