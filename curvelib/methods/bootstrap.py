"""The bootstrap: one constant forward rate from each quote to the next."""

from dataclasses import dataclass, field

import numpy as np

from curvelib._checks import Array, failed_rows, frozen
from curvelib._doubts import doubt_forwards
from curvelib.curve import Curve, in_scenarios
from curvelib.errors import FitError
from curvelib.quotes import Quotes, implied_rate, require_quotes


@dataclass(frozen=True, eq=False)
class PiecewiseForward(Curve):
    """A forward intensity that is constant up to each knot. The curve ends at the last one."""

    knots: Array = field(repr=False)  # (n,), rising and positive
    forwards: Array = field(repr=False)  # (n,) or (scenarios, n), continuous

    def __post_init__(self) -> None:
        frozen(self.knots)
        frozen(self.forwards)

    @property
    def horizon(self) -> float:
        return float(self.knots[-1])

    def _segment(self, t: Array) -> np.ndarray:
        return np.searchsorted(self.knots[:-1], t)

    def _discount(self, t: Array) -> Array:
        to_knots = np.cumsum(self.forwards * np.diff(self.knots, prepend=0), axis=-1)
        i = self._segment(t)
        factors: Array = np.exp(self.forwards[..., i] * (self.knots[i] - t) - to_knots[..., i])
        return factors

    def _intensity(self, t: Array) -> Array:
        return self.forwards[..., self._segment(t)]


def bootstrap(quotes: Quotes) -> Curve:
    """The market's curve: it reprices every quote, with constant forwards between them.

    It makes no assumption past the longest quote, and refuses to price anything there.

    Examples
    --------
    >>> import curvelib as cl
    >>> market = bootstrap(cl.swaps([1, 2], [0.02, 0.03]))
    >>> market.discount([1, 2]).round(6)
    array([0.980392, 0.942319])
    """
    require_quotes(quotes)
    quotes._require_distinct()
    forwards = np.zeros(quotes.prices.shape)
    logs = np.zeros((*forwards.shape[:-1], len(quotes) + 1))  # -ln P at 0 and at each maturity
    knots, (flows, times) = np.append(0, quotes.maturities), quotes._own()
    for i, t in enumerate(times):
        # Value each payment up to the last knot solved so far, and then solve for the rest.
        known = np.minimum(t, knots[i])
        before = np.searchsorted(knots[1 : i + 1], known)
        partly = forwards[..., before] * (known - knots[before])
        values = flows[..., i, :] * np.exp(-logs[..., before] - partly)
        elapsed = np.minimum(t, knots[i + 1]) - known
        unpaid = quotes.prices[..., i] - values[..., elapsed == 0].sum(axis=-1)
        forwards[..., i] = implied_rate(values[..., elapsed > 0], elapsed[elapsed > 0], unpaid)
        logs[..., i + 1] = logs[..., i] + forwards[..., i] * (knots[i + 1] - knots[i])
    failed = ~np.isfinite(forwards)
    if failed.any():
        rows = failed_rows(failed)
        maturity = np.broadcast_to(quotes.maturities, failed.shape)[failed].min()
        raise FitError(
            f"The quote at {maturity:g} years needs a negative discount factor"
            f"{in_scenarios(rows)}: its earlier coupons already cost more than its price. "
            "Check that quote and those before it.",
            rows,
        )
    if forwards.ndim == 1:
        doubt_forwards(forwards.min(), forwards.max(), logs[-1] / knots[-1])
    return PiecewiseForward(quotes.maturities, forwards)
