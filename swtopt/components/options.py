"""Options that several components share. One name and default each, so that a group can hand them to its parts."""

from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

import jax
import numpy as np
import openmdao.api as om

from swtopt.aerofoil.calibrated import CalibratedPolars
from swtopt.aerofoil.given_sections import GivenSections
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.source import NetworkPolars, PolarSource
from swtopt.aerofoil.table import PolarTable
from swtopt.rotor.blade_root import BladeRoot
from swtopt.runtime.numerics import as_floats, check_model
from swtopt.structure.reserve import LoadRules
from swtopt.turbine.machine import Machine
from swtopt.wind.spectra import EDDIES


class Option(NamedTuple):
    """As OpenMDAO declares it. An option whose default is None may be None."""

    name: str
    default: Any
    desc: str
    types: type | None = None
    values: Sequence[str] | None = None
    lower: int | None = None
    upper: int | None = None
    recordable: bool = True
    as_constant: Callable[[Any], Any] | None = None
    """With this, a component's `evaluate` gets the option under its name: converted by this, unless it is None."""


class WithOptions:
    """A component or a group that lists its options."""

    declared_options: Sequence[Option] = ()
    options: om.OptionsDictionary

    def initialize(self) -> None:
        for option in self.declared_options:
            self.options.declare(
                option.name,
                default=copy(option.default),  # a list or a dict is then this system's own
                desc=option.desc,
                types=option.types,
                values=option.values,
                lower=option.lower,
                upper=option.upper,
                recordable=option.recordable,
            )


class SharingGroup(WithOptions, om.Group):
    """A group that hands each of its options to every part that has an option of that name."""

    def _part(self, kind: type[WithOptions], **own: Any) -> Any:
        """Its sections and its rotor get one source of polars, whatever their own defaults are."""
        shared = {one.name: self.options[one.name] for one in kind.declared_options if one.name in self.options}
        if "source" in shared:
            shared["source"] = polar_source(self.options)
        return kind(**shared | own)

    def _add(self, name: str, kind: type[WithOptions], *renamed: tuple[str, str], **own: Any) -> None:
        """With every variable promoted."""
        self.add_subsystem(name, self._part(kind, **own), promotes=[*renamed, "*"])


def polar_source(options: om.OptionsDictionary) -> PolarSource:
    """By default a rotor, which has `blades`, gets calibrated polars. A section alone gets those of `analyse`."""
    usual = CalibratedPolars if "blades" in options else NetworkPolars
    source = usual(options["transition"]) if options["source"] is None else options["source"]
    check_model(source, "source of polars", "coefficients")
    return jax.tree.map(lambda value: float(value) if np.ndim(value) == 0 else value, source)


def takes_shape(options: om.OptionsDictionary) -> bool:
    return options["polars"] is None or options["polars_shape"] is not None


float_array = partial(np.array, dtype=float)

NUM_NODES = Option("num_nodes", 1, "Number of cases evaluated at once", int, lower=1)
NUM_STATIONS = Option("num_stations", 22, "Number of stations along the blade", int, lower=4)
BLADES = Option("blades", 3, "Number of blades", int, lower=1, as_constant=float)
SHELL = Option("shell", False, "A hollow blade, with the input `wall`", bool)
RULES = Option(
    "rules", LoadRules(), "A `LoadRules`: the wind class's winds and the safety factors. By default those of class IV",
    LoadRules, recordable=False, as_constant=as_floats,
)  # fmt: skip

OF_SOURCE = (
    Option("transition", Transition(), "Ncrit and trip positions, for NeuralFoil", Transition),
    Option(
        "source", None,
        "Source of a shape's polars; by default `CalibratedPolars` on a rotor, and plain NeuralFoil for a section",
        recordable=False,
    ),
)  # fmt: skip
OF_POLARS = (
    *OF_SOURCE,
    Option(
        "polars", None, "Fixed polars, in place of NeuralFoil and the input `cst`", PolarTable,
        recordable=False, as_constant=as_floats,
    ),
    Option(
        "polars_shape", None,
        "The `cst` to which `polars` belong. The input `cst` then adds the source's change of lift and drag",
        recordable=False, as_constant=float_array,
    ),
)  # fmt: skip
OF_BLADE = (
    NUM_STATIONS,
    BLADES,
    Option("thickened", False, "Thicker sections inboard, by the input `thickening`", bool),
    Option(
        "root", None, "A `BladeRoot`, scaled to the input `root_depth`", BladeRoot,
        recordable=False, as_constant=as_floats,
    ),
    Option(
        "family", None, "Radii over the tip's of several shapes, one for each row of `cst`", as_constant=float_array
    ),
    Option(
        "given_sections", None,
        "The sections of an existing blade, which `cst` and `thickening` change. `aerofoil` counts through them",
        GivenSections, recordable=False, as_constant=as_floats,
    ),
)  # fmt: skip
OF_ROTOR = (
    *OF_BLADE,
    *OF_POLARS,
    Option("aerofoil", None, "Each station's index into `polars`; the first by default"),
    Option("shear", None, "The default of the input `shear`, where that acts; None is 0"),
    Option("stall_delay", None, "Whether rotation delays stall; by default it does, unless `polars` are given"),
    Option("given_stations", False, "Solve on these stations, not on swtopt's own", bool),
    Option(
        "least_reynolds",
        None,
        "To halve the work, find polars only from this Re to 18 times it or more. Outside, the nearest is used",
    ),
)
OF_MACHINE = (
    *OF_ROTOR,
    Option(
        "machine", None,
        "A `Machine`, set by `generator_setting`. None, or an inverter with no gain, is set by `torque_gain`",
        Machine, recordable=False, as_constant=as_floats,
    ),
    Option(
        "tip_speed_limit", None, "Tip speed, m/s, that sets `max_rpm` of an inverter with no gain", as_constant=float
    ),
)  # fmt: skip
OF_GUSTS = (
    Option(
        "standard",
        "61400-1",
        "Length scales of the wind's spectrum and coherence",
        values=tuple(EDDIES),
        as_constant=str,
    ),
    Option("yaw_error", 0.0, "The default of the input `yaw_error`, degrees", lower=0, upper=30),
)
DEVIATIONS = Option(
    "deviations",
    None,
    "Mean wind speeds and the standard deviation at each; by default the slope of IEC 61400-2",
    as_constant=float_array,
)
OF_SITE = (*OF_MACHINE, *OF_GUSTS, DEVIATIONS)
