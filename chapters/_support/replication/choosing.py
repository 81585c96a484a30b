"""Chapter 10: the rates that its tournament withholds, against their publishers' own figures.

The chapter's sources argue in words and print no figures of their own to replicate.
"""

from _support.inputs import book_data
from _support.replication import Row
from _support.tournament import swap_markets
from curvelib.basis import alpha_of

SOURCE = "Federal Reserve (Gürkaynak, Sack and Wright)"
THIRTY_YEARS = {1985: 10.2435, 2008: 2.5021, 2020: 1.7908, 2025: 5.1025}


def rows() -> list[Row]:
    ours = 100 * book_data.curve_history()[30]
    found = [
        Row(SOURCE, f"30-year yield, end of {year}, continuous, %", rate, float(ours[year]), 4)
        for year, rate in THIRTY_YEARS.items()
    ]
    history = book_data.table("swap_history")
    history = history[history.date == "2020-12-31"]
    published = history.groupby("currency").alpha.first()
    for market in swap_markets(history):
        item = f"Alpha from the swaps in {market.currency}, end of 2020"
        alpha = alpha_of(market.fit("smith-wilson"))
        found.append(Row("EIOPA", item, float(published[market.currency]), alpha, 6))
    return found
