"""The report of `site`: the distribution of wind speed, and turbulence against speed."""

import numpy as np

from swtopt.formats.core.document import Part, Table, by_row
from swtopt.jobs.site.site import SiteResult
from swtopt.problem.site_statistics import MIN_BIN_RECORDS, SiteStatistics
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, panels, styled
from swtopt.wind.spectra import iec_turbulence

_MOST_DOTS = 4000


def _site_table(site: SiteResult) -> Table:
    height = "an unknown height" if site.height is None else f"{site.height:.4g} m"
    atlas = site.statistics.from_atlas
    rows = {"Modelled" if atlas else "Measured": f"{site.column} at {height}"}
    if site.period:
        rows["Period"] = " to ".join(stamp[:16].replace("T", " ") for stamp in site.period)
    if not atlas:
        rows["Records"] = f"{site.records:,} ({site.days:,.1f} days)"
        rows["Calms"] = f"{site.calms:,} ({site.calm_share:.1%})"
    if site.hub_height is not None:
        rows["Mean there, m/s" if atlas else "Mean as measured, m/s"] = f"{site.measured_mean_speed:.2f}"
        rows["Scaled to"] = f"{site.hub_height:g} m, with shear {site.shear:.3g}"
    if (elevation := site.statistics.record.elevation) is not None:
        rows["Altitude, m"] = f"{elevation:,.0f}"
    rows["Mean speed, m/s"] = f"{site.mean_speed:.2f}"
    rows["Weibull shape"] = f"{site.weibull_shape:.2f}"
    rows["Weibull scale, m/s"] = f"{site.weibull_scale:.2f}"
    if site.turbulence_estimated:
        basis = f"roughness length {site.roughness_length:g} m" if site.roughness_length else "IEC 61400-2"
        rows["Turbulence, estimated"] = f"{site.turbulence:.3f} ({basis})"
    elif site.turbulence is not None:
        rows["Turbulence at that speed"] = f"{site.turbulence:.3f}"
    return Table(["", site.name], list(rows.items()))


def _turbulence_table(site: SiteResult) -> Table:
    columns = [("Speed, m/s", "speed", ".0f"), ("Records", "records", ","), ("Mean turbulence", "mean", ".3f")]
    columns += [("90th percentile", "p90", ".3f"), ("IEC 61400-2", "iec", ".3f")]
    return by_row(site.turbulence_by_speed, columns)


def headline(site: SiteResult) -> list[str | Table]:
    return [_site_table(site), *([_turbulence_table(site)] if site.turbulence_by_speed else []), site.problem_lines]


@styled
def distribution_figure(site: SiteStatistics) -> Figure:
    from scipy.stats import weibull_min

    figure, (axes,) = panels(("Mean wind speed, m/s", "Share of the time, per m/s"), height=3.8)
    speed = site.record.speed * site.speed_factor
    edges = np.arange(np.floor(3 * site.weibull_scale if site.from_atlas else speed.max()) + 2)
    if not site.from_atlas:
        shares = site.record.duration / site.record.duration.sum()
        axes.hist(speed, edges, weights=shares, color=colour(5), edgecolor="white", label="Measured, calms included")
    grid = np.linspace(0.05, edges[-1], 300)
    density = (1 - site.calm_share) * weibull_min.pdf(grid, site.weibull_shape, scale=site.weibull_scale)
    name = f"Weibull, shape {site.weibull_shape:.2f} and scale {site.weibull_scale:.2f} m/s"
    axes.plot(grid, density, color=colour(7), label=name)
    axes.axvline(site.mean_speed, color=colour(1), linestyle="--", label=f"Mean, {site.mean_speed:.2f} m/s")
    axes.set(xlim=(0, edges[-1]), axisbelow=True)
    return add_legend(figure)


@styled
def turbulence_figure(site: SiteStatistics, deviation: np.ndarray) -> Figure:
    figure, (axes,) = panels(("Mean wind speed, m/s", "Turbulence intensity"), height=3.8)
    speed = site.record.speed * site.speed_factor
    shown = np.flatnonzero((speed >= 0.5) & ~np.isnan(deviation))
    step = -(-len(shown) // _MOST_DOTS)
    shown = shown[::step]
    name = "Records" if step == 1 else f"One record in {step}"
    axes.plot(speed[shown], deviation[shown] / speed[shown], ".", color=colour(0), alpha=0.3, mew=0, label=name)
    bins = site.turbulence_by_speed
    centres = [entry.speed for entry in bins]
    axes.plot(centres, [entry.mean for entry in bins], "o-", color=colour(2), label="Mean")
    axes.plot(centres, [entry.p90 for entry in bins], "s-", color=colour(1), label="90th percentile")
    grid = np.linspace(0.5, centres[-1] + 1, 300)
    axes.plot(grid, iec_turbulence(grid), "--", color=colour(7), label="IEC 61400-2")
    axes.set(xlim=(0, grid[-1]), ylim=(0, max(0.6, 1.1 * max(entry.p90 for entry in bins))))
    return add_legend(figure)


def page(site: SiteResult) -> Page:
    pictures, deviation = {"distribution.png": distribution_figure(site.statistics)}, site.statistics.record.deviation
    method = "The Weibull distribution is fitted by maximum likelihood to the records that are not calm."
    if site.statistics.from_atlas:
        method = "The Weibull distribution has the mean and mean square of the atlas's sectors, weighted by frequency."
    parts = [Part("Wind speed", [method], [_site_table(site)], [pictures["distribution.png"]])]
    if deviation is not None and site.turbulence_by_speed:
        figure = pictures["turbulence.png"] = turbulence_figure(site.statistics, deviation)
        method = (
            "Turbulence intensity is the standard deviation over the mean, in bins 1 m/s wide. Compare the "
            "standard's curve with the 90th percentile: it is a high quantile, meant for loads. "
            f"A bin of under {MIN_BIN_RECORDS} records gives no design value."
        )
        parts.append(Part("Turbulence", [method], [_turbulence_table(site)], [figure]))
    if site.turbulence_estimated and (estimate := site.statistics.estimate()):
        method = (
            f"The turbulence of {estimate.turbulence:.3f} is an estimate {estimate.basis}: 1 / ln(height / roughness "
            "length), which holds for neutral air over level ground. It was not measured."
        )
        parts.append(Part("Turbulence", [method]))
    heading, *lines = site.problem_lines.splitlines()
    advice = "Paste these lines, which site.toml also holds. The design wind is the mean speed."
    parts.append(Part("For a problem file", [advice], [Table([heading], [[line] for line in lines])]))
    height = site.hub_height or site.height
    answer = (
        f"The mean wind{f' at {height:.3g} m' if height else ''} is {site.mean_speed:.2f} m/s, with a Weibull shape "
        f"of {site.weibull_shape:.2f} and a scale of {site.weibull_scale:.2f} m/s."
    )
    return Page(site.name, answer, parts, pictures=pictures)
