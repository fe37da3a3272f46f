"""What the lines above a polar's numbers say about it."""

import re
from collections.abc import Sequence

from swtopt.formats.core.text import Row, number
from swtopt.formats.polar.values import MAX_REYNOLDS, MIN_REYNOLDS, ungrouped

_GAP = r'[\s,;"]{0,40}'
_XFOIL = re.compile(rf"(?i)\bRe{_GAP}={_GAP}(\d{{1,9}}[.,]\d{{1,9}}){_GAP}e{_GAP}(\d)\b")
_OWN_LINE = re.compile(r'(?i)"?(?:re|reynolds(?: number)?)[\s=:,;"]+(\d(?:[\d.,\' e+]{0,20}\d)?)[\s,;"]*')
_BEFORE_SETTING = re.compile(r"[;,\t]\s*(?=[^\W\d][\w. ]{0,30}=)")
_VARYING = re.compile(rf"(?i)reynolds{_GAP}number{_GAP}~")
_TRIPS = re.compile(rf"(?i)xtrf{_GAP}={_GAP}(\d[.,]\d+){_GAP}\(top\){_GAP}(\d[.,]\d+)")
_NCRIT = re.compile(r'(?i)\bncrit[\s=,;"]{1,40}(\d+(?:[.,]\d+)?)')
_AEROFOIL = re.compile(r'(?i)(?:calculated polar for:|^"?airfoil"?[,;\t])(.*)')


def states_reynolds(row: Row) -> bool:
    """Whether this line is a title of its own that gives a Reynolds number."""
    return any(_OWN_LINE.fullmatch(part) for part in _settings(row))


def _settings(row: Row) -> list[str]:
    """The line, and its parts if it lists several settings, as JavaFoil's "Mach = 0; Re = 100000; T.U. = 1" does."""
    return [row.text, *_BEFORE_SETTING.split(row.text[:500])] if "=" in row.text else [row.text]


def stated_reynolds(titles: Sequence[Row]) -> float | None:
    """From XFOIL's "Re = 0.100 e 6", or a line that holds only "Reynolds number, 100000". Prose is not searched."""
    if varying := next((row for row in titles if _VARYING.search(row.text)), None):
        varying.warn(
            "the Reynolds number varies with lift in this polar, so it is taken as unknown. "
            "Compute the polar at a fixed Reynolds number (type 1)."
        )
        return None
    stated = set()
    for row in titles:
        if found := _XFOIL.search(row.text):
            value = number(f"{found[1]}e{found[2]}")
            if value == 0:
                raise row.error("Re is 0, so this polar is inviscid and has no drag. Compute a viscous one.")
        else:
            found = next(filter(None, map(_OWN_LINE.fullmatch, _settings(row))), None)
            value = number(ungrouped(found[1])) if found else None
        if value and MIN_REYNOLDS <= value <= MAX_REYNOLDS:
            stated.add(value)
    return stated.pop() if len(stated) == 1 else None


def stated_transitions(rows: Sequence[Row]) -> frozenset[str]:
    """In words, those of each run whose titles give Ncrit. XFOIL writes the trips on the line above."""
    found, trips = set(), "free transition"
    for row in rows:
        if (places := _TRIPS.search(row.text)) and (nearest := min(number(x) or 0 for x in places.groups())) < 1:
            trips = f"transition tripped at {nearest:.0%} of the chord"
        elif ncrit := _NCRIT.search(row.text):
            found.add(f"{trips} with Ncrit {number(ncrit[1]) or 0:g}")
            trips = "free transition"
    return frozenset(found)


def stated_aerofoil(rows: Sequence[Row]) -> str:
    """The aerofoil's name in the titles of XFOIL, XFLR5 or airfoiltools; empty if there is none."""
    found = next(filter(None, (_AEROFOIL.search(row.text) for row in rows[:20])), None)
    return re.split(r"\s{3}", found[1].strip(' \t,;"'))[0] if found else ""
