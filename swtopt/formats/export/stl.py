"""One blade as a watertight binary STL, in millimetres."""

import textwrap
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from swtopt.rotor.loft import Loft

SECTIONS_PER_INTERVAL = 4
_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


class Mesh(NamedTuple):
    vertices: np.ndarray
    """(n, 3), mm."""
    triangles: np.ndarray
    """(m, 3) indices, anticlockwise from outside."""


def _quadrilaterals(sections: int, points: int) -> np.ndarray:
    """Corners (n, 4) of the skin, the trailing edge's face and both ends, anticlockwise from outside."""
    index = np.arange(sections * points).reshape(sections, points)
    ahead = np.roll(index, -1, axis=1)
    skin = np.stack([index[:-1], index[1:], ahead[1:], ahead[:-1]], axis=-1).reshape(-1, 4)
    upper = np.arange(points // 2)
    rungs = np.stack([upper, upper + 1, points - 2 - upper, points - 1 - upper], axis=-1)
    return np.concatenate([skin, index[0, rungs], index[-1, rungs[:, ::-1]]])


def blade_mesh(loft: Loft) -> Mesh:
    points = 1000 * loft.refined(SECTIONS_PER_INTERVAL).points
    # A sharp tail's two points become one, to the micrometre, and the triangles between them vanish.
    sharp = np.linalg.norm(points[:, 0] - points[:, -1], axis=-1) < 1e-3
    merged = np.arange(points[..., 0].size).reshape(points.shape[:2])
    merged[sharp, -1] = merged[sharp, 0]
    triangles = merged.ravel()[_quadrilaterals(*points.shape[:2])[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)]
    return Mesh(points.reshape(-1, 3), triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)])


def stl_bytes(mesh: Mesh, notices: Sequence[str] = ()) -> bytes:
    """Its header has room only for the start of the first notice."""
    corners = mesh.vertices.astype(np.float32)[mesh.triangles]
    corners = corners[(corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)]
    facets = np.zeros(len(corners), _FACET)
    normal = np.cross(*(corners[:, 1:] - corners[:, :1]).astype(float).swapaxes(0, 1))
    facets["normal"] = normal / np.maximum(np.linalg.norm(normal, axis=1, keepdims=True), 1e-30)
    facets["corners"] = corners
    header = textwrap.shorten(" ".join(["swtopt blade, millimetres.", *notices[:1]]), 80, placeholder=" ...")
    return header.encode("ascii", "replace").ljust(80) + len(facets).to_bytes(4, "little") + facets.tobytes()


def stl_files(loft: Loft, notices: Sequence[str] = ()) -> dict[str, bytes]:
    return {"blade.stl": stl_bytes(blade_mesh(loft), notices)}
