"""Which column or attribute is the source, the target, the cost and the delay."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence

import numpy as np

from .._base.messages import listed, option, shown, warn
from .._base.parts import Array, Mask
from .._errors import InputError
from .units import UNITS

# A name of the second rank counts only where there is none of the first.
_NAMES = {
    "source": ("source from tail u", "src origin start init a 1 s"),
    "target": ("target to head v", "dst dest destination end goal term sink b z 2 t"),
    "cost": ("cost weight price", "costs"),
    "delay": ("delay latency time", "delays"),
}
# Likewise for the delay bounds in a table of queries or demands.
BOUND_NAMES = (
    ("maxdelay", "maxlatency", "maxtime", "maximumdelay", "delaybound", "delaylimit"),
    ("bound", "limit", "deadline", "budget", "latencybound", "latencylimit"),
    ("delay", "latency", "time"),
)
_FILLERS = {"node", "vertex", "router", "site", "city", "id", "name"}
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_WORD = re.compile(r"[^\W\d_]+|\d+")


def words_of(name: str) -> list[str]:
    """A column's name as lower-case words, without its unit: "Latency (ms)" gives ["latency"]."""
    text = _BRACKETS.sub(" ", unicodedata.normalize("NFKC", name[:200]))
    words = _WORD.findall(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).lower())
    if len(words) > 1 and words[-1] in UNITS:
        del words[-2 if len(words) > 2 and words[-2] == "in" else -1 :]
    return words


def matching(names: Sequence[str], wanted: str) -> list[int]:
    """The columns called `wanted`: exactly, or else but for letter case, or else but for a unit."""
    for key in (str, str.casefold, lambda name: "".join(words_of(name))):
        found = [at for at, name in enumerate(names) if key(name) == key(wanted) != ""]
        if found:
            return found
    return []


def candidates(names: Sequence[str], role: str) -> list[int]:
    """The columns whose names say that they play `role`."""
    keys = []
    for name in names:
        key = "".join(words_of(name))
        if role in ("source", "target") and not key.isdigit():
            key = re.sub("|".join(sorted(_FILLERS)), "", key)
        keys.append("" if name.strip().isdigit() else key)
    for rank in _NAMES[role]:
        known = rank.split()
        found = [at for at, key in enumerate(keys) if key in known]
        if found:
            return found
    return []


def is_srlg(name: str) -> bool:
    """Whether a column lists shared-risk groups, so that "1,2" in it is not a number."""
    return name.lower() in ("srlg", "srlgs")


def take_no_transit(node_columns: dict[str, Array]) -> Mask | None:
    """Takes the attribute out, as a graph object's is, if it holds only truth values."""
    if "no_transit" not in node_columns:
        return None
    words = [str(value).lower().removesuffix(".0") for value in node_columns["no_transit"].tolist()]
    if not set(words) <= {"1", "true", "0", "false", "none", "nan", ""}:
        return None
    del node_columns["no_transit"]
    return np.isin(words, ("1", "true"))


def undecided(names: Sequence[str], role: str, line: int | None = None) -> InputError:
    return InputError(
        f"{listed(names)} could each be the {role}; choose one with {option(role, names[0])}",
        line=line,
    )


def with_metrics(
    columns: Mapping[str, Array], chosen: Mapping[str, str | None], file: str
) -> dict[str, Array]:
    """Add "cost" and "delay" from the columns so named, except where the caller has `chosen`."""
    result = dict(columns)
    taken = {at for name in chosen.values() if name for at in matching(list(columns), name)}
    for role in ("cost", "delay"):
        if chosen[role] is not None:
            continue
        names = list(columns)
        found = [
            names[at] for at in candidates(names, role) if at not in taken or names[at] == role
        ]
        exact = [name for name in found if name.lower() == role]
        if len(found) > 1 and len(exact) != 1:
            raise undecided(found, role)
        if not found:
            continue
        name = (exact or found)[0]
        if exact:
            result = {role if key == name else key: column for key, column in result.items()}
        else:
            result[role] = columns[name]
        rivals = [other for other in found if not same_values(columns[other], columns[name])]
        for twin in found:
            # Two names for one array have one unit, so a table that `write` made keeps it.
            if twin not in (name, *rivals) and columns[twin].dtype == columns[name].dtype:
                result[twin] = columns[name]
        if rivals:
            warn(
                f"{file}: {shown(name)} is taken as the {role}, though {listed(rivals)} could be "
                f"too; {option(role, name)} settles it"
            )
    return result


def same_values(first: Array, second: Array) -> bool:
    floats = first.dtype.kind == second.dtype.kind == "f"
    return first is second or bool(np.array_equal(first, second, equal_nan=floats))


def may_be_a_weight(name: str, chosen: Sequence[str | None]) -> bool:
    """Whether a column has a usual name of the cost or the delay, or one that is `chosen`."""
    usual = candidates([name], "cost") or candidates([name], "delay")
    return bool(usual) or any(matching([name], other) for other in chosen if other)


def as_spelt(names: Sequence[str], name: str | None) -> str | None:
    """The source's own spelling of an attribute: "Latency (ms)" for "latency"."""
    if not isinstance(name, str) or name in ("hops", "geo"):
        return name
    return sole_match(names, name)


def sole_match(names: Sequence[str], name: str) -> str:
    """The one column `matching` a name, or the name itself if there are none or several."""
    found = matching(names, name)
    return names[found[0]] if len(found) == 1 else name


def columns_for(names: Sequence[str], role: str, chosen: str | int | None) -> list[int]:
    """The columns that may play `role`: the one `chosen` by name or position, or the usual ones."""
    if chosen is None:
        return candidates(names, role)
    if isinstance(chosen, str):
        return matching(names, chosen)
    return [chosen] if 0 <= chosen < len(names) else []


def settle_ends(
    names: Sequence[str], sources: list[int], targets: list[int], line: int | None = None
) -> tuple[int, int]:
    """The source and the target among their candidates, of which each has at least one."""
    if (
        sorted(names[at] for at in sources + targets) == ["from", "to", "u", "v"]
        and "osmid" in names
    ):
        return names.index("from"), names.index("to")  # OSMnx's undirected streets.
    if len(sources) > 1 or len(targets) > 1:
        exact = [
            [at for at in found if names[at].lower() == role]
            for role, found in (("source", sources), ("target", targets))
        ]
        if list(map(len, exact)) != [1, 1]:
            role, found = ("source", sources) if len(sources) > 1 else ("target", targets)
            raise undecided([names[at] for at in found], role, line)
        sources, targets = exact
    if sources == targets:
        which = shown(names[sources[0]] or sources[0])
        raise InputError(f"the column {which} cannot be both source and target", line=line)
    return sources[0], targets[0]


def unchecked_weights(
    columns: Mapping[str, Array], chosen: Mapping[str, object]
) -> tuple[str, ...]:
    """The roles whose empty cells are an error only once a query needs them.

    A weight is checked at once where it is certainly meant: the caller has `chosen` it, or has
    chosen nothing from columns that are called "cost" and "delay" outright.
    """
    roles = ("cost", "delay")
    outright = all(
        role in columns and sum(column is columns[role] for column in columns.values()) == 1
        for role in roles
    )
    left = tuple(role for role in roles if chosen[role] is None)
    return () if outright and left == roles else left
