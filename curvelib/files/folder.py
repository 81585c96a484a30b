"""A data folder: the user's files where it holds them, and the book's own for the rest."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd

from curvelib.errors import DataError
from curvelib.files import trades
from curvelib.files.assumptions import to_basis
from curvelib.files.history import yearly_curves
from curvelib.files.manifest import ASSUMPTIONS, manifest
from curvelib.files.market import to_quotes
from curvelib.files.publishers import FRED_SERIES, read_role
from curvelib.files.roles import scan
from curvelib.files.sources import Sources
from curvelib.market import Market
from curvelib.tables.archive import MAX_CELLS


class DataFolder(Sources):
    """Data by role. With no folder, every role is the book's own.

    A working copy stands for its ``data`` folder.
    A table in the folder that matches no role is an error, since it is likely a misspelling.
    """

    def market(self) -> Market:
        """The market quotes and their assumptions."""
        given, table = self.assumptions("market", "market_quotes"), self.table("market_quotes")
        adjustment, where = given["credit_adjustment_bp"] / 1e4, self.path("market_quotes").name
        quotes, weights = to_quotes(table, where, adjustment, given["date"], given.get("day_count"))
        return Market(given["date"], quotes, to_basis(given, weights), adjustment)

    def liabilities(self) -> pd.DataFrame:
        """Expected payments in currency units: one row a time, one column a product."""
        table = self.table("liabilities")
        where = self.path("liabilities").name
        if "product" not in table:
            table["product"] = "All"
        size = table.time.nunique() * table["product"].nunique()
        if size > MAX_CELLS:
            raise DataError(
                f"{where}: its times and products make {size:,} pairs; the limit is {MAX_CELLS:,}. "
                "Group the products, or round the times to the month."
            )
        flows = table.pivot_table("amount", "time", "product", "sum", fill_value=0.0, sort=False)
        if not flows[flows.index > 0].to_numpy().any():
            raise DataError(f"{where}, column amount: nothing is paid after today. Add payments.")
        return flows.sort_index()

    def curve_history(self) -> pd.DataFrame:
        """Continuous zero rates as decimals: one row a year, one column a maturity from 1."""
        return yearly_curves(self.table("curve_history"), self.path("curve_history").name)

    def problems(self) -> list[str]:
        """Everything that is wrong with the folder, a line each."""
        lines = scan(self.folder)[1]
        rest = copy.copy(self)
        rest._refuse_strays = False

        def attempt(step: Callable[[], Any]) -> Any:
            try:
                return step()
            except DataError as error:
                lines.extend(error.problems)

        attempt(partial(rest.assumptions, "market", "market_quotes"))
        readers = {"liabilities": rest.liabilities, "curve_history": rest.curve_history}
        for name in manifest():
            if attempt(partial(rest.is_users, name)):
                attempt(readers.get(name, partial(rest.table, name)))
        if market := attempt(rest.market):
            where = f"{rest.path('market_quotes').name} with {ASSUMPTIONS}"
            lines += [f"{where}: {problem}" for problem in market.problems()]
        lines += attempt(partial(trades.problems, rest)) or []
        return list(dict.fromkeys(lines))

    def remarks(self) -> list[str]:
        """What is allowed in a sound folder, but may be an oversight."""
        lines = []
        for name in filter(self.is_users, FRED_SERIES):
            lines += read_role(self.paths(name), manifest()[name])[1]
        assumed, ours = (data.assumptions("market", "market_quotes") for data in (self, Sources()))
        if self.is_users("market_quotes") and assumed == ours:
            lines.append(
                f"The quotes are yours, but {ASSUMPTIONS} is still the book's. Check its "
                "currency, date, UFR, last liquid point and credit adjustment."
            )
        series = ("curve_history", "gdp", "short_rate_and_inflation")
        left = [name for name in series if not self.is_users(name)]
        if 0 < len(left) < len(series):
            lines.append(
                f"{', '.join(series)} should describe one country, and the book's own data, "
                f"for the United States, still fill {' and '.join(left)}."
            )
        return lines
