"""Aerofoil and blade design for small wind turbines in turbulent wind."""

__version__ = "0.1.0"
