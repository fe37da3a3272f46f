from importlib.metadata import entry_points

import numpy as np
import openmdao.api as om
import pytest
from derivatives import alone, assert_derivatives

from swtopt import Battery, Furling, Machine, Resistance, components
from swtopt.rotor.bem import solve_points
from swtopt.rotor.blade_root import BladeRoot
from swtopt.rotor.geometry import station_radii
from swtopt.rotor.stations import on_own_stations
from swtopt.wind.synthesis import kaimal_field

CHARGER = Machine(
    Battery(0.8, 0.8, 48.0, inductance=0.002, poles=20.0), Resistance(20.0, 1.0), Furling.beyond(11.0, 2.0)
)
YIELDING = CHARGER._replace(furling=CHARGER.furling._replace(thrust=1200.0))
ROOT = BladeRoot(0.17, 0.12, 0.12)
SECOND_POINTS = {
    "AerofoilShape": ({}, {"cst": np.linspace(0.3, -0.2, 18)}),
    "AerofoilPolar": ({"num_nodes": 3}, {"alpha": [-7.3, 15.2, 19.1], "reynolds": [8e4, 2e5, 9e5]}),
    "AerofoilBehaviour": ({}, {"alpha": 14.0, "reynolds": 9e4}),
    "AerofoilInBand": ({"behaviour": True}, {"alpha": 14.0, "reversals": np.linspace(0.2, 0.9, 8).reshape(2, 4)}),
    "LiftToDrag": ({}, {"alpha": 14.0, "peak_alpha": 17.0}),
    "SurfacePressure": ({}, {"alpha": -6.0}),
    "GlauertSizing": ({}, {"tip_speed_ratio": 2.0, "cd": 0.2}),
    "BladeSpline": ({}, {"chord_points": np.linspace(1, 0.1, 7)}),
    "BladeStations": ({}, {"hub_radius": 0.1, "tip_radius": 1.0}),
    "Planform": ({}, {"chord": np.linspace(1, 0.1, 22)}),
    "FixedSpeedBand": ({"num_nodes": 2}, {"turbulence": [0.1, 0.4]}),
    "RotorPerformance": (
        {"num_nodes": 2, "shear": 0.2, "stall_delay": False},
        {"wind_speed": [13.0, 18.0], "pitch": [1, -3]},
    ),
    "TurbulentCp": ({"num_nodes": 2, "model": "fixed_speed"}, {"tip_speed_ratio": [2.1, 3.0]}),
    "SimulatedEnergy": ({"wind": kaimal_field(5, 0.25, 3.4, 15, duration=14, grid=3)}, {"torque_gain": 9.0}),
    "BladeMass": ({"shell": True, "family": (0.3, 0.8), "root": ROOT}, {"wall": 0.011, "wall_taper": 0.6}),
    "BladeFatigue": (
        {"machine": CHARGER, "shear": 0.2, "yaw_error": 8.0},
        {"turbulence": 0.17, "generator_setting": 0.9},
    ),
    "BladeReserve": ({"shell": True, "thickened": True, "root": ROOT}, {"thickening": [0.5, 0.2, 0.1]}),
    "BladeResonance": ({"root": ROOT._replace(rectangular=1.0)}, {"root_depth": 0.05, "working_rpm": 400.0}),
    "LoadCaseSpeeds": (
        {"machine": CHARGER, "thickened": True, "root": ROOT},
        {"generator_setting": 2.1, "thickening": [0.5, 0.2, 0.1]},
    ),
    "BladeBlank": ({"thickened": True}, {"thickening": [0.5, 0.2, 0.1], "pitch": -9.0}),
    "PeakLoads": ({"machine": YIELDING}, {"generator_setting": 0.9}),
    "BladeStrength": ({}, {"tip_speed_ratio": 2.1}),
    "SimplifiedLoads": ({}, {"tip_radius": 1.0}),
    "StartUp": ({}, {"start_wind": 1.3}),
    "SteadyOperation": ({"num_nodes": 2, "machine": CHARGER}, {"wind_speed": [7.0, 12.3], "generator_setting": 2.1}),
    "GeneratorLoad": ({}, {"generator_setting": 0.7}),
    "ElectricalEnergy": ({"machine": CHARGER, "shear": 0.2, "yaw_error": 8.0}, {"generator_setting": 1.4}),
    "ConditionEnergy": ({"thickened": True}, {"condition_pitch": [2.0, -1.0], "condition_camber": [0.01, 0.0]}),
    "Expectation": ({}, {"condition_energy": [10_010.0, 9_990.0], "worst_weight": 0.6}),
    "ExpectedEnergy": ({"thickened": True}, {"torque_gain": 3.0}),
    "RotorNoise": ({"thickened": True}, {"rpm": 60.0, "thickening": [0.5, 0.2, 0.1]}),
    "RotorSizing": ({}, {"rated_power": 150.0, "rated_wind": 6.0, "tip_speed_ratio": 2.5}),
    "Turbine": ({"twist": "spline", "shear": 0.2, "parts": ["inertia", "start"]}, {"tip_speed_ratio": 2.1}),
    "TurbulentRotor": ({"twist": "spline", "shear": 0.2}, {"tip_speed_ratio": 2.1}),
}
"""Options, and a second point, stalled where the component has an angle of attack."""
FOLLOWERS = {"hub_radius": 0.495, "radius": station_radii(0.495, 3.3, 22), "inertia": 90.0, "design_reynolds": 3e5}
"""These follow the tip radius at the first point, and are given at the second."""

SLOW = {
    "ElectricalEnergy",
    "GeneratorLoad",
    "LoadCaseSpeeds",
    "ConditionEnergy",
    "ExpectedEnergy",
    "BladeFatigue",
    "SteadyOperation",
    "BladeStrength",
    "RotorPerformance",
    "RotorNoise",
    "RotorSizing",
    "SimulatedEnergy",
    "StartUp",
    "Turbine",
    "TurbulentCp",
    "TurbulentRotor",
}


@pytest.mark.parametrize("name", [pytest.param(n, marks=[pytest.mark.slow] * (n in SLOW)) for n in components.__all__])
def test_works_alone_with_right_derivatives_at_two_points(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    options, second = SECOND_POINTS[name]
    problem = alone(getattr(components, name)(**options))
    inputs = {meta["prom_name"] for meta in problem.model.tested.get_io_metadata("input").values()}
    unset = {name: value for name, value in FOLLOWERS.items() if name in inputs and np.isnan(problem[name]).all()}
    assert_derivatives(problem, [{}, unset | second])
    assert all(meta["desc"] for meta in problem.model.tested.get_io_metadata(metadata_keys=["desc"]).values())
    assert not list(tmp_path.iterdir())


def test_fixed_polars_in_other_units_give_the_functions_result(rotor):
    problem = alone(components.RotorPerformance(num_nodes=2, polars=rotor.polars))
    problem.set_val("chord", 1000 * rotor.chord, units="mm")
    problem.set_val("twist", np.radians(rotor.twist), units="rad")
    problem.set_val("wind_speed", [18, 36], units="km/h")
    problem.run_model()
    solved = solve_points(on_own_stations(rotor._replace(stall_delay=None)), [5, 10], 80)
    np.testing.assert_allclose(problem.get_val("power", units="kW"), solved.power / 1000)


def test_partials_between_nodes_are_not_stored():
    problem = alone(components.AerofoilPolar(num_nodes=50))
    problem.final_setup()
    assert problem.model.tested._subjacs_info["tested.cl", "tested.alpha"]["val"].size == 50


def test_a_failure_is_an_analysis_error():
    problem = alone(components.AerofoilPolar(check_inputs=False))
    problem.set_val("reynolds", -1.0)
    with pytest.raises(om.AnalysisError, match="no finite value"):
        problem.run_model()


def test_every_component_and_group_is_registered():
    for group, is_group in (("openmdao_component", False), ("openmdao_group", True)):
        registered = {point.load() for point in entry_points(group=group) if point.module.startswith("swtopt")}
        classes = {getattr(components, name) for name in components.__all__}
        assert registered == {kind for kind in classes if issubclass(kind, om.Group) == is_group}


def test_a_hub_outside_the_tip_is_an_error_and_not_zero_power():
    problem = alone(components.RotorPerformance())
    problem.set_val("hub_radius", 0.5)
    problem.set_val("tip_radius", 0.3)
    with pytest.raises(om.AnalysisError, match="hub_radius must be less than tip_radius"):
        problem.run_model()


def test_a_change_to_one_turbines_parts_reaches_no_other():
    components.Turbine().options["parts"].append("noise")
    assert "noise" not in components.Turbine().options["parts"]
