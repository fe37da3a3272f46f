"""What a report calls the outputs, limits and keys that files know by shorter names."""

from collections.abc import Iterable
from typing import Any

ENERGY_CP, MEAN_CP = "Energy-weighted Cp", "Time-averaged Cp"
STALL_INTERVAL = "The interval of the power covers the error of the polars in stall, and no other error."

_WORDS = {
    "expected_energy": "expected annual energy",
    "yearly_energy": "annual energy when clean",
    "rough_energy": "annual energy with a rough leading edge",
    "turbulent_cp": "predicted Cp in turbulence",
    "simulated_cp": "simulated Cp in turbulence",
    "turbulent_power": "mean shaft power in turbulence",
    "band_lift_to_drag": "band-weighted L/D",
    "rough_lift_to_drag": "band-weighted L/D with a rough leading edge",
    "rough_lift_loss": "loss of lift to a rough leading edge",
    "best_lift": "lift coefficient at peak L/D",
    "moment": "moment coefficient",
    "confidence": "confidence of NeuralFoil",
    "planform": "area of one blade",
    "trailing_edge": "thickness of the trailing edge",
    "upper_reversals": "number of curvature reversals on the upper side",
    "lower_reversals": "number of curvature reversals on the lower side",
    "surfaces_apart": "least gap between the upper and lower sides",
    "chord_falls_outboard": "greatest rise of chord towards the tip",
    "twist_falls_outboard": "greatest rise of twist towards the tip",
    "site_fatigue": "fatigue stress at this site over the allowed",
    "section_thickness": "thickness of the inner sections",
    "bubble_length": "length of a laminar bubble",
    "start_time": "time to start",
    "start_wind": "wind for starting",
    "frequency_ratio": "flap frequency over blade-passing frequency",
    "resonance_ratio": "flap frequency over blade-passing frequency at top speed",
    "generator_load": "torque over the generator's rated torque",
    "ncrit": "Ncrit",
    "cut_in": "cut-in wind",
    "cut_out": "cut-out wind",
    "maximise": "quantity to maximise",
    "minimise": "quantity to minimise",
    "free": "what the optimiser may change",
    "xfoil_check": "check with XFOIL",
}
_AT = {
    "thickness_at": "thickness at x/c = {}",
    "lift_to_drag_at": "L/D at {}° from the middle of the band",
    "power_at": "electrical power in {} m/s",
}
_BOUNDS = {"min": "least", "max": "greatest"}


def flow_text(reynolds: float, polars: str | None) -> str:
    """What stands beside an L/D."""
    return f"at Re {round(reynolds, -3):,.0f}" + (f", from {polars}" if polars else "")


def words(name: str) -> str:
    """For use within a sentence. A name of the user's own only loses its underscores."""
    bound, _, rest = name.partition("_")
    if bound in _BOUNDS and rest:
        return f"{_BOUNDS[bound]} {words(rest)}"
    quantity, _, place = name.partition(" ")
    if quantity in _AT:
        return _AT[quantity].format(place) if place else f"{words(quantity.removesuffix('_at'))} at given points"
    return _WORDS.get(name, name.replace("lift_to_drag", "L/D").replace("_", " "))


def title(name: str) -> str:
    """`words` with a capital."""
    plain = words(name)
    return plain[:1].upper() + plain[1:]


def limit_title(name: str) -> str:
    """For a `Constraint`'s name, which may start with a family's member, or end with the .min or .max of an output."""
    owner, colon, own = name.rpartition(": ")
    output, _, bound = own.rpartition(".")
    return owner + colon + title(f"{bound}_{output}" if bound in _BOUNDS else own)


def energy_sentence(name: str, clean: float, in_service: float, rough_share: float, where: str, wind: float) -> str:
    """The energies are in kWh a year, and the mean `wind` in m/s."""
    text = f"{name} yields {clean:,.0f} kWh a year {where}, in a mean wind of {wind:.3g} m/s."
    rough = f" With a rough leading edge for {100 * rough_share:.0f} % of the time, it yields {in_service:,.0f} kWh."
    return text + rough * bool(rough_share)


def key_title(key: str) -> str:
    """A problem file's dotted key in words, and then as it is written."""
    return f"{title(key.rpartition('.')[2])} ({key})"


def polars_sentence(polars: str) -> str:
    return f"These figures rest on {polars}."


def is_unsure(points: Iterable[Any]) -> bool:
    """Whether the stall leaves the power of any of these points in doubt by more than a few per cent."""
    return any(point.high_power - point.low_power > 0.05 * abs(point.high_power) for point in points)
