"""AeroSandbox's aerofoils and NREL's, as CST shapes."""

import os
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from threading import Lock, Thread
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from swtopt import __version__
from swtopt.errors import InputError, collecting_warnings
from swtopt.formats.aerofoil.coordinates import database, name_key, read_aerofoil
from swtopt.formats.shipped import nrel_aerofoils
from swtopt.runtime.cache import cache_folder

_FITTING = Lock()
_IN_TUNNEL = """a18 avistar be50 ch104813 cr001 davis3r dh4009 du8608418 e231 e387 e423 e472 esa falcon56mkiii
    fx74cl5140mod gemini gm15 goe417a k3311 lrn1007 m0613128 m665 m685 ma409 mh32 mh45 naca2414 naca2415 naca6409
    naca64a010 pt40 r140 rg14 rg15 s809 s822 s823 s834 s1223 s4083 s5010 s6062 s6063 s7012 s7055 s7075 s8025 s8036 s8037
    s8052 sa7035 sa7036 sa7038 sd2030 sd6060 sd7003 sd7037 sd7062 sd7080 sd8000 sd8020 sg6040 sg6041 sg6042 sg6043
    wasp"""


class Catalogue(NamedTuple):
    """Each shape once. A file that cannot be read as an aerofoil is left out."""

    names: np.ndarray
    """As `read_aerofoil` takes them."""
    cst: np.ndarray
    fit_error: np.ndarray


def in_tunnel(name: str) -> bool:
    """Whether swtopt knows of a wind tunnel test at low Reynolds numbers. Many others have been tested too."""
    return name_key(name).removesuffix("sm") in _IN_TUNNEL.split()


def _read() -> Catalogue:
    found: dict[bytes, tuple[str, np.ndarray, float]] = {}
    for file in sorted(set(database().values())):
        try:
            with collecting_warnings():
                shape = read_aerofoil(file)
        except InputError:
            continue
        found.setdefault(shape.cst.round(5).tobytes(), (file.stem.lower(), shape.cst, shape.fit_error))
    fitted = [(name, shape.cst, shape.fit_error) for name, shape in nrel_aerofoils().items()]
    return Catalogue(*map(np.array, zip(*found.values(), *fitted, strict=True)))


def catalogue() -> Catalogue:
    with _FITTING:
        return _kept_or_read()


def start_fitting() -> None:
    """For a caller that has other work to do before it needs the `catalogue`."""
    Thread(target=catalogue, daemon=True).start()


@cache
def _kept_or_read() -> Catalogue:
    """Fitting all takes several seconds, so the result is kept in the cache folder."""
    if (folder := cache_folder()) is None:
        return _read()
    path = folder / f"catalogue-{version('aerosandbox')}-{__version__}-{len(nrel_aerofoils())}.npz"
    with suppress(OSError, ValueError, EOFError, BadZipFile), np.load(path) as kept:
        return Catalogue(**kept)
    found = _read()
    with suppress(OSError):  # a full disk only costs time
        draft = path.with_suffix(f".{os.getpid()}.draft.npz")
        np.savez(draft, **found._asdict())
        draft.replace(path)
    return found
