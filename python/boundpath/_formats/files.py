"""`read` and `write`: from a file to a network, and back."""

from __future__ import annotations

import os
from dataclasses import fields, replace

import numpy as np

from .._base.messages import in_file, shown
from .._base.parts import Parts
from .._data.places import with_estimated_places
from .._data.roles import as_spelt, unchecked_weights
from .._data.weights import choose_weights
from .._errors import InputError, LimitError
from .._network import Network
from . import registry
from .common.output import visible
from .text.source import File, Options, Source, name_of

_ALWAYS = ("estimate_unplaced", "cost", "delay", "directed", "encoding", "negative_costs")


def read(
    path: File,
    format: str | None = None,
    cost: str | None = None,
    delay: str | None = None,
    directed: bool | None = None,
    delay_file: File | None = None,
    *,
    coordinates_file: File | None = None,
    nodes_file: File | None = None,
    sheet: str | int | None = None,
    skip_unplaced: bool = False,
    estimate_unplaced: bool = False,
    family: str | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    negative_costs: bool = False,
) -> Network:
    r"""Read a network from a path or an open file, which may be packed with gzip, bzip2, xz or zip.

    An option that does not apply to the file's format is an error.

    Args:
        format: Recognised from the content unless given. Tables are "csv", "tsv", "workbook",
            "parquet", "feather", "geopackage", "geojson", "shapefile", "edgelist", "matrix" and
            "mtx". The others are "thesis", "dimacs", "orlib", "inet", "brite", "rocketfuel",
            "repetita", "tntp", "gml", "graphml", "json", "frr" and "npz".
        cost, delay: The attribute to use, in any letter case and with or without its unit. Or
            "hops", or "geo" for the delay along the great circle.
        directed: Overrides the file: each edge as listed is one-way (True) or two-way (False). A
            table's rows are one-way unless it says otherwise.
        delay_file: The second file of a DIMACS or Rocketfuel pair, or a second matrix.
        coordinates_file: A DIMACS `.co` file.
        nodes_file: A table of nodes beside a table of links: their ids, names and coordinates.
        sheet: The sheet of a workbook, the layer of a GeoPackage or the file in a zip archive, by
            name or by position from 0. It is needed only if several could hold the links.
        skip_unplaced: With "geo", go on without the nodes that have no coordinates. A warning says
            how many pairs of the others that cuts apart.
        estimate_unplaced: Put each of those nodes at the mean of its neighbours instead. Delays
            through it are then guesses, and often too small.
        family: "ipv4" or "ipv6": which links of an FRR database to read.
        source, target: The columns of an edge's two ends, by name or by position from 0. In JSON,
            their keys.
        header: Whether a table has a row of column names.
        separator: The character between a table's cells. " " stands for any run of white space.
        decimal: "." or ",", for a file that leaves it open what 1,234 means.
        encoding: For text that is not Unicode, such as "cp1250". A byte-order mark overrides it.
        negative_costs: Allow costs below zero, which are otherwise an error.

    Raises:
        InputError: The file is damaged, ambiguous or past a limit. It names the line and the cause.

    Examples:
        >>> import boundpath as bp
        >>> import io
        >>> net = bp.read(io.StringIO("From;To;Price;Latency (ms)\nBern;007;4;1,25"))
        >>> net.nodes, net["delay"].tolist(), net.units["delay"]
        (('Bern', '007'), [1.25], 'ms')
    """
    options = Options(
        cost=cost,
        delay=delay,
        directed=directed,
        delay_file=delay_file,
        coordinates_file=coordinates_file,
        nodes_file=nodes_file,
        sheet=sheet,
        source=source,
        target=target,
        header=header,
        separator=separator,
        decimal=decimal,
        encoding=encoding,
        estimate_unplaced=estimate_unplaced,
        family=family,
        negative_costs=negative_costs,
    )
    return read_with_format(path, format, options, skip_unplaced=skip_unplaced)[0]


def read_with_format(
    path: File,
    format: str | None,
    options: Options,
    *,
    skip_unplaced: bool = False,
    for_queries: bool | None = None,
) -> tuple[Network, str]:
    """`read`, and the name of the format that the file was read as.

    `for_queries` says whether the weights will be used, and so whether an empty one is an error.
    """
    options = _checked(options)
    chosen = None if format is None else registry.named(format)
    name = name_of(path)
    try:
        with in_file(name):
            source = Source(path, options.encoding, options.sheet, "links")
        with in_file(source.name):
            options = replace(options, sheet=source.sheet)
            if chosen and chosen.name == "tsv" and source.kind == "text":
                options = replace(options, separator=options.separator or "\t")
            chosen = registry.for_source(source, options, chosen)
            _check_applicable(options, chosen)
            parts, line_of = chosen.read(source, options)
            if chosen.name == "npz" and for_queries is None:
                for_queries = False  # It opens as it was saved.
            try:
                return _network(parts, options, skip_unplaced, for_queries), chosen.name
            except InputError as error:
                if error.edge is not None and line_of:
                    error.line = line_of(error.edge)
                raise
    except MemoryError:
        raise LimitError(f"{name}: memory ran out while reading it") from None


def _network(
    parts: Parts, options: Options, skip_unplaced: bool, for_queries: bool | None
) -> Network:
    if options.directed is not None:
        parts = replace(parts, directed=bool(options.directed))
    if options.estimate_unplaced:
        parts = with_estimated_places(parts)
    unchecked = unchecked_weights(parts.columns, {"cost": options.cost, "delay": options.delay})
    if for_queries is not None:
        unchecked = () if for_queries else ("cost", "delay")
    cost, delay = (as_spelt(list(parts.columns), name) for name in (options.cost, options.delay))
    parts = choose_weights(parts, cost, delay, skip_unplaced=skip_unplaced)
    return Network._from_parts(parts, options.negative_costs, unchecked)


def write(
    network: Network,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    delay_file: str | os.PathLike[str] | None = None,
    coordinates_file: str | os.PathLike[str] | None = None,
) -> None:
    """Write a network. The file appears whole or not at all, gzipped if its name ends in ".gz".

    Only "npz" holds everything. The others warn of what they drop, refuse what they would
    distort, and write only the nodes and edges that a view keeps.

    Args:
        format: "csv", "tsv", "thesis", "dimacs", "inet", "graphml" or "npz". By default the
            extension decides: .csv, .tsv, .txt, .gr, .inet, .graphml or .npz.
        delay_file: Where DIMACS puts the delays. For "roads.gr" the default is "roads.delay.gr".
        coordinates_file: Where DIMACS puts the coordinates, if anywhere.

    Examples:
        >>> import boundpath as bp
        >>> net = bp.grid(3, 2)
        >>> bp.write(net, "grid.npz")
        >>> bp.read("grid.npz") == net
        True
    """
    if not isinstance(network, Network):
        raise InputError(f"write takes a Network and then a path, not {shown(network)}")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a path to write to, not {shown(path)}")
    name = os.fsdecode(path)
    options = Options(delay_file=delay_file, coordinates_file=coordinates_file)
    with in_file(name):
        chosen = registry.for_path(name) if format is None else registry.named(format)
        if chosen.write is None:
            writable = ", ".join(registry.WRITE_FORMATS)
            raise InputError(f"{chosen.name} can be read but not written; choose from {writable}")
        _check_applicable(options, chosen)
        parts = network._parts
        chosen.write(parts if chosen.name == "npz" else visible(parts), name, options)


def _checked(options: Options) -> Options:
    separator = options.separator
    if separator in ("\\t", "tab"):  # As it arrives from a shell.
        separator = "\t"
    one_character = isinstance(separator, str) and len(separator) == 1
    for name, valid, expected in (
        ("cost", isinstance(options.cost, str), "the name of an attribute"),
        ("delay", isinstance(options.delay, str), "the name of an attribute"),
        ("source", isinstance(options.source, str | int), "a column's name or position"),
        ("target", isinstance(options.target, str | int), "a column's name or position"),
        ("sheet", isinstance(options.sheet, str | int), "a sheet's name or position"),
        ("directed", isinstance(options.directed, bool | np.bool_), "True or False"),
        ("estimate_unplaced", isinstance(options.estimate_unplaced, bool), "True or False"),
        ("family", str(options.family) in ("ipv4", "ipv6"), "'ipv4' or 'ipv6'"),
        ("header", isinstance(options.header, bool), "True or False"),
        ("separator", one_character and str(separator) not in '"\r\n\0', "one character"),
        ("decimal", options.decimal in (".", ","), "'.' or ','"),
        ("encoding", isinstance(options.encoding, str), "the name of an encoding"),
    ):
        if not valid and getattr(options, name) is not None:
            raise InputError(f"{name} must be {expected}, not {shown(getattr(options, name))}")
    return replace(options, separator=separator)


def _check_applicable(options: Options, format: registry.Format) -> None:
    for field in fields(options):
        if getattr(options, field.name) is not None and field.name not in _ALWAYS + format.options:
            raise InputError(f"{field.name} does not apply to the format {format.name}")
