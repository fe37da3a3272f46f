"""A result folder of `design`, `compare` or `screen`."""

import csv
import io
from dataclasses import replace
from itertools import cycle
from pathlib import Path

import swtopt
from swtopt.entries import Json
from swtopt.errors import InputError
from swtopt.formats.core.document import Table
from swtopt.formats.core.json import read_json
from swtopt.formats.core.text import read_text
from swtopt.page.folder import inside
from swtopt.page.form import in_labels
from swtopt.page.view import COLOURS, View, aerofoil_plot, blade_plots, split

_RANKED, _TRIED = 100, "tried on a blade"


def _ranking(folder: Path) -> Table:
    """The user's own aerofoils, then those within the limits, and then the best of the others."""
    every = list(enumerate(csv.DictReader(io.StringIO(read_text(folder / "ranking.csv"))), start=1))
    every.sort(key=lambda row: (row[1].get("given", "").lower() != "true", row[1]["remark"] != _TRIED))
    rows = []
    for rank, one in every[:_RANKED]:
        in_tunnel, remark = "yes" if one["in_tunnel"].lower() == "true" else "", one["remark"]
        if remark not in ("", _TRIED):
            remark = f"left out: {in_labels(remark)}"
        rows.append([str(rank), one["name"], f"{100 * float(one['quick_loss']):.1f}", in_tunnel, remark])
    return Table(["Quick rank", "Aerofoil", "Energy lost, by a quick score, %", "In a wind tunnel", "Remark"], rows)


def _screen_view(folder: Path, summary: Json) -> View:
    def row(one: Json) -> list[str]:
        gain = "{value:+z.1%} ({low:+z.1%} to {high:+z.1%})".format(**one["gain"]).replace("%", " %")
        gains = ["the baseline", ""] if one is baseline else [gain, f"{100 * one['gain']['chance']:.0f} %"]
        name = one["name"] + " (not converged)" * (not one["converged"])
        return [
            name,
            *gains,
            f"{one['expected_energy']:,.0f}",
            f"{100 * one['thickness']:.1f}",
            "yes" * one["in_tunnel"],
        ]

    baseline, finalists = summary["baseline"], summary["aerofoils"]
    every = list(zip([baseline, *finalists], cycle(COLOURS)))
    best = summary.get("recommended")  # which the first release does not say
    offered = sorted([*finalists, baseline], key=lambda one: one["folder"] != best)
    count, name = summary["ranked"], offered[0]["name"]
    answer = f"Of {count:,} aerofoils, none within the limits is expected to be clearly better than {name}."
    headings = ["Finalist", "Expected gain (90 % interval)", "Chance", "kWh a year", "Thickness, %", "In a wind tunnel"]
    shapes = [
        (swtopt.read_aerofoil(folder / one["folder"] / "aerofoil.dat").coordinates, colour, one["name"])
        for one, colour in every
    ]
    return View(
        answer=answer if best else "",
        tables=[Table(headings, [row(one) for one in (*finalists, baseline)]), _ranking(folder)],
        legend=[(one["name"], colour) for one, colour in every],
        plots=[aerofoil_plot(shapes)],
        warnings=summary["warnings"],
        more={"rotors": [[one["name"], (folder / one["folder"]).as_posix()] for one in offered]},
    )


def _aerofoil_view(result: swtopt.AerofoilResult) -> View:
    answer, tables = split(result.headline())
    both = list(zip((result.baseline, result.design), COLOURS, strict=False))
    shapes = [(swtopt.Aerofoil.from_cst(one.name, one.cst).coordinates, colour, one.name) for one, colour in both]
    return View(
        answer=f"{result.why_failed()} {answer}".strip(),
        tables=tables,
        legend=[(one.name, colour) for one, colour in both],
        plots=[aerofoil_plot(shapes)],
        warnings=result.warnings,
        more={"rotors": []},
    )


def _rotors_view(folder: Path) -> View:
    result = swtopt.load_result(folder)
    if isinstance(result, swtopt.AerofoilResult):
        return _aerofoil_view(result)
    (answer, tables), every = split(result.headline()), list(zip(result.shown_rotors, cycle(COLOURS)))
    shapes = [
        (one.aerofoil.coordinates, colour, one.name) for one, colour in every if hasattr(one.aerofoil, "coordinates")
    ]
    rotors = sorted(result.turbines.items(), key=lambda item: (item[0] != result.recommended, item[0] != "."))
    return View(
        answer=f"{result.why_failed()} {answer}".strip(),
        tables=tables,
        legend=[(one.name, colour) for one, colour in every],
        plots=[aerofoil_plot(shapes), *blade_plots([(one.blade, colour, one.name) for one, colour in every])],
        warnings=result.warnings,
        more={"rotors": [[turbine.name, (folder / place).as_posix()] for place, turbine in rotors]},
    )


def result_view(path: str) -> View:
    """`more` has the `folder`, and the name and path of each of its `rotors`, with the one to build first."""
    folder = inside(path)
    summary = read_json(folder / "result.json")
    try:
        view = _screen_view(folder, summary) if summary.get("kind") == "screen" else _rotors_view(folder)
    except (KeyError, IndexError, TypeError) as error:
        raise InputError(f"{folder}: this result is damaged ({error}). Run the job again.") from None
    return replace(view, more=view.more | {"folder": folder.as_posix()})
