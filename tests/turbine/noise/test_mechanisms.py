"""The mechanisms against Brooks, Pope and Marcolini's own program and figures, and against closed forms."""

import jax
import neuralfoil
import numpy as np
import pandas as pd
import pytest

from swtopt.aerofoil.network import Transition
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.turbine.noise.boundary_layer import correlated_displacement, network_displacement
from swtopt.turbine.noise.inflow import eddy_length, inflow_noise
from swtopt.turbine.noise.levels import BANDS, SOUND_SPEED, a_weighting
from swtopt.turbine.noise.section import SectionFlow
from swtopt.turbine.noise.trailing_edge import trailing_edge_noise
from swtopt.turbine.noise.vortices import bluntness_noise, laminar_noise, tip_noise
from swtopt.wind.spectra import Eddies, kaimal

VISCOSITY, DISTANCE = 1.4529e-5, 1.22


def level(energy):
    return 10 * np.log10(np.asarray(energy) + 1e-30)


def in_the_tunnel(frequency, chord, span, speed, alpha, tripped, tip_alpha=0.0, edge=(0.0, 14.0)):
    flow = SectionFlow(chord, speed, alpha, VISCOSITY)
    layer = correlated_displacement(flow.reynolds, alpha, tripped)
    sides = trailing_edge_noise(frequency, flow, layer)
    found = {
        "tbl_pressure": span * sides.pressure_side,
        "tbl_suction": span * sides.suction_side,
        "separation": span * (sides.separation + sides.stall),
        "laminar": span * laminar_noise(frequency, flow) * (not tripped),
        "bluntness": span * bluntness_noise(frequency, flow, layer, *edge),
        "tip": tip_noise(frequency, flow._replace(alpha=tip_alpha)),
    }
    return {name: level(energy / DISTANCE**2) for name, energy in (found | {"total": sum(found.values())}).items()}


@pytest.mark.parametrize(
    ("table", "case"), [("D2", (0.3048, 0.4572, 71.3, 1.516, False)), ("D3", (0.1524, 0.305, 71.3, 5.4, True, 7.7))]
)
def test_every_band_that_matters_is_within_half_a_decibel_of_the_reports_program(shared, table, case):
    theirs = pd.read_csv(shared / "validation/noise/bpm_reference_tables.csv").query("table == @table")
    for name, ours in in_the_tunnel(theirs.frequency_hz.to_numpy(), *case).items():
        given = theirs[f"{name}_db"].to_numpy()
        matters = (given != 0) & (given > theirs.total_db.to_numpy() - 30)
        np.testing.assert_allclose(ours[matters], given[matters], atol=0.5, err_msg=name)


@pytest.mark.slow
def test_the_curves_of_the_reports_figures(shared):
    """They were read from print, so a steep flank may miss by more than its curve does on the whole."""
    misses = []
    for name, curve in pd.read_csv(shared / "validation/noise/bpm_report_curves.csv").groupby("curve"):
        case = curve.iloc[0]
        edge = (case.te_thickness_m, case.te_angle_deg) if case.mechanism == "bluntness" else (0.0, 14.0)
        flow = (case.chord_m, case.span_m, case.velocity_m_s, case.alpha_star_deg, bool(case.tripped))
        # The report's tip angle is 0.71 of the wing's, for its aspect ratio.
        ours = in_the_tunnel(curve.frequency_hz.to_numpy(), *flow, 0.71 * case.alpha_star_deg, edge)[case.mechanism]
        miss = np.abs(ours - curve.spl_db)
        assert miss.median() < 2.5, name
        misses.append(curve.assign(miss=miss))
    assert pd.concat(misses).groupby("mechanism").miss.median().max() < 1


@pytest.mark.parametrize("tripped", [True, False])
def test_the_level_has_no_jump_with_the_angle_of_attack(tripped):
    def total(alpha):
        flow = SectionFlow(0.1, 40.0, alpha)
        return sum(trailing_edge_noise(BANDS, flow, correlated_displacement(flow.reynolds, alpha, tripped))).sum()

    energy, slope = jax.jit(jax.vmap(jax.value_and_grad(total)))(np.arange(0, 25, 0.002))
    assert np.abs(np.diff(level(energy))).max() < 0.05 and np.isfinite(slope).all()


def test_the_a_weighting_is_the_usual_table():
    frequency = np.array([100, 500, 1000, 2500, 10_000])
    np.testing.assert_allclose(level(a_weighting(frequency)), [-19.1, -3.2, 0, 1.3, -2.5], atol=0.06)


def test_inflow_noise_tends_to_amiets_formula_at_high_frequency():
    speed, deviation, length, frequency = 60.0, 1.5, 20.0, np.array([1e4, 2e4])
    wave = 2 * np.pi * frequency / speed * length / 0.75
    amiet = level(length * 0.5 * (speed / SOUND_SPEED) ** 5 * (deviation / speed) ** 2 * wave ** (-5 / 3)) + 181.3
    ours = inflow_noise(frequency, SectionFlow(0.5, speed, 0.0), deviation, length, 1.225)
    np.testing.assert_allclose(level(ours), amiet, atol=0.15)


def test_the_small_eddies_are_those_of_the_simulated_wind():
    time = float(eddy_length(15.0)) / 8
    von_karman = 4 * time / (1 + 70.8 * (100 * time) ** 2) ** (5 / 6)
    assert von_karman == pytest.approx(kaimal(100.0, 8.0, 15.0, 0, Eddies()), rel=0.01)


def test_the_networks_layer_is_neuralfoils_and_near_the_measured_one():
    cst = read_aerofoil("naca0012").cst
    shape = {
        "upper_weights": cst[:8],
        "lower_weights": cst[8:16],
        "leading_edge_weight": cst[16],
        "TE_thickness": cst[17],
    }
    theirs = neuralfoil.get_aero_from_kulfan_parameters(shape, 4.0, 1e6, model_size="xlarge")
    ours = network_displacement(cst, np.full(2, 1e6), np.array([4.0, -4.0]), Transition())
    for side, name, measured in zip(ours, ("lower", "upper"), correlated_displacement(1e6, 4.0, False), strict=True):
        assert side[0] == pytest.approx((theirs[f"{name}_bl_theta_31"] * theirs[f"{name}_bl_H_31"]).item())
        assert side[1] == pytest.approx(float(side[0]), rel=0.01)
        assert 0.5 < side[0] / measured < 2
