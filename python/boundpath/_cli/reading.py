"""The options for reading a network, and how typed names find its nodes and attributes."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Hashable, Iterator
from dataclasses import fields
from functools import cached_property

from .._data.roles import matching
from .._errors import InputError
from .._formats.common.names import tidy, whole_number
from .._formats.files import read_with_format
from .._formats.registry import READ_FORMATS
from .._formats.text.source import File, Options
from .._network import Network
from .arguments import column


def add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="the network, packed or not; - for stdin")
    group = parser.add_argument_group("reading the network")
    add = group.add_argument
    add("--format", metavar="NAME", help=f"{', '.join(READ_FORMATS)} (default: by the content)")
    add("--cost", metavar="NAME", help="the attribute to take as the cost, or hops")
    add("--delay", metavar="NAME", help="the same for the delay; geo derives ms from coordinates")
    add("--delay-file", metavar="FILE", help="the delays of a matrix, or of DIMACS or Rocketfuel")
    add("--coordinates-file", metavar="FILE", help="a DIMACS .co file")
    add("--nodes-file", metavar="FILE", help="a table of the nodes' ids, names and coordinates")
    add("--sheet", type=column, metavar="NAME", help="the sheet, the layer, or the file in a zip")
    direction = group.add_mutually_exclusive_group().add_argument
    direction("--directed", action="store_const", const=True, help="each edge goes one way")
    direction(
        "--undirected",
        dest="directed",
        action="store_const",
        const=False,
        help="each edge goes both ways",
    )
    add("--negative-costs", action="store_true", help="allow costs below zero")
    add("--skip-unplaced", action="store_true", help="with geo, drop nodes without coordinates")
    add("--estimate-unplaced", action="store_true", help="or put them between their neighbours")
    add("--family", metavar="NAME", help="ipv4 or ipv6: the links to read of an FRR database")
    add("--source", type=column, metavar="COLUMN", help="the column of tails: a name, or from 0")
    add("--target", type=column, metavar="COLUMN", help="the column of heads")
    add("--header", action=argparse.BooleanOptionalAction, help="whether a table names its columns")
    add("--separator", metavar="CHARACTER", help="what stands between a table's cells")
    add("--decimal", metavar="MARK", help=". or , where 1,234 could mean either")
    add("--encoding", metavar="NAME", help="for text that is not Unicode, such as cp1250")


def read_network(arguments: argparse.Namespace, *, for_queries: bool = True) -> tuple[Network, str]:
    """The network, and the name of its format. Only `for_queries` must it have every weight."""
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    return read_with_format(
        file_named(arguments.file),
        arguments.format,
        options,
        skip_unplaced=arguments.skip_unplaced,
        for_queries=for_queries,
    )


def file_named(name: str) -> File:
    if name != "-":
        return name
    if sys.stdin is None:
        raise InputError("standard input is closed")
    return getattr(sys.stdin, "buffer", sys.stdin)


def attribute_named(network: Network, typed: str) -> str:
    """The network's own spelling of an attribute: "Jitter (ms)" for "jitter"."""
    found = [] if typed == "hops" else matching(network.attributes, typed)
    return network.attributes[found[0]] if len(found) == 1 else typed


class NodeFinder:
    """Finds nodes by text. A name comes before an integer id, and that before a label."""

    def __init__(self, network: Network) -> None:
        self._index = network._index

    def __call__(self, text: str) -> Hashable:
        labelled = []
        for spelling in _spellings(text):
            if (index := self._index.get(spelling)) is not None:
                node = self._index.sequence[index]
                if node == spelling:
                    return node
                labelled.append(node)
        if labelled:
            return labelled[0]
        if text.replace(" ", "") in self._others:
            return self._others[text.replace(" ", "")]
        return self._index.sequence[self._index.find(text)]

    @cached_property
    def _others(self) -> dict[str, Hashable]:
        """The nodes that are neither text nor integers, such as (0, 1), as they print."""
        nodes = () if isinstance(self._index.names, range) else self._index.sequence
        return {str(n).replace(" ", ""): n for n in nodes if not isinstance(n, str | int)}


def _spellings(text: str) -> Iterator[Hashable]:
    yield text
    if tidy(text) != text:
        yield tidy(text)
    if (number := whole_number(tidy(text))) is not None:
        yield number
