"""Turn arguments into float arrays, or say what is wrong with them."""

from typing import TypeAlias, TypeGuard

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from curvelib.errors import CurveError

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

MAX_YEARS = 1000.0
INSTANT = 1e-9  # years: anything shorter is rounding error
MAX_EXPONENT = 700  # exp overflows soon after
MAX_AMOUNT = 1e30  # far above any sum of money, and far below where sums overflow
_NOT_NUMBERS = {bool, np.bool_, str, np.str_, bytes}  # these would convert without complaint


def least(array: Array) -> float:
    """``array.min()``, but several times as quick on a short array. Infinite if it is empty."""
    return array.item(array.argmin()) if array.size else np.inf


def greatest(array: Array) -> float:
    """As :func:`least`, for ``array.max()``."""
    return array.item(array.argmax()) if array.size else -np.inf


def listed(items: ArrayLike, most: int = 8) -> str:
    """The first few numbers, for a message."""
    values = np.ravel(items)
    more = f" and {values.size - most} more" if values.size > most else ""
    return ", ".join(f"{value:g}" for value in values[:most]) + more


def refuse(bad: ArrayLike, values: Array, name: str, why: str) -> None:
    """Raise if any of ``bad`` is true, naming the first offender and where it stands."""
    wrong = np.asarray(bad)
    if not wrong.any():
        return
    index = tuple(np.argwhere(wrong)[0])
    where = f" at position {index[-1]}" if index else ""
    if wrong.ndim == 2:
        where += f" (scenarios {listed(failed_rows(wrong))})"
    raise CurveError(f"{name}: {np.broadcast_to(values, wrong.shape)[index]:g}{where} {why}.")


def numbers(values: ArrayLike, name: str) -> Array:
    """Finite floats, of any shape."""
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "fiuO":
            raise TypeError
        if given.dtype.kind == "O" or isinstance(values, (list, tuple)):
            if _NOT_NUMBERS.intersection(map(type, np.asarray(values, object).flat)):
                raise TypeError
        elif isinstance(values, np.ma.MaskedArray):
            given = np.where(values.mask, np.nan, given)
        array = given.astype(float, copy=False)
    except (TypeError, ValueError):
        raise CurveError(f"{name} must be numbers, in rows of equal length.") from None
    except OverflowError:
        raise CurveError(f"{name} is too large to calculate with. Check its unit.") from None
    if not np.isfinite(array).all():
        why = "is missing (NaN) or infinite. Supply the value, or leave that entry out"
        refuse(~np.isfinite(array), array, name, why)
    return array


def number(value: ArrayLike, name: str) -> float:
    """One finite float."""
    if isinstance(value, float) and abs(value) < np.inf:
        return float(value)
    if value is None or isinstance(value, (str, bool)) or callable(value):
        raise CurveError(f"{name} is {value!r}, but settings like it must be numbers.")
    array = numbers(value, name)
    if array.ndim:
        raise CurveError(f"{name} must be one number, not {array.size}.")
    return float(array)


def positive(value: ArrayLike, name: str) -> float:
    """One float above zero."""
    result = number(value, name)
    if result <= 0:
        raise CurveError(f"{name} must be positive, not {result:g}.")
    return result


def share(value: ArrayLike, name: str) -> float:
    """One weight, from 0 to 1."""
    result = number(value, name)
    if not 0 <= result <= 1:
        hint = f" Give {result / 100:g} for {result:g}%." if 1 < result <= 100 else ""
        raise CurveError(f"{name} must be a weight from 0 to 1, not {result:g}.{hint}")
    return result


def amounts(values: ArrayLike, name: str) -> Array:
    """Sums of money, or other numbers that will be added up, of any shape."""
    array = numbers(values, name)
    refuse(np.abs(array) > MAX_AMOUNT, array, name, "is too large. Check its unit")
    return array


def _is_array(values: object) -> TypeGuard[Array]:
    """A plain array of numbers, whose two extremes settle its checks: a NaN would be both."""
    return type(values) is np.ndarray and values.dtype.kind in "fiu" and values.size > 0


def _not_decimal(limit: float) -> str:
    return (
        f"is {limit:.0%} or more in size, so it looks like a percentage or basis points. "
        "Give a decimal: 0.042 for 4.2%, 0.001 for 10 bp"
    )


def decimals(values: ArrayLike, name: str, limit: float = 1.0) -> Array:
    """Rates as decimals, smaller in size than ``limit``."""
    if _is_array(values) and -limit < least(values) and greatest(values) < limit:
        return values.astype(float, copy=False)
    array = numbers(values, name)
    if np.abs(array).max(initial=0) >= limit:
        refuse(np.abs(array) >= limit, array, name, _not_decimal(limit))
    return array


def decimal(value: ArrayLike, name: str, limit: float = 0.3) -> float:
    """One long-run rate or premium as a decimal, smaller in size than ``limit``."""
    result = number(value, name)
    if abs(result) >= limit:
        raise CurveError(f"{name}: {result:g} {_not_decimal(limit)}.")
    return result


def years(values: ArrayLike, name: str, *, zero: bool = True) -> Array:
    """Times in years from today, which may be 0 only if ``zero``."""
    if _is_array(values) and least(values) >= INSTANT and greatest(values) <= MAX_YEARS:
        return values.astype(float, copy=False)
    array = numbers(values, name)
    if least(array) < (0 if zero else INSTANT):
        why = "is negative" if zero else "is not positive"
        refuse(array < (0 if zero else INSTANT), array, name, f"{why}. Give years from today")
    if greatest(array) > MAX_YEARS:
        why = f"is over {MAX_YEARS:g} years. Give years from today, not days or a calendar year"
        refuse(array > MAX_YEARS, array, name, why)
    return array


def time(value: ArrayLike, name: str) -> float:
    """One time in years from today."""
    return float(years(number(value, name), name))


def same_order(times: ArrayLike, name: str, *partners: object) -> None:
    """Entries are paired by position, so refuse a Series whose labels would pair them otherwise.

    Its labels are compared with those of ``times``, or with the times themselves.
    """
    for other in partners:
        if not isinstance(other, (pd.Series, pd.DataFrame)):
            continue
        labels, known = list(other.axes[-1]), [np.ravel(times).tolist()]
        if isinstance(times, pd.Series):
            known.append(list(times.index))
        elif labels == list(range(len(labels))):  # pandas's default, which says nothing
            continue
        if labels not in known and any(set(labels) == set(own) for own in known):
            raise CurveError(
                f"A Series is labelled in another order than the {name}, and entries are paired "
                "by position. Put them in the same order, as with reindex or sort_index."
            )


def same_length(first: Array, first_name: str, second: Array, second_name: str) -> None:
    """Require one entry of ``second``, along its last axis, for each of the list ``first``."""
    if first.ndim != 1 or second.shape[-1:] != first.shape:
        raise CurveError(
            f"The lengths do not match: {first_name} has shape {first.shape} and {second_name} "
            f"{second.shape}. Give a list of {first_name}, and as many {second_name}."
        )


def payments(times: ArrayLike, cash: ArrayLike, prefix: str = "") -> tuple[Array, Array]:
    """Times and as many amounts, both of shape (k,). ``prefix`` starts their names."""
    first, second = f"{prefix}times", f"{prefix}amounts"
    when, paid = np.atleast_1d(years(times, first), amounts(cash, second))
    same_length(when, first, paid, second)
    same_order(times, first, cash)
    if paid.ndim > 1:
        raise CurveError(f"{second} must be one row. Give each set of cash flows in turn.")
    return when, paid


def failed_rows(bad: Mask) -> np.ndarray:
    """The scenarios of a batch in which anything is ``bad``; none for a single curve."""
    return np.flatnonzero(bad.any(axis=1)) if bad.ndim == 2 else np.arange(0)


def frozen(array: Array) -> Array:
    """Lock an array that the caller owns, so that the object holding it is immutable."""
    array.flags.writeable = False
    return array
