"""Chapter 10's methods, each as a function from a market to a curve.

The library has most of them. Vasicek's model and the spread methods are written here.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

import curvelib as cl
from curvelib.market import Market

Array = NDArray[np.float64]
Method = Callable[[Market], cl.Curve]

VOLATILITY = 0.01  # of Vasicek's short rate


@lru_cache(4)
def _bootstrap(quotes: cl.Quotes, llp: float) -> cl.Curve:
    """The bootstrap up to ``llp``, which several methods want of one market in turn."""
    return cl.bootstrap(quotes.up_to(llp))


def _vasicek_terms(t: Array, speed: float) -> tuple[Array, Array]:
    """What multiplies the two rates in eq-vasicek, and its last term."""
    phi = -np.expm1(-speed * t) / (speed * np.maximum(t, 1e-12))
    return np.array([phi, 1 - phi]), VOLATILITY**2 * t * phi**2 / (4 * speed)


@dataclass(frozen=True, eq=False)
class Vasicek(cl.Curve):
    """``rates`` are the short rate and the limit of the spot rate, both continuous."""

    rates: Array
    speed: float

    def _discount(self, t: Array) -> Array:
        shapes, bend = _vasicek_terms(t, self.speed)
        factors: Array = np.exp(-t * (self.rates @ shapes + bend))
        return factors


def vasicek(quotes: cl.Quotes, speeds: Iterable[float], llp: float | None = None) -> Vasicek:
    """Least squares on the liquid spot rates, at whichever of ``speeds`` fits best.

    A batch shares one speed.
    """
    llp = llp or float(quotes.maturities[-1])
    t = quotes.up_to(llp).maturities
    observed, fits = _bootstrap(quotes, llp).spot(t, "continuous"), []
    for speed in speeds:
        if not speed > 0:
            raise cl.CurveError(f"Vasicek's speed must be above zero, not {speed:g}.")
        shapes, bend = _vasicek_terms(t, speed)
        rates = (observed - bend) @ np.linalg.pinv(shapes)
        fits.append((np.sum((rates @ shapes + bend - observed) ** 2), rates, speed))
    return Vasicek(*min(fits, key=lambda fit: fit[0])[1:])


def over_lead(quotes: cl.Quotes, lead: cl.Curve, t: float, variable: bool) -> float:
    """The continuous spot rate at ``t``, past the quotes: the lead currency's, plus a spread.

    The spread is the last one seen. If ``variable``, it goes on along a fit of a + b exp(-t/10).
    """
    seen = quotes.maturities
    spreads = cl.bootstrap(quotes).spot(seen, "continuous") - lead.spot(seen, "continuous")
    trend = np.polyfit(np.exp(-seen / 10), spreads, 1)[0] if variable else 0.0
    drift = trend * (np.exp(-t / 10) - np.exp(-seen[-1] / 10))
    return float(lead.spot(t, "continuous") + spreads[-1] + drift)


def run_off(market: Market) -> cl.Curve:
    """The blend, from the LLP to half as far again, or over the last third of shorter quotes."""
    longest = market.quotes.maturities[-1]
    # The ratio must be 0 in the first year that the quotes do not cover.
    end = min(1.5 * market.llp, np.floor(longest) + 1)
    ratio = cl.linear_ratio(min(market.llp, longest * 2 / 3), end)
    return cl.blend(cl.bootstrap(market.quotes), market.ufr, ratio)


@dataclass(frozen=True, eq=False)
class LongForward(cl.Curve):
    """A bootstrap, and then for ever the forward rate over the second half of its maturities."""

    liquid: cl.Curve

    def _discount(self, t: Array) -> Array:
        end = self.liquid.horizon
        rate = self.liquid.forward([end / 2], [end], "continuous")
        within = np.minimum(t, end)
        factors: Array = self.liquid.discount(within) * np.exp(-rate * (t - within))
        return factors


def variants() -> dict[str, Method]:
    """Some of the contenders on other settings."""
    speeds = np.geomspace(0.02, 2, 15)
    return {
        "Smith-Wilson, alpha 0.05": lambda market: market.fit("smith-wilson", alpha=0.05),
        "Vasicek, speed 0.1": lambda market: vasicek(market.quotes, [0.1], market.llp),
        "Vasicek, speed fitted": lambda market: vasicek(market.quotes, speeds, market.llp),
        "Long forward": lambda market: LongForward(_bootstrap(market.quotes, market.llp)),
    }


def contenders(vasicek_speed: float) -> dict[str, Method]:
    """The eight methods by name. The last five are anchored to the market's UFR."""
    return {
        "Flat spot": lambda market: market.fit("flat-spot"),
        "Constant forward": lambda market: market.fit("constant-forward"),
        "Vasicek": lambda market: vasicek(market.quotes, [vasicek_speed], market.llp),
        "Nelson-Siegel": lambda market: cl.nelson_siegel(market.liquid, level=market.ufr),
        "Linear": lambda market: market.fit("linear"),
        "Smith-Wilson": lambda market: market.fit("smith-wilson"),
        "LLFR": lambda market: market.fit("llfr"),
        "Blend": run_off,
    }
