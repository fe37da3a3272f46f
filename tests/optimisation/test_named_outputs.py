"""Limits and objectives by name, and users' own components."""

import numpy as np
import openmdao.api as om
import pytest

import swtopt
from swtopt import InputError
from swtopt.aerofoil.panel import surface_velocity
from swtopt.optimisation.checks import design_doubts
from swtopt.optimisation.named_outputs import baseline_value
from swtopt.optimisation.own_components import as_disciplines
from swtopt.optimisation.plan import Stage
from swtopt.optimisation.stages import optimise_rotor
from swtopt.problem.basis import DesignBasis

SECTION = {"objective.maximise": "band_lift_to_drag", "variables.free": ["shape"], "aerofoil.band": 3.0}
BLADE = {"variables.free": ["chord", "twist", "tip_speed_ratio"], "objective.model": "fixed_speed"}
FAMILY = {"family": [{"name": "root", "span": 0.3}, {"name": "tip", "span": 0.9}]}


def basis_of(problem, changes, *components):
    problem = problem.changed({"limits": {"min_reserve": 0}} | changes)
    return DesignBasis(problem, more=as_disciplines(components, problem))


def optimised(basis):
    assert design_doubts(basis) == []
    found = optimise_rotor(basis, "test", basis.aerofoils.start, basis.problem.variables.free, lambda text: None)
    assert found.converged, found.message
    return found, {row.name: row for row in found.constraints}


def tip_chord():
    return om.ExecComp("tip_chord = margin * chord[-1]", chord={"shape": 22, "units": "mm"}, tip_chord={"units": "mm"})


@pytest.mark.slow
def test_a_limit_on_the_least_pressure_holds_on_the_finished_shape(reference_problem):
    def deepest(changes):
        found, rows = optimised(basis_of(reference_problem, SECTION | changes))
        angles = found.outcomes[0].state["design_alpha"] + np.array([-3, 3])
        return 1 - np.max(np.square(surface_velocity(found.turbine.aerofoils[0].cst, angles))), rows

    (free, _), (held, rows) = deepest({}), deepest({"limits.outputs.least_pressure.min": -1.8})
    assert free < -1.9 and -1.8 <= held < -1.8 + 0.04 * 2.8
    assert rows["least_pressure.min"].active and rows["least_pressure.min"].cost > 0


def test_of_two_limits_on_one_output_the_tighter_holds(reference_problem):
    for by_key, by_name in ((0.115, 0.105), (0.105, 0.115)):
        limits = {"limits.min_thickness": by_key, "limits.outputs.thickness.min": by_name}
        found, _ = optimised(basis_of(reference_problem, SECTION | limits))
        assert found.turbine.aerofoils[0].thickness == pytest.approx(0.115, abs=1e-4)


def test_the_objective_may_have_a_limit_too(reference_problem):
    found, rows = optimised(basis_of(reference_problem, SECTION | {"objective": {"minimise": "thickness"}}))
    assert found.turbine.aerofoils[0].thickness == pytest.approx(0.1, abs=1e-4)
    assert rows["min_thickness"].cost == pytest.approx(0.01, rel=1e-3)


@pytest.mark.filterwarnings("ignore:Inefficient choice of derivative mode")
@pytest.mark.parametrize("mode", ["fwd", "rev"])
def test_a_constraint_with_an_alias_holds_beside_the_problems_limit(reference_problem, mode):
    built = swtopt.build_problem(reference_problem.changed(SECTION | {"limits": {"min_reserve": 0}}), outputs=[])
    built.model.add_constraint("thickness", lower=0.12, ref=0.01, alias="thicker")
    built.setup(mode=mode)
    assert built.run_driver().success and built["thickness"] == pytest.approx(0.12, abs=1e-4)
    totals = built.compute_totals()
    assert totals["thicker", "cst"].any() and totals["thicker", "cst"] == pytest.approx(totals["min_thickness", "cst"])


def test_any_output_can_be_minimised_and_held_at_the_baselines(reference_problem):
    changes = {"objective": {"minimise": "camber"}, "limits.outputs.band_lift_to_drag.min": "baseline"}
    basis = basis_of(reference_problem, SECTION | changes)
    found, rows = optimised(basis)
    assert found.turbine.aerofoils[0].camber < 0.9 * basis.aerofoils.baseline.camber
    assert found.outcomes[0].objective == pytest.approx(found.turbine.aerofoils[0].camber)
    assert rows["band_lift_to_drag.min"].active and rows["band_lift_to_drag.min"].cost > 0


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["runs faster than it was drawn for", "own rotor", "family"])
def test_the_baselines_value_is_that_of_its_own_blade(reference_problem, tmp_path, kind):
    if kind == "own rotor":
        swtopt.save_rotor(
            swtopt.make_rotor([0.2, 0.6, 1.2], [0.15, 0.1, 0.06], [12, 5, 1], "naca4415"), tmp_path / "own"
        )
        basis = DesignBasis(swtopt.Problem(baseline={"rotor": str(tmp_path / "own")}))
    else:
        basis = basis_of(reference_problem, {"baseline.aerofoil": "s823+s822" if kind == "family" else "sg6043"})
        basis = basis.tuned(basis.rotors.tuning._replace(running_ratio=6.3))
    turbine, stage = basis.reference.turbine, Stage("turbulent_cp", ("chord", "twist"))
    assert baseline_value(basis, stage, "planform") == pytest.approx(np.trapezoid(turbine.chord, turbine.radius))
    assert baseline_value(basis, stage, "chord").max() == pytest.approx(turbine.chord.max())


@pytest.mark.slow
def test_a_disciplines_output_is_an_objective(reference_problem):
    changes = {"objective.maximise": [], "objective.minimise": "blade_mass", "limits.outputs.turbulent_cp.min": 0.44}
    basis = basis_of(reference_problem, BLADE | changes)
    found, rows = optimised(basis)
    strength = next(one for one in basis.disciplines if one.name == "structure")
    light, usual = (strength.assess(basis, one).blade_mass for one in (found.turbine, basis.reference.turbine))
    assert light == pytest.approx(found.outcomes[0].objective, rel=1e-3) and light < 0.8 * usual
    assert basis.response(found.turbine).cp == pytest.approx(0.44, abs=1e-3) and rows["turbulent_cp.min"].active


@pytest.mark.slow
def test_a_users_component_takes_its_inputs_in_its_own_units(reference_problem):
    changes = {"limits.outputs.tip_chord.min": 300.0, "inputs.margin": 2.0}
    found, _ = optimised(basis_of(reference_problem, BLADE | changes, tip_chord()))
    assert found.turbine.chord[-1] == pytest.approx(0.15, rel=1e-3)


def test_a_component_on_the_aerofoil_joins_each_member_of_a_family(reference_problem):
    from swtopt.optimisation.limits import stage_limits
    from swtopt.optimisation.plan import plan
    from swtopt.optimisation.starts import starting_state

    def nose():
        return om.ExecComp("nose = gain * cst[0]", cst={"shape": 18})

    basis = basis_of(reference_problem, FAMILY | {"limits.outputs.nose.min": 0.4, "inputs.gain": 2}, nose)
    assert design_doubts(basis) == []
    (stage,) = plan(basis, basis.problem.variables.free)
    limits = stage_limits(basis, stage, starting_state(basis, basis.reference, family=True), ["cst"])
    assert [(one.name, one.variable) for one in limits[-2:]] == [
        ("root: nose.min", "member_0.nose"),
        ("tip: nose.min", "member_1.nose"),
    ]


@pytest.mark.parametrize(
    ("changes", "components", "message"),
    [
        ({"limits.outputs.least_presure.min": -2}, [], "not an output.*Did you mean 'least_pressure'"),
        ({"objective.maximise": "beauty"}, [], "the objective 'beauty' is not an output"),
        ({"objective.maximise": "chord"}, [], "is an array"),
        (SECTION | {"limits.outputs.blade_mass.max": 9}, [], "needs a rotor"),
        (BLADE | {"objective.maximise": "thickness"}, [], "nothing in variables.free moves thickness"),
        (FAMILY | {"objective.maximise": "thickness"}, [], "objective on the whole rotor"),
        ({"limits.outputs.local_thickness.min": 0.01}, [], "Use limits.min_thickness_at"),
        ({"limits.outputs.camber": {}}, [], "Give min, max or both"),
        ({"limits.outputs.camber": {"min": 0.05, "max": 0.02}}, [], "contradicts"),
        ({"inputs.margn": 2, "inputs.margin": 2}, [tip_chord], "inputs.margn matches no input.*'margin'"),
        ({"inputs.wind_speed": 9}, [], "inputs.wind_speed matches no input that the problem leaves open"),
        ({}, [tip_chord], r"input margin of ExecComp_1 matches no variable.*\[inputs\]"),
        ({"inputs.margin": [1, 2]}, [tip_chord], "input margin does not fit"),
        ({}, [lambda: om.ExecComp("y = chrod")], "chrod of ExecComp_1 matches no variable.*'chord'"),
        ({}, [lambda: om.ExecComp("camber = alpha")], "already has an output camber"),
        ({}, [lambda: om.ExecComp("y = chord[0]", chord={"shape": 5})], "do not fit"),
        ({}, ["polar"], "not an OpenMDAO component"),
    ],
)
def test_what_matches_nothing_is_refused_at_once(reference_problem, changes, components, message):
    with pytest.raises(InputError, match=message):
        swtopt.run_design(reference_problem.changed(changes), components=components)


def test_a_limit_that_nothing_moves_is_named(reference_problem):
    (warning,) = design_doubts(basis_of(reference_problem, BLADE | {"limits.outputs.camber.max": 0.02}))
    assert warning.startswith("limits.outputs.camber had no effect")
