"""EIOPA's monthly workbook of risk-free rate term structures."""

import datetime
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from pathlib import Path

import numpy as np
import pandas as pd

from curvelib.errors import DataError
from curvelib.quotes import Quotes, zeros
from curvelib.tables.archive import open_zip, read_bytes
from curvelib.tables.grid import plain
from curvelib.tables.workbook import read_workbook

# The workbook's codes are countries', with which these currencies' codes begin.
_CURRENCIES = {
    code: code[:2]
    for code in re.findall(
        r"\w+",
        "aud bgn brl cad chf clp cny cop czk dkk gbp hkd hrk huf inr isk jpy krw mxn myr nok nzd "
        "pln ron rub sek sgd thb try twd usd zar",
    )
}


@dataclass(frozen=True, eq=False)
class EiopaCurve:
    """One published curve. Rates are decimals, annually compounded; times are years.

    Attributes
    ----------
    spot
        The published rates, indexed by maturity, 1 to 150.
    convergence_point
        The last liquid point plus the workbook's convergence period.
    credit_adjustment, volatility_adjustment
        Both are already in ``spot``. The second is 0 where none applies.
    frequency
        Coupons a year of the instruments that EIOPA fitted; 0 for zero-coupon rates.
    """

    name: str
    code: str
    date: datetime.date
    spot: "pd.Series[float]" = field(repr=False)
    ufr: float
    alpha: float
    llp: float
    convergence_point: float
    credit_adjustment: float
    volatility_adjustment: float
    frequency: int

    @property
    def quotes(self) -> Quotes:
        """The published rates up to the last liquid point, as zeros to refit."""
        liquid = self.spot[self.spot.index <= self.llp]
        return zeros(liquid.index, liquid, "annual")


class _UnknownCurve(DataError, KeyError):
    def __str__(self) -> str:
        return self.problems[0]


class _Curves(Mapping[str, EiopaCurve]):
    """Curves by name, found also in any letter case and by country or currency code."""

    def __init__(self, curves: list[EiopaCurve]) -> None:
        self._curves = {curve.name: curve for curve in curves}

    def __getitem__(self, name: str) -> EiopaCurve:
        key = plain(str(name))
        keys = {plain(label): c for c in self._curves.values() for label in (c.code, c.name)}
        if "unitedkingdom" in keys:  # its code changed
            keys["gb"] = keys["uk"] = keys["unitedkingdom"]
        if found := keys.get(key) or keys.get(_CURRENCIES.get(key, "")):
            return found
        close = get_close_matches(str(name).title(), self._curves, 1)
        remedy = f"Did you mean {close[0]}?" if close else f"Use one of: {', '.join(self)}."
        raise _UnknownCurve(f"The workbook has no curve named {name!r}. {remedy}")

    def __iter__(self) -> Iterator[str]:
        return iter(self._curves)

    def __len__(self) -> int:
        return len(self._curves)

    def __repr__(self) -> str:
        return f"<EIOPA's curves: {', '.join(self)}>"


def _curves(rows: list[list[str]], where: str) -> Iterator[EiopaCurve]:
    """A sheet has a column a curve: its name, its identifier, its parameters and its rates."""
    spots = (
        (i, j) for i, row in enumerate(rows[:50]) for j, c in enumerate(row) if c.upper() == "LLP"
    )
    top, left = next(spots, (0, 0))
    labels = {plain(row[left]): i for i, row in enumerate(rows) if len(row) > left}
    years = [str(year) for year in range(1, 151)]
    needed = ["couponfreq", "llp", "convergence", "ufr", "alpha", "cra", "va", *years]
    if missing := [label for label in needed if label not in labels]:
        raise DataError(f"{where}: no row for {missing[0]}. Use EIOPA's workbook as downloaded.")

    def number(label: str, j: int) -> float:
        text = "".join(rows[labels[label]][j : j + 1])
        if label in ("cra", "va") and plain(text) in ("", "na"):
            return 0.0
        if not re.fullmatch(r"-?\d+(\.\d+)?(e-\d+)?%?", text):
            raise DataError(
                f"{where}, row {labels[label] + 1}, column {rows[top - 3][j]}: {text!r} is not a "
                "number. Use EIOPA's workbook as downloaded."
            )
        scale = 100 if text.endswith("%") or label == "ufr" else 1
        return round(float(text.removesuffix("%")) / scale, 12)

    for j, name in enumerate(rows[top - 3]):
        if j <= left or not name:
            continue
        identifier = "".join(rows[top - 2][j : j + 1])
        try:
            code, day, month, year = identifier.split("_")[:4]
            date = datetime.date(int(year), int(month), int(day))
        except ValueError:
            raise DataError(
                f"{where}, row {top - 1}, column {name}: {identifier!r} does not hold a date. "
                "Use EIOPA's workbook as downloaded."
            ) from None
        maturities = pd.Index(np.arange(1, 151), name="maturity")
        yield EiopaCurve(
            name,
            code,
            date,
            pd.Series([number(year, j) for year in years], maturities, name=name),
            ufr=number("ufr", j),
            alpha=number("alpha", j),
            llp=number("llp", j),
            convergence_point=number("llp", j) + number("convergence", j),
            credit_adjustment=number("cra", j) / 1e4,
            volatility_adjustment=number("va", j) / 1e4,
            frequency=int(number("couponfreq", j)),
        )


def read_eiopa(
    path: Path | str, *, volatility_adjustment: bool = False
) -> Mapping[str, EiopaCurve]:
    """Every curve of EIOPA's ``Term_Structures`` workbook, or of the monthly zip that holds it.

    The keys are the workbook's names, such as "Euro" and "United Kingdom". Any letter case
    finds them, as do codes such as "EUR", "UK" and "GBP". ``volatility_adjustment`` chooses the
    curves that include it.

    Examples
    --------
    >>> import curvelib as cl
    >>> euro = read_eiopa("EIOPA_RFR_20251231.zip")["Euro"]  # doctest: +SKIP
    >>> lower = cl.smith_wilson(euro.quotes, euro.ufr - 0.005, euro.alpha)  # doctest: +SKIP
    """
    if not isinstance(path, (str, os.PathLike)):
        raise DataError(f"path must name a file, and {type(path).__name__} does not.")
    content, where = read_bytes(Path(path)), Path(path).name
    archive = open_zip(content, where)
    members = [name for name in archive.namelist() if not Path(name).name.startswith((".", "~"))]
    inner = [name for name in members if plain(name).endswith("termstructuresxlsx")]
    if len(inner) == 1:
        content = archive.read(inner[0])
    elif "xl/workbook.xml" not in members:
        raise DataError(
            f"{where}: it holds {len(inner)} Term_Structures workbooks. Give one month's zip, or "
            "the workbook itself."
        )
    title = "RFR_spot_with_VA" if volatility_adjustment else "RFR_spot_no_VA"
    for name, rows in read_workbook(content, where, lambda s: plain(s) == plain(title)).items():
        return _Curves(list(_curves(rows, f"{where}, sheet {name}")))
    raise DataError(f"{where}: no sheet named {title}. Give EIOPA's Term_Structures workbook.")
