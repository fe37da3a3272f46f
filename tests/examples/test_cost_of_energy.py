import runpy
import sys
from pathlib import Path
from types import SimpleNamespace

import openmdao.api as om
import pytest

import swtopt

pytestmark = pytest.mark.slow
EXAMPLE = str(Path(__file__).parents[2] / "examples/cost_of_energy.py")


@pytest.fixture(scope="module")
def example():
    return SimpleNamespace(**runpy.run_path(EXAMPLE))


@pytest.fixture(scope="module")
def folder(example, tmp_path_factory):
    out = tmp_path_factory.mktemp("example") / "my run"
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(out.parent)
        patch.setitem(example.PROBLEM, "simulation", {"seeds": 2, "duration": 30})
        example.main(out)
    return out


def cases(path):
    return om.CaseReader(path).get_cases("driver")


def test_it_restarts_from_the_last_case_and_lowers_the_cost(folder):
    first, second = cases(folder / "first.sql"), cases(folder / "second.sql")
    assert second[0]["cost_of_energy"] == pytest.approx(first[-1]["cost_of_energy"], rel=1e-9)
    assert second[-1]["cost_of_energy"] < 0.97 * first[0]["cost_of_energy"]
    assert [path.name for path in folder.parent.iterdir()] == ["my run"]


def test_its_report_is_on_that_turbine_whose_blade_holds(folder):
    last, result = cases(folder / "second.sql")[-1], swtopt.load_result(folder / "result")
    assert float(result.rotor.tip_radius) == pytest.approx(last["tip_radius"].item(), rel=1e-6)
    assert float(result.rotor.hub_height) == pytest.approx(last["hub_height"].item(), rel=1e-6)
    figures = result.rotors[2].disciplines
    assert result.converged and figures["structure"].reserve >= 1 and figures["fatigue"].life >= 20
    assert (folder / "result/report.html").exists()


def test_another_start_reaches_the_same_size(example, folder, tmp_path):
    other = example.cheapest_energy(4.0, tmp_path / "cases.sql")
    other.run_driver()
    other.cleanup()
    last = cases(folder / "second.sql")[-1]
    assert 2.1 < last["tip_radius"] < 4.4 and 9 < last["hub_height"] < 29, "a bound would hold any start"
    for name in ("tip_radius", "hub_height"):
        assert other.get_val(name) == pytest.approx(last[name], rel=0.01)


def test_an_earlier_recording_is_kept(tmp_path, monkeypatch):
    (tmp_path / "first.sql").write_text("earlier")
    monkeypatch.setattr(sys, "argv", [EXAMPLE, "--out", str(tmp_path)])
    with pytest.raises(SystemExit, match="2"):
        runpy.run_path(EXAMPLE, run_name="__main__")
    assert (tmp_path / "first.sql").read_text() == "earlier"
