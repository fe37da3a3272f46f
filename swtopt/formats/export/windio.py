"""A rotor as a windIO 2 turbine file."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from swtopt import defaults
from swtopt.aerofoil.naca import naca_coordinates
from swtopt.aerofoil.polar import Polar
from swtopt.entries import Json
from swtopt.errors import InputError, warn
from swtopt.formats.blade.windio import SIGNATURE
from swtopt.formats.blade.windio_aerofoils import NOMINAL_SHAPE
from swtopt.formats.core.output import one_line
from swtopt.formats.core.yaml import MAX_BYTES, yaml_text
from swtopt.formats.export import wisdem
from swtopt.formats.export.common import Section, running_blade, used_sections, with_rotor_file
from swtopt.formats.rotor_file import RotorDescription, RotorFile
from swtopt.rotor.blade import Blade

_MAX_BLADES, _MAX_HEIGHT = 10, 1000
_QUARTER_CHORD = 0.25
_COPY = "copy"


def windio_files(rotor: RotorDescription, notices: Sequence[str] = ()) -> dict[str, str]:
    """turbine.yaml and rotor.toml, by name. The twist includes the pitch."""
    settings = rotor.settings
    if settings.blades > _MAX_BLADES or (settings.hub_height or 0) > _MAX_HEIGHT:
        raise InputError(
            f"{rotor.name}: windIO allows at most {_MAX_BLADES} blades and a hub height of {_MAX_HEIGHT} m. "
            "Export to another format."
        )
    blade = running_blade(rotor)
    sections = wisdem.with_distinct_thicknesses(used_sections(rotor), blade.aerofoil)
    aerofoils = [_aerofoil(section) for section in sections.values()]
    if len(aerofoils) == 1:
        thinner = round(aerofoils[0]["rthick"] - wisdem.THICKNESS_STEP, 8)
        aerofoils.append(aerofoils[0] | {"name": _COPY, "rthick": thinner})
    turbine = {
        "windIO_version": "2.0",
        # The word keeps a name such as 1e3 from being a number in YAML 1.2, which PyYAML would not quote.
        "name": name if (name := one_line(rotor.name))[:1].isalpha() else f"Rotor {name}".strip(),
        "comments": _comments(rotor, notices),
        "assembly": {
            "number_of_blades": settings.blades,
            "rotor_diameter": 2 * settings.tip_radius,
            "hub_height": settings.hub_height or defaults.hub_height(settings.tip_radius),
            "rated_power": wisdem.rated_power(settings),
        },
        "components": {
            "blade": _blade(settings, blade, sections),
            "hub": {"diameter": 2 * settings.hub_radius, "cone_angle": 0.0, "cd": 0.0},
            "drivetrain": wisdem.drivetrain(),
        },
        "control": wisdem.control(settings),
        "materials": wisdem.materials(settings),
        "airfoils": aerofoils,
    }
    if len(text := yaml_text(turbine)) > MAX_BYTES:
        warn(f"{rotor.name}: turbine.yaml is over {MAX_BYTES // 10**6} MB, so swtopt cannot read it back.")
    return with_rotor_file(rotor, {"turbine.yaml": text})


def _comments(rotor: RotorDescription, notices: Sequence[str]) -> str:
    settings = rotor.settings
    notes = [
        SIGNATURE,
        *notices,
        f"The twist includes {settings.pitch:g} deg of pitch. The hub's drag is not modelled.",
    ]
    notes += [] if rotor.aerofoils else ["The shapes are unknown, so every rthick and all coordinates are nominal."]
    notes += [] if settings.hub_height else ["The hub height is nominal."]
    notes += [] if settings.tip_speed_ratio else ["The tip speed ratio is nominal."]
    return " ".join([*notes, wisdem.structure_note(settings), wisdem.NOTE])


def _rounded(values: np.ndarray) -> list[float]:
    return [float(f"{value:.10g}") for value in values]


def _curve(grid: np.ndarray, values: np.ndarray) -> dict[str, list[float]]:
    return {"grid": _rounded(grid), "values": _rounded(values)}


def _blade(settings: RotorFile, blade: Blade, sections: dict[int, Section]) -> Json:
    length = blade.radius - blade.radius[0]
    span = length / length[-1]
    at_stations = [sections[index] for index in blade.aerofoil]
    skin = wisdem.skin_thickness(settings, blade.radius, blade.chord, [_outline(one) for one in at_stations])
    return {
        "reference_axis": {"x": _curve(span, 0 * span), "y": _curve(span, 0 * span), "z": _curve(span, length)},
        "outer_shape": {
            "chord": _curve(span, blade.chord),
            "twist": _curve(span, blade.twist),
            "rthick": _curve(span, np.array([one.thickness for one in at_stations])),
            "section_offset_y": _curve(span, defaults.PITCH_AXIS * blade.chord),
            "airfoils": [
                {"name": name, "spanwise_position": place, "configuration": ["default"], "weight": [1.0]}
                for place, name in sorted(_placed(_rounded(span), blade.aerofoil, sections).items())
            ],
        },
        "structure": wisdem.blade_structure(_curve(span, skin)),
    }


def _placed(span: list[float], aerofoil: np.ndarray, sections: dict[int, Section]) -> dict[float, str]:
    """Each aerofoil at both ends of its run of stations, and a copy between two, so that no station is blended."""
    changes = (np.diff(aerofoil, prepend=-1) != 0) | (np.diff(aerofoil, append=-1) != 0)
    placed = {span[at]: sections[aerofoil[at]].name for at in np.flatnonzero(changes)}
    return placed | {span[1] / 2: _COPY, span[1]: placed[0]} if len(sections) == 1 else placed


def _outline(section: Section) -> np.ndarray:
    """The aerofoil's own, or else a symmetric NACA section of its nominal thickness."""
    x, y = (section.shape.coordinates if section.shape else naca_coordinates("0010") * [1, 10 * section.thickness]).T
    # The schema wants x from 0 to 1, and a cambered nose or a slanted tail reaches a hair beyond.
    return np.column_stack([x - x.min(), y]) / np.ptp(x)


def _aerofoil(section: Section) -> Json:
    x, y = _outline(section).T
    return {
        "name": section.name,
        **({} if section.shape else {"description": NOMINAL_SHAPE}),
        "rthick": section.thickness,
        "aerodynamic_center": _QUARTER_CHORD,
        "coordinates": {"x": _rounded(x), "y": _rounded(y)},
        "polars": [{"configuration": "default", "re_sets": list(map(_table, section.polars))}],
    }


def _table(polar: Polar) -> Json:
    values = {"cl": polar.cl, "cd": polar.cd, "cm": 0 * polar.cl if polar.cm is None else polar.cm}
    reynolds = float(f"{polar.reynolds or 0:.10g}")
    grid = _shared(tuple(_rounded(polar.alpha)))
    return {"re": reynolds} | {key: {"grid": grid, "values": _rounded(one.round(8))} for key, one in values.items()}


@lru_cache(maxsize=8)
def _shared(angles: tuple[float, ...]) -> list[float]:
    """The same list for the same angles, which YAML then writes once. That halves the file."""
    return list(angles)
