"""Tiny inputs, each of a kind that has broken some path library."""

import json
from pathlib import Path

import pytest

import boundpath as bp
from support import check_path

CASES = json.loads((Path(__file__).parent / "cases.json").read_text())
ERRORS = {
    "missing_delay": (bp.InputError, r"delay of edge 0 \('s', 'a'\) is missing"),
    "nan_cost": (bp.InputError, r"cost of edge 1 \('a', 't'\) is missing or NaN"),
    "negative_cost": (bp.InputError, r"cost of edge 2 \('a', 't'\) is negative: -4"),
    "delay_is_text": (bp.InputError, r"delay of edge 0 \('s', 'a'\) is not a number: 'slow'"),
    "unknown_source": (bp.UnknownNodeError, "node 12 is not in the network"),
    "cost_sum_wraps_64_bits": (bp.InputError, "sum of cost .* overflow"),
}


def decode(value):
    if isinstance(value, dict):
        return float(value["float"])
    return tuple(value) if isinstance(value, list) else value


def solve(case):
    edges = [tuple(map(decode, edge)) for edge in case["edges"]]
    net = bp.Network.from_edges(edges, directed=case["directed"])
    query = decode(case["source"]), decode(case["target"]), case["max_delay"]
    path = bp.solve(net, *query)
    check_path(net, path, *query)
    return path


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    expect = case["expect"]
    if case["name"] in ERRORS:
        assert case.get("or_error") or expect.startswith("error")
        kind, message = ERRORS[case["name"]]
        with pytest.raises(kind, match=message):
            solve(case)
    elif expect == "infeasible":
        with pytest.raises(bp.NoPathError):
            solve(case)
    else:
        path = solve(case)
        assert (path.cost, path.delay) == (expect["cost"], expect["delay"])
        assert list(path.nodes) == [decode(node) for node in expect["nodes"]]
        assert path.optimal
