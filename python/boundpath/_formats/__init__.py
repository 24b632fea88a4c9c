"""Files of networks: one module a format, over shared pieces for bytes, text and numbers."""

from .atomic import atomic_text, atomic_write
from .files import read, read_with_format, write
from .names import cell_to_name, name_to_cell
from .registry import READ_FORMATS, WRITE_FORMATS
from .rows import Rows, open_rows
from .source import Options

__all__ = [
    "READ_FORMATS",
    "WRITE_FORMATS",
    "Options",
    "Rows",
    "atomic_text",
    "atomic_write",
    "cell_to_name",
    "name_to_cell",
    "open_rows",
    "read",
    "read_with_format",
    "write",
]
