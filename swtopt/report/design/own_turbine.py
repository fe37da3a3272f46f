"""What a report adds for the turbine that its user has: the changes in their order, and the old blade under the new."""

import numpy as np

from swtopt.formats.core.document import Drawing, Part, Table
from swtopt.formats.export.drawings import old_and_new
from swtopt.jobs.design.advice import best_new_blades
from swtopt.jobs.design.design_result import Result
from swtopt.report.design.expectation import chance_text, interval
from swtopt.structure.reserve import shown_reserve


def _figure(value: float | None, digits: int) -> str:
    return "–" if value is None else f"{value:.{digits}f}"


def _reserve(value: float | None) -> str:
    return _figure(value and shown_reserve(value), 2)


def change_table(result: Result) -> Table:
    rows = [
        [one.text, interval(one.gain), chance_text(one.gain), _reserve(one.reserve), _figure(one.current, 1)]
        for one in result.changes or ()
    ]
    own = result.rotors[0]
    reserve, current = own.strength.reserve if own.strength else None, own.disciplines["loads"].current
    rows.append(["Leave it as it is", "–", "–", _reserve(reserve), _figure(current, 1)])
    headings = ["Change", "Expected gain (90 % interval)", "Chance of a gain", "Safety reserve", "Greatest current, A"]
    return Table(headings, rows)


def _outlines(result: Result) -> Drawing:
    rotors = result.rotors[0], result.by_folder[best_new_blades(result)]
    old, new = (np.array([one.blade.radius, one.blade.chord]) for one in rotors)
    return old_and_new(old, new)


def parts(result: Result) -> list[Part]:
    if result.changes is None:
        return []
    text = (
        "Each row is one change to your turbine, with all else as it is, so the gains do not add up. Each is the best "
        "of its kind that was tried, and its rotor is in the folder changes/. A tail yields to thrust, so a change "
        "that adds thrust also makes the rotor furl in a lower wind. Check that the winding, the cable and the "
        "rectifier can carry the new current."
    )
    return [Part("What each change would gain", [text], [change_table(result)], drawings=[_outlines(result)])]
