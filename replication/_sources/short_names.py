"""Short names for the series that most people want, and the plain table that each one gives."""

import csv
import difflib
import io
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache

from replication._sources.remote import WrongReplyError
from replication._sources.sdmx_replies import Observation
from replication._text import text

_BIS_COUNTRIES = (
    "AT AU BE BG BR CA CH CL CN CO CY CZ DE DK EE ES FI FR GB GR HK HR HU ID IE IL IN IS IT JP KR "
    "LT LU LV MA MK MT MX MY NL NO NZ PE PH PL PT RO RS RU SE SG SI SK TH TR US ZA"
)
_BIS_REGIONS = {
    "XM": "Euro area",
    "XW": "World",
    "5R": "Advanced economies",
    "4T": "Emerging market economies",
}
_EUROSTAT_COUNTRIES = (
    "AT BE BG CH CY CZ DE DK EE ES FI FR GB HR HU IE IS IT LT LU LV MT NL NO PL PT RO SE SI SK TR"
)
_OECD_COUNTRIES = (
    "AUS AUT BEL CAN CHE CHL COL CRI CZE DEU DNK ESP EST FIN FRA GBR GRC HUN IRL ISL ISR ITA JPN "
    "KOR LTU LUX LVA MEX NLD NOR NZL POL PRT SVK SVN SWE TUR USA"
)
_OECD_PRICES = "OECD.ECO.MPD,DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES,1.0"
_OECD_RATES = "OECD.SDD.STES,DSD_STES@DF_FINMARK,4.0"
_TENORS = ("3M", "6M", "1Y", "2Y", "3Y", "5Y", "7Y", "10Y", "15Y", "20Y", "30Y")


@dataclass(frozen=True)
class ShortName:
    """A query, and what its reply means.

    Attributes:
        use: ``"index"``, ``"panel"`` or ``"rates"``.
        title: What to call it in captions, and the heading of a single series.
        members: Where series are told apart, the service's code for each and what to call it.
    """

    name: str
    use: str
    title: str
    flow: str
    key: str
    members: Mapping[str, str] = field(default_factory=dict)

    def table(self, observations: Iterable[Observation]) -> bytes:
        """The reply as a CSV file that any reader understands with no options."""
        values: dict[tuple[str, str], str] = {}
        for row in observations:
            member = next((cell for cell in row.series if cell in self.members), "")
            if self.members and not member:
                raise WrongReplyError(" ".join(row.series))
            if values.setdefault((member, row.period), row.value) != row.value:
                raise WrongReplyError(f"two values for {row.period}")
        file = io.StringIO()
        csv.writer(file, lineterminator="\n").writerows(self._rows(values))
        return file.getvalue().encode()

    def _rows(self, values: Mapping[tuple[str, str], str]) -> Iterator[list[str]]:
        if self.use == "panel":
            yield ["date", "country_code", "country", "price"]
            for (code, period), value in sorted(values.items()):
                yield [period, _two_letters(code), self.members[code], value]
            return
        columns = self.members or {"": self.title + (" (%)" if self.use == "rates" else "")}
        yield ["date", *columns.values()]
        for period in sorted({period for _, period in values}):
            yield [period, *(values.get((code, period), "") for code in columns)]


@cache
def all_names() -> dict[str, ShortName]:
    """By name, in lower case."""
    entries = (*_bis(), *_eurostat(), *_ecb(), *_oecd())
    return {entry.name.lower(): entry for entry in entries}


def find(service: str, written: str) -> ShortName | None:
    """A country may be given by two letters, by three, or by its English name."""
    name = _spelling(written)
    for ending in ("-real", "-3m", "-monthly", "-per-dwelling", ""):
        if name.endswith(ending):
            place = name.removesuffix(ending)
            place = _other_spellings().get(place, place)
            if entry := all_names().get(f"{service}:{place}{ending}"):
                return entry
    return None


def nearest(service: str, written: str) -> list[str]:
    """Up to three of the service's short names, the likeliest first."""
    places = _other_spellings()
    own = {
        key.partition(":")[2]: entry.name
        for key, entry in all_names().items()
        if key.startswith(f"{service}:")
    }
    own |= {spelling: own[code] for spelling, code in places.items() if code in own}
    near = difflib.get_close_matches(_spelling(written)[:60], own, 3) or list(own)[:2]
    return list(dict.fromkeys(own[spelling] for spelling in near))


def _bis() -> Iterator[ShortName]:
    countries = _named(_BIS_COUNTRIES)
    for ending, code, kind in (("", "N", ""), ("-real", "R", "real ")):
        what = f"{kind}residential prices (BIS)"
        # Regions are left out of a panel, where they would count their members twice.
        key = f"Q.{'+'.join(countries)}.{code}.628"
        yield ShortName(
            f"bis:all{ending}", "panel", f"All countries: {what}", "WS_SPP", key, countries
        )
        for area, place in (countries | _BIS_REGIONS).items():
            key = f"Q.{area}.{code}.628"
            yield ShortName(f"bis:{area}{ending}", "index", f"{place}: {what}", "WS_SPP", key)
    title = "Netherlands: monthly residential prices (BIS)"
    yield ShortName("bis:NL-monthly", "index", title, "WS_DPP", "M.NL.0.1.1.1.6.0")
    title = "Netherlands: average price per dwelling, monthly (BIS)"
    yield ShortName("bis:NL-per-dwelling", "index", title, "WS_DPP", "M.NL.0.1.1.1.0.0")


def _eurostat() -> Iterator[ShortName]:
    countries = _named(_EUROSTAT_COUNTRIES.replace("GB", "UK"))
    what, start = "house prices (Eurostat)", "Q.TOTAL.I15_Q."
    key = start + "+".join(countries)
    yield ShortName("eurostat:all", "panel", f"All countries: {what}", "PRC_HPI_Q", key, countries)
    for area, place in (countries | {"EA": "Euro area", "EU": "European Union"}).items():
        name = f"eurostat:{_two_letters(area)}"
        yield ShortName(name, "index", f"{place}: {what}", "PRC_HPI_Q", start + area)


def _ecb() -> Iterator[ShortName]:
    tenors = {f"SR_{tenor}": f"{tenor} zero rate, continuous (%)" for tenor in _TENORS}
    start = "B.U2.EUR.4F.G_N_A.SV_C_YM."
    title = "Euro area: AAA government zero curve (ECB)"
    yield ShortName("ecb:aaa-curve", "rates", title, "YC", start + "+".join(tenors), tenors)
    title = "Euro area: 10-year AAA government zero rate (ECB)"
    ten_years = {"SR_10Y": tenors["SR_10Y"]}
    yield ShortName("ecb:aaa-10y", "rates", title, "YC", f"{start}SR_10Y", ten_years)
    title = "Euro area: 3-month Euribor (ECB)"
    yield ShortName("ecb:euribor-3m", "rates", title, "FM", "M.U2.EUR.RT.MM.EURIBOR3MD_.HSTA")


def _oecd() -> Iterator[ShortName]:
    countries = _named(_OECD_COUNTRIES)
    for ending, code, kind in (("", "HPI", ""), ("-real", "RHP", "real ")):
        what = f"{kind}house prices, seasonally adjusted (OECD)"
        key = f"{'+'.join(countries)}.Q.{code}.IX"
        yield ShortName(
            f"oecd:all{ending}", "panel", f"All countries: {what}", _OECD_PRICES, key, countries
        )
        for area, place in countries.items():
            name, key = f"oecd:{_two_letters(area)}{ending}", f"{area}.Q.{code}.IX"
            yield ShortName(name, "index", f"{place}: {what}", _OECD_PRICES, key)
    for area, place in countries.items():
        name, title = f"oecd:{_two_letters(area)}-3m", f"{place}: 3-month interest rate (OECD)"
        yield ShortName(name, "rates", title, _OECD_RATES, f"{area}.M.IR3TIB.PA.....")


def _named(codes: str) -> dict[str, str]:
    from babel import Locale

    names = {**Locale("en").territories, "HK": "Hong Kong"}
    return {code: names[_two_letters(code)] for code in codes.split()}


def _two_letters(code: str) -> str:
    return _aliases().get(code, [code])[0]


def _aliases() -> Mapping[str, list[str]]:
    from babel.core import get_global

    return get_global("territory_aliases")


def _spelling(name: str) -> str:
    return "-".join(text(name).lower().split())


@cache
def _other_spellings() -> dict[str, str]:
    """The two-letter code of each other way to write a country, all in lower case."""
    countries = _named(f"{_BIS_COUNTRIES} {_OECD_COUNTRIES}")
    spellings = {name: _two_letters(code) for code, name in countries.items()}
    known = set(spellings.values())
    for alias, codes in _aliases().items():
        if alias.isalpha() and len(codes) == 1 and codes[0] in known:
            spellings[alias] = codes[0]
    spellings["Turkey"] = "TR"
    return {_spelling(name): code.lower() for name, code in spellings.items()}
