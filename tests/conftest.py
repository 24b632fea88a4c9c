import os
import signal
from pathlib import Path

import numpy as np
import pytest

import boundpath as bp


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_is_heard():
    """A shell starts a background job with SIGINT ignored, and the tests of Ctrl-C need it."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def data():
    """The folder of third-party networks and published answers, which is not in the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("BOUNDPATH_DATA", default))
    if folder == Path("none"):
        pytest.skip("BOUNDPATH_DATA=none asks to do without the reference data")
    if not folder.is_dir():
        why = f"no reference data in {folder}; set BOUNDPATH_DATA to the folder that holds it"
        if os.environ.get("CI") == "true":
            pytest.fail(why)
        pytest.skip(why)
    return folder


@pytest.fixture(scope="session")
def new_york(data):
    """With only the first arc of each (tail, head), as the published answers have it."""
    cost, delay = (data / "dimacs" / f"USA-road-{kind}.NY.gr.gz" for kind in "dt")
    net = bp.read(cost, delay_file=delay)
    first = np.zeros(net.edge_count, dtype=bool)
    first[np.unique(net.tails * (net.node_count + 1) + net.heads, return_index=True)[1]] = True
    return net.where(first)


def pytest_make_parametrize_id(val, argname):
    """Compressed bytes hold the time, and parallel workers must agree on each test's name."""
    return argname if isinstance(val, bytes) else None
