"""Each file past a limit is refused by a process with little memory and processor time."""

import gzip
import io
import json
import subprocess
import sys
import zipfile

import numpy as np
import pytest

CAPPED = """
import json, resource, sys
import boundpath as bp

in_use = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (in_use + 300 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for path in sys.argv[1:]:
    try:
        print(json.dumps(repr(bp.read(path))))
    except bp.BoundpathError as error:
        print(json.dumps(str(error)))
"""


def archive(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, content in members.items():
            zipped.writestr(f"{name}.npy", content)
    return stream.getvalue()


def npy(content, kind, length):
    stream = io.BytesIO()
    header = {"descr": kind, "fortran_order": False, "shape": (length,)}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue() + content


def npz(node_count, edge_count):
    header = json.dumps({"version": 1, "node_range": [0, node_count]}).encode()
    ends = npy(b"", "<u4", edge_count)
    return archive(boundpath=npy(header, "|u1", len(header)), tails=ends, heads=ends)


def with_entities(declarations):
    graph = '<graphml><graph><node id="a"><desc>&e9;</desc></node></graph></graphml>'
    return f"<!DOCTYPE graphml {declarations}>{graph}"


LAUGHS = "".join(f'<!ENTITY e{at + 1} "{f"&e{at};" * 10}">' for at in range(9))
CASES = {
    "thesis, 10^12 nodes": (lambda: f"{10**12} 1\n0 1 1 1\n", "the limit is"),
    "thesis, 10^12 edges": (lambda: f"2 {10**12}\n0 1 1 1\n", "the limit is"),
    "thesis, 2e9 of both": (lambda: "2000000000 2000000000\n0 1 1 1\n", "truncated"),
    "dimacs, 2e9 nodes": (lambda: "p sp 2000000000 3\n" + "a 1 2 1\n" * 3, "for only 3 edges"),
    "orlib, nodes": (lambda: f"{10**12} 1 1\n0\n1\n", "the limit is"),
    "orlib, resources": (lambda: f"2 1 {10**12}\n0\n1\n", "limit of 4,096"),
    "inet": (lambda: f"{10**12} 1\n0 1 1\n", "the limit is"),
    "brite": (lambda: f"Topology: ( {10**12} Nodes, 1 Edges )\n", "the limit is"),
    "repetita": (lambda: f"NODES {10**12}\nlabel x y\n", "the limit is"),
    "tntp": (lambda: "<NUMBER OF NODES> 2000000000\n<NUMBER OF LINKS> 0\n", "for only 0 edges"),
    "npz, nodes": (lambda: npz(2 * 10**9, 0), "for only 0 edges"),
    "npz, edges": (lambda: npz(2, 10**12), "wrong length"),
    "npz, expansion": (lambda: archive(boundpath=bytes(2**25)), "200 times"),
    "gzip, expansion": (lambda: gzip.compress(b"1,2,3,4\n" * 2**20) * 500, "200 times"),
    "long first line": (lambda: "a," * 2**22, "4 MiB"),
    "long later line": (lambda: "u,v\n" + "1,2\n" * 300 + "x" * 2**23 + ",y\n", "line 302"),
    "long line of words": (lambda: "2 1\n0 1 1 1\n" + "1" * 2**23, "4 MiB"),
    "columns": (lambda: "u,v" + ",x" * 10**5, "limit of 4,096"),
    "wide title rows": (lambda: ("x," * 4000 + "\n") * 300, "none of the columns"),
    "digits": (lambda: f"2 1\n0 1 1 {'9' * 10**6}\n", "not a number"),
    "digits in JSON": (lambda: f'{{"nodes": [{"9" * 10**6}], "links": []}}', "JSON"),
    "deep JSON": (lambda: '{"nodes":' + "[" * 10**6, "100 levels"),
    "deep JSON id": (lambda: f'{{"links": [], "nodes": [{"[" * 200}{"]" * 200}]}}', "100 levels"),
    "deep GML": (lambda: "graph [ " * 10**6, "100 levels"),
    "deep XML": (lambda: "<graphml>" + "<a>" * 10**6, "100 levels"),
    "sparse attributes": (
        lambda: json.dumps({"links": [], "nodes": [{f"a{at % 4000}": 1} for at in range(10**5)]}),
        "nearly all missing",
    ),
    "nested entities": (lambda: with_entities(f'[<!ENTITY e0 "ha">{LAUGHS}]'), "not allowed"),
    "external entity": (lambda: with_entities('[<!ENTITY e9 SYSTEM "other">]'), "not allowed"),
    "external definitions": (lambda: with_entities('SYSTEM "other"'), "not allowed"),
    "huge ids are free": (lambda: f"u,v,cost,delay\n1,{10**15},1,1\n", "2 nodes"),
    "more than fits": (lambda: "u,v\n" + "1,2\n" * 2**24, "memory ran out"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("the cap on memory needs Linux")
    folder = tmp_path_factory.mktemp("limits")
    (folder / "other").write_text('<!ENTITY e9 "fetched">')
    for at, (make, _) in enumerate(CASES.values()):
        content = make()
        (folder / str(at)).write_bytes(content.encode() if isinstance(content, str) else content)
    paths = [str(folder / str(at)) for at in range(len(CASES))]
    run = subprocess.run([sys.executable, "-c", CAPPED, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return dict(zip(CASES, map(json.loads, run.stdout.splitlines()), strict=True))


@pytest.mark.parametrize("case", CASES)
def test_under_a_cap(outcomes, case):
    assert CASES[case][1] in outcomes[case]
    assert len(outcomes[case]) < 2000
