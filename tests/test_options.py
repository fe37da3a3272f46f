from pathlib import Path
from typing import Annotated, Literal

import numpy as np
import pytest

from swtopt import InputError
from swtopt.options import Option, Range, checking_options


@checking_options
def given(
    top_speed: Annotated[float, Option("", (1, 30), "It is in m/s.")] = 5.0,
    seed: Annotated[int | None, Option("")] = None,
    blades: Annotated[int, Option("", (1, 24))] = 3,
    winds: Annotated[Range, Option("", (0, 70), most=3)] = 8,
    solver: Annotated[Literal["xfoil", "neuralfoil"], Option("")] = "xfoil",
    file: str | Path | None = None,
):
    return locals()


@pytest.mark.parametrize(
    ("name", "value", "taken"),
    [
        ("top_speed", 7, 7.0),
        ("top_speed", np.float32(7), 7.0),
        ("top_speed", np.array(7.0), 7.0),
        ("top_speed", None, 5.0),
        ("seed", 2.0, 2),
        ("seed", np.int64(2), 2),
        ("seed", 2**60 + 1, 2**60 + 1),
        ("winds", 4, [4.0]),
        ("winds", range(2), [0.0, 1.0]),
        ("solver", "NeuralFoil", "neuralfoil"),
        ("file", Path("a"), Path("a")),
        ("file", "a", "a"),
    ],
    ids=repr,
)
def test_a_job_gets_plain_values(name, value, taken):
    found = given(**{name: value})[name]
    assert (found, type(found)) == (taken, type(taken))


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("top_speed", 31, "--top-speed 31 is out of range. Give a value from 1 to 30. It is in m/s."),
        ("top_speed", np.nan, "--top-speed nan is out of range"),
        ("top_speed", "7", "top_speed is of type str. Give a number."),
        ("seed", -1, "--seed -1 is not a whole number, 0 or more"),
        ("seed", np.inf, "--seed inf is not a whole number"),
        ("blades", 2.5, "--blades 2.5 is not a whole number"),
        ("blades", 0, "--blades 0 is out of range"),
        ("winds", [1, 71], "--winds 71 is out of range"),
        ("winds", range(4), "--winds gives 4 points, and the limit is 3"),
        ("winds", [[1]], "--winds is not a range"),
        ("solver", "cfd", "--solver 'cfd' is unknown. Choose from xfoil, neuralfoil."),
        ("file", 3, "file is of type int. Give text or a path."),
    ],
)
def test_a_refusal_names_the_option_the_cause_and_the_remedy(name, value, message):
    with pytest.raises(InputError, match=message):
        given(**{name: value})


def test_an_argument_with_no_default_takes_none_only_if_its_annotation_does():
    @checking_options
    def both(folder: Path | None, speed: float):
        return folder

    assert both(None, 1) is None
    with pytest.raises(InputError, match="speed is of type NoneType"):
        both(None, None)
