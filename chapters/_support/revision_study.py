"""Chapter 6's experiment: many paths of the long-term rate, each tried on a history of curves."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

import curvelib as cl
from curvelib._checks import listed
from curvelib.assumptions.revision import extrapolation_error, revise_ltr, revision_loss
from curvelib.methods.nelson_siegel import nelson_siegel, svensson

Rates: TypeAlias = "pd.Series[float]"

THRESHOLDS = range(10, 351, 10)  # basis points
WEIGHTS = (0.1, 0.33, 0.5, 0.67, 0.9)  # on stability
#: Bounds on the decay times, in years, that reproduce the paper's tables.
NARROW = ((0.1, 3.0), (3.0, 6.0))


def threshold_paths(benchmark: Rates, initial: float) -> pd.DataFrame:
    """The LTR by year (rows) and threshold in bp (columns). The first row is ``initial``."""
    paths = pd.DataFrame({p: revise_ltr(benchmark, p / 1e4, initial) for p in THRESHOLDS})
    paths.loc[benchmark.index.min() - 1] = initial
    return paths.sort_index()


def later_starts(benchmark: Rates, years: Iterable[int]) -> pd.DataFrame:
    """The paths begun afresh in each of ``years``, with that year as the columns' first level.

    Each starts from the benchmark of the year before, and holds that rate in all earlier years.
    """
    paths = {year: threshold_paths(benchmark.loc[year:], benchmark[year - 1]) for year in years}
    return pd.concat(paths, axis=1).reindex(benchmark.index).bfill()


def optimal(loss: Rates) -> list[Any]:
    """Every label that shares the least loss: thresholds that give one path tie exactly."""
    return list(loss.index[loss <= loss.min() * (1 + 1e-9)])


def spans(thresholds: list[int]) -> str:
    """Thresholds as text in percentage points, with neighbours joined: 0.3, 1.1–1.3."""
    runs = np.split(thresholds, np.flatnonzero(np.diff(thresholds) > THRESHOLDS.step) + 1)
    return ", ".join("–".join(f"{p / 100:.1f}" for p in sorted({r[0], r[-1]})) for r in runs)


@dataclass(frozen=True)
class Scores:
    """By year and path: the error in squared percentage points, and the LTR's move."""

    errors: pd.DataFrame
    moves: pd.DataFrame

    def between(self, first: int, last: int) -> "Scores":
        """The same paths, judged on these years alone."""
        return Scores(self.errors.loc[first:last], self.moves.loc[first:last])

    def group(self, key: Hashable) -> "Scores":
        """The paths under one label of the columns' first level."""
        return Scores(pd.DataFrame(self.errors[key]), pd.DataFrame(self.moves[key]))

    @property
    def revisions(self) -> "pd.Series[int]":
        return (self.moves.abs() > 1e-12).sum()

    @property
    def rmse(self) -> Rates:
        """The root of the mean squared error, in basis points."""
        return 100 * self.errors.mean() ** 0.5

    def loss(self, stability: float) -> Rates:
        counts: Mapping[Hashable, int] = self.revisions.to_dict()
        return pd.Series(
            {p: revision_loss(errors, counts[p], stability) for p, errors in self.errors.items()}
        )

    def trials(self, stability: float, horizon: int) -> tuple[pd.DataFrame, pd.DataFrame]:
        """By year and path: is its loss the least so far, and its place over the next years.

        The years are those with ``horizon`` years on either side. The least loss takes place 1,
        and paths that tie share their places, so a path drawn at random averages the middle one.
        """
        errors, revised = self.errors.to_numpy(), self.moves.abs().to_numpy() > 1e-12

        def loss(years: slice) -> Any:  # revision_loss, for every path at once
            part = errors[years]
            scaled = part.min(axis=0) + revised[years].mean(axis=0) * np.ptp(part, axis=0)
            return (1 - stability) * part.mean(axis=0) + stability * scaled

        known = range(horizon, len(errors) - horizon + 1)
        labels = self.errors.index[[n - 1 for n in known]], self.errors.columns
        past = np.array([loss(slice(n)) for n in known])
        future = pd.DataFrame([loss(slice(n, n + horizon)) for n in known], *labels)
        chosen = past <= past.min(axis=1, keepdims=True) * (1 + 1e-9)
        return pd.DataFrame(chosen, *labels), future.rank(axis=1)


@dataclass(frozen=True)
class Study:
    """Fit each year's zero rates up to ``llp``, and compare the rest up to ``last``.

    ``history`` holds continuous decimals by year and maturity. With ``continuous`` the LTR is
    read as a continuous rate, as the paper's tables need; otherwise it is annually compounded.
    """

    history: pd.DataFrame
    llp: int = 20
    last: int = 30
    bounds: ArrayLike = NARROW
    continuous: bool = False

    def __post_init__(self) -> None:
        years = self.history.index
        if gaps := sorted(set(range(years.min(), years.max() + 1)) - set(years)):
            raise cl.DataError(
                f"curve_history has no curve for {listed(gaps)}. Add it, or start after the gap."
            )
        blank = self.history.reindex(columns=range(1, self.last + 1)).isna()
        for year, row in blank[blank.any(axis=1)].iterrows():
            raise cl.DataError(
                f"curve_history has no rate for {year} at {listed(row.index[row])} years. "
                f"Give every whole maturity from 1 to {self.last}."
            )

    def _quotes(self, years: Any, longest: int) -> cl.Quotes:
        t = list(range(1, longest + 1))
        return cl.zeros(t, self.history[t].loc[years].to_numpy(), "continuous")

    def fit(self, model: str, years: Any, ltr: Any) -> cl.Curve:
        """One year's curve, or a batch for a list of years. Smith-Wilson takes a single LTR."""
        quotes = self._quotes(years, self.llp)
        level = np.expm1(ltr) if self.continuous else ltr
        if model == "smith-wilson":
            return cl.smith_wilson(quotes, level, cl.Convergence.eiopa())
        if model == "nelson-siegel":
            return nelson_siegel(quotes, level, decay_bounds=np.asarray(self.bounds)[0])
        return svensson(quotes, level, decay_bounds=self.bounds)

    def observed(self, years: Any) -> cl.Curve:
        """The market's own curve up to ``last``, for one year or a list of them."""
        return cl.bootstrap(self._quotes(years, self.last))

    def error(self, curve: cl.Curve, years: Any) -> Any:
        """The mean squared error past the LLP, in squared percentage points."""
        hidden = range(self.llp + 1, self.last + 1)
        return 1e4 * extrapolation_error(curve, self.observed(years), hidden)

    def score(self, model: str, paths: pd.DataFrame) -> Scores:
        """Try each column of ``paths``, which starts at least a year before the history."""
        years = self.history.index
        if gaps := sorted({years.min() - 1, *years} - set(paths.index)):
            raise cl.DataError(f"There is no LTR for {listed(gaps)}. Supply more years of gdp.")
        rates = paths.loc[years]
        # Many paths share a rate in any one year, so each distinct pair is fitted once.
        pairs = np.column_stack([np.repeat(years, rates.shape[1]), rates.to_numpy().ravel()])
        distinct, position = np.unique(pairs, axis=0, return_inverse=True)
        when, ltr = distinct[:, 0].astype(int), distinct[:, 1]
        if model == "smith-wilson":
            errors = np.empty(len(ltr))
            for rate in np.unique(ltr):
                same = ltr == rate
                errors[same] = self.error(self.fit(model, when[same], rate), when[same])
        else:
            errors = self.error(self.fit(model, when, ltr), when)
        grid = pd.DataFrame(errors[position].reshape(rates.shape), years, rates.columns)
        return Scores(grid, paths.diff().loc[years])
