"""`boundpath batch`: a row of answer for each row of a file of queries."""

from __future__ import annotations

import argparse
import logging
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from typing import Any

import numpy as np

from .._base.budget import Budget, thread_count
from .._base.progress import ProgressBar
from .._batch.local import Job
from .._batch.scheduler import pool_for
from .._errors import InputError, import_extra
from .._formats.common.names import name_to_cell
from .._formats.common.output import csv_line
from .._formats.table.rows import open_rows
from .._formats.text.source import Options
from .._network import Network
from .._queries.constraints import Constraints
from .._queries.constraints import Options as SearchOptions
from .answer_file import ASKED, AnswerFile, Answers, fingerprint
from .arguments import add_command, column, count
from .blocks import Settings, Stream, answer_columns
from .console import counted, say
from .filters import add_filters, filtered
from .further import add_further, typed_further
from .query import add_limits, add_method, direction_was_assumed, typed_delay, typed_limits
from .query_file import QueryFile, about_the_queries, count_rows
from .reading import add_reading, file_named, read_network

_EXAMPLES = """\
  boundpath batch links.csv queries.csv -o answers.csv --undirected
  boundpath batch roads.npz queries.csv -o answers.csv --prepare --no-paths --resume
  boundpath batch roads.npz queries.csv -o answers.csv --scheduler tcp://127.0.0.1:8786

The queries have the columns source, target and max_delay. Other columns are copied.
"""
_SECONDS_TO_CONNECT = 10


def add_to(commands: Any) -> None:
    summary = "answer a file of queries, on all cores or on a cluster"
    parser = add_command(commands, "batch", run, summary, "FILE QUERIES -o ANSWERS", _EXAMPLES)
    add = (output := parser.add_argument_group("output")).add_argument
    add("-o", "--output", metavar="ANSWERS", help="a CSV file (default: standard output)")
    earlier = output.add_mutually_exclusive_group().add_argument
    for name, help in (("resume", "go on after its finished rows"), ("overwrite", "replace it")):
        help = f"if that exists, {help}"
        earlier(f"--{name}", dest="earlier", action="store_const", const=name, help=help)
    add("--no-paths", action="store_true", help="write only the totals, which is faster")
    add("--progress", action=argparse.BooleanOptionalAction, help="(default: on a terminal)")
    add = parser.add_argument_group("where it runs").add_argument
    add(
        "--threads", type=count, metavar="N", help="(default: all cores, or 1 for a cluster's task)"
    )
    add(
        "--prepare", action="store_true", help="build an index first, as a large batch does unasked"
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    queries = parser.add_argument_group("the queries")
    add_limits(queries, "the bound of each query that has none", "for each query, ")
    add_method(queries)
    add_further(parser)
    add = parser.add_argument_group("reading the queries").add_argument
    for role in ("source", "target", "bound"):
        help = f"the column of the {role}s: a name, or a position from 0"
        add(f"--{role}-column", type=column, metavar="COLUMN", help=help)
    add("--query-sheet", type=column, metavar="NAME", help="as --sheet")
    add("--query-header", action=argparse.BooleanOptionalAction, help="as --header")
    add("--query-decimal", metavar="MARK", choices=(".", ","), help="as --decimal")
    add("--query-encoding", metavar="NAME", help="as --encoding")
    add_filters(parser)
    add_reading(parser)
    parser.add_argument("queries", metavar="QUERIES", help="a table of any kind; - for stdin")
    parser.set_defaults(earlier="refuse")


def run(arguments: argparse.Namespace) -> None:
    if arguments.file == arguments.queries == "-":
        raise InputError("only one of the network and the queries can come from standard input")
    inputs = [arguments.file, arguments.queries, arguments.delay_file, arguments.coordinates_file]
    inputs.append(arguments.nodes_file)
    output = AnswerFile(arguments.output, arguments.earlier, inputs)
    table = Options(
        source=arguments.source_column,
        target=arguments.target_column,
        sheet=arguments.query_sheet,
        header=arguments.query_header,
        decimal=arguments.query_decimal,
        encoding=arguments.query_encoding,
    )
    with ExitStack() as stack:
        with about_the_queries():
            rows = stack.enter_context(open_rows(file_named(arguments.queries), table))
        whole, format = read_network(arguments)
        network = filtered(whole, arguments)
        job = _job(network, arguments)
        queries = QueryFile(
            rows, network, typed_delay(network, arguments.max_delay), arguments.bound_column
        )
        stream, header = Stream(iter(queries)), _header(network, queries, job)
        state = _state(network, job, arguments)
        executor, threads = stack.enter_context(_executor(job, arguments))
        answers = stack.enter_context(output.open(header, state, stream))
        if kept := answers.statuses.total():
            say(f"going on after {counted(kept, 'finished row')}")
        shown = sys.stderr.isatty() and not (output.on_stdout and sys.stdout.isatty())
        shown = shown if arguments.progress is None else arguments.progress
        total = count_rows(arguments.queries, rows, table.encoding) if shown else None
        with _reporting(answers, shown, total, output.can_resume) as report:
            pool = pool_for(executor, _indexed(network, job, stream, arguments), threads)
            settings = Settings(job, threads, arguments.memory_limit)
            stream.answer_the_rest(pool, settings, answers, report)
    _sum_up(answers.statuses)
    assumed = direction_was_assumed(whole, format, arguments)
    if answers.statuses["no path"] and assumed and not _has_a_reverse_edge(whole):
        say("each link was read as one direction; if they go both ways, pass --undirected")


def _job(network: Network, arguments: argparse.Namespace) -> Job:
    asked = typed_further(network, arguments, typed_limits(network, arguments))
    constraints = Constraints.parse(network, None, **asked)
    options = SearchOptions.parse(arguments.k, arguments.gap, arguments.time_limit)
    return Job(arguments.method or "exact", options, constraints, not arguments.no_paths)


def _header(network: Network, queries: QueryFile, job: Job) -> str:
    ours = ["source", "target", "max_delay", *answer_columns(job.keep_paths)]
    carried = [
        f"query_{n}" if n.lower() in ours else name_to_cell(n) for n in queries.carried_names
    ]
    header = csv_line(ours[:3] + carried + ours[3:])
    names = () if network._index.array.dtype != object else network.nodes
    # Without the mark, Excel reads the file in the system's code page.
    return header if all(str(name).isascii() for name in (header, *names)) else "\ufeff" + header


def _state(network: Network, job: Job, arguments: argparse.Namespace) -> dict[str, Any]:
    """All that changes the answers, but for what their rows repeat."""
    bounds = job.constraints.upper_bounds
    limits = sorted(f"{name}={value}" for name, value in bounds.items() if value < np.inf)
    options = {
        name: getattr(arguments, name) for name in ("k", "gap", "time_limit", "memory_limit")
    }
    return {
        "limit": " ".join(limits) or None,
        "method": job.method,
        **{name: None if value is None else f"{value:.15g}" for name, value in options.items()},
        **_further_state(network, job.constraints),
        "network": fingerprint(network, bounds),
    }


def _further_state(network: Network, asked: Constraints) -> dict[str, Any]:
    names_of, windows = network._index.names_of, []
    if (given := asked.windows) is not None:
        times = given.opens.tolist(), given.closes.tolist()
        windows = list(zip(names_of(given.nodes.tolist()), *times, strict=True))
    state = {
        "min_delay": asked.min_delay and str(asked.min_delay),
        "min_limit": " ".join(sorted(f"{n}={at}" for n, at in (asked.lower_limits or {}).items())),
        "via": " ".join(map(repr, names_of(asked.via or ()))),
        "revisit": asked.revisit and "on",
        "window": ", ".join("{!r} {} {}".format(*window) for window in windows),
    }
    return {name: value for name, value in state.items() if value}


@contextmanager
def _executor(job: Job, arguments: argparse.Namespace) -> Iterator[tuple[Any, int]]:
    """Where the chunks run, and with how many threads each."""
    with ExitStack() as stack:
        threads = thread_count(arguments.threads, arguments.scheduler is not None)
        executor = None
        if arguments.scheduler is not None:
            executor = stack.enter_context(closing(_connect(arguments.scheduler)))
        elif job.options.time_limit is not None:  # A task then solves one query at a time.
            executor, threads = stack.enter_context(ThreadPoolExecutor(threads)), 1
        yield executor, threads


def _indexed(network: Network, job: Job, stream: Stream, arguments: argparse.Namespace) -> Network:
    """Prepared if that was asked for, or if it pays on the first block alone."""
    if arguments.prepare:
        return network.prepare(threads=arguments.threads)
    threads, budget = thread_count(arguments.threads), Budget(None, arguments.memory_limit)
    defer = arguments.scheduler is not None and arguments.memory_limit is None
    return job.indexed(network, stream.first_queries(job), threads, budget, defer)


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", "dask")
    if not address.strip():
        raise InputError("--scheduler needs an address, such as tcp://127.0.0.1:8786")
    # Dask logs a traceback for each failure that it also raises.
    for name in ("distributed", "distributed.client", "tornado", "asyncio"):
        logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    try:
        return distributed.Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


@contextmanager
def _reporting(answers: Answers, shown: bool, total: int | None, can_resume: bool) -> Iterator[Any]:
    """Gives what to tell of progress, and says what is kept if the block is left early."""
    bar = ProgressBar(answers.statuses.total())
    try:
        try:
            yield lambda done: bar(done, total) if shown else None
        finally:
            bar.clear()
    except BaseException:
        if can_resume:
            say(f"{counted(answers.statuses.total(), 'row')} kept; pass --resume to go on")
        raise


def _sum_up(statuses: Counter[str]) -> None:
    order = [*ASKED, *sorted(set(statuses) - set(ASKED))]
    kinds = ", ".join(f"{statuses[status]:,} {status}" for status in order if statuses[status])
    summary = counted(statuses.total(), "query", "queries") + (kinds and f": {kinds}")
    if statuses.total() and not any(statuses[status] for status in ASKED):
        raise InputError(f"not one query could be asked, and each row's note says why. {summary}")
    say(summary)


def _has_a_reverse_edge(network: Network) -> bool:
    tails, heads = (ends.astype(np.int64) for ends in (network._parts.tails, network._parts.heads))
    forward, backward = tails << 32 | heads, heads << 32 | tails
    return bool(np.isin(backward[tails != heads], forward).any())
