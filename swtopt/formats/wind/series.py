"""Records that hold several series in one column, such as speed and gust, or two stations."""

import re
from collections import Counter

import numpy as np

from swtopt.formats.wind.body import Rows
from swtopt.formats.wind.choice import option, question
from swtopt.formats.wind.columns import Channel
from swtopt.formats.wind.layout import RecordTable

_NAMES_SERIES = re.compile(
    r"(?i)_?(entity|sensor|stations?|stn|site|mast|device|location|variable|parameter|series|channel|field|measurement)"
    r"(.?(id|name|no|number|code))?|name|id|(height|level).?(\(?m\)?)?"
)
_MOST_WORDS = 10


def label_columns(table: RecordTable) -> list[Channel]:
    """Those that may tell series apart: by their heading, or because they hold words."""
    first = table.opening_rows[-1]
    wordy = {at for at, cell in enumerate(first) if re.match(r"\s*(?![NESW]{1,3}$)[^\W\d]{2}", cell)}
    free = [one for one in table.besides_times if one.role == "other"]
    return [one for one in free if one.index in wordy or _NAMES_SERIES.fullmatch(one.name)]


def _parts_series(column: Channel, labels: list[str], counts: Counter[str], seconds: np.ndarray | None) -> bool:
    """Words under another heading do so if time runs one way for each of them, and not for all rows together."""
    if _NAMES_SERIES.fullmatch(column.name):
        return 1 < len(counts) <= len(labels) / 2
    if seconds is None or not 1 < len(counts) <= min(_MOST_WORDS, len(labels) / 2):
        return False
    whole, *parts = (np.diff(one[~np.isnan(one)]) for one in (seconds, *(seconds[np.equal(labels, x)] for x in counts)))
    return all(np.all(one > 0) or np.all(one < 0) for one in parts) and not (np.all(whole > 0) or np.all(whole < 0))


def one_series(rows: Rows, wanted: str | None) -> Rows:
    """The rows of the `wanted` series, whose names are parted by commas. None is for a record that has only one."""
    names = [name.strip().lower() for name in (wanted or "").split(",")]
    source, is_chosen = rows.table.source, False
    for column in label_columns(rows.table):
        labels = rows.cells[column.index]
        counts = Counter(labels)
        for not_a_label in ("", column.name):
            del counts[not_a_label]
        if named := [label for label in counts if label.lower() in (*names, str(wanted).lower())]:
            rows, is_chosen = rows.where(np.equal(labels, named[0])), True
        elif _parts_series(column, labels, counts, None if is_chosen else rows.seconds):
            raise question(
                f"{source}: {column.name!r} parts the rows into {len(counts)} series, such as "
                f"{', '.join(map(repr, list(counts)[:8]))}. Choose one with {option('series')}"
                + (", after the first name and a comma." if is_chosen else "."),
                "series",
                () if is_chosen else counts,
            )
    if wanted and not is_chosen:
        raise question(f"{source}: no rows are labelled {wanted!r}. Leave out {option('series')}.", "series")
    return rows
