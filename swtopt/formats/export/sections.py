"""A blade's sections at full size, in millimetres: as DXF templates, and as curves for a CAD loft."""

import io
import textwrap
from collections.abc import Sequence

import numpy as np

from swtopt.formats.core.output import csv_text
from swtopt.rotor.loft import Loft


def _cavities(loft: Loft) -> list[list[np.ndarray]]:
    """For each section the outlines of its hollow, as the DXF draws it. There is none where the walls meet."""
    if loft.wall is None:
        return [[] for _ in loft.radius]
    from manifold3d import CrossSection

    return [
        CrossSection([np.ascontiguousarray(outline)]).offset(-1000 * wall).to_polygons()
        for outline, wall in zip(1000 * loft.points[..., 1::-1], loft.wall, strict=True)
    ]


def _label(loft: Loft, index: int, hollow: bool) -> str:
    radius, chord = 1000 * loft.radius[index], 1000 * loft.chord[index]
    if index < loft.root_sections:
        depth = chord * np.ptp(loft.outlines[index, :, 1])
        label = f"{index + 1} (root): radius {radius:.1f} mm, width {chord:.1f} mm, depth {depth:.1f} mm"
    else:
        label = f"{index + 1}: radius {radius:.1f} mm, chord {chord:.1f} mm"
    label += f", twist {loft.twist[index]:.2f} deg"
    if loft.wall is None:
        return label
    return f"{label}, wall {1000 * loft.wall[index]:.2f} mm" if hollow else f"{label}, solid"


def dxf_files(loft: Loft, notices: Sequence[str] = ()) -> dict[str, str]:
    """The sections one above another, each at its twist to a level line, which is the rotor's plane."""
    import ezdxf

    drawing, loft = ezdxf.new(units=ezdxf.units.MM), loft.at_stations()
    for layer, colour in (("SECTIONS", 7), ("GUIDES", 8), ("LABELS", 5)):
        drawing.layers.add(layer, color=colour)
    if loft.wall is not None:
        drawing.layers.add("INNER", color=1)
    sheet, guide = drawing.modelspace(), {"layer": "GUIDES"}
    outlines, chords = (
        1000 * loft.placed(points)[..., 1::-1] for points in (loft.outlines, np.array([[[0, 0], [1, 0]]]))
    )
    size, level = 1000 * float(loft.chord.max()) / 40, 0.0
    for index, (outline, chord, cavities) in enumerate(zip(outlines, chords, _cavities(loft), strict=True)):
        shift = np.array([0, level - min(outline[:, 1].min(), 0)])
        distinct = outline if np.linalg.norm(outline[0] - outline[-1]) > 1e-6 else outline[:-1]
        sheet.add_lwpolyline((distinct + shift).tolist(), close=True, dxfattribs={"layer": "SECTIONS"})
        for cavity in cavities:
            sheet.add_lwpolyline((cavity + shift).tolist(), close=True, dxfattribs={"layer": "INNER"})
        left, right = outline[:, 0].min() - size, outline[:, 0].max() + size
        sheet.add_line((left, shift[1]), (right, shift[1]), dxfattribs=guide)
        sheet.add_line(chord[0] + shift, chord[1] + shift, dxfattribs=guide)
        sheet.add_circle(shift.tolist(), size / 8, dxfattribs=guide)
        placing = {"layer": "LABELS", "insert": (right + size, shift[1])}
        sheet.add_text(_label(loft, index, bool(cavities)), height=size, dxfattribs=placing)
        level = shift[1] + outline[:, 1].max() + 2 * size
    drawing.layers.add("NOTICES", color=1)
    for row, line in enumerate(textwrap.wrap(" ".join(notices), 80), start=2):
        sheet.add_text(line, height=size, dxfattribs={"layer": "NOTICES", "insert": (0, -1.6 * size * row)})
    text = io.StringIO()
    drawing.write(text)
    return {"sections.dxf": text.getvalue()}


def curve_files(loft: Loft, notices: Sequence[str] = ()) -> dict[str, str]:
    """All points in sections.csv, and each section as bare x, y, z rows, which is how CAD programs import a curve."""
    loft = loft.at_stations()
    points, digits = 1000 * loft.points, len(str(len(loft.radius)))
    section = np.repeat(np.arange(len(points)), points.shape[1])
    columns = {"section": section + 1} | dict(zip(("x_mm", "y_mm", "z_mm"), points.reshape(-1, 3).T, strict=True))
    if loft.root_sections:
        columns["part"] = np.where(section < loft.root_sections, "root", "blade")
    if loft.wall is not None:
        walls = [1000 * wall if cavities else None for wall, cavities in zip(loft.wall, _cavities(loft), strict=True)]
        columns["wall_mm"] = np.array(walls)[section]
    texts = {"sections.csv": csv_text(columns)} | ({"read-me-first.txt": "\n".join(notices) + "\n"} if notices else {})
    for number, curve in enumerate(points, start=1):
        name = f"section-{number:0{digits}}{'-root' * (number <= loft.root_sections)}.csv"
        texts[name] = "".join("{:.5f},{:.5f},{:.5f}\n".format(*point) for point in curve)
    return texts
