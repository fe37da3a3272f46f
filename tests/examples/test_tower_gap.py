import json
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import swtopt

EXAMPLE = Path(__file__).parents[2] / "examples/tower_gap.py"


def test_the_disciplines_table_and_limit_are_read_from_a_file_and_checked(tmp_path, reference_problem):
    tower, path = runpy.run_path(str(EXAMPLE))["Tower"](), tmp_path / "site.toml"
    text = reference_problem.source.read_text(encoding="utf-8").replace(
        "[limits]", '[limits]\nmin_tower_gap = "baseline"'
    )
    path.write_text(text + "[tower]\ndistance = 0.02\n", encoding="utf-8")
    problem = swtopt.load_problem(path, [tower])
    assert (problem.tower.distance, problem.limits.min_tower_gap) == (0.02, "baseline")
    with pytest.raises(swtopt.InputError, match=r"tower\.distance = -1"):
        problem.changed({"tower.distance": -1})
    with pytest.raises(swtopt.InputError, match="is not a known key"):
        swtopt.load_problem(path)


@pytest.mark.slow
def test_the_blade_clears_its_tower_and_the_result_tells_of_it(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["tower_gap.py", "--out", str(tmp_path / "r")])
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    result, summary = swtopt.load_result(tmp_path / "r"), json.loads((tmp_path / "r/result.json").read_bytes())
    baseline, design = (
        0.08 - 0.75 * one.chord * np.sin(np.radians(one.twist)) for one in (result.turbines["baseline"], result.rotor)
    )
    assert result.converged and baseline.min() < 0.0485 and design.min() == pytest.approx(0.0575, abs=1e-4)
    assert summary["rotors"][2]["tower"]["min_gap"] == pytest.approx(design.min()) and result.summary == summary
    assert next(row for row in result.constraints if row.name == "min_tower_gap").active
    report = (tmp_path / "r/report.html").read_text(encoding="utf-8")
    assert "<h2>The tower</h2>" in report and "Gap to the tower, mm" in report
