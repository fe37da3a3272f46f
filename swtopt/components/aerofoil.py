"""Components for an aerofoil's coefficients."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
import openmdao.api as om

from swtopt.aerofoil import lift_to_drag
from swtopt.aerofoil.behaviour import behaviour, rough
from swtopt.aerofoil.calibrated import CalibratedPolars
from swtopt.aerofoil.measured import changed_points
from swtopt.aerofoil.network import Transition
from swtopt.aerofoil.source import NetworkPolars, PolarSource, polar_points
from swtopt.aerofoil.table import PolarTable, confidence_at, lookup
from swtopt.components import variables as v
from swtopt.components.base import (
    Outputs,
    PureComponent,
    StagedComponent,
    Values,
    Variable,
    declare_nodes,
)
from swtopt.components.bounds import FRACTION, NOT_NEGATIVE
from swtopt.runtime.numerics import Array, Numeric, check_model
from swtopt.runtime.stages import stage
from swtopt.runtime.tape import value_of
from swtopt.wind.band import BAND_POSITIONS

BAND_SAMPLES = np.concatenate([[-1], BAND_POSITIONS, [1]])
"""Where `LiftToDrag` looks: the band's two ends, and the quadrature nodes between them."""


def declare_transition(options: om.OptionsDictionary) -> None:
    options.declare(
        "transition", default=Transition(), types=Transition, desc="Ncrit and trip positions, for NeuralFoil"
    )
    options.declare(
        "source", default=None, recordable=False,
        desc="Source of a shape's polars; by default `CalibratedPolars` on a rotor, and plain NeuralFoil for a section",
    )  # fmt: skip


def polar_source(options: om.OptionsDictionary | Mapping[str, Any]) -> PolarSource:
    """By default a rotor, which has `blades`, gets calibrated polars. A section alone gets those of `analyse`."""
    usual = CalibratedPolars if "blades" in options else NetworkPolars
    source = usual(options["transition"]) if options["source"] is None else options["source"]
    check_model(source, "source of polars", "coefficients")
    return jax.tree.map(lambda value: float(value) if np.ndim(value) == 0 else value, source)


def declare_polar_options(options: om.OptionsDictionary) -> None:
    declare_transition(options)
    options.declare(
        "polars",
        default=None,
        types=PolarTable,
        allow_none=True,
        recordable=False,
        desc="Fixed polars, in place of NeuralFoil and the input `cst`",
    )
    options.declare(
        "polars_shape", default=None, recordable=False,
        desc="The `cst` to which `polars` belong. The input `cst` then adds the source's change of lift and drag",
    )  # fmt: skip


def takes_shape(options: om.OptionsDictionary) -> bool:
    return options["polars"] is None or options["polars_shape"] is not None


def polar_inputs(options: om.OptionsDictionary) -> list[Variable]:
    return [v.CST] if takes_shape(options) else []


def declare_offsets(options: om.OptionsDictionary) -> None:
    options.declare(
        "offsets", default=(0.0,), desc="Angles from `alpha` at which `offset_lift_to_drag` is found, degrees"
    )


def _reynolds(options: om.OptionsDictionary) -> Variable:
    """Fixed polars hold down to zero, which a pointed tip has."""
    return v.REYNOLDS if options["polars"] is None else v.REYNOLDS.within(NOT_NEGATIVE)


def polar_constants(options: om.OptionsDictionary) -> dict[str, Any]:
    return {"polars": options["polars"], "polars_shape": options["polars_shape"], "source": polar_source(options)}


def _section_coefficients(x: Values, alpha: Numeric, source: PolarSource | None = None) -> tuple[Array, ...]:
    """(cl, cd, cm, confidence) at `x.reynolds`, from its own `source` or another, or from the fixed polars."""
    computed = polar_points(source or x.source, x.cst, alpha, x.reynolds, few=True) if hasattr(x, "cst") else ()
    if x.polars is None:
        return computed
    given = *lookup(x.polars, alpha, x.reynolds), confidence_at(x.polars, alpha, x.reynolds)
    if x.polars_shape is None:
        return given
    return changed_points(given, polar_points(x.source, x.polars_shape, alpha, x.reynolds, few=True), computed)


class AerofoilPolar(PureComponent):
    """Coefficients at `num_nodes` pairs of angle and Reynolds number."""

    def initialize(self) -> None:
        declare_nodes(self.options)
        declare_polar_options(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [*polar_inputs(self.options), v.ALPHA.at_nodes(), _reynolds(self.options).at_nodes()]

    def declared_outputs(self) -> list[Variable]:
        transition = [
            Variable(f"transition_{side}", None, f"Transition, {side} side, x/c") for side in ("upper", "lower")
        ]
        return [
            v.CL,
            v.CD,
            Variable("cm", None, "Moment coefficient about the quarter chord"),
            Variable("confidence", None, "NeuralFoil's confidence, 0 to 1"),
            *(transition if self.options["polars"] is None else []),
        ]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        if x.polars is None:
            return x.source.coefficients(x.cst, x.alpha, x.reynolds)._asdict()
        return dict(zip(("cl", "cd", "cm", "confidence"), _section_coefficients(x, x.alpha), strict=True))


class DesignPoint(StagedComponent):
    """The lift and drag for which a blade is sized."""

    def initialize(self) -> None:
        declare_polar_options(self.options)

    def declared_inputs(self) -> list[Variable]:
        alpha = replace(v.ALPHA, name="design_alpha", desc="Angle of attack at which the blade is sized")
        return [*polar_inputs(self.options), alpha, v.DESIGN_REYNOLDS, v.TIP_RADIUS]

    def declared_outputs(self) -> list[Variable]:
        return [replace(v.CL, name="design_cl"), replace(v.CD, name="design_cd")]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options)

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        cl, cd, *_ = _section_coefficients(Values(**vars(x), reynolds=x.design_reynolds), x.design_alpha)
        return {"design_cl": cl, "design_cd": cd}


@stage(light=True)
def _band_and_offsets(alpha: Numeric, low: Numeric, high: Numeric, offsets: Array) -> Array:
    return jnp.append(lift_to_drag.band_angles(alpha, low, high, BAND_SAMPLES), alpha + offsets)


@stage(light=True)
def _ratios(clean: tuple[Array, ...], dirty: tuple[Array, ...], peak: Array, weights: tuple[Array, ...]) -> Outputs:
    (cl, cd, cm, confidence), (coverage, robustness, roughness) = clean, weights
    count, middle = len(BAND_SAMPLES), len(BAND_SAMPLES) // 2
    band, rough_band = (
        lift_to_drag.band_lift_to_drag(polar[0][1 : count - 1], polar[1][1 : count - 1], coverage)
        for polar in (clean, dirty)
    )
    blended = lift_to_drag.blend(lift_to_drag.blend(peak, band, robustness), rough_band, roughness)
    return {
        "peak_lift_to_drag": peak,
        "band_lift_to_drag": band,
        "blended_lift_to_drag": blended,
        "middle_lift_to_drag": cl[middle] / cd[middle],
        "offset_lift_to_drag": cl[count:] / cd[count:],
        "design_lift": cl[middle],
        "design_moment": cm[middle],
        "band_confidence": confidence[:count],
        "rough_lift_to_drag": rough_band,
        "rough_lift_loss": cl[middle] - dirty[0][middle],
    }


class LiftToDrag(StagedComponent):
    """L/D over a band about `alpha`, at its peak, with a rough leading edge, and their blend.

    Fixed polars have no rough state, so they lack the variables for it.
    """

    def initialize(self) -> None:
        declare_polar_options(self.options)
        declare_offsets(self.options)

    def declared_inputs(self) -> list[Variable]:
        roughness = Variable(
            "roughness", None, "Weight of the rough band against the clean blend, 0 to 1", 0.0, bounds=FRACTION
        )
        return [
            *([v.CST, roughness] if takes_shape(self.options) else []),
            v.ALPHA,
            _reynolds(self.options),
            v.BAND_LOW,
            v.BAND_HIGH,
            v.COVERAGE,
            Variable("peak_alpha", "deg", "The peak of L/D is sought within 9° of this angle", 4.0),
            Variable("robustness", None, "Weight of the band against the peak, 0 to 1", 0.5, bounds=FRACTION),
        ]

    def declared_outputs(self) -> list[Variable]:
        when_rough = [
            Variable("rough_lift_to_drag", None, "Band-weighted L/D with a rough leading edge"),
            Variable(
                "rough_lift_loss", None, "Lift coefficient lost to leading-edge roughness, in the middle of the band"
            ),
        ]
        return [
            Variable("peak_lift_to_drag", None, "Greatest L/D of the polar"),
            Variable("band_lift_to_drag", None, "L/D over the band, weighted by probability"),
            Variable("blended_lift_to_drag", None, "Peak, band and rough band, blended by their weights"),
            Variable("middle_lift_to_drag", None, "L/D in the middle of the band"),
            Variable("offset_lift_to_drag", None, "L/D at the offsets", shape=(len(self.options["offsets"]),)),
            Variable("design_lift", None, "Lift coefficient in the middle of the band"),
            Variable("design_moment", None, "Moment coefficient in the middle of the band"),
            Variable("band_confidence", None, "NeuralFoil's confidence across the band", shape=BAND_SAMPLES.shape),
            *(when_rough if takes_shape(self.options) else []),
        ]

    def constants(self) -> dict[str, Any]:
        return polar_constants(self.options) | {"offsets": np.array(self.options["offsets"], dtype=float)}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        angles = _band_and_offsets(x.alpha, x.band_low, x.band_high, x.offsets)
        clean = _section_coefficients(x, angles)
        peak = lift_to_drag.peak_lift_to_drag(partial(_section_coefficients, x), float(value_of(x.peak_alpha)))
        if not hasattr(x, "cst"):
            return _ratios(clean, clean, peak, (x.coverage, x.robustness, np.zeros(())))
        dirty = _section_coefficients(x, angles, rough(x.source))
        return _ratios(clean, dirty, peak, (x.coverage, x.robustness, x.roughness))


class AerofoilBehaviour(PureComponent):
    """Where L/D peaks, how far the band lies from stall, and how long the laminar separation bubbles are."""

    def initialize(self) -> None:
        declare_transition(self.options)

    def declared_inputs(self) -> list[Variable]:
        return [v.CST, v.ALPHA, v.BAND_LOW, v.BAND_HIGH, v.REYNOLDS]

    def declared_outputs(self) -> list[Variable]:
        return [
            Variable("best_lift", None, "Lift coefficient at peak L/D; 0 with no peak", depends_on=("cst", "reynolds")),
            Variable(
                "stall_margin",
                "deg",
                "Stall margin: from the top of the band to the first maximum of lift, or to where the lift curve "
                "flattens",
            ),
            Variable(
                "bubble_length",
                None,
                "Laminar bubble length, x/c, by Re (design, twice that), angle (low, middle, high) and side",
                shape=(2, 3, 2),
            ),
        ]

    def constants(self) -> dict[str, Any]:
        return {"source": polar_source(self.options)}

    @staticmethod
    def evaluate(x: Values) -> Outputs:
        found = behaviour(x.cst, x.alpha, x.band_low, x.band_high, x.reynolds, x.source)
        return {"best_lift": found.best_lift, "stall_margin": found.stall_margin, "bubble_length": found.bubble_length}
