"""The table of formats. To add one, write its module and give it a row here."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .._base.messages import shown
from .._base.parts import Parts
from .._errors import InputError
from . import (
    brite,
    dimacs,
    frr,
    gml,
    graphml,
    inet,
    nodelink,
    npz,
    orlib,
    repetita,
    rocketfuel,
    thesis,
    tntp,
)
from .foreign import refuse_if_foreign
from .table import edgelist, geojson, market, matrix, sources, writer
from .table.reader import recognise_tabs, text_table
from .table.sources import network_of
from .text.source import Loaded, Options, Source


class Format(NamedTuple):
    name: str
    recognise: Callable[[Source], bool]
    read: Callable[[Source, Options], Loaded]
    write: Callable[[Parts, str, Options], None] | None = None
    extension: str | None = None
    """What chooses this format for writing."""
    options: tuple[str, ...] = ()
    """What it takes beyond `cost`, `delay`, `directed` and `encoding`."""
    is_text: bool = True


_NODES = ("nodes_file", "decimal")
_COLUMNS = (*_NODES, "source", "target")
_TABLE = (*_COLUMNS, "header", "separator")
_PAIR = ("delay_file", "coordinates_file")


def _binary(name: str, read: sources.Reader, *options: str) -> Format:
    """A table whose first bytes have told `Source` its kind."""
    return Format(name, lambda s: s.kind == name, network_of(read), None, None, options, False)


def _text(
    name: str, recognise: Callable[[Source], bool], read: sources.Reader, *options: str
) -> Format:
    return Format(name, recognise, network_of(read), options=options)


# In the order in which they are tried: the less a format says about itself, the later it comes.
_FORMATS = (
    Format("npz", npz.recognise, npz.read, npz.write, ".npz", is_text=False),
    _binary("workbook", sources.workbook_table, *_COLUMNS, "header", "sheet", "delay_file"),
    _binary("parquet", sources.table_in, *_COLUMNS),
    _binary("feather", sources.table_in, *_COLUMNS),
    _binary("geopackage", sources.table_in, *_COLUMNS, "sheet"),
    _binary("shapefile", sources.table_in, *_COLUMNS),
    _text("geojson", geojson.recognise, sources.geojson_table, *_COLUMNS),
    _text("mtx", market.recognise, market.market_table, *_NODES, "delay_file"),
    Format("graphml", graphml.recognise, graphml.read, graphml.write, ".graphml", ("decimal",)),
    Format("frr", frr.recognise, frr.read, options=("family",)),
    Format("json", nodelink.recognise, nodelink.read, options=("source", "target", "decimal")),
    Format("gml", gml.recognise, gml.read, options=("decimal",)),
    Format("tntp", tntp.recognise, tntp.read),
    Format("brite", brite.recognise, brite.read),
    Format("repetita", repetita.recognise, repetita.read),
    Format("dimacs", dimacs.recognise, dimacs.read, dimacs.write, ".gr", _PAIR),
    Format("inet", inet.recognise, inet.read, inet.write, ".inet"),
    Format("thesis", thesis.recognise, thesis.read, thesis.write, ".txt"),
    Format("orlib", orlib.recognise, orlib.read),
    Format("rocketfuel", rocketfuel.recognise, rocketfuel.read, options=("delay_file",)),
    _text("edgelist", edgelist.recognise, edgelist.edgelist_table, *_NODES),
    _text("matrix", matrix.recognise, sources.matrices_table, *_NODES, "delay_file", "separator"),
    Format("tsv", recognise_tabs, network_of(text_table), writer.write_tsv, ".tsv", _TABLE),
    Format("csv", lambda source: True, network_of(text_table), writer.write_csv, ".csv", _TABLE),
)
_BY_NAME = {format.name: format for format in _FORMATS}
_ALIASES = {
    "nodelink": "json",
    "nodelinkjson": "json",
    "orlibrary": "orlib",
    "gr": "dimacs",
    "matrixmarket": "mtx",
    "arrow": "feather",
    "gpkg": "geopackage",
    "shp": "shapefile",
    **dict.fromkeys(("excel", "xlsx", "xlsm", "xls", "ods"), "workbook"),
}

READ_FORMATS = tuple(sorted(_BY_NAME))
WRITE_FORMATS = tuple(name for name in READ_FORMATS if _BY_NAME[name].write)


def named(name: object) -> Format:
    key = "".join(filter(str.isalpha, name)).lower() if isinstance(name, str) else ""
    if (format := _BY_NAME.get(_ALIASES.get(key, key))) is None:
        raise InputError(f"there is no format {shown(name)}; they are {', '.join(READ_FORMATS)}")
    return format


def for_source(source: Source, options: Options, asked: Format | None) -> Format:
    """The format that was `asked` for, or else the one that the content shows."""
    if source.kind != "text":  # Its first bytes leave no doubt.
        if asked and asked.name == "matrix" and source.kind == "workbook":
            return asked._replace(options=(*asked.options, "sheet"))
        return _BY_NAME[source.kind]
    if asked and not asked.is_text and asked.name != "npz":
        raise InputError(f"the file is text, and not of the format {asked.name}")
    if asked or not source.head:
        return asked or _BY_NAME["csv"]
    formats = [format for format in _FORMATS if format.is_text]
    if sources.says_nothing_of_columns(options):
        refuse_if_foreign(source)
    else:
        formats = [format for format in formats if format.name not in ("edgelist", "matrix")]
    found = next(format for format in formats if format.recognise(source))
    # Two plain lists of `tail head value` are a Rocketfuel pair, whatever the names in them.
    is_list = found.name in ("csv", "tsv") and len(source.head[0].split()) == 3
    return _BY_NAME["rocketfuel"] if is_list and options.delay_file is not None else found


def for_path(path: str) -> Format:
    """The format that a file's extension asks for."""
    name = path.lower().removesuffix(".gz")
    for format in _FORMATS:
        if format.extension and name.endswith(format.extension):
            return format
    known = ", ".join(f"{f.extension} ({f.name})" for f in reversed(_FORMATS) if f.extension)
    raise InputError(f"its extension is none of {known}; use one, or pass format= (--format)")
