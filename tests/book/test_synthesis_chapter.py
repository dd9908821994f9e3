"""The synthesis chapter says enough to code the model: what follows is written from its text."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad_vec
from scipy.linalg import expm, solve_continuous_lyapunov

from replication import Market, PriceIndex
from replication.models import synthesis

MEAN, ETA, SPREAD = 0.037, 0.035, 0.14
TAU, SHARE, NU, TRANSIENT, THETA = 2, 0.15, 0.08, 0.92, 0.22


def seasonal_effects(rho, n, now):
    """(M17) to (M19) at period `now`. Period t has the return ``rho[t]`` and the season t % n."""
    t = np.arange(n + 1, now + 1)
    xi = rho[t - n // 2] - sum(rho[t - i] + rho[t - i - 1] for i in range(n)) / (2 * n)
    dummies = np.array([(t - n // 2) % n == j for j in range(n)])

    def faded(values, half_life):
        return values @ 0.5 ** ((now - t) / n / half_life)

    counts = faded(dummies, 12)
    raw = faded(dummies * xi, 12) / counts
    years = np.mean(counts**2 / faded(dummies, 6))
    chance = (faded(xi**2, 12) - counts @ raw**2) / ((years - 1) * counts.sum())
    return (raw - raw.mean()) * max(0, 1 - chance / raw.var())


def expected_growth_and_forward(logs, n, periods, carry):
    """One candidate's forecast, and its (M15), with the season."""
    rho, now = np.r_[np.nan, np.diff(logs)], len(logs) - 1
    effects = {t: seasonal_effects(rho, n, t) for t in range(6 * n, now + 1)}
    adjusted = [rho[t] - effects[max(t - 1, 6 * n)][t % n] for t in range(1, now + 1)]
    levels = np.cumsum(adjusted) - MEAN * np.arange(1, now + 1) / n
    season = sum(effects[now][(now + ahead) % n] for ahead in range(1, periods + 1))

    moves = np.array([[-ETA, 0, 0, 0], [0, -THETA, 0, 0], [1, -THETA, -1 / TAU, 0]])
    moves = np.vstack([moves, [SHARE, -SHARE * THETA, (1 - SHARE) / TAU, 0]])
    news = np.sqrt([0, TRANSIENT, 1 - TRANSIENT])
    loads = np.array([[SPREAD * np.sqrt(2 * ETA), 0, 0], [0, news[1], 0], news, SHARE * news])

    def shocks(years):
        return quad_vec(lambda t: (own := expm(moves * t) @ loads) @ own.T, 0, years)[0]

    noise = NU**2 / (1 + 2 * NU**2)
    start = np.pad(solve_continuous_lyapunov(moves[:3, :3], -loads[:3] @ loads[:3].T), (0, 1))
    scale = (1 - 2 * noise) / (expm(moves) @ start @ expm(moves).T + shocks(1))[3, 3]
    step, shock, state, errors = expm(moves / n), scale * shocks(1 / n), np.zeros(4), scale * start
    errors[3, 3] = noise
    for level in levels:
        state, errors = step @ state, step @ errors @ step.T + shock
        gain = errors[3] / (errors[3, 3] + noise)
        state, errors = state + gain * (level - state[3]), errors - np.outer(gain, errors[3])

    h = periods / n
    growth = MEAN * h + (expm(moves * h) @ state)[3] - levels[-1]
    arrived = (1 - SHARE) * (1 - np.exp(-h / TAU))
    queued = (np.exp(-THETA * h) - THETA * TAU * np.exp(-h / TAU)) / (1 - THETA * TAU)
    closed = SHARE * (1 - np.exp(-THETA * h)) + (1 - SHARE) * (1 - queued)
    priced = carry * (h - TAU * arrived) + (state[2] + MEAN * TAU) * arrived - state[1] * closed
    return growth + season, priced + state[3] - levels[-1] + season


def quarterly_walk(season, quarters):
    logs = np.cumsum(np.random.default_rng(0).normal(0.01, 0.02, quarters))
    logs += season * np.resize([0, 1, 0.5, -1], quarters)
    dates = pd.period_range("1990Q3", periods=quarters, freq="Q")
    return PriceIndex(pd.Series(np.exp(logs), dates))


INDICES = {
    "monthly": lambda: Market.load("case-shiller-10").index,
    "a strong season": lambda: quarterly_walk(0.03, 103),
    "no season": lambda: quarterly_walk(0, 103),
    "six years": lambda: quarterly_walk(0.01, 25),
}


@pytest.mark.parametrize("periods", [1, 7, 12])
@pytest.mark.parametrize("name", INDICES)
def test_the_season_as_written_gives_the_packages_forecast_and_forward(name, periods):
    index = INDICES[name]()
    n, logs = index.periods_per_year, np.log(index.levels.to_numpy())
    one = synthesis.Dynamics(TAU, SHARE, TRANSIENT, THETA, NU, SPREAD)
    fitted = synthesis.fit(index, synthesis.Prior(candidates=one))
    forward = np.log(fitted.pricing(0.03).forward(periods / n)) - logs[-1]
    assert expected_growth_and_forward(logs, n, periods, 0.03) == pytest.approx(
        (fitted.forecast(periods / n).mean, forward), abs=1e-9
    )


def test_the_model_in_plain_view_agrees_with_the_package(root):
    cells = json.loads((root / "notebooks/synthesis.ipynb").read_text(encoding="utf-8"))["cells"]
    names = {}
    for cell in cells:
        if cell["cell_type"] == "code" and not cell["metadata"].get("tags"):
            exec("".join(cell["source"]), names)
    written = (names["w"] @ names["m"], names["deviation"], names["forward"])
    growth = names["growth"]
    assert written == pytest.approx((growth.mean, growth.deviation, names["price"]), rel=1e-9)


def test_the_seasonal_effects_that_the_chapter_gives_as_a_check(root):
    rho = np.log(Market.load().index.levels).diff().to_numpy()
    january, may = seasonal_effects(rho, 12, len(rho) - 1)[[0, 4]]
    said = f"January's effect is {january:.2%} and May's {may:+.2%}".replace("-", "−")
    assert said in (root / "notebooks" / "synthesis.ipynb").read_text(encoding="utf-8")
