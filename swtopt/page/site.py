"""The wind of the record that the form names."""

import shlex
from typing import Annotated

import numpy as np
from fastapi import Body
from scipy.stats import weibull_min

import swtopt
from swtopt.errors import blaming
from swtopt.page import form
from swtopt.page.view import COLOURS, OURS, View, line, numbers, plot, split


def _answer(problem: swtopt.Problem, mean: float, turbulence: float | None) -> str:
    """What the record gives, and what was typed over it."""
    site, gusts = problem.site, "" if turbulence is None else f", and its turbulence intensity is {turbulence:.3f}"
    said = [f"By the record, the mean wind at the hub is {mean:.2f} m/s{gusts}."]
    if "wind_speed" in site.model_fields_set:
        said.append(f"You typed {site.wind_speed:g} m/s, so the blade is laid out for that wind.")
    if "weibull_scale" in site.model_fields_set:
        said.append(f"The year's winds have the Weibull scale that you typed, {site.weibull_scale:g} m/s.")
    elif "wind_speed" in site.model_fields_set:
        said.append("The year's energy and the loads still come from the record's winds.")
    if "turbulence" in site.model_fields_set:
        said.append(f"The turbulence intensity that you typed, {site.turbulence}, takes the place of the record's.")
    return " ".join(said)


def site_view(values: Annotated[form.Values, Body(embed=True)]) -> View:
    """At the problem's hub, if the record's own height is known."""
    if (record := form.problem_of(values).site.record) is None:
        return View()
    problem = form.whole_problem(values)
    options = record.model_dump(exclude={"file"}, exclude_none=True)
    options |= problem.site.model_dump(include={"terrain", "shear"}, exclude_unset=True)
    options["hub_height"] = problem.rotor.hub_height
    with form.blaming_fields(), blaming("problem", "site.record"):
        site = swtopt.site_statistics(record.file, **options)
    winds = np.linspace(0.05, 3 * site.weibull_scale, 120)
    fitted = (1 - site.calm_share) * weibull_min.pdf(winds, site.weibull_shape, scale=site.weibull_scale)
    curves = [line(winds, fitted, OURS, "Weibull fit")]
    if site.days:
        rows = site.frames["record"]
        speeds = rows["speed"] * site.mean_speed / site.measured_mean_speed
        shares, edges = np.histogram(speeds, np.arange(speeds.max() + 1), density=True, weights=rows["duration"])
        bars = {"x": numbers(edges[:-1] + 0.5), "y": numbers(shares), "marker": {"color": COLOURS[5]}}
        curves.insert(0, {"type": "bar", "name": "Measured"} | bars)
    plots = [plot("winds", "Wind speed at the hub", ("Mean wind speed, m/s", "Share of the time, per m/s"), curves)]
    if bins := site.turbulence_by_speed:
        mean = line([one.speed for one in bins], [one.mean for one in bins], OURS, "Mean", mode="lines+markers")
        plots.append(
            plot("gusts", "Turbulence", ("Mean wind speed, m/s", "Turbulence intensity"), [mean], rangemode="tozero")
        )
    words = ["swtopt", "site", record.file]
    for name, value in options.items():
        text = ",".join(f"{key}={item}" for key, item in value.items()) if isinstance(value, dict) else str(value)
        words += [f"--{name.replace('_', '-')}", text]
    answer = _answer(problem, site.mean_speed, site.turbulence)
    return View(answer, split(site.headline())[1][:1], plots=plots, warnings=site.warnings, code=shlex.join(words))
