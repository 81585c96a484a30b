"""Each pasted payment's discount factor on each curve, at its exact time."""

import numpy as np

from _support.workbook import blend, bootstrap, llfr, premium, smith_wilson
from _support.workbook.contents import CURVES, MAX_PAYMENTS, Contents
from _support.workbook.sheets import AT_TOP, Book, Column


def write(book: Book, contents: Contents) -> None:
    page, times = book.workings("Payments", "paste_fault"), contents.times
    page.cells.set_column(2, 2, 22)
    pasted, t, year, market, basic = "A{r}<=payment_count", "B{r}", "D{r}", "E{r}", "F{r}"
    years = np.maximum(np.ceil(times), 1)
    columns = [
        Column("Row", "", np.arange(1.0, MAX_PAYMENTS + 1), ""),
        Column("Time, t", "INDEX(pasted_times,A{r})", times, "", "payment_times", when=pasted),
        Column(
            "Amount", "INDEX(pasted_amounts,A{r})", contents.amounts, "money", "amounts", "", pasted
        ),
        Column("In year", "MAX(ROUNDUP(B{r},0),1)", years, "", when=pasted),
    ]
    for curve, fault, formula in [
        ("market", "market_fault", bootstrap.factor(t)),
        ("sw", "sw_fault", smith_wilson.factor(t)),
        ("blend", "blend_fault", blend.factor(t, year, market)),
        ("on_spot", "premium_fault", premium.spot_factor(t, basic)),
        ("on_forward", "premium_fault", premium.forward_factor(t, year, basic)),
        ("llfr", "llfr_fault", llfr.factor(t, market)),
    ]:
        factors, when = contents.curves[curve].discount(times), f'AND({pasted},{fault}="")'
        columns.append(Column(CURVES[curve], formula, factors, name=f"paid_{curve}", when=when))
    page.table(AT_TOP, columns, MAX_PAYMENTS)
