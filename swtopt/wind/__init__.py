"""Air, sites and turbulence."""

import swtopt.numerics  # noqa: F401  (float64)
