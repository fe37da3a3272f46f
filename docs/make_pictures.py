"""Draw the pictures of docs/explanation into docs/pictures: python docs/make_pictures.py.

All but the velocity triangle and the sketch of the loads are computed for the reference problem's Glauert baseline.
"""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Arc, Circle

import swtopt
from swtopt.aerofoil.behaviour import rough
from swtopt.aerofoil.lift_to_drag import best_angle
from swtopt.aerofoil.table import lookup
from swtopt.aerofoil.tabulate import shape_table
from swtopt.disciplines.energy.figures import year_of
from swtopt.problem.basis import DesignBasis
from swtopt.report.style import COLOURS, panels, save_figure, styled
from swtopt.rotor.fixed_speed import fixed_speed_band
from swtopt.rotor.geometry import REFERENCE_SPAN
from swtopt.structure.reserve import CASES
from swtopt.turbine.climate import HOURS, weibull_density

DOCS = Path(__file__).parent
GREY, ORANGE, BLUE, GREEN, PINK, SKY, RED, BLACK = COLOURS
REYNOLDS = 3e5


def direction(degrees):
    return np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])


def arrow(axes, start, end, colour, width=1.8):
    style = {"arrowstyle": "-|>", "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0, "mutation_scale": 14}
    axes.annotate("", end, start, arrowprops=style, annotation_clip=False)


def write(axes, place, text, colour=BLACK, align="center"):
    axes.text(*place, text, color=colour, ha=align, va="center", fontsize=10.5, parse_math=True)


def sketch(width, height):
    figure = Figure(figsize=(width, height), layout="constrained")
    axes = figure.add_subplot(aspect="equal")
    axes.axis("off")
    return figure, axes


def draw_section(axes, chord, angle, quarter_chord=(0.0, 0.0)):
    along, up = (swtopt.read_aerofoil("sg6043").coordinates - [0.25, 0]).T * chord
    outline = np.outer(along, direction(angle)) + np.outer(up, direction(angle + 90)) + quarter_chord
    axes.fill(*outline.T, facecolor="#dfe3e8", edgecolor=BLACK, lw=1)


@styled
def velocity_triangle():
    """The blade moves to the left and the wind blows upwards. Angles and drag are drawn larger than they are."""
    figure, axes = sketch(8.4, 4.9)
    twist, inflow, origin = 13, 29, np.zeros(2)
    draw_section(axes, 3.2, twist)
    axes.plot([-6.4, 3.4], [0, 0], color=GREY, lw=1, ls="--")
    axes.plot(*np.outer([-6, 3.3], direction(twist)).T, color=GREY, lw=1, ls=":")
    write(axes, (2.6, -0.2), "rotor plane", GREY)
    write(axes, (2.9, 0.98), "chord line", GREY)

    far, near = -6 * direction(inflow), -0.8 * direction(inflow)
    corner = np.array([near[0], far[1]])
    arrow(axes, far, near, BLUE, 2.4)
    arrow(axes, far, corner, BLUE)
    arrow(axes, corner, near, BLUE)
    write(axes, (-2.75, -1.85), "relative wind $W$", BLUE, "left")
    write(axes, (-3, far[1] - 0.25), r"from the rotation: $\Omega r\,(1 + a')$", BLUE)
    write(axes, (near[0] + 0.15, -1.7), "wind through the rotor: $U\\,(1 - a)$", BLUE, "left")
    for start, end, name in ((0, twist, r"twist and pitch $\theta$"), (twist, inflow, r"angle of attack $\alpha$")):
        axes.add_patch(Arc(origin, 8.6, 8.6, theta1=180 + start, theta2=180 + end, color=BLACK))
        write(axes, -4.4 * direction(start + 6.5), name, align="right")
    axes.add_patch(Arc(far, 2.2, 2.2, theta2=inflow, color=BLACK))
    write(axes, far + 1.2 * direction(inflow / 2), r"inflow angle $\varphi$", align="left")

    lift, drag = 2.5 * direction(inflow + 90), 0.75 * direction(inflow)
    total = lift + drag
    for force, name, offset in ((lift, "lift", (-0.3, 0.1)), (drag, "drag", (0.2, 0.35))):
        arrow(axes, origin, force, RED, 2.2)
        write(axes, force + offset, name, RED)
    arrow(axes, origin, (0, total[1]), GREEN)
    arrow(axes, origin, (total[0], 0), GREEN)
    axes.plot(*np.transpose([lift, total, (0, total[1]), total, (total[0], 0)]), color=GREY, lw=0.8, ls=":")
    write(axes, (0.12, 2.3), "normal force: makes thrust", GREEN, "left")
    write(axes, (-0.9, 0.45), "tangential force: makes torque", GREEN, "right")
    arrow(axes, (-3.9, 1.7), (-5.7, 1.7), BLACK)
    write(axes, (-4.8, 1.97), "the blade moves this way")
    axes.set(xlim=(-6.6, 3.6), ylim=(-3.4, 2.7))
    return figure


@styled
def polars(table, rough_table):
    angle = "Angle of attack, degrees"
    figure, (lift, drag, ratio) = panels(
        (angle, "Lift coefficient"), (angle, "Drag coefficient"), (angle, "Lift-to-drag ratio L/D"), height=3.1
    )
    alpha = np.linspace(-6, 20, 105)
    curves = {"Re 300,000": (table, REYNOLDS), "Re 100,000": (table, 1e5), "Re 300,000, rough": (rough_table, REYNOLDS)}
    for (name, (source, reynolds)), colour in zip(curves.items(), (BLUE, ORANGE, GREY), strict=True):
        cl, cd, _ = lookup(source, alpha, reynolds)
        for axes, values in ((lift, cl), (drag, cd), (ratio, cl / cd)):
            axes.plot(alpha, values, color=colour, label=name)
    drag.legend()
    return figure


@styled
def band_of_angles(table, speed_ratio, turbulence):
    figure, (axes,) = panels(("Angle of attack, degrees", "Lift-to-drag ratio L/D"), height=3.4)
    figure.set_figwidth(7.2)
    alpha, best = np.linspace(-5, 13, 145), float(best_angle(table, REYNOLDS))
    cl, cd, _ = lookup(table, alpha, REYNOLDS)
    axes.plot(alpha, cl / cd, color=BLACK)
    for intensity, colour in ((turbulence, SKY), (0.1, BLUE)):
        inside = np.linspace(*(best + float(end) for end in fixed_speed_band(speed_ratio, intensity)), 60)
        name = f"Band at {100 * intensity:.0f} % turbulence intensity"
        axes.fill_between(inside, np.interp(inside, alpha, cl / cd), color=colour, alpha=0.45, lw=0, label=name)
    axes.plot(best, np.interp(best, alpha, cl / cd), "o", color=RED, ms=7, label="Design point, in steady wind")
    axes.text(-1, 90, "← lulls", ha="right")
    axes.text(7, 90, "gusts →")
    axes.set_ylim(0, 150)
    axes.legend(loc="upper right")
    return figure


@styled
def power_coefficient(turbine, wind_speed):
    ratio = "Tip speed ratio"
    figure, (power, angle) = panels((ratio, "Power coefficient Cp"), (ratio, "Angle of attack at 75 % radius, degrees"))
    ratios = np.linspace(1, 12, 56)
    steady = swtopt.performance(turbine, wind_speed, swtopt.rpm_at(ratios, wind_speed, turbine.tip_radius))
    alpha = [np.interp(REFERENCE_SPAN * turbine.tip_radius, turbine.radius, row) for row in steady.sections.alpha]
    design = turbine.tip_speed_ratio
    for axes, values in ((power, steady.cp), (angle, alpha)):
        axes.plot(ratios, values, color=BLUE)
        axes.plot(design, np.interp(design, ratios, values), "o", color=RED, ms=7, label="Design point")
    power.axhline(16 / 27, color=GREY, ls="--", lw=1)
    power.text(1, 0.605, "Betz limit, 16/27", color=GREY)
    power.text(2.5, 0.06, "too slow:\nthe blade stalls")
    power.text(9.6, 0.06, "too fast: drag\ntakes the power", ha="center")
    power.set_ylim(0, 0.66)
    angle.legend()
    return figure


@styled
def annual_energy(year, climate):
    wind = "Ten-minute mean wind, m/s"
    figure, (hours, power, energy) = panels(
        (wind, "Hours a year, per m/s"), (wind, "Mean electrical power, kW"), (wind, "kWh a year, per m/s"), height=3.1
    )
    speeds = np.linspace(0.01, 20, 200)
    hours.plot(speeds, HOURS * weibull_density(speeds, climate.weibull_shape, climate.weibull_scale), color=GREY)
    power.plot(year.wind_speed, year.power / 1000, color=ORANGE)
    energy.plot(year.wind_speed, year.energy_density, color=BLUE)
    energy.fill_between(year.wind_speed, year.energy_density, color=BLUE, alpha=0.2, lw=0)
    energy.text(8.8, 0.25 * np.max(year.energy_density), "area = AEP", ha="center")
    for axes, title in ((hours, "Weibull distribution"), (power, "×  power curve"), (energy, "=  energy")):
        axes.set(title=title, xlim=(0, 20), ylim=(0, None))
    return figure


@styled
def blade_loads():
    figure, axes = sketch(7.2, 3.7)
    front = np.array([6.0, 0.0])
    axes.fill([-0.07, 0.07, 0.02, -0.02], [0, 0, 3, 3], facecolor="#dfe3e8", edgecolor=BLACK, lw=1)
    axes.fill([-0.2, 1.3, 1.3, -0.2], [-0.2, -0.2, 0.2, 0.2], facecolor="#dfe3e8", edgecolor=BLACK, lw=1)
    outline = np.array(
        [[-0.1, 0], [-0.1, 0.45], [-0.2, 0.7], [-0.06, 3], [0.1, 3], [0.42, 0.75], [0.1, 0.45], [0.1, 0]]
    )
    axes.fill(*(outline + front).T, facecolor="#dfe3e8", edgecolor=BLACK, lw=1)
    axes.add_patch(Circle(front, 0.25, facecolor="#dfe3e8", edgecolor=BLACK))
    for height in np.linspace(0.9, 2.8, 5):
        arrow(axes, (0.08, height), (0.2 + 0.4 * height, height), RED)
        arrow(axes, (5.78, height), (5.15, height), GREEN)
    arrow(axes, (-2, 1.5), (-0.7, 1.5), BLUE)
    arrow(axes, (6.02, 3), (6.02, 3.7), ORANGE)
    write(axes, (-1.4, 1.8), "wind", BLUE)
    write(axes, (0.6, 3.4), "flapwise load\ncases A, B, C, H", RED)
    write(axes, (5, 1.85), "edgewise load\ncases A, F, G", GREEN, "right")
    write(axes, (6.25, 3.4), "centrifugal force\ncases A, E", ORANGE, "left")
    write(axes, (0.4, -0.6), "From the side")
    write(axes, (6, -0.6), "From the front")
    axes.set(xlim=(-2.2, 8.5), ylim=(-0.9, 3.9))
    return figure


@styled
def load_cases(radius, shares):
    figure, (axes,) = panels(("Radius, m", "Stress over allowed stress"), height=3.6)
    for (case, title), share, colour in zip(CASES.items(), shares, COLOURS, strict=True):
        axes.plot(radius, share, color=colour, label=f"{case[0]}: {title}")
    axes.axhline(1, color=BLACK, ls="--", lw=1, label="Safety reserve of 1")
    axes.set_ylim(0, 1.1)
    figure.legend(loc="outside right center")
    return figure


def pictures():
    basis = DesignBasis(swtopt.load_problem(DOCS.parent / "problems/reference-site.toml"))
    site, turbine, shape = basis.site, basis.reference.turbine, basis.aerofoils.baseline.cst
    plain = swtopt.NetworkPolars(swtopt.Transition(ncrit=basis.problem.site.ncrit))
    clean, dirty = (shape_table(shape, source) for source in (plain, rough(plain)))
    beam, construction = turbine.beam(), basis.construction
    shares = construction.utilisation(turbine, beam, construction.speeds(turbine))
    return {
        "velocity-triangle": velocity_triangle(),
        "polars": polars(clean, dirty),
        "band-of-angles": band_of_angles(clean, REFERENCE_SPAN * turbine.tip_speed_ratio, site.turbulence),
        "power-coefficient": power_coefficient(turbine, site.wind_speed),
        "annual-energy": annual_energy(year_of(basis, turbine), site.climate),
        "blade-loads": blade_loads(),
        "load-cases": load_cases(beam.radius, shares),
    }


if __name__ == "__main__":
    for name, figure in pictures().items():
        save_figure(figure, DOCS / "pictures" / f"{name}.png")
