"""Files of networks: one module a format, over shared pieces for bytes, text and numbers."""

from .common.names import cell_to_name, name_to_cell
from .files import read, read_with_format, write
from .registry import READ_FORMATS, WRITE_FORMATS
from .table.rows import Rows, open_rows
from .text.atomic import atomic_text
from .text.source import Options

__all__ = [
    "READ_FORMATS",
    "WRITE_FORMATS",
    "Options",
    "Rows",
    "atomic_text",
    "cell_to_name",
    "name_to_cell",
    "open_rows",
    "read",
    "read_with_format",
    "write",
]
