"""The inversion against closed forms, for causal systems."""

import tracemalloc

import numpy as np
import pytest
import time_problems as problems
from time_problems import Modes, Rod, miss, solve

from spectral.errors import SpectralError
from spectral.transforms.time.laplace import LinearSystem, Request, invert
from spectral.transforms.time.signals import Step

STEP, SAMPLES = 0.005, 201
TIMES = STEP * np.arange(SAMPLES)
RECORD = problems.record(np.linspace(0, 0.7, 141), np.random.default_rng(1).normal(size=141))


def run(system, forcing, tolerance=1e-3, **options):
    result = solve(system, [forcing.waveform], STEP, SAMPLES, tolerance, **options)
    return result, miss(result.histories[0], system.response(forcing, TIMES))


def test_the_estimate_is_honest_on_a_spread_of_problems():
    ratios = []
    for seed in range(70):
        result, error, tolerance = problems.attempt(*problems.random_problem(seed))
        # Beyond the limit on work, the estimate rests on the sparse look ahead alone.
        assert error <= result.relative_error[0] * (2 if result.limited[0] else 1), seed
        assert result.limited[0] or result.relative_error[0] <= tolerance, seed
        ratios.append(error / result.relative_error[0])
    assert np.median(ratios) > 0.05


@pytest.mark.slow
def test_many_signals_leave_the_estimate_honest_and_as_tight_as_one_does():
    ratios = []
    for seed in range(60):
        result, exact = problems.solve_train(seed)
        expected = exact(result.plan.excitation.window.times[: result.histories.shape[1]])
        ratios.append(np.abs(result.histories[0] - expected).max() / result.error[0])
    assert max(ratios) < 1
    assert np.median(ratios) > 0.08


@pytest.mark.parametrize("hertz", [52.0, 90.0, 170.0])
def test_pulses_in_step_with_a_mode_beyond_the_band_add_up(hertz):
    system = Modes([*((1, 13 * n * n, 0.01) for n in range(1, 5)), (1, 2 * np.pi * hertz, 0)], 2)
    falls, times = [problems.half_sine(0.13, k / 2) for k in range(40)], 0.02 * np.arange(1050)
    waveforms = [each.waveform for each in falls]
    result = solve(lambda s: [system(s)] * 40, waveforms, 0.02, len(times), limit=50)
    error = np.abs(result.histories[0] - sum(system.response(each, times) for each in falls)).max()
    assert error < result.error[0] < 10 * error


@pytest.mark.parametrize("derivative", [0, 1, 2])
@pytest.mark.parametrize("zeta", [0, 0.05])
@pytest.mark.parametrize(
    "forcing", [problems.step(), problems.impulse(), problems.impulse(0.1), RECORD]
)
def test_an_oscillator_comes_out_right_under_sharp_loads(forcing, zeta, derivative):
    result, error = run(Modes([(1, 40, zeta)], derivative), forcing, 1e-4)
    assert error <= result.relative_error[0] <= 1e-4


def test_an_impulse_in_the_response_is_flagged():
    flags = [run(Modes([(1, 40, 0)], k), problems.impulse())[0].impulsive[0] for k in range(3)]
    assert flags == [False, False, True]


@pytest.mark.parametrize("zeta", [0, 0.001])
def test_a_weak_resonance_far_above_a_quiet_band_is_found(zeta):
    result, error = run(Modes([(1, 20, 0.02), (0.005, 2e5, zeta / 10)], 2), problems.step())
    assert result.plan.bandwidth > 2e5 / (2 * np.pi)
    assert error < 1e-3


def test_a_faint_high_burst_beside_a_step_is_found():
    system, forcings = Modes([(1, 20, 0.02)], 1), [problems.step(), problems.tone_burst(2e4, 900)]
    sizes = [1, 100]
    result = solve(
        lambda s: [size * system(s) for size in sizes],
        [each.waveform for each in forcings],
        STEP * 1.003,
        SAMPLES,
    )
    parts = [system.response(each, TIMES * 1.003) for each in forcings]
    assert miss(result.histories[0], np.dot(sizes, parts)) < 1e-3


def test_a_pulse_far_shorter_than_the_step_is_not_resolved_needlessly():
    result, error = run(Modes([(1, 40, 0)], 1), problems.hann(1e-8))
    assert error < 1e-3
    assert result.plan.bandwidth < 1e4


def test_the_force_in_a_rod_is_right_between_its_fronts():
    result, error = run(Rod(0.0612, 0.1), problems.step())
    assert error <= result.relative_error[0] <= 1e-3


@pytest.mark.parametrize("power", [2, 3, 4])
def test_a_drift_does_not_wrap_round(power):
    result = solve(lambda s: s**-power, [Step(0.0)], STEP, SAMPLES, 1e-5)
    expected = TIMES**power / np.prod(np.arange(1, power + 1))
    assert miss(result.histories[0], expected) <= result.relative_error[0] <= 1e-5


@pytest.mark.parametrize("arrival", [1.05, 1.6, 2.3, 2.9, 4.5, 7.3])
def test_a_wave_that_arrives_too_late_leaves_no_ghost(arrival):
    result = solve(lambda s: np.exp(-s * arrival), [problems.hann(0.05).waveform], STEP, SAMPLES)
    assert not result.histories.any()
    assert result.error[0] < 1e-6


@pytest.mark.parametrize("arrival", [1.2, 1.9, 2.4])
def test_a_small_forerunner_survives_a_large_late_wave(arrival):
    pulse = problems.hann(0.05)
    result = solve(
        lambda s: 1e-4 * np.exp(-0.3 * s) + np.exp(-s * arrival), [pulse.waveform], STEP, SAMPLES
    )
    error = miss(result.histories[0], 1e-4 * pulse.values(TIMES - 0.3))
    assert error <= result.relative_error[0] <= 1e-3


def test_noise_is_not_chased_and_a_tiny_response_is_kept():
    system, pulse, random = Modes([(1, 40, 0)]), problems.hann(0.05), np.random.default_rng(2)
    alone = run(system, pulse)[0]
    result = solve(
        lambda s: (
            np.array([[1], [1e-20], [0], [0]]) * system(s)
            + np.array([[0], [0], [1e-16], [0]]) * system(s) * random.normal(size=len(s))
        ),
        [pulse.waveform],
        STEP,
        SAMPLES,
    )
    assert result.plan.count == alone.plan.count
    assert result.silent.tolist() == [False, False, True, False]
    assert miss(result.histories[1], 1e-20 * system.response(pulse, TIMES)) < 1e-3
    assert not result.histories[2:].any()


def test_an_inexact_transfer_function_shows_in_the_estimate():
    system, pulse, random = Modes([(1, 40, 0)]), problems.hann(0.05), np.random.default_rng(3)
    result = solve(
        lambda s: system(s) * (1 + 1e-4 * random.normal(size=len(s))),
        [pulse.waveform],
        STEP,
        SAMPLES,
    )
    error = miss(result.histories[0], system.response(pulse, TIMES))
    assert 1e-3 < error <= result.relative_error[0]


@pytest.mark.parametrize("forcing", [problems.step(1.2), problems.hann(0.1, 50.0)])
def test_a_load_after_the_duration_does_nothing(forcing):
    result = solve(Modes([(1, 40, 0)]), [forcing.waveform], STEP, SAMPLES)
    assert not result.histories.any()
    assert not result.error.any()


def test_a_load_that_starts_at_the_last_sample_raises_no_alarm():
    result = solve(Modes([(1, 40, 0)]), [Step(1.0)], STEP, SAMPLES)
    assert not result.histories.any()
    assert result.relative_error[0] == 0


def test_the_loud_end_of_a_long_record_does_not_wrap_into_its_quiet_start():
    knots = np.linspace(0, 8, 801)
    heights = np.random.default_rng(4).normal(size=801) * np.where(knots < 1.6, 1, 1e8)
    result, error = run(Modes([(1, 40, 0.01)]), problems.record(knots, heights))
    assert error <= result.relative_error[0] <= 1e-3


def test_a_limit_on_frequency_is_kept_and_owned_up_to():
    system = Modes([(1, 20, 0), (1e3, 2000, 0)])
    result, error = run(system, problems.step(), limit=100)
    assert result.plan.bandwidth == pytest.approx(100, rel=0.01)
    assert result.limited[0]
    assert 0.01 < error <= result.relative_error[0]


def test_memory_does_not_grow_with_the_bandwidth():
    def peak(limit):
        tracemalloc.start()
        result = solve(lambda s: np.sqrt(s), [Step(0.0)], STEP, SAMPLES, 1e-12, limit=limit)
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert result.limited[0]
        return used

    assert peak(2e5) < 1.5 * peak(2e4)


@pytest.mark.parametrize("samples", [1, 2, 3])
def test_very_few_samples(samples):
    system, forcing = Modes([(1, 40, 0)], 2), problems.step()
    result = solve(system, [forcing.waveform], 0.3, samples)
    assert miss(result.histories[0], system.response(forcing, 0.3 * np.arange(samples))) < 1e-3


def test_a_plan_serves_other_outputs():
    forcings = [problems.step(0.1), RECORD]
    sentinel, other = (
        Modes([(1, 40, 0), (1, 300, 0.01)], 2),
        Modes([(2, 40, 0), (-1, 300, 0.01)], 2),
    )
    plan = solve(lambda s: [sentinel(s)] * 2, [f.waveform for f in forcings], STEP, SAMPLES).plan
    histories = plan.histories(np.array([[other(plan.s), 3 * other(plan.s)]]))
    expected = other.response(forcings[0], TIMES) + 3 * other.response(forcings[1], TIMES)
    assert miss(histories[0], expected) < 1e-3


def test_a_singular_system_is_refused():
    with pytest.raises(SpectralError, match="could not be solved"):
        solve(lambda s: s * np.nan, [Step(0.0)], STEP, SAMPLES)


def test_points_that_prove_dear_do_not_end_a_search_near_its_goal():
    """The pivoting solver can make a point hundreds of times dearer than its first count."""

    def transfer(s):
        return (1 / (s * s + 1e8))[None, None]

    counts = iter([5e3])
    system = LinearSystem(transfer, transfer, True, lambda: next(counts, 1e7))
    result = invert(lambda accuracy: system, [Step(0.0)], Request(0.01, 101, 0.05))
    assert result.plan.count > 4096
    assert miss(result.histories[0], (1 - np.cos(100 * np.arange(101))) / 1e8) < 0.01


@pytest.mark.slow
def test_a_costly_system_is_sampled_only_as_far_as_matters_and_as_honestly(monkeypatch):
    def solves_and_outcome(seed):
        system, forcing, dt, samples, tolerance = problems.random_problem(seed)
        solves = []

        def counted(s):
            solves.append(np.count_nonzero(s.real == 1 / (dt * (samples - 1))))
            return system(s)

        result = solve(counted, [forcing.waveform], dt, samples, tolerance, work=5e5)
        error = miss(result.histories[0], system.response(forcing, dt * np.arange(samples)))
        return sum(solves), error / result.relative_error[0] / (2 if result.limited[0] else 1)

    whole = np.array([solves_and_outcome(seed) for seed in range(42)])
    monkeypatch.setattr("spectral.transforms.time.truncation.WHOLE_LOOK_AHEAD", 0)
    lazy = np.array([solves_and_outcome(seed) for seed in range(42)])
    assert lazy[:, 1].max() <= 1
    assert (lazy[:, 0] < 0.7 * whole[:, 0]).sum() >= 10
