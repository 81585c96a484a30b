"""Chapter 7's simulated markets, and the scores of its back-test."""

import numpy as np
import pandas as pd
import pytest
from made_up_trades import trades

from _support.backtest import MONTHS, Backtest, by_term_when_traded, latest_quotes
from curvelib.thin_market import observable_set
from curvelib.thin_market.eligibility import checked_trades


def test_the_scores_of_known_estimates():
    test = Backtest.of(0, "Kind", MONTHS)
    late = test.market.true_spot(MONTHS - pd.Timedelta(days=91), np.arange(1, 21))
    assert test.lag(late, 15) == 91
    every_factor_up_2_percent = test.truth - np.log(1.02) / np.arange(1, 21)
    assert test.annuity_error(every_factor_up_2_percent) == pytest.approx(0.02)


def test_the_unkind_markets_are_what_the_chapter_says():
    kind, sparse = (Backtest.of(1, world) for world in ("Kind", "Sparse"))
    assert 9 < len(sparse.trades) / 10 < 15
    assert sparse.outside_the_shapes() > 2 * kind.outside_the_shapes()
    steps = [abs(test.market.factors[0].diff()).max() for test in (kind, sparse)]
    assert steps[0] < 0.003 < steps[1]


def test_a_trade_can_be_bucketed_by_its_term_on_the_day():
    date = pd.Timestamp("2024-12-31")
    table = checked_trades(trades(("2023-12-31", "2028-12-31", 7.0)))
    assert observable_set(table, date).bucket.tolist() == [4]
    assert observable_set(by_term_when_traded(table, date), date).bucket.tolist() == [5]


def test_a_static_fit_sees_each_bonds_last_price_and_no_later_one():
    days = ["2024-03-01", "2024-11-05", "2025-01-02"]
    table = checked_trades(trades(*zip(days, ["2030-12-31"] * 3, [6.0, 7.0, 8.0], strict=True)))
    quotes = latest_quotes(table, pd.Timestamp("2024-12-31"))
    assert quotes.yields("semiannual") == pytest.approx([0.07])
