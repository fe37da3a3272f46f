import json
import shutil
from pathlib import Path

import pytest

import swtopt
from swtopt.jobs.files.export import _site
from swtopt.jobs.site.own_problem import its_own_problem


@pytest.mark.parametrize(
    ("rotor", "wind"), [(".", 7.5), ("optimised-baseline", 7.5), ("baseline/rotor.toml", 7.5), ("mine", 5.0)]
)
def test_every_rotor_of_a_result_is_judged_at_that_results_site(tmp_path, rotor, wind):
    folder = shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/result", tmp_path / "result")
    shutil.copytree(folder / "baseline", folder / "mine")
    summary = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    summary["problem"]["site"]["wind_speed"] = 7.5
    (folder / "result.json").write_text(json.dumps(summary), encoding="utf-8")
    path = folder / rotor
    assert its_own_problem(path, swtopt.load_rotor(path)).site.wind_speed == _site(path).wind_speed == wind
