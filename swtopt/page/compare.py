"""Several rotors and aerofoils at the site of the form."""

from pydantic import BaseModel

from swtopt.errors import InputError
from swtopt.page import form
from swtopt.page.benches import Choice, bench_of
from swtopt.page.looks import Shown, curve_plots, figures_table, note_on, unlike
from swtopt.page.view import COLOURS, View


class Comparison(BaseModel):
    values: form.Values
    sources: list[str] = []


def compare_view(asked: Comparison) -> View:
    if not 1 <= len(asked.sources) <= len(COLOURS):
        raise InputError(f"Add 1 to {len(COLOURS)} rotors or aerofoils, not {len(asked.sources)}.")
    looks = [bench_of(Choice(source=source, values=asked.values)).look() for source in asked.sources]
    shown = [Shown(look, colour, look.name) for look, colour in zip(looks, COLOURS, strict=False)]
    weak = [f"“{one.name}”: {one.strength.sentence}" for one in looks if one.strength and not one.strength.holds]
    warnings = [text if look.name in text else f"{look.name}: {text}" for look in looks for text in look.warnings]
    bench = Choice(values=asked.values).code.replace("(None,", "(source,", 1).replace("\n", "\n    ")
    loop = f"for source in {asked.sources!r}:\n    bench = {bench}\n    print(bench.look().service_energy)"
    return View(
        answer="\n".join([*weak, unlike(looks)]).strip(),
        tables=[figures_table(shown)],
        legend=[(one.name, one.colour) for one in shown],
        plots=curve_plots(shown),
        note=note_on(shown),
        warnings=warnings,
        code=f"import swtopt\n\n{loop}",
        more={"holds": not weak},
    )
