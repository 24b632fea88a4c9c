"""Tables of edges: CSV, TSV, and columns separated by spaces."""

from .reader import read, recognise_tabs
from .writer import write_csv, write_tsv

__all__ = ["read", "recognise_tabs", "write_csv", "write_tsv"]
