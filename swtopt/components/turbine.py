"""The group for a turbine that someone can build."""

from typing import Any

import numpy as np

from swtopt.aerofoil.behaviour import rough
from swtopt.components.aerofoil import polar_source
from swtopt.components.expected import ElectricalEnergy, ExpectedEnergy, declare_life
from swtopt.components.fatigue import BladeFatigue
from swtopt.components.group import TurbulentRotor
from swtopt.components.machine import (
    MACHINE_OPTIONS,
    SITE_OPTIONS,
    GeneratorLoad,
    PeakLoads,
    StartUp,
    SteadyOperation,
    declare_deviations,
    takes_gain,
)
from swtopt.components.noise import RotorNoise, declare_boundary_layer
from swtopt.components.reserve import BladeReserve, BladeResonance, LoadCaseSpeeds, declare_brake, declare_rules
from swtopt.components.rotor import ROTOR_OPTIONS
from swtopt.components.structure import BEAM_OPTIONS, BladeBlank, BladeMass, BladeStrength, declare_shell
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

    def initialize(self) -> None:
        super().initialize()
        for declare in (declare_shell, declare_rules, declare_brake, declare_deviations, declare_life):
            declare(self.options)
        declare_boundary_layer(self.options)
        self.options.declare(
            "parts",
            default=["mass", "inertia", "strength", "start", "year"],
            types=list,
            values=tuple(PARTS),
            desc="Which models to add. " + "; ".join(f'"{name}" adds {what}' for name, what in PARTS.items()),
        )
        self.options.declare("curve_winds", default=(9.0,), desc="The default of the input `curve_winds`, m/s")

    def _rotor(self, *more: str, **changes: Any) -> dict[str, Any]:
        return self._given(*ROTOR_OPTIONS, *MACHINE_OPTIONS, *more) | changes

    def _beam(self) -> dict[str, Any]:
        return self._given(*BEAM_OPTIONS, "blades", "shell")

    def _add(self, name: str, system: Any, *renamed: tuple[str, str]) -> None:
        self.add_subsystem(name, system, promotes=[*renamed, "*"])

    def _add_steady(self, name: str, wind: str, outputs: dict[str, str], winds: Any, **options: Any) -> None:
        """Where the rotor settles at the input `wind`, with only these `outputs`, under their new names."""
        steady = SteadyOperation(**self._rotor(**options), num_nodes=np.size(winds))
        self.add_subsystem(
            name, steady, promotes_inputs=[("wind_speed", wind), "*"], promotes_outputs=[*outputs.items()]
        )
        self.set_input_defaults(wind, np.array(winds, dtype=float, ndmin=1), "m/s")

    def _add_blade(self) -> None:
        super()._add_blade()
        parts = self.options["parts"]
        if "mass" in parts or "inertia" in parts:
            outputs = ["*"] if "inertia" in parts else ["blade_*", "centre_of_mass"]
            self.add_subsystem("mass", BladeMass(**self._beam()), promotes_inputs=["*"], promotes_outputs=outputs)

    def setup(self) -> None:
        super().setup()
        self._add_energy(self.options["parts"])
        self._add_structure(self.options["parts"])
        if "noise" in self.options["parts"]:
            self._add_noise()

    def _add_energy(self, parts: list[str]) -> None:
        at_site = self._rotor(*SITE_OPTIONS)
        if "year" in parts:
            self._add("energy", ElectricalEnergy(**at_site))
        if "rough_year" in parts:
            dirty = ElectricalEnergy(**at_site | {"source": rough(polar_source(self.options))})
            self._add("energy_when_rough", dirty, ("yearly_energy", "rough_energy"))
        if "expected" in parts:
            self._add("energy_in_conditions", ExpectedEnergy(**at_site, life=self.options["life"]))
        if "curve" in parts:
            self._add_steady("curve", "curve_winds", {"electrical_power": "steady_power"}, self.options["curve_winds"])
        if "overload" in parts:
            self._add("overload", GeneratorLoad(**self._rotor()))
        if "loads" in parts:
            self._add("loads", PeakLoads(**self._rotor()))
        if "start" in parts:
            self._add("start", StartUp(**self._rotor()))

    def _add_structure(self, parts: list[str]) -> None:
        machine = self.options["machine"]
        if "blank" in parts:
            self._add("blank", BladeBlank(**self._beam()))
        if "strength" in parts:
            strength = BladeStrength(**self._given(*ROTOR_OPTIONS, "shell"))
            if takes_gain(machine):
                self._add("strength", strength)
            else:
                facing = machine._replace(furling=None)  # the load case comes before any tail has turned
                self._add_steady("load_speed", "load_wind", {"operating_ratio": "load_ratio"}, 11.0, machine=facing)
                self._add("strength", strength, ("tip_speed_ratio", "load_ratio"))
        if "reserve" in parts:
            self._add("load_speeds", LoadCaseSpeeds(**self._rotor("rules", "brake_rpm")))
            self._add("load_cases", BladeReserve(**self._beam(), rules=self.options["rules"]))
            self._add("resonance", BladeResonance(**self._beam()))
        if "fatigue" in parts:
            self._add("fatigue", BladeFatigue(**self._rotor(*SITE_OPTIONS, "shell", "rules")))

    def _add_noise(self) -> None:
        furling = getattr(self.options["machine"], "furling", None)
        steady = ["rpm", "furl_angle"] if furling and furling.thrust else ["rpm"]
        self._add_steady("noise_speed", "noise_wind", {name: f"noise_{name}" for name in steady}, WIND)
        noise = RotorNoise(**self._given(*ROTOR_OPTIONS, "boundary_layer"), furling=furling)
        renamed = [(name, f"noise_{name}") for name in (*steady, "turbulence", "distance")]
        self._add("noise", noise, ("wind_speed", "noise_wind"), *renamed)
