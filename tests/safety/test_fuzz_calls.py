"""Good calls with one or two arguments made odd. Only the package's own errors may come out."""

import datetime
import inspect
import math
import os
import random
import traceback
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import boundpath as bp

TAILS, HEADS, COST, DELAY = [0, 1, 0, 2], [1, 3, 2, 3], [1, 1, 5, 5], [4, 4, 1, 1]
ROWS = list(zip(TAILS, HEADS, COST, DELAY, strict=True))
NUMBERED = bp.Network.from_edges(ROWS, jitter=[0.1, 1 / 3, 2, 0], srlg=["a", "a;b", "c", None])
NAMED = bp.Network.from_edges([(0, "x", 0.5, 1 / 3), ("x", 3, 1, 4), (0, 3, 9, 1)], False)
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "cost", "delay"])
MATRIX = scipy.sparse.coo_matrix((COST, (TAILS, HEADS)), shape=(4, 4))

SCALARS = [
    *[None, True, False, 0, 1, -1, 3, 2**63, 2**64, -(2**63), 10**400],
    *[0.5, -0.0, 5e-324, 1.7e308, math.inf, -math.inf, math.nan, 1j],
    *["", "3", "x", "hops", "geo", "srlg", "\ud800", "\0", b"3", object(), ..., print],
    *[Decimal("NaN"), Decimal("sNaN"), Decimal("1e999"), Fraction(1, 3), Fraction(10**400)],
    *[np.uint64(2**64 - 1), np.int8(3), np.float16(3), np.True_, np.str_("cost"), np.ma.masked],
    *[np.datetime64("2020"), np.timedelta64(3, "s"), datetime.timedelta(1), pd.NA, pd.NaT],
]
CONTAINERS = [
    *[[], (), {}, set(), [[]], [[0, 1], [2]], range(4), {0: 1}, NUMBERED, FRAME, MATRIX],
    *[np.array(3), np.zeros(0), np.zeros((4, 4)), np.zeros((0, 4)), np.arange(8)[::-2] // 2],
    *[np.ones(4, kind) for kind in (">i4", "U1", "S1", "c16", "M8[s]", "g", "i4,i4")],
    *[np.ma.masked_equal([0, 1, 2, 3], 1), pd.Series([0, 1, None, 3], dtype="Int64")],
    [np.arange(2), np.arange(2), np.arange(3), np.arange(2)],
]
ODD = [
    *SCALARS,
    *CONTAINERS,
    *([0, 1, 2, value] for value in SCALARS),
    *([(0, 1, value, 1)] for value in SCALARS),
    *([(value, 1, 1, 1)] for value in SCALARS),
    *({"hops": value} for value in SCALARS),
    *({value: 1} for value in (None, 3, "srlg", "jitter", "cost", ("a",))),
]

_CALLS_OF_EACH = int(os.environ.get("BOUNDPATH_FUZZ_CALLS", 600))
QUERY = {"source": 0, "target": 3, "max_delay": 5}
DEMANDS = {"targets": 3, "volumes": [2, 3], "capacity": 4}
CALLS = [
    *[
        call
        for net in (NUMBERED, NAMED)
        for call in [
            (bp.solve, {"network": net, **QUERY}),
            (bp.solve, {"network": net, **QUERY, "method": "guided-kbfm"}),
            (bp.solve, {"network": net, **QUERY, "method": "dp-cost", "memory_limit": 2**24}),
            (bp.solve_many, {"network": net, "sources": [0] * 4, "targets": 3, "max_delay": 5}),
            (bp.solve_many, {"network": net, "sources": 0, "targets": 3, "method": "kbfm"}),
            (bp.solve_from, {"network": net, "source": 0}),
            (bp.widest_path, {"network": net, **QUERY, "width": "cost"}),
            (bp.place, {"network": net, "sources": [0, 0], **DEMANDS}),
            (bp.pareto_front, {"network": net, **QUERY}),
            (bp.best_paths, {"network": net, **QUERY}),
            (bp.disjoint_pair, {"network": net, **QUERY, "max_delay": 9}),
            (bp.least_delays, {"network": net, "target": 3}),
            (bp.hard_query, {"net": net}),
            (net.where, {"mask": net["cost"] > 1}),
            (net.without, {}),
            (net.with_weights, {"extra": net["cost"]}),
            (net.prepare, {}),
            (net.__getitem__, {"attribute": "cost"}),
            (net.__contains__, {"node": 0}),
            (net.__eq__, {"other": net}),
        ]
    ],
    (bp.Network.from_edges, {"edges": ROWS, "extra": COST}),
    (bp.Network.from_arrays, {"tails": TAILS, "heads": HEADS, "cost": COST, "delay": DELAY}),
    (bp.Network.from_networkx, {"graph": NUMBERED.to_networkx()}),
    (bp.Network.from_pandas, {"frame": FRAME}),
    (bp.Network.from_scipy, {"cost": MATRIX, "delay": MATRIX}),
    (bp.grid, {"width": 2, "height": 2}),
    (bp.harary, {"degree": 2, "nodes": 5}),
]


@pytest.mark.filterwarnings("ignore:a limit ran out")
@pytest.mark.filterwarnings("ignore:elementwise comparison failed")  # NumPy 1.24: a date == a span.
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("function", "good"), CALLS, ids=[call[0].__name__ for call in CALLS])
def test_only_our_errors_come_out(function, good):
    function(**good)
    parameters = inspect.signature(function).parameters.values()
    names = sorted({*good, *(p.name for p in parameters if p.kind is not p.VAR_KEYWORD)})
    changes = [{name: odd} for name in names for odd in ODD]
    rng = random.Random(1)
    changes += [{**rng.choice(changes), **rng.choice(changes)} for _ in range(100)]
    changes = rng.sample(changes, min(len(changes), _CALLS_OF_EACH))
    faults = {}
    for change in changes:
        try:
            try:
                function(**{**good, **change})
            except bp.BoundpathError as error:
                assert str(error)
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            frame = [frames[0], *(frame for frame in frames if "boundpath" in frame.filename)][-1]
            fault = f"{Path(frame.filename).name}:{frame.lineno} {error!r:.90}"
            faults.setdefault(fault, f"FAULT {fault} from {change!r:.120}")
    assert not faults, "\n".join(faults.values())


@pytest.mark.parametrize("duration", [np.timedelta64(3, "s"), np.timedelta64(3, "ns")], ids=str)
def test_a_duration_is_no_number(duration):
    for call in [
        lambda: bp.solve(NUMBERED, 0, 3, duration),
        lambda: bp.solve(NUMBERED, 0, 3, time_limit=duration),
        lambda: bp.best_paths(NUMBERED, 0, 3, count=duration),
        lambda: bp.grid(duration, 2),
        lambda: NUMBERED.without(edges=[duration]),
    ]:
        with pytest.raises(bp.InputError):
            call()


@pytest.mark.parametrize(
    "call",
    [
        lambda: bp.solve(NUMBERED, np.timedelta64(3, "s"), 3),
        lambda: bp.solve_many(NUMBERED, [0, np.timedelta64(3, "s")], 3),
        lambda: NUMBERED.with_weights(cost=MATRIX),
    ],
    ids=["a duration as a node", "a duration among nodes", "sparse matrix"],
)
def test_what_only_seems_a_number_or_a_sequence_is_refused(call):
    with pytest.raises(bp.BoundpathError):
        call()


def test_a_number_beyond_any_float():
    assert set(bp.solve_from(NAMED, 0, 10**400)) == {0, "x", 3}
    with pytest.raises(bp.InputError, match="factor"):
        bp.hard_query(NAMED, 10**400)


def test_an_array_does_not_name_an_attribute():
    with pytest.raises(bp.InputError, match="named by text"):
        bp.Network.from_networkx(NUMBERED.to_networkx(), cost=np.ones(4))
