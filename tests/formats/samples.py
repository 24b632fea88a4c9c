"""A small file of each text format, and a way to see a network's edges."""

THESIS = "4 4\n0 1 1 5\n1 3 1 5\n0 2 4 1\n2 3 4 1\n"
DIMACS = "c a comment\np sp 3 3\na 1 2 7\nc another\na 2 3 8\na 1 2 9\n"
DIMACS_TIMES = "p sp 3 3\na 1 2 70\na 2 3 80\na 1 2 5\n"
ORLIB = " 3 3 2\n 0 0\n 9 4\n 0 0\n 0 0\n 0 0\n 1 2 1 2 3\n 2 3 1 2 3\n 1 3 5 9 4\n"
INET = "3 2\n0\t5\t6\n1\t7\t8\n2\t9\t1\n0\t1\t2\n0\t2\t6\n"
BRITE = """Topology: ( 3 Nodes, 2 Edges )
Model (1 - RTWaxman): 3 1000 100

Nodes: ( 3 )
10 1.5 2 1 1 -1 RT_NODE
12 3 4 2 2 -1 RT_NODE
11 5 6 1 1 -1 RT_BORDER

Edges: ( 2 )
0 10 12 2.5 0.25 10.0 -1 -1 E_RT U
1 12 11 3.5 0.5 20.0 -1 -1 E_RT U
"""
ROCKETFUEL = "Oslo,+Norway1 Bergen,+Norway2 2.5\nBergen,+Norway2 Oslo,+Norway1 3\n"
REPETITA = """NODES 3
label x y
Oslo 10.75 59.91
Edinburgh -3.19 55.95
Unknown 0.0 0.0

EDGES 2
label src dest weight bw delay
edge_0 0 1 10 1000 47
edge_1 1 2 20 2000 3
"""
TNTP = """<NUMBER OF ZONES> 2
<NUMBER OF NODES> 4\t\t
<FIRST THRU NODE> 3
<NUMBER OF LINKS> 4
<END OF METADATA>

~ Init node \tTerm node \tCapacity \tLength \tFree Flow Time \tB\t;
\t1\t2\t900\t1\t1\t0.15\t;
\t2\t4\t900\t1\t1\t0.15;\t
\t1\t3\t900\t2.5\t0\t0.15\t;
\t3\t4\t900\t2.5\t3\t0.15
"""
GML = """Creator "us"
graph [
  # a comment
  node [ id 4 label "Z&#252;rich [HB]" Longitude 8.54 Latitude 47.37 ]
  node [ id 2 label "Bern" Longitude 7.45 Latitude 46.95 graphics [ w 1.0 ] ]
  node [ id 3 label "Bern" ]
  edge [ source 4 target 2 cost 3 delay 0.5 srlg 1 srlg 2 ]
  edge [ source 4 target 2 cost 1 delay 2.5E0 ]
  edge [ source 2 target 3 cost 1 delay +INF ]
]
"""
GRAPHML = """<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
  <key id="c" for="edge" attr.name="cost" attr.type="int"><default>9</default></key>
  <key id="d" for="edge" attr.name="delay" attr.type="string"/>
  <key id="l" for="node" attr.name="label" attr.type="string"/>
  <graph edgedefault="directed">
    <node id="Zürich"><data key="l">Main station</data></node>
    <node id="a &amp; b"/>
    <edge source="Zürich" target="a &amp; b"><data key="c">3</data><data key="d">0.5</data></edge>
    <edge source="a &amp; b" target="Zürich"><data key="d">2</data></edge>
  </graph>
</graphml>
"""
JSON = """{"directed": true, "multigraph": false, "graph": {},
 "nodes": [{"id": [0, 1], "pos": [1.5, 2]}, {"id": "b", "pos": [3, 4]}, {"id": 7}],
 "links": [{"source": [0, 1], "target": "b", "cost": 1, "delay": 0.5, "srlg": ["x", "y"]},
           {"source": "b", "target": 7, "cost": 2, "delay": 1.5}]}
"""
FRR = """{"ted": {"name": "ISIS",
 "vertices": [
  {"vertex-id": 1, "name": "oslo", "router-id": "192.0.2.1",
   "segment-routing": {"srgb-lower": 16000, "srgb-size": 8000, "msd": 1}},
  {"vertex-id": 2, "name": "bern", "router-id": "192.0.2.2",
   "segment-routing": {"srgb-lower": 20000, "srgb-size": 8000}},
  {"vertex-id": 3, "router-id": "192.0.2.3"}],
 "edges": [
  {"local-vertex-id": 1, "remote-vertex-id": 2, "metric": 10,
   "edge-attributes": {"local-address": "198.51.100.1", "delay": 9000, "loss": 0.3,
    "max-link-bandwidth": 1250000.0, "admin-group": 1, "srlgs": [{"srlg": 7}, {"srlg": 8}],
    "extAdminGroup": {"words": ["0x00000001", "0x00000002"]}}},
  {"local-vertex-id": 1, "remote-vertex-id": 2, "metric": 30,
   "edge-attributes": {"local-address": "198.51.100.5", "delay": 1000, "loss": 0,
    "max-link-bandwidth": 125000000.0},
   "segment-routing": [{"adj-sid": 15001, "flags": "0x30"}, {"adj-sid": 15002, "flags": "0x70"}]},
  {"local-vertex-id": 2, "remote-vertex-id": 3, "metric": 10,
   "edge-attributes": {"local-address": "198.51.100.9", "delay": 2000, "loss": 0,
    "max-link-bandwidth": 125000000.0}}],
 "subnets": [
  {"subnet-id": "192.0.2.3/32", "vertex-id": 3,
   "segment-routing": {"pref-sid": 3, "algo": 0, "flags": "0x40"}}]}}
"""
CSV = 'source,target,cost,delay,note\nZürich,Bern,3,0.5,"a, ""b"""\nBern,007,1200,2.25,\n'
GEOJSON = """{"type": "FeatureCollection", "features": [
 {"type": "Feature", "properties": {"from": "Zürich", "to": "Bern", "cost": 3, "delay": 0.5},
  "geometry": {"type": "LineString", "coordinates": [[8.54, 47.37], [8, 47], [7.45, 46.95]]}},
 {"type": "Feature", "properties": {"id": "Bern", "name": "Berne"},
  "geometry": {"type": "Point", "coordinates": [7.45, 46.95]}},
 {"type": "Feature", "properties": {"id": "Zürich"},
  "geometry": {"type": "Point", "coordinates": [8.54, 47.37]}}]}
"""

BY_FORMAT = {
    "geojson": GEOJSON,
    "mtx": "%%MatrixMarket matrix coordinate integer general\n%\n4 4 3\n1 2 5\n2 3 1\n3 4 2\n",
    "edgelist": "0 1 {'cost': 1, 'delay': 4}\n1 2 {'cost': 2, 'delay': 1.5, 'srlg': ['x']}\n",
    "matrix": ",A,B,C\nA,0,5,9\nB,5,0,\nC,9,3,0\n",
    "thesis": THESIS,
    "dimacs": DIMACS,
    "orlib": ORLIB,
    "inet": INET,
    "brite": BRITE,
    "rocketfuel": ROCKETFUEL,
    "repetita": REPETITA,
    "tntp": TNTP,
    "gml": GML,
    "graphml": GRAPHML,
    "json": JSON,
    "frr": FRR,
    "csv": CSV,
    "tsv": "from\tto\tcost\tdelay\n1\t2\t3\t4.5\n2\t3\t5\t6\n",
}


def rows(net, *attributes):
    columns = [net.tails, net.heads, *(net[name] for name in attributes or ("cost", "delay"))]
    return list(zip(*(column.tolist() for column in columns), strict=True))
