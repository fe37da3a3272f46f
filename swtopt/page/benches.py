"""The rotor that a request means, as a workbench that is kept while its files stay the same."""

import json
from functools import lru_cache
from pathlib import Path

from pydantic import BaseModel

import swtopt
from swtopt.formats.core.confinement import is_permitted
from swtopt.page import form


class Choice(BaseModel):
    """A rotor or an aerofoil by its path or name, at the site of the form's `values` if those are given.

    With no `source` it is the form's own Glauert blade.
    """

    source: str | None = None
    values: form.Values | None = None

    @property
    def code(self) -> str:
        arguments = [repr(self.source)]
        if self.values is not None:
            tables = "".join(f"    {name}={table!r},\n" for name, table in form.tables_of(self.values).items())
            arguments.append(f"swtopt.Problem(\n{tables})")
        return f"swtopt.Workbench({', '.join(arguments)})"


def _stamps(source: str | None) -> tuple[int, ...]:
    try:
        path = Path(source or "")
        if not source or not is_permitted(path) or not path.exists():
            return ()
        files = (path if path.is_dir() else path.parent).iterdir()
        return tuple(file.lstat().st_mtime_ns for file in sorted(files)[:200] if file.is_file())
    except (OSError, ValueError):  # opening it will give the message
        return ()


@lru_cache(maxsize=12)
def _bench(source: str | None, typed: str, stamps: tuple[int, ...], site: swtopt.Workbench | None) -> swtopt.Workbench:
    if site:
        return swtopt.Workbench(source, site.problem)
    values = json.loads(typed)
    return swtopt.Workbench(source, None if values is None else form.problem_of(values))


def bench_of(choice: Choice, site_of: Choice | None = None) -> swtopt.Workbench:
    """At its own site, or at that of another choice."""
    site = None
    if site_of and choice.source and (choice.source, choice.values) != (site_of.source, site_of.values):
        site = bench_of(site_of)
    return _bench(choice.source, json.dumps(choice.values, sort_keys=True), _stamps(choice.source), site)
