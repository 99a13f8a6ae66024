"""Systems and signals whose response in time is known in closed form."""

import cmath
from dataclasses import dataclass

import numpy as np

from spectral.transforms.time import signals, sinusoids
from spectral.transforms.time.laplace import LinearSystem, Request, invert
from spectral.transforms.time.polyline import polyline


def solve(
    transfer,
    waveforms,
    step,
    samples,
    tolerance=1e-3,
    causal=True,
    work=5e4,
    limit=None,
    peaks=False,
):
    """Invert `transfer(s)`, which gives a list by output, or by output and signal."""

    def shaped(s):
        return np.array(transfer(s), complex).reshape(-1, len(waveforms), len(s))

    system = LinearSystem(shaped, shaped, causal, lambda: work)
    return invert(
        lambda accuracy: system, waveforms, Request(step, samples, tolerance, limit, peaks)
    )


def miss(history, expected):
    """The largest error as a share of the true peak."""
    return np.abs(history - expected).max() / np.abs(expected).max()


@dataclass
class Forcing:
    """A signal twice over: as a waveform, and as its values and its response through 1/(s − p)."""

    waveform: object
    values: object
    through_pole: object


def step(delay=0.0):
    def through(p, t):
        return np.expm1(p * np.maximum(t - delay, 0)) / p

    return Forcing(signals.Step(delay), lambda t: 1.0 * (t >= delay - 1e-13), through)


def impulse(delay=0.0):
    def through(p, t):
        return np.exp(p * np.maximum(t - delay, 0)) * (t >= delay - 1e-13)

    return Forcing(signals.Impulse(delay), np.zeros_like, through)


def _pulse(waveform, duration, delay, shape, rates):
    """`shape` is a sum of exp(rate × t), whose weights are found by a fit."""
    rates = 1j * np.array(rates)
    points = np.linspace(0, 1, 50) ** 1.5 * duration
    weights = np.linalg.lstsq(np.exp(np.outer(points, rates)), shape(points) + 0j)[0]

    def through(p, t):
        acting = np.clip(t - delay, 0, duration)[:, None]
        state = (np.expm1(rates * acting) - np.expm1(p * acting)) / (rates - p) @ weights
        return state * np.exp(p * np.maximum(t - delay - duration, 0))

    def values(t):
        return shape(t - delay) * (t > delay) * (t < delay + duration)

    return Forcing(waveform, values, through)


def hann(duration, delay=0.0):
    nu = np.pi / duration
    waveform = signals.hann(duration, delay)
    return _pulse(waveform, duration, delay, lambda t: np.sin(nu * t) ** 2, [0, 2 * nu, -2 * nu])


def half_sine(duration, delay=0.0):
    nu = np.pi / duration
    waveform = signals.half_sine(duration, delay)
    return _pulse(waveform, duration, delay, lambda t: np.sin(nu * t), [nu, -nu])


def tone_burst(frequency, cycles, delay=0.0):
    nu = 2 * np.pi * frequency
    return _pulse(
        signals.tone_burst(frequency, cycles, delay),
        cycles / frequency,
        delay,
        lambda t: np.sin(nu * t) * np.sin(nu * t / cycles / 2) ** 2,
        [sign * nu * (1 + side / cycles) for sign in (1, -1) for side in (-1, 0, 1)],
    )


def sine(frequency, cycles=None, delay=0.0):
    nu, duration = 2 * np.pi * frequency, (cycles or np.inf) / frequency

    def through(p, t):
        acting = np.clip(t - delay, 0, duration)
        rising, falling = (
            (np.exp(rate * acting) - np.exp(p * acting)) / (rate - p)
            for rate in (1j * nu, -1j * nu)
        )
        return (rising - falling) / 2j * np.exp(p * np.maximum(t - delay - duration, 0))

    def values(t):
        return np.sin(nu * (t - delay)) * (t > delay) * (t < delay + duration)

    return Forcing(sinusoids.sine(frequency, cycles, delay), values, through)


def sweep_phase(start, stop, duration, log):
    """The integral of 2π times the frequency, as a function of time."""
    if log:
        ratio = stop / start
        return lambda t: (
            2 * np.pi * start * duration * (ratio ** (t / duration) - 1) / np.log(ratio)
        )
    return lambda t: np.pi * t * (2 * start + (stop - start) * t / duration)


def swept_sine(start, stop, duration, log=False, delay=0.0):
    """Its response is Duhamel's integral, by Gauss's rule on steps of at most 2 rad."""
    phase = sweep_phase(start, stop, duration, log)
    nodes, weights = np.polynomial.legendre.leggauss(8)

    def through(p, t):
        acting = np.clip(t - delay, 0, duration)
        steps = int((abs(p) + 2 * np.pi * max(start, stop)) * acting.max() / 2) + 40
        grid = np.union1d(np.linspace(0, acting.max(), steps), acting)
        back = np.diff(grid)[:, None] * (1 + nodes) / 2
        pushes = np.exp(p * back) * np.sin(phase(grid[1:, None] - back)) @ weights / 2
        states = [0]
        for width, push in zip(np.diff(grid).tolist(), pushes.tolist(), strict=True):
            states.append(states[-1] * cmath.exp(p * width) + push * width)
        free = np.exp(p * np.maximum(t - delay - duration, 0))
        return np.array(states)[np.searchsorted(grid, acting)] * free

    def values(t):
        acting = (t > delay) & (t <= (delay + duration) * (1 + 1e-13))
        return np.sin(phase(np.clip(t - delay, 0, duration))) * acting

    return Forcing(sinusoids.swept_sine(start, stop, duration, log, delay), values, through)


def record(knots, heights, delay=0.0):
    def values(t):
        return np.interp((t - delay) * (1 - 1e-14), knots, heights, 0, 0)

    def through(p, t):
        grid = np.union1d(knots, np.maximum(t - delay, 0))
        level = np.interp(grid, knots, heights)
        z, acting = p * np.diff(grid), grid[1:] <= knots[-1]
        mean = np.expm1(z) / z
        ramp = np.where(np.abs(z) < 1e-4, 0.5 + z / 6, (mean - 1) / z)
        pushes = acting * np.diff(grid) * (level[:-1] * mean + np.diff(level) * ramp)
        states = [0]
        for decay, push in zip(np.exp(z).tolist(), pushes.tolist(), strict=True):
            states.append(states[-1] * decay + push)
        return np.array(states)[np.searchsorted(grid, np.maximum(t - delay, 0))]

    return Forcing(polyline(knots, heights, delay), values, through)


@dataclass
class Modes:
    """s^derivative Σ weight/(s² + 2ζωs + ω²), over `modes` (weight, ω, ζ)."""

    modes: list
    derivative: int = 0

    def __call__(self, s):
        terms = (w / (s * s + 2 * zeta * omega * s + omega**2) for w, omega, zeta in self.modes)
        return sum(terms) * s**self.derivative

    def response(self, forcing, t):
        total = np.zeros(len(t))
        for weight, omega, zeta in self.modes:
            p = omega * (-zeta + 1j * np.sqrt(1 - zeta**2))
            total += weight * (p**self.derivative * forcing.through_pole(p, t)).imag / p.imag
            total += weight * (self.derivative == 2) * forcing.values(t)
        return total


@dataclass
class Rod:
    """The force in a rod with a loaded end, `near` seconds from there and `far` from a wall."""

    near: float
    far: float

    def __call__(self, s):
        across = np.exp(-2 * s * (self.near + self.far))
        return np.exp(-s * self.near) * (1 + np.exp(-2 * s * self.far)) / (1 + across)

    def response(self, forcing, t):
        trip = 2 * (self.near + self.far)
        return sum(
            (-1) ** echo * forcing.values(t - self.near - echo * trip - back)
            for echo in range(int(t[-1] / trip) + 1)
            for back in (0, 2 * self.far)
        )


def random_problem(seed):
    """A system, a forcing, a step, a number of samples and a tolerance."""
    random = np.random.default_rng(seed)

    def spread(low, high):
        return float(np.exp(random.uniform(np.log(low), np.log(high))))

    duration, samples = spread(1e-3, 100), int(spread(20, 1000))
    dt = duration / (samples - 1)
    delay = random.choice([0, 0, 3 * dt, random.uniform(0, 0.8) * duration])
    count = int(spread(5, 1500))
    gaps = random.choice([np.ones(count), random.exponential(size=count)])
    knots = np.append(0, np.cumsum(gaps)) / gaps.sum() * duration * spread(0.2, 3)
    heights = random.normal(size=count + 1)
    forcing = [
        step(delay),
        impulse(delay),
        hann(duration * spread(1e-3, 3), delay),
        half_sine(duration * spread(1e-3, 3), delay),
        tone_burst(spread(5, 300) / duration, spread(1.5, 30), delay),
        record(knots, heights, delay),
        record(knots, np.cumsum(heights) * np.sin(np.pi * knots / knots[-1]), delay),
    ][seed % 7]
    if seed % 5 == 0 and seed % 7 != 1:
        system = Rod(duration * spread(0.01, 0.15), duration * spread(0.02, 0.5))
    else:
        zetas = [0, 0, 0.002, 0.05, 0.5]
        modes = [
            (random.normal(), spread(0.3, 1e4) / duration, random.choice(zetas))
            for _ in range(random.choice([1, 2, 3, 12]))
        ]
        system = Modes(modes, int(random.integers(3)))
    return system, forcing, dt, samples, random.choice([1e-2, 1e-3, 1e-3, 1e-4, 1e-5])


def attempt(system, forcing, dt, samples, tolerance):
    """A problem's inversion, its true error as a share of the peak, and its tolerance."""
    result = solve(system, [forcing.waveform], dt, samples, tolerance, work=5e5)
    expected = system.response(forcing, dt * np.arange(samples))
    return result, miss(result.histories[0], expected), tolerance


def random_sinusoid(seed):
    """A `random_problem` under a sine, which may be at resonance, or under a sweep."""
    system, _, dt, samples, tolerance = random_problem(seed)
    random, duration = np.random.default_rng([2, seed]), dt * (samples - 1)
    start, stop = 10 ** random.uniform(-0.5, 2.5, 2) / duration
    delay = random.choice([0, random.uniform(0, 0.8) * duration])
    length = random.choice([duration - delay, duration * 10 ** random.uniform(-1, 1)])
    if isinstance(system, Modes) and seed % 8 < 2:
        start = min(omega for _, omega, _ in system.modes) / (2 * np.pi) * (1 + 1e-7)
    forcing = [
        sine(start, None, delay),
        sine(start, start * duration * 10 ** random.uniform(-1, 1), delay),
        swept_sine(start * random.integers(2), stop, length, False, delay),
        swept_sine(start, stop, length, True, delay),
    ][seed % 4]
    return system, forcing, dt, samples, tolerance


def random_train(seed):
    """Systems and forcings that act together, a step, a number of samples and a highest frequency.

    Most are one pulse repeated, at an even pace or at random. Some even paces are in step with a
    mode, so that its ringing builds up. The rest are signals of different kinds.
    """
    random = np.random.default_rng([1, seed])
    system, _, dt, samples, _ = random_problem(seed)
    duration, count = dt * (samples - 1), int(random.choice([2, 3, 6, 12, 24]))
    limit = 10 ** random.uniform(2, 3.3) / duration
    pace, width = duration * random.uniform(0.3, 0.9) / count, 10 ** random.uniform(0, 2) / limit
    if isinstance(system, Modes) and seed % 2:
        period = 2 * np.pi / max(omega for _, omega, _ in system.modes)
        pace = period * round(pace / period) or pace
    delays = pace * (np.arange(count) if seed % 3 else random.uniform(0, count, count))
    kinds = [
        lambda delay: hann(width, delay),
        lambda delay: half_sine(width, delay),
        lambda delay: tone_burst(3 / width, 3, delay),
        step,
    ]
    chosen = random.integers(4, size=count) if seed % 11 < 3 else [random.integers(4)] * count
    systems = [system] * count
    if isinstance(system, Modes) and seed % 4 < 2:  # each load acts at a place of its own
        systems = [
            Modes([(w * random.normal(), *rest) for w, *rest in system.modes], system.derivative)
            for _ in range(count)
        ]
    forcings = [kinds[kind](delay) for kind, delay in zip(chosen, delays, strict=True)]
    return systems, forcings, dt, samples, limit


def solve_train(seed, peaks=False):
    """The inversion of a `random_train`, and its exact response as a function of time."""
    systems, forcings, dt, samples, limit = random_train(seed)
    waveforms = [each.waveform for each in forcings]
    result = solve(
        lambda s: [each(s) for each in systems], waveforms, dt, samples, limit=limit, peaks=peaks
    )
    pairs = list(zip(systems, forcings, strict=True))
    return result, lambda t: sum(system.response(forcing, t) for system, forcing in pairs)
