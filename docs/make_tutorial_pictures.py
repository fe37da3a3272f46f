"""Photograph the reports that the README and the tutorials show: python docs/make_tutorial_pictures.py results.

The folder must hold what the README's main job, the timber tutorial and the page on wind records write.
It needs the extra `test`, and `chromium`.
"""

import io
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from PIL import Image
from playwright.sync_api import Page, sync_playwright


class Shot(NamedTuple):
    page: str
    parts: str
    """A CSS selector. The picture is the least box round the first `count` elements that it finds."""
    count: int = 1
    width: int = 1100


OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
SHOTS = {
    "report": Shot("reference/report.html", "h1, .opening", 2),
    "trade-off": Shot("reference/report.html", "img"),
    "site": Shot("site/report.html", "img"),
    "tutorial-charger": Shot("charger/report.html", "h1, .opening", 2),
    "tutorial-workshop": Shot("charger/workshop.html", "body", width=800),
    "tutorial-power-curve": Shot("charger-curve/report.html", "img"),
}


def photograph(page: Page, results: Path, shot: Shot) -> Image.Image:
    page.set_viewport_size({"width": shot.width, "height": 600})
    page.goto((results / shot.page).resolve().as_uri())
    boxes = [part.bounding_box() for part in page.locator(shot.parts).all()[: shot.count]]
    corners = [(box["x"], box["y"], box["x"] + box["width"], box["y"] + box["height"]) for box in boxes if box]
    left, top, right, bottom = zip(*corners, strict=True)
    whole = Image.open(io.BytesIO(page.screenshot(full_page=True)))
    margin = 8
    near = max(min(left) - margin, 0), max(min(top) - margin, 0)
    return whole.crop((*near, min(max(right) + margin, whole.width), min(max(bottom) + margin, whole.height)))


if __name__ == "__main__":
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE).new_page()
        for name, shot in SHOTS.items():
            picture = photograph(page, Path(sys.argv[1]), shot).convert("RGB").quantize(256)
            picture.save(Path(__file__).parent / "pictures" / f"{name}.png", optimize=True)
