"""The outputs, limits and keys that files know by shorter names, in words."""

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
BOUNDS = {"min": "least", "max": "greatest"}


def words(name: str) -> str:
    """For use within a sentence. A name of the user's own only loses its underscores."""
    bound, _, rest = name.partition("_")
    if bound in BOUNDS and rest:
        return f"{BOUNDS[bound]} {words(rest)}"
    quantity, _, place = name.partition(" ")
    if quantity in _AT:
        return _AT[quantity].format(place) if place else f"{words(quantity.removesuffix('_at'))} at given points"
    return _WORDS.get(name, name.replace("lift_to_drag", "L/D").replace("_", " "))
