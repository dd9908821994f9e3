"""Every public function that takes a seed, a size or several arrays refuses bad ones in words.

Arguments are filled in by name, so a new function is swept as soon as it is exported.
"""

import inspect
from functools import cache
from importlib import import_module
from itertools import combinations

import numpy as np
import pytest

from replication import InputError, Market
from replication.models import fabozzi, geltner_fisher, lizieri, synthesis, syz_vanini, van_bragt
from replication.rates import HullWhite, ZeroCurve
from replication.timeseries import fit_autoregression

PARTS = ["numerics", "rates", "timeseries", "comparison"]
PARTS += [f"models.{name}" for name in ("fabozzi", "geltner_fisher", "lizieri", "syz_vanini")]
PARTS += ["models.van_bragt", "models.synthesis"]
SIZES = {"paths", "scenarios", "samples", "count"}
CURVE = ZeroCurve.flat(0.03)
VALUES = {"kind": "put", "curve": CURVE, "contract": "forward", "variance": 0.04, "overlap": 1}
VALUES |= dict.fromkeys(("maturity", "years", "end", "discount", "strike", "level"), 1)
VALUES |= dict.fromkeys(("forward", "futures", "expected_level"), 1)
VALUES |= dict.fromkeys(SIZES, 40) | {"barrier": 0.9, "cap": 1.2, "quarters": 4}
VALUES |= dict.fromkeys(("returns", "dates", "tenors", "maturities", "forwards"), (1.0, 2.0))
VALUES |= dict.fromkeys(("discounts", "fixed_rates", "yields", "gaps"), (0.2, 0.1))
SPECIAL = {name: {"years": 20} for name in ("simulate_estimates", "theta_interval")}
SPECIAL["Autoregression.resample"] = {"seed": 0}
SPECIAL["panel_diebold_mariano"] = {
    "loss_differences": np.sin(np.arange(40)),
    "dates": np.arange(40) // 2,
    "series": np.arange(40) % 2,
}


@cache
def market():
    return Market.load(read_options={"frequency": "A"})


OWNERS = {
    "HullWhite": lambda: HullWhite(CURVE, 0.1, 0.01),
    "Autoregression": lambda: fit_autoregression(market().index.log_returns, 1),
    "TrendFit": lambda: fabozzi.fit(market().index),
    "TrendReversion": lambda: fabozzi.fit(market().index).model,
    "PriceUpdate": van_bragt.dutch_model,
    "Simulation": lizieri.Simulation,
    "Frictions": lambda: syz_vanini.UK_FRICTIONS,
    "LagFit": lambda: geltner_fisher.fit(market().index),
    "Pricing": lambda: synthesis.fit(market().index).pricing(CURVE, 0.01),
    "Fabozzi": lambda: fabozzi.Fabozzi.fit(market()),
    "VanBragt": lambda: van_bragt.VanBragt.fit(market()),
    "Synthesis": lambda: synthesis.Synthesis.fit(market()),
}


def parameters(function):
    return {n: p for n, p in inspect.signature(function).parameters.items() if n != "self"}


def arrays(function):
    marks = ("ArrayLike", "_SupportsArray")
    return [
        n for n, p in parameters(function).items() if any(m in str(p.annotation) for m in marks)
    ]


def faults(function):
    """Each is the bad arguments, and whether the function could rightly accept them."""
    names = set(parameters(function))
    if "seed" in names:
        yield {"seed": -1}, False
        yield {"seed": 0.5}, False
        yield from (({size: bad}, False) for size in names & SIZES for bad in (100_000_000, -1))
    yield from (({a: 2, b: 3}, True) for a, b in combinations(arrays(function), 2))


def public():
    for part in PARTS:
        module = import_module(f"replication.{part}")
        for name in module.__all__:
            item = getattr(module, name)
            own = vars(item) if inspect.isclass(item) else []
            methods = [(f"{name}.{key}", getattr(item, key)) for key in own if key[0] != "_"]
            for label, function in [(name, item), *methods]:
                if (inspect.isfunction(function) or inspect.ismethod(function)) and any(
                    faults(function)
                ):
                    yield pytest.param(label, function, id=f"{part}.{label}")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(("label", "function"), list(public()))
def test_bad_seeds_sizes_and_shapes_are_refused_in_words(label, function):
    owner, _, method = label.partition(".")
    if method and inspect.isfunction(function):
        function = getattr(OWNERS[owner](), method)
    special = {"market": market, "model": OWNERS["TrendReversion"]}
    good = {
        name: special[name]() if name in special else VALUES.get(name, 0.05)
        for name, parameter in parameters(function).items()
        if parameter.default is parameter.empty or name in SIZES
    }
    good |= SPECIAL.get(label, {})
    function(**good)
    for bad, may_pass in faults(function):
        if may_pass:
            bad = {name: np.resize(good.get(name, 0.05), size) for name, size in bad.items()}
        try:
            found = function(**good | bad)
            if inspect.isgenerator(found):
                next(found)
        except InputError:
            continue
        assert may_pass, bad
