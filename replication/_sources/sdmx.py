"""A series from the BIS, Eurostat, the ECB or the OECD, by its short name or its SDMX key."""

import re
from dataclasses import dataclass
from functools import partial

from replication._sources import short_names
from replication._sources.addresses import service_address, without_secrets
from replication._sources.remote import Remote, entry_name
from replication._sources.sdmx_replies import observations
from replication._sources.short_names import ShortName
from replication._text import listed, quoted
from replication.errors import InputError

_MAX_BYTES = 100_000_000
_KEY = re.compile(r"(?=.*\w)[\w$@+.-]{1,1000}|\.{3,}|", re.ASCII)


@dataclass(frozen=True)
class _Service:
    """An SDMX 2.1 service.

    Attributes:
        csv: Its own word for CSV with the attributes, and labels where it gives them apart.
        bare_csv: How to ask for codes and values alone.
        flow: What its dataflows' names look like, which tells them from mistyped short names.
        everything: What follows a dataflow to ask for all of it.
        quota: Its limit on requests, where waiting for seconds would only use more of it.
    """

    publisher: str
    address: str
    csv: str
    bare_csv: str
    flow: str
    everything: str
    example: str
    quota: str = ""


SERVICES = {
    "bis": _Service(
        "the BIS",
        "https://stats.bis.org/api/v1",
        "format=csv",
        "format=csv&detail=dataonly",
        r"(BIS,)?(WS|BIS)_\w+(,[\d.]+)?",
        "/all",
        "WS_SPP/Q.NL.N.628",
    ),
    "eurostat": _Service(
        "Eurostat",
        "https://ec.europa.eu/eurostat/api/dissemination/sdmx/2.1",
        "format=SDMX-CSV",
        "format=SDMX-CSV",
        r"(?=.*[_\d])[A-Z][\w$]+|TIPS\w+",
        "",
        "prc_hpi_q/Q.TOTAL.I15_Q.NL",
    ),
    "ecb": _Service(
        "the ECB",
        "https://data-api.ecb.europa.eu/service",
        "format=csvdata",
        "format=csvdata&detail=dataonly",
        r"[A-Z][A-Z\d_]{1,15}|[A-Z.]+,\w+(,[\d.]+)?",
        "",
        "YC.B.U2.EUR.4F.G_N_A.SV_C_YM.SR_10Y",
    ),
    "oecd": _Service(
        "the OECD",
        "https://sdmx.oecd.org/public/rest",
        "format=csvfilewithlabels",
        "format=csvfile",
        r"[A-Z][\w.]*,[\w@]+(,[\d.]*)?",
        "/all",
        "OECD.ECO.MPD,DSD_AN_HOUSE_PRICES@DF_HOUSE_PRICES,1.0/NLD.Q.HPI.IX",
        "the OECD allows 60 downloads an hour, so wait an hour; oecd:all has every country in one",
    ),
}
# Version 0.2 gave the first name to the second series, which keeps that folder in the cache.
_MISNAMED, _PER_DWELLING = "bis:NL-monthly", "bis:NL-per-dwelling"
_NO_INDEX = f"is the average price per dwelling ({_PER_DWELLING}), and no price index"


def remote(source: str) -> Remote:
    prefix, _, written = source.strip().partition(":")
    prefix = prefix.lower()
    service = SERVICES[prefix]
    short = short_names.find(prefix, written)
    flow, key = (short.flow, short.key) if short else _flow_and_key(prefix, written)
    query = f"{flow}/{key}" if key else flow
    name = short.name if short else f"{prefix}:{query}"
    cached_as = _MISNAMED if name == _PER_DWELLING else name
    return Remote(
        service=prefix,
        entry=entry_name(cached_as.partition(":")[2], f"{cached_as} {query}"),
        name=name,
        fetch_as=name,
        publisher=service.publisher,
        locate=partial(
            service_address,
            f"REPLICATION_{prefix.upper()}_URL",
            service.address,
            f"/data/{query}{'' if key else service.everything}",
            service.bare_csv if short else service.csv,
        ),
        accept=partial(_accept, flow, key, short),
        if_missing="that the series is published, and its dataflow and key",
        max_bytes=_MAX_BYTES,
        quota=service.quota,
        formerly=(remote(_PER_DWELLING), _NO_INDEX) if name == _MISNAMED else None,
    )


def _flow_and_key(prefix: str, written: str) -> tuple[str, str]:
    service = SERVICES[prefix]
    # The ECB joins a dataflow to its key with a dot; a dataflow's version has a dot too.
    mark = "/" if re.search("[/,]", written) else "."
    flow, _, key = written.strip().partition(mark)
    flow = flow.upper()
    # The BIS's files write a key with colons. Only Eurostat has codes in lower case.
    key = "" if key.lower() == "all" else key.replace(":", ".")
    key = key if prefix == "eurostat" else key.upper()
    if len(flow) <= 200 and re.fullmatch(service.flow, flow, re.ASCII) and _KEY.fullmatch(key):
        return flow, key
    near = short_names.nearest(prefix, written)
    raise InputError(
        f"{quoted(without_secrets(written))} is neither a short name, such as {listed(near)}, nor "
        f"a dataflow and key, such as {prefix}:{service.example}; `replication catalogue {prefix}` "
        "lists the short names"
    )


def _accept(flow: str, key: str, short: ShortName | None, reply: bytes) -> bytes:
    found = observations(reply, flow, key)
    return short.table(found) if short else reply
