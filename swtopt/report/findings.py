"""A result's answer and tables, for the report and for the terminal."""

from typing import Any

from swtopt.report.table import Table, by_column


def answer(summary: dict[str, Any]) -> str:
    baseline, rival, design = summary["rotors"]
    over_baseline, over_rival = (design["turbulent_cp"] / other["turbulent_cp"] - 1 for other in (baseline, rival))
    return (
        f"At {100 * summary['problem']['site']['turbulence']:g} % turbulence the design's Cp is "
        f"{design['turbulent_cp']:.4f}: {100 * over_baseline:+.1f} % against {baseline['name']}, and "
        f"{100 * over_rival:+.1f} % against {rival['name']}."
    )


def failure(summary: dict[str, Any]) -> str:
    if summary["converged"]:
        return ""
    return f"The optimisation did not converge, so this is only the best design that it found. {summary['message']}"


def rotor_table(rotors: list[dict[str, Any]]) -> Table:
    return by_column(
        rotors,
        [
            ("Turbulence-weighted Cp", lambda r: f"{r['turbulent_cp']:.4f}"),
            ("Steady Cp", lambda r: f"{r['steady_cp']:.4f}"),
            ("Tip speed ratio", lambda r: f"{r['tip_speed_ratio']:.2f}"),
            ("Torque gain, N m s²", lambda r: f"{r['torque_gain']:.4g}"),
            ("Planform, m²", lambda r: f"{r['planform']:.3f}"),
            ("Peak L/D", lambda r: f"{r['aerofoil']['peak_lift_to_drag']:.1f}"),
            ("Band-weighted L/D", lambda r: f"{r['aerofoil']['band_lift_to_drag']:.1f}"),
        ],
    )


def headline_tables(summary: dict[str, Any]) -> list[Table]:
    return [rotor_table(summary["rotors"])]


def aerofoil_table(rotors: list[dict[str, Any]]) -> Table:
    return by_column(
        [rotor["aerofoil"] | {"name": rotor["name"]} for rotor in rotors],
        [
            ("Thickness, % of chord", lambda a: f"{100 * a['thickness']:.1f}"),
            ("Camber, % of chord", lambda a: f"{100 * a['camber']:.1f}"),
            ("Nose radius, % of chord", lambda a: f"{100 * a['nose_radius']:.2f}"),
            ("Reynolds number", lambda a: f"{round(a['reynolds'], -3):,.0f}"),
            ("Angle of attack, degrees", lambda a: f"{a['alpha']:.1f}"),
            ("Band about it, degrees", lambda a: "{:+.1f} to {:+.1f}".format(*a["band"])),
            ("Lift coefficient", lambda a: f"{a['lift_coefficient']:.2f}"),
            ("Moment coefficient", lambda a: f"{a['moment_coefficient']:.3f}"),
        ],
    )


def limit_table(constraints: list[dict[str, Any]]) -> Table:
    def row(limit: dict[str, Any]) -> list[str]:
        state = "NOT MET" if not limit["met"] else "active" if limit["active"] else "met"
        name = limit["name"] + (f", {limit['units']}" if limit["units"] else "")
        bound = f"{'≥' if limit['sense'] == 'min' else '≤'} {limit['limit']:.4g}"
        return [name, f"{limit['value']:.4g}", bound, f"{limit['margin']:.2g}", state]

    return Table(["Limit", "Value", "Bound", "Margin", "State"], [row(limit) for limit in constraints])
