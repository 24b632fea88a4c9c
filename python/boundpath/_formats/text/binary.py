"""Files that are not text, by their first bytes: those that are read, and those that are not."""

from __future__ import annotations

import re

from ..._errors import InputError

OSM = (
    "OpenStreetMap data, which is a map and not yet a network; make a graph of it with OSMnx "
    "(osmnx.graph_from_xml{}), and pass that to Network.from_networkx"
)
_FRAME = "load it with {} and pass the frame to Network.from_frame"

_KINDS = {
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "workbook": rb"\xd0\xcf\x11\xe0",
    "parquet": rb"PAR1[\x00-\x08\x15]",
    "feather": rb"ARROW1\0|\xff\xff\xff\xff..\0\0",
    "geopackage": rb"SQLite format 3\0.{52}GP",
    "shapefile": rb"\0\0\x27\x0a.{24}\xe8\x03",
}
_UNREADABLE = {
    rb"\0\0\0.\n\tOSMHeader": OSM.format(", after `osmium cat` has turned the .pbf into .osm"),
    rb"\xff\xe0\x04o5[mc]2": OSM.format(", after `osmconvert` has turned it into .osm"),
    rb"\x28\xb5\x2f\xfd": "compressed with Zstandard; decompress it, or use gzip, bzip2 or xz",
    rb"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    rb"Rar!\x1a": "a RAR archive; unpack it first",
    rb".{257}ustar[\0 ][0 ][0\0]": "a tar archive; unpack it first",
    rb"SQLite format 3\0": f"an SQLite database; {_FRAME.format('pandas.read_sql')}",
    rb".{8}DUCK.\0": f"a DuckDB database; {_FRAME.format('duckdb')}",
    rb"fgb\x03fgb": f"FlatGeobuf; {_FRAME.format('geopandas.read_file')}",
    rb"FEA1.{0,8}\0": f"Feather of version 1; {_FRAME.format('pandas.read_feather')}",
    rb"ORC[\0-\x08\x11]": f"ORC; {_FRAME.format('pandas.read_orc')}",
    rb"Obj\x01": f"Avro; {_FRAME.format('polars.read_avro')}",
    rb"\x89HDF\r\n": "HDF5, as an OMX matrix is; load its arrays and use Network.from_scipy",
    rb"MATLAB \d\.\d MAT": "a MATLAB file; use scipy.io.loadmat and Network.from_scipy",
    rb"\x93NUMPY": "a NumPy array; load it with numpy.load and use Network.from_edges",
    rb"\x80[\x02-\x05][\x95c(\]}]": "a Python pickle, which could run code; load it yourself",
    rb"(RD[XA]\d\n)?X\n\0\0\0": "R's own data; write the table with write.csv",
    rb"\x03[\x50-\xc8][\x01-\x0c][\x01-\x1f]...\0": "a dBASE table; read the .shp beside it",
    rb"%PDF-\d": "a PDF document; a network must be a table or a graph's own file",
    rb"\x89PNG|\xff\xd8\xff": "a picture; a network must be a table or a graph's own file",
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file that it stands for",
}


def kind_of(start: bytes) -> str:
    """One of `_KINDS`, or "text". A binary file of another kind is refused by its name."""
    for kind, magic in _KINDS.items():
        if re.match(magic, start, re.DOTALL):
            return kind
    for magic, what in _UNREADABLE.items():
        if re.match(magic, start, re.DOTALL):
            raise InputError(f"the file is {what}")
    return "text"
