"""The 9th DIMACS Challenge's format: a `.gr` file for each metric, and a `.co` of coordinates."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._base.messages import in_file, option
from .._base.parts import Array, Parts
from .._base.system import file_identity
from .._errors import InputError
from .common.output import dropped, numbered, required, required_coordinates, warn_of, write_rows
from .text.atomic import atomic_text
from .text.cells import Cells
from .text.source import File, Loaded, Options, Source
from .text.words import Lines, costs, indices, listed_nodes, numbers, refuse, weights

_NAME = "DIMACS"
_PROBLEM = re.compile(r"p\s+(sp|aux\s+sp\s+co)\s+\d", re.IGNORECASE)
# Our writer's notes, in comments. A companion is a bare name, so it lies in the same folder.
_COMPANION = re.compile(r"c boundpath delay_file ([^/\\:]+)")
_PLANE = "c boundpath coordinates on a plane"
_DEGREES = "c boundpath coordinates in millionths of a degree"


class _Arcs(NamedTuple):
    nodes: range
    tails: Array
    heads: Array
    weights: Array
    lines: Lines


def recognise(source: Source) -> bool:
    first = next((line for line in source.head if line[0] not in "cC"), "")
    return bool(_PROBLEM.match(first))


def read(source: Source, options: Options) -> Loaded:
    arcs = _arcs(source, partial(costs, negative_costs=options.negative_costs))
    columns = {"cost": arcs.weights}
    delay_file = options.delay_file or _companion(source)
    if delay_file is not None:
        columns["delay"] = _delays(Source(delay_file, options.encoding), arcs, source.name)
    parts = Parts(arcs.nodes, arcs.tails, arcs.heads, True, columns)
    if options.coordinates_file is not None:
        parts = _with_coordinates(parts, Source(options.coordinates_file, options.encoding))
    return Loaded(parts, arcs.lines.line)


def _arcs(source: Source, weigh: Callable[[Cells, str], Array] = weights) -> _Arcs:
    lines = Lines.of(source.data, b"cC#")
    if len(lines) and "aux" in lines.text(0).split():
        raise InputError(
            "this file holds only coordinates; read the .gr file, and pass this one as "
            + option("coordinates_file")
        )
    node_count, arc_count = lines.sizes("p sp <nodes> <arcs>")
    arcs = lines[1:]
    tails, heads, weight = _fields(arcs, "a tail head weight")
    arcs.declared(arc_count, "arcs")
    nodes = range(1, node_count + 1)
    ends = indices(tails, nodes), indices(heads, nodes)
    return _Arcs(nodes, *ends, weigh(weight, "weight"), arcs)


def _fields(lines: Lines, shape: str) -> list[Cells]:
    """The columns after the letter that starts each line."""
    letters, *columns = lines.fields(shape)
    wrong = ~lines.starting((shape[0] + shape[0].upper()).encode())
    refuse(wrong | (letters.ends - letters.starts != 1), letters, f"expected {shape!r}, not {{}}")
    return columns


def _companion(source: Source) -> str | None:
    found = _COMPANION.fullmatch(source.head[0]) if source.head else None
    if not found or source.path is None:
        return None
    path = os.path.join(os.path.dirname(source.path), found[1])
    return path if os.path.isfile(path) else None


def _delays(source: Source, costs: _Arcs, cost_file: str) -> Array:
    with in_file(source.name):
        arcs = _arcs(source)
        if arcs.nodes != costs.nodes or len(arcs.tails) != len(costs.tails):
            raise InputError(
                f"it has {len(arcs.nodes):,} nodes and {len(arcs.tails):,} arcs, but {cost_file} "
                f"has {len(costs.nodes):,} and {len(costs.tails):,}"
            )
        differs = (arcs.tails != costs.tails) | (arcs.heads != costs.heads)
        if differs.any():
            arc = int(differs.argmax())
            raise InputError(
                f"this arc is not the one on line {costs.lines.line(arc)} of {cost_file}; "
                "the two files must list the same arcs in the same order",
                line=arcs.lines.line(arc),
            )
        return arcs.weights


def _with_coordinates(parts: Parts, source: Source) -> Parts:
    with in_file(source.name):
        lines = Lines.of(source.data, b"cC#")
        (count,) = lines.header(0, "p aux sp co <nodes>")
        if count != len(parts.nodes):
            raise InputError(
                f"it places {count:,} nodes, but the network has {len(parts.nodes):,}",
                line=lines.line(0),
            )
        names, *axes = _fields(lines[1:].declared(count, "nodes"), "v id x y")
        listed_nodes(names)
        order = np.argsort(indices(names, range(1, count + 1)))
        x, y = (numbers(axis, "coordinate")[order] for axis in axes)
    # The challenge's roads are in millionths of a degree; its synthetic grids have small numbers.
    east, north = abs(x).max(initial=0), abs(y).max(initial=0)
    degrees = (
        east <= 180e6 and north <= 90e6 and (max(east, north) > 1e6 or _DEGREES in source.head)
    )
    if degrees and _PLANE not in source.head:
        return replace(parts, node_columns={"x": x / 1e6, "y": y / 1e6}, geographic=True)
    return replace(parts, node_columns={"x": x, "y": y})


def write(parts: Parts, path: str, options: Options) -> None:
    files = [(path, required(parts, "cost", _NAME))]
    note = ""
    if options.delay_file is not None or "delay" in parts.columns:
        delay_path = _path(options.delay_file or _delay_path(path))
        files.append((delay_path, required(parts, "delay", _NAME)))
        if os.path.dirname(os.path.abspath(delay_path)) == os.path.dirname(os.path.abspath(path)):
            name = os.path.basename(delay_path)
            note = f"c boundpath delay_file {name}\n" if name.isprintable() else ""
    coordinates = None if options.coordinates_file is None else _path(options.coordinates_file)
    paths = [name for name, _ in files] + ([coordinates] if coordinates else [])
    if len(set(map(file_identity, paths))) < len(paths):
        raise InputError("the costs, the delays and the coordinates each need a file of their own")
    losses = dropped(parts, ("cost", "delay"), ("x", "y") if coordinates else ())
    ids = numbered(parts, 1, losses)
    tails, heads, copies = ids[parts.tails], ids[parts.heads], 1
    if not parts.directed:
        losses.append("that the network is undirected (each edge becomes two arcs)")
        pairs = np.stack((tails, heads), axis=1)
        tails, heads, copies = pairs.ravel(), pairs[:, ::-1].ravel(), 2
    x, y = _coordinates(parts, losses) if coordinates else (ids, ids)
    warn_of(losses, path, _NAME)
    # No file takes its place until all are written.
    with ExitStack() as stack:
        for name, column in files:
            stream = stack.enter_context(atomic_text(name))
            stream.write(f"{note if name == path else ''}p sp {len(ids)} {len(tails)}\n")
            write_rows(stream, "a %s %s %s\n", tails, heads, column.repeat(copies))
            stream.flush()
        if coordinates:
            stream = stack.enter_context(atomic_text(coordinates))
            stream.write(f"{_DEGREES if parts.geographic else _PLANE}\np aux sp co {len(ids)}\n")
            write_rows(stream, "v %s %s %s\n", ids, x, y)


def _coordinates(parts: Parts, losses: list[str]) -> tuple[Array, Array]:
    x, y = required_coordinates(parts, "a DIMACS coordinates file")
    if not parts.geographic:
        return x, y
    east, north = (np.rint(axis * 1e6).astype(np.int64) for axis in (x, y))
    if (east / 1e6 != x).any() or (north / 1e6 != y).any():
        losses.append("the coordinates' digits beyond a millionth of a degree")
    return east, north


def _delay_path(path: str) -> str:
    """`roads.delay.gr.gz` for `roads.gr.gz`."""
    packed = path[-3:] if path.lower().endswith(".gz") else ""
    stem, extension = os.path.splitext(path.removesuffix(packed))
    return f"{stem}.delay{extension}{packed}"


def _path(file: File) -> str:
    if not isinstance(file, str | os.PathLike):
        raise InputError("the files of a DIMACS network are written by name, not to open streams")
    return os.fsdecode(file)
