"""Chapter 11's own functions, against cases that can be worked by hand."""

import ast
import datetime
from types import SimpleNamespace
from typing import NamedTuple

import nbformat
import numpy as np
import pandas as pd
import pytest
from commands import ROOT
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import curvelib as cl
from curvelib.assumptions.shocks import shock_2027, shock_in_force
from curvelib.market import Market
from curvelib.methods.llfr import add_volatility_adjustment_2027

QUOTES = cl.zeros([10, 20], [0.03, 0.03], "annual")
FLAT = Market(datetime.date(2026, 12, 31), QUOTES, cl.Basis(ufr=0.03, llp=20))
REFORMS = ("curve", "adjustment", "margin", "shock")


@pytest.fixture(scope="module")
def chapter():
    """The chapter's functions and classes, without running the rest of it."""
    names = {"np": np, "pd": pd, "cl": cl, "NamedTuple": NamedTuple, "Market": Market}
    names |= {f.__name__: f for f in (shock_2027, shock_in_force, add_volatility_adjustment_2027)}
    names |= {"Portfolio": object, "surplus_pct": 25, "longevity_pct": 10, "va": 0.0}
    cells = nbformat.read(ROOT / "chapters/11-balance-sheet.ipynb", 4).cells
    tree = ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code"))
    tree.body = [node for node in tree.body if isinstance(node, (ast.FunctionDef, ast.ClassDef))]
    exec(compile(tree, "chapter 11", "exec"), names)
    return SimpleNamespace(**names)


def book(time, amount):
    times, amounts = np.array([time], float), np.array([amount], float)
    return SimpleNamespace(
        times=times,
        amounts=amounts,
        flows=pd.DataFrame({"A": amounts}, times),
        value=lambda curve: curve.present_value(times, amounts),
    )


def test_the_walk_for_one_payment_on_a_flat_curve(chapter):
    """100 is due in 20 years, rates are 3%, 80% is matched, and the VA starts at 13 bp."""
    value, new_va = 100 / 1.03**20, 0.0013 * 85 / 65 * 0.8
    # Each year's capital grows at 3% and is discounted at 3%, so every year costs the same.
    yearly = 0.1 * value / 1.03
    old_margin = 0.06 * 20 * yearly
    new_margin = 0.0475 * ((1 - 0.96**17) / 0.04 + 3 * 0.5) * yearly
    first, second = 1.03 * 1.0013, 1.03 * (1 + new_va)
    stages = [  # 1 + r with the VA; the same when shocked down; shocked without it; the margin
        (1.0313, 1.0226, 1.0213, old_margin),
        (first, first - 0.0087, 1.0213, old_margin),
        (second, second - 0.0087, 1.0213, old_margin),
        (second, second - 0.0087, 1.0213, new_margin),
        (second, 1.01 * (1 + new_va), 1.01, new_margin),
    ]
    insurer = chapter.invest(FLAT, book(20, 100), 0.8, 20)
    for k, (used, down, plain, margin) in enumerate(stages):
        funds = 1.25 * value - 100 / used**20 - margin
        loss = 100 / down**20 - 100 / used**20 - 0.8 * (100 / plain**20 - value)
        scr = np.sqrt(loss**2 + (0.1 * value) ** 2 + 0.5 * loss * 0.1 * value)
        ours = chapter.sheet(insurer, REFORMS[:k], 0.0013)
        assert_allclose([ours.funds, ours.rates, ours.ratio], [funds, loss, 100 * funds / scr])


@pytest.mark.parametrize("reforms", [(), REFORMS])
def test_a_matched_payment_needs_no_interest_rate_capital(chapter, reforms):
    sheet = chapter.sheet(chapter.invest(FLAT, book(12.5, 100), 1, 20), reforms)
    assert_allclose(sheet.losses, 0, atol=1e-9)


def test_an_unhedged_premium_loses_when_rates_rise(chapter):
    sheet = chapter.sheet(chapter.invest(FLAT, book(10, -100), 0, 20))
    assert_allclose([sheet.rates, sheet.margin], [100 / 1.03**10 - 100 / 1.0426**10, 0])


def test_profit_and_oci_for_one_payment_on_flat_curves(chapter):
    curves = [cl.flat_spot(cl.zeros([1], [r], "annual")) for r in (0.03, 0.02, 0.02, 0.02)]
    years = chapter.accounts(curves, np.array([3]), np.array([100]))[1:]
    assert_allclose(years.profit, 3 / 1.03 ** np.array([3, 2, 1]))
    gaps = [100 / 1.02**k - 100 / 1.03**k for k in (2, 1)]
    assert_allclose(years.oci, [gaps[0], gaps[1] - gaps[0], -gaps[1]])


@given(seed=st.integers(0, 1000))
def test_profit_is_interest_at_the_locked_in_forwards_and_oci_sums_to_nothing(chapter, seed):
    rng, times = np.random.default_rng(seed), np.arange(1, 7)
    spots, amounts = rng.uniform(-0.01, 0.1, (7, 6)), rng.uniform(-100, 100, 6)
    curves = [cl.bootstrap(cl.zeros(times, row, "annual")) for row in spots]
    years = chapter.accounts(curves, times, amounts)
    growth = np.append(1, (1 + spots[0]) ** times)
    liability = amounts @ (1 / growth[1:])
    for n in times:  # roll the liability forward, where the chapter discounts it afresh
        interest = liability * (growth[n] / growth[n - 1] - 1)
        assert_allclose(years.profit[n], interest, atol=1e-9)
        liability += interest - amounts[n - 1]
    assert_allclose(years.oci.sum(), 0, atol=1e-9)
    assert_allclose((years.profit + years.oci)[1:], years.current.diff()[1:] + amounts, atol=1e-9)


def test_the_notional_adjustment_fades_past_the_first_smoothing_point(chapter):
    """A distant payment takes it for 20 + 1/0.11 years, and not for its whole term."""
    sheet = chapter.sheet(chapter.invest(FLAT, book(200, 100), 0.8, 20), REFORMS, 0.0065)
    ratio = 0.8 * (1 - 1.0085**-20) / (1 - 1.0085 ** -(20 + 1 / 0.11))
    assert_allclose(sheet.va, 0.0085 * ratio)
