"""Parquet, GeoParquet and Feather, through pyarrow."""

from __future__ import annotations

from typing import Any

from ..._data.table.typed import Frame
from ..._errors import import_extra
from ..._interop.frames import from_arrow
from ..text.archive import library_errors
from ..text.sizes import check_cells, check_columns, check_size
from ..text.source import Source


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
    # As dictionaries, so that a long text that many rows share is held once.
    leaves = [about.schema.column(at) for at in range(about.num_columns)]
    texts = [leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"]
    return parquet.ParquetFile(
        arrow.BufferReader(data), metadata=about, read_dictionary=texts
    ).read()


def _feather(arrow: Any, data: Any, stored: int) -> Any:
    """Its batches do not declare their sizes, so each is counted once it is read."""
    if data[:6].to_pybytes() == b"ARROW1":
        reader = arrow.ipc.open_file(data)
        batches = map(reader.get_batch, range(reader.num_record_batches))
    else:
        batches = reader = arrow.ipc.open_stream(data)
    check_columns(len(reader.schema))
    kept, size, cells = [], 0, 0
    for batch in batches:
        batch.validate(full=True)  # Arrow follows a batch's offsets without checking them.
        size, cells = size + batch.nbytes, cells + batch.num_rows * batch.num_columns
        check_size(size, stored)
        check_cells(cells, stored)
        kept.append(batch)
    return arrow.Table.from_batches(kept, reader.schema)
