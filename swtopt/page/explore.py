"""One rotor that is changed by hand, beside a pinned one."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict
from scipy.interpolate import PchipInterpolator

import swtopt
from swtopt.entries import Json
from swtopt.errors import InputError
from swtopt.page.benches import Choice, bench_of
from swtopt.page.folder import free_name
from swtopt.page.looks import Shown, curve_plots, figures_table, note_on, surface_plot
from swtopt.page.view import OURS, PINNED, Plot, View, numbers, split

_HANDLES = 7


class Edits(BaseModel):
    """`chord` and `twist` are the values at the handles."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
    chord: tuple[float, ...] | None = None
    twist: tuple[float, ...] | None = None
    pitch: float | None = None
    aerofoil: str | None = None
    setting: float | None = None


class Edited(Choice):
    edits: Edits = Edits()


class Weather(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)
    mean_wind: float | None = None
    ti: float | None = None
    rough_share: float | None = None


class Exploration(BaseModel):
    rotor: Edited
    pinned: Edited | None = None
    weather: Weather = Weather()
    name: str = ""


def _handles(rotor: swtopt.Turbine) -> np.ndarray:
    """The indices of the stations that can be dragged."""
    radius = np.asarray(rotor.radius)
    return np.unique(np.abs(radius[:, None] - np.linspace(radius[0], radius[-1], _HANDLES)).argmin(axis=0))


def _changes(rotor: swtopt.Turbine, edits: Edits, weather: Weather) -> Json:
    """The keywords of `look`. A handle's move fades smoothly towards its neighbours.

    The chord changes by a factor, so that a narrow station between two handles stays above zero.
    """
    changes, at, radius = edits.model_dump(exclude_none=True), _handles(rotor), np.asarray(rotor.radius)
    for name in changes.keys() & {"chord", "twist"}:
        if len(changes[name]) != len(at):
            raise InputError("The rotor's file has changed. Press “Undo all changes”.")
        before, moved = np.asarray(getattr(rotor, name)), np.array(changes[name])
        if name == "chord":
            factors = np.divide(moved, before[at], out=np.ones(len(at)), where=before[at] > 0)
            changes[name] = numbers(before * PchipInterpolator(radius[at], factors)(radius))
        else:
            changes[name] = numbers(before + PchipInterpolator(radius[at], moved - before[at])(radius))
    return changes | weather.model_dump(exclude_none=True)


@lru_cache(maxsize=8)
def _look(bench: swtopt.Workbench, edits: Edits, weather: Weather) -> swtopt.Look:
    return bench.look(**_changes(bench.rotor, edits, weather))


def _ranges(rotor: swtopt.Turbine) -> dict[str, list[float]]:
    """Of the two plots with handles. They stay put, or a handle would move under the pointer."""
    twist = np.asarray(rotor.twist)
    return {"chord": [0, 1.5 * float(np.max(rotor.chord))], "twist": [float(twist.min() - 8), float(twist.max() + 8)]}


def _with_handles(plot: Plot, rotor: swtopt.Turbine) -> Plot:
    if plot.name not in (ranges := _ranges(rotor)):
        return plot
    axes = {"xaxis": [0, 1.03 * float(rotor.tip_radius)], "yaxis": ranges[plot.name]}
    layout = {axis: plot.layout[axis] | {"range": ends, "automargin": False} for axis, ends in axes.items()}
    return replace(plot, title=f"{plot.title} (drag the dots)", layout=plot.layout | layout)


def opened(choice: Choice) -> Json:
    """The controls' first values, and what is pinned at first: a result's baseline, or else the rotor as it is."""
    bench = bench_of(choice)
    rotor, at, look = bench.rotor, _handles(bench.rotor), _look(bench, Edits(), Weather())
    folders = [Path(choice.source), Path(choice.source).parent] if choice.source else []
    rivals = [one / name for one in folders for name in ("baseline", "optimised-baseline")]
    rival = next((one.as_posix() for one in rivals if (one / "rotor.toml").is_file()), choice.source)
    return {
        "name": rotor.name,
        "pinned": {"source": rival, "values": choice.values},
        "radius": numbers(np.asarray(rotor.radius)[at]),
        "places": numbers(np.asarray(rotor.radius)[at] / (1.03 * rotor.tip_radius)),
        "handles": {name: np.asarray(getattr(rotor, name))[at].tolist() for name in ("chord", "twist")},
        "ranges": _ranges(rotor),
        "sliders": {
            "pitch": float(rotor.pitch),
            "setting": 1.0,
            "mean_wind": look.mean_wind,
            "ti": look.turbulence,
            "rough_share": look.rough_share,
        },
    }


def _code(asked: Exploration, changes: dict[str, Any], look: swtopt.Look) -> str:
    keywords = "".join(f"\n    {name}={value!r}," for name, value in changes.items())
    return (
        f"import swtopt\n\nbench = {asked.rotor.code}\nlook = bench.look({keywords}{chr(10) * bool(keywords)})\n"
        "print(look.cp, look.service_energy, look.strength)\n"
        f'swtopt.save_rotor(look, "my-rotor")\n'
        f"# The same Cp: swtopt performance my-rotor --wind {look.wind_speed:.6g} --tsr {look.tip_speed_ratio:.4f}"
    )


def look_of(asked: Exploration) -> swtopt.Look:
    """With the name that was typed, if any."""
    look = _look(bench_of(asked.rotor), asked.rotor.edits, asked.weather)
    name = asked.name.strip() or look.name
    return replace(look, name=name, rotor=look.rotor._replace(name=name))


def explore_view(asked: Exploration) -> View:
    bench = bench_of(asked.rotor)
    look = _look(bench, asked.rotor.edits, asked.weather)
    shown = [Shown(look, OURS, "This rotor")]
    if asked.pinned:
        pinned = _look(bench_of(asked.pinned, asked.rotor), asked.pinned.edits, asked.weather)
        shown.insert(0, Shown(pinned, PINNED, "Pinned"))
    return View(
        answer=split(look.headline())[0],
        tables=[figures_table(shown)],
        legend=[(f"{name}: {one.name}", colour) for one, colour, name in shown],
        plots=[*(_with_handles(one, bench.rotor) for one in curve_plots(shown)), surface_plot(look)],
        note=note_on(shown),
        warnings=look.warnings,
        code=_code(asked, _changes(bench.rotor, asked.rotor.edits, asked.weather), look),
        more={"holds": (look.strength is None or look.strength.holds) and not look.losses},
    )


def save(asked: Exploration) -> str:
    """In a new folder, whose path is returned."""
    rotor = look_of(asked).rotor
    folder = f"rotors/{free_name(rotor.name, 'rotors/{}')}"
    swtopt.save_rotor(rotor, folder)
    return folder
