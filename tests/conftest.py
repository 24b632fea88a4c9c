import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def data():
    """The folder of third-party networks and published answers, which is not in the repository."""
    default = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("BOUNDPATH_DATA", default))
    if not folder.is_dir():
        why = f"no reference data in {folder}; set BOUNDPATH_DATA to the folder that holds it"
        if os.environ.get("CI") == "true":
            pytest.fail(why)
        pytest.skip(why)
    return folder
