"""A dynamic Nelson-Siegel model, filtered one trade at a time by statsmodels.

The state is three factors and their three unknown means. Inside this module rates are in percent.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from curvelib import _checks as check
from curvelib._checks import Array
from curvelib.dates import Date, day, years_between
from curvelib.errors import CurveError, FitError
from curvelib.methods.nelson_siegel import shapes_of
from curvelib.thin_market._bonds import payments
from curvelib.thin_market._likelihood import PRIOR_MEAN, PRIOR_SD, Likelihood
from curvelib.thin_market.eligibility import checked_trades

_NAMES = [f"{f} {p}" for p in ("reversion", "volatility") for f in ("level", "slope", "hump")]
_BOUNDS = np.log([(0.02, 10)] * 3 + [(5e-4, 0.3)] * 3 + [(1e-4, 0.1)])  # those, and the noise


def _loadings(t: Array, decay: float) -> Array:
    """The continuous spot rate at ``t`` per unit of level, slope and hump, along a last axis."""
    return np.stack(shapes_of(t.ravel(), [np.array(decay)]), axis=-1).reshape(*t.shape, 3)


def _observations(trades: pd.DataFrame, end: pd.Timestamp, decay: float) -> pd.DataFrame:
    """By date: each trade's continuous yield, and its loadings.

    To first order a bond's yield is the mean of its payments' spot rates, weighted by time and
    present value.
    """
    used = trades if "reason" in trades else checked_trades(trades)
    used = used[(used.reason == "") & (used.trade_date <= end)].drop_duplicates()
    if used.empty:
        raise FitError(f"No usable trades up to {end:%Y-%m-%d}. Choose a later date.")
    term, k = years_between(used.trade_date, used.maturity_date), used.frequency.to_numpy(float)
    rate = k * np.log1p(used.yield_pct.to_numpy(float) / 100 / k)
    loadings = np.empty((len(used), 3))
    for run, t, paid in payments(term, used.coupon_pct.to_numpy(float) / 100, k):
        weight = t * paid * np.exp(-rate[run, None] * t)
        loadings[run] = np.vecmat(weight / weight.sum(axis=1, keepdims=True), _loadings(t, decay))
    rows = pd.DataFrame(np.column_stack([100 * rate, loadings]), pd.Index(used.trade_date))
    return rows.sort_index(kind="stable")


@dataclass(frozen=True)
class DynamicModel:
    """Level, slope and hump, each wandering about its own mean; a trade is their curve plus noise.

    Attributes
    ----------
    reversion
        Each factor's speed of return to its mean, a year.
    volatility
        Each factor's shocks, as a decimal rate over the square root of a year.
    noise
        The standard deviation of one trade's yield about the curve, as a decimal.
    decay
        The Nelson-Siegel decay time, in years.

    Examples
    --------
    >>> trades = pd.DataFrame({"trade_date": ["2024-03-01"], "maturity_date": ["2029-03-01"],
    ...                        "coupon_pct": [0], "yield_pct": [6.09], "frequency": [1]})
    >>> model = DynamicModel((0.1, 0.5, 1.0), (0.01, 0.01, 0.01), noise=0.001)
    >>> spot, error = model.filter(trades, ["2024-03-01", "2025-03-01"], [5])
    >>> spot[5].round(3).tolist(), error[5].round(3).tolist()
    ([0.059, 0.059], [0.001, 0.011])
    """

    reversion: tuple[float, ...]
    volatility: tuple[float, ...]
    noise: float
    decay: float = 3.0

    def __post_init__(self) -> None:
        if np.shape(self.reversion) != (3,) or np.shape(self.volatility) != (3,):
            raise CurveError("Give three reversions and three volatilities: level, slope, hump.")
        check.decimals([*self.volatility, self.noise], "volatility and noise", 0.5)
        for value in (*self.reversion, *self.volatility, self.noise, self.decay):
            check.positive(value, "Each parameter of the model")

    def _system(self, rows: pd.DataFrame) -> Any:
        from statsmodels.tsa.statespace.kalman_filter import KalmanFilter

        system = KalmanFilter(k_endog=1, k_states=6, k_posdef=3, tolerance=0)
        system.bind(rows[[0]].to_numpy().copy())
        steps = np.append(years_between(rows.index[:-1], rows.index[1:]), 0)
        kept = np.exp(-np.outer(self.reversion, steps))
        spread = (100 * np.array(self.volatility)) ** 2 / (2 * np.array(self.reversion))
        system["design"] = np.tile(rows[[1, 2, 3]].to_numpy().T, (2, 1))[None]
        system["obs_cov"] = [[(100 * self.noise) ** 2]]
        system["transition"] = np.eye(6)[..., None] * np.vstack([kept, np.ones_like(kept)])
        system["selection"] = np.eye(6, 3)
        system["state_cov"] = np.eye(3)[..., None] * (spread[:, None] * (1 - kept**2))
        start = np.array([0, 0, 0, *PRIOR_MEAN])
        system.initialize_known(start, np.diag([*spread, *np.square(PRIOR_SD)]))
        return system

    @classmethod
    def estimate(cls, trades: pd.DataFrame, date: Date, decay: float = 3.0) -> "DynamicModel":
        """Maximum likelihood, on one currency's usable trades up to ``date``."""
        from scipy.optimize import minimize

        rows = _observations(trades, day(date), check.positive(decay, "decay"))
        if len(rows) < 30 or rows.index.nunique() < 12:
            raise FitError(
                f"Estimating the model needs 30 trades on 12 days; there are {len(rows)} on "
                f"{rows.index.nunique()}. Add history, or give DynamicModel its parameters."
            )

        def model(logs: Array) -> "DynamicModel":
            values = np.exp(logs).tolist()
            return cls(tuple(values[:3]), tuple(values[3:6]), values[6], decay)

        times = years_between(rows.index[0], rows.index)
        likelihood = Likelihood(times, rows[0].to_numpy(), rows[[1, 2, 3]].to_numpy())

        def misfit(logs: Array) -> float:
            values = np.exp(logs)
            return -likelihood(values[:3], 100 * values[3:6], 100 * values[6]) / len(rows)

        best = minimize(
            misfit,
            np.log([0.2, 0.5, 1.0, 0.01, 0.01, 0.01, 0.002]),
            method="L-BFGS-B",
            bounds=_BOUNDS.tolist(),
            tol=1e-7,
            options={"eps": 1e-5},
        )
        if not best.success and np.abs(best.jac).max() > 0.01:
            raise FitError("The likelihood's maximum was not found. Check the trades for outliers.")
        return model(best.x)

    def on_bounds(self) -> list[str]:
        """The parameters within 1% of a limit of :meth:`estimate`: the trades did not fix them."""
        logs = np.log([*self.reversion, *self.volatility, self.noise])
        near = abs(logs[:, None] - _BOUNDS).min(axis=1) < 0.01
        return [name for name, stuck in zip([*_NAMES, "noise"], near, strict=True) if stuck]

    def filter(
        self, trades: pd.DataFrame, dates: Any, maturities: ArrayLike
    ) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Continuous spot rates, and their standard errors: a row a date, a column a maturity.

        Each row uses the trades up to its own date. The errors take the parameters as known.
        """
        t = np.atleast_1d(check.years(maturities, "maturities", zero=False))
        days = pd.DatetimeIndex([day(date) for date in dates], name="date")
        rows = _observations(trades, days.max(), self.decay)
        # A date that is asked for enters as a missing observation, after that day's trades.
        asked = pd.DataFrame([[np.nan, 0, 0, 0]] * len(days), days)
        rows = pd.concat([rows, asked]).sort_index(kind="stable")
        result = self._system(rows).filter()
        at = rows.index.searchsorted(days, side="right") - 1
        loadings = np.tile(_loadings(t, self.decay), 2)
        spot = (loadings @ result.filtered_state[:, at]).T
        variance = np.einsum(
            "mi,ijd,mj->dm", loadings, result.filtered_state_cov[..., at], loadings
        )
        columns = pd.Index(t, name="maturity")
        return pd.DataFrame(spot / 100, days, columns), pd.DataFrame(
            variance**0.5 / 100, days, columns
        )
