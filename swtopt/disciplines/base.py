"""How a discipline is declared. Its limits, objectives, JSON and reference pages follow from that."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Generic, TypeVar

from swtopt.entries import Entry
from swtopt.errors import InputError
from swtopt.formats.core.document import Cell, Part
from swtopt.formats.core.toml import Section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.limit import Limit, Sense, TimeLimit
from swtopt.problem.schema import CoreProblem
from swtopt.turbine.turbine import Turbine

if TYPE_CHECKING:
    import openmdao.api as om

Inputs = Mapping[str, Any]
"""Values for a model's inputs, by name."""


class Figures(Entry):
    """What a discipline finds for one turbine. It stands in that rotor's JSON, under the discipline's name."""

    inline: ClassVar[bool] = False
    """Its keys stand in the rotor's entry itself."""

    def warnings(self) -> list[str]:
        return []


F = TypeVar("F", bound=Figures)


@dataclass(frozen=True)
class Output(Generic[F]):
    """An output of a discipline's components, which a problem may limit or make its objective."""

    name: str
    units: str
    description: str
    scale: float = 0.1
    """The fraction of its value that is a significant change. It scales the output for the optimiser."""
    key: str = ""
    """A key of its own under `[limits]`, starting with min_ or max_. Any output may be limited by its name."""
    figure: Callable[[F], float | None] | None = None
    """Its value among a turbine's figures. Without this, the model is run on the baseline where that is needed."""
    is_rate: bool = False
    """Whether the output is one over a time. `key`, `units` and `figure` are those of the time."""
    is_cost: bool = False
    """Whether its `key` is "baseline" by default, so that no gain is bought with more of it."""

    def limit_in(self, problem: CoreProblem) -> Any:
        """The number or "baseline" that its key gives; None if there is no limit."""
        given = getattr(problem.limits, self.key) if self.key else None
        return None if given == "none" else given


class Discipline(Generic[F]):
    """One field of engineering. A subclass sets the attributes and overrides the methods that it needs."""

    name: str
    table: str = ""
    """The table of the problem file that takes its `Keys`: a new one, or one that others share."""
    Keys: type[Section] = Section
    LimitKeys: type[Section] = Section
    """Keys under `[limits]` that the outputs cannot declare."""
    outputs: Sequence[Output[F]] = ()
    needs: Collection[str] = ()
    """Outputs of other disciplines that its components take."""
    on_section: bool = False
    """Its components join each aerofoil, with `cst`, `alpha`, `reynolds` and the band, and not the whole rotor."""
    needs_shape: bool = False
    """Its outputs cannot be found from polars alone."""
    Figures: type[F] | None = None
    """What `assess` gives."""
    headline: Sequence[Cell[F]] = ()
    """Rows for the first table of the report and of the terminal."""

    def turbine_options(self, basis: DesignBasis, wanted: Collection[str], fixed_polars: bool) -> Inputs:
        """The `parts` of the group `Turbine` that give the `wanted` outputs, and any options that those need."""
        return {}

    def add_to(
        self, group: "om.Group", basis: DesignBasis, wanted: Collection[str], rotor: Mapping[str, Any]
    ) -> Inputs:
        """Add the components that give the `wanted` outputs, with their variables promoted. Return their own inputs.

        `rotor` holds the options of the components that take a whole rotor, such as `num_stations` and `blades`.
        """
        return {}

    def assess(self, basis: DesignBasis, turbine: Turbine) -> F | None:
        """None if they cannot be found for this turbine."""
        raise NotImplementedError

    def report(self, problem: CoreProblem, rotors: Sequence[Any], found: Sequence[F | None]) -> list[Part]:
        """Its parts of the report, from the result's `rotors` and each one's figures. At least one has some."""
        return []

    def check(self, problem: CoreProblem) -> None:
        """Raise ValueError, with the cause and how to fix it, if its keys contradict others."""

    def keys(self, problem: CoreProblem) -> Any:
        """The problem's table that holds its `Keys`."""
        return getattr(problem, self.table)

    def wanted(self, problem: CoreProblem) -> set[str]:
        """The outputs that the problem needs of it, apart from those that it calls by name."""
        return {output.name for output in self.outputs if output.limit_in(problem)}

    def baseline_figure(self, basis: DesignBasis, output: Output[F]) -> float | None:
        if self.name not in basis.baseline_figures:
            basis.baseline_figures[self.name] = self.assess(basis, basis.reference.turbine)
        found = basis.baseline_figures[self.name]
        return output.figure(found) if found and output.figure else None

    def limits(self, basis: DesignBasis) -> list[Limit]:
        """Those that its keys under `[limits]` set."""
        found: list[Limit] = []
        for output in self.outputs:
            if (value := output.limit_in(basis.problem)) is None:
                continue
            if value == "baseline" and not (value := self.baseline_figure(basis, output)):
                raise InputError(
                    f'{basis.problem.source}: limits.{output.key} = "baseline", but the baseline has none. '
                    "Give a number."
                )
            if output.is_rate:
                found.append(TimeLimit(output.key, output.name, "min", 1 / value, output.scale / value, output.units))
            else:
                sense: Sense = "min" if output.key.startswith("min") else "max"
                found.append(Limit(output.key, output.name, sense, value, output.scale * value, output.units))
        return found


def from_polars_alone(basis: DesignBasis, output: Output[Any]) -> InputError:
    """For an output that needs more of the baseline than its measured polars."""
    name = f"limits.{output.key}" if output.limit_in(basis.problem) else output.name
    return InputError(f"{basis.problem.source}: {name} cannot be found from baseline.polars alone. Leave it out.")
