"""Rotor geometry, loads and dynamics."""

import swtopt.numerics  # noqa: F401  (float64)
