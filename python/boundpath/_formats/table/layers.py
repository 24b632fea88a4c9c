"""GeoPackages and shapefiles, through pyogrio.

GDAL also opens files that name other files and addresses. It is therefore given only a private
copy of bytes that we have recognised, under a name of ours, and never a layer that is a query.
"""

from __future__ import annotations

import re
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

from ..._base.columns import as_objects
from ..._base.messages import shown
from ..._data.table.typed import Frame
from ..._errors import InputError, import_extra
from ..text.archive import Wanted, choose, library_errors
from ..text.sizes import check_columns
from ..text.source import Source

_SPATIAL_INDEX = re.compile(
    r'CREATE VIRTUAL TABLE ("[^"]*"|\w+) USING rtree\s*\((?:"\w+"|[\w\s,])*\)', re.I
)


def layer_frame(source: Source, encoding: str | None, wanted: Wanted) -> Frame:
    raw = import_extra("pyogrio.raw", "geo")
    with tempfile.TemporaryDirectory() as folder, library_errors(source.kind):
        path = Path(folder, "layer.shp" if source.kind == "shapefile" else "layer.gpkg")
        path.write_bytes(source.data)
        if source.kind == "shapefile":
            _copy_parts(source, path)
            how = {"encoding": encoding}
        else:
            how = {"layer": _layer(path, source.sheet, wanted)}
        about, ids, shapes, fields = raw.read(
            str(path), return_fids=True, datetime_as_string=True, **how
        )
        key = _primary_key(path, how["layer"]) if "layer" in how else None
    check_columns(len(fields))
    frame = Frame(source.name, crs=about["crs"])
    if key and key.lower() not in ("fid", "ogc_fid") and key not in about["fields"]:
        frame.add(key, ids)  # GDAL keeps it apart from the other columns.
    for name, kind, values in zip(about["fields"], about["dtypes"], fields, strict=True):
        if values.dtype.kind == "f" and kind == "int64" and (abs(values) >= 2**53).any():
            raise InputError(
                f"the column {shown(str(name))} has empty cells, beside which GDAL rounds "
                "integers as large as its others; fill them, or store the column as text"
            )
        frame.add(str(name), as_objects(values) if values.dtype == object else np.asarray(values))
    if shapes is not None:
        frame.shapes = "geometry" if "geometry" not in frame.names else "shape of the feature"
        frame.add(frame.shapes, shapes)
    return frame


def _copy_parts(source: Source, path: Path) -> None:
    if missing := [part for part in (".shx", ".dbf") if part not in source.beside]:
        raise InputError(
            f"a shapefile needs its {' and its '.join(missing)} beside it; "
            "give the path of the .shp, or a zip archive of them all"
        )
    for part, content in source.beside.items():
        path.with_suffix(part).write_bytes(content)


def _layer(path: Path, chosen: str | int | None, wanted: Wanted) -> str:
    """The layer that is `chosen`, or else the only one of lines, or of points for the nodes."""
    with closing(sqlite3.connect(path)) as database:
        listing = "SELECT lower(name), type, sql FROM sqlite_master WHERE type IN ('table', 'view')"
        schema = database.execute(listing + " AND NOT coalesce(rootpage, 0)").fetchall()
        computed = {name for name, _, sql in schema if not _SPATIAL_INDEX.fullmatch(sql)}
        if any(name.startswith(("gpkg", "rtree", "sqlite")) for name in computed):
            raise InputError("the GeoPackage's own tables are queries, and those are not run")
        contents = (
            "SELECT table_name FROM gpkg_contents WHERE data_type IN ('features', 'attributes')"
        )
        names = [str(name) for (name,) in database.execute(contents)]
        shapes = "SELECT table_name, upper(geometry_type_name) FROM gpkg_geometry_columns"
        kinds = dict(database.execute(shapes).fetchall())
    word = "POINT" if wanted == "nodes" else "LINE"
    fitting = [name for name in names if word in kinds.get(name, "")] if chosen is None else []
    name = choose(fitting or names, chosen, wanted, "layer")
    if name.lower() in computed:
        raise InputError(
            f"the layer {shown(name)} is a query, and those are not run; export it as a table"
        )
    return name


def _primary_key(path: Path, layer: str | None) -> str | None:
    with closing(sqlite3.connect(path)) as database:
        found = database.execute("SELECT name FROM pragma_table_info(?) WHERE pk", [layer])
        return next((str(name) for (name,) in found), None)
