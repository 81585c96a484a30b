"""Which trades may be used, and the reason for each that may not."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from curvelib.dates import Date, day, window_start, years_between
from curvelib.errors import DataError
from curvelib.thin_market._bonds import yield_at

#: The CAA's appendix D, and tax-free bonds, whose yields are not comparable with the rest.
EXCLUDED = (
    *("callable", "putable", "convertible", "sinkable", "extendable", "perpetual"),
    *("variable coupon", "inflation linked", "tax free"),
)
_PLAIN = ("", "none", "plain", "fixed", "bullet", "make whole")
_SPELLINGS = {
    "puttable": "putable",
    "extendible": "extendable",
    "amortising": "sinkable",
    "amortizing": "sinkable",
    "floating": "variable coupon",
    "index linked": "inflation linked",
}


def _features(text: str) -> list[str]:
    words = [re.sub(r"[\s_-]+", " ", part).strip() for part in re.split("[;,]", text.lower())]
    harmless = (*_PLAIN, "callable") if "make whole" in words else _PLAIN
    return [_SPELLINGS.get(word, word) for word in words if word not in harmless]


def _faults(bad: Any, column: str, message: str, values: "pd.Series[Any]") -> list[str]:
    """A line for each of the first few bad rows. ``message`` is formatted with the value."""
    wrong = values[bad]
    lines = [f"row {row}, column {column}: {message.format(v)}" for row, v in wrong[:5].items()]
    return lines + [f"column {column}: likewise {len(wrong) - 5:,} more rows."] * (len(wrong) > 5)


def checked_trades(table: pd.DataFrame, frequency: int = 2) -> pd.DataFrame:
    """A copy with the optional columns filled in, and the ``reason`` that a row itself gives.

    Raises DataError for faults that need no valuation date, naming rows by the table's index.
    """
    given = "yield_pct" if "yield_pct" in table else "clean_price_per_100"
    if lacking := {"trade_date", "maturity_date", "coupon_pct", given} - set(table):
        names = ", ".join(sorted(lacking)).replace("clean_price_per_100", "yield_pct")
        raise DataError(f"the trades have no column {names}. Add it.")
    trades = table.copy() if table.index.is_unique else table.reset_index(drop=True)
    for name in ("trade_date", "maturity_date"):
        dates = pd.to_datetime(trades[name], format="ISO8601", errors="coerce")
        trades[name] = dates.dt.normalize()
    for name in ("bond", "features", "set_aside"):
        trades[name] = trades[name].fillna("").astype(str) if name in trades else ""
    trades["frequency"] = trades.frequency.fillna(frequency) if "frequency" in trades else frequency

    kinds = {text: _features(text) for text in trades.features.unique()}
    unknown = [text for text, words in kinds.items() if set(words) - set(EXCLUDED)]
    advice = f"{{!r}} is not known. Leave it blank, or use: make whole, {', '.join(EXCLUDED)}."
    faults = _faults(trades.features.isin(unknown), "features", advice, trades.features)
    named = {text: f"ineligible: {', '.join(w)}" if w else "" for text, w in kinds.items()}
    reason = trades.features.map(named).astype(str)
    aside = ~trades.set_aside.str.strip().str.lower().isin(["", "0", "no", "n", "false"])
    trades["reason"] = reason.mask(aside & (reason == ""), "set aside: " + trades.set_aside)

    live, remedy = trades.reason == "", "Correct it, or give a reason in a set_aside column."
    for name in ("trade_date", "maturity_date", "coupon_pct", given):
        blank = trades[name].isna() & (live | (name == "trade_date"))
        faults += _faults(blank, name, "blank or unreadable. Fill it in.", trades[name])
    term = years_between(trades.trade_date, trades.maturity_date)
    for bad, why in [
        (term <= 0, "the bond had matured, on {:%Y-%m-%d}, when it was traded."),
        (term > 105, "{:%Y-%m-%d} is over a century after the trade."),
    ]:
        faults += _faults(live & bad, "maturity_date", f"{why} {remedy}", trades.maturity_date)
    if given != "yield_pct":
        columns = (trades.coupon_pct / 100, trades[given] / 100, trades.frequency)
        coupon, clean, k = (column.to_numpy(float) for column in columns)
        rate = yield_at(np.clip(term, 1e-3, 105), coupon, clean, k)
        trades["yield_pct"] = np.where(np.isnan(term + coupon + clean), np.nan, 100 * rate)
    for name, values, low in [(given, trades.yield_pct, -5), ("coupon_pct", trades.coupon_pct, 0)]:
        absurd = live & (term > 0) & ((values < low) | (values > 75))
        why = f"a rate of {{:g}}% is absurd: the range is {low}% to 75%. {remedy}"
        faults += _faults(absurd, name, why, values)
    if faults:
        raise DataError(*faults)
    if (unnamed := (trades.bond == "") & live).any():
        terms = trades[unnamed]
        due = np.datetime_as_string(terms.maturity_date.to_numpy(), "D")
        trades.loc[unnamed, "bond"] = terms.coupon_pct.map("{:g}% ".format) + due
    return trades


def screen(
    trades: pd.DataFrame,
    date: Date,
    events: Mapping[Any, str] | None = None,
    max_deviation: float = 0.1,
) -> pd.DataFrame:
    """One currency's trades of the two years to ``date``, each with a ``reason``: "" if usable.

    Parameters
    ----------
    trades
        Columns ``trade_date``, ``maturity_date``, ``coupon_pct``, and ``yield_pct`` or
        ``clean_price_per_100``; optionally the others of trades.csv.
    date
        The valuation date. Later trades are dropped.
    events
        Downgrades and restructurings, as ``{date: description}``. From its date, an event sets
        aside every earlier trade.
    max_deviation
        A usable yield this far from the median, as a decimal, raises DataError.

    Examples
    --------
    >>> trades = pd.DataFrame({"trade_date": "2024-11-05", "maturity_date": "2030-06-15",
    ...                        "coupon_pct": 6, "yield_pct": [6.4, 6.4, 7.1],
    ...                        "features": ["", "", "callable"]})
    >>> screen(trades, "2024-12-31").reason.tolist()
    ['', 'duplicate: repeats an earlier row', 'ineligible: callable']
    """
    end, every = day(date), checked_trades(trades)
    recent = every[every.trade_date.between(window_start(end, 24), end)]
    rules = [(recent.maturity_date <= end, "matured: repaid by the valuation date")]
    for when, what in sorted((day(when), what) for when, what in (events or {}).items()):
        if when <= end:
            rules.append((recent.trade_date < when, f"before an event: {what}, {when:%Y-%m-%d}"))
    rules.append((recent.duplicated(), "duplicate: repeats an earlier row"))
    reason = recent.reason
    for applies, why in rules:
        reason = reason.mask(applies & (reason == ""), why)

    usable = recent.yield_pct[reason == ""]
    middle = usable.median() if len(usable) else 0.0
    why = (
        f"{{:g}}% is absurd beside the median yield of {middle:g}%. Correct it, give a reason "
        f"in a set_aside column, or raise max_deviation_pct from {100 * max_deviation:g}."
    )
    if faults := _faults((usable - middle).abs() > 100 * max_deviation, "yield_pct", why, usable):
        raise DataError(*faults)
    return recent.assign(reason=reason)
