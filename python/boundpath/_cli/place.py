"""`boundpath place`: one path for each demand of a traffic matrix, within the links' capacities."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

import boundpath

from .._base.columns import as_column, as_number
from .._errors import InputError
from .._formats.demands import demands_in
from .._formats.text.source import Options
from .._network import Network
from .._placement.plan import Plan, show_volume
from .._plots.canvas import check_picture
from .arguments import add_command, amount, column, count, share
from .console import counted, json_text, print_json, print_table, say
from .filters import add_filters, filtered
from .query import add_limits, direction_was_assumed, given, typed_delay, typed_limits
from .reading import add_reading, attribute_named, file_named, read_network
from .reports import Numbers, check_outputs, is_json, write_csv, write_text

_EXAMPLES = """\
  boundpath place links.csv demands.csv --undirected -o plan.csv --plot plan.html
  boundpath place Geant2012.graph Geant2012.0000.demands --delay-factor 1.5 --json
  boundpath place links.csv demands.xlsx --capacity speed --limit hops=8 --time-limit 1min

The demands have the columns source, target, volume and perhaps max_delay. Others are copied.
Ctrl-C ends the search, and the best plan so far is still written.
"""
_REJECTIONS_SHOWN = 10
_READING = ("sheet", "header", "decimal", "encoding")
_COLUMNS = ("source", "target", "volume", "max_delay", "status", "cost", "delay", "hops")

Carried = Mapping[str, Sequence[Any]]
"""The columns of the demands that are only copied to the plan."""


def add_to(commands: Any) -> None:
    summary = "place a traffic matrix within the capacities of the links"
    parser = add_command(commands, "place", run, summary, "FILE DEMANDS -o PLAN", _EXAMPLES)
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="PLAN", help="a row for each demand: .csv or .json; - for stdout")
    add("--links", metavar="FILE", help="a CSV file with each link's load and utilization")
    add("--json", action="store_true", help="print one JSON object")
    add(
        "--plot", metavar="PICTURE", help="colour the links by utilization: .png, .svg, .pdf, .html"
    )
    add_placing(parser)


def add_placing(parser: argparse.ArgumentParser, scope: str = "") -> None:
    """The options that state a placement."""
    group = parser.add_argument_group("the placement")
    add = group.add_argument
    add("--capacity", default="bandwidth", help="an attribute or a number (default: bandwidth)")
    add("--max-utilization", type=share, metavar="SHARE", help="fill no link more, as in 60%%")
    add("--delay-factor", type=amount, metavar="X", help="bound each delay by X times its least")
    add_limits(group, "the bound of each demand that has none", scope)
    add("--gap", type=share, help="stop once proven within this share of the total volume")
    add("--threads", type=count, metavar="N", help="(default: all cores)")
    add("--progress", action=argparse.BooleanOptionalAction, help="(default: on a terminal)")
    add = parser.add_argument_group("reading the demands").add_argument
    for role in ("source", "target"):
        help = f"the column of the {role}s: a name, or a position from 0"
        add(f"--{role}-column", type=column, metavar="COLUMN", help=help)
    for role in ("volume", "bound"):
        add(f"--{role}-column", metavar="NAME", help=f"the column of the {role}s")
    add("--demand-sheet", type=column, metavar="NAME", help="as --sheet")
    add("--demand-header", action=argparse.BooleanOptionalAction, help="as --header")
    add("--demand-decimal", metavar="MARK", choices=(".", ","), help="as --decimal")
    add("--demand-encoding", metavar="NAME", help="as --encoding")
    add_filters(parser)
    add_reading(parser)
    parser.add_argument("demands", metavar="DEMANDS", help="any table, or REPETITA's; - for stdin")


def run(arguments: argparse.Namespace) -> None:
    if arguments.plot is not None:
        check_picture(arguments.plot)
    outputs = [arguments.output, arguments.links, arguments.plot]
    network, carried, call = stated(arguments, outputs)
    try:
        plan = boundpath.place(network, **call)
    except KeyboardInterrupt as interrupt:
        if (known := getattr(interrupt, "plan", None)) is not None:
            _report(arguments, network, known, carried)
        raise
    _report(arguments, network, plan, carried)


def stated(
    arguments: argparse.Namespace, outputs: Sequence[str | None]
) -> tuple[Network, Carried, dict[str, Any]]:
    """The network, the columns to copy, and the arguments of `place`."""
    if arguments.file == arguments.demands == "-":
        raise InputError("only one of the network and the demands can come from standard input")
    check_outputs(arguments, [name for name in outputs if name is not None])
    whole, format = read_network(arguments)
    network = filtered(whole, arguments)
    if direction_was_assumed(whole, format, arguments) and _is_one_way(whole):
        say("warning: each row of the network is one direction; pass --undirected if it is both")
    capacity: Any = as_number(arguments.capacity)
    if capacity is None:
        capacity = attribute_named(network, arguments.capacity)
    table = Options(
        source=arguments.source_column,
        target=arguments.target_column,
        **{name: getattr(arguments, f"demand_{name}") for name in _READING},
    )
    chosen = arguments.volume_column, arguments.bound_column
    try:
        demands, carried = demands_in(
            file_named(arguments.demands), network, table, chosen, capacity
        )
    except InputError as error:
        for name in ("source", "target"):
            error.cause = error.cause.replace(f"(--{name})", f"(--{name}-column)")
        for name in _READING:
            error.cause = error.cause.replace(f"(--{name})", f"(--demand-{name})")
        raise
    bounds, default = demands.max_delay, typed_delay(network, arguments.max_delay)
    if bounds is not None and default is not None:
        bounds = as_column([default if one == math.inf else one for one in bounds.tolist()])
    call = {
        **demands._asdict(),
        "max_delay": default if bounds is None else bounds,
        "capacity": capacity,
        "limits": typed_limits(network, arguments) or None,
        "progress": sys.stderr.isatty() if arguments.progress is None else arguments.progress,
        **given(arguments, "delay_factor", "max_utilization"),
        **given(arguments, "gap", "time_limit", "memory_limit", "threads"),
    }
    return network, carried, call


def _is_one_way(network: Network) -> bool:
    """Whether no link has one coming back, as in a list of two-way links."""
    tails, heads = (ends.astype(np.int64) for ends in (network._parts.tails, network._parts.heads))
    return not (np.isin(tails << 32 | heads, heads << 32 | tails) & (tails != heads)).any()


def _report(arguments: argparse.Namespace, network: Network, plan: Plan, carried: Carried) -> None:
    output = arguments.output
    if is_json(output):
        write_text(output, [json_text(_as_json(network, plan, carried)), "\n"])
    elif output is not None:
        write_csv(output, _demand_rows(plan, carried))
    if arguments.links is not None:
        write_csv(arguments.links, _link_rows(network, plan))
    if arguments.json:
        print_json(_as_json(network, plan, carried))
    elif "-" not in (output, arguments.links):
        _print_summary(plan)
    if plan.stopped in ("time limit", "memory limit"):
        say(f"the {plan.stopped} ran out, so this is the best plan found until then")
    if arguments.plot is not None:
        boundpath.plot(network, plan, file=arguments.plot)


def _print_summary(plan: Plan) -> None:
    print_table(plan._summary())
    rejected = np.flatnonzero(~plan.placed)
    largest = rejected[np.argsort(-plan.volumes[rejected], kind="stable")[:_REJECTIONS_SHOWN]]
    if len(rejected):
        print()
        sources, targets, volumes, _, status = (column[largest].tolist() for column in _asked(plan))
        rows = zip(
            largest.tolist(), sources, targets, map(show_volume, volumes), status, strict=True
        )
        header = "rejected", "source", "target", "volume", "why"
        print_table([header, *(list(map(str, row)) for row in rows)], right=range(3, 4))
    if len(rejected) > len(largest):
        print(f"and {counted(len(rejected) - len(largest), 'more', 'more')}")


def _asked(plan: Plan) -> list[Any]:
    names, queries = plan._network._index.array, plan._paths._queries
    ends = names[queries.sources], names[queries.targets]
    return [*ends, plan.volumes, queries.max_delay, plan.status]


def _records(plan: Plan) -> Iterator[tuple[list[Any], Any]]:
    """The values of `_COLUMNS` for each demand, and its path."""
    for *asked, path in zip(*(values.tolist() for values in _asked(plan)), plan, strict=True):
        yield [*asked, *([path.cost, path.delay, len(path.edges)] if path else [None] * 3)], path


def _renamed(carried: Carried) -> list[str]:
    """A copied column that has the name of one of ours keeps its values under another."""
    taken, names = {*_COLUMNS, "path", "nodes", "edges", *carried}, []
    for name in carried:
        if name in (*_COLUMNS, "path", "nodes", "edges"):
            while name in taken:
                name = f"demand_{name}"
            taken.add(name)
        names.append(name)
    return names


def _demand_rows(plan: Plan, carried: Carried) -> Iterator[Sequence[Any]]:
    yield [*_COLUMNS, "path", "edges", *_renamed(carried)]
    for at, (record, path) in enumerate(_records(plan)):
        route = [" -> ".join(map(str, path.nodes)), Numbers(path.edges)] if path else [None, None]
        yield [*record, *route, *(values[at] for values in carried.values())]


def _link_rows(network: Network, plan: Plan) -> Iterator[Sequence[Any]]:
    yield ["edge", "source", "target", "capacity", "load", "utilization"]
    columns = network.tails, network.heads, plan._capacities, plan.load, plan.utilization
    kept = np.flatnonzero(network.open_edges)
    yield from zip(kept.tolist(), *(column[kept].tolist() for column in columns), strict=True)


def _as_json(network: Network, plan: Plan, carried: Carried) -> dict[str, Any]:
    demands, copied = [], list(zip(_renamed(carried), carried.values(), strict=True))
    for at, (record, path) in enumerate(_records(plan)):
        route = {"nodes": path and path.nodes, "edges": path and path.edges}
        extra = {name: values[at] for name, values in copied}
        demands.append({**dict(zip(_COLUMNS, record, strict=True)), **route, **extra})
    names, *links = _link_rows(network, plan)
    return {
        **summary_as_json(plan),
        "demands": demands,
        "links": [dict(zip(names, link, strict=True)) for link in links],
    }


def summary_as_json(plan: Plan) -> dict[str, Any]:
    keys = ("total", "rejected", "rejected_bound", "gap", "optimal", "stopped", "cost")
    peak = plan.utilization.max(initial=0)
    figures = {key: getattr(plan, key) for key in keys}
    return {"placed": int(plan.placed.sum()), **figures, "peak_utilization": peak}
