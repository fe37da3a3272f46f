"""A turbine's noise on its real machine, and where the model is out of its range."""

from collections.abc import Iterator

import numpy as np

from swtopt.disciplines.base import Figures
from swtopt.disciplines.energy.figures import steady_points
from swtopt.entries import Entry, beside
from swtopt.errors import ComputationError
from swtopt.formats.core.fields import key
from swtopt.formats.core.toml import Section
from swtopt.problem.basis import DesignBasis
from swtopt.problem.machine import machine_of
from swtopt.rotor.bem import solve_points
from swtopt.rotor.geometry import REFERENCE_SPAN, Rotor, layout
from swtopt.rotor.kinematics import RPM
from swtopt.rotor.stations import on_own_stations
from swtopt.runtime.numerics import Array
from swtopt.runtime.tape import take
from swtopt.turbine.climate import deviation_at
from swtopt.turbine.noise.levels import BANDS
from swtopt.turbine.noise.rotor import DISTANCE, MECHANISMS, WIND, Layer, Running, Surface, rotor_sound
from swtopt.turbine.noise.trailing_edge import STALL_ANGLE
from swtopt.turbine.turbine import Turbine

WINDS, DISTANCES, EDGE_THICKNESSES = (1.0, 30.0), (1.0, 1000.0), (0.0, 0.02)
SILENCE = -100.0
"""dB. A band with less, or with nothing, is given as this."""

_TESTED_SPEED, _TESTED_REYNOLDS = 71.3, (5e4, 3e6)
_MUCH_YAW = 15.0
_CURVE_POINTS = 12


class NoiseKeys(Section):
    wind_speed: float = key(WIND, "Wind speed at the hub at which the noise is computed, m/s", ge=WINDS[0], le=WINDS[1])
    distance: float = key(
        DISTANCE, "Distance of the listener, downwind of the tower, m", ge=DISTANCES[0], le=DISTANCES[1]
    )
    boundary_layer: Layer = key(
        "tripped",
        'Boundary-layer model: "tripped" and "untripped" use fits to NACA 0012, and "untripped" adds laminar '
        'tones. "network" uses NeuralFoil\'s boundary layer for the actual shape',
    )
    edge_thickness: float = key(
        0.0, "Minimum thickness of the trailing edge as built, m", ge=EDGE_THICKNESSES[0], le=EDGE_THICKNESSES[1]
    )


class Spectrum(Entry):
    """Sound power in the third-octave bands at `frequency` Hz, dB(A)."""

    frequency: Array
    total: Array
    mechanisms: dict[str, list[float]]


class NoiseByWind(Entry):
    """Against the wind at the hub in m/s, in dB(A)."""

    wind_speed: Array
    rpm: Array
    sound_power: Array
    sound_level: Array


class Loudness(Entry):
    """In `wind_speed` m/s at the hub, at the steady speed that its generator holds there. Levels are dB(A)."""

    wind_speed: float
    rpm: float
    tip_speed: float
    """Tip speed, m/s."""
    turbulence: float
    distance: float
    """Distance of the listener, m."""
    boundary_layer: str
    sound_power: float
    sound_level: float
    """Sound pressure level at `distance`."""
    mechanisms: dict[str, float]
    """The sound power of each noise mechanism that contributes."""
    spectrum: Spectrum
    by_wind: NoiseByWind


class NoiseFigures(Loudness, Figures):
    doubts: tuple[str, ...] = beside(default=())

    def warnings(self) -> list[str]:
        return list(self.doubts)


def turbulence_in(basis: DesignBasis, wind_speed: Array) -> np.ndarray:
    return np.asarray(deviation_at(basis.site.climate, wind_speed) / wind_speed)


def _levels(energy: Array) -> np.ndarray:
    return 10 * np.log10(np.maximum(energy, 10 ** (SILENCE / 10)))


def _station_shapes(basis: DesignBasis, turbine: Turbine) -> np.ndarray | None:
    """None where the optimiser too has polars alone, so that a limit and its figure agree."""
    if not turbine.aerofoils or (basis.aerofoils.measured and not turbine.has_computed_polars):
        return None
    return np.array([one.cst for one in turbine.aerofoils])[on_own_stations(turbine.rotor).aerofoil]


def _beyond_the_model(rotor: Rotor, running: Running, reynolds: Array, yaw: float) -> Iterator[str]:
    tip_speed = running.rpm * RPM * rotor.tip_radius
    alpha, reynolds_number = (
        float(np.interp(REFERENCE_SPAN * rotor.tip_radius, rotor.radius, one))
        for one in (running.sections.alpha, reynolds)
    )
    if not tip_speed:
        yield "it stands still"
        return
    if tip_speed > _TESTED_SPEED:
        yield f"its tips move at {tip_speed:.0f} m/s, and the model was measured up to {_TESTED_SPEED:.0f} m/s"
    if not _TESTED_REYNOLDS[0] <= reynolds_number <= _TESTED_REYNOLDS[1]:
        yield "its Reynolds number is {:,.0f}, and the model was measured from {:,.0f} to {:,.0f}".format(
            reynolds_number, *_TESTED_REYNOLDS
        )
    if abs(alpha) > STALL_ANGLE:
        yield f"its blades meet the flow at {alpha:.0f}°, which the model takes for stall"
    if yaw > _MUCH_YAW:
        yield f"it is furled by {yaw:.0f}°, and only the wind along its shaft is counted"


def noise_figures(basis: DesignBasis, turbine: Turbine, keys: NoiseKeys, curve: Array | None = None) -> NoiseFigures:
    """`curve` holds the winds of `by_wind`, m/s; by default from cut-in to cut-out."""
    machine, air, solved = machine_of(basis.problem, turbine), basis.site.air, turbine.solved
    curve = np.linspace(machine.cut_in, machine.cut_out, _CURVE_POINTS) if curve is None else curve
    winds = np.append(keys.wind_speed, curve)
    steady, turbulence = steady_points(basis, turbine, winds), turbulence_in(basis, winds)
    rpm, yaw = np.asarray(steady.speed) / RPM, np.asarray(steady.yaw)
    axial = winds * np.cos(np.radians(yaw))
    points = solve_points(solved, axial, rpm, air=air)
    every = Running(axial, rpm, turbulence * winds, points.sections)
    cases = [take(every, at) for at in range(len(winds))]

    shapes, layer, doubts = _station_shapes(basis, turbine), keys.boundary_layer, list[str]()
    if shapes is None and layer == "network":
        layer = "tripped"
        doubts.append("It has polars alone, so its noise is for a tripped boundary layer, and not NeuralFoil's.")
    surface = Surface(shapes, keys.edge_thickness, turbine.polar_source.transition)
    blade = layout(solved)._replace(pitch=solved.pitch)
    sounds = [rotor_sound(layer, blade, surface, case, air, float(keys.distance)) for case in cases]
    power, pressure = np.swapaxes(sounds, 0, 1)
    if not (finite := np.isfinite(power + pressure).all(axis=(1, 2))).all():
        raise ComputationError(
            f"{turbine.name}: its noise has no value in {winds[~finite][0]:.3g} m/s. Check its shapes and its speed."
        )
    sound_power, sound_level = (_levels(energy.sum(axis=(1, 2))) for energy in (power, pressure))
    heard = {name: bands for name, bands in zip(MECHANISMS, power[0], strict=True) if bands.sum() > 1}
    reasons = list(_beyond_the_model(solved, cases[0], points.reynolds[0], yaw[0]))
    if sum(heard[name].sum() for name in ("laminar", "bluntness") if name in heard) > power[0].sum() / 2:
        reasons.append("most of it is the tone of shed vortices, which is the least certain part of the model")
    if keys.wind_speed > machine.cut_out:
        reasons.append(f"it is taken to run, though it stops above {machine.cut_out:g} m/s")
    if reasons:
        doubts.append(f"Its noise in {keys.wind_speed:.3g} m/s is only a rough guide: {'; '.join(reasons)}.")
    return NoiseFigures(
        wind_speed=keys.wind_speed,
        rpm=rpm[0],
        tip_speed=rpm[0] * RPM * float(turbine.tip_radius),
        turbulence=turbulence[0],
        distance=keys.distance,
        boundary_layer=layer,
        sound_power=sound_power[0],
        sound_level=sound_level[0],
        mechanisms={name: float(_levels(bands.sum())) for name, bands in heard.items()},
        spectrum=Spectrum(
            frequency=BANDS,
            total=_levels(power[0].sum(axis=0)),
            mechanisms={name: _levels(bands).tolist() for name, bands in heard.items()},
        ),
        by_wind=NoiseByWind(
            wind_speed=winds[1:], rpm=rpm[1:], sound_power=sound_power[1:], sound_level=sound_level[1:]
        ),
        doubts=tuple(doubts),
    )
