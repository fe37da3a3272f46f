"""What WISDEM 4.2.9 demands of a windIO file beyond the rotor's aerodynamics, which none of it changes."""

import numpy as np

from swtopt import defaults
from swtopt.entries import Json
from swtopt.formats.export.common import Section
from swtopt.formats.rotor_file import RotorFile
from swtopt.formats.structure_keys import StructureKeys
from swtopt.rotor.kinematics import rpm_at

NOTE = (
    "For WISDEM, these are placeholders and no design: the spar caps, all of the materials but the blade's density, "
    "E, Xt and Xc, the drivetrain, the rated power and the limits of speed. WISDEM tells aerofoils apart by rthick "
    "alone, so equal ones are set 1e-8 apart, and a lone aerofoil has a copy."
)
THICKNESS_STEP = 1e-8

_RATED_WIND, _RATED_CP, _USUAL_TIP_SPEED_RATIO = 11.0, 0.4, 6.0
_POISSON = 0.3
_MATERIAL = "blade_material"
_ARCS = {"Skin": (0.0, 1.0), "Spar_Cap_SS": (0.3, 0.4), "Spar_Cap_PS": (0.6, 0.7)}  # round the section, from its tail
_CAP_SHARE = 0.01  # of the skin's thickness, which adds 0.2 % to the mass
_FABRIC = {"roll_mass": 100.0, "unit_cost": 0.0}
_GLUE = {"orth": 0, "E": 3e9, "nu": _POISSON, "unit_cost": 0.0, "description": "A placeholder."}


def with_distinct_thicknesses(sections: dict[int, Section], aerofoil: np.ndarray) -> dict[int, Section]:
    """Equal ones fall along the span, since WISDEM blends the neighbours in thickness."""
    steps = {index: rank * THICKNESS_STEP for rank, index in enumerate(dict.fromkeys(aerofoil.tolist()))}
    return {i: one._replace(thickness=round(round(one.thickness, 5) - steps[i], 8)) for i, one in sections.items()}


def skin_thickness(
    settings: RotorFile, radius: np.ndarray, chord: np.ndarray, outlines: list[np.ndarray]
) -> np.ndarray:
    """At each station, m: the wall, or where the section is solid, a skin of that section's area."""

    def area_over_perimeter(outline: np.ndarray) -> float:
        (x, y), (next_x, next_y) = outline.T, np.roll(outline, -1, axis=0).T
        return abs(x @ next_y - y @ next_x) / 2 / np.hypot(next_x - x, next_y - y).sum()

    ends = settings.structure and settings.structure.value.wall_ends
    wall = np.interp(radius, radius[[0, -1]], ends) if ends else np.inf
    return np.minimum(wall, chord * np.array([area_over_perimeter(one) for one in outlines]))


def structure_note(settings: RotorFile) -> str:
    given = settings.structure or StructureKeys()
    origin = "the rotor's" if settings.structure else "an assumed"
    return (
        f"The layer Skin stands for {origin} structure, {given.described}; a solid section is a skin of the same area."
    )


def blade_structure(skin: Json) -> Json:
    """A layer all round, with the thickness `skin` along the span, and the two spar caps that the cost model needs."""
    token = {"grid": skin["grid"], "values": [float(f"{_CAP_SHARE * value:.4g}") for value in skin["values"]]}
    anchors, layers = [], []
    for name, arcs in _ARCS.items():
        ends = dict(zip(("start_nd_arc", "end_nd_arc"), arcs, strict=True))
        anchors.append({"name": name} | {end: {"grid": [0.0, 1.0], "values": [arc, arc]} for end, arc in ends.items()})
        layer = {"name": name, "material": _MATERIAL, "thickness": skin if name == "Skin" else token}
        layers.append(layer | {end: {"anchor": {"name": name, "handle": end}} for end in ends})
    return {"anchors": anchors, "webs": [], "layers": layers}


def materials(settings: RotorFile) -> list[Json]:
    """The blade's, as a laminate that is alike in all directions, and the two that the cost model looks up by name."""
    density, modulus, strength = map(float, (settings.structure or StructureKeys()).value.material[:3])
    shear = float(f"{modulus / (2 + 2 * _POISSON):.4g}")
    each_way = {"E": modulus, "G": shear, "nu": _POISSON, "Xt": strength, "Xc": strength, "S": strength / 2}
    own = {"name": _MATERIAL, "orth": 1, "rho": density} | {key: [value] * 3 for key, value in each_way.items()}
    # WISDEM works out the plies from these densities: they give half fibre by volume, in plies of 1 mm.
    fibre, resin, dry_ply = (round(share * density, 6) for share in (1.2, 0.8, 0.0006))
    own |= _FABRIC | {"fiber_density": fibre, "area_density_dry": dry_ply}
    return [own, *({"name": name, "rho": resin} | _GLUE for name in ("resin", "adhesive"))]


def drivetrain() -> Json:
    """Direct, without losses, and level: WISDEM would otherwise tilt the shaft by 5°."""
    return {"outer_shape": {"uptilt": 0.0}, "gearbox": {"gear_ratio": 1.0, "efficiency": 1.0}}


def rated_power(settings: RotorFile) -> float:
    """W, of a usual rotor of this size."""
    return float(f"{_RATED_CP * defaults.DENSITY / 2 * np.pi * settings.tip_radius**2 * _RATED_WIND**3:.3g}")


def control(settings: RotorFile) -> Json:
    """The design tip speed ratio at zero pitch, up to the rated wind. Speeds are in rpm."""
    ratio = settings.tip_speed_ratio or _USUAL_TIP_SPEED_RATIO
    fastest = round(float(rpm_at(ratio, _RATED_WIND, settings.tip_radius)), 2)
    return {"min_rotor_speed": 0.0, "max_rotor_speed": fastest, "optimal_tsr": ratio, "min_pitch_limit": 0.0}
