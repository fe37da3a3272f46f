"""Whatever befalls a file, reading gives finite numbers or an input error."""

import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from polar_samples import ALPHA, CD, CL, POLARS, hawc2, lines

from swtopt.aerofoil.shape import outline
from swtopt.errors import InputError
from swtopt.formats.aerofoil.coordinates import read_aerofoil
from swtopt.formats.core.json import json_text
from swtopt.formats.polar.files import read_polar_file
from swtopt.formats.rotor_file import read_rotor
from swtopt.jobs.files.inspect import inspect_file

pytestmark = pytest.mark.filterwarnings("ignore::swtopt.errors.SwtoptWarning", "error::RuntimeWarning")

_POINTS = outline(np.r_[[0.2] * 8, [-0.1] * 8, 0, 0], 9)
TEXTS = {name: (text, read_polar_file) for name, (text, *_) in POLARS.items()} | {
    "hawc2": (hawc2(2), read_polar_file),
    "bare": (lines(ALPHA, CL, CD), read_polar_file),
    "selig": ("Mine\n" + lines(*_POINTS.T), read_aerofoil),
    "lednicer": ("Mine\n9. 9.\n" + lines(*_POINTS[8::-1].T) + lines(*_POINTS[8:].T), read_aerofoil),
    "xyz": ("x,y,z\n" + lines(*100 * _POINTS.T, np.zeros(17), gap=","), read_aerofoil),
    "aerodyn coordinates": ("18 NumCoords\n0.25 0\n" + lines(*_POINTS.T), read_aerofoil),
    "rotor": (
        'format = 1\nblades = 3\nhub_radius = 0.5\ntip_radius = 3\nblade = "b.csv"\n'
        'polars = [[{ file = "p.txt", reynolds = 2e5 }]]\naerofoils = ["naca0012"]\n',
        read_rotor,
    ),
    "problem": ((Path(__file__).parents[2] / "problems/reference-site.toml").read_text(), inspect_file),
    "result": ('{"format": 1, "kind": "design", "converged": true, "versions": {"a": 1.5}}', inspect_file),
}
_TOKENS = ["", "0", "-1", "1", "0.5", "1e308", "-1e308", "1e-320", "9" * 400, "nan", "\n", ",", ";", '"', "!", "\0"]
_TOKENS += ["EOT", "[", "{", "*", "\\u0000", "é", "\t"]
_EDIT = st.tuples(st.sampled_from(["token", "drop", "repeat", "cut"]), st.integers(0, 996), st.sampled_from(_TOKENS))


def damaged(text, edits):
    for kind, place, token in edits:
        parts = (re.split(r"([\w.+-]+)", text) if kind == "token" else text.splitlines(keepends=True)) or [""]
        at = place % len(parts)
        parts[at:] = {
            "token": [token, *parts[at + 1 :]],
            "drop": parts[at + 1 :],
            "repeat": [parts[at], *parts[at:]],
        }.get(kind, [])
        text = "".join(parts)
    return text


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged")
    (folder / "b.csv").write_text("r,chord,twist\n0.5,0.3,20\n3,0.1,0")
    (folder / "p.txt").write_text(POLARS["xfoil"][0])
    return folder / "file"


def check(path, data, reader):
    path.write_bytes(data)
    with suppress(InputError):
        reader(path)
    with suppress(InputError):
        assert '"kind"' in json_text(inspect_file(path).summary), "which refuses NaN and infinity"


@pytest.mark.parametrize("name", TEXTS)
def test_the_samples_are_sound(path, name):
    path.write_text(TEXTS[name][0], encoding="utf-8")
    assert TEXTS[name][1](path)


@pytest.mark.slow
@pytest.mark.parametrize("name", TEXTS)
@given(edits=st.lists(_EDIT, min_size=1, max_size=4))
@example(edits=[("token", 41, "1e308")])
def test_edited_text(path, name, edits):
    text, reader = TEXTS[name]
    check(path, damaged(text, edits).encode(), reader)


@given(name=st.sampled_from(list(TEXTS)), place=st.integers(0, 300), noise=st.binary(min_size=1, max_size=80))
def test_stray_bytes(path, name, place, noise):
    text, reader = TEXTS[name]
    check(path, text.encode()[:place] + noise + text.encode()[place:], reader)
