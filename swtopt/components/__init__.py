"""OpenMDAO components and groups. They hold no physics, and each works alone in any model."""

from swtopt.components.aerofoil import AerofoilBehaviour, AerofoilPolar, LiftToDrag, SurfacePressure
from swtopt.components.blade import BladeSpline, BladeStations, GlauertSizing, Planform, RotorSizing
from swtopt.components.expected import ConditionEnergy, ElectricalEnergy, Expectation, ExpectedEnergy
from swtopt.components.fatigue import BladeFatigue
from swtopt.components.group import AerofoilInBand, TurbulentRotor
from swtopt.components.machine import GeneratorLoad, PeakLoads, StartUp, SteadyOperation
from swtopt.components.noise import RotorNoise
from swtopt.components.power import FixedSpeedBand, RotorPerformance, SimulatedEnergy, TurbulentCp
from swtopt.components.reserve import BladeReserve, BladeResonance, LoadCaseSpeeds, SimplifiedLoads
from swtopt.components.shape import AerofoilShape
from swtopt.components.structure import BladeBlank, BladeMass, BladeStrength
from swtopt.components.turbine import Turbine

__all__ = [
    "AerofoilBehaviour",
    "AerofoilInBand",
    "AerofoilPolar",
    "AerofoilShape",
    "BladeBlank",
    "BladeFatigue",
    "BladeMass",
    "BladeReserve",
    "BladeResonance",
    "BladeSpline",
    "BladeStations",
    "BladeStrength",
    "ConditionEnergy",
    "ElectricalEnergy",
    "Expectation",
    "ExpectedEnergy",
    "FixedSpeedBand",
    "GeneratorLoad",
    "GlauertSizing",
    "LiftToDrag",
    "LoadCaseSpeeds",
    "PeakLoads",
    "Planform",
    "RotorNoise",
    "RotorPerformance",
    "RotorSizing",
    "SimplifiedLoads",
    "SimulatedEnergy",
    "StartUp",
    "SteadyOperation",
    "SurfacePressure",
    "Turbine",
    "TurbulentCp",
    "TurbulentRotor",
]
