"""OpenMDAO components and groups. They hold no physics, and each works alone in any model."""

from swtopt.components.aerofoil import AerofoilPolar, AerofoilShape, LiftToDrag
from swtopt.components.blade import BladeSpline, GlauertSizing, Planform
from swtopt.components.group import TurbulentRotor
from swtopt.components.simulated import SimulatedEnergy
from swtopt.components.steady import RotorPerformance
from swtopt.components.turbulent import FixedSpeedBand, TurbulentCp

__all__ = [
    "AerofoilPolar",
    "AerofoilShape",
    "BladeSpline",
    "FixedSpeedBand",
    "GlauertSizing",
    "LiftToDrag",
    "Planform",
    "RotorPerformance",
    "SimulatedEnergy",
    "TurbulentCp",
    "TurbulentRotor",
]
