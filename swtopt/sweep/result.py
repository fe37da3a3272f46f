"""What a sweep gives, and the files that show it."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from swtopt.entries import Json, beside
from swtopt.formats.core.folders import MARKER, new_folder
from swtopt.formats.core.output import csv_text, write_files
from swtopt.jobs.provenance import ProblemResult
from swtopt.jobs.result import Columns
from swtopt.sweep.outcome import STATISTICS
from swtopt.sweep.store import Case, Store, rotor_folder

_GAINS = [
    f"gain{part}{end}"
    for part in ("", "_blade", "_aerofoil", "_turbulence", "_dedicated")
    for end in ("", "_low", "_high")
]
_COLUMNS = {
    "evaluate": STATISTICS,
    "design": (*STATISTICS, "baseline_cp_energy", "tip_speed_ratio", *_GAINS, "gain_steady", "rotor_folder"),
}


class SweepResult(ProblemResult):
    """The cases in their order. In the summary each is its row of cases.csv, and `swept` is called `keys`."""

    view = "sweep"

    kind: str = "sweep"
    converged: bool
    """Whether every case succeeded."""
    job: str
    swept: tuple[str, ...]
    failed: int
    computed: int
    """How many cases were run this time."""
    cases: tuple[Case, ...]
    answer: str
    store: Store = beside()

    def _written(self) -> Json:
        written = {"keys" if key == "swept" else key: value for key, value in super()._written().items()}
        return written | {"cases": [self._row(case) for case in self.cases]}

    def _row(self, case: Case) -> Json:
        results = case.results | {"rotor_folder": rotor_folder(case.case)} if case.results else {}
        head = {"case": case.case, **case.values, "status": case.status, "cause": case.cause}
        return head | {name: results.get(name) for name in _COLUMNS[self.job]}

    def _tables(self) -> Mapping[str, Columns]:
        return {"cases": [self._row(case) for case in self.cases]}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        def cell(value: Any) -> Any:
            return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value

        rows = self.summary["cases"]
        yield "cases.csv", csv_text({name: [cell(row[name]) for row in rows] for name in rows[0]})

    def save(self, folder: str | Path, force: bool = False) -> None:
        """Write a sweep's folder, from which `run_sweep` can resume. `force` replaces a result, but never a sweep."""
        with new_folder(Path(folder), force) as staging:
            write_files(staging, self.store.files(self.cases))
            self.fill(staging)
        (Path(folder) / MARKER).unlink()  # it would let `force` replace the sweep

    def why_failed(self) -> str:
        first = next((case for case in self.cases if case.status != "ok"), None)
        if first is None:
            return ""
        return (
            f"{self.failed} of {len(self.cases)} cases failed, and cases.csv gives each cause. "
            f"Case {first.case} ({first.status}): {first.cause}"
        )
