"""Choose which attributes of a network are its cost and its delay."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.messages import warn
from .._base.parts import Array, Mask, Parts
from .._errors import InputError
from .._results import FRACTION, PERCENT, UNSURE
from .coordinates import EARTH_RADIUS_KM
from .percentages import exceeds_one, is_loss, says_percent
from .places import in_radians, pairs_cut_apart
from .roles import sole_match

NEGATIVE_COSTS_HINT = "if that is meant, pass negative_costs=True (--negative-costs)"
_KM_PER_MILLISECOND = 200
_ESTIMATE = "estimate_unplaced=True (--estimate-unplaced)"
_TRAVEL_TIMES = (
    "OSMnx adds 'travel_time' with ox.routing.add_edge_travel_times, after "
    "ox.routing.add_edge_speeds for a car, or after you set each edge's 'speed_kph' for a walk"
)


def choose_weights(
    parts: Parts, cost: str | None = None, delay: str | None = None, *, skip_unplaced: bool = False
) -> Parts:
    """Take "cost" and "delay" from the named attributes, "hops" or "geo". None changes nothing."""
    chosen, units = {}, dict(parts.units)
    for role, name in (("cost", cost), ("delay", delay)):
        if name is None:
            continue
        if isinstance(name, str) and name == "geo" and name not in parts.columns:
            parts, chosen[role] = _with_geo(parts, skip_unplaced)
            unit: str | None = "ms"
        else:
            chosen[role], unit = column_named(parts, name), unit_of(parts, name)
        units.pop(role, None)
        units.update({role: unit} if unit else {})
    return replace(parts, columns={**parts.columns, **chosen}, units=units)


def column_named(parts: Parts, name: str) -> Array:
    """The edge attribute `name`, in any letter case where that leaves no doubt."""
    name = spelling(parts, name)
    return parts.columns[name] if name in parts.columns else np.ones(len(parts.tails), np.int64)


def unit_of(parts: Parts, name: str) -> str | None:
    name = spelling(parts, name)
    return parts.units.get(name) or (PERCENT if says_percent(name) else None)


def unit_of_total(parts: Parts, name: str) -> str | None:
    """That of plain limits and of totals. Under the name "loss" they are always probabilities."""
    unit = unit_of(parts, name)
    return None if unit in (FRACTION, UNSURE) or name.casefold() == "loss" else unit


def compounds(parts: Parts, name: str) -> bool:
    """Whether it is a loss. A "packet_loss" of 3, with no unit, may be a count, and adds up."""
    return is_loss(name) and (
        name.casefold() == "loss"
        or unit_of(parts, name) is not None
        or not exceeds_one(column_named(parts, name))
    )


def loosely_spelt(parts: Parts, typed: str) -> str:
    """The network's own spelling of an attribute: "Jitter (ms)" for "jitter"."""
    if not isinstance(typed, str) or typed == "hops":
        return typed
    return sole_match(list(parts.columns), typed)


def spelling(parts: Parts, name: str) -> str:
    """The key in `parts.columns` that `name` stands for, or "hops"."""
    if not isinstance(name, str):
        raise InputError(f"an attribute is named by text, not by {name!r}")
    if name in parts.columns or name == "hops":
        return name
    alike = [known for known in parts.columns if known.casefold() == name.casefold()]
    if not alike and name.casefold() == "loss":
        alike = list(filter(is_loss, parts.columns))
    if len(alike) == 1:
        return alike[0]
    known = ", ".join(map(repr, metric_names(parts)))
    how = f". {_TRAVEL_TIMES}" if name == "travel_time" and _is_of_streets(parts) else ""
    raise InputError(f"the edges have no attribute {name!r}; the numeric ones are {known}{how}")


def missing_weights(parts: Parts) -> InputError:
    """The error for a query on a network that lacks its cost or its delay."""
    missing = [role for role in ("cost", "delay") if role not in parts.columns]
    hint, note = recommended_weights(parts)
    return InputError(
        f"the network has no {' and no '.join(missing)}; choose among "
        f"{', '.join(map(repr, metric_names(parts)))}, as in "
        f"{', '.join(f'{role}={hint[role]!r}' for role in missing)} "
        f"({' '.join(f'--{role} {hint[role]}' for role in missing)})" + (note and f". {note}")
    )


def recommended_weights(parts: Parts) -> tuple[dict[str, str], str]:
    """A cost and a delay that suit the network, and how to get one that it does not have yet."""
    names = metric_names(parts)
    if _is_of_streets(parts):  # "geo" is the time that light takes, in fibre.
        lacking = "travel_time" not in names and "delay" not in names
        return {"cost": "length", "delay": "travel_time"}, _TRAVEL_TIMES if lacking else ""
    return {"cost": "hops", "delay": "geo" if "geo" in names else names[0]}, ""


def _is_of_streets(parts: Parts) -> bool:
    return "length" in parts.columns and not {"osmid", "highway"}.isdisjoint(parts.columns)


def metric_names(parts: Parts) -> list[str]:
    """The names that could serve as a cost or a delay."""
    numeric = [name for name, column in parts.columns.items() if column.dtype != object]
    return list(dict.fromkeys([*numeric, "hops", *(["geo"] if parts.geographic else [])]))


def describe_edge(parts: Parts, edge: int) -> str:
    tail, head = (_name(parts, int(ends[edge])) for ends in (parts.tails, parts.heads))
    return f"edge {edge} ({tail!r}, {head!r})"


def _name(parts: Parts, node: int) -> object:
    name = parts.nodes[node]
    return name.item() if isinstance(name, np.generic) else name


def _with_geo(parts: Parts, skip_unplaced: bool) -> tuple[Parts, Array]:
    """Milliseconds along the great circle, infinite for an edge if an end has no coordinates."""
    longitude, latitude = in_radians(parts)
    no_coordinates = np.isnan(longitude + latitude)
    cut = no_coordinates[parts.tails] | no_coordinates[parts.heads]
    if cut.any() and not skip_unplaced:
        raise InputError(_about_missing_coordinates(parts, np.flatnonzero(no_coordinates)))
    start, end = latitude[parts.tails], latitude[parts.heads]
    east = longitude[parts.heads] - longitude[parts.tails]
    haversine = np.sin((end - start) / 2) ** 2 + np.cos(start) * np.cos(end) * np.sin(east / 2) ** 2
    km = 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))
    if cut.any():
        warn(_about_skipping(parts, no_coordinates, cut))
        nodes, edges = parts.excluded_nodes, parts.excluded_edges
        parts = replace(
            parts,
            excluded_nodes=no_coordinates if nodes is None else no_coordinates | nodes,
            excluded_edges=cut if edges is None else cut | edges,
        )
    return parts, np.where(cut, np.inf, km / _KM_PER_MILLISECOND)


def _about_skipping(parts: Parts, nodes: Mask, edges: Mask) -> str:
    pairs = pairs_cut_apart(parts, nodes)
    return (
        f"{nodes.sum():,} of the nodes have no coordinates, and are left out with {edges.sum():,} "
        "of the edges"
        + (f", which cuts {pairs:,} pairs of the other nodes apart" if pairs else "")
        + f". To keep them between their neighbours, pass {_ESTIMATE}"
    )


def _about_missing_coordinates(parts: Parts, nodes: Array) -> str:
    labels = parts.node_columns.get("label")
    shown = [
        repr(_name(parts, node)) + (f" ({labels[node]})" if labels is not None else "")
        for node in nodes[:20].tolist()
    ]
    more = f" and {len(nodes) - len(shown)} more" if len(nodes) > len(shown) else ""
    return (
        f'"geo" needs coordinates, and these nodes have none: {", ".join(shown)}{more}. '
        f"To put them between their neighbours, pass {_ESTIMATE}. "
        "To go on without them, pass skip_unplaced=True (--skip-unplaced)"
    )
