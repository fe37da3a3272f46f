"""Stages and their tape, against JAX's derivatives of the same chain traced whole."""

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from compilations import compilations

from swtopt.runtime.stages import drop_compiled, stage
from swtopt.runtime.tape import gradient, held_fixed, joined, track, value_of

X, GAIN = np.linspace(0.1, 1.1, 11), np.array(0.7)


def wave(x, gain):
    return jnp.sin(gain * x), x > 0.5


def total(values, gain):
    return jnp.sum(values**2) * gain


@pytest.mark.parametrize("options", [{}, {"batch": 4}, {"with_slopes": True}, {"batch": 4, "with_slopes": True}])
def test_the_tape_gives_the_gradient_of_a_chain_that_shares_a_result(options):
    first, second = stage(**options)(wave), stage(light=True)(total)

    def chain(x, gain):
        waves, _ = first(x, gain)
        mixed = joined([waves[::2] * 3.0, waves[np.array([1, 1, 4])] + gain])
        return second(mixed, gain) + second(waves, held_fixed(gain)) / 2

    x, gain = track(X), track(GAIN)
    found = chain(x, gain)
    value, slopes = jax.value_and_grad(chain, (0, 1))(X, GAIN)
    assert value_of(found) == pytest.approx(float(value), rel=1e-14)
    for ours, theirs in zip(gradient(found, np.array(1.0), [x, gain]), slopes, strict=True):
        np.testing.assert_allclose(ours, theirs, rtol=1e-13)


def test_a_few_cases_with_derivatives_share_a_batch_and_keep_their_places():
    x, gain, used = track(X), track(GAIN), np.array([1, 6, 10])
    waves, _ = stage(batch=4)(wave)(x, gain)
    by_x, by_gain = gradient(waves[used], np.array([1.0, 2, 3]), [x, gain])
    slopes = np.array([1, 2, 3]) * np.cos(GAIN * X[used])
    assert list(np.flatnonzero(by_x)) == list(used)
    assert by_x[used] == pytest.approx(GAIN * slopes) and by_gain == pytest.approx(X[used] @ slopes)


def test_any_number_of_cases_runs_on_one_compilation():
    in_fours = stage(batch=4)(wave)
    with compilations() as compiled:
        for count in (1, 4, 11):
            waves, beyond = in_fours(X[:count], GAIN + count)
            np.testing.assert_allclose(waves, np.sin((GAIN + count) * X[:count]))
            assert list(beyond) == list(X[:count] > 0.5)
    assert compiled["wave_values"] == 1


def test_a_kept_result_serves_only_the_same_values():
    kept, changing = stage(keep=2)(wave), X.copy()
    first, _ = kept(changing, GAIN)
    assert kept(X, GAIN)[0] is first
    changing[3] = 0.0
    assert kept(changing, GAIN)[0][3] == 0 and first[3] != 0


def test_dropped_derivatives_come_back_and_the_values_never_left():
    squares = stage()(total)

    def slope():
        x = track(X)
        return gradient(squares(x, GAIN), np.array(1.0), [x])[0]

    slope()
    drop_compiled(keep_values=True)
    with compilations() as compiled:
        np.testing.assert_allclose(slope(), 2 * GAIN * X)
    assert compiled == {"total_gradient": 1}


def test_a_transformed_stage_is_a_stage_of_its_own():
    slopes = stage()(jax.grad(stage()(total)))
    np.testing.assert_allclose(slopes(X, GAIN), 2 * GAIN * X)
