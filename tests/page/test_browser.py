"""The page as its users meet it, in Chromium. It fails any test in which it asks for the network."""

import io
import re
import runpy
import shlex
import shutil
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import pytest
import trimesh
from browsing import cell, downloaded, settled, type_in
from playwright.sync_api import expect

from swtopt import load_result

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[2]
MARKUP = "<img src=x onerror=alert(1)><b>Mine</b>"
SHAPE_HAS_CHANGED = """() => {
    const [first, now] = document.querySelector("#design-run [data-plot=aerofoil] .plot")?.data ?? [];
    return now && `${first.y}` !== `${now.y}`;
}"""
SHORT = {
    "simulation.seeds": "2",
    "simulation.duration": "30",
    "simulation.grid": "3",
    "optimiser.tolerance": "1e-4",
    "screen.catalogue": "false",
    "aerofoil.xfoil_check": "false",
}


def test_from_an_empty_page_to_a_downloaded_stl(page, served):
    type_in(page, {"name": MARKUP, "rotor.tip_radius": "1,2"} | SHORT)
    assert b"tip_radius = 1.2" in downloaded(page, page.locator("#download-problem"))
    page.click("#run-design")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#design-run")).to_contain_text("Cancelled")
    assert not (served.folder / "results").exists()

    page.click("#run-design")
    page.wait_for_function(SHAPE_HAS_CHANGED, timeout=900_000)
    type_in(page, {"site.turbulence": "25"})
    expect(page.locator("#design-message")).to_contain_text("Write 0.25")
    expect(page.locator("#design-run")).to_have_attribute("data-state", "running")
    page.reload()
    result = page.locator("#design-result")
    expect(result).to_contain_text("is expected to yield", timeout=900_000)
    expect(result.locator(".answer")).to_contain_text(MARKUP)
    assert page.locator("main img, main b").count() == 0

    blade = trimesh.load(io.BytesIO(downloaded(page, result.locator(".export"))), "stl")
    assert blade.is_watertight and blade.bounds[1, 2] == pytest.approx(1200)
    for to in result.locator(".format option").evaluate_all("all => all.map(one => one.value)")[1:]:
        result.locator(".format").select_option(to)
        data = downloaded(page, result.locator(".export"))
        assert {"dxf": b"SECTIONS", "step": b"ISO-10303"}.get(to, b"PK") in data, to
    with page.expect_popup() as report:
        result.get_by_role("link", name="Open the report").click()
    expect(report.value.locator("h1")).to_have_text(MARKUP)


def test_a_drag_changes_cp_to_the_value_of_the_performance_command(page, served, swtopt):
    type_in(page, {"rotor.tip_radius": "1.2"})
    page.click("nav >> text=Explore")
    page.select_option("#explore-source", label="A new blade for the Design tab's turbine")
    handle = page.locator("[data-plot=twist] .handle").nth(4)
    handle.hover()
    before, box = cell(page, "Steady Cp").inner_text(), handle.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 10, box["y"] - 10, steps=4)
    page.mouse.up()
    expect(cell(page, "Steady Cp")).not_to_have_text(before)
    settled(page)
    assert page.locator("#explore-view tr", has_text="Steady Cp").locator("td").nth(1).inner_text() == before
    page.fill("#explore-name", MARKUP)
    page.click("#save")
    expect(page.locator("#saved")).to_contain_text("Saved in rotors/")

    saved, code = page.inner_text("#saved").split()[-1], page.inner_text("#explore-view pre")
    options = shlex.split(code.splitlines()[-1].partition("my-rotor")[2])
    (point,) = swtopt("performance", served.folder / saved, *options, "--json").data["points"]
    assert float(cell(page, "Steady Cp").inner_text()) == pytest.approx(point["cp"], abs=1e-4)
    assert point["cp"] < float(before) - 0.002
    with chdir(served.folder):
        exec(code, names := {})
    assert f"{names['look'].service_energy:,.0f}" == cell(page, "Annual energy").inner_text()

    for name, value in (("rough_share", "1"), ("ti", "0.4"), ("setting", "2")):
        energy = cell(page, "Annual energy").inner_text()
        page.fill(f"#slider-{name}", value)
        expect(cell(page, "Annual energy")).not_to_have_text(energy)
    page.click("#pin")
    expect(cell(page, "Gain in energy")).to_have_text("+0.0 %")
    page.fill("#explore-aerofoil", "naca441")
    page.keyboard.press("Enter")
    expect(page.locator("#explore-message")).to_contain_text("naca4412")
    page.fill("#explore-aerofoil", "naca4412")
    page.keyboard.press("Enter")
    expect(cell(page, "Gain in energy")).not_to_have_text("+0.0 %")
    assert page.locator("[data-plot=blade] canvas").count() and not page.locator(".no-webgl").count()

    page.select_option("#explore-source", saved)
    expect(page.locator("#slider-setting")).to_have_value("1")
    page.fill("#slider-pitch", "2")
    expect(cell(page, "Gain in energy")).not_to_have_text("+0.0 %")
    page.click("nav >> text=Design")
    type_in(page, {"site.wind_speed": "7"})
    page.click("nav >> text=Explore")
    page.check("#form-site")
    expect(page.locator("#explore-view .answer")).to_contain_text("another site than its own, in a mean wind of 7 m/s")
    expect(page.locator("#slider-pitch")).to_have_value("2")

    page.click("nav >> text=Compare")
    page.select_option("#compare-rotor", saved)
    page.fill("#compare-aerofoil", "sg6042")
    page.keyboard.press("Enter")
    expect(page.locator("#compare-view th")).to_have_text(["", MARKUP, "SG6042, Glauert blade"])
    assert page.locator("main img, main b").count() == 0


def test_a_bad_file_gives_its_message_and_loses_nothing_typed(page, served, tmp_path):
    typed = {"name": "Hill top", "site.wind_speed": "6.25", "limits.min_thickness": "0.14"}
    type_in(page, typed)
    (bad := tmp_path / "notes.toml").write_text("format = 1\n[rotor]\ntip_radios = 2\n")
    for field, message in (("record", "notes.toml"), ("problem", "Did you mean 'tip_radius'")):
        page.set_input_files(f"#{field}-upload", bad)
        expect(page.locator("#file-message")).to_contain_text(message)
    page.set_input_files("#rotor-upload", bad)
    expect(page.locator("#explore-message")).to_contain_text("this is a problem file")
    assert not list(served.folder.rglob("notes.toml")) and "notes" not in page.inner_text("#preset")
    page.reload()
    assert {key: page.input_value(f'[name="{key}"]') for key in typed} == typed

    made = runpy.run_path(str(ROOT / "examples/make_mast.py"))
    made["synthetic_year"]().to_csv(tmp_path / "mast.csv", index=False, float_format="%.2f")
    page.set_input_files("#record-upload", tmp_path / "mast.csv")
    expect(page.locator("#site")).to_be_in_viewport()
    assert float(cell(page, "Weibull shape", "#site").inner_text()) == pytest.approx(made["WEIBULL_SHAPE"], abs=0.03)
    expect(page.locator("#fault")).to_contain_text("Give “Hub height”")
    type_in(page, {"rotor.hub_height": "12"})
    expect(page.locator("#problem-code")).to_contain_text(re.compile(r'file = "uploads/\d+/mast.csv"'))
    page.click("#undo")
    assert page.input_value('[name="site.wind_speed"]') == "6.25"


def test_a_released_result_a_ranking_and_a_simulated_comparison_are_shown(page, served):
    shutil.copytree(ROOT / "tests/fixtures/format-1/result", served.folder / "old")
    type_in(page, {"rotor.tip_radius": "1.2"} | SHORT)
    page.click("nav >> text=Compare")
    page.select_option("#earlier-compare", "old")
    expect(page.locator("#compare-result")).to_contain_text("In simulated wind")
    page.fill("#compare-aerofoil", "sg6042")
    page.keyboard.press("Enter")
    page.click("#run-screen")
    expect(page.locator("#compare-result")).to_contain_text("Quick rank", timeout=900_000)
    expect(page.locator("#compare-result table").first.locator("td:first-child")).to_have_text(["SG6042", "SG6043"])

    page.fill("#compare-aerofoil", "sg6043")
    page.keyboard.press("Enter")
    expect(page.locator("#compare-result table")).to_have_count(0)
    page.get_by_role("button", name="Simulate them").click()
    expect(page.locator("#compare-run")).to_have_attribute("data-state", "running")
    page.click("#run-screen")
    expect(page.locator("#compare-message")).to_contain_text("still running")
    expect(page.locator("#compare-result")).to_contain_text("Expected annual energy", timeout=900_000)
    expect(page.locator("#compare-result th")).to_contain_text(["SG6042, Glauert blade", "SG6043, Glauert blade"])
    expect(page.locator("#compare-message")).to_be_empty()
    expect(page.locator("#compare-view [data-plot=band] figcaption")).to_contain_text(re.compile(r"Re \d+,000"))
    page.get_by_role("button", name="Remove").first.click()
    page.reload()
    expect(page.locator("#compare-run")).to_contain_text("for another list")
    expect(page.locator("#compared li")).to_have_text(["sg6043Remove"])
    expect(page.locator("#compare-result table")).to_have_count(0)


def test_an_aerofoil_for_operating_points_is_designed_and_shown_with_no_rotor(page):
    type_in(page, {"objective.maximise": "", "aerofoil.xfoil_check": "false"})
    type_in(page, {"aerofoil.points": "[{reynolds = 3e5, lift_coefficient = 1.0}]"})
    assert b"lift_coefficient = 1.0" in downloaded(page, page.locator("#download-problem"))
    page.click("#run-design")
    expect(page.locator("#design-result")).to_contain_text("Weighted mean", timeout=300_000)
    expect(page.locator("#design-result").get_by_role("link", name="Open the report")).to_be_visible()
    expect(page.locator("#design-result").get_by_role("button", name="Explore it")).to_have_count(0)


def test_a_workshop_sheet_with_three_notices_prints_on_one_page(browser):
    result = load_result(ROOT / "tests/fixtures/format-1/result")
    notices = ["Do not build this blade. " + "A verdict of three lines. " * 12, "A doubt. " * 9, "Another rotor. " * 8]
    tab = browser.new_page()
    tab.set_content(replace(result.sheets["."], notices=notices).html())
    assert len(re.findall(rb"/Type\s*/Page\b", tab.pdf(prefer_css_page_size=True))) == 1
