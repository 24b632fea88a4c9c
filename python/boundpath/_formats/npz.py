"""Our own format: a NumPy `.npz` archive that holds all of a network, with no pickle.

`docs/formats.md` lays it out. Files of every released version must go on opening.
"""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import numpy as np

from .._base.columns import as_objects
from .._base.messages import shown
from .._base.parts import Array, Parts, StoredQuery
from .._data.percentages import with_unsure_units
from .._errors import InputError
from .common.output import node_list
from .common.values import decoded, encoded
from .nodelink import parse_json
from .text.atomic import atomic_write
from .text.sizes import MAX_SPARE_NODES, check_counts, check_size
from .text.source import Loaded, Options, Source

VERSION = 2
_HEADER = "boundpath"
_MASKS = ("no_transit", "excluded_nodes", "excluded_edges")


def recognise(source: Source) -> bool:
    return source.is_zip


def write(parts: Parts, path: str, options: Options) -> None:
    header: dict[str, Any] = {
        "version": VERSION,
        "directed": bool(parts.directed),
        "geographic": bool(parts.geographic),
        "columns": list(parts.columns),
        "node_columns": list(parts.node_columns),
        "units": dict(parts.units),
    }
    arrays = {"tails": parts.tails.astype("<u4"), "heads": parts.heads.astype("<u4")}
    nodes = parts.nodes
    if isinstance(nodes, range) and nodes.step == 1 and len(nodes) <= MAX_SPARE_NODES:
        header["node_range"] = encoded((nodes.start, len(nodes)), "the nodes")
    else:
        arrays["nodes"] = _packed(_node_array(parts), "the nodes")
    for prefix, columns in (("column", parts.columns), ("node_column", parts.node_columns)):
        for at, (name, column) in enumerate(columns.items()):
            arrays[f"{prefix}_{at}"] = _packed(column, f"the attribute {name!r}")
    for name in _MASKS:
        if (mask := getattr(parts, name)) is not None:
            arrays[name] = mask
    if parts.negative_costs:
        header["negative_costs"] = True
    if parts.query is not None:
        header["query"] = encoded((*parts.query[:3], dict(parts.query.limits)), "the query")
    with atomic_write(path) as stream:
        # An archive is written with seeks, which a pipe or gzip does not allow.
        direct = isinstance(stream, io.BufferedWriter) and stream.seekable()
        spool = io.BytesIO()
        with zipfile.ZipFile(stream if direct else spool, "w") as archive:
            for name, array in {_HEADER: _json_array(header), **arrays}.items():
                # A ZipInfo of our own has a fixed date, so equal networks give equal bytes.
                with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                    np.save(member, array, allow_pickle=False)
        stream.write(spool.getbuffer())


def _node_array(parts: Parts) -> Array:
    if isinstance(parts.nodes, np.ndarray) and parts.nodes.dtype.kind == "i":
        return parts.nodes
    names = node_list(parts)
    small = all(type(name) is int and name.bit_length() < 64 for name in names)
    return np.array(names, dtype=np.int64) if small else as_objects(names)


def _packed(column: Array, where: str) -> Array:
    if column.dtype.kind in "if":
        return column.astype(f"<{column.dtype.kind}8", copy=False)
    values = column.tolist()
    if not set(map(type, values)) <= {str, type(None)}:
        values = [encoded(value, where) for value in values]
    return _json_array(values)


def _json_array(value: object) -> Array:
    return np.frombuffer(json.dumps(value, separators=(",", ":")).encode(), np.uint8)


def read(source: Source, options: Options) -> Loaded:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), len(source.data))
            return Loaded(_parts(archive))
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # zipfile and NumPy's header parser each have many ways to fail on damaged bytes.
        raise _damaged(f"{type(error).__name__}: {str(error)[:200]}") from error


def _damaged(detail: str) -> InputError:
    return InputError(f"the .npz file is damaged or truncated ({detail})")


def _parts(archive: zipfile.ZipFile) -> Parts:
    header = _header(archive)
    tails, heads = _array(archive, "tails", "u4"), _array(archive, "heads", "u4")
    nodes: Sequence[Hashable] | Array
    if "node_range" in header:
        first, count = decoded(header["node_range"])
        check_counts(count, len(tails))
        nodes = range(first, first + count)
    else:
        nodes = _nodes(_column(archive, "nodes"))
    if len(tails) != len(heads) or (len(tails) and max(tails.max(), heads.max()) >= len(nodes)):
        raise _damaged("its edges do not fit its nodes")
    masks = {
        name: _array(archive, name, "b1", len(tails if name == "excluded_edges" else nodes))
        .view(np.uint8)
        .astype(bool)
        for name in _MASKS
        if f"{name}.npy" in archive.namelist()
    }
    node_columns = _columns(archive, "node_column", header["node_columns"], len(nodes))
    if header["geographic"] and not {"x", "y"} <= node_columns.keys():
        raise _damaged("its coordinates are missing")
    query = None
    if "query" in header:
        source, target, max_delay, limits = decoded(header["query"])
        query = StoredQuery(source, target, max_delay, dict(limits))
    parts = Parts(
        nodes,
        tails,
        heads,
        bool(header["directed"]),
        _columns(archive, "column", header["columns"], len(tails)),
        node_columns,
        bool(header["geographic"]),
        query=query,
        units=_units(header),
        **masks,
        negative_costs=header.get("negative_costs") is True,
    )
    return with_unsure_units(parts, parts.columns) if header["version"] == 1 else parts


def _header(archive: zipfile.ZipFile) -> Any:
    names = archive.namelist()
    if "xl/workbook.xml" in names or "content.xml" in names:
        raise InputError("the file is a spreadsheet's workbook; save the sheet as CSV")
    if f"{_HEADER}.npy" not in names:
        raise InputError("the file is an archive that boundpath did not write; unpack it first")
    header = parse_json(_array(archive, _HEADER, "u1").tobytes())
    if header["version"] not in range(1, VERSION + 1):
        raise InputError(
            f"the file has format version {shown(header['version'])}, and this boundpath reads "
            f"up to version {VERSION}; upgrade boundpath"
        )
    return header


def _units(header: Any) -> dict[str, str]:
    units = dict(header["units"]) if header["version"] > 1 else {}
    if not all(name in header["columns"] and isinstance(unit, str) for name, unit in units.items()):
        raise _damaged("its units do not fit its attributes")
    return units


def _nodes(names: Array) -> list[Hashable] | Array:
    if names.dtype == object:
        distinct = len({name for name in names.tolist() if name is not None and name == name})
    else:
        distinct = int(np.count_nonzero(np.diff(np.sort(names)))) + bool(len(names))
    if distinct != len(names) or names.dtype.kind == "f":
        raise _damaged("its nodes are not distinct names")
    return names.tolist() if names.dtype == object else names


def _columns(
    archive: zipfile.ZipFile, prefix: str, names: list[Any], length: int
) -> Mapping[str, Array]:
    columns = {name: _column(archive, f"{prefix}_{at}") for at, name in enumerate(names)}
    if not all(isinstance(name, str) and len(column) == length for name, column in columns.items()):
        raise _damaged("an attribute has the wrong length or name")
    return columns


def _column(archive: zipfile.ZipFile, name: str) -> Array:
    array = _array(archive, name, "i8 f8 u1")
    if array.dtype != np.uint8:
        return array
    values = parse_json(array.tobytes())
    return as_objects(map(decoded, values) if {list, dict} & set(map(type, values)) else values)


def _array(archive: zipfile.ZipFile, name: str, types: str, length: int | None = None) -> Array:
    """A flat array of one of `types`. Its size is that of the bytes, whatever its header claims."""
    member = archive.getinfo(f"{name}.npy")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise _damaged("its compression is unknown")
    with archive.open(member) as stream:
        data = stream.read(member.file_size)
    start = io.BytesIO(data)
    npy: Any = np.lib.format
    npy.read_magic(start)
    shape, _, dtype = npy.read_array_header_1_0(start)
    if dtype.str[1:] not in types.split():
        raise _damaged(f"{name} has the type {dtype}")
    array = np.frombuffer(data, dtype, offset=start.tell())
    if shape != array.shape or length not in (None, len(array)):
        raise _damaged(f"{name} has the wrong length")
    return array.astype(dtype.newbyteorder("="))
