"""A quarter's run: each currency's curve with and without sovereign risk, and its checks."""

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
import pandas as pd

from curvelib._checks import Array
from curvelib.assumptions.sovereign import sovereign_premium
from curvelib.assumptions.ufr import caa_ufr
from curvelib.dates import Date, day
from curvelib.errors import CurveError, DataError, FitError
from curvelib.methods.convergence import Convergence
from curvelib.methods.smith_wilson import SmithWilson, smith_wilson
from curvelib.quotes import Quotes
from curvelib.thin_market.eligibility import screen
from curvelib.thin_market.observable import observable_quotes, observable_set

VERSIONS = WITH, WITHOUT = "with-sovereign", "without-sovereign"
YEARS = 120
US_YIELD_DAYS = 31  # an older US yield is flagged for review


@dataclass(frozen=True, eq=False, kw_only=True)
class ThinMarket:
    """One currency's data, and the keys of its table in assumptions.toml as decimals.

    ``trades`` and ``macro`` have their files' columns. ``us_yields`` holds ten-year yields as
    decimals, by date. A given ``ufr`` or ``sovereign_premium`` replaces the estimate.
    """

    trades: pd.DataFrame = field(repr=False)
    macro: pd.DataFrame | None = field(default=None, repr=False)
    us_yields: "pd.Series[float] | None" = field(default=None, repr=False)
    name: str = ""
    inflation_target: float | None = None
    us_inflation: float = 0.02
    us_dollar: bool = False
    ufr: float | None = None
    sovereign_premium: float | None = None
    penalty: float = 0.0
    events: Mapping[datetime.date, str] = field(default_factory=dict)
    max_deviation: float = 0.1
    min_forward: float | None = None
    max_forward: float | None = None
    simulated: bool = False


@dataclass(frozen=True, eq=False)
class CurrencyFit:
    """One currency's result. ``quotes`` and ``curves`` are keyed by version.

    ``trades`` comes from :func:`screen`, and ``points`` from :func:`observable_set`. ``workings``
    names each input of the UFR and the premium, with its unit. ``own_alpha`` is the least that
    this currency would need alone. ``checks`` has a ``status`` of pass, review or refuse.
    """

    market: ThinMarket
    date: datetime.date
    trades: pd.DataFrame = field(repr=False)
    points: pd.DataFrame = field(repr=False)
    ufr: float
    llp: float
    premium: float
    workings: dict[str, float] = field(repr=False)
    quotes: dict[str, Quotes] = field(repr=False)
    curves: dict[str, SmithWilson] = field(repr=False)
    own_alpha: float

    def yield_errors(self, version: str = WITH) -> Array:
        """Each point's yield on the curve less its observed yield, as continuous decimals."""
        quotes = self.quotes[version]
        fitted = replace(
            quotes, prices=quotes.cash_flows @ self.curves[version].discount(quotes.times)
        )
        return fitted.yields("continuous") - quotes.yields("continuous")

    @property
    def checks(self) -> pd.DataFrame:
        """One row a check: ``value``, the ``low`` and ``high`` allowed, and ``status``."""
        return _checks(self)


def _ufr(market: ThinMarket, date: pd.Timestamp) -> dict[str, float]:
    if market.ufr is not None:
        return {"ufr_pct": 100 * market.ufr}
    remedy = "Complete the macro file, or state ufr_pct for this currency."
    if market.macro is None or market.inflation_target is None:
        raise CurveError(f"the UFR needs short rates, inflation and an inflation target. {remedy}")
    ended = (date + pd.Timedelta(days=1)).year - 1
    series = market.macro.set_index("year").sort_index().loc[:ended] / 100
    year = max([ended - 2, *series.dropna().index[-1:]])  # statistics may be two years late
    window = series.reindex(range(year - 14, year + 1))
    for name, words in [("inflation_pct", "inflation"), ("short_rate_pct", "short rate")]:
        if gaps := ", ".join(map(str, window.index[window[name].isna()])):
            raise CurveError(
                f"the {words} series ({name}) is missing for {gaps}; the UFR needs "
                f"{year - 14} to {year}. {remedy}"
            )
    ufr = caa_ufr(window.short_rate_pct, window.inflation_pct, market.inflation_target, year)
    return {
        "real_rate_last_year": year,
        "macro_lag_years": ended - year,
        "real_rate_pct": 100 * (ufr - market.inflation_target),
        "inflation_target_pct": 100 * market.inflation_target,
        "ufr_pct": 100 * ufr,
    }


def us_advice(date: datetime.date) -> str:
    """How to supply the US yield at ``date``."""
    return (
        "Put a us_yields.csv in the data folder, with the columns date and yield_10y_pct and a "
        f"row for {date:%Y-%m-%d} (the ten-year Treasury yield, FRED's DGS10)"
    )


def _premium(market: ThinMarket, quotes: Quotes, date: pd.Timestamp) -> dict[str, float]:
    if market.sovereign_premium is not None:
        return {"premium_deducted_pct": 100 * market.sovereign_premium}
    remedy = "or state sovereign_premium_pct for this currency."
    us = pd.Series() if market.us_yields is None else market.us_yields.sort_index().loc[:date]
    if us.empty or (age := (date - us.index[-1]).days) > 366:
        raise CurveError(f"no US yield in the year to {date:%Y-%m-%d}. {us_advice(date)}, {remedy}")
    target = market.us_inflation if market.us_dollar else market.inflation_target
    if target is None:
        raise CurveError(f"the sovereign premium needs an inflation target. Give one, {remedy}")
    local = float(np.interp(10, quotes.maturities, quotes.yields("semiannual")))
    premium = sovereign_premium(local, us.iloc[-1], target - market.us_inflation)
    return {
        "local_10y_yield_pct": 100 * local,
        "us_10y_yield_pct": 100 * us.iloc[-1],
        "us_yield_age_days": age,
        "inflation_differential_pct": 100 * (target - market.us_inflation),
        "premium_estimate_pct": 100 * premium,
        "premium_deducted_pct": 100 * max(premium, 0.0),
    }


def _fit_from(fit: CurrencyFit, floor: float) -> CurrencyFit:
    """Both curves, at the least alpha from ``floor`` with which both converge."""
    while True:
        rule = replace(Convergence.caa(), floor=floor, decimals=6)
        curves = {
            version: smith_wilson(quotes, fit.ufr, rule, fit.llp, penalty=fit.market.penalty)
            for version, quotes in fit.quotes.items()
        }
        if len(alphas := {float(curve.alpha) for curve in curves.values()}) == 1:
            return replace(fit, curves=curves, own_alpha=fit.own_alpha or max(alphas))
        floor = max(alphas)


def _alpha(fit: CurrencyFit) -> float:
    return float(fit.curves[WITH].alpha)


def _alone(market: ThinMarket, date: pd.Timestamp) -> CurrencyFit:
    trades = screen(market.trades, date, market.events, market.max_deviation)
    points = observable_set(trades, date)
    if points.bucket.nunique() < 2:
        raise FitError(
            f"only a single bond or maturity ({points.bonds[0]:.60}) has usable trades in the two "
            f"years to {date:%Y-%m-%d}. A curve needs at least two maturities: add other bonds."
        )
    quotes = observable_quotes(points)
    workings = _ufr(market, date) | _premium(market, quotes, date)
    ufr, premium = workings["ufr_pct"] / 100, workings["premium_deducted_pct"] / 100
    both = {WITH: quotes, WITHOUT: quotes.shifted(-premium)}
    llp = float(points.longest.max())
    fit = CurrencyFit(market, date.date(), trades, points, ufr, llp, premium, workings, both, {}, 0)
    return _fit_from(fit, Convergence.caa().floor)


@contextmanager
def _noting(code: str, problems: list[str]) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        problems += [f"{code}: trades, {line}" for line in error.problems]
    except CurveError as error:
        problems.append(f"{code}: {error}".replace("pass a penalty", "set penalty_bp"))


def fit_quarter(markets: Mapping[str, ThinMarket], date: Date) -> dict[str, CurrencyFit]:
    """The CAA's method at ``date``, for currencies that share the least alpha that suits all.

    Simulated markets share an alpha only among themselves, so they never shape a real curve.
    Raises DataError, with every currency's fault, if a curve cannot be made. A curve that is
    made may still fail its ``checks``.

    Examples
    --------
    >>> trades = pd.DataFrame({"trade_date": "2024-11-05", "coupon_pct": 6, "yield_pct": [6, 7],
    ...                        "maturity_date": ["2027-06-15", "2034-06-15"]})
    >>> market = ThinMarket(trades=trades, ufr=0.05, sovereign_premium=0.01)
    >>> fit = fit_quarter({"ABC": market}, "2024-12-31")["ABC"]
    >>> print(f"{fit.llp:.2f} {fit.curves['with-sovereign'].forward(99, 100, 'annual'):.4f}")
    9.45 0.0500
    """
    end, fits = day(date), {}
    problems: list[str] = []
    for code, market in markets.items():
        with _noting(code, problems):
            fits[code] = _alone(market, end)
    # Convergence is not monotone in alpha, so the largest is tried on each until none wants more.
    for simulated in (False, True):
        group = [code for code in fits if markets[code].simulated == simulated]
        while not problems and len(alphas := {_alpha(fits[code]) for code in group}) > 1:
            for code in group:
                with _noting(code, problems):
                    fits[code] = _fit_from(fits[code], max(alphas))
    if problems:
        raise DataError(*problems)
    return fits


def _checks(fit: CurrencyFit) -> pd.DataFrame:
    market, points, t = fit.market, fit.points, np.arange(1, YEARS + 1)
    rows: list[tuple[str, float, float, float, str]] = []

    def add(
        name: str, value: float, low: float = -np.inf, high: float = np.inf, failure: str = "review"
    ) -> None:
        rows.append((name, value, low, high, "pass" if low <= value <= high else failure))

    insist = partial(add, failure="refuse")
    for version, curve in fit.curves.items():
        rates = np.append(fit.quotes[version].yields("annual"), fit.ufr)
        low = min(0.0, rates.min() - 0.02) if market.min_forward is None else market.min_forward
        high = rates.max() + 0.1 if market.max_forward is None else market.max_forward
        forwards, errors = 100 * curve.forward(t - 1, t, "annual"), 1e4 * fit.yield_errors(version)
        gap = 1e4 * abs(float(curve.forward(fit.llp + 9, fit.llp + 10, "annual")) - fit.ufr)
        insist(f"Lowest one-year forward, {version}, %", forwards.min(), low=100 * low)
        insist(f"Highest one-year forward, {version}, %", forwards.max(), high=100 * high)
        insist(f"Gap to the UFR at LLP + 10, {version}, bp", round(gap, 6), high=3)
        add(f"Largest step in the forwards, {version}, %", abs(np.diff(forwards)).max(), high=3)
        add(f"Largest yield error, {version}, bp", abs(errors).max(), high=50)
        add(f"Mean yield error, {version}, bp", errors.mean(), -25, 25)
    reasons, known = fit.trades.reason, fit.workings
    terms = fit.trades[reasons == ""].groupby("bond")[["maturity_date", "coupon_pct"]].nunique()
    add("Maturities observed", points.bucket.nunique(), low=4)
    add("Trades behind the longest point", points.trades.iloc[-1], low=3)
    add("Age of the latest trade, days", (day(fit.date) - points.last_trade.max()).days, high=92)
    add("Widest range of yields in one average, bp", points.yield_range_bp.max(), high=300)
    add("Duplicate trades left out", reasons.str.startswith("duplicate").sum(), high=0)
    add("Bonds with conflicting terms", (terms.max(axis=1) > 1).sum(), high=0)
    if market.ufr is None:
        add("Years by which the macro series lag", known["macro_lag_years"], high=1)
    if market.sovereign_premium is None:
        add("Age of the US yield, days", known["us_yield_age_days"], high=US_YIELD_DAYS)
        add("Estimated sovereign premium, %", known["premium_estimate_pct"], low=0)
        distance = (points.maturity - 10).abs().min()  # the premium is read at ten years
        add("Distance from ten years to the nearest bond, years", distance, high=3)
    return pd.DataFrame(rows, columns=["check", "value", "low", "high", "status"])
