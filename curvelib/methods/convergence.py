"""The rules that choose Smith-Wilson's alpha, and the search for the smallest that complies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from curvelib import _checks as check
from curvelib._checks import Array
from curvelib.errors import CurveError

MAX_ALPHA = 5.0


def checked_alpha(alpha: float, name: str = "alpha") -> float:
    """A speed of convergence within the range that the methods support."""
    speed = check.number(alpha, name)
    if not 1e-3 <= speed <= MAX_ALPHA:
        raise CurveError(f"{name} must lie from 0.001 to {MAX_ALPHA:g}, not {speed:g}. Try 0.1.")
    return speed


@dataclass(frozen=True, kw_only=True)
class Convergence:
    """The smallest alpha, from ``floor``, that brings the forward rate near the UFR in time.

    Attributes
    ----------
    floor
        The least alpha allowed.
    tolerance
        The gap allowed, as a decimal.
    measure
        "annual" compares the one-year forward rate that ends at the convergence point with the
        UFR. "intensity" compares the forward intensity there with ``ln(1 + UFR)``.
    earliest, period
        The convergence point is the later of ``earliest`` and the LLP plus ``period``.
    decimals
        Alpha is rounded up to this many places.

    Examples
    --------
    >>> Convergence.eiopa().point(llp=20)
    60.0
    """

    floor: float
    tolerance: float
    measure: Literal["annual", "intensity"]
    earliest: float = 0.0
    period: float = 0.0
    decimals: int = 9

    def __post_init__(self) -> None:
        checked_alpha(self.floor, "floor")
        check.positive(check.decimal(self.tolerance, "tolerance", 0.01), "tolerance")
        check.time(self.earliest, "The convergence point")
        check.time(self.period, "The convergence period")
        if self.decimals not in range(3, 13):
            raise CurveError(f"decimals must be a whole number from 3 to 12, not {self.decimals}.")
        if self.measure not in ("annual", "intensity"):
            raise CurveError(f"measure must be 'annual' or 'intensity', not {self.measure!r}.")

    @classmethod
    def qis5(cls, point: float = 90) -> "Convergence":
        """From 0.1, within 3 bp at ``point``, for which QIS5 used 70, 90 and 120 years."""
        return cls(floor=0.1, tolerance=3e-4, measure="annual", earliest=point)

    @classmethod
    def caa(cls) -> "Convergence":
        """Within 3 bp, ten years past the LLP. The draft gives no floor; ours is 0.05."""
        return cls(floor=0.05, tolerance=3e-4, measure="annual", period=10)

    @classmethod
    def eiopa(cls, point: float | None = None) -> "Convergence":
        """From 0.05, within 1 bp at ``max(LLP + 40, 60)``, or at a currency's own ``point``."""
        earliest, period = (60, 40) if point is None else (point, 0)
        return cls(
            floor=0.05,
            tolerance=1e-4,
            measure="intensity",
            earliest=earliest,
            period=period,
            decimals=6,
        )

    def point(self, llp: float) -> float:
        """The convergence point, in years, for a last liquid point."""
        point = float(max(self.earliest, check.time(llp, "llp") + self.period))
        if point < llp + 1:
            asked = point if self.period else self.earliest
            raise CurveError(
                f"The convergence point, {asked:g} years, must be at least a year past the "
                f"last liquid point, {llp:g}. Choose a later point or an earlier LLP."
            )
        return point

    def gap(self, curve: Any) -> Array:
        """A Smith-Wilson curve's forward rate at the convergence point, less its UFR."""
        point = self.point(curve.llp)
        if self.measure == "annual":
            return np.asarray(curve.forward(point - 1, point, "annual") - curve.ufr)
        return np.asarray(curve.intensity(point) - np.log1p(curve.ufr))


def smallest_alpha(
    rule: Convergence, gap: Callable[[Array, np.ndarray], Array], scenarios: int
) -> Array:
    """Each scenario's alpha under ``rule``, or NaN where none is found.

    ``gap(alpha, rows)`` is the forward rate less the UFR, and +inf where the curve is unsound.
    It has a pole where the discount factor crosses zero, which would trap a root-finder. So the
    search steps up until the gap enters or jumps across the tolerance, and then bisects.
    """
    rows = np.arange(scenarios)
    units = 10.0**rule.decimals  # the search is over whole numbers of the last decimal place
    step = round(rule.floor * units)
    low, high = np.full((2, scenarios), float(step))
    gaps = gap(np.array([step / units]), rows)
    side = np.sign(gaps)
    rows = rows[np.abs(gaps) > rule.tolerance]
    while rows.size and step < MAX_ALPHA * units:
        low[rows] = step
        high[rows] = step = round(min(step * 1.1 + 1, MAX_ALPHA * units))
        gaps[rows] = gap(np.array([step / units]), rows)  # one alpha, so one kernel for all
        rows = rows[side[rows] * gaps[rows] > rule.tolerance]
    low[rows] = high[rows]
    while (rows := np.flatnonzero(high - low > 1)).size:
        middle = (low[rows] + high[rows]) // 2
        trial = gap(middle / units, rows)
        inside = side[rows] * trial <= rule.tolerance
        low[rows[~inside]] = middle[~inside]
        high[rows[inside]], gaps[rows[inside]] = middle[inside], trial[inside]
    return np.where(np.abs(gaps) <= rule.tolerance, high / units, np.nan)
