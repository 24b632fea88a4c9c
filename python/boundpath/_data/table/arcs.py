"""Direction by row: GMNS's `directed`, AequilibraE's `direction` and pgRouting's `reverse_cost`.

Row i stays edge i, and is closed if it may not be travelled as listed. The reverse arcs follow the
rows, and the attribute "row" leads from any edge back to its row.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.columns import as_column, as_objects
from ..._base.messages import option, shown, warn
from ..._base.parts import Array, Mask, Parts
from ..._errors import InputError
from ..roles import words_of

FORWARD, BOTH, BACKWARD, BLANK, UNKNOWN = 1, 0, -1, 2, 3


def _words(forward: str, both: str, backward: str = "") -> dict[str, int]:
    listed = ((forward, FORWARD), (both, BOTH), (backward, BACKWARD))
    return {word: way for words, way in listed for word in words.split()}


_TRUE, _FALSE = "true t yes y 1 wahr vrai", "false f no n 0 falsch faux"
_TYPE = _words("directed", "undirected mutual")
# A shapefile cuts its names to ten characters.
_TWO_WAY = ("undirected", "bidirectional", "twoway", "isbidirectional", "istwoway", "bidirectio")
# The columns that say outright whether a row is two-way. An earlier one overrules a later.
_DECLARING = {
    **dict.fromkeys(("directed", "isdirected"), _words(_TRUE, _FALSE) | _TYPE),
    **dict.fromkeys(_TWO_WAY, _words(_FALSE, _TRUE)),
    "type": _TYPE,
}
_DIRECTION = _words(
    "1 forward oneway ab ft directed unidirectional -> →",
    "0 both twoway bidirectional bothways undirected <-> ↔",
    "-1 backward reverse ba tf <- ←",
)
_DIRECTION_NAMES = ("direction", "dir", "dirflag", "dirtravel")
_ONEWAY = _words("true yes 1 ft", "false no 0 b both", "-1 reverse tf")
_GEOFABRIK = _words("f", "b", "t")
_REVERSE = re.compile(r"(?:reverse[_ ]?|rev[_ ]|r(?=cost))(.+)|(.+)[_ ]reverse", re.IGNORECASE)
_BACKWARD = re.compile(r"(.+)[_ ](?:backward|bwd)|(?:backward|bwd)[_ ](.+)", re.IGNORECASE)
_ONEWAY_TAG = re.compile(r'"oneway"=>"([^"]*)"')
_ROUNDABOUT_TAG = '"junction"=>"roundabout"'
_AB = re.compile(r"(?:ab[_ ](?P<after>.+)|(?P<before>.+)[_ ]ab(?P<unit>\s*[(\[].*)?)", re.I)


class _Said(NamedTuple):
    column: str
    ways: Array


def speaks_of_direction(names: Iterable[str]) -> bool:
    """Whether a table with these columns may be read as other than one arc a row."""
    names = list(names)
    keys = {*_DECLARING, *_DIRECTION_NAMES} - (set() if "row" in names else {"type"})
    return bool(_reverse_pairs(names)) or not keys.isdisjoint(map(_key, names))


def with_direction(
    parts: Parts, directed: bool | None, end_names: tuple[str, ...], origin: str
) -> tuple[Parts, Array | None]:
    """The edges that the rows stand for, and the row of each if there are more edges than rows.

    With `directed`, every row is that, whatever its columns say.
    """
    said = _declared(parts.columns, strict=directed is None)
    uniform = said is not None and bool((said.ways == said.ways[0]).all())
    if said and uniform:
        columns = dict(parts.columns)
        if _key(said.column) in ("directed", "type"):  # A "two_way" stays an attribute.
            del columns[said.column]
        parts = replace(parts, columns=columns, directed=bool(said.ways[0] == FORWARD))
    if directed is not None:
        return replace(parts, directed=directed), None
    if not len(parts.tails) or (uniform and parts.directed):
        return parts, None
    reverses, sides = _reverse_pairs(parts.columns), _side_pairs(parts.columns)
    costs = next((pair for pair in reverses if _key(pair[0]) == "cost"), None)
    said = said or _direction(parts.columns, end_names, bool(sides), origin)
    if said is None and costs is None:
        of_osmnx = end_names == ("from", "to") and {"u", "v", "osmid"} <= set(parts.columns)
        said = _one_way(parts, streets=of_osmnx or not end_names, origin=origin)
        if said is None:
            _warn_of_way_back(parts, [*reverses, *sides.values()], origin)
            return parts, None
    ways = said.ways if said else np.full(len(parts.tails), BOTH)
    forward, backward = ways != BACKWARD, ways != FORWARD
    if costs:
        forward &= ~_is_negative(parts.columns[costs[0]], blank=False)
        backward &= ~_is_negative(parts.columns[costs[1]], blank=True)
    elif not (reverses or sides) and forward.all() and (backward.all() or not backward.any()):
        return replace(parts, directed=not backward.any()), None
    return _with_arcs(parts, forward, backward, reverses, sides)


def _warn_of_way_back(parts: Parts, pairs: list[tuple[str, str]], origin: str) -> None:
    """Numbers for the way back, where nothing says which rows have one."""
    names = [against for _, against in pairs] + list(filter(_BACKWARD.fullmatch, parts.columns))
    names = [name for name in names if parts.columns[name].dtype != object]
    if names and not _has_reverse(parts).any():
        warn(
            f"{origin}: the column {shown(names[0])} may be for the way back, but is not used so; "
            f"call the two columns 'cost' and 'reverse_cost', or pass {option('directed', True)}"
        )


def _has_reverse(parts: Parts) -> Mask:
    """The rows, other than loops, for which another row leads back."""
    tails, heads = (ends.astype(np.int64) for ends in (parts.tails, parts.heads))
    return np.asarray(np.isin(heads << 32 | tails, tails << 32 | heads) & (tails != heads))


def _key(name: str) -> str:
    return "".join(words_of(name))


def _named(columns: Mapping[str, Array], *keys: str) -> list[str]:
    found = [name for name in columns if _key(name) in keys and len(columns[name])]
    return sorted(found, key=lambda name: keys.index(_key(name)))


def _ways(column: Array, words: Mapping[str, int]) -> Array:
    """What each cell says, of FORWARD, BOTH, BACKWARD, BLANK and UNKNOWN."""

    def way(value: object) -> int:
        if value is None or value != value:
            return BLANK
        text = str(value).strip().lower().removesuffix(".0")
        return words.get(text, words.get(re.sub(r"(?<=\w)[-_ ]", "", text), UNKNOWN))

    if column.dtype != object:
        distinct, codes = np.unique(column, return_inverse=True)
        return np.array(list(map(way, distinct.tolist())))[codes]
    cells = column.tolist()
    try:
        known = {value: way(value) for value in set(cells)}
    except TypeError:
        return np.full(len(cells), UNKNOWN)
    return np.fromiter(map(known.__getitem__, cells), np.int64, len(cells))


def _declared(columns: Mapping[str, Array], strict: bool) -> _Said | None:
    """What a column `directed` or `bidirectional` says, or Gephi's `type`."""
    for name in _named(columns, *_DECLARING):
        if _key(name) == "type" and _ways(columns[name][:1], _TYPE)[0] > FORWARD:
            continue
        ways = _ways(columns[name], _DECLARING[_key(name)])
        if (ways > FORWARD).all():
            continue
        if (ways <= FORWARD).all():
            return _Said(name, ways)
        if strict and ((ways == BOTH) | (ways == UNKNOWN)).any():
            raise _unclear(name, columns[name], ways)
    return None


def _unclear(name: str, column: Array, ways: Array) -> InputError:
    row = int((ways > FORWARD).argmax())
    has = "is empty" if ways[row] == BLANK else f"has {shown(column[row : row + 1].tolist()[0])}"
    return InputError(
        f"the column {shown(name)} says which way each row goes, but in row {row} it {has}; "
        f"correct that, or make every row one-way with {option('directed', True)}",
        edge=row,
    )


def _direction(
    columns: Mapping[str, Array], end_names: tuple[str, ...], has_sides: bool, origin: str
) -> _Said | None:
    """What a column `direction` of 1, 0 and -1 says. One of bearings or the like says nothing."""
    for name in _named(columns, *_DIRECTION_NAMES):
        ways, is_text = _ways(columns[name], _DIRECTION), columns[name].dtype == object
        if is_text and {"FT", "TF"} & set(map(str, columns[name].tolist())):
            ways = _ways(columns[name], _DIRECTION | {"b": BOTH})  # Beside "A", "B" is a label.
        certain = has_sides or list(map(_key, end_names)) == ["anode", "bnode"]
        certain |= _key(name) == "dirflag"
        if (ways > FORWARD).all() or (ways == FORWARD).all():
            if has_sides and ways[0] == FORWARD:
                return _Said(name, ways)
            continue
        if (ways > FORWARD).any():
            if certain or ((ways == BOTH).any() and (is_text or not (ways == UNKNOWN).any())):
                raise _unclear(name, columns[name], ways)
            continue
        # "forward" and "reverse" alone may be labels on rows that are arcs already.
        if is_text and not certain and not (ways == BOTH).any():
            continue
        if not certain and not is_text and len(np.unique(ways)) < 3:
            warn(
                f"{origin}: in the column {shown(name)}, 0 is read as both ways, 1 as from source "
                f"to target and -1 as the reverse; if it means something else, pass "
                + option("directed", True)
            )
        return _Said(name, ways)
    return None


def _one_way(parts: Parts, streets: bool, origin: str) -> _Said | None:
    """What OpenStreetMap's `oneway` says of rows that are whole `streets`. Others are arcs."""
    columns = _with_tags(parts.columns) if streets else parts.columns
    for name in _named(columns, "oneway", "isoneway"):
        column = columns[name]
        ways = _ways(column, _GEOFABRIK)
        if (ways == UNKNOWN).any() or not (ways == BOTH).any():
            ways = _ways(column, _ONEWAY)
        if streets:
            ways = np.where(ways == BLANK, BOTH, ways)
            if (ways == UNKNOWN).any():
                raise _unclear(name, column, ways)
            return _Said(name, ways)
        both = (ways == BOTH) & (parts.tails != parts.heads)
        if not both.any() and (ways == BACKWARD).any() and not _has_reverse(parts).any():
            warn(
                f"{origin}: the column {shown(name)} has rows that go from target to source, but "
                f"each is read as listed; rename it 'direction', or pass {option('directed', True)}"
            )
        if both.any() and not _has_reverse(parts)[both].any():
            warn(
                f"{origin}: the column {shown(name)} calls {np.count_nonzero(both):,} rows "
                "two-way, but each is read as one arc and has no reverse; rename the column "
                f"'directed' to have it followed, or pass {option('directed', True)}"
            )
    return None


def _with_tags(columns: Mapping[str, Array]) -> Mapping[str, Array]:
    """With `oneway` filled in from GDAL's `other_tags`, and for roundabouts, which imply it."""
    sources = [name for name in ("other_tags", "junction") if name in columns]
    if not sources:
        return columns
    name = next(iter(_named(columns, "oneway")), "oneway")
    cells = columns[name].tolist() if name in columns else [None] * len(columns[sources[0]])
    for source in sources:
        for row, text in enumerate(columns[source].tolist()):
            if isinstance(text, str) and (cells[row] is None or cells[row] != cells[row]):
                if tag := _ONEWAY_TAG.search(text):
                    cells[row] = tag[1]
                elif text == "roundabout" or _ROUNDABOUT_TAG in text:
                    cells[row] = "yes"
    return {**columns, name: as_objects(cells)}


def _reverse_pairs(names: Iterable[str]) -> list[tuple[str, str]]:
    """Such as ("cost", "reverse_cost")."""
    spelt = {name.lower(): name for name in names}
    stems = {
        name: (m[1] or m[2]).lower() for name in spelt.values() if (m := _REVERSE.fullmatch(name))
    }
    if "reverse_co" in spelt:  # In a shapefile.
        stems[spelt["reverse_co"]] = "cost"
    return [(spelt[stem], name) for name, stem in stems.items() if stem in spelt]


def _side_pairs(names: Iterable[str]) -> dict[str, tuple[str, str]]:
    """Such as {"time": ("time_ab", "time_ba")}."""
    spelt, pairs = {name.lower(): name for name in names}, {}
    for name in spelt.values():
        if found := _AB.fullmatch(name):
            at = 0 if found["after"] else found.end("before") + 1
            if other := spelt.get(f"{name[:at]}ba{name[at + 2 :]}".lower()):
                pairs[found["after"] or found["before"] + (found["unit"] or "")] = name, other
    return pairs


def _is_negative(column: Array, blank: bool) -> Mask:
    if column.dtype == object:  # A word among the numbers, which is reported when it is used.
        cells = column.tolist()
        return np.array([blank if c is None else str(c).startswith("-") for c in cells], bool)
    return np.asarray((column < 0) | (np.isnan(column) & blank))


def _with_arcs(
    parts: Parts,
    forward: Mask,
    backward: Mask,
    reverses: list[tuple[str, str]],
    sides: dict[str, tuple[str, str]],
) -> tuple[Parts, Array]:
    back, given = np.flatnonzero(backward), parts.columns
    rows = np.concatenate((np.arange(len(forward)), back))
    closed = np.concatenate((~forward, np.zeros(len(back), bool)))
    columns = {name: column[rows] for name, column in given.items()}
    for along, against in (*reverses, *sides.values()):
        # On a reverse arc the two change places, so that the first always holds along the edge.
        columns[along] = _joined(given[along], given[against][back], closed)
        columns[against] = _joined(given[against], given[along][back], None)
    units = dict(parts.units)
    for name, (along, _) in sides.items():
        if name.lower() not in map(str.lower, given):
            columns[name] = columns[along]
            units.update({name: units[along]} if along in units else {})
    name = "row"
    while name in columns:
        name = f"table_{name}"
    columns[name] = rows
    arcs = replace(
        parts,
        tails=np.concatenate((parts.tails, parts.heads[back])),
        heads=np.concatenate((parts.heads, parts.tails[back])),
        directed=True,
        columns=columns,
        units=units,
        excluded_edges=closed if closed.any() else None,
    )
    return arcs, rows


def _joined(first: Array, second: Array, closed: Mask | None) -> Array:
    """Both in one column. A closed edge gets infinity in place of its -1 or its empty cell."""
    if object in (first.dtype, second.dtype):
        return as_objects([*first.tolist(), *second.tolist()])
    is_closing = closed is not None and closed.any()
    joined = np.concatenate((first, second))
    if (is_closing or joined.dtype.kind == "f") and abs(joined[np.isfinite(joined)]).max(
        initial=0
    ) >= 2**53:  # A float may not hold it.
        joined = as_objects([*first.tolist(), *second.tolist()])
    if closed is not None and is_closing:
        joined = np.where(closed, np.inf, joined)
    return as_column(joined) if joined.dtype == object else joined
