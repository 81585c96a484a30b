"""Value the liabilities by product, with sensitivities, and explain the move since last time.

The method is the `method` in the [market] table of assumptions.toml: by default smith-wilson.
"""

from argparse import ArgumentParser, Namespace
from pathlib import Path

import numpy as np
import pandas as pd

from curvelib import valuation
from curvelib.attribution import has_shortened, walk
from curvelib.dates import calendar_years
from curvelib.errors import DataError, warn
from curvelib.files.folder import DataFolder
from curvelib.files.manifest import find_source
from curvelib.market import Market


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--data", type=Path, metavar="DIR", help="default: the working copy's data, or the book's"
    )
    parser.add_argument(
        "--previous", type=Path, metavar="DIR", help="the data folder of an earlier valuation"
    )


def _basis(title: str, folder: DataFolder, market: Market) -> str:
    if conflict := market.basis.conflict():
        warn(f"{folder.path('market_quotes').name}: {conflict}. The weights are used.")
    adjustment = f"credit adjustment {market.credit_adjustment * 1e4:g} bp"
    method = f"Method: {market.basis.describe(market.quotes)}, {adjustment}"
    lines = [f"{title} at {market.date}", method]
    for name, role in [("Quotes", "market_quotes"), ("Payments", "liabilities")]:
        whose = "" if folder.is_users(role) else " (the book's example)"
        lines.append(f"{name}: {folder.path(role)}{whose}")
    return "\n  ".join(lines)


def _text(title: str, frame: pd.DataFrame, digits: int) -> str:
    """A table, in as many blocks of columns as it takes to fit 100 characters."""

    def column(name: object, values: "pd.Series[float]") -> list[str]:
        cells = [" ".join(str(name).split())]
        for row, x in values.items():
            places = 2 if "years" in str(row) else digits
            cells.append("n/a" if np.isnan(x) else f"{x:z,.{places}f}")
        return [cell.rjust(2 + max(map(len, cells))) for cell in cells]

    names = [str(name) for name in (frame.index.name or "", *frame.index)]
    labels = ["  " + name.ljust(max(map(len, names))) for name in names]
    blocks = [labels]
    for cells in (column(*pair) for pair in frame.items()):
        if blocks[-1] is not labels and len(blocks[-1][0] + cells[0]) > 100:
            blocks.append(labels)
        blocks[-1] = [left + right for left, right in zip(blocks[-1], cells, strict=True)]
    return f"{title}\n" + "\n\n".join("\n".join(block) for block in blocks)


def _with_total(frame: pd.DataFrame) -> pd.DataFrame:
    return pd.concat([frame, frame.sum(axis=1).rename("Total")], axis=1)


def _by_product(market: Market, flows: pd.DataFrame, digits: int) -> pd.DataFrame:
    table = _with_total(valuation.sensitivities(market.basis, market.quotes, flows).round(digits))
    return pd.concat([table, valuation.moments(market.fit(market.method), _with_total(flows))])


def _by_quote(market: Market, flows: pd.DataFrame) -> pd.DataFrame:
    total = flows.sum(axis=1)
    rates = valuation.key_rates(market.basis.fit, market.quotes, total.index, total)
    columns = {"Quote +1 bp": rates, "Hedge nominal": valuation.nominals(rates, market.quotes)}
    return pd.DataFrame(columns).rename(index="{:g}".format).rename_axis("Maturity")


def _move(previous: DataFolder, new: Market, flows: pd.DataFrame, digits: int) -> list[str]:
    old = previous.market()
    if old.currency != new.currency or old.date > new.date:
        raise DataError(
            f"--previous holds {old.currency} at {old.date}, and the present data {new.currency} "
            f"at {new.date}. Give a previous folder in the same currency, and no later in date."
        )
    sections = [_basis("Previous valuation", previous, old)]
    if has_shortened(old, new):
        sections.append("The quotes no longer reach as far: that change counts as market rates.")
    parts = walk(old, new, previous.liabilities(), flows)
    # Rounding the running total, not each part, makes the printed parts add up.
    totals = parts.iloc[:-1].cumsum().round(digits).to_numpy()
    parts.iloc[:] = np.vstack([np.diff(totals, axis=0, prepend=0), totals[-1]])
    title = f"Move over {calendar_years(old.date, new.date):.4g} years, {new.currency}"
    return [*sections, _text(title, _with_total(parts), digits)]


def run(options: Namespace) -> None:
    folder = DataFolder(options.data or find_source(Path.cwd()) / "data")
    market, flows = folder.market(), folder.liabilities()
    size = np.abs(flows.to_numpy()).sum()
    digits = 0 if size >= 1e7 else 2 if size >= 1e4 else 6
    move = _move(DataFolder(options.previous), market, flows, digits) if options.previous else []
    products, quotes = _by_product(market, flows, digits), _by_quote(market, flows)
    sections = [
        _basis("Valuation", folder, market),
        _text(f"Reserve and its sensitivities, {market.currency}", products, digits),
        _text(
            f"Key rates and hedge in the {market.quotes.kind}, {market.currency}", quotes, digits
        ),
    ]
    print("\n\n".join(sections + move))
