"""`boundpath convert`: a network from one format to another."""

from __future__ import annotations

import argparse
from typing import Any

from .._errors import InputError
from .._formats.files import write
from .._formats.registry import WRITE_FORMATS
from .._network import Network
from .arguments import add_command
from .console import counted, say
from .filters import add_filters, filtered
from .reading import add_reading, read_network

_EXAMPLES = """\
  boundpath convert roads-d.gr.gz roads.npz --delay-file roads-t.gr.gz
  boundpath convert zoo.graphml links.csv --cost hops --delay geo
  boundpath convert links.csv fast-links.csv --floor bandwidth=100
"""
OUTPUT_HELP = "a .csv, .tsv, .txt, .gr, .inet, .graphml or .npz file, with .gz to compress it"


def add_to(commands: Any) -> None:
    summary = "write a network in another format"
    parser = add_command(commands, "convert", run, summary, "FILE OUT", _EXAMPLES)
    add_writing(parser, "--output-format")
    add_filters(parser)
    add_reading(parser)
    parser.add_argument("output", metavar="OUT", help=OUTPUT_HELP)


def add_writing(parser: argparse.ArgumentParser, *format_options: str) -> None:
    add = parser.add_argument_group("writing the network").add_argument
    formats = f"{', '.join(WRITE_FORMATS)} (default: by the extension)"
    add(*format_options, dest="output_format", metavar="NAME", help=formats)
    add("--output-delay-file", metavar="FILE", help="where DIMACS puts the delays")
    add("--output-coordinates-file", metavar="FILE", help="where DIMACS puts the coordinates")


def run(arguments: argparse.Namespace) -> None:
    write_network(filtered(read_network(arguments, for_queries=False)[0], arguments), arguments)


def write_network(network: Network, arguments: argparse.Namespace) -> None:
    try:
        write(
            network,
            arguments.output,
            arguments.output_format,
            delay_file=arguments.output_delay_file,
            coordinates_file=arguments.output_coordinates_file,
        )
    except InputError as error:
        error.cause = error.cause.replace("format= (--format)", "--output-format")
        raise
    excluded = network._parts.excluded_nodes
    nodes = counted(network.node_count - (0 if excluded is None else int(excluded.sum())), "node")
    say(f"wrote {nodes} and {counted(int(network.open_edges.sum()), 'edge')} to {arguments.output}")
