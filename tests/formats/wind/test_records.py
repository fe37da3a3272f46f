import io
import zipfile
from contextlib import suppress
from datetime import datetime, timedelta

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from swtopt.errors import InputError, without_options
from swtopt.formats.core.confinement import confined_to
from swtopt.formats.core.json import json_text
from swtopt.formats.wind import records
from swtopt.formats.wind import rows as record_rows
from swtopt.formats.wind.choice import Request
from swtopt.formats.wind.layout import open_table
from swtopt.formats.wind.records import describe_record, looks_like_record, read_record
from swtopt.jobs.site.site import site_statistics

TIMES = [datetime(2024, 1, 31, 23, 30) + timedelta(minutes=10 * step) for step in range(6)]
SPEEDS = [4.5, 6.25, 0.0, 7.5, 3.25, 5.5]
DEVIATIONS = [0.5, 0.75, 0.0, 1.25, 0.25, 1.5]


def text(heading="time,speed (m/s),std", row="{t:%Y-%m-%d %H:%M},{v},{s}"):
    rows = [row.format(t=t, v=v, s=s) for t, v, s in zip(TIMES, SPEEDS, DEVIATIONS, strict=True)]
    return "\n".join([heading, *rows]) + "\n"


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes on the mast"])
    sheet = book.create_sheet("Data")
    for row in [["Hill farm"], [], ["Date", "Time", "Wind speed (m/s)", "SD"]]:
        sheet.append(row)
    for time, speed, deviation in zip(TIMES, SPEEDS, DEVIATIONS, strict=True):
        sheet.append([time.date(), time.time(), speed, deviation])
    book.save(data)
    return data.getvalue()


TOA5 = '"TOA5","hill","CR1000","7"\n"TIMESTAMP","WS_Avg","WS_Std"\n"TS","meters/second",""\n"","Avg","Std"'
NRG = "SDR\t7\nChannel #\t1\nHeight\t100 ft\nOffset\t0.35\nUnits\tm/s\n\nDate & Time Stamp\tCH1Avg\tCH1SD"
FORMS = {
    "plain": text().encode(),
    "utf-16": text().replace("\n", "\r").encode("utf-16"),
    "european": text("Titel\n\nDatum;Zeit;v [m/s];sigma", "{t:%d-%m-%Y;%H:%M};{v};{s}").replace(".", ",").encode(),
    "american": text("Std Dev,Date/Time,Avg m/s", "{s},{t:%m/%d/%y %I:%M %p},{v}").encode(),
    "month names": text(row="{t:%d-%b-%Y %H:%M:%S},{v},{s}").encode(),
    "date in parts": text("Year,Month,Day,Hour,Minute,WS,WS_SD", "{t:%Y,%m,%d,%H,%M},{v},{s}").encode(),
    "spaces": text("Time  Air temp  Speed  Std", "{t:%Y-%m-%d %H:%M}  11  {v}  {s}").encode(),
    "toa5": text(TOA5, '"{t:%Y-%m-%d %H:%M:%S}",{v},{s}').encode(),
    "nrg": text(NRG, "{t:%m/%d/%Y %H:%M}\t{v}\t{s}").encode(),
    "excel": workbook(),
}


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "mast"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_record(saved, form):
    path = saved(FORMS[form])
    record = read_record(path)
    assert looks_like_record(path)
    assert (record.speed.tolist(), record.deviation.tolist(), record.time.tolist()) == (SPEEDS, DEVIATIONS, TIMES)


@pytest.mark.parametrize(("unit", "metres_per_hour"), [("mph", 1609.344), ("kts", 1852), ("km/h", 1000)])
def test_units_come_from_the_heading_or_the_option(saved, unit, metres_per_hour):
    headed = read_record(saved(text(f"time,speed_{unit},std")))
    asked = read_record(saved(text("time,speed,std")), Request(unit=unit))
    for record in (headed, asked):
        assert record.speed[0] == pytest.approx(4.5 * metres_per_hour / 3600)
        assert record.deviation[0] == pytest.approx(0.5 * metres_per_hour / 3600)
        assert not record.warnings


def test_a_missing_unit_is_assumed_aloud(saved):
    assert "--unit" in read_record(saved(text("time,speed,std"))).warnings[0]


def test_the_logger_gives_height_and_reading_at_rest(saved):
    record = read_record(saved(FORMS["nrg"]))
    assert (record.height, record.calm_speed) == pytest.approx((30.48, 0.35))


@pytest.mark.parametrize("mark", ["-999", "−999", "9999", "99.9", "NAN", "#N/A", "", "---"])
def test_marks_are_left_out_and_counted(saved, mark):
    record = read_record(saved(text("time,speed km/h,std").replace("6.25", mark).replace("1.25", mark)))
    assert record.speed * 3.6 == pytest.approx([4.5, 0, 7.5, 3.25, 5.5])
    assert np.isnan(record.deviation).tolist() == [False, False, True, False, False]
    assert "(1 in all)" in record.warnings[0]


def test_overlapping_downloads_and_a_footer_add_nothing(saved):
    record = read_record(saved(text() + text() + "Mean,4.5,0.7\n"))
    assert record.speed.tolist() == SPEEDS


def test_a_repeated_stamp_with_another_speed_is_kept(saved):
    record = read_record(saved(text() + "2024-01-31 23:30,9,1\n"))
    assert len(record.speed) == 7
    assert "lines 2 and 8" in record.warnings[0]


def test_a_gap_between_spaces_does_not_shift_the_columns(saved):
    record = read_record(saved(FORMS["spaces"].replace(b"6.25", b"    ")))
    assert record.speed.tolist() == [4.5, 0, 7.5, 3.25, 5.5]


def test_turbulence_in_per_cent_serves_as_the_deviation(saved):
    record = read_record(saved(text("time,speed,TI (%)", "{t},{v},20")))
    assert record.deviation == pytest.approx(0.2 * np.array(SPEEDS))


def test_another_sensors_deviation_is_not_taken(saved):
    path = saved(text("time,WS 10m,WS 20m,WS 20m SD,Dir SD", "{t},{v},{v},{s},9"))
    assert read_record(path, Request("ws 10m")).deviation is None
    assert read_record(path, Request("WS 20m")).deviation.tolist() == DEVIATIONS


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (text("time,WS 10m,WS 20m"), {}, "'WS 10m', 'WS 20m'.*--speed"),
        (text("time,a,b"), {}, "no heading names.*--speed"),
        (text(), {"std": "sigma"}, "no column is headed 'sigma'.*--std"),
        (text(), {"unit": "furlongs"}, "--unit"),
        (text("time,speed (Bft),std"), {}, "'bft'.*--unit"),
        (text("In mph or knots\ntime,speed,std"), {}, "knots and mph.*--unit"),
        (text().replace(".", ","), {}, "line 2: 5 values stand under 3"),
        (text(row="{t},about {v},{s}"), {}, "line 2.*not a number"),
        (text(row="{t},-999,{s}"), {}, "no valid speed"),
        (b"\xd0\xcf\x11\xe0", {}, "locked or damaged workbook"),
    ],
)
def test_refusals_name_the_cause(saved, content, options, message):
    with pytest.raises(InputError, match=message):
        read_record(saved(content), Request(**options))


def test_size_limits_hold_for_text_and_for_unpacked_workbooks(saved, monkeypatch):
    monkeypatch.setattr(record_rows, "MAX_BYTES", len(FORMS["excel"]) + 1)
    with pytest.raises(InputError, match="unpacked workbook is over the limit"):
        read_record(saved(FORMS["excel"]))
    with pytest.raises(InputError, match="file is over the limit"):
        read_record(saved(text() * 100))


def test_a_file_is_read_again_only_if_it_or_the_request_has_changed(saved, monkeypatch):
    opened = []
    monkeypatch.setattr(records, "open_table", lambda path: opened.append(path) or open_table(path))
    read_record(saved(text())).speed[:] = 0
    assert (read_record(saved(text())).speed.tolist(), len(opened)) == (SPEEDS, 1)
    assert read_record(saved(text()), Request(unit="km/h")).speed[0] == pytest.approx(4.5 / 3.6)
    assert read_record(saved(text().replace("4.5", "9.0")), Request(unit="km/h")).speed[0] == pytest.approx(2.5)


def test_a_record_that_was_read_before_is_still_confined_and_names_the_right_settings(saved, tmp_path):
    path = saved(text("time,speed,std"))
    assert "--unit" in read_record(path).warnings[0]
    with pytest.raises(InputError, match="outside the folder"), confined_to(tmp_path / "other"):
        read_record(path)
    with without_options():
        assert "site.record.unit" in read_record(path).warnings[0]


def test_a_power_curve_is_no_record(saved):
    assert not looks_like_record(saved("wind speed,power\n3,10\n4,50\n"))


def test_nrg_export_lists_its_anemometers_alone(shared):
    path = next(shared.glob("files/masts/nrg*"))
    found = describe_record(path)
    assert [column.name[:5] for column in found.speed_columns] == [f"Ch40{n}" for n in (1, 2, 3, 4, 5, 7)]
    assert (found.format, found.rows) == ("NRG", 6)
    record = read_record(path, Request("Ch401"))
    assert (record.speed[0], record.deviation[0], record.height) == (0.9361, 0.2069, 60.19)


PIECES = st.sampled_from([b"", b"\n", b",", b";", b"\t", b'"', b"#", b" ", b"-", b"1e308", b"1e-320", b"9" * 30])
EDITS = st.lists(st.tuples(st.integers(0, 9999), st.integers(0, 12), PIECES | st.binary(max_size=3)), max_size=5)


def damaged(data, edits):
    for start, length, piece in edits:
        start %= len(data) + 1
        data = data[:start] + piece + data[start + length :]
    return data


def survives(path):
    looks_like_record(path)
    with suppress(InputError):
        json_text(describe_record(path))
    with suppress(InputError):
        json_text(site_statistics(path).summary)


@settings(max_examples=300)
@given(st.sampled_from(list(FORMS)), EDITS)
def test_a_damaged_file_gives_a_result_or_an_input_error(tmp_path_factory, form, edits):
    path = tmp_path_factory.getbasetemp() / "damaged-mast"
    path.write_bytes(damaged(FORMS[form], edits))
    survives(path)


@given(EDITS)
def test_a_damaged_sheet_gives_a_result_or_an_input_error(tmp_path_factory, edits):
    path = tmp_path_factory.getbasetemp() / "damaged-sheet"
    with zipfile.ZipFile(io.BytesIO(FORMS["excel"])) as whole, zipfile.ZipFile(path, "w") as copy:
        for name in whole.namelist():
            copy.writestr(name, damaged(whole.read(name), edits if "sheet2" in name else []))
    survives(path)
