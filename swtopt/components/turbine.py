"""The group for a turbine that someone can build."""

from typing import Any

import numpy as np

from swtopt.aerofoil.behaviour import rough
from swtopt.components import options as o
from swtopt.components.expected import LIFE, ElectricalEnergy, ExpectedEnergy
from swtopt.components.fatigue import BladeFatigue
from swtopt.components.group import TurbulentRotor
from swtopt.components.machine import GeneratorLoad, PeakLoads, StartUp, SteadyOperation, takes_gain
from swtopt.components.noise import BOUNDARY_LAYER, RotorNoise
from swtopt.components.options import Option, polar_source
from swtopt.components.reserve import BRAKE_RPM, BladeReserve, BladeResonance, LoadCaseSpeeds
from swtopt.components.structure import BladeBlank, BladeMass, BladeStrength
from swtopt.turbine.noise.rotor import WIND

PARTS = {
    "mass": "`BladeMass`",
    "inertia": "`BladeMass`, whose `inertia` then feeds the others. Without this part, `inertia` is an input",
    "blank": "`BladeBlank`",
    "year": "`ElectricalEnergy`",
    "rough_year": "`rough_energy`: the annual energy with a rough leading edge, at the same generator setting",
    "expected": "`ExpectedEnergy`, over the conditions of `life`",
    "curve": "`steady_power` at the input `curve_winds`, from `SteadyOperation`",
    "overload": "`GeneratorLoad`",
    "loads": "`PeakLoads`",
    "start": "`StartUp`",
    "strength": "`BladeStrength`, at the speed that the generator holds in `load_wind`",
    "reserve": "`LoadCaseSpeeds`, `BladeReserve` and `BladeResonance`",
    "fatigue": "`BladeFatigue`",
    "noise": "`RotorNoise`, at the speed that the generator holds in `noise_wind`",
}


class Turbine(TurbulentRotor):
    """`TurbulentRotor` with the `parts` that are asked for. It is the model that `swtopt.build_problem` optimises."""

    declared_options = (
        *TurbulentRotor.declared_options,
        o.SHELL,
        o.RULES,
        BRAKE_RPM,
        o.DEVIATIONS,
        LIFE,
        BOUNDARY_LAYER,
        Option(
            "parts",
            ["mass", "inertia", "strength", "start", "year"],
            "Which models to add. " + "; ".join(f'"{name}" adds {what}' for name, what in PARTS.items()),
            list,
            values=tuple(PARTS),
        ),
        Option("curve_winds", (9.0,), "The default of the input `curve_winds`, m/s"),
    )

    def _add_steady(self, name: str, wind: str, outputs: dict[str, str], winds: Any, **options: Any) -> None:
        """Where the rotor settles at the input `wind`, with only these `outputs`, under their new names."""
        steady = self._part(SteadyOperation, num_nodes=np.size(winds), **options)
        self.add_subsystem(
            name, steady, promotes_inputs=[("wind_speed", wind), "*"], promotes_outputs=[*outputs.items()]
        )
        self.set_input_defaults(wind, np.array(winds, dtype=float, ndmin=1), "m/s")

    def _add_blade(self) -> None:
        super()._add_blade()
        parts = self.options["parts"]
        if "mass" in parts or "inertia" in parts:
            outputs = ["*"] if "inertia" in parts else ["blade_*", "centre_of_mass"]
            self.add_subsystem("mass", self._part(BladeMass), promotes_inputs=["*"], promotes_outputs=outputs)

    def setup(self) -> None:
        super().setup()
        self._add_energy(self.options["parts"])
        self._add_structure(self.options["parts"])
        if "noise" in self.options["parts"]:
            self._add_noise()

    def _add_energy(self, parts: list[str]) -> None:
        if "year" in parts:
            self._add("energy", ElectricalEnergy)
        if "rough_year" in parts:
            dirty = rough(polar_source(self.options))
            self._add("energy_when_rough", ElectricalEnergy, ("yearly_energy", "rough_energy"), source=dirty)
        if "expected" in parts:
            self._add("energy_in_conditions", ExpectedEnergy)
        if "curve" in parts:
            self._add_steady("curve", "curve_winds", {"electrical_power": "steady_power"}, self.options["curve_winds"])
        if "overload" in parts:
            self._add("overload", GeneratorLoad)
        if "loads" in parts:
            self._add("loads", PeakLoads)
        if "start" in parts:
            self._add("start", StartUp)

    def _add_structure(self, parts: list[str]) -> None:
        machine = self.options["machine"]
        if "blank" in parts:
            self._add("blank", BladeBlank)
        if "strength" in parts:
            if takes_gain(machine):
                self._add("strength", BladeStrength)
            else:
                facing = machine._replace(furling=None)  # the load case comes before any tail has turned
                self._add_steady("load_speed", "load_wind", {"operating_ratio": "load_ratio"}, 11.0, machine=facing)
                self._add("strength", BladeStrength, ("tip_speed_ratio", "load_ratio"))
        if "reserve" in parts:
            self._add("load_speeds", LoadCaseSpeeds)
            self._add("load_cases", BladeReserve)
            self._add("resonance", BladeResonance)
        if "fatigue" in parts:
            self._add("fatigue", BladeFatigue)

    def _add_noise(self) -> None:
        furling = getattr(self.options["machine"], "furling", None)
        steady = ["rpm", "furl_angle"] if furling and furling.thrust else ["rpm"]
        self._add_steady("noise_speed", "noise_wind", {name: f"noise_{name}" for name in steady}, WIND)
        renamed = [(name, f"noise_{name}") for name in (*steady, "turbulence", "distance")]
        self._add("noise", RotorNoise, ("wind_speed", "noise_wind"), *renamed, furling=furling)
