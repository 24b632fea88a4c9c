"""The results as a Markdown table and as JSON."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict

from .rows import Outcome, PeerFigure, Row, number

_VERDICTS = {True: "met", False: "MISSED", None: ""}


def line(row: Row) -> str:
    """For following a run."""
    facts = [_quantity(row.value, row), _VERDICTS[row.met]]
    facts += [f"{peer.name} {_peer_cell(peer, row)}" for peer in row.peers]
    return f"{row.name}: {', '.join(filter(None, facts))}"


def table(about: Mapping[str, str], outcomes: Sequence[Outcome]) -> str:
    rows = [row for outcome in outcomes for row in outcome.rows]
    names = list(dict.fromkeys(peer.name for row in rows for peer in row.peers))
    cells = [["measure", "boundpath", "target", "verdict", *names, "detail"]]
    notes = []
    for row in rows:
        peers = {peer.name: _peer_cell(peer, row) for peer in row.peers}
        ours = [row.name, _quantity(row.value, row), _target(row), _VERDICTS[row.met]]
        cells.append([*ours, *(peers.get(name, "") for name in names), row.note])
        notes += [f"- {_peer_note(peer, row)}" for peer in row.peers if _is_partial(peer)]
    for outcome in outcomes:
        if outcome.skipped:
            notes.append(f"- Skipped {outcome.suite}: {outcome.skipped}")
        if outcome.failed:
            notes.append(f"- FAILED {outcome.suite}: {outcome.failed}")
    verdicts = [row.met for row in rows if row.met is not None]
    failures = sum(outcome.failed is not None for outcome in outcomes)
    summary = (
        f"Targets met: {sum(verdicts)} of {len(verdicts)}. Suites failed: {failures}. "
        f"Time: {sum(outcome.seconds for outcome in outcomes):.0f} s."
    )
    heading = [f"- {name}: {text}" for name, text in about.items()]
    blocks = [heading, _markdown(cells) if rows else [], notes, [summary]]
    return "\n\n".join("\n".join(block) for block in blocks if block)


def as_json(about: Mapping[str, str], outcomes: Sequence[Outcome]) -> str:
    suites = [
        {**asdict(outcome), "rows": [{**asdict(row), "met": row.met} for row in outcome.rows]}
        for outcome in outcomes
    ]
    return json.dumps({"about": about, "suites": suites}, indent=2) + "\n"


def _markdown(cells: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    widths[-1] = len(cells[0][-1])  # Padding the details would only make lines wrap.
    ruled = [cells[0], ["-" * width for width in widths], *cells[1:]]
    return [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in ruled]


def _quantity(value: float, row: Row) -> str:
    return f"{number(value)} {row.unit}"


def _target(row: Row) -> str:
    if row.at_most is not None:
        return f"<= {number(row.at_most)}"
    return "" if row.at_least is None else f">= {number(row.at_least)}"


def _is_partial(peer: PeerFigure) -> bool:
    return peer.answered < peer.of_queries


def _peer_cell(peer: PeerFigure, row: Row) -> str:
    text = "none" if peer.value is None else _quantity(peer.value, row)
    return f"{text} *" if _is_partial(peer) else text


def _peer_note(peer: PeerFigure, row: Row) -> str:
    sample = f"a sample of {peer.asked:,}" if peer.asked < peer.of_queries else f"{peer.asked:,}"
    text = f"{row.name}: {peer.name} answered {peer.answered:,} of {sample} queries"
    if peer.ours is not None:
        text += f", on which solve takes {_quantity(peer.ours, row)}"
    return "; ".join(filter(None, [text, peer.trouble]))
