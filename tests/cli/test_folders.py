"""What --force may and may not replace."""

import json
import shutil
from pathlib import Path

import pytest

FORMAT_1 = Path(__file__).parents[1] / "fixtures/format-1"


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture
def result(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "result", tmp_path / "result")
    (folder / ".swtopt").write_text(json.dumps([path.relative_to(folder).as_posix() for path in folder.rglob("*")]))
    return folder


@pytest.mark.parametrize("source", [".", "rotor.toml", "baseline"])
@pytest.mark.parametrize(
    "command",
    [
        ["export", "--to", "stl"],
        ["simulate", "--wind", 5],
        ["performance", "--wind", 5, "--tsr", 6],
        ["scale", "sweep"],
        ["compare", "sg6043", "--problem", FORMAT_1 / "problem.toml"],
    ],
    ids=lambda command: command[0],
)
def test_no_command_replaces_the_design_that_it_reads(swtopt, result, command, source):
    before = files(result)
    assert "holds the input" in swtopt(*command, result / source, "--out", result, "--force", status=2).stderr
    assert files(result) == before


def test_an_input_that_the_user_added_is_kept_and_a_folder_within_serves(swtopt, result):
    swtopt("export", result, "--to", "csv", "--aerofoil", "sg6043", "--out", result / "new")
    mine = shutil.copy(result / "aerofoil.dat", result / "new/mine.dat")
    swtopt("export", result, "--to", "csv", "--aerofoil", mine, "--out", result / "new", "--force")
    assert Path(mine).exists() and (result / "rotor.toml").exists()


def test_a_sweep_is_never_replaced(swtopt, result, tmp_path):
    sweep = shutil.copytree(FORMAT_1 / "sweep/folder", tmp_path / "sweep")
    assert "holds a sweep" in swtopt("export", result, "--to", "csv", "--out", sweep, "--force", status=2).stderr


def test_inspect_knows_a_folder_whose_result_states_no_format(swtopt, result, tmp_path):
    done = swtopt("performance", result / "result.json", "--wind", 5, "--tsr", 110, "--out", tmp_path / "maps")
    assert "use --rpm" in done.stderr
    assert swtopt("inspect", tmp_path / "maps", "--json").data["kind"] == "result"
