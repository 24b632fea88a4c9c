"""A scene as one web page that holds all it needs: plotly.js, the scripts in web/, and the data.

The data is compressed and written in base 64, so no name can end a script or open a tag. The
page's content security policy also forbids it to fetch anything.
"""

from __future__ import annotations

import base64
import gzip
import html
import json
import math
from importlib.resources import files
from string import Template
from typing import Any, NamedTuple

import numpy as np

from .._base.parts import Array
from .._errors import import_extra
from .._formats.text.atomic import atomic_text
from .._network.metric import PRECISION
from .canvas import COLOURS, DARK_GREY, GREY, INK, File, name_text
from .paths import describe
from .scene import MOST_ARROWS, MOST_NODES_NAMED, MOST_STOPS_NAMED, SCALE, Scene

_SCRIPTS = ("data.js", "backdrop.js", "map.js", "front.js", "main.js")
# Higher levels take several times as long, for a page that is a tenth smaller.
_COMPRESSION = 3


class Slider(NamedTuple):
    """Where the slider of a front starts. The scene's paths are then in order of delay."""

    bound: float
    within: int
    """How many of the paths meet it."""


def write_page(
    file: File,
    scene: Scene,
    title: str,
    labels: bool | None,
    zoom: bool | None,
    slider: Slider | None = None,
) -> None:
    plotly = import_extra("plotly.offline", "html").get_plotlyjs()
    facts, arrays = _contents(scene, zoom)
    facts["named"] = _most_named(scene, labels)
    if slider is not None:
        facts["front"] = _front(scene, slider)
    facts["arrays"] = [(name, array.dtype.name, array.size) for name, array in arrays.items()]
    numbers = b"".join(
        array.astype(array.dtype.newbyteorder("<")).tobytes() for array in arrays.values()
    )
    web = files(__package__) / "web"
    page = Template((web / "page.html").read_text("utf-8")).substitute(
        title=html.escape(str(title)),
        facts=_packed(json.dumps(facts, allow_nan=False).encode()),
        numbers=_packed(numbers),
        plotly=plotly,
        scripts="\n".join((web / name).read_text("utf-8") for name in _SCRIPTS),
    )
    with atomic_text(file) as stream:
        stream.write(page)


def _packed(data: bytes) -> str:
    return base64.b64encode(gzip.compress(data, _COMPRESSION, mtime=0)).decode()


def _most_named(scene: Scene, labels: bool | None) -> dict[str, int]:
    """The most ends of paths, nodes along them, and nodes in view, that get their names."""
    if labels is not None:
        return dict.fromkeys(("ends", "stops", "nodes"), len(scene.points) * labels)
    stops, nodes = (0, 0) if scene.has_only_ids else (MOST_STOPS_NAMED, MOST_NODES_NAMED)
    return {"ends": MOST_STOPS_NAMED, "stops": stops, "nodes": nodes}


def _contents(scene: Scene, zoom: bool | None) -> tuple[dict[str, Any], dict[str, Array]]:
    """What JSON holds well, and the long arrays of numbers."""
    parts, every_edge = scene.parts, np.arange(len(scene.parts.tails))
    low, high = scene.frame(zoom)

    def placed(points: Array) -> Array:
        """About the middle of the frame, where single precision is finest."""
        return np.asarray((points - (low + high) / 2) / (high - low).max(), dtype=np.float32)

    def indices(*pieces: Any) -> Array:
        return np.concatenate([np.zeros(0), *pieces]).astype(np.uint32)

    layers = scene.layers(every_edge)
    arrays = {
        "points": placed(scene.points),
        "guessed": scene.guessed.astype(np.uint8),
        "tails": indices(parts.tails),
        "heads": indices(parts.heads),
        "bends": placed(scene.bends.points),
        "bendStarts": indices(scene.bends.starts),
        "drawn": indices(*(layer.edges for layer in layers)),
        "oneWay": np.isin(every_edge, scene.one_way(every_edge)).astype(np.uint8),
        "closed": np.zeros(0, np.uint8)
        if parts.excluded_edges is None
        else parts.excluded_edges.astype(np.uint8),
        "pathEdges": indices(*(path.edges for path in scene.paths)),
    }
    for name in ("cost", "delay"):
        if name in parts.columns and parts.columns[name].dtype != object:
            arrays[name] = parts.columns[name].astype(np.float64)
    facts = {
        "frame": placed(np.array([low, high])).tolist(),
        "directed": parts.directed,
        "names": list(map(scene.name, range(len(scene.points)))),
        "edgeNames": _edge_names(parts.columns.get("name")),
        "units": {**parts.units, **(scene.paths[0].units if scene.paths else {})},
        "layers": [{**layer._asdict(), "edges": len(layer.edges)} for layer in layers],
        "paths": [
            {
                **stroke._asdict(),
                "source": int(route[0]),
                "hops": len(path.edges),
                "text": describe(path, hops=True),
            }
            for path, route, stroke in zip(scene.paths, scene.routes, scene.strokes(), strict=True)
        ],
        "colours": {
            "ink": INK,
            "grey": GREY,
            "node": DARK_GREY,
            "path": COLOURS[0],
            "point": COLOURS[1],
        },
        "mostArrows": MOST_ARROWS,
    }
    if (shading := scene.shading) is not None:
        arrays["shade"] = shading.values.astype(np.float64)
        facts["shading"] = {
            "name": shading.name,
            "ends": shading.ends(),
            "percent": shading.percent,
            "colours": SCALE,
        }
    return facts, arrays


def _edge_names(column: Array | None) -> list[str] | None:
    """A street that OSMnx joined from several has a collection of names."""

    def text(name: Any) -> str:
        if isinstance(name, tuple | list | frozenset):
            return name_text(" / ".join(map(str, name)))
        return "" if name is None or name != name else name_text(name)

    return None if column is None else list(map(text, column.tolist()))


def _front(scene: Scene, slider: Slider) -> dict[str, Any]:
    whole = all(isinstance(path.delay, int) for path in scene.paths)
    return {
        "delays": [float(path.delay) for path in scene.paths],
        "costs": [float(path.cost) for path in scene.paths],
        "bound": None if slider.bound == math.inf else float(slider.bound),
        "within": slider.within,
        "tolerance": 0 if whole else PRECISION,
    }
