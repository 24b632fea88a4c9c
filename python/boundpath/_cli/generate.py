"""`boundpath generate`: write a synthetic network."""

from __future__ import annotations

import argparse
from typing import Any

import boundpath

from .._errors import InputError
from .._results import show_number
from .arguments import add_command
from .convert import OUTPUT_HELP, add_writing, write_network
from .query import given

# Each model's summary, its sizes and an example.
_MODELS = {
    "harary": ("a ring in which each node has DEGREE links", ("degree", "nodes"), "6 1000"),
    "inet": ("a power-law network as Inet-3.0 makes it", ("nodes",), "4000"),
    "grid": ("a grid in which each node has four neighbours", ("width", "height"), "200 100"),
}


def add_to(commands: Any) -> None:
    examples = {
        name: f"  boundpath generate {name} {sizes} --weights related --seed 7 -o {name}.npz\n"
        for name, (_, _, sizes) in _MODELS.items()
    }
    summary = "write a synthetic network"
    parent = add_command(commands, "generate", run, summary, None, "".join(examples.values()))
    models = parent.add_subparsers(title="models", dest="model", metavar="MODEL", required=True)
    for name, (summary, sizes, _) in _MODELS.items():
        usage = f"{' '.join(sizes).upper()} -o OUT"
        parser = add_command(models, name, run, summary, usage, examples[name])
        add = parser.add_argument
        for size in sizes:
            add(size.upper(), type=int, nargs="?", help=f"or give it as --{size}")
            add(f"--{size}", type=int, help=argparse.SUPPRESS)
        add("-o", "--output", metavar="OUT", required=True, help=OUTPUT_HELP)
        add(
            "--weights",
            choices=("random", "related"),
            help="related makes cheap links slow, and queries hard (default: random)",
        )
        add("--max-weight", type=int, metavar="N", help="weights stay below this (default: 100)")
        add("--seed", type=int, metavar="N", help="for the weights (default: 1)")
        if name == "inet":
            add("--topology-seed", type=int, metavar="N", help="for the links (default: 0)")
        add("--hard-query", action="store_true", help="print a long query, as options for solve")
        add_writing(parser, "--format", "--output-format")
        parser.set_defaults(topology_seed=None)


def run(arguments: argparse.Namespace) -> None:
    sizes = []
    for size in _MODELS[arguments.model][1]:
        values = list(given(arguments, size, size.upper()).values())
        if len(values) != 1:
            raise InputError(f"give {size.upper()} once, by position or as --{size}")
        sizes += values
    options = given(arguments, "weights", "max_weight", "seed", "topology_seed")
    network = getattr(boundpath, arguments.model)(*sizes, **options)
    write_network(network, arguments)
    if arguments.hard_query:
        source, target, max_delay = boundpath.hard_query(network)
        print(f"--from {source} --to {target} --max-delay {show_number(max_delay)}")
