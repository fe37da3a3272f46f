"""The Explore and Compare tabs, with the user's own rotors and at the ends of the controls."""

import io
import re
import shutil
import zipfile

import pytest
from browsing import cell, downloaded, drop, settled, type_in
from playwright.sync_api import expect

import swtopt

pytestmark = pytest.mark.slow
NEW = "A new blade for the Design tab's turbine"


def explore(page, label):
    page.click("nav >> text=Explore")
    page.select_option("#explore-source", label=label)
    expect(page.locator("#explore-view .legend")).not_to_be_empty()
    settled(page)


def slide(page, name, value):
    page.fill(f"#slider-{name}", value)
    settled(page)
    return int(cell(page, "Annual energy").inner_text().replace(",", ""))


def test_a_saved_rotor_has_the_same_energy_when_reopened_and_in_power_curve(page, served):
    type_in(page, {"site.weibull_scale": "6.4"})
    explore(page, NEW)
    own = int(cell(page, "Annual energy").inner_text().replace(",", ""))
    assert page.input_value("#slider-mean_wind") == "5.7"
    assert slide(page, "mean_wind", "5.6") < own < slide(page, "mean_wind", "5.8") < 1.07 * own
    assert slide(page, "mean_wind", "5.7") == own

    slide(page, "mean_wind", "4.5")
    energy = slide(page, "pitch", "1.5")
    page.fill("#explore-name", "风车")
    page.reload()
    expect(page.locator("#slider-pitch")).to_have_value("1.5")
    page.click("#save")
    expect(page.locator("#saved")).to_have_text("Saved in rotors/风车")
    explore(page, "rotors/风车")
    expect(page.locator("#slider-pitch")).to_have_value("1.5")
    assert cell(page, "Annual energy").inner_text() == f"{energy:,}"
    assert swtopt.power_curve(served.folder / "rotors/风车").service_energy == pytest.approx(energy, abs=0.5)
    slide(page, "pitch", "3")
    explore(page, NEW)
    expect(page.locator("#slider-pitch")).to_have_value("1.5")
    explore(page, "rotors/风车")
    expect(page.locator("#slider-pitch")).to_have_value("3")


def test_the_ends_of_the_controls_give_a_reason_that_stays_in_sight(page):
    explore(page, NEW)
    answer = page.locator("#explore-view .answer")
    expect(page.locator("[data-plot=twist] .handle").last).to_be_in_viewport()
    for pitch in ("-10", "-12"):
        assert slide(page, "pitch", pitch) < 10
        expect(answer).to_contain_text("too little torque at rest")
    page.fill("#slider-pitch", "-15")
    expect(page.locator("#explore-message")).to_contain_text("raise their pitch")
    page.click("#reset")
    for at in (4, 5):
        handle = page.locator("[data-plot=chord] .handle").nth(at)
        handle.hover()
        page.mouse.down()
        page.mouse.move(handle.bounding_box()["x"], 799)
        page.mouse.up()
    settled(page)
    page.locator("#explore-view pre").scroll_into_view_if_needed()
    expect(answer).to_contain_text("Do not build")
    expect(answer).to_be_in_viewport(ratio=0.9)
    expect(page.locator("#explore-view .warnings[open] summary")).to_have_text(re.compile(r"\d+ warnings?"))


def test_every_export_of_a_weak_blade_warns_until_the_blade_changes(page):
    explore(page, NEW)
    slide(page, "mean_wind", "11")
    expect(page.locator("#explore-view .answer")).to_contain_text("Do not build")
    controls = page.locator("#explore-exports")
    for to in controls.locator("option").evaluate_all("all => all.map(one => one.value)"):
        controls.locator(".format").select_option(to)
        expect(controls.locator(".notes")).to_be_empty()
        data = downloaded(page, controls.locator(".export"))
        expect(controls.locator(".notes")).to_contain_text("Do not build")
        if zipfile.is_zipfile(io.BytesIO(data)):
            archive = zipfile.ZipFile(io.BytesIO(data))
            data = b"".join(map(archive.read, archive.namelist()))
        assert b"do not build" in data.lower(), to
    page.click("#reset")
    expect(controls.locator(".notes")).to_be_empty()


def test_phase_vi_opens_as_supplied_from_the_list_as_a_folder_and_as_loose_files(page, served, shared):
    folder = shared / "validation/phase-vi"
    shutil.copytree(folder, served.folder / "phase-vi")
    page.reload()
    explore(page, "phase-vi")
    cp = cell(page, "Steady Cp").inner_text()
    assert 0.3 < float(cp) < 0.5
    expect(page.locator("#explore-view .warnings")).to_contain_text("neither its inertia")
    for give in (
        lambda: drop(page, folder),
        lambda: drop(page, *folder.iterdir()),
        lambda: page.set_input_files("#rotor-folder", folder),
        lambda: page.set_input_files("#rotor-upload", [one for one in folder.rglob("*") if one.is_file()]),
    ):
        before = page.input_value("#explore-source")
        give()
        page.wait_for_function(
            "before => ![before, ''].includes(document.getElementById('explore-source').value)", arg=before
        )
        settled(page)
        assert cell(page, "Steady Cp").inner_text() == cp


def test_a_slow_rotor_does_not_replace_the_one_chosen_after_it(page, served):
    for name in ("slow", "quick"):
        rotor = swtopt.make_rotor([0.2, 0.7, 1.2], [0.16, 0.1, 0.07], [20, 7, 2], "sg6043", name=name)
        swtopt.save_rotor(rotor, served.folder / name)
    held = []
    page.route("**/explore/open", lambda one: held.append(one) if "slow" in one.request.post_data else one.fallback())
    page.click("nav >> text=Explore")
    page.select_option("#explore-source", "slow")
    explore(page, "quick")
    with page.expect_response("**/explore/open"):
        held[0].fallback()
    slide(page, "pitch", "1")
    assert page.input_value("#explore-source") == page.input_value("#explore-name") == "quick"


def test_every_coordinate_file_of_a_drop_is_compared(page, shared):
    page.click("nav >> text=Compare")
    page.wait_for_selector("#compare")
    drop(page, *(shared / "files/coordinates" / name for name in ("sg6043.dat", "lednicer_Clark_y.txt")))
    expect(page.locator("#compare-view th")).to_have_count(3)
    assert int(cell(page, "Reynolds number", "#compare-view").inner_text().replace(",", "")) > 50_000
    drop(page, shared / "files/README.md")
    expect(page.locator("#compare-file-message")).to_contain_text("README.md")
    expect(page.locator("#compared li")).to_have_count(2)


def test_compare_says_that_a_blade_fails_in_fatigue_though_its_reserve_is_enough(page, served):
    calm = swtopt.Problem(rotor={"tip_radius": 1.5}, protection={"kind": "furling", "furl_wind": 10})
    swtopt.save_rotor(swtopt.Workbench(problem=calm).look(), served.folder / "for-calm")
    page.reload()
    type_in(page, {"site.turbulence": "0.45"})
    page.click("nav >> text=Compare")
    page.select_option("#compare-rotor", "for-calm")
    expect(page.locator("#compare-view.weak .answer")).to_contain_text("does not hold: its fatigue stress")
    expect(cell(page, "Does the blade hold?", "#compare-view")).to_have_text("NO")
    assert float(cell(page, "Safety reserve", "#compare-view").inner_text()) >= 1
