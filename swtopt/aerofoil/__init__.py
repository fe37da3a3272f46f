"""Aerofoil shapes and their polars."""

import swtopt.numerics  # noqa: F401  (float64)
