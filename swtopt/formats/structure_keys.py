"""The tables `[structure]` and `[root]` of rotor files and problem files."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator, model_validator

from swtopt.errors import InputError
from swtopt.formats.core.fields import Positive, key
from swtopt.formats.core.toml import Section
from swtopt.rotor.blade_root import BladeRoot
from swtopt.structure.beam import Structure
from swtopt.structure.materials import MATERIALS, Material, named_material

_USUAL_WIDTH = 1.5  # over the depth, of a rectangular root


class MaterialKeys(Section):
    density: Positive = key(..., "Density of the material, kg/m³", le=25_000)
    modulus: float = key(..., "Young's modulus along the span, Pa, as in 10e9", ge=1e7, le=2e12)
    strength: float = key(..., "Strength that 95 % of the pieces reach, Pa, as in 50e6", ge=1e5, le=1e10)
    fatigue_exponent: float = key(
        10.0,
        "Exponent m of the S-N curve: the stress that the material survives for N cycles is strength × N^(−1/m)",
        ge=3,
        le=30,
    )


_NameOrTable = Annotated[
    Annotated[str, Tag("name")] | Annotated[MaterialKeys, Tag("table")],
    Discriminator(lambda given: "table" if isinstance(given, dict | MaterialKeys) else "name"),
]


_Thickness = Annotated[Positive, Field(le=0.2)]
_Wall = Annotated[
    Annotated[_Thickness, Tag("number")]
    | Annotated[tuple[_Thickness, _Thickness], Tag("pair")]
    | Annotated[Literal["sized"], Tag("name")],
    Discriminator(lambda given: "pair" if isinstance(given, list | tuple) else "name" if _is_word(given) else "number"),
]


def _in_metres(length: float) -> float:
    if length > 2:
        raise ValueError(f"this is in metres. Write {length / 1000:g} for {length:g} mm")
    return length


_PlankSide = Annotated[float, Field(ge=0.005), AfterValidator(_in_metres)]


def _is_word(given: Any) -> bool:
    return isinstance(given, str) and given[:1].isalpha()


class StructureKeys(Section):
    material: _NameOrTable = key(
        "timber",
        f"[Material](../explanation/materials.md) of the blade: {', '.join(MATERIALS)}, or a table with the keys of "
        "`[structure.material]`",
        examples=list(MATERIALS),
    )
    wall: _Wall | None = key(
        None,
        "Wall thickness of a hollow blade, m: one value, or the values at the first station and at the tip. In a "
        'problem, "sized" lets the design choose both. By default the blade is solid',
    )
    hub_inertia: float = key(
        0.0,
        "Moment of inertia of hub and generator, kg m². It is added to that of the blades if rotor.inertia is not "
        "given",
        ge=0,
    )
    plank: tuple[_PlankSide, _PlankSide] | None = key(
        None,
        "Width and depth of the [plank](../how-to/own-turbine.md#carve-it-from-a-plank) from which a solid blade is "
        "carved, m. A design fits into it, with a straight leading edge and the whole plank as its root",
    )

    @model_validator(mode="after")
    def _plank_is_solid(self) -> Self:
        if self.plank and self.wall:
            raise InputError("a blade from a plank is solid. Leave out wall or plank", "wall", "plank")
        if self.plank and self.plank[0] < self.plank[1]:
            raise InputError(
                f"a plank's width comes first. Write plank = [{self.plank[1]:g}, {self.plank[0]:g}]", "plank"
            )
        return self

    @field_validator("material", mode="before")
    @classmethod
    def _known(cls, given: Any) -> Any:
        if isinstance(given, str):
            named_material(given)
        return given

    @property
    def value(self) -> Structure:
        """A wall that is yet to be sized counts as solid."""
        given = self.material
        material = named_material(given) if isinstance(given, str) else Material(**given.model_dump())
        return Structure(material, None if self.wall == "sized" else self.wall, self.hub_inertia, self.plank)

    @property
    def described(self) -> str:
        material = self.material.replace("_", " ") if isinstance(self.material, str) else "the stated material"
        material += " with 100 % infill" * (self.value.material == MATERIALS["printed_plastic"])
        if self.wall is None or self.wall == "sized":
            return f"a shell of {material}" if self.wall else f"solid {material}"
        walls = dict.fromkeys(f"{1000 * end:.3g}" for end in self.value.wall_ends or ())
        return f"a {' to '.join(walls)} mm shell of {material}"

    @classmethod
    def of(cls, structure: Structure) -> Self:
        names = [name for name, material in MATERIALS.items() if material == structure.material]
        return cls.model_validate(
            structure._asdict() | {"material": names[0] if names else structure.material._asdict()}
        )


class RootKeys(Section):
    """The blade root lies inside the first station, and blends into the first aerofoil.

    A rotor file must give its depth.
    """

    shape: Literal["round", "rectangular", "none"] | None = key(
        None, "Shape of the root's cross-section. By default it is rectangular in timber, and round in other materials"
    )
    depth: Positive | None = key(
        None, "Diameter of the root, or its size along the shaft, m; by default it is sized for the loads", le=10
    )
    width: Positive | None = key(
        None, "Width of a rectangular root, in the rotor's plane, m; by default 1.5 times its depth", le=10
    )
    start: Positive | None = key(
        None, "Distance from the rotor's axis to the inner end of the root, m; by default a third of the hub radius"
    )

    @model_validator(mode="after")
    def _is_one_root(self) -> Self:
        if self.width is not None and (self.depth is None or self.shape == "round"):
            raise InputError(
                'a width needs a depth and shape = "rectangular". Add them, or leave the width out',
                "width",
                "depth",
                "shape",
            )
        if self.shape == "none" and (self.depth or self.start):
            raise InputError(
                'shape = "none" has no size. Choose a shape, or leave out the depth and the start',
                "shape",
                "depth",
                "start",
            )
        return self

    def value(self, hub_radius: float, structure: Structure) -> BladeRoot | None:
        """Without a depth, it is the whole plank, or else has only its proportions, at a depth of 1 m."""
        if self.shape == "none" or not hub_radius > 0:
            return None
        if structure.plank and self.depth is None:
            return BladeRoot(self.start or hub_radius / 3, *structure.plank, 1.0)
        usual = "rectangular" if self.width or structure.material == MATERIALS["timber"] else "round"
        rectangular, depth = (self.shape or usual) == "rectangular", self.depth or 1.0
        width = self.width or depth * (_USUAL_WIDTH if rectangular else 1)
        return BladeRoot(self.start or hub_radius / 3, width, depth, float(rectangular))

    def check_start(self, hub_radius: float) -> None:
        if self.start is not None and self.start >= hub_radius:
            raise InputError(
                f"root.start {self.start:g} leaves no root inside hub_radius {hub_radius:g}. Lower it",
                "root.start",
                "rotor.hub_radius",
            )

    @classmethod
    def of(cls, root: BladeRoot) -> Self:
        start, width, depth, _ = map(float, root)
        if root.rectangular:
            return cls(shape="rectangular", depth=depth, width=width, start=start)
        return cls(shape="round", depth=depth, start=start)

    @property
    def described(self) -> str:
        sizes = " by ".join(f"{1000 * size:.0f}" for size in (self.width, self.depth) if size)
        return f"{self.shape}, {sizes} mm"
