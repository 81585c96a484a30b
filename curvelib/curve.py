"""The curve: a method supplies discount factors, and everything else derives from them."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from curvelib import _checks as check
from curvelib._checks import INSTANT, Array
from curvelib.compounding import Compounding, from_continuous
from curvelib.errors import CurveError, FitError
from curvelib.quotes import SAME_TIME, coupon_times, frequencies


class Curve(ABC):
    """Today's price of 1 paid at each future time. Curves are immutable.

    Times are years, of any shape, and results have that shape. A batch of curves adds a
    leading axis of scenarios.

    To add a method, subclass this as a frozen dataclass and write ``_discount``. Override
    ``_intensity`` if it has a closed form, and ``horizon`` if the curve ends.

    Examples
    --------
    >>> import curvelib as cl
    >>> curve = cl.bootstrap(cl.zeros([1, 2], [0.02, 0.03], "continuous"))
    >>> print(f"{curve.forward(1, 2, 'continuous'):.4f}")
    0.0400
    """

    _STEP: ClassVar[float] = 1e-5
    _FRESH: ClassVar[bool] = False  # whether _discount returns an array that may be overwritten

    @abstractmethod
    def _discount(self, t: Array) -> Array:
        """Discount factors at checked times of shape (k,): shape (k,) or (scenarios, k)."""

    def _intensity(self, t: Array) -> Array:
        # Differences look back, so that a year's end belongs to that year; at 0 they look ahead.
        step = np.where(t < 2 * self._STEP, self._STEP, -self._STEP)
        here, near, far = (np.log(self._positive(t + k * step)) for k in range(3))
        slope: Array = (3 * here - 4 * near + far) / (2 * step)
        return slope

    @property
    def horizon(self) -> float:
        """The last time that the curve can price. It is infinite if the curve extrapolates."""
        return np.inf

    def _times(self, t: ArrayLike, name: str) -> Array:
        times = check.years(t, name)
        if self.horizon < np.inf and times.max(initial=0) > self.horizon + SAME_TIME:
            raise CurveError(
                f"This curve ends at {self.horizon:g} years and cannot give a value at "
                f"{times.max():g}. Use longer quotes, or a method that extrapolates."
            )
        return times

    def _positive(self, t: Array) -> Array:
        """Discount factors at checked times of any shape, all of them positive."""
        factors = self._discount(t.ravel())
        if not check.least(factors) > 0:
            bad = ~(factors > 0)
            rows = check.failed_rows(bad)
            raise FitError(
                f"The discount factor at {np.broadcast_to(t.ravel(), bad.shape)[bad].min():g} "
                f"years is zero or negative{in_scenarios(rows)}, so no rate exists there. "
                "Check the quotes and the method's parameters.",
                rows,
            )
        return factors.reshape(factors.shape[:-1] + t.shape)

    def discount(self, t: ArrayLike) -> Array:
        """The discount factor P(t)."""
        return self._positive(self._times(t, "t"))[()]

    def spot(self, t: ArrayLike, compounding: Compounding) -> Array:
        """The rate from today to ``t``: continuously, ``-ln P(t) / t``. At 0, its limit."""
        times = self._times(t, "t")
        terms = times if check.least(times) >= INSTANT else np.maximum(times, INSTANT)
        factors = self._positive(times)
        rate = np.log(factors, out=factors if self._FRESH and factors.ndim else None)
        rate *= -1 / terms
        if terms is not times:
            rate = np.where(times < INSTANT, self.intensity(times), rate)
        return from_continuous(rate, compounding, terms)[()]

    def forward(self, start: ArrayLike, end: ArrayLike, compounding: Compounding) -> Array:
        """The rate from ``start`` to ``end``: continuously, ``ln(P(start)/P(end)) / term``."""
        first, last = self._times(start, "start"), self._times(end, "end")
        try:
            first, last = np.broadcast_arrays(first, last)
        except ValueError:
            raise CurveError("The lengths do not match: give one end for each start.") from None
        check.same_order(start, "starts", end)
        why = "is not after its start. Give a later end"
        check.refuse(last - first < INSTANT, last, "end", why)
        rate = np.log(self._positive(first) / self._positive(last)) / (last - first)
        return from_continuous(rate, compounding, last - first)[()]

    def intensity(self, t: ArrayLike) -> Array:
        """The forward intensity ``-d ln P / dt``. Where it jumps, the value just before ``t``."""
        times = self._times(t, "t")
        rate = self._intensity(times.ravel())
        return rate.reshape(rate.shape[:-1] + times.shape)[()]

    def par(self, t: ArrayLike, frequency: int = 1) -> Array:
        """The rate of a swap to ``t``, paid ``frequency`` times a year, that is worth par."""
        times = self._times(check.years(t, "t", zero=False), "t")
        per_year = check.number(frequencies(frequency), "frequency")
        rates = np.empty_like(self._positive(times.ravel()))
        for column, maturity in enumerate(times.ravel()):
            dates = coupon_times(maturity, per_year)
            factors = self._positive(dates)
            rates[..., column] = (1 - factors[..., -1]) / (factors @ np.diff(dates, prepend=0))
        return rates.reshape(rates.shape[:-1] + times.shape)[()]

    def present_value(self, times: ArrayLike, amounts: ArrayLike) -> Array:
        """The sum of ``amounts`` times their discount factors. Both have shape (k,)."""
        when, cash = check.payments(times, amounts)
        distinct, position = np.unique(when, return_inverse=True)
        return self.discount(distinct) @ np.bincount(position, cash)

    def forward_matrix(self, size: int, compounding: Compounding) -> pd.DataFrame:
        """Forward rates by start (rows, 0 to size - 1) and term (columns, 1 to size).

        It reads the curve to ``2 size - 1`` years. A batch's rows are (scenario, start).
        """
        if check.positive(size, "size") % 1 or size > check.MAX_YEARS / 2:
            raise CurveError(f"size must be a whole number from 1 to 500, not {size:g}.")
        starts, terms = np.arange(int(size)), np.arange(1, int(size) + 1)
        logs = np.log(self.discount(np.arange(2 * size)))
        rate = (logs[..., starts, None] - logs[..., starts[:, None] + terms]) / terms
        rows: pd.Index = pd.Index(starts, name="start")
        if rate.ndim == 3:
            rows = pd.MultiIndex.from_product([range(len(rate)), rows], names=["scenario", "start"])
        values = from_continuous(rate, compounding, terms.astype(float)).reshape(-1, len(terms))
        return pd.DataFrame(values, index=rows, columns=pd.Index(terms, name="term"))


def in_scenarios(rows: ArrayLike) -> str:
    """Words that name a batch's failed rows; none for a single curve."""
    return f" in scenarios {check.listed(rows)}" if np.size(rows) else ""


def require_curve(curve: object) -> None:
    """Refuse anything but a Curve, such as the quotes that it should be made from."""
    if not isinstance(curve, Curve):
        raise CurveError("A Curve is needed here. Make one first, as with curvelib.bootstrap.")
