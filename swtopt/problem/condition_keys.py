"""The tables `[conditions]` and `[screen]` of a problem file."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from swtopt.errors import InputError
from swtopt.formats.core.fields import Fraction, OneOrMore, fraction, key
from swtopt.formats.core.toml import Section
from swtopt.structure.materials import material_key
from swtopt.turbine.conditions import Condition, Life

BUILDS = {"carved": (1.0, 0.004), "printed": (0.5, 0.002), "moulded": (0.5, 0.001)}
"""Estimates of the standard deviation of the pitch, in degrees, and of the shape, over the chord."""
_LEAST_THICKNESSES = {"carved": (0.004, 0.004), "printed": (0.003, 0.003), "moulded": (0.002, 0.0005)}
"""Estimates of the thinnest section that can be built: in m, and over the tip radius. The greater holds."""
_USUAL_BUILD = {"timber": "carved", "printed_plastic": "printed"}
_STILL_AIR = 9.0
_Listed = BeforeValidator(lambda given: [given] if isinstance(given, int | float) else given)


class ConditionKeys(Section):
    """The conditions that the blade will meet in service. See [conditions.md](../how-to/conditions.md)."""

    rough_share: Fraction = key(0.3, "Share of the time with leading-edge roughness from insects, dirt or wear")
    ncrit: Annotated[tuple[Annotated[float, Field(ge=0, le=18)], ...], _Listed] | None = key(
        None,
        "Values of Ncrit (the critical amplification factor) for the clean blade; by default `site.ncrit` and 9",
        min_length=1,
        max_length=4,
    )
    ncrit_shares: Annotated[tuple[Fraction, ...], _Listed] | None = key(
        None, "Share of the clean time at each value of `ncrit`. The shares add up to 1, and are equal by default"
    )
    build: Literal["carved", "printed", "moulded"] | None = key(
        None,
        "How the blade is built, which gives the defaults of `pitch_error`, `shape_error` and `limits.min_chord`. "
        "By default timber is carved, plastic is printed, and other materials are moulded",
    )
    pitch_error: float | None = key(None, "Standard deviation of the pitch as built, degrees", ge=0, le=5)
    shape_error: Annotated[float, fraction(0.02)] | None = key(
        None, "Standard deviation of the camber and of the thickness as built, as a fraction of the chord"
    )
    polar_error: float = key(
        1.0, "Factor on the error of the polars against wind tunnel data; 0 takes the polars as exact", ge=0, le=5
    )

    @model_validator(mode="after")
    def _shares_add_up(self) -> Self:
        if (shares := self.ncrit_shares) is None:
            return self
        if self.ncrit is None or len(shares) != len(self.ncrit):
            raise InputError(
                f"ncrit_shares has {len(shares)} values. Give as many under ncrit, one for each",
                "ncrit_shares",
                "ncrit",
            )
        if abs((total := sum(shares)) - 1) > 0.011:
            nearest = [f"{share / total:.3g}" if total else f"{1 / len(shares):.3g}" for share in shares]
            raise InputError(
                f"ncrit_shares add up to {total:g}, not 1. The nearest that do are [{', '.join(nearest)}]",
                "ncrit_shares",
            )
        return self

    def life(self, site_ncrit: float) -> Life:
        """Clean at each Ncrit, and then rough. A condition with no share is left out."""
        values = self.ncrit or tuple(dict.fromkeys([site_ncrit, max(site_ncrit, _STILL_AIR)]))
        given = self.ncrit_shares or (1.0,) * len(values)
        clean = [
            (Condition(one), (1 - self.rough_share) * share / sum(given))
            for one, share in zip(values, given, strict=True)
        ]
        kept = [pair for pair in [*clean, (Condition(values[0], rough=1.0), self.rough_share)] if pair[1]]
        return Life(tuple(condition for condition, _ in kept), tuple(share for _, share in kept))

    def _way_of_building(self, material: object) -> str:
        """For the `material` of `[structure]`."""
        return self.build or _USUAL_BUILD.get(material_key(material) if isinstance(material, str) else "", "moulded")

    def least_thickness(self, material: object, tip_radius: float) -> float:
        """Of any section of the blade, m."""
        thickness, share = _LEAST_THICKNESSES[self._way_of_building(material)]
        return max(thickness, share * tip_radius)

    def build_errors(self, material: object) -> tuple[float, float]:
        """Of the pitch and of the shape."""
        pitch, shape = BUILDS[self._way_of_building(material)]
        return (
            pitch if self.pitch_error is None else self.pitch_error,
            shape if self.shape_error is None else self.shape_error,
        )


class ScreenKeys(Section):
    """Which existing aerofoils `screen` ranks, and `design` sets beside a new one."""

    catalogue: bool = key(True, "Rank AeroSandbox's catalogue of about 2,160 aerofoils")
    aerofoils: Annotated[tuple[str, ...], OneOrMore] = key(
        (), "More aerofoils to rank: names or coordinate files", max_length=200
    )
    finalists: int | None = key(
        None,
        "Number of aerofoils that get an optimised blade of their own; by default 4 in `screen`, and 1 in `design`, "
        "or 3 for a rotor that is held in stall",
        ge=1,
        le=20,
    )
