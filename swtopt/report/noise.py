"""How a turbine's noise is shown."""

from swtopt.disciplines.noise.parts import CAVEAT, MECHANISM_TITLES, noise_table
from swtopt.formats.core.document import Part, Table, from_columns
from swtopt.jobs.site.noise import NoiseResult
from swtopt.report.page import Page
from swtopt.report.style import Figure, add_legend, colour, panels, plain_log_axis, styled

_COLUMNS = [
    ("wind, m/s", "wind_speed", ".1f"),
    ("rpm", "rpm", ".0f"),
    ("sound power, dB(A)", "sound_power", "z.1f"),
    ("level, dB(A)", "sound_level", "z.1f"),
]
_SHOWN_RANGE = 50.0  # dB below the spectrum's peak


def _answer(result: NoiseResult) -> str:
    return (
        f"In {result.wind_speed:.3g} m/s, {result.name} has a sound power of {result.sound_power:.1f} dB(A), and gives "
        f"{result.sound_level:.1f} dB(A) at {result.distance:g} m. {CAVEAT}"
    )


def headline(result: NoiseResult) -> list[str | Table]:
    return [from_columns(result.by_wind, _COLUMNS), noise_table([result.name], [result]), _answer(result)]


@styled
def spectrum_figure(result: NoiseResult) -> Figure:
    figure, (axes,) = panels(("Frequency, Hz", "Sound power in each one-third octave band, dB(A)"), height=4.2)
    spectrum, peak = result.spectrum, result.spectrum.total.max()
    axes.semilogx(spectrum.frequency, spectrum.total, color="black", linewidth=2.4, label="Total")
    for index, (name, title) in enumerate(MECHANISM_TITLES.items()):
        if name in spectrum.mechanisms:
            axes.plot(spectrum.frequency, spectrum.mechanisms[name], color=colour(index + 1), label=title)
    axes.set_ylim(peak - _SHOWN_RANGE, peak + 5)
    plain_log_axis(axes.xaxis)
    return add_legend(figure)


@styled
def wind_figure(result: NoiseResult) -> Figure:
    curve = result.by_wind
    lines = {"Sound power, dB(A)": curve.sound_power, "Steady speed, rpm": curve.rpm}
    figure, all_axes = panels(*(("Wind at the hub, m/s", title) for title in lines))
    for axes, values in zip(all_axes, lines.values(), strict=True):
        axes.plot(curve.wind_speed, values, marker="o", color=colour(2))
    return figure


def page(result: NoiseResult) -> Page:
    spectrum, by_wind = spectrum_figure(result), wind_figure(result)
    conditions = f"In {result.wind_speed:.3g} m/s at the hub, with {100 * result.turbulence:.0f} % turbulence."
    listener = f"The level is {result.distance:g} m downwind of the tower, over hard ground."
    parts = [
        Part("Where the noise comes from", [conditions], [noise_table([result.name], [result])], [spectrum]),
        Part("Against the wind", [listener], [from_columns(result.by_wind, _COLUMNS)], [by_wind]),
    ]
    return Page(result.name, _answer(result), parts, pictures={"spectrum.png": spectrum, "by-wind.png": by_wind})
