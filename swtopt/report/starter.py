"""How a starter problem is shown."""

from swtopt.formats.core.document import Part
from swtopt.jobs.design.starter import StarterProblem
from swtopt.report.page import Page


def headline(result: StarterProblem) -> list[str]:
    if (file := result.file) is None:
        return [result.text]
    return [f"Wrote {file}. Edit it, then run: swtopt design {file} --out results/{file.stem}"]


def page(result: StarterProblem) -> Page:
    return Page(result.example, "A problem to save, edit and design for.", [Part("Its text", result.text.splitlines())])
