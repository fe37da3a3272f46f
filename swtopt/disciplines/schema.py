"""The whole problem file: the core's tables, and those that the disciplines declare."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pydantic import create_model

from swtopt.disciplines.base import Discipline, Output
from swtopt.disciplines.energy import Energy
from swtopt.disciplines.fatigue import Fatigue
from swtopt.disciplines.loads import Loads
from swtopt.disciplines.noise import Noise
from swtopt.disciplines.pressure import Pressure
from swtopt.disciplines.start import Start
from swtopt.disciplines.structure import BladeStructure
from swtopt.errors import InputError
from swtopt.formats.core.fields import OrBaseline, key
from swtopt.formats.core.toml import Section, read_toml
from swtopt.problem.schema import CoreProblem

Disciplines = Sequence[Discipline[Any]]
DISCIPLINES: Disciplines = (Start(), BladeStructure(), Fatigue(), Loads(), Noise(), Energy(), Pressure())


def _joined(table: type[Section] | None, more: type[Section], **fields: Any) -> type[Section]:
    if table is None:
        return more
    if taken := {*more.model_fields, *fields} & set(table.model_fields):
        raise InputError(f"A discipline declares the key {min(taken)}, which its table already has. Rename it.")
    return create_model(table.__name__, __base__=(table,) if more is Section else (more, table), **fields)


def _limit_text(output: Output[Any]) -> str:
    quantity = f"{output.description}, {output.units}" if output.units else output.description
    words = '"baseline", which is the default of a design, or "none"' if output.is_cost else '"baseline"'
    return f"{quantity}; or {words}"


def with_disciplines(core: type[CoreProblem], disciplines: Disciplines) -> type[CoreProblem]:
    """The schema `core`, with the tables, keys and limits of these disciplines."""
    tables: dict[str, Any] = {name: field.annotation for name, field in core.model_fields.items()}
    changed, names = {"limits"}, [discipline.name for discipline in core.disciplines]
    for one in disciplines:
        if not isinstance(one, Discipline):
            raise InputError(f"{one!r} is not a discipline. Give an instance of a subclass of Discipline.")
        if one.name in names:
            raise InputError(f"Two disciplines have the name {one.name!r}. Give each its own.")
        names.append(one.name)
        limits = {output.key: (OrBaseline, key(None, _limit_text(output))) for output in one.outputs if output.key}
        tables["limits"] = _joined(tables["limits"], one.LimitKeys, **limits)
        if one.table:
            tables[one.table] = _joined(tables.get(one.table), one.Keys)
            changed.add(one.table)

    def field(table: type[Section]) -> tuple[type[Section], Any]:
        return table, ... if any(one.is_required() for one in table.model_fields.values()) else table()

    fields: dict[str, Any] = {name: field(table) for name, table in tables.items() if name in changed}
    schema = create_model("Problem", __base__=core, __module__=__name__, __doc__=core.__doc__, **fields)
    schema.disciplines = (*core.disciplines, *disciplines)
    return schema


if TYPE_CHECKING:
    Problem = CoreProblem
else:
    Problem = with_disciplines(CoreProblem, DISCIPLINES)


def load_problem(path: CoreProblem | str | Path, disciplines: Disciplines = ()) -> CoreProblem:
    """Read and check a problem file, or take a problem. It gets the tables and limits of your own `disciplines`."""
    if isinstance(path, CoreProblem):
        known = {type(one) for one in path.disciplines}
        new = [one for one in disciplines if type(one) not in known]
        tables = path.model_dump(exclude_unset=True)
        return with_disciplines(type(path), new).from_tables(tables, path.source) if new else path
    problem = read_toml(Path(path), with_disciplines(Problem, disciplines) if disciplines else Problem)
    problem._source = Path(path)
    return problem
