"""Smoothing first: known curves come back, whatever the UFR."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.interpolate import make_smoothing_spline

import curvelib as cl
from curvelib.methods.smoothing import (
    cross_validated_penalty,
    held_out_errors,
    smoothed_smith_wilson,
    smoothed_zeros,
)

TERMS = np.array([1.2, 2.4, 3.6, 5.1, 7.3, 9.2, 11.4, 13.7, 16.3, 18.9, 21.7])
UFR, CAA = 0.0562, cl.Convergence.caa()
SLOPED = {
    "rising": lambda t: 0.10 - 0.04 * np.expm1(-t / 6),
    "falling": lambda t: 0.16 + 0.04 * np.expm1(-t / 6),
    "humped": lambda t: 0.11 + 0.08 * t / 6 * np.exp(-t / 6),
}


def bonds_on(spot, terms=TERMS, coupon=0.13):
    shell = cl.bonds(terms, np.full(len(terms), coupon), np.ones(len(terms)), 2)
    return replace(shell, prices=shell.cash_flows @ np.exp(-shell.times * spot(shell.times)))


@pytest.mark.parametrize("penalty", [1e-4, 0.0025, 0.05, "cross-validation"])
@pytest.mark.parametrize("level", [-0.005, 0.03, 0.13, 0.25])
def test_a_flat_market_comes_back_flat_at_every_date(level, penalty):
    quotes = bonds_on(lambda t: level + 0 * t)
    curve = smoothed_smith_wilson(quotes, UFR, CAA, 22.1, penalty=penalty)
    t = np.linspace(1 / 365, 22.1, 3000)
    assert curve.llp == 22.1
    assert curve.spot(t, "continuous") == pytest.approx(level, abs=3e-5)
    assert curve.spot(t[t > 1], "continuous") == pytest.approx(level, abs=1e-6)
    assert curve.forward(t[:-1], t[1:], "continuous") == pytest.approx(level, abs=5e-4)


@pytest.mark.parametrize("penalty", [0.0025, 0.005, "cross-validation"])
@pytest.mark.parametrize("shape", ["rising", "falling"])
def test_a_sloped_market_comes_back_within_20_bp(shape, penalty):
    curve = smoothed_smith_wilson(bonds_on(SLOPED[shape]), UFR, CAA, penalty=penalty)
    t = np.linspace(10, 21.7, 50)
    assert curve.spot(t, "continuous") == pytest.approx(SLOPED[shape](t), abs=0.002)


def test_a_heavy_penalty_flattens_a_real_hump_and_cross_validation_does_not():
    quotes, truth = bonds_on(SLOPED["humped"]), SLOPED["humped"](21.0)
    heavy = smoothed_smith_wilson(quotes, UFR, CAA, penalty=0.005)
    chosen = smoothed_smith_wilson(quotes, UFR, CAA, penalty="cross-validation")
    assert heavy.spot(21, "continuous") > truth + 0.002
    assert chosen.spot(21, "continuous") == pytest.approx(truth, abs=0.002)


def test_the_ufr_and_alpha_have_no_say_inside_the_llp():
    quotes = bonds_on(SLOPED["rising"]).shifted(np.random.default_rng(1).normal(0, 0.003, 11))
    t = np.linspace(0.5, 21.7, 500)
    one = smoothed_smith_wilson(quotes, 0.02, 0.5, penalty=0.005)
    other = smoothed_smith_wilson(quotes, 0.15, 0.1, penalty=0.005)
    assert one.spot(t, "annual") == pytest.approx(other.spot(t, "annual"), abs=1e-6)


def test_on_zeros_it_is_scipys_smoothing_spline_of_the_log_discount_factor():
    rates = SLOPED["humped"](TERMS) + np.random.default_rng(2).normal(0, 0.003, 11)
    x, weights = np.r_[0, TERMS], np.r_[1e6, TERMS**-2]  # the heavy weight holds P(0) at 1
    spline = make_smoothing_spline(x, np.r_[0, TERMS * rates], weights, lam=0.25**2)
    smoothed = smoothed_zeros(cl.zeros(TERMS, rates, "continuous"), 0.0025)
    t = smoothed.maturities[smoothed.maturities > 0.5]
    assert smoothed.yields("continuous")[-len(t) :] == pytest.approx(spline(t) / t, abs=2e-5)


def test_no_penalty_is_the_exact_fit():
    quotes = cl.swaps([1, 2, 5, 10, 30], [0.02, 0.022, 0.025, 0.028, 0.03])
    ours = smoothed_smith_wilson(quotes, 0.033, 0.1, 10, penalty=0)
    assert ours.discount(60) == cl.smith_wilson(quotes, 0.033, 0.1, 10).discount(60)


def test_repeated_maturities_are_averaged():
    quotes = cl.zeros([5, 5, 10, 10], [0.04, 0.06, 0.045, 0.055], "continuous")
    curve = smoothed_smith_wilson(quotes, 0.03, 0.2, penalty=0.001)
    assert curve.spot([5, 7.3, 10], "continuous") == pytest.approx(0.05, abs=1e-7)


@pytest.mark.parametrize("longest", [0.1, 0.5, 1, 1.01, 5.0001, 100])
def test_any_length_of_market(longest):
    quotes = cl.zeros([longest / 2, longest], [0.04, 0.04], "annual")
    curve = smoothed_smith_wilson(quotes, 0.03, 0.1, penalty=0.001)
    assert curve.spot(0.9 * longest, "annual") == pytest.approx(0.04, abs=1e-6)


@pytest.mark.parametrize("penalty", [0.001, "cross-validation"])
def test_a_batch_is_each_scenario_alone(penalty):
    rates = 0.03 + np.random.default_rng(3).normal(0, 0.001, (3, 5))
    terms = [1, 3, 5, 10, 20]
    batch = smoothed_smith_wilson(cl.swaps(terms, rates), 0.033, CAA, penalty=penalty)
    alone = [smoothed_smith_wilson(cl.swaps(terms, r), 0.033, CAA, penalty=penalty) for r in rates]
    assert batch.discount(25) == pytest.approx([curve.discount(25) for curve in alone], rel=1e-6)


def test_held_out_errors_are_those_of_fitting_without_each_maturity():
    terms = np.array([1, 3, 3, 6, 10, 15.0])
    rates = 0.05 + np.random.default_rng(4).normal(0, 0.004, 6)
    errors = held_out_errors(cl.zeros(terms, rates, "continuous"), 0.003)
    for row, term in enumerate(terms[:-1]):
        rest = cl.zeros(terms[terms != term], rates[terms != term], "continuous")
        forecast = smoothed_smith_wilson(rest, 0.05, 0.1, penalty=0.003).spot(term, "continuous")
        assert errors[row] == pytest.approx(rates[row] - forecast, abs=1e-7)


def test_cross_validation_smooths_noise_and_spares_clean_quotes():
    clean, rng = bonds_on(SLOPED["rising"]), np.random.default_rng(5)
    noisy = [cross_validated_penalty(clean.shifted(rng.normal(0, 0.003, 11))) for _ in range(15)]
    assert cross_validated_penalty(clean) < 0.002 <= np.median(noisy)


@pytest.mark.parametrize(
    ("penalty", "words"), [(-0.001, "zero or positive"), ("auto", "cross-validation"), (25, "25")]
)
def test_a_bad_penalty_is_refused(penalty, words):
    with pytest.raises(cl.CurveError, match=words):
        smoothed_smith_wilson(bonds_on(SLOPED["rising"]), UFR, CAA, penalty=penalty)


def test_cross_validation_needs_three_maturities_and_one_scenario():
    with pytest.raises(cl.CurveError, match="three maturities"):
        cross_validated_penalty(cl.zeros([1, 1, 5], [0.02, 0.021, 0.03], "annual"))
    with pytest.raises(cl.CurveError, match="batch"):
        cross_validated_penalty(cl.zeros([1, 2, 5], [[0.02] * 3] * 2, "annual"))


@pytest.mark.parametrize("penalty", [0, 0.001])
def test_the_llp_may_lie_in_a_wide_gap_between_quotes(penalty):
    quotes = cl.zeros([5, 18.15, 20.3], [0.03] * 3, "annual")
    curve = smoothed_smith_wilson(quotes, 0.03, 0.1, 20, penalty=penalty)
    assert (curve.llp, curve.spot(19, "annual")) == pytest.approx((20, 0.03))
