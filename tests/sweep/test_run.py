import copy
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from swtopt import InputError, load_problem, load_rotor, run_sweep
from swtopt.problem.turbine_files import turbine_texts
from swtopt.sweep.outcome import CaseOutcome
from swtopt.sweep.store import Manifest, Store

FIXTURE = Path(__file__).parents[1] / "fixtures/format-1/sweep"


@pytest.mark.slow
def test_a_sweep_in_memory_writes_nothing_and_saves_a_folder_that_resumes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run_sweep(load_problem(FIXTURE / "problem.toml"), workers=1)
    assert not any(tmp_path.iterdir())
    released = [json.loads(path.read_text()) for path in sorted(FIXTURE.glob("folder/cases/*.json"))]
    expected = [case["results"]["cp_energy"] for case in released]
    # The release summed the loads on the blade's 22 given stations, which misses about 0.4 %. It sized no blade.
    unsized = run_sweep(load_problem(FIXTURE / "problem.toml").changed({"limits.min_reserve": 0}), workers=1)
    assert [case.results["cp_energy"] for case in unsized.cases] == pytest.approx(expected, rel=5e-3)
    assert result.frames["cases"]["rotor.inertia"].tolist() == [50, 200, 50, 200]
    assert json.loads(json.dumps(result.summary)) == result.summary
    assert result.summary["keys"] == list(result.swept)
    assert "data:image/svg" in result._repr_html_()
    assert copy.copy(result).summary == copy.deepcopy(result).summary == result.summary

    pickle.loads(pickle.dumps(result)).save("saved")
    assert Path("saved/sweep.json").read_text() == (FIXTURE / "folder/sweep.json").read_text()
    assert run_sweep(FIXTURE / "problem.toml", "saved").summary == result.summary | {"computed": 0}
    with pytest.raises(InputError, match="holds a sweep"):
        result.save("saved", force=True)

    Path("saved/cases/00001.json").write_text("{")
    mended = run_sweep(FIXTURE / "problem.toml", "saved", 1)
    assert "damaged" in mended.warnings[0]
    assert json.loads(Path("saved/result.json").read_text()) == mended.summary


@pytest.mark.parametrize("name", ["rotor", "polars", "marked"])
def test_a_released_folder_resumes_until_a_file_that_it_reads_changes(name, tmp_path):
    """Versions 0.1 and 0.2 both wrote the first two folders. Only 0.2 marks a polar's confidence, as in the third."""
    copied = shutil.copytree(FIXTURE.parent, tmp_path / "copy")
    problem, folder = copied / f"sweep-sources/{name}.toml", copied / "sweep-sources" / name

    def stop(text):
        raise InterruptedError(text)

    with pytest.raises(InterruptedError, match="2 of 2 cases to run"):
        run_sweep(problem, folder, 1, stop)
    for file in ("result/blade.csv", "polar.csv"):
        lines = (copied / file).read_text().splitlines()
        (copied / file).write_text("\n".join(lines[:-3] + lines[-2:]))
    with pytest.raises(InputError, match="a file that the problem names has changed"):
        run_sweep(problem, folder, 1, stop)


def test_a_rotor_kept_in_memory_or_in_a_folder_goes_into_a_copy(rotor_file, tmp_path):
    texts, identity = turbine_texts(load_rotor(rotor_file)), Manifest(format=1, problem="", files="")
    for store in (Store(identity), Store(identity, tmp_path)):
        files = dict(store.files([store.keep(7, {}, CaseOutcome("ok", results={"gain": 0.1}, files=texts))]))
        assert set(files) == {"sweep.json", "cases/00007.json", *(f"rotors/00007/{name}" for name in texts)}
        assert files["rotors/00007/blade.csv"] in (texts["blade.csv"], texts["blade.csv"].encode())


@pytest.mark.slow
def test_an_evaluation_loads_no_optimiser():
    code = f"""import sys, swtopt
from swtopt.sweep.one_case import run_case
assert run_case(swtopt.load_problem({str(FIXTURE / "problem.toml")!r}), "evaluate", None, []).status == "ok"
assert not {{"openmdao", "matplotlib"}} & set(sys.modules)"""
    subprocess.run([sys.executable, "-c", code], check=True)
