"""What a release promises: its files keep opening. The manual's examples, in test_docs.py, stand for its names."""

import shutil
from pathlib import Path

import pytest

import swtopt as package
from swtopt import components

FORMAT_1 = Path(__file__).parent / "fixtures/format-1"


def test_public_names_load_and_are_described():
    for module in (package, components):
        assert all(getattr(module, name).__doc__ for name in module.__all__)


def test_problem_file_opens():
    problem = package.load_problem(FORMAT_1 / "problem.toml")
    assert (problem.rotor.tip_radius, problem.limits.max_planform, problem.baseline.polars) == (3.3, 0.85, "polar.csv")


def test_result_folder_opens_whole_and_its_rotors_give_their_recorded_cp():
    result = package.load_result(FORMAT_1 / "result")
    assert result.converged and result.summary["problem"]["name"] == "Format 1"
    for entry, folder in zip(result.summary["rotors"], ("baseline", "optimised-baseline", "."), strict=True):
        rotor = package.load_rotor(FORMAT_1 / "result" / folder / "rotor.toml")
        as_released, now = (
            package.performance(one, 5.0, entry["rpm"]).cp for one in (package.on_given_stations(rotor), rotor)
        )
        assert float(as_released) == pytest.approx(entry["steady_cp"], rel=1e-4)
        assert float(now) == pytest.approx(entry["steady_cp"], rel=5e-3)  # trapezoids on 22 stations are 0.4 % low
        assert rotor.torque_gain == pytest.approx(entry["torque_gain"])


@pytest.mark.parametrize(
    ("file", "load"),
    [
        ("problem.toml", package.load_problem),
        ("result/rotor.toml", package.load_rotor),
        ("result/result.json", lambda path: package.load_result(path.parent)),
    ],
)
def test_a_newer_format_gets_a_clear_message(tmp_path, file, load):
    path = shutil.copytree(FORMAT_1, tmp_path / "copy") / file
    text = path.read_text(encoding="utf-8").replace("format = 1", "format = 2").replace('"format": 1', '"format": 2')
    path.write_text(text, encoding="utf-8")
    with pytest.raises(package.InputError, match="Upgrade swtopt"):
        load(path)
