"""Text formats that are not read, each with its real name and the way in.

Many of them split into columns well enough to pass for a table, and would be read as nonsense.
"""

from __future__ import annotations

import re
from itertools import pairwise

from .._errors import InputError
from .text.binary import OSM
from .text.source import Source

_NETWORKX = "load it with networkx.{}, and pass the graph to Network.from_networkx"
_IGRAPH = "load it with igraph.Graph.{}, and pass the graph to Network.from_graph"
_GEOPANDAS = "load it with geopandas.read_file, and pass the frame to Network.from_frame"
_AS_TABLE = "save its {} as a table with the header source,target,cost,delay"

_XML_ROOTS = {
    "osm": OSM.format(""),
    "gexf": f"GEXF; {_NETWORKX.format('read_gexf')}",
    "kml": f"KML; {_GEOPANDAS}",
    "gpx": f"GPX; {_GEOPANDAS}",
    "featurecollection": f"Geography Markup Language; {_GEOPANDAS}",
    "ogrvrtdatasource": "a GDAL virtual layer, whose sources are not opened; read those instead",
    "net": f"a SUMO network; {_AS_TABLE.format('edges')}",
    "network": f"an SNDlib or MATSim network in XML; {_AS_TABLE.format('links')}",
    "workbook": "an Excel 2003 workbook in XML; save it as .xlsx",
    "document": "a flat OpenDocument file; save it as .ods",
    "html": "a web page; if it was meant to be a download, fetch the raw file",
    "svg": "a picture; a network must be a table or a graph's own file",
}
# Each is matched at the start of the first lines that are neither blank nor `#` comments.
_STARTS = {
    r"(%.*\n)*\*(vertices[ \t]+\d|network\b)": f"Pajek; {_NETWORKX.format('read_pajek')}",
    r'(//.*\n|/\*[^*]*(\*[^/][^*]*)*\*/\s*)*(strict\s+)?(di)?graph\s*("[^"]*"|\w+)?\s*\{': (
        f"Graphviz DOT; {_NETWORKX.format('nx_pydot.read_dot')}"
    ),
    r"\?SNDlib|(NODES|META) \($": f"SNDlib's native format; {_AS_TABLE.format('LINKS')}",
    r"LEDA\.GRAPH": f"LEDA; {_NETWORKX.format('read_leda')}",
    r">>(graph|sparse)6<<": f"graph6 or sparse6; {_NETWORKX.format('read_graph6')}",
    r"dl[\s,]+n\s*=": f"UCINET DL; {_IGRAPH.format('Read_DL')}",
    r"nodedef>": "GUESS's GDF; export it from Gephi as GraphML",
    r"\(tlp ": "Tulip; export it as GML",
    r"\$VISION": "a Visum network; export its links as a shapefile or a table",
    r"33D32945": f"SteinLib's STP; {_AS_TABLE.format('lines E')}",
    r"(?-i:([A-Z_]+ *:.*\n){0,9}(DIMENSION|EDGE_WEIGHT_TYPE) *:)": (
        "TSPLIB; load it with tsplib95, and pass its get_graph() to Network.from_networkx"
    ),
    r"(c\b.*\n)*p\s+(max|min|edge|col|asn|mat|tw)\s+\d+\s+\d+$": (
        f"a DIMACS problem of another kind than shortest paths; {_AS_TABLE.format('arcs')}"
    ),
    r"sp\s+min\s+\d+\s+\d+$": (
        "a bi-objective shortest-path problem ('sp min'); delete that line and the lines of two "
        "numbers, and the rest is a table of source, target, cost and delay"
    ),
    r"(c\b.*\n)*(a([ \t]+\d+){2}[ \t]+\S+(\n|\Z)(c\b.*\n)*){2}([ac]\b.*(\n|\Z))*\Z": (
        "DIMACS arcs without their line 'p sp <nodes> <arcs>'; add that, or read them as a table "
        "with source=1, target=2 (--source 1 --target 2)"
    ),
    r"-?\d+\s+@\S+.*->": (
        "a Rocketfuel router map (.cch), which has no weights; read weights.intra and "
        "latencies.intra instead, or load it with fnss.parse_rocketfuel_isp_map"
    ),
    r'\{[^\[]*"generator"\s*:\s*"(Overpass|CGImap|openstreetmap)': OSM.format(", on its XML form"),
    r'\{\s*"data"\s*:\s*\[[\s\S]*"elements"\s*:\s*\{': (
        f"Cytoscape's JSON; {_NETWORKX.format('cytoscape_graph')}"
    ),
    r'\{"columns":\[|\{"schema":\{"fields":|\{"\w+":\{"0":|\{[^\n{]*\}\n\{"': (
        "a table in JSON; load it with pandas.read_json, and pass the frame to Network.from_frame"
    ),
    r'\{\s*"type"\s*:\s*"Topology"': f"TopoJSON; {_GEOPANDAS}",
    r'\{[^\[]*"geometryType"\s*:\s*"esri': f"Esri JSON; {_GEOPANDAS}",
}
# These are told by their lines that start with `#`, which elsewhere are comments.
_MARKED = {
    rb"(\d+ [^\d\s][^\n]*\n){2,100000}#\n\d+ \d+\s": (
        "in the Trivial Graph Format; export it from yEd as GraphML"
    ),
    rb"#[^\n]*\n# GMT \w{3} \w{3} [^\n]*\n#": (
        f"an adjacency list; {_NETWORKX.format('read_adjlist or read_multiline_adjlist')}"
    ),
}
_LGL = re.compile(r"# \S+|[^#\s,;|]+( \d[\d.e+-]*)?")
_LINES, _LINE_LENGTH = 60, 300


def refuse_if_foreign(source: Source) -> None:
    start = "\n".join(line[:_LINE_LENGTH] for line in source.head[:_LINES])
    if (root := _xml_root(start)) in _XML_ROOTS and "<graphml" not in start:
        raise InputError(f"the file is {_XML_ROOTS[root]}")
    for marked, what in _MARKED.items():
        if re.match(marked, source.data):
            raise InputError(f"the file is {what}")
    if _is_lgl(source.data):
        raise InputError(f"the file is LGL; {_IGRAPH.format('Read_Lgl')}")
    for pattern, what in _STARTS.items():
        if re.match(pattern, start, re.IGNORECASE | re.MULTILINE):
            raise InputError(f"the file is {what}")


def _is_lgl(data: bytes) -> bool:
    """Lines `# node`, each followed by its neighbours. A comment seldom names a node."""
    lines = data[: 2**16].decode(errors="ignore").split("\n")[:-1]
    marked = [line.startswith("#") for line in lines]
    groups = sum(mark and not after for mark, after in pairwise(marked))
    if groups < 2 or not marked[0] or not all(map(_LGL.fullmatch, lines)):
        return False
    names = {line[2:] for line in lines if line.startswith("#")}
    return any(line.split()[0] in names for line in lines)


def _xml_root(start: str) -> str:
    if not start.startswith("<"):
        return ""
    found = re.search(r"<(?:\w+:)?([A-Za-z][\w.-]*)[\s>]", re.sub(r"(?s)<!--.*?-->", "", start))
    return found[1].lower() if found else ""
