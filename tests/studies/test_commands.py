import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
MANUAL = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/**/*.md"))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        "benchmarks",
        "benchmarks.against",
        "benchmarks.sweep",
        "calibration",
        "measured_rotors",
        "reynolds_paper",
        "safe_defaults",
        "five_conditions",
        "three_kilowatt_paper",
        "tunnel_polars",
        "turbulence_paper",
        "when_it_pays",
    ],
)
def test_a_study_starts_as_the_manual_says(name):
    assert re.search(rf"python -m studies\.{re.escape(name)}[ `]", MANUAL)
    command = [sys.executable, "-m", f"studies.{name}", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert done.stdout.startswith(f"usage: python -m studies.{name}")
