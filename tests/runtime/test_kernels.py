import threading

import jax
import jax.numpy as jnp
import numpy as np
import pytest

from swtopt.errors import collecting_warnings, warn
from swtopt.runtime import numerics, stages, threads
from swtopt.runtime.elementary import arctan2
from swtopt.runtime.lookups import blended_rows


def test_the_angle_is_the_c_librarys_to_rounding():
    angle = np.concatenate([np.linspace(-3.1415, np.pi, 2001), np.geomspace(1e-300, 1e-3, 50), [np.pi / 8]])
    for size in (1e-5, 1.0, 1e9):
        y, x = size * np.sin(angle[:2001]), size * np.cos(angle[:2001])
        np.testing.assert_allclose(arctan2(y, x), np.arctan2(y, x), rtol=1e-15)
    np.testing.assert_allclose(arctan2(angle, 1.0), np.arctan(angle), rtol=1e-15)
    assert np.isnan(arctan2(np.nan, 1.0))
    second = jax.hessian(lambda point: arctan2(*point))(np.array([0.3, 0.7]))
    np.testing.assert_allclose(second, jax.hessian(lambda point: jnp.arctan2(*point))(np.array([0.3, 0.7])))


@pytest.mark.parametrize("differentiate", [jax.jacfwd, jax.jacrev])
def test_blended_rows_and_their_slopes_are_those_of_a_plain_sum(differentiate):
    random, first = np.random.default_rng(0), np.array([0, 4, 2])
    given = random.normal(size=(7, 6)), random.normal(size=(3, 3)), random.normal(size=(2, 3))

    def ours(table, down, across):
        return jnp.stack(blended_rows(table, first, list(down), list(across)))

    def plain(table, down, across):
        rows = jnp.asarray(table)[first[:, None] + np.arange(3)].reshape(3, 3, 3, 2)
        return jnp.einsum("prgk,rp,kp->gp", rows, down, across)

    np.testing.assert_allclose(ours(*given), plain(*given))
    for found, expected in zip(*(jax.jit(differentiate(one, (0, 1, 2)))(*given) for one in (ours, plain)), strict=True):
        np.testing.assert_allclose(found, expected, atol=1e-14)


def test_threads_keep_the_order_and_the_warnings(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)
    both = threading.Barrier(2)

    def work(number, factor):
        both.wait(30)
        warn(f"doubt {number}")
        return number * factor

    with collecting_warnings() as heard:
        assert threads.in_threads(work, [1, 2], [10, 100, 1000]) == [10, 200]
    assert sorted(heard) == ["doubt 1", "doubt 2"]
    with pytest.raises(ZeroDivisionError):
        threads.in_threads(lambda number: 1 / number, [1, 0, 2])


def test_this_xla_knows_the_options_that_make_it_compile_quickly():
    gone = {"xla_cpu_use_fusion_emitters"} if jax.__version_info__ >= (0, 11) else set()
    assert set(stages.QUICK_OPTIONS) - set(stages.known_options()) <= gone


@pytest.mark.parametrize("differentiate", [jax.jacfwd, jax.jacrev])
@pytest.mark.parametrize(
    ("name", "given", "value", "slopes"),
    [
        ("maximum", (2.0, 1.0), 2, (1, 0)),
        ("maximum", (1.0, 1.0), 1, (0.5, 0.5)),
        ("minimum", (2.0, 1.0), 1, (0, 1)),
        ("minimum", (2.0, np.inf), 2, (1, 0)),
        ("clip", (-1.0, 0.0, 3.0), 0, (0, 1, 0)),
        ("clip", (1.0, 0.0, 3.0), 1, (1, 0, 0)),
        ("clip", (4.0, 0.0, 3.0), 3, (0, 0, 1)),
    ],
)
def test_a_limit_has_the_slope_of_the_argument_that_it_takes(differentiate, name, given, value, slopes):
    limit = getattr(numerics, name)
    assert limit(*given) == value
    assert differentiate(limit, range(len(given)))(*given) == slopes


def test_a_limit_hides_no_nan():
    first, second = np.array([np.nan, 1.0]), np.array([1.0, np.nan])
    assert np.isnan([numerics.maximum(first, second), numerics.minimum(first, second)]).all()
    assert np.isnan(numerics.clip(np.nan, 0.0, 1.0))
