"""The kind, tenors and months of some interest rates."""

from typing import TypedDict

from replication.rates import RateHistory

_KINDS = {"par": "par yields", "zero": "continuously compounded zero rates"}
_SHOWN = 14


class Report(TypedDict):
    name: str
    kind: str
    start: str | None
    end: str | None
    months: int | None
    tenors: list[float]
    notices: list[str]
    yields: dict[str, list[float]]


def report_on(rates: RateHistory) -> Report:
    yields = rates.yields
    months = list(map(str, yields.index)) if rates.is_dated else [None]
    return {
        "name": rates.name,
        "kind": rates.kind,
        "start": months[0],
        "end": months[-1],
        "months": len(yields) if rates.is_dated else None,
        "tenors": list(yields.columns),
        "notices": list(rates.notices),
        "yields": {m or "any": list(row) for m, row in zip(months, yields.to_numpy(), strict=True)},
    }


def tenor_name(years: float) -> str:
    if years < 0.075:
        return f"{365 * years:.0f}D"
    return f"{round(12 * years, 1):g}M" if years < 0.999 else f"{round(years, 2):g}Y"


def as_text(report: Report) -> str:
    start, end, tenors, curves = report["start"], report["end"], report["tenors"], report["yields"]
    sample = (
        f"{report['months']:,} months, {start} to {end}" if start else "one curve, for any date"
    )
    lines = {"Rates": report["name"], "Kind": _KINDS[report["kind"]], "Sample": sample}
    lines["Tenors"] = f"{len(tenors)}" + (f", of which {_SHOWN} are shown" * (len(tenors) > _SHOWN))
    ends = list(dict.fromkeys([start or "any", end or "any"]))
    table = [f"{'Tenor':<23}" + "".join(f"{month:>10}" for month in ends)]
    for at in sorted({round(n * (len(tenors) - 1) / (_SHOWN - 1)) for n in range(_SHOWN)}):
        rates = (f"{curves[month][at]:.3%}".replace("nan%", "") for month in ends)
        table.append(f"{tenor_name(tenors[at]):<23}" + "".join(f"{rate:>10}" for rate in rates))
    return "\n".join([*(f"{label:<23}{value}" for label, value in lines.items()), "", *table])
