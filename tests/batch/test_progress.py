"""The bar of `progress=True`, in a new interpreter so that what it loads and leaves can be seen."""

import subprocess
import sys

import pytest

START = """
import io, sys, threading
import boundpath as bp

def batch():
    net = bp.Network.from_edges([(0, 1, 1, 1)])
    assert bp.solve_many(net, 0, 1, [1, 2, 3], progress=True).cost.tolist() == [1, 1, 1]

class Broken(io.StringIO):
    def write(self, text):
        raise BrokenPipeError
"""


def stderr_of(code):
    done = subprocess.run([sys.executable, "-c", START + code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


def test_tqdm_is_loaded_late_and_leaves_no_thread():
    code = "assert 'tqdm' not in sys.modules; batch(); assert threading.active_count() == 1"
    assert "3/3" in stderr_of(code)


@pytest.mark.parametrize("stream", ["None", "Broken()"])
def test_a_batch_outlives_its_terminal(stream):
    code = f"sys.stderr = {stream}\ntry: batch()\nfinally: sys.stderr = sys.__stderr__"
    assert stderr_of(code) == ""
