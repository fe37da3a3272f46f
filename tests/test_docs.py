"""The manual, run as a reader would run it."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
import tomllib
from contextlib import chdir
from pathlib import Path
from typing import NamedTuple
from unittest.mock import Mock, patch

import numpy as np
import pandas as pd
import pytest
import trimesh
import typer
from openmdao.core.driver import Driver

import swtopt as package
from swtopt import Transition, Workbench, analyse, disciplines, load_problem, load_result
from swtopt.cli import app

ROOT = Path(__file__).parents[1]
README, TUTORIAL, HOW_TO = ROOT / "README.md", ROOT / "docs/tutorial/first-design.md", ROOT / "docs/how-to/recipes.md"
CHARGER, NOTEBOOK = ROOT / "docs/tutorial/timber-charger.md", ROOT / "docs/tutorial/explore-a-rotor.ipynb"
PAGES = sorted((ROOT / "docs").rglob("*.md"))
FENCE = re.compile(r"(?:Save\sthis\sas\s`([^`]+)`:\n\n)?^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


class Block(NamedTuple):
    file: str
    language: str
    text: str


def blocks(page, language=None):
    found = [Block(*match) for match in FENCE.findall(page.read_text(encoding="utf-8"))]
    return [block for block in found if language in (None, block.language)]


def commands(block):
    lines = block.text.replace("\\\n", " ").splitlines() if block.language == "sh" else []
    return [words for line in lines if (words := shlex.split(line, comments=True))]


def run_python(block):
    names = {"__name__": "__main__"}
    exec(block.text, names)
    return names


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each relative link."""
    targets = re.findall(r"\]\((?![a-z]+:)([^)\s#]*)#?([^)\s]*)", re.sub(r"`[^`]*`", "", prose(page)))
    return [((page.parent / path).resolve() if path else page.resolve(), anchor) for path, anchor in targets]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def clone(folder):
    for name in ("examples", "problems"):
        shutil.copytree(ROOT / name, folder / name)
    return folder


def follow(page, swtopt, folder):
    with chdir(clone(folder)):
        for block in blocks(page):
            if block.file:
                Path(block.file).write_text(block.text, encoding="utf-8")
            elif block.language == "python":
                run_python(block)
            else:
                assert block.language == "sh", f"neither a file to save nor something to run:\n{block.text}"
            for program, *arguments in commands(block):
                if program == "swtopt":
                    swtopt(*arguments)
                else:
                    assert program == "python"
                    subprocess.run([sys.executable, *arguments], check=True)
    return folder


@pytest.fixture(scope="module")
def tutorial(swtopt, tmp_path_factory):
    """The folder that the first tutorial leaves behind."""
    return follow(TUTORIAL, swtopt, tmp_path_factory.mktemp("tutorial"))


@pytest.fixture(scope="module")
def charger(swtopt, tmp_path_factory):
    """The folder that the second one leaves."""
    return follow(CHARGER, swtopt, tmp_path_factory.mktemp("charger"))


@pytest.mark.slow
def test_tutorial_has_the_outcomes_that_it_states(tutorial):
    gust, design, own = (load_result(tutorial / "results" / name) for name in ("gust", "tutorial", "own-problem"))
    assert gust.gain.total.low > 0 and gust.rotors[-1].planform > gust.rotors[0].planform
    assert design.expected_gain.value == pytest.approx(0.01, abs=0.003) and design.recommended == "optimised-baseline"
    assert all(rotor.strength.holds for rotor in design.rotors)
    assert 3 * own.rotors[-1].disciplines["structure"].blade_mass < 60.1
    assert own.rotors[-1].strength.holds and own.expected_gain.value == pytest.approx(0.002, abs=0.002)


@pytest.mark.slow
def test_the_synthetic_record_gives_the_wind_that_it_was_made_from(swtopt, tmp_path):
    made = runpy.run_path(str(ROOT / "examples/make_mast.py"))
    folder = follow(ROOT / "docs/how-to/wind-records.md", swtopt, tmp_path)
    site = json.loads((folder / "results/site/result.json").read_text(encoding="utf-8"))
    assert "SYNTHETIC" in (folder / "mast.csv").read_text(encoding="utf-8").splitlines()[0]
    assert site["weibull_shape"] == pytest.approx(made["WEIBULL_SHAPE"], rel=0.01)
    assert site["weibull_scale"] == pytest.approx(made["WEIBULL_SCALE"] * (15 / 10) ** 0.2, rel=0.01)


@pytest.mark.slow
def test_tutorial_ends_with_a_blade_in_millimetres(tutorial):
    blade = trimesh.load(tutorial / "results/tutorial-stl/blade.stl")
    assert blade.is_watertight
    assert blade.bounds[:, 2] == pytest.approx([165, 3300])


@pytest.mark.slow
def test_charger_holds_and_has_the_figures_that_its_tutorial_states(charger):
    result = load_result(charger / "results/charger")
    own, _, design = result.summary["rotors"]
    assert result.converged and len(result.warnings) == 2 and result.recommended == "."
    assert own["expected"]["energy"] == pytest.approx(1270, rel=0.03)
    assert own["structure"]["reserve"] == pytest.approx(0.67, abs=0.02) and not result.rotors[0].strength.breaks
    assert [one.kind for one in result.changes] == ["generator", "blade", "pitch", "voltage"]
    assert [one.gain.value for one in result.changes] == pytest.approx([0.09, 0.07, 0.04, -0.06], abs=0.015)
    assert [one.reserve for one in result.changes] == pytest.approx([0.54, 1.0, 0.67, 0.30], abs=0.02)
    assert result.predicted_gain == pytest.approx(result.expected_gain.value, abs=0.02)
    assert [one["loads"]["thrust"] for one in (own, design)] == pytest.approx([160, 160], rel=0.02)
    assert design["loads"]["furl_wind"] < own["loads"]["furl_wind"] == pytest.approx(10.0)
    assert design["load_loss_rpm"] == pytest.approx(1100, rel=0.1)
    assert np.all(np.ptp(result.rotor.loft().refined(4).points[..., :2], axis=(0, 1)) < [0.0401, 0.1241])
    sheet = (charger / "results/charger/workshop.html").read_text(encoding="utf-8")
    assert "Solid timber" in sheet and "at a mean wind of 5 m/s and 18 % turbulence, the blade holds" in sheet
    lives = [Workbench(result.rotor).look(mean_wind=wind).strength.life for wind in (5, 5.5)]
    assert lives == pytest.approx([25, 1.6], rel=0.2)
    assert (charger / "results/charger-templates/sections.dxf").exists()


@pytest.mark.slow
def test_charger_has_the_power_curve_of_its_tutorial(charger):
    curve = json.loads((charger / "results/charger-curve/result.json").read_text(encoding="utf-8"))
    found = pd.DataFrame(curve["points"]).set_index("wind_speed")[["rpm", "electrical_power", "current"]]
    rows = re.findall(r"^\| (\d.*) \|$", prose(CHARGER), re.MULTILINE)
    stated = np.array([row.split("|") for row in rows], dtype=float)
    assert found.loc[stated[:, 0]].to_numpy() == pytest.approx(stated[:, 1:], rel=0.05)


@pytest.mark.slow
def test_notebook_runs(tmp_path):
    import nbformat  # of the extra `docs`, which only slow tests need
    from nbclient import NotebookClient

    notebook = nbformat.read(NOTEBOOK, as_version=4)
    nbformat.validate(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell("print([*cp.max(), curve.summary['yearly_energy'], lift_slope])"))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    light, strong, energy, lift_slope = json.loads(notebook.cells[-1].outputs[0].text)
    assert 0.3 < light < strong < 16 / 27
    in_the_wind = 0.5 * 1.225 * np.pi * 1.2**2 * 6 / np.pi * 5**3 * 8.76  # kWh in a year of Rayleigh winds
    assert 0.15 < energy / in_the_wind < strong
    assert lift_slope == pytest.approx(2 * np.pi * np.pi / 180, rel=0.15)
    shown = {kind for cell in notebook.cells for output in cell.get("outputs", []) for kind in output.get("data", {})}
    assert {"text/html", "image/png"} <= shown


def test_notebook_is_kept_without_outputs():
    cells = json.loads(NOTEBOOK.read_text(encoding="utf-8"))["cells"]
    assert cells and not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)


@pytest.mark.parametrize(
    "recipe",
    [block.text for block in blocks(HOW_TO, "toml") if not block.file],
    ids=lambda text: "+".join(tomllib.loads(text)),
)
def test_recipe_is_a_valid_change_to_the_reference_problem(recipe):
    reference_problem, changes = load_problem(ROOT / "problems/reference-site.toml"), {}
    for name, table in tomllib.loads(recipe).items():
        changes |= {f"{name}.{key}": table[key] for key in table} if isinstance(table, dict) else {name: table}
    assert reference_problem.changed(changes).model_dump() != reference_problem.model_dump()


def test_recipe_for_a_rotor_file_gives_a_working_rotor(swtopt, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in blocks(HOW_TO):
        if block.file:
            Path(block.file).write_text(block.text, encoding="utf-8")
    (point,) = swtopt("performance", "my-rotor.toml", "--wind", 5, "--tsr", 6, "--json").data["points"]
    assert 0.3 < point["cp"] < 16 / 27


@pytest.mark.slow
def test_recipes_in_python(tutorial, monkeypatch):
    """A whole design is slow, so only its call is checked. The next test runs the component, and others the driver."""
    monkeypatch.chdir(tutorial)
    names = {}
    with patch("swtopt.run_design", autospec=True) as run_design:
        for block in blocks(HOW_TO, "python"):
            names |= run_python(block)
    assert isinstance(run_design.call_args.kwargs["driver"](), Driver)
    assert 60 < names["on_dynamo"].mean_rpm < 120

    power, chord, step = names["power"], np.asarray(names["rotor"].chord), 1e-6
    difference = (power(chord * (1 + step)) - power(chord * (1 - step))) / (2 * step)
    assert float(names["gradient"] @ chord) == pytest.approx(float(difference), rel=1e-4)


@pytest.mark.slow
def test_the_page_on_reuse_runs():
    (block,) = blocks(ROOT / "docs/how-to/reuse.md", "python")
    assert np.all(run_python(block)["problem"].get_val("power") > 0)


@pytest.mark.slow
def test_recipes_limit_the_least_pressure_and_the_moment_at_an_angle(reference_problem, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    limits = next(block.text for block in blocks(HOW_TO, "toml") if "least_pressure" in block.text)
    short = "[simulation]\nseeds = 2\nduration = 30\n"
    Path("site.toml").write_text(
        reference_problem.source.read_text(encoding="utf-8") + short + limits, encoding="utf-8"
    )
    result = run_python(next(block for block in blocks(HOW_TO, "python") if "MomentAtAngle" in block.text))["result"]
    rows, section = {row.name: row for row in result.constraints}, result.rotors[2].aerofoil
    assert result.converged and rows["moment_at_angle.min"].active
    assert float(analyse(section.cst, -2.0, section.reynolds, Transition(5.0)).cm) == pytest.approx(-0.08, abs=1e-3)
    assert 1 - np.max(section.velocity.sides**2) >= rows["least_pressure.min"].value >= -2
    masses = [rotor.disciplines["structure"].blade_mass for rotor in result.rotors]
    assert masses[2] <= 1.001 * masses[0]


@pytest.mark.parametrize("words", [words for block in blocks(HOW_TO) for words in commands(block)], ids=" ".join)
def test_recipe_command_has_its_options(words):
    program, name, *arguments = words
    assert program == "swtopt"
    typer.main.get_command(app).commands[name].make_context(name, arguments)


@pytest.mark.slow
def test_readme_runs(swtopt, tmp_path, monkeypatch):
    monkeypatch.chdir(clone(tmp_path))
    lines = [words for block in blocks(README) for words in commands(block)]
    cheap = [arguments for program, *arguments in lines if program == "swtopt" and arguments[0] != "design"]
    assert cheap and blocks(README, "python"), "the README shows no command or no Python to run"
    for arguments in cheap:
        swtopt(*arguments)
    run_python(Block("", "python", "\n".join(block.text for block in blocks(README, "python"))))


def test_the_interfaces_example_runs():
    (block,) = blocks(ROOT / "docs/reference/interface.md", "python")
    assert run_python(block)["rotor"].aerofoils[0].thickness == pytest.approx(0.12, abs=0.002)


def test_files_that_the_manual_names_exist():
    named = {name for page in [README, *PAGES] for name in re.findall(r"`((?:[\w.]+/)+[a-z_]+\.py)`", prose(page))}
    homes = [ROOT, *(folder for folder in (ROOT / "swtopt").glob("**/"))]
    assert named and [name for name in named if not any((home / name).exists() for home in homes)] == []


def test_links_resolve():
    broken = [
        f"{page.name}: {target.name}#{anchor}"
        for page in [README, *PAGES]
        for target, anchor in links(page)
        if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target))
    ]
    assert not broken


def test_index_lists_every_page():
    index = (ROOT / "docs/index.md").resolve()
    linked = {index, *(target for target, _ in links(index))}
    assert index in {target for target, _ in links(README)}
    assert not [page.name for page in [*PAGES, NOTEBOOK] if page.resolve() not in linked]


def test_the_help_lists_every_command_with_the_research_tools_last(swtopt):
    listed = re.findall(r"(?m)^  ([a-z][a-z-]+)  ", swtopt("--help").stdout)
    assert sorted(listed) == sorted(typer.main.get_command(app).commands)
    assert (listed[:3], listed[-3:]) == (["design", "compare", "serve"], ["scale", "inverse", "velocities"])


def public_names():
    return [f"{module.__name__}.{name}" for module in (package, disciplines) for name in module.__all__]


def test_python_reference_lists_every_public_name_once():
    listed = re.findall(r"^::: (.*)", prose(ROOT / "docs/reference/python.md"), re.MULTILINE)
    assert sorted(listed) == sorted(public_names())


@pytest.mark.slow
def test_site_builds_strictly_and_needs_no_network(tmp_path):
    subprocess.run([sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", tmp_path], cwd=ROOT, check=True)
    site = {page.relative_to(tmp_path).as_posix(): page.read_text("utf-8") for page in tmp_path.rglob("*.html")}
    assert not [name for name in public_names() if f'id="{name}"' not in site["reference/python.html"]]
    assert not [name for name, text in site.items() if re.search(r'<(script|link|img)[^>]*"(https?:)?//', text)]
    assert not [name for name, text in site.items() if 'class="arithmatex"' in text]
    assert "Discipline" in site["repository/examples/tower_gap.py.html"]
    assert (tmp_path / "tutorial" / NOTEBOOK.name).exists() and not list(tmp_path.rglob("*.py"))


@pytest.mark.slow
def test_site_typesets_equations_and_reports_those_that_it_cannot(caplog):
    typeset = runpy.run_path(str(ROOT / "docs/hooks/equations.py"))["on_page_content"]
    marked = r'<div class="arithmatex">\[\begin{aligned} a &amp;= \frac{1}{2} \\ b &amp;&lt; %s \end{aligned}\]</div>'
    made = typeset(marked % "c", page=Mock())
    assert (made.count("<mtr>"), made.count("<mfrac>"), caplog.text) == (2, 1, "")
    typeset(marked % r"\nonsense", page=Mock())
    assert r"cannot typeset \nonsense" in caplog.text


def test_reference_pages_are_current():
    pages = runpy.run_path(str(ROOT / "docs/make_reference.py"))["pages"]()
    stale = [
        name for name, text in pages.items() if (ROOT / "docs/reference" / name).read_text(encoding="utf-8") != text
    ]
    assert not stale, "run python docs/make_reference.py"
