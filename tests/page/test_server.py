"""What the server refuses, and that it leaves nothing behind."""

import io
import re
import shutil
import signal
import time
import tomllib
import zipfile
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
import pytest

import swtopt
from swtopt.page import examples, form, results
from swtopt.page.view import View

ROTOR = 'format = 1\nblades = 3\nhub_radius = 0.2\ntip_radius = 1.2\nblade = "{blade}"\n{sections}\n'
BLADE = "radius,chord,twist\n0.2,0.16,20\n0.6,0.11,7\n1.2,0.07,2\n"
VALUES = {"rotor.tip_radius": "1.2"}


def upload(served, **files):
    _, batch = served.ask("/api/uploads", {})
    return [
        served.ask(f"/api/uploads/{batch}?name={name.replace('_', '.')}", text.encode(), "PUT")[1]
        for name, text in files.items()
    ]


def test_the_page_and_all_its_scripts_are_served(served):
    index = served.ask("/")[1].decode()
    waiting, seen = set(re.findall(r'(?:src|href)="(\w+\.\w+)"', index)), set()
    while waiting:
        status, content = served.ask(f"/{(name := waiting.pop())}")
        assert status == 200 and content, name
        seen.add(name)
        waiting |= set(re.findall(r'(?m)^import .*"\./(\w+\.js)"', content.decode())) - seen
    assert seen > {"plotly.js", "page.css", "explore.js"}
    assert served.ask("/api/start")[1]["fields"][1]["key"] == "rotor.tip_radius"


def test_it_listens_on_this_computer_alone(served):
    listening = [one.laddr for one in psutil.Process(served.process.pid).net_connections() if one.status == "LISTEN"]
    assert listening == [("127.0.0.1", urlsplit(served.url).port)]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.invalid"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.invalid"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec_Fetch_Site": "cross-site"},
    ],
)
def test_another_host_or_origin_is_refused(served, headers):
    assert served.ask("/api/library", **headers)[0] == served.ask("/api/uploads", {}, **headers)[0] == 403
    assert served.ask("/api/library", Origin=served.origin)[0] == 200


@pytest.mark.parametrize("path", ["/", "/main.js", "/api/library", "/files/report.html", "/api/library?token=guess"])
def test_another_user_of_the_computer_is_refused(served, path):
    for cookie in ("", f"swtopt-{urlsplit(served.url).port}=guess"):
        status, answer = served.ask(path, Cookie=cookie)
        assert status == 403 and "token" in answer["error"]
    assert served.ask("/api/uploads", {}, Cookie="")[0] == 403
    assert served.ask(served.url.removeprefix(served.origin), Cookie="")[0] == 200


def test_too_much_data_is_refused_before_it_is_read(served):
    status, answer = served.ask("/api/uploads/1?name=big.csv", method="PUT", Content_Length="100000001")
    assert status == 413 and "100 MB" in answer["error"]
    assert served.ask("/api/problem", method="POST", Content_Length="1000001")[0] == 413
    assert served.ask("/api/problem", method="POST", Transfer_Encoding="chunked")[0] == 411


@pytest.mark.parametrize(
    "name", ["../up.csv", "..\\up.csv", "/tmp/up.csv", "..", "a/../../up.csv", ".hidden", "a\0b", "x" * 300]
)
def test_an_upload_cannot_choose_its_folder(served, name):
    _, batch = served.ask("/api/uploads", {})
    before = set(served.folder.parent.rglob("*"))
    status, answer = served.ask(f"/api/uploads/{batch}?name={quote(name, safe='')}", b"text", "PUT")
    assert status == 400 and "Rename it" in answer["error"] and set(served.folder.parent.rglob("*")) == before


def test_only_a_batch_that_the_page_opened_can_be_removed(served):
    (earlier := served.folder / "uploads/900").mkdir(parents=True)
    assert served.ask("/api/uploads/900", method="DELETE")[0] == 400 and earlier.exists()


@pytest.fixture(scope="module")
def outside(served):
    """Good files beside the page's folder, and a link to them inside it."""
    folder = served.folder.parent / "outside"
    shutil.copytree(Path(__file__).parents[1] / "fixtures/format-1/result", folder)
    (folder / "report.html").write_text("private")
    (folder / "site.toml").write_text("format = 1\n[rotor]\ntip_radius = 1.0\n")
    (served.folder / "link").symlink_to(folder)
    return folder


@pytest.mark.parametrize("way", ["../../../outside", "../../link", "{outside}"])
@pytest.mark.parametrize(
    ("blade", "sections"),
    [
        ("{way}/blade.csv", 'aerofoils = ["sg6043"]'),
        ("blade.csv", 'aerofoils = ["{way}/aerofoil.dat"]'),
        ("blade.csv", 'polars = ["{way}/polar.dat"]'),
        ("blade.csv", 'polars = ["{way}/pol*.dat"]'),
        ("blade.csv", 'aerofoils = ["sg6043"]\n[generator]\nkind = "table"\nfile = "{way}/blade.csv"'),
    ],
)
def test_an_uploaded_rotor_reads_nothing_outside(served, outside, way, blade, sections):
    text = ROTOR.format(blade=blade, sections=sections).format(way=way.format(outside=outside))
    rotor, _ = upload(served, rotor_toml=text, blade_csv=BLADE)
    status, answer = served.ask("/api/explore/open", {"source": rotor})
    assert status == 400 and "lies outside the folder" in answer["error"]


@pytest.mark.parametrize("way", ["../outside", "link"])
def test_a_request_reads_nothing_outside(served, outside, way):
    answers = [
        served.ask(f"/api/result?path={way}"),
        served.ask(f"/api/values?file={way}/site.toml"),
        served.ask(f"/files/{quote(way, safe='')}/report.html"),
        served.ask("/api/export", {"rotor": {"source": way}, "to": "stl"}),
        served.ask("/api/site", {"values": VALUES | {"site.record.file": f"{way}/blade.csv"}}),
        served.ask(f"/api/key-for?file={way}/blade.csv"),
        served.ask("/api/problem/download", {"job": "design", "values": {"baseline.rotor": way}}),
        served.ask("/api/compare", {"values": VALUES, "sources": [f"{way}/aerofoil.dat"]}),
    ]
    assert all(status == 400 and "lies outside the folder" in answer["error"] for status, answer in answers), answers
    assert not any("link" in path for paths in served.ask("/api/library")[1].values() for path in paths)


def test_a_long_job_reads_nothing_outside(served, outside):
    order = {"job": "compare", "values": VALUES | {"name": "../../escape"}, "sources": ["../outside", "sg6043"]}
    assert served.ask("/api/run", order)[1]["more"]["out"] == "results/escape-compare"
    while (run := served.ask("/api/run")[1])["more"]["state"] == "running":
        time.sleep(0.2)
    assert run["more"]["state"] == "failed" and "lies outside the folder" in run["answer"]


def test_confinement_covers_writing_and_ends_with_its_block(tmp_path):
    (tmp_path / "home").mkdir()
    with swtopt.confined_to(tmp_path / "home"):
        swtopt.starter_problem(file=tmp_path / "home/site.toml")
        for write in (swtopt.starter_problem().save, swtopt.inspect_file("sg6043").save):
            with pytest.raises(swtopt.InputError, match="lies outside"):
                write(tmp_path / "home/../other")
    assert [one.name for one in tmp_path.iterdir()] == ["home"]
    assert swtopt.starter_problem(file=tmp_path / "site.toml").file.exists()


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_no_process_outlives_the_page(serving, tmp_path, ending):
    with serving(tmp_path / "home") as served:
        assert served.ask("/api/run", {"job": "design", "values": VALUES})[1]["more"]["state"] == "running"
        assert "still running" in served.ask("/api/run", {"job": "screen", "values": VALUES})[1]["error"]
        children = psutil.Process(served.process.pid).children(recursive=True)
        served.process.send_signal(ending)
        assert served.process.wait(60) == (130 if ending == signal.SIGINT else -ending)
        _, alive = psutil.wait_procs(children, 0 if ending == signal.SIGINT else 60)
    assert children and not [one for one in alive if one.status() != psutil.STATUS_ZOMBIE]
    assert not (tmp_path / "home/results").exists()


def test_a_port_in_use_gets_a_message(served, swtopt):
    assert "Choose another" in swtopt("serve", "--port", urlsplit(served.url).port, "--no-browser", status=2).stderr


@pytest.mark.parametrize("file", sorted(Path(__file__).parents[2].glob("problems/*.toml")), ids=lambda file: file.stem)
def test_a_problem_comes_through_the_form_unchanged(file):
    written = swtopt.Problem(**tomllib.loads(form.problem_text(form.values_in(file))))
    assert written.model_dump() == swtopt.load_problem(file).model_dump()


def test_the_form_takes_values_as_people_type_them():
    typed = {"rotor.tip_radius": " 1,2 ", "name": "[12]", "limits.tip_speed_ratio": "4.5, 7", "site.shear": ""}
    problem = form.problem_of(typed | {"variables.free": "chord, twist", "aerofoil.start": "4412"})
    assert (problem.rotor.tip_radius, problem.name, problem.limits.tip_speed_ratio) == (1.2, "[12]", (4.5, 7.0))
    assert (problem.variables.free, problem.aerofoil.start) == (("chord", "twist"), "4412")
    with pytest.raises(swtopt.InputError, match="thousands or decimals"):
        form.problem_of(VALUES | {"operation.rated_power": "1,500"})


@pytest.mark.parametrize(
    ("typed", "keys"),
    [
        ({"limits.max_chord": "abc"}, ["limits.max_chord"]),
        ({"rotor.hub_height": "1"}, ["rotor.hub_height", "rotor.tip_radius"]),
        ({"operation.cut_in": "35"}, ["operation.cut_in", "operation.cut_out"]),
        ({"operation.cut_in": "25", "protection.kind": "brake"}, ["operation.cut_in", "protection.cut_out"]),
        (
            {"generator.kind": "battery", "generator.resistance": "1", "generator.volts_per_rpm": "0.1"},
            ["generator.battery_voltage"],
        ),
        ({"limits.tip_speed_ratio": "4, fast"}, ["limits.tip_speed_ratio"]),
        ({"operation.rated_power": "1,500"}, ["operation.rated_power"]),
        ({"baseline.aerofoil": "sg6034"}, ["baseline.aerofoil"]),
        ({"screen.aerofoils": "nothing"}, ["screen.aerofoils"]),
        ({"generator.kind": "table", "generator.file": "none.csv"}, ["generator.file"]),
        ({"site.record.file": "none.csv"}, ["site.record.file"]),
    ],
)
def test_a_fault_names_its_fields_as_data_and_by_their_labels(typed, keys):
    with pytest.raises(form.FieldError) as raised:
        form.files_of(VALUES | typed)
    assert list(raised.value.keys) == keys
    assert not re.search(r"--\w|\w_\w|^problem", str(raised.value))


@pytest.mark.parametrize(
    ("said", "shown"),
    [
        (
            "Furl in a lower wind (protection.furl_wind).",
            "Furl in a lower wind (“Wind speed at which it begins to furl”).",
        ),
        ("It lasts 9 years of structure.life.", "It lasts 9 years of “Life” under Structure."),
        (
            "Raise generator.volts_per_rpm, or lower battery_voltage.",
            "Raise “Open-circuit volts per rpm”, or lower “Battery voltage”.",
        ),
        ("a/rotor.toml: torque_gain has no effect. See aerofoil.dat.", None),
    ],
)
def test_a_warning_or_an_answer_names_fields_too(said, shown):
    view = View(said, warnings=[said])
    assert [view.answer] == view.warnings == [shown or said]


@pytest.mark.parametrize("name", [None, *examples.EXAMPLES])
def test_an_example_is_its_problem_and_has_no_size_that_stays_behind(name):
    values = examples.example(name)
    text = (swtopt.starter_problem(name) if name else swtopt.starter_problem(radius=1.5)).text
    assert form.problem_of(values).model_dump() == swtopt.Problem(**tomllib.loads(text)).model_dump()
    sized = {
        key for key in values if re.search(r", (m|m²|kg m²|W|N m|rpm|s|Ω|V per rpm)\b(?!/)", form.fields()[key].help)
    }
    assert sized - set(examples.FOLLOWING["size"]) <= {"rotor.tip_radius", "rotor.hub_height", "structure.material"}


@pytest.mark.parametrize("file", sorted(Path(__file__).parents[2].glob("problems/*.toml")), ids=lambda file: file.stem)
def test_the_years_wind_follows_the_mean_wind_in_every_shipped_problem(file):
    assert swtopt.load_problem(file).site.weibull_scale is None


@pytest.mark.slow
def test_a_rotor_that_is_only_renamed_is_exported_under_its_new_name(served):
    rotor, _ = upload(
        served, rotor_toml=ROTOR.format(blade="blade.csv", sections='aerofoils = ["sg6043"]'), blade_csv=BLADE
    )
    _, archive = served.ask("/api/export", {"rotor": {"source": rotor}, "name": "Hill top", "to": "workshop"})
    assert b"<h1>Workshop sheet: Hill top</h1>" in zipfile.ZipFile(io.BytesIO(archive)).read("workshop.html")


def test_a_users_own_aerofoil_stays_in_a_ranking_however_low_it_is(tmp_path):
    rows = "".join(f"foil{rank},0.1,False,,{rank == 700}\n" for rank in range(1, 1001))
    (tmp_path / "ranking.csv").write_text(f"name,quick_loss,in_tunnel,remark,given\n{rows}")
    assert [row[:2] for row in results._ranking(tmp_path).rows[:2]] == [["700", "foil700"], ["1", "foil1"]]
