"""A large batch builds the index of `prepare` for itself, whatever it runs on."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

import boundpath as bp
from boundpath._cli import blocks, main
from boundpath._network.scaled_graph import ScaledGraph

SIDE, COUNT = 72, 2500


@pytest.fixture(scope="module")
def net():
    """As sparse as roads. With weights of 1 to 3, so that many paths tie."""
    grid = bp.grid(SIDE, SIDE, max_weight=4)
    return grid.where(np.random.default_rng(1).random(grid.edge_count) < 0.75)


@pytest.fixture(scope="module")
def queries(net):
    sources, targets = np.random.default_rng(2).integers(SIDE**2, size=(2, COUNT))
    steps = abs(sources // SIDE - targets // SIDE) + abs(sources % SIDE - targets % SIDE)
    return sources, targets, 2 * steps


@pytest.fixture
def builds(monkeypatch):
    """Has an item for each index that this process builds."""
    seen, prepared = [], ScaledGraph.prepared
    monkeypatch.setattr(ScaledGraph, "prepared", lambda *given: seen.append(1) or prepared(*given))
    return seen


def test_is_built_once_and_gives_the_same_paths_on_any_threads_or_workers(net, queries, builds):
    alone = bp.solve_many(net, *queries, threads=1)
    assert (len(builds), net.prepared) == (1, False)
    assert COUNT / 2 < alone.found.sum() < COUNT
    edges = [path and path.edges for path in alone]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        for options in {"threads": 3}, {"progress": lambda *_: None}, {"executor": pool}:
            assert [
                path and path.edges for path in bp.solve_many(net, *queries, **options)
            ] == edges
    assert len(builds) == 3, "the workers alone build theirs"
    plain = bp.solve_many(net, *(column[:150] for column in queries))
    assert len(builds) == 3
    assert np.array_equal([plain.cost, plain.delay], [alone.cost[:150], alone.delay[:150]])


def test_is_not_built_where_it_would_not_pay(net, queries, builds):
    sources, targets, bounds = queries
    bp.solve_many(net, sources, np.maximum(sources - 1, 0), 4)
    bp.solve_many(net, sources[0], targets, bounds)
    assert not builds
    bp.solve_many(net.prepare(), *queries)
    assert len(builds) == 1


def test_the_command_decides_by_its_first_block_also_when_it_resumes(
    net, queries, builds, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(blocks, "BLOCK_ROWS", COUNT - 100)
    bp.write(net, "net.npz")
    np.savetxt("queries.csv", np.transpose(queries), "%d", ",")
    line, file = ["batch", "net.npz", "queries.csv", "-o", "a.csv", "--resume"], tmp_path / "a.csv"
    assert (main(line), len(builds)) == (0, 1)
    lines = file.read_text().splitlines(keepends=True)
    for kept in COUNT - 150, COUNT - 50:
        file.write_text("".join(lines[:kept]))
        assert (main([*line, "--threads", "1"]), file.read_text()) == (0, "".join(lines))
    assert len(builds) == 3
