"""The slice of the stress test that runs with the other tests, and proof that it can fail."""

import pytest

from stress import saboteurs
from stress.checks import CHECKS
from stress.watchdog import Plan, run
from stress.weights import PAIRS


def test_every_query_ends_and_is_right_on_every_pair_of_weights():
    report = run(Plan(effort=0.15), range(len(PAIRS)), most_faults=3)
    assert not report.faults, "\n".join(report.faults)
    assert min(report.queries[name] for name in CHECKS) >= 5


@pytest.mark.parametrize(
    ("draw", "verdict"),
    [(saboteurs.hanging, "hang"), (saboteurs.crashing, "crash"), (saboteurs.misled, "mismatch")],
)
def test_a_fault_is_reported_with_its_seed_and_the_run_goes_on(draw, verdict):
    report = run(Plan(("solve",), patience=0.3, draw=draw), [13, 14])
    for seed, fault in zip([13, 14], report.faults, strict=True):
        assert fault.startswith(f"solve: {verdict}")
        assert f"--replay {seed} --checks solve" in fault
