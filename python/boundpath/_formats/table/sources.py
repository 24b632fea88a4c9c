"""Any table, from a file of any kind or from a frame, as named columns; and then as a network."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeAlias

from ..._base.messages import in_file
from ..._data.table.links import link_parts
from ..._data.table.model import Table
from ..._data.table.typed import Frame, typed_table
from ..._errors import InputError
from ..._interop.frames import as_frame
from ..text.archive import Wanted, choose
from ..text.source import Loaded, Options, Source
from . import geojson, matrix
from .arrow_files import arrow_frame
from .layers import layer_frame
from .layout import SAMPLE_LINES, find_layout
from .reader import first_lines, text_table
from .workbook import Workbook, rows_as_tsv

Reader: TypeAlias = Callable[[Source, Options], Table]


def read_table(given: Any, options: Options | None = None, *, with_ends: bool = True) -> Table:
    """A table from a path, an open file or a data frame: of links, demands or queries.

    Its source and target columns are found as those of links are, or named in `options`, and
    `Table.end_nodes` gives their cells. A table of nodes is read without `with_ends`.
    """
    options = options or Options()
    if not isinstance(given, str | os.PathLike) and not hasattr(given, "read"):
        return _typed(as_frame(given, "the table"), options, with_ends)
    source = Source(given, options.encoding, options.sheet, "links" if with_ends else "nodes")
    with in_file(source.name):
        return table_in(source, options, with_ends=with_ends)


def table_in(source: Source, options: Options, *, with_ends: bool = True) -> Table:
    wanted: Wanted = "links" if with_ends else "nodes"
    if source.kind == "workbook":
        source, options = _sheet(source, options, wanted), replace(options, separator="\t")
    elif source.kind != "text":
        return _typed(_frame(source, options, wanted), options, with_ends)
    elif geojson.recognise(source):
        return geojson_table(source, options, with_ends=with_ends)
    return text_table(source, options, with_ends=with_ends)


def as_tsv(source: Source, options: Options) -> Source:
    """A table that is not text as TSV, for a caller that goes through it row by row."""
    if source.kind == "workbook":
        return _sheet(source, options, "links")
    frame = _frame(source, options, "links")
    columns = ([None if v != v else v for v in values.tolist()] for values in frame.arrays)
    return source.as_text(rows_as_tsv([frame.names, *zip(*columns, strict=True)], source.stored))


def network_of(read: Reader) -> Callable[[Source, Options], Loaded]:
    """A format's reader, from one that gives its table of links."""

    def network(source: Source, options: Options) -> Loaded:
        table, nodes = read(source, options), None
        if options.nodes_file is not None:
            shared = Options(decimal=options.decimal, encoding=options.encoding)
            nodes = read_table(options.nodes_file, shared, with_ends=False)
        chosen = {"cost": options.cost, "delay": options.delay}
        return Loaded(*link_parts(table, nodes, directed=options.directed, **chosen))

    return network


def geojson_table(source: Source, options: Options, *, with_ends: bool = True) -> Table:
    lines, points = geojson.frames(source)
    nodes = _typed(points, options, False) if len(points.arrays[-1]) else None
    if not with_ends:
        return nodes or _typed(lines, options, False)
    if not len(lines.arrays[-1]):
        raise InputError("it has no lines; points can be the nodes_file (--nodes-file) of links")
    return replace(_typed(lines, options, True), nodes=nodes)


def workbook_table(source: Source, options: Options) -> Table:
    """A sheet of links, or one that is a matrix."""
    source, options = _sheet(source, options, "links"), replace(options, separator="\t")
    if options.delay_file is not None or (
        says_nothing_of_columns(options) and matrix.recognise(source, options)
    ):
        return matrices_table(source, options)
    return text_table(source, options)


def matrices_table(source: Source, options: Options) -> Table:
    if source.kind == "workbook":
        source, options = _sheet(source, options, "links"), replace(options, separator="\t")
    costs, delays = matrix.read_matrix(source, options), None
    if options.delay_file is not None:
        second = Source(options.delay_file, options.encoding, wanted="delays")
        shared = Options(decimal=options.decimal)
        with in_file(second.name):
            if second.kind == "workbook":
                second, shared = _sheet(second, shared, "delays"), replace(shared, separator="\t")
            if second.kind != "text":
                raise InputError("a matrix must be text or a workbook")
            delays = matrix.read_matrix(second, shared)
    return matrix.matrix_table(costs, delays, options.directed)


def says_nothing_of_columns(options: Options) -> bool:
    """Whether the caller has left it open that the file is something other than rows of edges."""
    return options.source is None and options.target is None and options.header is not False


def _typed(frame: Frame, options: Options, with_ends: bool) -> Table:
    ends, weights = (options.source, options.target), (options.cost, options.delay)
    return typed_table(frame, *ends, with_ends=with_ends, decimal=options.decimal, weights=weights)


def _frame(source: Source, options: Options, wanted: Wanted) -> Frame:
    if source.kind in ("parquet", "feather"):
        return arrow_frame(source, whole_index=wanted == "nodes")
    if source.kind in ("geopackage", "shapefile"):
        return layer_frame(source, options.encoding, wanted)
    raise InputError("expected a table, and this is a whole network")


def _sheet(source: Source, options: Options, wanted: Wanted) -> Source:
    """The sheet that was asked for, or else the only one that can hold what is `wanted`."""
    book = Workbook(source)
    names, options = book.names, replace(options, separator="\t")
    if source.sheet is None and len(names) > 1:
        starts = {name: source.as_text(book.tsv(name, SAMPLE_LINES)) for name in names}
        names = [name for name in names if starts[name].data.strip()]
        if wanted != "delays":
            links = {name for name in names if _holds_links(starts[name], options)}
            names = [name for name in names if (name in links) == (wanted == "links")] or names
    # Of two sheets of links, the one called "links" may well be last year's.
    name = choose(names, source.sheet, wanted, "sheet", by_name=wanted != "links")
    sheet = source.as_text(book.tsv(name))
    if not sheet.data.strip():
        raise InputError(f"the sheet {name!r} is empty")
    sheet.name = source.name if len(book.names) == 1 else f"{source.name}, sheet {name!r}"
    return sheet


def _holds_links(sheet: Source, options: Options) -> bool:
    with suppress(InputError):
        lines = first_lines(sheet.data)
        return matrix.recognise(sheet, options) or bool(find_layout(lines, options).header)
    return False
