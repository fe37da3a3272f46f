"""A command made from a function's signature: it parses the options, calls the function and shows the result."""

import inspect
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

import typer
from typer.core import TyperCommand

from swtopt.cli.interruption import interruptible
from swtopt.cli.ranges import parse_ranges, range_text
from swtopt.cli.terminal import deliver, guarded
from swtopt.errors import InputError
from swtopt.options import FORCE, PYTHON_ONLY, Argument, Option, Parameter, parameters_of

_AS_JSON = Parameter("as_json", (bool,), False, Option("Print one JSON object.", flag="--json"))


@dataclass(frozen=True)
class Command:
    name: str
    function: str
    """As "module:name". It returns a job's result, or else takes `as_json` and shows what it must itself."""
    help: str
    out: Option | None = None
    """If the result can be written into a folder."""
    quiet_with_out: bool = False
    """Whether that folder takes the place of the printed table."""

    def add_to(self, group: typer.Typer) -> None:
        """Its function is loaded only when it is called on, so that the list of commands is quick."""
        command = self

        class Unloaded(TyperCommand):
            def make_context(self, *args: Any, **kwargs: Any) -> Any:
                with interruptible():  # loading takes seconds
                    loaded = command.loaded()
                return loaded.make_context(*args, **kwargs)

        group.command(self.name, cls=Unloaded, help=self.help)(lambda: None)

    def loaded(self) -> Any:
        """The command with its options."""
        function = resolve_name(self.function)
        own = parameters_of(function)
        flat = [one for parameter in own.values() for one in parameter.fields or [parameter]]
        offered = [one for one in flat if one.option is not PYTHON_ONLY]
        if self.out:
            offered += [Parameter("out", (Path,), None, self.out), Parameter("force", (bool,), False, FORCE)]
        offered.append(_AS_JSON)

        @guarded()
        def run(**typed: Any) -> None:
            given = {one.flag: _value(one, typed[_key(one)]) for one in offered if typed[_key(one)] is not None}
            _refuse_rivals(offered, given)
            arguments, as_json = _arguments(own, given), given["--json"]
            if "as_json" in own:
                function(**arguments, as_json=as_json)
            elif self.out and "--out" in given:
                from swtopt.formats.core.folders import new_folder  # which loads NumPy, and `--help` must not

                with new_folder(given["--out"], given["--force"], *_inputs(offered, given)) as staging:
                    result = function(**arguments)
                    result.fill(staging)
                deliver(result, as_json, f"Report: {given['--out'] / 'report.html'}", headline=not self.quiet_with_out)
            else:
                deliver(function(**arguments), as_json)

        run.__signature__ = inspect.Signature([_for_typer(one) for one in offered])  # type: ignore[attr-defined]
        run.__annotations__ = {}
        alone = typer.Typer(add_completion=False, rich_markup_mode=None)
        alone.command(self.name, help=self.help)(run)
        return typer.main.get_command(alone)


def _key(parameter: Parameter) -> str:
    """The name under which Typer hands over its value."""
    return parameter.flag.removeprefix("--").replace("-", "_")


def _type_to_read(parameter: Parameter) -> Any:
    if parameter.option.read_as:
        return parameter.option.read_as
    if parameter.choices:
        return StrEnum("Choice", list(parameter.choices))
    if len(parameter.kinds) == 1:
        return parameter.kinds[0]
    return Path if Path in parameter.kinds else str


def _shown_default(parameter: Parameter) -> Any:
    """None leaves the value to the function."""
    option, default = parameter.option, parameter.default
    if option.required or default is inspect.Parameter.empty:
        return ...
    if isinstance(default, bool):
        return False
    if default is None or option.help.endswith("]"):
        return None
    if parameter.is_range:
        return range_text(default)
    return default / option.unit if isinstance(default, float) else default


def _for_typer(parameter: Parameter) -> inspect.Parameter:
    option, default = parameter.option, _shown_default(parameter)
    if isinstance(option, Argument):
        declared = typer.Argument(default, metavar=option.metavar, help=option.help)
    else:
        metavar = "RANGE" if parameter.is_range else option.metavar
        declared = typer.Option(default, parameter.flag, metavar=metavar, help=option.help, case_sensitive=False)
    kind = _type_to_read(parameter)
    return inspect.Parameter(_key(parameter), inspect.Parameter.KEYWORD_ONLY, default=declared, annotation=kind)


def _value(parameter: Parameter, typed: Any) -> Any:
    """What Python is given for what the user typed."""
    if parameter.is_range:
        return parse_ranges(parameter.flag, typed, parameter.option.within)
    if parameter.default is True:  # its flag turns it off
        return not typed
    return typed * parameter.option.unit if isinstance(typed, float) else typed


def _refuse_rivals(offered: list[Parameter], given: dict[str, Any]) -> None:
    for one in offered:
        if one.flag in given and one.option.rival in given:
            raise InputError(f"{one.option.rival} and {one.flag} set the same thing. Give one of them.")


def _arguments(own: dict[str, Parameter], given: dict[str, Any]) -> dict[str, Any]:
    arguments = {}
    for name, parameter in own.items():
        if parameter.fields:
            fields = {one.name: given[one.flag] for one in parameter.fields if one.flag in given}
            arguments[name] = parameter.default._replace(**fields)
        elif parameter.option is not PYTHON_ONLY and parameter.flag in given:
            arguments[name] = given[parameter.flag]
    return arguments


def _inputs(offered: list[Parameter], given: dict[str, Any]) -> list[str | Path]:
    inputs = []
    for one in offered:
        if one.option.protected and one.flag in given:
            value = given[one.flag]
            inputs += value if isinstance(value, list) else [value]
    return inputs
