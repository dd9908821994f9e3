"""The chapter's Bayesian estimate, coded from its text alone, is the package's."""

from itertools import product

import numpy as np
import pytest
from scipy.linalg import toeplitz

from replication import read_index
from replication.models import geltner_fisher


def shapes(left, n):
    """Step 2: a move's shares, how many of them make a year, and the shape's weight."""

    def decaying(steps):
        phi = left ** (1 / steps)
        return (1 - phi) * phi ** np.arange(100 * steps)

    if n == 1:
        two_terms = [(np.array([1 - left, left]), 1, 0.25)] if left < 0.5 else []
        return [(decaying(1), 1, 1), (decaying(12), 12, 0.75), *two_terms]
    monthly = [(decaying(12), 12, 1), (np.convolve(decaying(12), [1 / 3] * 3), 12, 1)]
    return monthly if n == 12 else [*monthly, (decaying(4), 4, 1)]


def faults(n):
    """Step 3: the three variances, and their weight."""
    noises = [(0, 6)] + [(0.008 * 2**j, 1) for j in range(9)]
    if n == 1:
        return [(s0, 0, 0, weight / (1 + 200 * s0)) for s0, weight in noises]
    waves = product([0, 0.03, 0.15, 0.8], [(0.02, 0), (0.15, 0), (1, 0), (0.3, 0.1)])
    return [(s0, 0, 0, weight) for s0, weight in noises] + [(s0, *s, 0.6) for s0, s in waves]


def candidates(n):
    """Each one's ω, prior, and autocovariances (G6a) at 0 to 15 returns' distance."""
    lefts = np.r_[0, 1e-4, 1e-3, 0.005, 0.015, 0.03 * np.arange(1, 32)]
    masses = np.gradient(np.arcsin(np.sqrt(lefts)))
    masses[0] = masses.sum() / 10
    k = np.abs(np.arange(-1, 17))
    for left, mass in zip(lefts, masses, strict=True):
        for psi, steps, shape_weight in shapes(left, n):
            span = steps // min(n, 4)
            b = np.convolve(psi, np.ones(span))
            lagged = np.correlate(np.r_[b, np.zeros(15 * span)], b)[::span] / (b @ b)
            for s0, s1, s2, weight in faults(n):
                waves = s1 * np.cos(np.pi * k / 2) + s2 * np.cos(np.pi * k)
                d = s0 * (k == 0) + 0.97 ** (k / 4) * waves
                gamma = lagged + 2 * d[1:-1] - d[:-2] - d[2:]
                yield psi[:steps].sum(), mass * shape_weight * weight, gamma


def log_likelihood(series, gamma, lags, seasons):
    """The log of (G6b)."""
    big_gamma = toeplitz(gamma[:lags])
    a = np.linalg.solve(big_gamma, gamma[1 : lags + 1])
    v = gamma[0] - a @ gamma[1 : lags + 1]
    polynomial, precision = np.append(1, -a), v * np.linalg.inv(big_gamma)

    def squares(x):
        e = np.convolve(x, polynomial, "valid")
        return x[:lags] @ precision @ x[:lags] + e @ e

    below, at, above = (sum(squares(x - mu) for x in series) / len(series) for mu in (-1, 0, 1))
    w = (above + below) / 2 - at
    q = at - (above - below) ** 2 / (16 * w)
    j = np.polyval(polynomial[::-1], [-1, 1j, -1j]).prod().real if seasons == 4 else 1
    freedom = sum(map(len, series)) / len(series) - seasons
    return -(freedom * np.log(q) + np.log(w * j**2 * np.linalg.det(big_gamma / v))) / 2


def estimate(log_levels, n):
    """The posterior mean and standard deviation of ω, and the pace."""
    returns = np.diff(log_levels)
    means = np.array([returns[season::n].mean() for season in range(n)])
    count, seasons, lags = {12: (3, 4, 8), 4: (1, 4, 8), 1: (1, 1, 3)}[n]
    x = np.convolve(returns - np.resize(means, len(returns)), np.ones(count), "valid")
    series, latest = [x[start::count] for start in range(count)], x[::-count][:lags]

    omegas, scores, forecasts = [], [], []
    for omega, prior, gamma in candidates(n):
        omegas.append(omega)
        scores.append(np.log(prior) + log_likelihood(series, gamma, lags, seasons))
        with_future = [gamma[back + 1 : back + 1 + 2 * seasons].sum() for back in range(lags)]
        forecasts.append(np.linalg.solve(toeplitz(gamma[:lags]), with_future) @ latest)
    posterior = np.exp(np.array(scores) - max(scores))
    posterior /= posterior.sum()

    omega = posterior @ omegas
    phi = (1 - omega) ** (1 / n)
    overhang = phi * (1 - phi ** (2 * n)) / (n * (1 - phi))  # H(2), by (G7)
    deviation = np.sqrt(posterior @ (omegas - omega) ** 2)
    return omega, deviation, means.sum() + posterior @ forecasts / overhang


@pytest.mark.parametrize("n", [12, 4, 1], ids=["monthly", "quarterly", "annual"])
@pytest.mark.parametrize("end", [None, "1996-05"], ids=["whole", "short"])
def test_the_text_gives_the_packages_estimate(n, end):
    logs = np.log(read_index("case-shiller-10", end=end).levels.to_numpy())[:: 12 // n]
    fitted = geltner_fisher.fit_log_levels(logs, n)
    expected = (fitted.weight, fitted.standard_error, fitted.pace)
    assert estimate(logs, n) == pytest.approx(expected, rel=1e-6)


def test_the_grid_has_the_stated_size():
    assert len(list(candidates(12))) == 1872
