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
    gml,
    graphml,
    inet,
    nodelink,
    npz,
    orlib,
    repetita,
    rocketfuel,
    table,
    thesis,
    tntp,
)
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


_TABLE = ("source", "target", "header", "separator", "decimal")
_PAIR = ("delay_file", "coordinates_file")

# In the order in which they are tried: the less a format says about itself, the later it comes.
_FORMATS = (
    Format("npz", npz.recognise, npz.read, npz.write, ".npz"),
    Format("graphml", graphml.recognise, graphml.read, graphml.write, ".graphml", _TABLE[4:]),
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
    Format("tsv", table.recognise_tabs, table.read, table.write_tsv, ".tsv", _TABLE),
    Format("csv", lambda source: True, table.read, table.write_csv, ".csv", _TABLE),
)
_BY_NAME = {format.name: format for format in _FORMATS}
_ALIASES = {"nodelink": "json", "nodelinkjson": "json", "orlibrary": "orlib", "gr": "dimacs"}

READ_FORMATS = tuple(sorted(_BY_NAME))
WRITE_FORMATS = tuple(name for name in READ_FORMATS if _BY_NAME[name].write)


def named(name: object) -> Format:
    key = "".join(filter(str.isalpha, name)).lower() if isinstance(name, str) else ""
    if (format := _BY_NAME.get(_ALIASES.get(key, key))) is None:
        raise InputError(f"there is no format {shown(name)}; they are {', '.join(READ_FORMATS)}")
    return format


def recognised(source: Source, options: Options) -> Format:
    if source.is_zip:
        return _BY_NAME["npz"]
    if not source.head:
        return _BY_NAME["csv"]
    found = next(format for format in _FORMATS if format.recognise(source))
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
