"""The pricing model, with its options."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from replication._checks import (
    Numbers,
    Seed,
    non_negative,
    one_of,
    positive,
    random_generator,
    same_shape,
    simulation_size,
    single,
    unwrap,
)
from replication.errors import InputError
from replication.models.van_bragt.american import early_exercise_premium
from replication.models.van_bragt.dynamics import Dynamics
from replication.models.van_bragt.european import FORMULAS, TerminalIndex, adjusted_variance
from replication.models.van_bragt.scenarios import Scenarios, StochasticVariance, simulate
from replication.numerics import Estimate
from replication.numerics.black import payoff_sign


@dataclass(frozen=True)
class PriceUpdate(Dynamics):
    r"""The risk-neutral model of an index that updates towards an efficient price: (15) to (22).

    .. math::
        a(t) = K y(t) + \sum_i \omega_i a^*(t-i), \quad dy = (r - q) y\,dt + \sigma_2 y\,dZ_2

    The short rate :math:`r` is Hull–White's. Every price takes today's state. `level` is the
    published index. `efficient_level` is :math:`y`, in index points, which has no seasonality and
    defaults to equilibrium. `past_levels` are earlier published levels, latest first, each accrued
    to today; those not given equal `level`.

    Prices are checked against simulation of these equations, and against QuantLib.

    Attributes:
        confidence: :math:`K`; see :class:`UpdateRule`.
        lag_weights: :math:`\omega_1, \dots, \omega_p`.
        volatility: :math:`\sigma_2`, of the efficient price, per year.
        income_yield: :math:`q`, per year and compounded continuously; zero for a total return
            index.
        rates: The short rate's model.
        correlation: ρ, between the efficient price and the short rate.
        periods_per_year: How often the index updates. Maturities must fall on its dates.
        seasonality: :math:`g` of (13) and (14), in the log level, for each period of a year,
            today's first.

    Raises:
        InputError: If :class:`UpdateRule` refuses the weights, or `seasonality` is of the wrong
            length.
    """

    def option(
        self,
        kind: str,
        strike: ArrayLike,
        maturity: ArrayLike,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
        method: str = "exact",
    ) -> Numbers:
        """The value of a European option on the index. The `method` is one of:

        - ``"exact"``: numerical integration, to about 1e-6 of `level`.
        - ``"two_moments"``: Black's formula on the index's true first two moments.
        - ``"as_plotted"``: the approximation in Exhibits 8 and 9, as inferred from their curves.
          It is the next one, with the variance (38) at maturity spread evenly over the dates.
        - ``"as_printed_repaired"``: (40) to (45) with their slips mended. It still gives each
          term interest-rate risk only up to its own date.
        - ``"as_printed"``: (40) to (45) as they stand. Its answer depends on the index's units.

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points.
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            method: One of those above.

        Returns:
            The present value, in index points.

        Raises:
            InputError: If a formula's variance is negative, as the printed one's can be, or the
                forward that it is to match is not above zero.

        Example:
            A ten-year put in the paper's Dutch model, exactly and by matching moments:

            >>> from replication.models.van_bragt import dutch_model
            >>> model = dutch_model()
            >>> round(model.option("put", strike=100, maturity=10, level=100), 2)
            4.51
            >>> round(model.option("put", 100, 10, 100, method="two_moments"), 2)
            4.48
        """
        same_shape(strike=strike, maturity=maturity)
        sign = payoff_sign(kind)
        one_of("method", method, ("exact", *FORMULAS))
        state = self._state(level, efficient_level, past_levels)

        def price(strike: float, periods: int) -> float:
            index = TerminalIndex(self, state, periods)
            if method == "exact":
                return index.exact(sign, strike)
            return index.by_formula(kind, strike, method)

        contracts = non_negative("strike", strike), self._periods(maturity)
        return unwrap(np.vectorize(price, otypes=[float])(*contracts))

    def option_monte_carlo(
        self,
        kind: str,
        strike: ArrayLike,
        maturity: float,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
        scenarios: int = 1_000_000,
        seed: Seed = 0,
    ) -> Estimate:
        """The value of a European option by Monte Carlo, with exact steps and in constant memory.

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points. Several strikes share their scenarios.
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            scenarios: How many to draw, in antithetic pairs.
            seed: A whole number, or a NumPy generator.

        Returns:
            The present value in index points, with its standard error.
        """
        state = self._state(level, efficient_level, past_levels)
        strikes = non_negative("strike", strike)
        found = TerminalIndex(self, state, self._one_maturity(maturity)).monte_carlo(
            payoff_sign(kind), strikes.ravel(), _pairs(scenarios), random_generator(seed)
        )
        shaped = (each.reshape(strikes.shape) for each in (found.value, found.standard_error))
        return Estimate(*map(unwrap, shaped))

    def american_option(
        self,
        kind: str,
        strike: float,
        maturity: float,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
        scenarios: int = 50_000,
        seed: Seed = 0,
    ) -> Estimate:
        """The value of an option that can be exercised today or on any date of the index.

        It is the exact European price plus a Longstaff–Schwartz premium, which errs low, and is
        never below the European price or today's payoff. Checked on a lattice at K = 1.

        Args:
            kind: ``"put"`` or ``"call"``.
            strike: In index points.
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            scenarios: How many to draw to learn when to exercise, and again to price.
            seed: A whole number, or a NumPy generator.

        Returns:
            The present value in index points, with the premium's standard error.
        """
        sign, strike = payoff_sign(kind), single("strike", positive("strike", strike))
        contract = (maturity, level, efficient_level, past_levels)
        generator = random_generator(seed)
        training, pricing = (self.simulate(*contract, scenarios, generator) for _ in range(2))
        premium = early_exercise_premium(sign, strike, training, pricing)
        holding = self.option(kind, strike, *contract) + max(premium.value, 0)
        return Estimate(max(holding, sign * (level - strike)), premium.standard_error)

    def simulate(
        self,
        maturity: float,
        level: float,
        efficient_level: float | None = None,
        past_levels: ArrayLike = (),
        scenarios: int = 50_000,
        seed: Seed = 0,
        variance: StochasticVariance | None = None,
    ) -> Scenarios:
        """Simulate whole risk-neutral paths, at 32 bytes a date and scenario.

        Args:
            maturity: Years from now, on one of the index's dates.
            level: The published index today, in points.
            efficient_level: The efficient price today; by default, equilibrium.
            past_levels: Earlier levels, latest first, as from :meth:`accrued_levels`.
            scenarios: How many to draw, rounded up to make antithetic pairs.
            seed: A whole number, or a NumPy generator.
            variance: The paper's CEV process, to replace the constant volatility.

        Returns:
            The paths, on each of the index's dates from today to `maturity`.
        """
        state = self._state(level, efficient_level, past_levels)
        periods, generator = self._one_maturity(maturity), random_generator(seed)
        pairs = _pairs(scenarios, each=4 * (periods + 1) + len(self.lag_weights))
        return simulate(self, state, periods, pairs, generator, variance)

    def efficient_variance(self, maturity: ArrayLike) -> Numbers:
        """The variance of the log efficient price under stochastic interest rates: (38).

        It prices options when K = 1.

        Args:
            maturity: Years from now.

        Returns:
            The variance over the whole span, not per year.
        """
        return unwrap(adjusted_variance(self, non_negative("maturity", maturity)))

    def matched_variance(self, maturity: float, level: float, method: str = "two_moments") -> float:
        """The log variance of the lognormal that stands in for the index: σ²T of (42).

        Args:
            maturity: Years from now, on one of the index's dates.
            level: The index today, in points, which is taken to be in equilibrium.
            method: Any of those of :meth:`option` but ``"exact"``.

        Returns:
            The variance over the whole span, not per year.
        """
        one_of("method", method, FORMULAS)
        index = TerminalIndex(self, self._state(level, None, ()), self._one_maturity(maturity))
        return index.log_variance(method)

    def _one_maturity(self, maturity: float) -> int:
        periods = self._periods(maturity)
        if periods.ndim:
            raise InputError("a simulation takes one maturity at a time")
        return int(periods)


def _pairs(scenarios: int, each: int = 1) -> int:
    return (simulation_size("scenarios", scenarios, 4, each) + 1) // 2
