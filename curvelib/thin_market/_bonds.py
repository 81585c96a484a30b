"""Payments, prices and yields of many bonds at once, each on its own dates.

Amounts are per 1 nominal, and a yield is compounded as the coupon is paid: ``k`` times a year.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from curvelib._checks import Array
from curvelib.methods._stacks import blocks
from curvelib.quotes import SAME_TIME, implied_rate


def payments(term: Array, coupon: Array, k: Array) -> Iterator[tuple[slice, Array, Array]]:
    """For each run of bonds: their rows, times and amounts, counted back from maturity."""
    back = np.arange(np.ceil((term * k).max(initial=1)))
    for rows in blocks(len(term), len(back)):
        t = np.maximum(term[rows, None] - back / k[rows, None], SAME_TIME)
        yield rows, t, np.where(back == 0, 1, 0) + (t > SAME_TIME) * (coupon / k)[rows, None]


def accrued(term: Array, coupon: Array, k: Array) -> Array:
    """The interest earned since the last coupon."""
    left: Array = np.maximum(1, np.ceil((term - SAME_TIME) * k))
    return coupon * (left / k - term)


def price(term: ArrayLike, coupon: ArrayLike, rate: ArrayLike, k: ArrayLike, dirty: bool) -> Array:
    """The prices of yields."""
    given = np.broadcast_arrays(*(np.asarray(values, float) for values in (term, coupon, rate, k)))
    term, coupon, rate, k = map(np.ravel, given)
    force, value = k * np.log1p(rate / k), np.empty(len(term))
    for rows, t, paid in payments(term, coupon, k):
        value[rows] = np.vecdot(paid, np.exp(-force[rows, None] * t))
    return (value if dirty else value - accrued(term, coupon, k)).reshape(given[0].shape)


def yield_at(term: Array, coupon: Array, clean: Array, k: Array) -> Array:
    """The yields of clean prices. They stop at -50% and 500%."""
    dirty, force = clean + accrued(term, coupon, k), np.empty(len(term))
    for rows, t, paid in payments(np.nan_to_num(term), coupon, k):
        force[rows] = implied_rate(paid, t, dirty[rows])
    return np.clip(k * np.expm1(np.minimum(np.nan_to_num(force, nan=5), 5) / k), -0.5, 5)
