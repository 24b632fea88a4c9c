"""FRRouting's traffic-engineering database: the JSON of `show isis mpls-te database json` and kin.

An edge is one direction of a link in one address family. A link that lacks the cost or the delay
in use stays in the network, closed as by a view, since the routers' own shortest paths may use it.
"""

from __future__ import annotations

import math
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from .._base.columns import as_column, as_number, as_objects
from .._base.messages import listed, option, shown, warn
from .._base.parts import Array, Parts
from .._data.conditions import bit_mask
from .._data.roles import matching
from .._errors import InputError
from .nodelink import parse_json
from .text.source import Loaded, Options, Source

_START = re.compile(r'\{\s*"ted"\s*:\s*\{')
_TIMES = ("delay", "min-delay", "max-delay", "jitter")
_RATES = ("max-link", "max-resv-link", "available", "residual", "utilized")
_NUMBERS = ("te-metric", *_TIMES, *(f"{rate}-bandwidth" for rate in _RATES))
_SUFFIX = {"ipv4": "", "ipv6": "-v6"}
_TEXT = ("local_address", "remote_address", "name", "router_id", "srlg")
_IS_A_LABEL = 0x08  # The V flag of a prefix's segment identifier, which is otherwise an index.

Record = dict[str, Any]


def recognise(source: Source) -> bool:
    return bool(_START.match("".join(source.head[:4])))


def read(source: Source, options: Options) -> Loaded:
    document = parse_json(source.data)
    if not isinstance(document, dict) or not isinstance(document.get("ted"), dict):
        raise InputError("an FRR database is a JSON object with the member 'ted'")
    try:
        parts = _network(document["ted"], options, source.name)
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, ArithmeticError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is not a database as FRR prints it: {cause}") from None
    return Loaded(_closed_where_lacking(parts, options, source.name))


def _network(database: Record, options: Options, file: str) -> Parts:
    routers, links = _listed(database, "vertices"), _listed(database, "edges")
    index = {router["vertex-id"]: at for at, router in enumerate(routers)}
    if len(index) < len(routers):
        raise InputError("two of its routers have the same vertex-id")
    family = _family(links, options.family, file)
    links = [link for link in links if family in _families(link)]
    ends = [
        [index.get(link.get(f"{end}-vertex-id")) for end in ("local", "remote")] for link in links
    ]
    if loose := [link.get("edge-id") for link, two in zip(links, ends, strict=True) if None in two]:
        warn(f"{file}: these links lack a router at one end, and are left out: {listed(loose, 5)}")
    columns = _columns(
        [_link(link, family) for link, two in zip(links, ends, strict=True) if None not in two]
    )
    if "metric" in columns:
        columns = {"cost": columns["metric"], **columns}
    pairs = np.array([two for two in ends if None not in two], dtype=np.int64).reshape(-1, 2)
    sids = _node_sids(_listed(database, "subnets"), routers, family)
    node_columns = _columns([_router(one, sids.get(one["vertex-id"])) for one in routers])
    units = {name: "byte/s" for name in columns if "bandwidth" in name}
    units.update({name: "us" for name in columns if name.replace("_", "-") in _TIMES})
    return Parts(
        _names(routers), pairs[:, 0], pairs[:, 1], True, columns, node_columns, units=units
    )


def _listed(database: Record, name: str) -> list[Record]:
    """Those that are still in force."""
    items = database.get(name, [])
    if not isinstance(items, list):
        raise InputError(f"{name!r} must be a list, not {shown(items)}")
    return [item for item in items if item.get("status") != "Delete"]


def _names(routers: list[Record]) -> list[Any]:
    """A router goes by its name, its router id or its number: the first that is its alone."""
    spellings = [[router.get(key) for key in ("name", "router-id")] for router in routers]
    counts = Counter(text for texts in spellings for text in set(texts))
    names = [
        next((text for text in texts if text and counts[text] == 1), router["vertex-id"])
        for router, texts in zip(routers, spellings, strict=True)
    ]
    if not all(isinstance(name, str | int) for name in names) or len(set(names)) < len(names):
        raise InputError("its routers do not have distinct names")
    return names


def _families(link: Record) -> list[str]:
    """An unnumbered link has no address, and serves both."""
    about = link.get("edge-attributes", {})
    return [name for name, v6 in _SUFFIX.items() if f"local-address{v6}" in about] or list(_SUFFIX)


def _family(links: list[Record], chosen: str | None, file: str) -> str:
    only = Counter(families[0] for families in map(_families, links) if len(families) == 1)
    if chosen is not None and links and not any(chosen in _families(link) for link in links):
        raise InputError(f"it has no {chosen} links")
    if chosen is None and len(only) == 2:
        warn(
            f"{file}: its IPv4 links are read, and not its {only['ipv6']:,} IPv6 links; "
            f"choose with {option('family', 'ipv4')} or family='ipv6'"
        )
    return chosen or min(only, default="ipv4")


def _link(link: Record, family: str) -> Record:
    about = link.get("edge-attributes", {})
    record = {"metric": link.get("metric"), "bandwidth": about.get("max-link-bandwidth")}
    record.update({name.replace("-", "_"): about.get(name) for name in _NUMBERS})
    for by_class in about.get("unreserved-bandwidth", []):
        for name, rate in by_class.items():
            record[f"unreserved_bandwidth_{int(name.removeprefix('class-type-'))}"] = rate
    # FRR prints per cent, and a loss is a probability here. What is no number stays as it is.
    loss = as_number(about.get("loss"))
    record["loss"] = about.get("loss") if loss is None else float(Decimal(str(loss)).scaleb(-2))
    record["affinity"] = bit_mask(about.get("admin-group") or 0)
    for at, word in enumerate(about.get("extAdminGroup", {}).get("words", [])):
        record["affinity"] |= int(word, 16) << 32 * at
    groups = [one["srlg"] if isinstance(one, dict) else one for one in about.get("srlgs", [])]
    record["srlg"], record["name"] = tuple(map(int, groups)) or None, link.get("name")
    for end in ("local", "remote"):
        record[f"{end}_address"] = about.get(f"{end}-address{_SUFFIX[family]}")
    # The primary label comes first, and then that of the backup.
    labels = [one["adj-sid"] for one in link.get("segment-routing", []) if "adj-sid" in one]
    return record | {"adjacency_label": labels[0] if labels else None}


def _node_sids(subnets: list[Record], routers: list[Record], family: str) -> dict[Any, Record]:
    """By router, the segment of an address that it alone has: of its router id, if that has one."""
    host = "/32" if family == "ipv4" else "/128"
    own = {one["vertex-id"]: f"{one.get('router-id' + _SUFFIX[family])}{host}" for one in routers}
    owners = Counter(
        name for name, _ in {(s.get("subnet-id"), s.get("vertex-id")) for s in subnets}
    )
    sids: dict[Any, Record] = {}
    for subnet in subnets:
        name, sid, router = (subnet.get(k) for k in ("subnet-id", "segment-routing", "vertex-id"))
        is_host = str(name).endswith(host) and (":" in str(name)) == (family == "ipv6")
        usable = sid and is_host and owners[name] == 1 and sid.get("algo", 0) == 0
        if sid and usable and (router not in sids or name == own.get(router)):
            sids[router] = sid
    return sids


def _router(router: Record, sid: Record | None) -> Record:
    about = router.get("segment-routing", {})
    record = {"router_id": router.get("router-id"), "name": router.get("name")}
    record.update({name.replace("-", "_"): about.get(name) for name in ("srgb-lower", "srgb-size")})
    if sid is not None:
        is_label = int(sid.get("flags", "0"), 16) & _IS_A_LABEL
        record["node_label" if is_label else "node_index"] = sid.get("pref-sid")
    return record | {"max_segment_depth": about.get("msd")}


def _columns(records: list[Record]) -> dict[str, Array]:
    """Without those that no record has a value for."""
    columns = {}
    for name in dict.fromkeys(name for record in records for name in record):
        values = [record.get(name) for record in records]
        if any(value is not None for value in values):
            columns[name] = as_objects(values) if name in _TEXT else as_column(values)
    return columns


def _closed_where_lacking(parts: Parts, options: Options, file: str) -> Parts:
    columns, names = dict(parts.columns), list(parts.columns)
    closed = np.zeros(len(parts.tails), dtype=bool)
    asked = (options.cost or "cost", options.delay or "delay")
    for name in dict.fromkeys(names[at] for one in asked for at in matching(names, one)[:1]):
        if columns[name].dtype.kind == "f" and (lacking := np.isnan(columns[name])).any():
            columns[name] = np.where(lacking, math.inf, columns[name])
            closed |= lacking
            warn(
                f"{file}: {lacking.sum():,} of its {len(lacking):,} links have no {name}, and are "
                f"left out; {option('cost')} and {option('delay')} choose the metrics"
            )
    return replace(parts, columns=columns, excluded_edges=closed if closed.any() else None)
