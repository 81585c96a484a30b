"""A table of market quotes as instruments."""

import datetime

import numpy as np
import pandas as pd

from curvelib._checks import listed
from curvelib.dates import DAY_COUNTS, bond_terms
from curvelib.errors import CurveError, DataError
from curvelib.quotes import Quotes, bonds, coupon_times, swaps, zeros
from curvelib.tables.reader import repeats


def _terms(
    table: pd.DataFrame, where: str, date: datetime.date | None, day_count: str | None
) -> pd.DataFrame:
    """The table with each quote's ``maturity``, and the years ``accrued`` since a coupon."""
    is_bond = "coupon_pct" in table and any("price" in name for name in table.columns)
    if "maturity" in table:
        if is_bond and "maturity_date" in table:
            raise DataError(f"{where}: columns maturity and maturity_date may disagree. Keep one.")
        first = list(map(coupon_times, table.maturity, table.frequency))
        return table.assign(accrued=(1 / table.frequency - [t[0] for t in first]).clip(lower=0))
    if not is_bond:
        raise DataError(f"{where}: only bonds may give maturity_date. Add maturity, in years.")
    if date is None or day_count is None:
        raise DataError(
            f"{where}, column maturity_date: it needs the valuation date and a day count "
            f"({', '.join(DAY_COUNTS)}). Give day_count in assumptions.toml, or to "
            "`curvelib curve` give --date and --day-count."
        )
    today = pd.Timestamp(date)
    faults = {
        f"maturity_date: not after {date}. Delete bonds that have matured": (
            table.maturity_date <= today
        ),
        "frequency: dated bonds pay 1, 2, 3, 4, 6 or 12 times a year. Correct it": (
            12 % table.frequency > 0
        ),
    }
    if problems := [
        f"{where}, row {listed(table.index[bad])}, column {why}."
        for why, bad in faults.items()
        if bad.any()
    ]:
        raise DataError(*problems)
    pairs = zip(table.maturity_date, table.frequency, strict=True)
    terms = np.array([bond_terms(today, end, frequency, day_count) for end, frequency in pairs])
    return table.assign(maturity=terms[:, 0], accrued=terms[:, 1])


def to_quotes(
    table: pd.DataFrame,
    where: str,
    credit_adjustment: float = 0.0,
    date: datetime.date | None = None,
    day_count: str | None = None,
    *,
    distinct: bool = True,
) -> tuple[Quotes, dict[float, float]]:
    """The instruments, net of the credit adjustment, and any LLFR weights by maturity.

    ``where`` names the file. ``distinct`` refuses repeated maturities, as an exact fit must.
    """
    table = _terms(table.assign(frequency=table.get("frequency", 1)), where, date, day_count)
    if distinct and (problems := repeats(table, ["maturity"], where)):
        raise DataError(*problems)
    t = table.maturity
    try:
        if "swap_rate_pct" in table:
            quotes = swaps(t, table.swap_rate_pct / 100, table.frequency, credit_adjustment)
        elif "zero_annual_pct" in table:
            quotes = zeros(t, table.zero_annual_pct / 100, "annual")
        elif "zero_continuous_pct" in table:
            quotes = zeros(t, table.zero_continuous_pct / 100, "continuous")
        elif "discount_factor" in table:
            quotes = zeros(t, -np.log(table.discount_factor) / t, "continuous")
        else:
            if "dirty_price_per_100" in table:
                dirty = table.dirty_price_per_100
            else:
                dirty = table.clean_price_per_100 + table.coupon_pct * table.accrued
            quotes = bonds(t, table.coupon_pct / 100, dirty / 100, table.frequency)
        if credit_adjustment and quotes.kind != "swaps":
            quotes = quotes.shifted(-credit_adjustment)
    except CurveError as error:
        raise DataError(f"{where}: {error}") from None
    pairs = zip(t, table.get("llfr_weight", ()), strict=False)
    return quotes, {float(maturity): float(weight) for maturity, weight in pairs if weight > 0}
