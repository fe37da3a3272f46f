"""Write a synthetic year of ten-minute wind records, for the tutorial: python examples/make_mast.py FILE.

Nothing in it was measured. The speeds are independent Weibull draws, with no seasons and no weather.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd

WEIBULL_SHAPE = 2.0
WEIBULL_SCALE = 6.0  # m/s


def synthetic_year() -> pd.DataFrame:
    """Mean speed and its standard deviation at 10 m, in m/s. Turbulence falls with speed, as it does at a mast."""
    times = pd.date_range("2023-01-01", "2024-01-01", freq="10min", inclusive="left")
    random = np.random.default_rng(1)
    speed = WEIBULL_SCALE * random.weibull(WEIBULL_SHAPE, len(times))
    deviation = (0.3 + 0.2 * speed) * random.lognormal(0.0, 0.2, len(times))
    return pd.DataFrame({"Time": times, "Speed 10m (m/s)": speed, "Speed 10m SD (m/s)": deviation})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path, help="the CSV file to write; it must not exist")
    path = parser.parse_args().file
    try:
        with path.open("x", encoding="utf-8", newline="") as file:
            file.write("# SYNTHETIC wind from swtopt's examples/make_mast.py. Nothing here was measured.\n")
            synthetic_year().to_csv(file, index=False, float_format="%.2f", lineterminator="\n")
    except OSError as error:
        parser.error(f"{path}: {error.strerror}. Name a new file in a folder that exists.")


if __name__ == "__main__":
    main()
