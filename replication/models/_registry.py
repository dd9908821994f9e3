"""The book's models by name, and the way from what a caller asks for to fitted models."""

import sys
from collections.abc import Iterable, Mapping
from functools import lru_cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from inspect import getattr_static
from pathlib import Path
from types import ModuleType
from typing import TypeAlias
from zlib import crc32

from replication._snapshot import MarketSnapshot
from replication._text import listed, quoted, text
from replication.errors import InputError
from replication.models._base import Model
from replication.models._faults import described, faults_named, prints_set_aside
from replication.models.benchmarks import DampedTrend, PooledAR
from replication.models.carry import CashAndCarry, FixedDrift, RandomWalk
from replication.models.fabozzi import Fabozzi
from replication.models.geltner_fisher import GeltnerFisher
from replication.models.lizieri import Lizieri
from replication.models.synthesis import Synthesis
from replication.models.syz_vanini import SyzVanini
from replication.models.van_bragt import VanBragt

Choice: TypeAlias = str | type[Model]
Models: TypeAlias = Mapping[str, type[Model]]

_PAPERS = (GeltnerFisher, Lizieri, SyzVanini, Fabozzi, VanBragt)
_BENCHMARKS = (CashAndCarry, RandomWalk, FixedDrift, DampedTrend, PooledAR)
NAMED: Models = {m.name: m for m in (*_BENCHMARKS, *_PAPERS, Synthesis)}
# Those that one index is enough for.
MODELS: Models = {name: model for name, model in NAMED.items() if model is not PooledAR}
PRICERS: Models = {m.name: m for m in (CashAndCarry, *_PAPERS, Synthesis)}
# The two ranges have no forecast of their own: Syz and Vanini assume the random walk, and Lizieri
# et al.'s smoothing filter is Geltner and Fisher's.
FORECASTERS: Models = {
    name: model
    for name, model in MODELS.items()
    if model is not CashAndCarry and not model.gives_range
}
BENCHMARK = RandomWalk.name
# A valuation has rows of these names.
_RESERVED = ("quotes", "forecast", "regulator")


def chosen(choices: Iterable[Choice] | Choice | None, default: Models = PRICERS) -> Models:
    """The book's own in their order, and then the others as they were given."""
    if choices is None:
        return default
    found: dict[str, type[Model]] = {}
    for model in map(_resolved, as_choices(choices)):
        if found.setdefault(model.name, model) is not model:
            raise InputError(f"two models are called {quoted(model.name)}: rename one")
    if not found:
        raise InputError("models must name at least one model")
    return {name: found[name] for name in NAMED if name in found} | found


def as_choices(choices: Iterable[Choice] | Choice) -> list[Choice]:
    is_one = isinstance(choices, str) or not isinstance(choices, Iterable)
    return [choices] if is_one else list(choices)  # type: ignore[list-item, arg-type]


def portable(choice: Choice) -> Choice:
    """What a worker in another folder can resolve."""
    source, _, name = choice.rpartition(":") if isinstance(choice, str) else ("", "", "")
    return f"{Path(source).expanduser().resolve()}:{name}" if source.endswith(".py") else choice


def fit_all(
    market: MarketSnapshot, models: Models = PRICERS
) -> tuple[dict[str, Model], dict[str, str]]:
    """The models that fit, and the reason for each that does not."""
    fitted, failures = {}, {}
    for name, model in models.items():
        try:
            with faults_named(model):
                fitted[name] = model.fit(market)
        except InputError as error:
            failures[name] = str(error)
    return fitted, failures


def _resolved(choice: object) -> type[Model]:
    model = _named(choice) if isinstance(choice, str) else choice
    if not (isinstance(model, type) and issubclass(model, Model)):
        raise InputError(
            f"each of models must be a name or a subclass of replication.Model, not {quoted(model)}"
        )
    name = getattr(model, "name", None)
    if not isinstance(name, str) or not name or name != text(name):
        raise InputError(f"{model.__name__} needs a name, as in name = 'mine', with no annotation")
    if name in _RESERVED or NAMED.get(name, model) is not model:
        raise InputError(f"the name {quoted(name)} is taken: give {model.__name__} one of its own")
    if not isinstance(getattr_static(model, "fit"), classmethod):
        raise InputError(f"{model.__name__}.fit must be a @classmethod")
    return model


def _named(choice: str) -> object:
    source, _, name = choice.rpartition(":")
    if choice in NAMED:
        return NAMED[choice]
    if not source:
        raise InputError(
            f"each of models must be one of {', '.join(NAMED)}, or a class of your own as in "
            f"mine.py:Walk, not {quoted(choice)}"
        )
    path = Path(source).expanduser().resolve()
    if source.endswith(".py") and not path.is_file():
        raise InputError(f"there is no file {quoted(source)} to take a model from")
    try:
        is_file = source.endswith(".py")
        with prints_set_aside():
            module = _run(path, path.stat().st_mtime_ns) if is_file else import_module(source)
    except Exception as error:
        raise InputError(f"cannot load {quoted(source)}: {described(error)}") from error
    if not hasattr(module, name):
        own = [n for n, v in vars(module).items() if isinstance(v, type) and Model in v.mro()[1:]]
        raise InputError(
            f"{quoted(source)} has no {quoted(name)}; its models: {listed(own) or 'none'}"
        )
    return getattr(module, name)


@lru_cache
def _run(path: Path, _modified: int) -> ModuleType:
    spec = spec_from_file_location(f"_models_{crc32(bytes(path))}", path)
    assert spec is not None
    module = sys.modules[spec.name] = module_from_spec(spec)
    # Last, so that the file can import its neighbours but none can stand in for a library.
    sys.path.append(str(path.parent))
    exec(compile(path.read_bytes(), path, "exec", dont_inherit=True), vars(module))
    return module
