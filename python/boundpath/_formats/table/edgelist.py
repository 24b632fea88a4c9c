"""What `networkx.write_edgelist` writes: two nodes, and then the attributes as a dictionary."""

from __future__ import annotations

import ast
import math
import re
import warnings
from dataclasses import replace
from typing import Any

from ..._base.columns import as_objects
from ..._base.messages import shown
from ..._data.nodes import index_edges
from ..._data.table.model import Table
from ..._data.table.typed import typed_table
from ..._errors import InputError
from ..common.names import cells_to_names
from ..text.cells import Buffer
from ..text.source import Options, Source
from .geojson import rows_frame

_LINE = re.compile(r"""([^{"]+)([ \t,;|])(\{(?:'.*)?\})""")
_TUPLES = re.compile(r"(\([^()]*\)).(\([^()]*\))")
_NUMPY_SCALAR = re.compile(r"np\.(u?int\d*|float\d*|str_)")
_NAMES = {"inf": math.inf, "nan": math.nan, "np.True_": True, "np.False_": False}


def recognise(source: Source) -> bool:
    found = _LINE.fullmatch(source.head[0])
    return found is not None and (found[2] == " " or len(_two_nodes(found[1], found[2])) == 2)


def edgelist_table(source: Source, options: Options) -> Table:
    Buffer(source.data).check_line_lengths()
    ends: list[str] = []
    rows, lines, parsed = [], [], {}
    for number, line in enumerate(map(str.strip, source.data.decode().split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        found = _LINE.fullmatch(line)
        pair = _two_nodes(found[1], found[2]) if found else []
        if not found or len(pair) != 2 or not all(pair):
            raise InputError(
                f"expected two nodes and a dictionary, not {shown(line)}; where names have "
                "spaces, write the list with delimiter=';'",
                line=number,
            )
        if found[3] not in parsed:
            parsed[found[3]] = _attributes(found[3], number)
        ends += pair
        rows.append(parsed[found[3]])
        lines.append(number)
    table = typed_table(rows_frame(source, rows), with_ends=False, decimal=options.decimal)
    names = as_objects(cells_to_names(ends))
    indexed = index_edges(names[0::2], names[1::2])
    return replace(table, ends=indexed, end_names=("source", "target"), line_of=lines.__getitem__)


def _two_nodes(text: str, delimiter: str) -> list[str]:
    if tuples := _TUPLES.fullmatch(text):
        return list(tuples.groups())
    text = text.rstrip(",;| ")
    return text.split() if delimiter == " " else list(map(str.strip, text.split(delimiter)))


def _attributes(text: str, line: int) -> dict[Any, Any]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Of escapes that Python does not know.
            attributes = _literal(ast.parse(text, mode="eval").body)
        if isinstance(attributes, dict):
            return attributes
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        pass
    raise InputError(f"{shown(text)} is not a dictionary of plain values", line=line)


def _literal(node: ast.expr | None) -> Any:
    """As `ast.literal_eval`, with infinity and NumPy's scalars too. Nothing is run."""
    match node:
        case ast.Constant(value=value):
            return value
        case ast.Dict(keys=keys, values=values):
            return dict(zip(map(_literal, keys), map(_literal, values), strict=True))
        case ast.List(elts=items) | ast.Tuple(elts=items):
            return tuple(map(_literal, items))
        case ast.UnaryOp(op=ast.USub(), operand=operand):
            return -_literal(operand)
        case ast.Call(func=kind, args=[value]) if _NUMPY_SCALAR.fullmatch(ast.unparse(kind)):
            return _literal(value)
        case ast.Name() | ast.Attribute() if ast.unparse(node) in _NAMES:
            return _NAMES[ast.unparse(node)]
    return ast.literal_eval(node or "")
