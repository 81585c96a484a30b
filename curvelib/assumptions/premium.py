"""Premiums over the risk-free curve: QIS5's liquidity premium and the volatility adjustment."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from curvelib import _checks as check
from curvelib._checks import Array
from curvelib.curve import Curve, require_curve
from curvelib.errors import CurveError
from curvelib.methods.convergence import Convergence
from curvelib.methods.smith_wilson import SmithWilson, smith_wilson
from curvelib.quotes import SAME_TIME, Quotes, zeros

_LARGEST = 0.1  # so that 0.14, meant as 14 bp, is refused


def premium_schedule(
    t: ArrayLike, premium: float, cutoff: float | None, phase_out: float = 5
) -> Array:
    """The premium at times ``t``: in full to ``cutoff``, then in a straight line down to 0.

    ``premium`` is a decimal, and the rest are years. With ``cutoff=None`` it never ends.

    Examples
    --------
    >>> 1e4 * premium_schedule([25, 26, 30], 0.0059, cutoff=25, phase_out=5)
    array([59. , 47.2,  0. ])
    """
    times, full = check.years(t, "t"), check.decimal(premium, "premium", _LARGEST)
    start = np.inf if cutoff is None else check.time(cutoff, "cutoff")
    if check.number(phase_out, "phase_out") < 0:
        raise CurveError(
            f"A phase-out of {phase_out:g} years ends before it starts. Give its length, or 0."
        )
    share = np.clip(1 - (times - start) / phase_out, 0, 1) if phase_out else 1.0 * (times <= start)
    return full * share


@dataclass(frozen=True, eq=False)
class WithPremium(Curve):
    """A ``basic`` curve with a premium, already net of its application ratio."""

    basic: Curve
    premium: float
    cutoff: float | None
    phase_out: float
    on: Literal["spot", "forward"]

    @property
    def horizon(self) -> float:
        return self.basic.horizon

    def _spread(self, rates: Array, t: Array) -> Array:
        """The continuous spread that raises annual ``rates`` by the premium at ``t``."""
        rise = premium_schedule(t, self.premium, self.cutoff, self.phase_out) / (1 + rates)
        check.refuse(rise <= -1, rates, "rate", "falls to -100% with this premium. Check the curve")
        return np.log1p(rise)

    def _discount(self, t: Array) -> Array:
        if self.on == "spot":
            extra = t * self._spread(self.basic.spot(t, "annual"), t)
        else:
            starts = np.arange(max(1, np.ceil(min(t.max(initial=0), self.horizon))), dtype=float)
            forwards = self.basic.forward(starts, np.minimum(starts + 1, self.horizon), "annual")
            extra = self._spread(forwards, starts + 1) @ np.clip(t - starts[:, None], 0, 1)
        return self.basic.discount(t) * np.exp(-extra)


def add_premium(
    curve: Curve,
    premium: float,
    cutoff: float | None,
    phase_out: float = 5,
    *,
    on: Literal["spot", "forward"],
    application_ratio: float = 1.0,
) -> WithPremium:
    """Add ``application_ratio`` times :func:`premium_schedule` to one curve or a batch.

    Parameters
    ----------
    premium
        An annually compounded decimal: 0.0059 for 59 bp. It may be negative.
    cutoff, phase_out
        Years in full, then years of straight-line decline. ``cutoff=None`` applies it at every
        maturity, as a matching adjustment does.
    on
        "spot" adds it to annual spot rates. Nothing changes past the phase-out, but forward
        rates dip within it, and may turn negative. "forward" adds the premium at each year's end
        to that year's annual forward, which lowers every later discount factor too.
    application_ratio
        The share of the premium that the liabilities earn, from 0 to 1.

    Examples
    --------
    >>> import curvelib as cl
    >>> flat = cl.bootstrap(cl.zeros([60], [0.03], "annual"))
    >>> for on in ("spot", "forward"):
    ...     print(add_premium(flat, 0.0059, 25, 5, on=on).spot([25, 60], "annual").round(4))
    [0.0359 0.03  ]
    [0.0359 0.0327]
    """
    require_curve(curve)
    premium_schedule(0, premium, cutoff, phase_out)  # checks these now, not at first use
    if on not in ("spot", "forward"):
        raise CurveError(f"on must be 'spot' or 'forward', not {on!r}.")
    share = check.share(application_ratio, "application_ratio")
    return WithPremium(curve, share * float(premium), cutoff, phase_out, on)


def add_volatility_adjustment(
    curve: SmithWilson, adjustment: float, alpha: float | Convergence
) -> SmithWilson:
    """Raise the annual spot rates at whole years up to the LLP, and extrapolate them afresh.

    This is EIOPA's procedure. The LLP and the UFR stay those of ``curve``, which may be a batch.
    ``adjustment`` is a decimal, and ``alpha`` a number or the rule that chooses it again.

    Examples
    --------
    >>> import curvelib as cl
    >>> rule = cl.Convergence.eiopa()
    >>> basic = cl.smith_wilson(cl.zeros([5, 20], [0.02, 0.03], "annual"), 0.033, rule)
    >>> add_volatility_adjustment(basic, 0.0014, rule).spot([5, 20], "annual").round(6)
    array([0.0214, 0.0314])
    """
    if not isinstance(curve, SmithWilson):
        raise CurveError("A Smith-Wilson curve is needed here. For any other, use add_premium.")
    return smith_wilson(raised_zeros(curve, curve.llp, adjustment), curve.ufr, alpha)


def raised_zeros(curve: Curve, llp: float, adjustment: float) -> Quotes:
    """Zeros at whole years up to the LLP, at the curve's annual rates plus the adjustment."""
    t = np.append(np.arange(1, llp - SAME_TIME), llp)
    return zeros(
        t, curve.spot(t, "annual") + check.decimal(adjustment, "adjustment", _LARGEST), "annual"
    )
