"""`boundpath failures`: what each single failure does to a placed traffic matrix."""

from __future__ import annotations

import argparse
from typing import Any

import boundpath

from .._data.srlg import risk_groups
from .._placement.failures import KINDS
from .arguments import add_command, count
from .console import json_text, print_json, print_table, say
from .place import add_placing, stated, summary_as_json
from .reports import is_json, write_csv, write_text

_EXAMPLES = """\
  boundpath failures links.csv demands.csv --undirected --fail srlg
  boundpath failures Geant2012.graph Geant2012.0000.demands --delay-factor 1.5 -o failures.csv

It places the demands as `boundpath place` does, and then tries each failure alone.
"""


def add_to(commands: Any) -> None:
    summary = "place a traffic matrix, and report what each single failure would lose"
    parser = add_command(commands, "failures", run, summary, "FILE DEMANDS --fail KIND", _EXAMPLES)
    parser.add_argument("--fail", choices=KINDS, default="edge", help="(default: edge)")
    add = parser.add_argument_group("output").add_argument
    add("-o", "--output", metavar="TABLE", help="every failure: .csv or .json; - for stdout")
    add("--json", action="store_true", help="print one JSON object")
    add("--worst", type=count, default=10, metavar="N", help="the rows to print (default: 10)")
    add_placing(parser, "for the placement, and again for the failures: ")


def run(arguments: argparse.Namespace) -> None:
    network, _, call = stated(arguments, [arguments.output])
    if arguments.fail == "srlg":
        risk_groups(network._parts)  # Refuses a network without any, before the search.
    plan = boundpath.place(network, **call)
    if plan.stopped:
        say(f"the {plan.stopped} ran out, so the plan is the best found until then")
    shared = ("gap", "time_limit", "memory_limit", "threads", "progress")
    options = {name: call[name] for name in shared if name in call}
    table = boundpath.failures(network, plan, arguments.fail, **options)
    names, rows = table._records()
    records = [dict(zip(names, row, strict=True)) for row in rows]
    whole = {"fail": arguments.fail, "plan": summary_as_json(plan), "failures": records}
    if is_json(arguments.output):
        write_text(arguments.output, [json_text(whole), "\n"])
    elif arguments.output is not None:
        write_csv(arguments.output, [names, *rows])
    if arguments.json:
        print_json(whole)
    elif arguments.output != "-":
        print_table(table._table(arguments.worst), right=range(1, 5))
        print(table._verdict())
        if not plan.placed.all():
            say(f"the plan itself rejects {len(plan) - int(plan.placed.sum()):,} of the demands")
