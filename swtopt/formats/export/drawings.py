"""Pictures of a blade for people who build it. Dimensions are in millimetres."""

import numpy as np
from scipy.spatial.transform import Rotation

from swtopt.aerofoil.naca import naca_coordinates
from swtopt.formats.core.document import Drawing
from swtopt.formats.export.carving import Carving
from swtopt.formats.export.svg import FILL, GUIDE, INK, MEASURE, arrow, drawing, line, polygon, text
from swtopt.rotor.loft import Loft, even_outline

_WIDTH = 720
_CAMERA = Rotation.from_euler("xyz", [-28, 52, 14], degrees=True).as_matrix()
_DISTANCE = 1.9  # of the eye, in blade lengths
_LIGHT = np.array([-0.25, 0.6, 0.76])
_SHADE, _LIT = np.array([28, 62, 98]), np.array([205, 228, 247])
_MOST_SECTIONS, _POINT_STEP = 48, 4


def _from_upwind(points: np.ndarray) -> np.ndarray:
    """A loft's points as right, up and towards the eye, for a blade that points to the right."""
    return points[..., ::-1] * [1, 1, -1]


def _fitted(points: np.ndarray, width: float, height: float, margin: float) -> tuple[np.ndarray, float]:
    """Points (..., 2) with y upwards, centred across the page's width; and the height of page that they need."""
    flat = (points * [1, -1]).reshape(-1, 2)
    size = np.ptp(flat, axis=0)
    scale = 1 / np.max(size / (np.array([width, height]) - 2 * margin))
    placed = scale * (flat - flat.min(axis=0)) + [(width - scale * size[0]) / 2, margin]
    return placed.reshape(points.shape), scale * size[1] + 2 * margin


def _silhouette(loft: Loft) -> np.ndarray:
    """(sections, 2, 2): the span and the place in the rotor's plane of each section's front and back, m."""
    across = loft.points[..., 1]
    return np.stack([np.column_stack([loft.radius, side]) for side in (across.min(axis=1), across.max(axis=1))], axis=1)


def _outline(silhouette: np.ndarray) -> np.ndarray:
    return np.concatenate([silhouette[:, 0], silhouette[::-1, 1]])


def shaded_view(loft: Loft) -> Drawing:
    """In perspective: the facets that face the eye, painted from the far end."""
    fine = loft.refined(-(-_MOST_SECTIONS // len(loft.radius)))
    spread = np.linspace(0, len(fine.radius) - 1, _MOST_SECTIONS).round().astype(int)
    points = _from_upwind(fine.points[np.union1d(spread, np.arange(fine.root_sections + 1)), ::_POINT_STEP])
    points = (points - points.mean(axis=(0, 1))) @ _CAMERA.T / np.ptp(points, axis=(0, 1)).max()
    flat, height = _fitted(points[..., :2] / (_DISTANCE - points[..., 2:]), _WIDTH, 215, 6)

    def facets(grid: np.ndarray) -> np.ndarray:
        ahead = np.roll(grid, -1, axis=1)
        return np.stack([grid[:-1], grid[1:], ahead[1:], ahead[:-1]], axis=2).reshape(-1, 4, grid.shape[-1])

    corners, shown = facets(points), facets(flat)
    normal = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    seen = np.flatnonzero(np.sum(normal * ([0, 0, _DISTANCE] - corners.mean(axis=1)), axis=1) > 1e-14)
    seen = seen[np.argsort(corners[seen, :, 2].mean(axis=1))]
    light = (1 + normal[seen] @ _LIGHT / np.linalg.norm(normal[seen], axis=1)) / 2
    tints = ["#{:02x}{:02x}{:02x}".format(*one) for one in (_SHADE + light[:, None] ** 2 * (_LIT - _SHADE)).astype(int)]
    skin = [polygon(facet, tint, tint) for facet, tint in zip(shown[seen], tints, strict=True)]
    return drawing("One blade, from upwind and from its root", _WIDTH, height, [*skin, polygon(flat[0], "#b9c6d2")])


def planform(loft: Loft, stations: Carving | None = None) -> Drawing:
    """With its radii and its greatest width in the rotor's plane. The `stations` are numbered along it."""
    edges, radius = _silhouette(loft), 1000 * loft.radius
    flat, height = _fitted(np.concatenate([edges, np.zeros((1, 2, 2))]), _WIDTH, 190, 14)
    room = 14 if stations is None else 34
    flat, top, bottom = flat + np.array([0, room]), room + 14, height + room - 10
    (hub, level), flat = flat[-1, 0], flat[:-1]
    span, widest = flat[:, 0, 0], int(np.ptp(edges[..., 1], axis=1).argmax())
    parts = [polygon(_outline(flat)), line([[hub, level], [span[-1], level]], dashed=True)]
    marks = np.interp([] if stations is None else stations.radius, radius, span)
    for index, x in enumerate(marks):
        front, back = (np.interp(x, span, side) for side in flat[..., 1].T)
        crowded = marks[np.abs(marks - x) < 22].mean()  # an end station may lie close to a round one
        shift = 10 * np.sign(x - crowded) if index < 2 else -18 * (x < crowded)
        parts += [line([[x, front], [x, back - 4]]), text(x + shift, back - 8, str(index + 1), fill=GUIDE)]
    width = f"greatest width {1000 * np.ptp(edges[widest, :, 1]):,.0f} at radius {radius[widest]:,.0f}"
    left, ruler = span[widest] < _WIDTH / 2, bottom + 32
    parts += [
        arrow(flat[widest], both=True),
        text(span[widest], top - (8 if stations is None else 28), width, "start" if left else "end", MEASURE),
        line([[hub, top], [hub, ruler + 5]], dashed=True),
        line([flat[-1, 0], [span[-1], ruler + 5]]),
        arrow([[hub, ruler], [span[-1], ruler]], both=True),
        text((hub + span[-1]) / 2, ruler + 20, f"{radius[-1]:,.0f} from the rotor's axis to the tip", fill=MEASURE),
        line([flat[0, 0], [span[0], bottom + 24]]),
        arrow([[span[0], bottom + 19], [span[-1], bottom + 19]], both=True),
        text(span[0] + 12, bottom + 14, f"blade length {np.ptp(radius):,.0f}", "start", MEASURE),
        text(span[-1] - 8, bottom + 14, "leading edge on this side", "end", GUIDE),
    ]
    return drawing("Planform from upwind, in mm", _WIDTH, ruler + 28, parts)


def old_and_new(old: np.ndarray, new: np.ndarray) -> Drawing:
    """Each is the radius and the chord (2, stations). Their leading edges lie on one line."""
    outlines = [np.column_stack([[*radius, radius[-1], radius[0]], [*chord, 0, 0]]) for radius, chord in (old, new)]
    flat, height = _fitted(np.concatenate(outlines), _WIDTH, 150, 8)
    under, over = np.split(flat, [len(outlines[0])])
    parts = [polygon(under, "#e6e2d8", GUIDE), polygon(over), line([*under, under[0]], INK, dashed=True)]
    return drawing("The chord of the new blade, over that of your present one (dashed)", _WIDTH, height, parts)


def rotor_view(loft: Loft, blades: int) -> Drawing:
    """The whole rotor from upwind, with the direction in which it turns."""
    outline = (_outline(_silhouette(loft)) @ [1, -1j]) * 82 / loft.radius[-1]

    def on_page(points: np.ndarray) -> np.ndarray:
        return np.column_stack([points.real, points.imag]) + 92

    parts = [line(on_page(82 * np.exp(2j * np.pi * np.linspace(0, 1, 61))), "#d9dce1")]
    parts += [polygon(on_page(-1j * outline * np.exp(2j * np.pi * one / blades))) for one in range(blades)]
    parts.append(arrow(on_page(-88j * np.exp(1j * np.linspace(0.15, 1.0, 12)))))
    return drawing("Clockwise from upwind", 184, 184, parts)


def section_view(name: str, coordinates: np.ndarray) -> Drawing:
    """An aerofoil at unit chord, to scale."""
    flat, height = _fitted(coordinates, 440, 150, 6)
    return drawing(name, 440, height, [polygon(flat)])


def measures_diagram() -> Drawing:
    """What each column of the table of stations measures, on a section that is twisted enough to show it."""
    section = Loft(np.zeros(1), np.array([330.0]), np.array([22.0]), naca_coordinates("4418")[None], np.zeros(1))
    nose, face, edge, floor = np.array([190.0, 122.0]), 50.0, 120.0, 270.0

    def placed(points: np.ndarray) -> np.ndarray:
        return section.placed(points[None])[0, :, 1::-1] + nose

    outline, (tail,) = placed(section.outlines[0]), placed(np.array([[1.0, 0.0]]))
    front, back = outline[outline[:, 0].argmin()], outline[outline[:, 0].argmax()]
    arc = nose + 235 * np.column_stack([np.cos(turn := np.radians(np.linspace(0, 22, 9))), np.sin(turn)])
    thick = placed(np.array([[0.3, 0.129], [0.3, -0.051]]))
    parts = [
        polygon([[edge, face], [600, face], [600, floor], [edge, floor]], "#faf6ee", GUIDE),
        polygon(outline, FILL, INK),
        text(600, face - 8, "upwind face of the blank", "end", GUIDE),
        text(edge - 8, floor - 4, "front edge", "end", GUIDE),
        arrow([[330, 4], [330, face - 6]]) + text(322, 26, "wind", "end", MEASURE),
        arrow([[edge - 12, 210], [edge - 100, 210]]) + text(edge - 56, 200, "motion", fill=MEASURE),
        line([nose, [545, nose[1]]], dashed=True) + line([tail, [545, tail[1]]], dashed=True),
        line([nose, tail], INK, dashed=True) + text(385, 256, "chord") + line([[385, 242], [385, 201]]),
        arrow([[535, nose[1]], [535, tail[1]]], both=True) + text(542, 190, "drop", "start", MEASURE),
        line([front, [front[0], floor + 26]]) + line([back, [back[0], floor + 26]]),
        line([[edge, floor], [edge, floor + 26]]),
        arrow([[front[0], floor + 18], [back[0], floor + 18]], both=True),
        text((front[0] + back[0]) / 2, floor + 38, "width", fill=MEASURE),
        arrow([[edge, floor + 18], [front[0], floor + 18]], both=True),
        text((edge + front[0]) / 2, floor + 38, "setback", fill=MEASURE),
        arrow([[nose[0], face], nose], both=True) + text(nose[0] + 8, 88, "nose depth", "start", MEASURE),
        arrow(arc, both=True) + text(430, 170, "twist", "start", MEASURE),
        arrow(thick, both=True) + text(thick[0, 0] - 10, thick[0, 1] + 22, "thickness", fill=MEASURE),
    ]
    return drawing("A section in the blank, seen from the tip", 610, 316, parts)


def plank_diagram() -> Drawing:
    """What a carver marks on a plank."""
    outline = even_outline(naca_coordinates("4415"))[None]
    section = Loft(np.zeros(1), np.array([400.0]), np.array([13.0]), outline, np.zeros(1), plank=(480.0, 150.0))
    edge, face, middle = 80.0, 70.0, np.array([320.0, 145.0])
    placed = section.points[0, :, 1::-1] + middle
    tail, thick = placed[-1], placed[[63, 137]]
    parts = [
        polygon([[edge, face], [560, face], [560, 220], [edge, 220]], "#faf6ee", GUIDE),
        polygon(placed, FILL, INK),
        text(560, face - 8, "upwind face of the plank", "end", GUIDE),
        text(edge - 8, 216, "front edge", "end", GUIDE),
        arrow([[250, 14], [250, face - 6]]) + text(242, 40, "wind", "end", MEASURE),
        line([[edge, face], tail], INK, dashed=True) + text(350, 108, "flat face"),
        arrow([[tail[0], face], tail], both=True) + text(tail[0] + 8, 125, "drop", "start", MEASURE),
        line([[edge, 220], [edge, 246]]) + line([tail, [tail[0], 246]]),
        arrow([[edge, 238], [tail[0], 238]], both=True) + text((edge + tail[0]) / 2, 258, "width", fill=MEASURE),
        arrow(thick, both=True) + text(thick[0, 0] - 10, thick[0, 1] + 26, "thickness", fill=MEASURE),
    ]
    return drawing("A section in the plank, seen from the tip", 610, 266, parts)
