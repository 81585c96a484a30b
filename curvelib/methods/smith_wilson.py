"""Smith-Wilson: the smoothest curve that reprices the quotes and tends to the UFR.

Symbols and labels are chapter 2's. With ``w = ln(1 + UFR)``, payment times ``u``, cash flows ``C``
and prices ``m``::

    P(t) = exp(-w t) (1 + g(t))                           eq-sw-form
    g(t) = sum_j b_j H(t, u_j),   b = Q' zeta             eq-sw-sum
    (Q H Q') zeta = m - Q 1,      Q = C diag(exp(-w u))   eq-sw-system

While fitting, every array has a leading axis of scenarios, of length 1 where all share it.
"""

import math
from dataclasses import dataclass, field
from typing import ClassVar

import numpy as np

from curvelib import _checks as check
from curvelib._checks import Array, Mask, frozen
from curvelib._doubts import doubt_levels, long_run_rate
from curvelib.curve import Curve, in_scenarios
from curvelib.errors import CurveError, FitError
from curvelib.methods._stacks import agree, apply, in_runs, solve
from curvelib.methods._wilson_faults import cause
from curvelib.methods._wilson_sums import Matrix, scaled, sums
from curvelib.methods.convergence import MAX_ALPHA, Convergence, checked_alpha, smallest_alpha
from curvelib.quotes import Quotes, liquid_part

_REPRICING = 1e-9  # per 1 nominal
_BETWEEN = np.linspace(0, 1, 41)[1:-1]  # where else, as shares of the LLP, the sign is checked


def kernel(t: Array, u: Array, alpha: Array) -> Array:
    """``H = alpha min(t, u) - exp(-alpha max) sinh(alpha min)``, for each alpha: eq-sw-kernel."""
    # exp(-a max) sinh(a min) = exp(-a |t - u|) (1 - exp(-2 a min)) / 2, which cannot overflow.
    at, au = alpha[:, None, None] * t[:, None], alpha[:, None, None] * u
    result: Array = np.exp(-np.abs(at - au))
    result *= np.maximum(np.expm1(-2 * at) / 2, np.expm1(-2 * au) / 2)
    result += np.minimum(at, au)
    return result


def _kernel_slope(t: Array, u: Array, alpha: Array) -> Array:
    a, apart = alpha[:, None, None], np.subtract.outer(t, u)
    close, distant = np.exp(-a * np.abs(apart)), np.exp(-a * np.add.outer(t, u))
    result: Array = a * np.where(apart < 0, 1 - (close + distant) / 2, (close - distant) / 2)
    return result


@dataclass(frozen=True, eq=False)
class SmithWilson(Curve):
    """A fitted Smith-Wilson curve.

    Attributes
    ----------
    ufr, llp
        The ultimate forward rate, annually compounded, and the last liquid point.
    alpha
        The speed of convergence: one a scenario in a batch.
    times, weights
        The payment times ``u`` and their coefficients ``b``.
    valid
        For each scenario that was given, whether this batch holds it.
    """

    ufr: float
    llp: float
    alpha: float | Array
    times: Array = field(repr=False)
    weights: Array = field(repr=False)
    valid: Mask = field(repr=False)
    _FRESH: ClassVar[bool] = True

    def _g(self, t: Array, slope: bool = False) -> Array:
        function = _kernel_slope if slope else kernel
        return sums(function, t, self.times, self.alpha, self.weights, slope)

    def _discount(self, t: Array) -> Array:
        at_ufr = np.exp(-math.log1p(self.ufr) * t)
        return scaled(at_ufr, kernel, t, self.times, self.alpha, self.weights)  # eq-sw-form

    def _intensity(self, t: Array) -> Array:
        rate: Array = np.log1p(self.ufr) - self._g(t, slope=True) / (1 + self._g(t))
        return rate  # eq-sw-intensity


def _solve(
    u: Array, t: Array, alpha: Array, q: Array, excess: Array, ridge: Array | None
) -> tuple[Array, Mask, Array]:
    """The weights b; whether they solve the system; and 1 + g, at u and then at t."""
    h = Matrix(kernel, np.concatenate([u, t]), u, alpha)
    matrix = h.between(q)
    if ridge is not None:  # eq-sw-penalty
        matrix = matrix + alpha[:, None, None] ** 3 * ridge
    zeta = solve(matrix, excess)  # eq-sw-system
    b = apply(q.mT, zeta)  # eq-sw-sum
    g = h.times(b)
    # A solver can answer a singular system without complaint, so check the prices.
    fitted = apply(q, g[:, : len(u)]) if ridge is None else apply(matrix, zeta)
    g += 1
    return b, agree(fitted, excess, _REPRICING), g


class _System:
    """Q and ``m - Q 1`` for some quotes, to be solved at one alpha or many."""

    def __init__(self, quotes: Quotes, ufr: float, penalty: float) -> None:
        self.ufr, self.u = ufr, quotes.times
        n, m = len(quotes), len(self.u)
        self.q = quotes.cash_flows.reshape(-1, n, m) * (1 + ufr) ** -self.u
        self.excess = quotes.prices.reshape(-1, n) - self.q.sum(axis=2)
        self.ridge: Array | None = None
        if penalty:
            # A price error over the price's slope in yield is a yield error.
            at_yield = np.exp(-quotes.yields("continuous")[..., None] * self.u)
            slope = ((quotes.cash_flows * at_yield) @ self.u).reshape(-1, n)
            self.ridge = (penalty / 0.01 * slope[..., None]) ** 2 * np.eye(n)

    def solve(self, alpha: Array, rows: slice | np.ndarray, t: Array) -> tuple[Array, Mask, Array]:
        """:func:`_solve` for these scenarios."""
        return in_runs(_solve, rows, self.u, t, alpha, self.q, self.excess, self.ridge)

    def limit(self, alpha: Array, b: Array) -> Array:
        """1 + g at infinity. Past the last payment 1 + g moves steadily towards it."""
        return 1 + alpha * (b @ self.u)

    def gap(self, rule: Convergence, point: float, alpha: Array, rows: np.ndarray) -> Array:
        """The forward rate at ``point`` less the UFR; +inf where the curve is unsound."""
        b, solved, level = self.solve(alpha, rows, np.array([point - 1, point]))
        limit = self.limit(alpha, b)
        sound = solved & (limit > 0) & (level.min(axis=1) > 0)
        before, at = level[:, -2], np.where(sound, level[:, -1], 1)
        if rule.measure == "annual":
            return np.where(sound, (1 + self.ufr) * (before / at - 1), np.inf)
        return np.where(sound, alpha * (1 - limit / at), np.inf)


def smith_wilson(
    quotes: Quotes,
    ufr: float,
    alpha: float | Convergence,
    llp: float | None = None,
    *,
    penalty: float = 0.0,
    drop_failed: bool = False,
) -> SmithWilson:
    """Fit a Smith-Wilson curve directly to zeros, swaps or bonds.

    Parameters
    ----------
    quotes
        One set, or a batch of scenarios.
    ufr
        The ultimate forward rate, an annually compounded decimal.
    alpha
        The speed of convergence, or a :class:`Convergence` rule that chooses it.
    llp
        The last liquid point, in years: longer quotes are left out. By default the longest.
    penalty
        0 reprices every quote. Otherwise the fit minimises the sum of squared yield errors
        (to first order) plus ``(penalty / 0.01)**2`` times the roughness. So ``penalty`` is the
        error, as a decimal yield, that one quote may take to spare the forward curve a climb
        of one percentage point in a year. Roughness is measured from the UFR's own curve, so
        this drags even a flat market towards the UFR inside the LLP. To smooth noisy quotes,
        use :func:`smoothed_smith_wilson`.
    drop_failed
        In a batch, return the scenarios that can be fitted, in order, instead of raising.
        The curve's ``valid`` says which they are.

    Raises
    ------
    FitError
        If the system is singular, a discount factor is negative, or no alpha meets the rule.

    Examples
    --------
    >>> import curvelib as cl
    >>> quotes = cl.swaps([1, 2, 5, 10], [0.020, 0.022, 0.025, 0.028])
    >>> curve = smith_wilson(quotes, ufr=0.033, alpha=cl.Convergence.eiopa())
    >>> print(f"{curve.par(10):.4f} {curve.forward(149, 150, 'annual'):.4f}")
    0.0280 0.0330
    """
    ufr = long_run_rate(ufr, "ufr")
    quotes, llp = liquid_part(quotes, llp)
    if check.decimal(penalty, "penalty") < 0:
        raise CurveError(f"penalty must be zero or positive, not {penalty:g}.")
    if not penalty:
        quotes._require_distinct()
    system = _System(quotes, ufr, penalty)
    scenarios, batch = len(system.excess), quotes.prices.ndim == 2

    rule = alpha if isinstance(alpha, Convergence) else None
    if isinstance(alpha, Convergence):
        point = alpha.point(llp)
        alphas = smallest_alpha(alpha, lambda a, rows: system.gap(alpha, point, a, rows), scenarios)
    else:
        alphas = np.array([checked_alpha(alpha)])
    met, alphas = np.isfinite(alphas), np.fmin(alphas, MAX_ALPHA)

    b, solved, level = system.solve(alphas, slice(None), _BETWEEN * llp)
    positive = check.least(level) > 0 or level.min(axis=1) > 0  # the first is quicker, and usual
    valid = met & solved & positive & (system.limit(alphas, b) > 0)
    if not valid.all() and not (drop_failed and batch and valid.any()):
        row = int(valid.argmin())
        times = np.concatenate([system.u, _BETWEEN * llp])
        a = float(np.broadcast_to(alphas, valid.shape)[row])
        unmet = None if np.broadcast_to(met, valid.shape)[row] else rule
        why = cause(solved[row], times, level[row], 1 + a * b[row] @ system.u, a, unmet, llp)
        failed = np.flatnonzero(~valid & batch)
        if batch:
            why = f"The first: {why} Or pass drop_failed=True to fit the rest."
        raise FitError(f"Smith-Wilson fails{in_scenarios(failed)}. {why}", failed)
    valid.flags.writeable = False
    if not batch:
        doubt_levels(level[0, -len(_BETWEEN) :], _BETWEEN[0] * llp, ufr)
        return SmithWilson(ufr, llp, float(alphas[0]), system.u, frozen(b[0]), valid)
    alphas = np.broadcast_to(alphas, valid.shape)[valid]
    return SmithWilson(
        ufr, llp, frozen(alphas), system.u, frozen(b if valid.all() else b[valid]), valid
    )
