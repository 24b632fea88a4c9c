"""Data frames as tables: pandas and Arrow directly, and any other through narwhals."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Hashable
from typing import Any

import numpy as np

from .._base.checks import flag
from .._base.columns import NARROW, as_objects
from .._base.parts import Array, Parts
from .._data.roles import as_spelt, candidates, unchecked_weights
from .._data.table.links import link_parts
from .._data.table.model import Table
from .._data.table.node_list import is_key
from .._data.table.typed import Frame, square_matrix, typed_table
from .._data.weights import choose_weights
from .._errors import InputError, import_extra

_POSITIONS = list("0123")


def parts_from_frame(
    links: Any,
    nodes: Any,
    asked: tuple[Hashable, Hashable, Hashable, Hashable],
    directed: bool | None,
    *,
    only_pandas: bool = False,
) -> tuple[Parts, tuple[str, ...]]:
    """The network, and its `unchecked_weights`. `asked` is the source, target, cost and delay.

    `only_pandas` is for `from_pandas`, which keeps text as text and checks both weights at once.
    """
    if only_pandas and not isinstance(links, import_extra("pandas", "pandas").DataFrame):
        raise InputError(f"expected a pandas DataFrame, not {type(links).__name__}")
    directed = None if directed is None else flag(directed, "directed")
    frame = as_frame(links, "the table", whole_index=not only_pandas)
    labels = [None if label is None else str(label) for label in asked]
    if frame.names == _POSITIONS and all(
        label in (None, name) for label, name in zip(labels, _POSITIONS, strict=True)
    ):
        labels = list(_POSITIONS)
    source, target = (
        given if type(given) is int and label not in frame.names else label
        for given, label in zip(asked[:2], labels, strict=False)
    )
    cost, delay = labels[2:]
    table = typed_table(frame, source, target, keep_text=only_pandas, weights=(cost, delay))
    listed = None if nodes is None else node_table(nodes)
    parts, _ = link_parts(table, listed, cost=cost, delay=delay, directed=directed)
    unchecked = unchecked_weights(parts.columns, {"cost": cost, "delay": delay})
    parts = choose_weights(parts, *(as_spelt(list(parts.columns), name) for name in (cost, delay)))
    return parts, () if only_pandas and {"cost", "delay"} <= set(parts.columns) else unchecked


def node_table(nodes: Any) -> Table:
    """The ids of a pandas frame may be an index with no name, unless that only counts the rows."""
    frame = as_frame(nodes, "the table of nodes")
    if _is_a(nodes, "pandas", "DataFrame") and nodes.index.names == [None]:
        counts_rows = nodes.index.dtype.kind == "i" and any(map(is_key, frame.names))
        if not counts_rows and "index" not in frame.names:
            frame.add("index", _from_series(nodes.index.to_series()))
    return typed_table(frame, with_ends=False)


def as_frame(data: Any, origin: str, *, whole_index: bool = True) -> Frame:
    """The columns of any data frame."""
    if _is_a(data, "pandas", "DataFrame"):
        return _from_pandas(data, origin, whole_index)
    if _is_a(data, "pyarrow", "Table", "RecordBatch"):
        return from_arrow(data, origin)
    if hasattr(data, "collect_schema") or hasattr(data, "columns"):
        narwhals = import_extra("narwhals", "frames")
        frame = narwhals.from_native(data, pass_through=True)
        if isinstance(frame, narwhals.LazyFrame):
            frame = frame.collect()
        if isinstance(frame, narwhals.DataFrame):
            return _from_narwhals(frame, narwhals, origin)
    if hasattr(data, "__arrow_c_stream__") and not hasattr(data, "dtype"):
        return from_arrow(import_extra("pyarrow", "arrow").table(data), origin)
    raise InputError(
        f"expected a data frame, such as pandas's or Polars's, not {type(data).__name__}"
    )


def _is_a(data: object, module: str, *classes: str) -> bool:
    """Without importing the module: if nobody has, `data` is none of its classes."""
    library = sys.modules.get(module)
    return library is not None and isinstance(data, tuple(getattr(library, c) for c in classes))


def _from_pandas(data: Any, origin: str, whole_index: bool) -> Frame:
    """Named levels of the index are columns, such as OSMnx's u, v and key."""
    frame, names = Frame(origin), [str(label) for label in data.columns]
    is_square = len(data) == len(names) > 1 and data.index.dtype.kind not in "iu"
    if is_square and set(map(str, data.index)) == set(names):
        raise square_matrix()
    if whole_index or not (candidates(names, "source") and candidates(names, "target")):
        for level, name in enumerate(data.index.names):
            if name is not None and str(name) not in names:
                frame.add(str(name), _from_series(data.index.get_level_values(level).to_series()))
    for at, name in enumerate(names):
        series = data.iloc[:, at]
        frame.add(name, _from_series(series))
        if series.dtype.name == "geometry" and (frame.shapes is None or name == "geometry"):
            frame.shapes, frame.crs = name, series.array.crs
    return frame


def _from_series(series: Any) -> Array:
    """With None for pandas's own missing values, except among NumPy's floats and times."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind != "O":
        return np.asarray(series.to_numpy())
    missing = series.isna().to_numpy()
    # Before pandas 2.2, a column that may have missing values gives objects unless told its type.
    kind = getattr(series.dtype, "numpy_dtype", None) or series.dropna().to_numpy().dtype
    if kind.type in NARROW:
        return np.asarray(series.to_numpy(kind, na_value=math.nan))
    if not missing.any():
        return np.asarray(series.to_numpy())
    values = as_objects(series)
    values[missing] = None
    return values


def from_arrow(table: Any, origin: str, *, whole_index: bool = False) -> Frame:
    """An Arrow table, with the shapes and the CRS that GeoParquet or GeoArrow give it."""
    frame = Frame(origin)
    for index in (table.schema.pandas_metadata or {}).get("index_columns", ()):
        # pandas stores an index that counts in even steps only as its name and its range.
        if isinstance(index, dict) and (whole_index or index["name"] is not None):
            steps = range(index["start"], index["stop"], index["step"])
            name = "__index_level_0__" if index["name"] is None else str(index["name"])
            is_news = index["name"] is not None or not any(map(is_key, table.schema.names))
            if is_news and len(steps) == table.num_rows and name not in table.schema.names:
                frame.add(name, np.arange(steps.start, steps.stop, steps.step))
    for field, column in zip(table.schema, table.columns, strict=True):
        if field.name == "__index_level_0__" and column.type == "int64" and not whole_index:
            continue  # The row numbers of a pandas frame that was filtered.
        frame.add(field.name, _from_arrow_column(column))
        about = field.metadata or {}
        if about.get(b"ARROW:extension:name") == b"geoarrow.wkb" and frame.shapes is None:
            frame.shapes = field.name
            frame.crs = _crs(json.loads(about.get(b"ARROW:extension:metadata") or "{}").get("crs"))
    if described := (table.schema.metadata or {}).get(b"geo"):
        geo = json.loads(described)
        about = geo["columns"][geo["primary_column"]]
        if geo["primary_column"] in frame.names and about["encoding"] == "WKB":
            frame.shapes, frame.crs = geo["primary_column"], _crs(about.get("crs", "OGC:CRS84"))
    return frame


def _crs(described: Any) -> Any:
    """A CRS by its code, where its description has one."""
    if isinstance(described, dict) and isinstance(code := described.get("id"), dict):
        return f"{code.get('authority')}:{code.get('code')}"
    return described


def _from_arrow_column(column: Any) -> Array:
    arrow = sys.modules["pyarrow"]
    kind, types = column.type, arrow.types
    if types.is_dictionary(kind):
        # Each text is made once, however many rows have it.
        pieces = [
            as_objects([*piece.dictionary.to_pylist(), None])[
                piece.indices.cast("int64").fill_null(-1).to_numpy()
            ]
            for piece in getattr(column, "chunks", [column])
        ]
        return np.concatenate([as_objects(()), *pieces])
    whole = (types.is_integer(kind) or types.is_boolean(kind)) and not column.null_count
    if whole or types.is_floating(kind) or types.is_duration(kind):
        return np.asarray(column)
    if types.is_timestamp(kind):
        column = column.cast(arrow.timestamp("us", kind.tz), safe=False)
    return as_objects(column.to_pylist())


def _from_narwhals(data: Any, narwhals: Any, origin: str) -> Frame:
    frame = Frame(origin)
    for name in data.columns:
        series = data.get_column(name)
        kind = series.dtype
        whole = kind.is_integer() and kind != narwhals.Int128 and not series.null_count()
        if whole or kind.is_float() or kind == narwhals.Duration:
            frame.add(str(name), np.asarray(series.to_numpy()))
        else:
            frame.add(str(name), as_objects(series.to_list()))
    return frame
