"""WISDEM itself runs the windIO export: from the `benchmark` extra, or in the Python that SWTOPT_TEST_WISDEM names."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from swtopt import export_rotor, make_rotor, performance, rpm_at
from swtopt.structure.beam import blade_mass

PYTHON = os.environ.get("SWTOPT_TEST_WISDEM") or (find_spec("wisdem") and sys.executable)
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not PYTHON, reason="WISDEM is not installed")]

WIND, RATIO = 5.0, 6.0  # WISDEM's CCBlade runs in 5 m/s
RADIUS = np.linspace(0.5, 3.3, 12)
SECTIONS = {
    "one shape": {"aerofoils": "sg6043", "structure": {"material": "glass_fibre", "wall": 0.002}, "hub_height": 15},
    "two shapes": {"aerofoils": ["naca4418", "sg6043"], "aerofoil": (RADIUS > 1.5).astype(int)},
    "polars of one thickness": {"polars": ["sg6040-n9-tripped", "sg6043-n9"], "aerofoil": (RADIUS > 1.5).astype(int)},
    "stall delay": {"polars": "sg6043-n9", "rotational_correction": True},
}


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    """Each rotor, and what WISDEM finds for it. One process runs them all, because WISDEM is slow to import."""
    folder, rotors = tmp_path_factory.mktemp("wisdem"), {}
    for name, sections in SECTIONS.items():
        rotors[name] = make_rotor(RADIUS, 0.75 / (RADIUS + 1), 21 / RADIUS - 5, tip_speed_ratio=RATIO, **sections)
        export_rotor(rotors[name], "windio", folder / name)
    command = [PYTHON, Path(__file__).with_name("run_wisdem.py"), *folder.glob("*/turbine.yaml")]
    run = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr[-2000:]
    return {name: (rotor, json.loads((folder / name / "turbine.json").read_text())) for name, rotor in rotors.items()}


@pytest.mark.parametrize("sections", SECTIONS)
def test_wisdem_runs_the_export_and_finds_our_cp_and_mass(sections, runs):
    rotor, found = runs[sections]
    ours = float(performance(rotor, WIND, rpm_at(RATIO, WIND, rotor.tip_radius)).cp)
    assert found["rotorse.ccblade.CP"] == pytest.approx(ours, rel=0.015)
    assert found["rotorse.rp.AEP"] > 0
    if rotor.aerofoils:
        assert found["rotorse.blade_mass"] == pytest.approx(float(blade_mass(rotor.beam()).mass), rel=0.1)
