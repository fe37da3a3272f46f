import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder that holds `validation/` and `files/`, which are not ours to distribute."""
    folder = os.environ.get("SWTOPT_TEST_DATA")
    if not folder:
        pytest.skip("SWTOPT_TEST_DATA is not set")
    return Path(folder).resolve()
