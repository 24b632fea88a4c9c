"""`boundpath info`: what a file holds, and what could serve as its cost and delay."""

from __future__ import annotations

import argparse
from itertools import islice
from typing import Any

import numpy as np

from .._base.parts import Array
from .._data.weights import metric_names, recommended_weights
from .._network import Network
from .._results import show_amount, show_number
from .arguments import add_command
from .console import print_json, print_table, printable
from .reading import add_reading, read_network

_EXAMPLES = """\
  boundpath info links.csv
  boundpath info zoo.graphml --json
"""
_NODES_SHOWN = 5


def add_to(commands: Any) -> None:
    parser = add_command(commands, "info", run, "describe a network file", "FILE", _EXAMPLES)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    add_reading(parser)


def run(arguments: argparse.Namespace) -> None:
    network, format = read_network(arguments, for_queries=False)
    facts = {"format": format, **_facts(network)}
    if arguments.json:
        print_json(facts)
        return
    print_table(_overview(network, facts))
    if facts["attributes"]:
        print()
        header = ["attribute", "kind", "least", "greatest", "missing"]
        rows = [
            [name, about["kind"], *(_cell(about[key]) for key in header[2:])]
            for name, about in facts["attributes"].items()
        ]
        if network.units:
            header.append("unit")
            rows = [[*row, network.units.get(row[0], "")] for row in rows]
        print_table([header, *rows], right=range(2, 5))
    if missing := [role for role in ("cost", "delay") if role not in network.attributes]:
        print(
            f"\nThere is no {' and no '.join(missing)}. Choose with "
            f"{' and '.join(f'--{role}' for role in missing)} among: "
            + printable(", ".join(facts["metrics"]))
        )
        hint, note = recommended_weights(network._parts)
        if hint["delay"] == "travel_time":
            options = " ".join(f"--{role} {hint[role]}" for role in missing)
            print(f"For streets, use {options}." + (note and f" {note}."))


def _facts(network: Network) -> dict[str, Any]:
    parts = network._parts
    tails, heads = parts.tails.astype(np.int64), parts.heads.astype(np.int64)
    if not parts.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    pairs = np.sort(tails * network.node_count + heads)
    x = parts.node_columns.get("x")
    return {
        "nodes": network.node_count,
        "edges": network.edge_count,
        "directed": network.directed,
        "parallel_edges": np.count_nonzero(pairs[1:] == pairs[:-1]),
        "loops": np.count_nonzero(tails == heads),
        "excluded_edges": np.count_nonzero(~network.open_edges),
        "no_transit_nodes": 0 if parts.no_transit is None else np.count_nonzero(parts.no_transit),
        "placed_nodes": 0 if x is None else len(x) - _about(x)["missing"],
        "attributes": {name: _about(column) for name, column in parts.columns.items()},
        "units": network.units,
        "metrics": metric_names(parts),
        "query": network.query and network.query._asdict(),
    }


def _about(values: Array) -> dict[str, Any]:
    if values.dtype == object:
        missing = sum(value is None for value in values.tolist())
        return {"kind": "text", "least": None, "greatest": None, "missing": missing}
    present = values[~np.isnan(values)]
    return {
        "kind": "float" if values.dtype.kind == "f" else "integer",
        "least": present.min().item() if len(present) else None,
        "greatest": present.max().item() if len(present) else None,
        "missing": len(values) - len(present),
    }


def _overview(network: Network, facts: dict[str, Any]) -> list[tuple[str, str]]:
    parts = network._parts
    direction = "directed" if network.directed else "undirected"
    rows = [
        ("format", facts["format"]),
        ("nodes", f"{network.node_count:,}{_first_few(parts.nodes)}"),
        ("edges", f"{network.edge_count:,} ({direction})"),
    ]
    if (labels := parts.node_columns.get("label")) is not None:
        rows.append(("labels", f"{len(labels) - _about(labels)['missing']:,}{_first_few(labels)}"))
    for name in ("parallel_edges", "loops", "excluded_edges", "no_transit_nodes", "placed_nodes"):
        if facts[name]:
            rows.append((name.replace("_", " "), f"{facts[name]:,}"))
    if query := network.query:
        limits = {"delay": query.max_delay, **query.limits}
        bounds = ", ".join(f"{name} <= {show_number(limit)}" for name, limit in limits.items())
        rows.append(("query", f"from {query.source} to {query.target}, {bounds}"))
    return rows


def _first_few(names: Any) -> str:
    shown = [*map(str, islice(names, _NODES_SHOWN)), *["..."] * (len(names) > _NODES_SHOWN)]
    return f" ({', '.join(shown)})" if shown else ""


def _cell(value: float | None) -> str:
    return "" if value is None else show_amount(value)
