"""The Design tab: examples, faults, the way back, and the user's own files."""

import io
import re
import shutil
import tomllib
import zipfile

import pytest
from browsing import cell, downloaded, drop, field, type_in
from playwright.sync_api import expect

import swtopt
from swtopt.problem.site import resolve_site

pytestmark = pytest.mark.slow
BENCH = "rpm,torque (N m),power (W)\n100,0.2,0\n200,2,30\n300,6,140\n400,11,320\n600,20,800\n"


def choose(page, title):
    page.select_option("#preset", label=title)
    expect(field(page, "rotor.hub_radius")).not_to_have_value("")


def problem(page):
    return swtopt.Problem(**tomllib.loads(downloaded(page, page.locator("#download-problem")).decode()))


def test_an_example_follows_its_radius_wind_and_material_and_hides_nothing(page):
    choose(page, "Glass fibre rotor, radius 3.3 m")
    type_in(page, {"site.wind_speed": "3.5", "structure.material": "timber"})
    glass = problem(page)
    assert resolve_site(glass)[1].annual_mean == pytest.approx(3.5)
    assert (glass.structure.wall, glass.structure.tested, glass.rotor.inertia) == (None, False, None)

    page.select_option("#preset", label="Timber rotor, radius 1 m")
    expect(field(page, "limits.max_planform")).to_have_value("0.11")
    type_in(page, {"limits.min_chord": "0.06", "rotor.tip_radius": "1,5"})
    type_in(page, {"rotor.tip_radius": "2.5"})
    timber = problem(page)
    assert (timber.rotor.hub_radius, timber.limits.max_chord, timber.limits.min_chord) == (0.375, 0.5, 0.06)
    assert (timber.limits.max_planform, timber.operation.rated_power) == pytest.approx((0.11 * 2.5**2, 3750), rel=1e-3)
    assert page.locator("#other-fields [name]").evaluate_all("all => all.filter(one => one.value).length") == 0
    expect(field(page, "operation.rated_power")).to_be_visible()


def test_an_example_designs_its_generator_until_the_user_gives_their_own(page):
    choose(page, "Battery charger, radius 1.2 m")
    type_in(page, {"rotor.tip_radius": "1.5", "generator.battery_voltage": "48"})
    assert "tip_speed_ratio" in problem(page).variables.free
    type_in(page, {"generator.volts_per_rpm": "0.21"})
    assert "tip_speed_ratio" not in problem(page).variables.free


def test_the_page_says_which_files_it_takes_and_drops(page, shared):
    drop(page, shared / "files/coordinates/lednicer_Clark_y.txt")
    expect(page.locator("#file-note")).to_have_text("“Baseline aerofoil” is now lednicer_Clark_y.txt.")
    expect(page.locator("#file-note")).to_be_in_viewport()
    choose(page, "Timber rotor, radius 1 m")
    expect(page.locator("#file-note")).to_contain_text("That replaces your “Baseline aerofoil”.")
    page.click("#undo")
    expect(field(page, "baseline.aerofoil")).to_have_value(re.compile("Clark"))
    expect(page.locator("#file-note")).to_be_hidden()


def test_a_rotor_gives_its_hub_to_the_record_and_keeps_what_it_lacks(page, shared, tmp_path):
    (folder := tmp_path / "mine").mkdir()
    (folder / "blade.csv").write_text("radius_m,chord_m,twist_deg\n0.2,0.15,14\n0.7,0.09,5\n1.2,0.06,2\n")
    keys = 'blades = 3\nhub_radius = 0.2\ntip_radius = 1.2\nhub_height = 24\naerofoils = ["naca4412"]'
    (folder / "rotor.toml").write_text(f'format = 1\nblade = "blade.csv"\n{keys}\n')
    choose(page, "Battery charger, radius 1.2 m")
    type_in(page, {"generator.volts_per_rpm": "0.25", "rotor.hub_height": "18"})
    drop(page, folder)
    expect(page.locator("#file-note")).to_contain_text("That replaces your “Hub height”.")
    expect(field(page, "rotor.hub_height")).to_have_attribute("placeholder", "24.0, from your rotor")
    mine = tomllib.loads(page.inner_text("#problem-code pre").partition("\n")[2])
    assert (mine["generator"]["volts_per_rpm"], mine["generator"]["battery_voltage"]) == (0.25, 24)
    assert "protection" not in mine, "the example's tail is not assumed for the user's rotor"

    drop(page, mast := shared / "files/masts/USDOE_beresford_051201.csv")
    answer = page.locator("#site:not(.stale) .answer")
    expect(answer).to_contain_text(f"{swtopt.site_statistics(mast, hub_height=24).mean_speed:.2f} m/s")
    controls = page.locator("#run-controls").bounding_box()
    assert answer.bounding_box()["y"] >= controls["y"] + controls["height"]


def test_a_fault_stands_beside_its_field(page):
    for typed, marked in (
        ({"limits.max_chord": "abc"}, ["limits.max_chord"]),
        ({"rotor.hub_height": "1"}, ["rotor.tip_radius", "rotor.hub_height"]),
        ({"baseline.aerofoil": "sg6034"}, ["baseline.aerofoil"]),
    ):
        type_in(page, typed)
        (key,) = typed
        expect(page.locator(".field", has=field(page, key)).locator("#fault")).to_be_in_viewport()
        assert page.locator("[aria-invalid=true]").evaluate_all("all => all.map(one => one.name)") == marked
        type_in(page, {key: ""})
        expect(page.locator("#fault")).to_have_count(0)


def test_undo_goes_back_step_by_step_through_a_reload_and_keeps_later_edits(page):
    type_in(page, {"name": "Mine"})
    choose(page, "Timber rotor, radius 1 m")
    page.select_option("#preset", label="Glass fibre rotor, radius 3.3 m")
    expect(field(page, "structure.wall")).to_have_value("0.004")
    type_in(page, {"site.turbulence": "0.31", "rotor.tip_radius": "2"})
    page.reload()
    page.click("#undo")
    assert (problem(page).name, problem(page).rotor.hub_radius) == ("Timber rotor", 0.3)
    page.click("#undo")
    back = problem(page)
    assert (back.name, back.site.turbulence, back.rotor.tip_radius) == ("Mine", 0.31, 2)
    assert (back.structure.wall, back.limits.max_planform) == (None, None)
    expect(page.locator("#undo")).to_be_hidden()


def test_every_mast_file_opens_by_the_choices_that_are_offered(page, shared):
    type_in(page, {"rotor.hub_height": "18"})
    masts = [one for one in sorted((shared / "files/masts").iterdir()) if "Agreement" not in one.name]
    assert len(masts) == 5
    for mast in masts:
        drop(page, mast)
        expect(field(page, "site.record.file")).to_have_value(re.compile(mast.name))
        shown = page.locator("#site:not(.stale)", has_text=mast.name)
        for _ in range(4):
            expect(shown.or_(page.locator("#fault")).first).to_be_visible()
            if shown.count():
                break
            asked = page.inner_text("#fault")
            assert "--" not in asked
            if page.locator("#fault button").count():
                page.locator("#fault button").first.click()
            else:
                type_in(page, {"site.record.height": "40"})
            expect(page.locator("#design aside")).not_to_contain_text(asked.partition("\n")[0])
        expect(shown.locator(".answer")).to_be_in_viewport()
        assert "--" not in shown.locator(".warnings").inner_text()
    assert f"intensity is {cell(page, 'Turbulence at that speed', '#site').inner_text()}" in shown.inner_text()

    type_in(page, {"site.wind_speed": "4.2"})
    expect(shown).to_contain_text("You typed 4.2 m/s")
    type_in(page, {"site.record.speed": "sped"})
    expect(page.locator("#fault")).to_contain_text("no column is headed 'sped'")
    expect(page.locator("#site.stale table")).to_be_visible()


def test_a_problem_is_downloaded_with_its_files_and_opens_elsewhere(page, shared, tmp_path):
    (bench := tmp_path / "bench.csv").write_text(BENCH)
    drop(page, bench)
    expect(field(page, "generator.kind")).to_have_value("table")
    page.set_input_files('[id="file-baseline.aerofoil"]', shared / "files/coordinates/lednicer_Clark_y.txt")
    expect(field(page, "baseline.aerofoil")).to_have_value(re.compile("Clark"))
    zipfile.ZipFile(io.BytesIO(downloaded(page, page.locator("#download-problem")))).extractall(tmp_path / "away")
    (file,) = (tmp_path / "away").glob("*.toml")
    assert [one.name for one in swtopt.named_files(file)] == ["bench.csv", "lednicer_Clark_y.txt"]
    assert "uploads" not in file.read_text()

    page.click("#undo")
    page.click("#undo")
    drop(page, shutil.copytree(shared / "validation/phase-vi", tmp_path / "phase-vi"))
    expect(field(page, "baseline.rotor")).to_have_value(re.compile("phase-vi$"))
    expect(page.locator(".field", has=field(page, "rotor.inertia"))).to_contain_text("has no inertia")


def test_a_job_does_not_outlive_its_server(browser, serving, tmp_path):
    tab = browser.new_page()
    with serving(tmp_path / "home") as served:
        tab.goto(served.url)
        tab.click("#run-design")
        expect(tab.locator("#design-run")).to_have_attribute("data-state", "running")
    expect(tab.locator("#design-run")).to_contain_text("wrote no result")
    expect(tab.locator("#design-run progress")).to_have_count(0)
    tab.close()
