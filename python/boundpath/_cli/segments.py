"""`--segments`: the segment list of each path that the command prints."""

from __future__ import annotations

import argparse
from typing import Any

from .._errors import InputError
from .._queries.segments import Segment, segments, stated_depth
from .._results import Path
from .console import counted, say
from .query import Query, given


def add_segments(add: Any) -> None:
    add("--segments", action="store_true", help="also give each path as a list of segments")
    add(
        "--segment-metric",
        metavar="NAME",
        help="what the routers' shortest paths go by (default: the cost, or FRR's metric)",
    )


def check_segments(arguments: argparse.Namespace) -> None:
    if arguments.segment_metric is not None and not arguments.segments:
        raise InputError("--segment-metric applies only with --segments")


def segments_of(query: Query, path: Path) -> list[Segment] | None:
    """None unless they were asked for. It warns of more than the head router can push."""
    arguments = query.arguments
    if not getattr(arguments, "segments", False):
        return None
    metric = arguments.segment_metric or ("metric" if query.format == "frr" else "cost")
    found = segments(query.network, path, metric, **given(arguments, "time_limit", "memory_limit"))
    depth = stated_depth(query.network, path.nodes[0])
    if depth is not None and len(found) > depth:
        say(
            f"warning: a path needs {counted(len(found), 'segment')}, and {path.nodes[0]} states "
            f"a maximum segment depth of {depth}"
        )
    return found


def segments_as_json(found: list[Segment]) -> list[dict[str, Any]]:
    return [{one[0]: one[1], "label": one.label} for one in found]


def segments_as_text(found: list[Segment]) -> str:
    texts = [
        f"{one[0]} {one[1]}" + ("" if one.label is None else f" (label {one.label})")
        for one in found
    ]
    return ", ".join(texts) or "none"
