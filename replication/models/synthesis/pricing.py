"""Prices, under a measure in which the trend grows as cash and carry does."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Array,
    Numbers,
    Seed,
    between,
    non_negative,
    positive,
    random_generator,
    same_shape,
    simulation_size,
    unwrap,
    whole_number,
)
from replication.errors import InputError
from replication.models.synthesis import priors
from replication.models.synthesis._filtering import Posterior
from replication.models.synthesis.dynamics import BACKLOG, DRIFT, Dynamics
from replication.numerics import black, swap_spread

LONGEST = 100
# Maturities, and the log of each quote over the model's own forward.
Premia: TypeAlias = tuple[Array, Array]
NO_PREMIA = (np.zeros(1), np.zeros(1))
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(48)
# After this many mean delays, a queue holds nothing that a price could show.
_DELAYS_TO_EMPTY = 30


@dataclass(frozen=True, eq=False)
class Pricing:
    """The synthesis's prices on one date, made by :meth:`SynthesisFit.pricing`.

    The forward is the level that the index would reach with no more shocks, if its trend earned the
    interest rate less the income. The gap, the backlog and the season, which nobody can trade on,
    play out as they do in the real world. At each maturity the log level keeps the forecast's
    variance, the wandering drift's part included.

    Attributes:
        level: The index's last level, in points. Maturities are years from its date.
        income_yield: The income per year that the index leaves out, compounded continuously.
    """

    _posterior: Posterior = field(repr=False)
    level: float
    # The log of cash and carry over the level, and the discount factor, by maturity.
    _carry: Callable[[Array], Array] = field(repr=False)
    _discount: Callable[[Array], Numbers] = field(repr=False)
    income_yield: float = 0.0
    _volatility_scale: float = field(default=1.0, repr=False)
    _premia: Premia = field(default=NO_PREMIA, repr=False)

    def forward(self, maturity: ArrayLike) -> Numbers:
        """The forward price, which is the expected level under the pricing measure.

        Args:
            maturity: Years from the index's last level, up to 100.

        Returns:
            The price, in index points.
        """
        asked = between("maturity", maturity, 0, LONGEST)
        years, at = np.unique(asked, return_inverse=True)
        dates, blend = self._posterior.dates_around(years)
        beyond = self._posterior.average(self._growth(dates)) + self._posterior.season(dates)
        excess = (beyond[0] - self._carry(dates)) @ blend
        forwards = self.level * np.exp(self._carry(years) + excess + self._premium(years))
        return unwrap(forwards[at].reshape(asked.shape))

    def option(self, kind: str, strike: ArrayLike, maturity: ArrayLike) -> Numbers:
        """A European option's value, as Black's price averaged over calm, usual and wild times.

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points.
            maturity: Years from the index's last level, up to 100.

        Returns:
            The present value, in index points.
        """
        same_shape(strike=strike, maturity=maturity)
        forward, years = np.asarray(self.forward(maturity)), np.asarray(maturity, dtype=float)
        distinct, at = np.unique(years, return_inverse=True)
        dates, blend = self._posterior.dates_around(distinct)
        variance = (self._posterior.variance(dates)[0] @ blend)[at].reshape(years.shape)
        prices = black(
            kind,
            forward=forward[..., None],
            strike=non_negative("strike", strike)[..., None],
            variance=np.maximum(variance, 0)[..., None] * self._tail_variances,
            discount=np.asarray(self._discount(years))[..., None],
        )
        return unwrap(prices @ priors.TAIL_WEIGHTS)

    def swap_spread(self, years: int) -> float:
        """A swap's fair spread over the floating rate, for the index's total return.

        It pays yearly, on a notional that resets.

        Args:
            years: The swap's life, in whole years.

        Returns:
            The spread, as a simple annual rate.
        """
        dates = np.arange(whole_number("years", years, 1, LONGEST) + 1.0)
        totals = self.forward(dates) * np.exp(self.income_yield * dates)
        return swap_spread(totals, self._discount(dates))

    def expected_ratio(self, start: ArrayLike, end: ArrayLike) -> Numbers:
        """The forward price of one future level of the index over an earlier one.

        Args:
            start: Years to the level that divides.
            end: Years to the level that is divided.

        Returns:
            The expected ratio, convexity included, at which 1 stands for no growth.

        Raises:
            InputError: If `start` is after `end`.
        """
        same_shape(start=start, end=end)
        start, end = between("start", start, 0, LONGEST), between("end", end, 0, LONGEST)
        ratio = self.forward(end) / self.forward(start)
        first, last = (each.ravel() for each in np.broadcast_arrays(start, end))
        if np.any(first > last):
            raise InputError("start must not be after end")
        pairs, places = np.unique(np.c_[first, last].astype(float), axis=0, return_inverse=True)
        earlier, later = pairs.T
        dates, at = np.unique(earlier, return_inverse=True)
        undone = self._posterior.variance(dates)[:, at] - self._posterior.covariance(earlier, later)
        undone = undone[0] * (earlier > 0) * (later > earlier)
        convexity = np.exp(undone[:, None] * self._tail_variances) @ priors.TAIL_WEIGHTS
        return unwrap(ratio * convexity[places.ravel()].reshape(np.shape(ratio)))

    def fitted_to(self, maturities: ArrayLike, forwards: ArrayLike) -> Pricing:
        """Calibrate a risk premium so that the model meets each quoted forward.

        The premium accrues evenly between quotes, and stops accruing after the last.

        Args:
            maturities: Years to each quote, in any order.
            forwards: The quoted prices, in index points.

        Returns:
            A copy whose prices carry that premium.

        Raises:
            InputError: If there is no quote, or two share a maturity.

        Example:
            >>> from replication import read_index
            >>> from replication.models import synthesis
            >>> prices = synthesis.fit(read_index("case-shiller-10", end="2007-06")).pricing(0.05)
            >>> prices.fitted_to([1, 3], [200, 190]).forward([1, 3]).round(2).tolist()
            [200.0, 190.0]
        """
        same_shape(maturities=maturities, forwards=forwards)
        quotes = np.broadcast_arrays(
            between("maturities", positive("maturities", maturities), 0, LONGEST),
            positive("forwards", forwards),
        )
        order = np.argsort(quotes[0], axis=None)
        years, quoted = (each.ravel()[order] for each in quotes)
        if not years.size or np.any(np.diff(years) == 0):
            raise InputError("give one forward for each maturity, and at least one")
        gaps = np.log(quoted / self.forward(years)) + self._premium(years)
        return replace(self, _premia=(np.r_[0, years], np.r_[0, gaps]))

    def draws(self, count: int = 200, seed: Seed = 0) -> Iterator[Pricing]:
        """The prices if one candidate and its state were known, drawn by their probabilities.

        Quantiles of any price over these are its uncertainty band.

        Args:
            count: How many to draw.
            seed: A whole number, or a NumPy generator.

        Returns:
            An iterator, with one :class:`Pricing` a draw.
        """
        posterior, generator = self._posterior, random_generator(seed)
        weights = posterior.weights[0]
        for pick in generator.choice(len(weights), simulation_size("count", count), p=weights):
            own = {name: values[pick] for name, values in posterior.prior.candidates.values.items()}
            covariance, scale = (
                posterior.state_covariances[0, pick],
                posterior.prior.width * posterior.slow[0, pick],
            )
            error = generator.multivariate_normal(np.zeros(4), covariance, check_valid="ignore")
            known = replace(
                posterior,
                prior=replace(posterior.prior, candidates=Dynamics(**own), weights=None),
                weights=np.ones((1, 1)),
                states=posterior.states[:, [pick]] + scale * error,
                state_covariances=np.zeros((1, 1, 4, 4)),
                fast=posterior.fast[:, [pick]],
                slow=posterior.slow[:, [pick]],
            )
            yield replace(self, _posterior=known)

    def forward_band(
        self, maturity: ArrayLike, coverage: float = 0.9, count: int = 400, seed: Seed = 0
    ) -> tuple[Numbers, Numbers]:
        """The limits within which the forward would lie if the parameters and state were known.

        Args:
            maturity: Years from the index's last level, up to 100.
            coverage: The probability between the limits, with equal tails outside.
            count: How many :meth:`draws` to take them from.
            seed: A whole number, or a NumPy generator.

        Returns:
            The lower and the upper limit, in index points.
        """
        tail = (1 - between("coverage", coverage, 0, 1)) / 2
        forwards = [each.forward(maturity) for each in self.draws(count, seed)]
        lower, upper = np.quantile(forwards, [tail, 1 - tail], axis=0)
        return unwrap(lower), unwrap(upper)

    def _growth(self, dates: Array) -> Array:
        """Each candidate's log forward over the level, before the season."""
        prior, states = self._posterior.prior, self._posterior.states.copy()
        lag, immediate = (prior.candidates.values[name] for name in ("lag", "immediate"))
        # The states are measured from steady growth, which leaves a backlog of its own.
        states[..., BACKLOG] += prior.growth * lag
        states[..., DRIFT] = 0
        today = np.einsum("ojk,jhk->ojh", states, prior.candidates._loadings(dates))
        lags, which = np.unique(lag, return_inverse=True)
        spans = np.minimum(dates, _DELAYS_TO_EMPTY * lags[:, None])
        ages, speeds = spans[..., None] * (1 + _NODES) / 2, 1 / lags[:, None, None]
        passed = speeds * np.exp(-speeds * ages) * self._carry(dates[:, None] - ages)
        delayed = (passed @ _NODE_WEIGHTS * spans / 2)[which]
        return today + delayed + immediate[:, None] * (self._carry(dates) - delayed)

    def _premium(self, years: Array) -> Array:
        return np.interp(years, *self._premia)

    @property
    def _tail_variances(self) -> Array:
        return (self._volatility_scale * priors.TAIL_WIDTHS) ** 2
