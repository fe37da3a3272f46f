"""The report of a design, made from a released result and from changed copies of it."""

import json
import re
import shutil
from dataclasses import replace
from html import unescape
from pathlib import Path

import numpy as np
import pytest

import swtopt
from swtopt.analysis.expectation import Expected, ExpectedGain
from swtopt.disciplines.fatigue import FatigueFigures
from swtopt.disciplines.structure.figures import CaseFigures
from swtopt.formats.export.drawings import rotor_view
from swtopt.jobs.design.advice import OverExisting
from swtopt.problem.limit import Constraint
from swtopt.report.design.aerofoil_figures import lift_to_drag
from swtopt.report.design.expectation import new_aerofoil_text
from swtopt.report.design.opening import opening, split_warnings
from swtopt.report.design.rotor_figures import each
from swtopt.report.words import limit_title

RELEASED = Path(__file__).parents[1] / "fixtures/format-1/result"
RIVAL = "NACA 4412, optimised blade"


@pytest.fixture(scope="module")
def result():
    return swtopt.load_result(RELEASED)


@pytest.fixture(scope="module")
def not_worth_it(result):
    gain = ExpectedGain(value=0.001, low=-0.01, high=0.01, chance=0.5)
    over = OverExisting(name="NACA 4412", folder="optimised-baseline", gain=gain, worthwhile=False)
    warnings = ("Format 1: Of the design.", f"{RIVAL}: Of <b>the rival.", "Of all.")
    return replace(result, over_existing=over, warnings=warnings)


@pytest.fixture(scope="module")
def folder(not_worth_it, tmp_path_factory):
    not_worth_it.save(out := tmp_path_factory.mktemp("report") / "result")
    return out


def with_reserves(result, *reserves):
    def changed(rotor, reserve):
        case = CaseFigures(case="B", title="yawing", reserve=reserve, radius=0.3, stress=9.0, allowed=9 * reserve)
        case = replace(case, bare_reserve=4 * reserve)
        built = replace(
            rotor.disciplines["structure"], reserve=reserve, cases=(case,), construction="solid timber", remedy=""
        )
        return replace(rotor, disciplines={**rotor.disciplines, "structure": built})

    return replace(result, rotors=tuple(map(changed, result.rotors, reserves)))


def test_a_reserve_just_under_one_reads_so_in_every_table(result):
    tables = [table for part in with_reserves(result, 0.999, 0.999, 0.999).page().parts for table in part.tables]
    reserves = {cell[:4] for table in tables for row in table.rows if "Safety reserve" in row[0] for cell in row[1:]}
    assert reserves == {"0.99"}


def test_a_released_result_recommends_its_design_and_claims_no_strength(result):
    first = opening(result)
    assert first.advice.headline == "Build “Format 1”." and list(first.links) == ["workshop.html"]
    assert first.strength.tone == "doubt" and "not checked" in result.sheets["."].html()


def test_the_recommended_rival_is_the_one_pictured_and_warned_of(not_worth_it):
    first, rival = opening(not_worth_it), not_worth_it.turbines["optimised-baseline"]
    assert RIVAL in first.advice.headline and "optimised-baseline/" in first.advice.detail and RIVAL in first.subject
    assert not_worth_it.sheets["optimised-baseline"].stations.chord[0] == pytest.approx(1000 * rival.chord[0])
    assert first.warnings == ["Of <b>the rival.", "Of all."] and first.other_warnings == ["Format 1: Of the design."]


def with_energies(result, *energies):
    expected = (Expected(energy=energy, conditions=(), wake_effect=0) for energy in energies)
    rotors = tuple(replace(rotor, expected=one) for rotor, one in zip(result.rotors, expected, strict=True))
    return replace(result, rotors=rotors)


def with_rivals_fault(result, fault="the optimisation did not converge"):
    return replace(result, rotors=(result.rotors[0], replace(result.rotors[1], fault=fault), result.rotors[2]))


@pytest.mark.parametrize(("baseline", "said"), [(101.0, True), (99.0, False)])
def test_a_baseline_that_yields_more_is_pointed_out(result, baseline, said):
    assert ("is expected to yield more energy" in with_energies(result, baseline, 100, 100).advice.detail) == said


def test_a_costly_limit_is_named_with_its_price(result):
    row = {"value": 0.11, "limit": 0.11, "met": True, "sense": "max", "margin": 0, "active": True, "units": "m²"}
    held = replace(
        with_energies(result, 122, 99, 100), constraints=(Constraint(name="max_planform", cost=0.004, **row),)
    )
    assert held.advice.headline.startswith("Check the greatest area of one blade (limits.max_planform) before you")
    assert "by 10 % would gain about 4 %" in held.advice.detail and "22.0 %" in held.advice.detail


def test_a_design_that_a_sound_rotor_beats_is_not_recommended(result):
    beaten = with_energies(result, 90, 100, 98)
    assert beaten.recommended == "optimised-baseline"
    assert with_rivals_fault(beaten, "limits.min_thickness is 0.12, and it has 0.1").recommended == "."


def test_a_rival_that_did_not_converge_is_neither_recommended_nor_a_measure_of_the_aerofoil(not_worth_it):
    unfair = with_rivals_fault(not_worth_it)
    assert unfair.recommended == "." and "%" not in new_aerofoil_text(unfair)
    neither = replace(unfair, converged=False)
    assert neither.advice.tone == "bad" and "optimiser.max_iterations" in neither.advice.detail


def test_a_short_fatigue_life_forbids_the_blade_in_the_terminal_the_report_and_the_sheet(result):
    life = {"life": 0.001, "required_life": 20, "ratio": 2.3, "worst_radius": 1, "root_life": 50, "mean_share": 0.3}
    tired = FatigueFigures(**life, radius=np.ones(1), ratios=np.ones(1))
    strong = with_reserves(result, 2, 2, 2)
    rotors = tuple(replace(one, disciplines={**one.disciplines, "fatigue": tired}) for one in strong.rotors)
    short = replace(strong, rotors=rotors)
    sentence = short.rotors[2].strength.sentence
    assert "2.30 times" in sentence and short.headline()[-1].startswith("Do not build")
    assert sentence in short.headline()[-1] and sentence in opening(short).strength.detail
    assert short.sheets["."].notices[0] == f"Do not build this blade. {sentence}"


@pytest.mark.parametrize(("reserve", "words"), [(0.3, "lacks the standard's margin"), (0.2, "is expected to break")])
def test_a_lack_of_margin_is_told_from_breaking(result, reserve, words):
    assert words in with_reserves(result, 1, 1, reserve).rotors[2].strength.sentence


@pytest.mark.parametrize(
    ("keys", "said"), [({}, False), ({"structure.tested": True}, True), ({"structure.fatigue_factor": 1.25}, True)]
)
def test_sizes_for_a_tested_material_say_so_on_the_sheet_and_the_first_screen(result, keys, said):
    sized = replace(with_reserves(result, 1, 1, 1), problem=result.problem.changed(keys))
    for text in (sized.sheets["."].html(), opening(sized).strength.detail):
        assert ("whose strength you have tested" in text) == said


def test_every_link_has_its_target_and_nothing_runs(folder):
    page = (folder / "report.html").read_text(encoding="utf-8")
    links = re.findall(r'href="([^"]+)"', page)
    files = [one for one in links if not one.startswith("#")]
    assert files == ["optimised-baseline/workshop.html", "workshop.html"]
    assert "recommends another" in (folder / files[1]).read_text(encoding="utf-8")
    assert "recommends another" not in (folder / files[0]).read_text(encoding="utf-8")
    hidden = re.findall(r'</summary>\s*<div id="([^"]+)"', page)
    assert len(hidden) > 15 and [f"#{one}" for one in hidden] == links[2:]
    assert "<script" not in page and "<b>the rival" not in page


def test_keys_appear_only_after_their_words(folder, result):
    page = re.sub(r"<style>.*?</style>", "", (folder / "report.html").read_text(encoding="utf-8"), flags=re.S)
    text = unescape(re.sub(r"<[^>]+>", " ", page))
    axes = " ".join(one.get_xlabel() + one.get_ylabel() for figure in result.figures for one in figure.axes)
    assert not re.findall(r"(?<![\w.])[a-z]+_\w+", f"{text} {axes} {result.headline()}")
    assert "the network" not in text and "Greatest area of one blade" in text


def test_a_blade_that_does_not_hold_is_never_recommended(not_worth_it):
    weak_rival, all_weak = with_reserves(not_worth_it, 1, 0.8, 1.1), with_reserves(not_worth_it, 0.5, 0.5, 0.999)
    assert weak_rival.recommended == "." and opening(weak_rival).strength.tone == "good"
    assert "does not hold" in new_aerofoil_text(weak_rival) and "%" not in new_aerofoil_text(weak_rival)
    first = opening(all_weak)
    assert first.advice.headline.startswith("Do not build") and "0.99" in first.strength.detail
    assert "Do not build this blade" in all_weak.sheets["."].html()


@pytest.mark.parametrize("change", [{"converged": False}, {"xfoil": "disagrees"}])
def test_a_doubtful_design_is_not_to_be_built_yet(result, change):
    doubtful = replace(with_rivals_fault(result), **change)
    assert opening(doubtful).advice.tone == "bad" and "Do not build this blade yet" in doubtful.sheets["."].html()
    assert replace(result, **change).recommended == "optimised-baseline"


def test_a_released_design_that_did_not_converge_keeps_that_doubt(tmp_path):
    summary = shutil.copytree(RELEASED, tmp_path / "result") / "result.json"
    summary.write_text(json.dumps(json.loads(summary.read_text(encoding="utf-8")) | {"converged": False}))
    assert swtopt.load_rotor(summary.parent).service.doubts == ("unconverged",)
    assert swtopt.load_rotor(summary.parent / "baseline").service.doubts == ()


def test_a_comparison_opens_with_the_best_rotor_that_holds(result):
    turbines = {f"rotor-{n}": result.turbines[name] for n, name in enumerate(result.by_folder, start=1)}
    compared = replace(result, kind="compare", gain=None, turbines=turbines)
    best = 1 + np.argmax([rotor.simulated.mean_power for rotor in result.rotors])
    assert with_reserves(compared, 1, 1, 1).recommended == f"rotor-{best}" != "rotor-1"
    assert list(opening(with_reserves(compared, 1, 0.9, 0.9)).links) == ["rotor-1/workshop.html"]
    bare = opening(replace(compared, turbines={name: one._replace(aerofoils=()) for name, one in turbines.items()}))
    assert not bare.drawings and not bare.links and "not pictured" in bare.subject


def test_a_generator_of_the_users_own_has_no_row(result):
    own = replace(result, rotors=tuple(replace(one, torque_gain=None) for one in result.rotors))
    assert "Generator" in dict(opening(result).facts) and "Generator" not in dict(opening(own).facts)


def test_each_band_has_a_bar_of_its_own(result):
    sections = [(rotor.aerofoil, line) for rotor, line in each(result.rotors)]
    bars = lift_to_drag(sections).axes[2].patches
    assert len({bar.get_y() for bar in bars}) == len(sections)
    for bar, (section, _) in zip(bars, sections, strict=True):
        assert bar.get_bbox().intervalx == pytest.approx(section.alpha + section.band)


def test_the_pictured_rotor_leads_with_its_nose_when_it_turns_clockwise(result):
    upright = re.search(r'<polygon points="([^"]+)"', rotor_view(result.sheets["."].loft, 3).svg)[1]
    x, y = (np.array([point.split(",") for point in upright.split()], dtype=float) - 92).T
    assert y.max() < 0 and -x.min() > 2 * x.max() > 0  # the nose is a quarter of the chord to the right of the axis


def test_a_warning_goes_to_the_rotor_with_the_longest_name_that_fits():
    assert split_warnings(["A: B: one", "A: two"], "A", ["A", "A: B"]) == (["two"], ["A: B: one"])


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("min_thickness_at 0.8", "Least thickness at x/c = 0.8"),
        ("my_root: min_moment", "my_root: Least moment coefficient"),
        ("blade_mass.max", "Greatest blade mass"),
        ("max_plank_depth", "Greatest plank depth"),
    ],
)
def test_limits_are_named_in_words(name, shown):
    assert limit_title(name) == shown
