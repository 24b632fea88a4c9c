import numpy as np
import pytest
from scipy import sparse

import boundpath as bp

ENTRIES = ([1, 0, 0], [2, 2, 1])


def matrix(values, entries=ENTRIES, kind=sparse.coo_array):
    return kind((values, entries), shape=(4, 4))


def edges(net):
    return np.column_stack([net.tails, net.heads, net["cost"], net["delay"]]).tolist()


@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "lil", "dok"])
def test_explicit_zeros_are_edges(kind, layout):
    costs = matrix([0, 5, 0], kind=kind).asformat(layout)
    net = bp.Network.from_scipy(costs, matrix([0, 1, 7]).tocsc())
    assert edges(net) == [[0, 1, 0, 7], [0, 2, 5, 1], [1, 2, 0, 0]]
    assert net.node_count == 4
    assert list(bp.solve(net, 0, 2, max_delay=7).nodes) == [0, 1, 2]


def test_an_entry_stored_twice_is_summed_and_the_input_is_left_alone():
    twice = matrix([1, 2], ([0, 0], [1, 1]))
    assert edges(bp.Network.from_scipy(twice, twice)) == [[0, 1, 3, 3]]
    assert twice.nnz == 2


def test_undirected_takes_a_symmetric_pair_once_and_an_unequal_pair_twice():
    entries = ([0, 1, 1, 2, 3, 3], [1, 0, 2, 1, 0, 3])
    net = bp.Network.from_scipy(
        matrix([1, 1, 2, 2, 3, 4], entries), matrix([5, 5, 6, 7, 8, 9], entries), directed=False
    )
    assert edges(net) == [[0, 1, 1, 5], [1, 2, 2, 6], [2, 1, 2, 7], [3, 0, 3, 8], [3, 3, 4, 9]]


def test_dense_arrays_mark_no_edge_by_zero_infinity_or_a_mask():
    costs, delays = np.array([[0, 0], [np.inf, 2]]), np.array([[0, 3], [np.inf, 0]])
    assert edges(bp.Network.from_scipy(costs, delays)) == [[0, 1, 0, 3], [1, 1, 2, 0]]
    masked = np.ma.array([[0, 4], [4, 4]], mask=[[0, 1], [1, 1]])
    assert edges(bp.Network.from_scipy(masked, masked)) == [[0, 0, 0, 0]]
    assert edges(bp.Network.from_scipy(sparse.csr_array(delays[:1, 1:]), costs[1:, 1:])) == [
        [0, 0, 3, 2]
    ]


def test_an_empty_matrix_gives_isolated_nodes():
    net = bp.Network.from_scipy(sparse.csr_array((3, 3)), sparse.csr_array((3, 3)), directed=False)
    assert (net.node_count, net.edge_count) == (3, 0)


@pytest.mark.parametrize(
    ("delays", "message"),
    [
        (matrix([1, 1], ([0, 0], [1, 2])), r"\(1, 2\) is in the cost matrix, but its delay is"),
        (matrix([1, -1, 1]), r"delay of edge 1 \(0, 2\) is negative"),
        (matrix([1j, 1, 1]), "real numbers"),
        (sparse.csr_array((5, 5)), r"\(4, 4\) but the delay matrix is \(5, 5\)"),
        (sparse.csr_array((4, 5)), "must be square"),
        ("delay", "sparse matrix or a NumPy array, not str"),
    ],
)
def test_mistakes_are_named(delays, message):
    with pytest.raises(bp.InputError, match=message):
        bp.Network.from_scipy(matrix([1, 2, 3]), delays)
