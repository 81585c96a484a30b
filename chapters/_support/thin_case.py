"""The invented market of the thin-market case, and its exhibits.

Trainees get this file, so it holds no answer.
"""

from itertools import product

import numpy as np
import pandas as pd

import curvelib as cl
from curvelib.dates import window_start
from curvelib.methods.smoothing import smoothed_zeros
from curvelib.thin_market import CurrencyFit, ThinMarket, fit_quarter
from curvelib.thin_market.quarter import WITH

SEPTEMBER, DECEMBER = pd.Timestamp("2025-09-30"), pd.Timestamp("2025-12-31")
UFRS = {SEPTEMBER: 0.062, DECEMBER: 0.060}
PENALTY = 0.0025
US_YIELD, US_TARGET, TARGET = 0.042, 0.02, 0.04
#: A filter on the ten-year yield alone. All are in percentage points.
ESTIMATE, DOUBT, VOLATILITY, NOISE = 9.0, 0.2, 1.0, 0.25
#: The committee's scenario for the growth benchmark, and its two rules.
BENCHMARK = pd.Series([0.057, 0.053, 0.049, 0.046, 0.045], range(2026, 2031))
THRESHOLD, STEP = 0.012, 0.0015
#: The reference pension pays 100 at the end of each of these years.
YEARS = np.arange(11, 51)

LONG_TRADES = pd.DataFrame(
    [
        ("2023-11-14", "2050-12-15", 9.80, "", ""),
        ("2024-03-12", "2035-12-15", 8.90, "", ""),
        ("2024-06-11", "2040-12-15", 9.40, "", ""),
        ("2024-11-05", "2035-12-15", 9.10, "", ""),
        ("2025-02-18", "2035-09-15", 9.05, "callable; make whole", ""),
        ("2025-04-08", "2040-12-15", 9.60, "", ""),
        ("2025-06-09", "2035-12-15", 9.00, "", ""),
        ("2025-08-14", "2036-03-15", 9.90, "callable", ""),
        ("2025-11-18", "2040-12-15", 10.70, "", "set aside by the secretary as too high"),
        ("2025-12-09", "2035-12-15", 10.20, "", ""),
        ("2025-12-09", "2035-12-15", 10.20, "", ""),
    ],
    pd.RangeIndex(1, 12, name="Row"),
    ["trade_date", "maturity_date", "yield_pct", "features", "set_aside"],
)


def _regular(maturity: str, level: float, every: str) -> pd.DataFrame:
    days = pd.date_range("2023-10-03", DECEMBER, freq=every)
    yields = level + 1.1 * (days >= pd.Timestamp("2025-11-01"))
    dates = days.strftime("%Y-%m-%d")
    return pd.DataFrame({"trade_date": dates, "maturity_date": maturity, "yield_pct": yields})


SHORT_TRADES = {2: _regular("2027-12-15", 7.6, "7D"), 5: _regular("2030-12-15", 8.4, "21D")}


def quarter(date: pd.Timestamp, long_trades: pd.DataFrame = LONG_TRADES) -> CurrencyFit:
    """The CAA's method at one of the two dates. Every bond pays 9% a year, in two halves."""
    trades = pd.concat([*SHORT_TRADES.values(), long_trades], ignore_index=True)
    market = ThinMarket(
        trades=trades.assign(coupon_pct=9.0),
        us_yields=pd.Series(US_YIELD, pd.DatetimeIndex([date])),
        inflation_target=TARGET,
        us_inflation=US_TARGET,
        ufr=UFRS[date],
        penalty=PENALTY,
        simulated=True,
    )
    return fit_quarter({"XTS": market}, date)["XTS"]


def pension(fit: CurrencyFit, ufr: float, alpha: float) -> float:
    """The reference pension's value, with sovereign risk, on the data of ``fit``."""
    zeros = smoothed_zeros(fit.quotes[WITH], fit.penalty, fit.llp)
    return float(100 * cl.smith_wilson(zeros, ufr, alpha, fit.llp).discount(YEARS).sum())


def long_trades() -> pd.DataFrame:
    """Exhibit 1: every trade in a bond of over five years."""
    notes = LONG_TRADES.features.str.replace("; make whole", ", with a make-whole clause")
    columns = {
        "Traded": pd.to_datetime(LONG_TRADES.trade_date),
        "Matures": pd.to_datetime(LONG_TRADES.maturity_date),
        "Yield, %": LONG_TRADES.yield_pct,
        "Note": (notes + LONG_TRADES.set_aside).str.capitalize(),
    }
    return pd.DataFrame(columns)


def short_bonds() -> pd.DataFrame:
    """Exhibit 2: how often the two short bonds traded, and their mean yields."""
    rows = {}
    for term, trades in SHORT_TRADES.items():
        days = pd.to_datetime(trades.trade_date)
        windows = {m: trades.yield_pct[days >= window_start(DECEMBER, m)] for m in (3, 6, 12, 24)}
        rows[term] = {
            "Days traded": len(windows[24]),
            "Latest": trades.yield_pct.iloc[-1],
            **{f"{months} months": window.mean() for months, window in windows.items()},
        }
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="Term, years"))


def values(old: CurrencyFit, new: CurrencyFit) -> pd.DataFrame:
    """Exhibit 3: the pension on each quarter's data, UFR and alpha."""
    fits = {"September": old, "December": new}
    rows = {
        f"{first}'s UFR, {second}'s alpha": {
            f"{month}'s data": pension(fit, fits[first].ufr, fits[second].own_alpha)
            for month, fit in fits.items()
        }
        for first, second in product(fits, repeat=2)
    }
    return pd.DataFrame(list(rows.values()), pd.Index(list(rows), name="Assumptions")).round(1)


def extract(fit: CurrencyFit) -> dict[str, float]:
    """Three figures from the files with sovereign risk, as quoted, and one from a member."""
    curve = fit.curves[WITH]
    cell = round(100 * float(curve.forward(10, 20, "continuous")), 3)
    return {
        "ten": round(float(curve.discount(10)), 5),
        "twenty": round(float(curve.discount(20)), 5),
        "cell": cell,
        "member": 100 / (1 + cell / 100) ** 10,
    }


def findings(fit: CurrencyFit) -> pd.DataFrame:
    """Exhibit 4: the checks that were not passed."""
    failed = fit.checks[fit.checks.status != "pass"]
    limits = failed.low.where(failed.value < failed.low, failed.high)
    columns = {"Value": failed.value, "Limit": limits, "Verdict": failed.status}
    return pd.DataFrame(columns).set_axis(pd.Index(failed.check, name="Check"))
