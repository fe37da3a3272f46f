"""A blade cut into lengths that fit a printer, each as an STL that stands on its inner end."""

import math
from collections.abc import Sequence

import numpy as np
from manifold3d import Manifold, Mesh64

from swtopt.errors import ComputationError, InputError, setting, warn
from swtopt.formats.core.output import csv_text
from swtopt.formats.export.joint import keyed_joint, thinnest_section
from swtopt.formats.export.stl import Mesh, blade_mesh, stl_bytes
from swtopt.rotor.loft import Loft

CLEARANCE = 0.0002
"""m, all round a tenon and at its end."""
MAX_PIECES = 100
_DEEPEST = 0.15  # of the greatest length


def _cuts(start: float, end: float, longest: float) -> np.ndarray:
    """The radii of the joints, m: the fewest, evenly spaced, that leave room for a tenon on all but the last piece."""
    shared = end - start - _DEEPEST * longest
    count = max(math.ceil(shared / ((1 - _DEEPEST) * longest) - 1e-9), 1)
    if count > MAX_PIECES:
        least = math.ceil(1000 * (end - start) / (_DEEPEST + MAX_PIECES * (1 - _DEEPEST))) / 1000
        raise InputError(
            f"{setting('--max-length', 'A longest piece of')} {longest:g} cuts this blade of {end - start:.3g} m into "
            f"{count} pieces, and the limit is {MAX_PIECES}. Give {least:g} m or more."
        )
    return start + shared * np.arange(1, count) / count


def _standing(piece: Manifold, base: float) -> Mesh:
    """Without the slivers of the cut, which an STL's single precision could fold."""
    mesh = piece.translate((0, 0, -base)).simplify(1e-4).to_mesh64()
    return Mesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts, dtype=int))


def piece_files(
    loft: Loft, max_length: float, clearance: float = CLEARANCE, notices: Sequence[str] = ()
) -> dict[str, str | bytes]:
    """The whole blade, its pieces from the root outwards, and pieces.csv. Lengths are in m."""
    cuts, whole = _cuts(loft.radius[0], loft.radius[-1], max_length), blade_mesh(loft)
    rest = Manifold(Mesh64(np.ascontiguousarray(whole.vertices), whole.triangles.astype(np.uint64)))
    if rest.is_empty():
        raise ComputationError("The blade's surface is not closed, so it cannot be cut. Check its aerofoils.")
    pieces, depths = [], []
    for height, twist in zip(1000 * cuts, np.interp(cuts, loft.radius, loft.twist), strict=True):
        joint = keyed_joint(rest, height, twist, 1000 * _DEEPEST * max_length, 1000 * clearance)
        rest, piece = rest.split_by_plane((0, 0, 1), height)
        if joint is not None:
            rest, piece = rest - joint.socket, piece + joint.tenon.trim_by_plane((0, 0, 1), height - joint.depth / 100)
        pieces.append(piece)
        depths.append(joint.depth if joint else 0.0)
    bases = 1000 * np.append(loft.radius[0], cuts)
    meshes = [_standing(piece, base) for piece, base in zip([*pieces, rest], bases, strict=True)]
    names = [f"piece-{number:0{len(str(len(meshes)))}}.stl" for number in range(1, len(meshes) + 1)]
    sizes = np.array([np.ptp(mesh.vertices, axis=0) for mesh in meshes])
    _warn_of_joints(cuts, np.array(depths), clearance)
    if (widest := sizes[:, :2].max()) > 1000 * max_length:
        warn(
            f"The widest piece is {widest:.0f} mm across, which is more than the longest piece may be. Check that it "
            "fits on the printer's bed."
        )
    table = {"file": names, "radius_mm": bases.round(4), "tenon_mm": np.round([*depths, 0.0], 3)}
    table |= dict(zip(("size_x_mm", "size_y_mm", "size_z_mm"), sizes.T.round(3), strict=True))
    solids = zip(["blade.stl", *names], [whole, *meshes], strict=True)
    return {**{name: stl_bytes(mesh, notices) for name, mesh in solids}, "pieces.csv": csv_text(table)}


def _warn_of_joints(cuts: np.ndarray, depths: np.ndarray, clearance: float) -> None:
    if len(cuts):
        warn(
            "The blade's safety reserve does not cover its joints, and the keys only locate the pieces. Carry the "
            "load across each joint with a spar or a skin of fibre, and test the blade before it runs."
        )
    if len(flat := np.flatnonzero(depths == 0)):
        warn(
            f"The blade is too thin for a key at the outer end of piece{'s' * (len(flat) > 1)} "
            f"{', '.join(str(at + 1) for at in flat)}, so the joint there is flat. A key needs a thickness of "
            f"{thinnest_section(1000 * clearance):.1f} mm. Lower the clearance, allow longer pieces, or glue in a jig."
        )
