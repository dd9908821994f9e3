"""The choice of the synthesis's prior for commercial property.

The protocol, written before any variant was scored:

1. The series are NCREIF's capital returns (quarterly, 1977Q4 to 2020Q4), its transaction-based
   twin (quarterly, 1984Q1 to 2011Q4) and IPD's total return (yearly, 1946 to 2009). No other
   commercial index is used, nor any part of these by region or type.
2. Growth is not tuned. It stays at housing's 3.7%, since NCREIF's capital return is net of capital
   spending and so understates a price index's. A total return adds NCREIF's mean income return,
   to the nearest half point. The candidates and their probabilities stay as they are.
3. Four settings may vary, all of them about the width of a forecast: see `_SETTINGS`. Their 24
   combinations, of which the first is the residential prior, are the cap on variants.
4. Each is scored as the backtest scores it, at 1, 3 and 5 years, from every origin with ten years
   of history. Its loss is the CRPS ratio to the random walk, plus the distance of the 90%
   interval's coverage from the range 85% to 96%, averaged over series and horizons. The least
   loss is chosen.
5. The targets are that range, and ratios of at most 0.92. Each series is also scored under the
   variant that the other two choose, and the two American ones under that which IPD chooses.

We knew the residential prior's coverage on NCREIF (81%, 73% and 70%), and had been told that on
one index that we do not have it covers 84%, 81% and 80%, with ratios of 0.91, 0.90 and 0.88.
"""

# The residential value comes first.
_SETTINGS = {
    # Buildings are fewer and more cyclical than houses.
    "volatility": (0.085, 0.12),
    # Crashes come some fifteen years apart, and a half-life of eight forgets the last.
    "volatility_memory": (8.0, 30.0),
    # Appraisals are at their calmest before a crash.
    "fast_share": (0.85, 0.4),
    "width": (1.15, 1.35, 1.55),
}
