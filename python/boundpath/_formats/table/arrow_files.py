"""Parquet, GeoParquet and Feather, through pyarrow."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..._data.table.typed import Frame
from ..._errors import import_extra
from ..._interop.frames import from_arrow
from ..text.archive import library_errors
from ..text.sizes import check_cells, check_columns, check_size
from ..text.source import Source

_LZ4, _ZSTANDARD = 0x184D2204, 0xFD2FB528
_LARGEST_BUFFER = 2**40  # A larger word is data that only happens to precede a magic number.


def arrow_frame(source: Source, *, whole_index: bool = False) -> Frame:
    arrow = import_extra("pyarrow", "arrow")
    read = _parquet if source.kind == "parquet" else _feather
    with library_errors(f"{source.kind.capitalize()} file"):
        table = read(arrow, arrow.py_buffer(source.data), source.stored)
        return from_arrow(table, source.name, whole_index=whole_index)


def _parquet(arrow: Any, data: Any, stored: int) -> Any:
    parquet = import_extra("pyarrow.parquet", "arrow")
    about = parquet.read_metadata(arrow.BufferReader(data))
    check_columns(about.num_columns)
    groups = [about.row_group(at) for at in range(about.num_row_groups)]
    chunks = [group.column(at) for group in groups for at in range(about.num_columns)]
    check_size(sum(chunk.total_uncompressed_size for chunk in chunks), stored)
    check_cells(sum(chunk.num_values for chunk in chunks), stored)
    # As dictionaries, so that a long text that many rows share is held once. pyarrow cannot
    # do that for delta encodings.
    delta = {c.path_in_schema for c in chunks if any("DELTA" in name for name in c.encodings)}
    texts = sorted({c.path_in_schema for c in chunks if c.physical_type == "BYTE_ARRAY"} - delta)
    return parquet.ParquetFile(
        arrow.BufferReader(data), metadata=about, read_dictionary=texts
    ).read()


def _feather(arrow: Any, data: Any, stored: int) -> Any:
    check_size(_expanded_size(data), stored)
    if data[:6].to_pybytes() == b"ARROW1":
        reader = arrow.ipc.open_file(data)
        batches = map(reader.get_batch, range(reader.num_record_batches))
    else:
        batches = reader = arrow.ipc.open_stream(data)
    check_columns(len(reader.schema))
    kept, cells = [], 0
    for batch in batches:
        batch.validate(full=True)  # Arrow follows a batch's offsets without checking them.
        cells += batch.num_rows * batch.num_columns
        check_cells(cells, stored)
        kept.append(batch)
    return arrow.Table.from_batches(kept, reader.schema)


def _expanded_size(data: Any) -> int:
    """What the compressed buffers declare, which pyarrow does not tell before it expands them.

    Each starts on a word's boundary with its size, and then the magic number of its codec.
    """
    words = np.frombuffer(data, "<u8", len(data) // 8)
    magic, header = words[1:].view("<u4").reshape(-1, 2).T
    sizes = words[:-1][((magic == _LZ4) | (magic == _ZSTANDARD)) & (header != 0)]
    return int(sizes[sizes < _LARGEST_BUFFER].sum(dtype=np.float64))
