"""What every job gives, and how it gathers its warnings."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import wraps
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar

from swtopt.entries import Entry, Json
from swtopt.errors import WARN_AT_ONCE, collecting_warnings, warn, without_own_folders
from swtopt.formats.core.document import Table
from swtopt.formats.core.folders import new_folder
from swtopt.formats.core.json import json_text
from swtopt.formats.core.output import write_files
from swtopt.options import checking_options

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

    from swtopt.report.page import Page

Columns = Mapping[str, Any] | Sequence[Mapping[str, Any]]
"""A table, as columns by name or as rows."""
_LAST_KEYS = {"problem": 1, "versions": 2, "warnings": 3}  # of a summary, so that its findings come first


class JobResult(Entry):
    """A job's figures as attributes, and as the JSON of its command in `summary`. A notebook shows its report."""

    view: ClassVar[str]
    """Its module in `swtopt.report`. That lies above the jobs, so it is named here and loads only when asked for."""

    warnings: tuple[str, ...] = ()

    def _written(self) -> Json:
        return dict(sorted(super()._written().items(), key=lambda item: _LAST_KEYS.get(item[0], 0)))

    def _tables(self) -> Mapping[str, Columns]:
        return {}

    def files(self) -> Iterator[tuple[str, str | bytes]]:
        """What its folder holds besides the report and result.json: each file's name and content."""
        yield from ()

    def why_failed(self) -> str:
        """Empty, unless the job fell short and this is only the best that it found."""
        return ""

    @property
    def frames(self) -> dict[str, "pd.DataFrame"]:
        """Its tables as pandas frames, by name."""
        import pandas as pd

        return {name: pd.DataFrame(table) for name, table in self._tables().items() if len(table)}

    @property
    def figures(self) -> list["Figure"]:
        """The matplotlib figures of its report."""
        return [figure for part in self.page().parts for figure in part.figures]

    @property
    def named_figures(self) -> dict[str, "Figure"]:
        """The same by the titles of their sections, in lower case and with hyphens, such as "the-trade-off"."""
        return self.page().named_figures

    def headline(self) -> list[str | Table]:
        """The lines and tables that its command prints."""
        return list(import_module(f"swtopt.report.{self.view}").headline(self))

    def page(self) -> "Page":
        page: Page = import_module(f"swtopt.report.{self.view}").page(self)
        return replace(page, failure=self.why_failed(), warnings=self.warnings)

    def _repr_html_(self) -> str:
        return self.page().html(whole=False)

    def fill(self, folder: Path) -> None:
        """Write its files into a folder that is already claimed."""
        write_files(folder, [*self.files(), ("result.json", json_text(self.summary))])
        write_files(folder, self.page().files())  # last, so that the figures outlive a report that fails

    def save(self, folder: str | Path, force: bool = False) -> None:
        """Write what its command writes, whole or not at all. An earlier result is replaced only with `force`."""
        with new_folder(Path(folder), force) as staging:
            self.fill(staging)


P = ParamSpec("P")
R = TypeVar("R", bound=JobResult)


def job(function: Callable[P, R]) -> Callable[P, R]:
    """Check the function's options, and put whatever it warns of first among its result's `warnings`.

    If it fails they reach Python's warnings, since they may tell why.
    """
    checked = checking_options(function)

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> R:
        try:
            with collecting_warnings(WARN_AT_ONCE.get()) as heard:
                result = checked(*args, **kwargs)
        except Exception:
            for message in heard:
                warn(message)
            raise
        warnings = tuple(dict.fromkeys([*heard, *map(without_own_folders, result.warnings)]))
        return result if warnings == result.warnings else replace(result, warnings=warnings)

    return run
