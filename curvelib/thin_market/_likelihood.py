"""The Kalman filter's likelihood, for all the trades at once.

A factor depends only on its value at the previous date, so the inverse of the factors'
covariance is a narrow band. One banded solve then does the work of a pass through the trades,
in a tenth of the time. Rates are in percent.
"""

import numpy as np

from curvelib._checks import Array

PRIOR_MEAN, PRIOR_SD = [5.0, 0.0, 0.0], [10.0, 3.0, 3.0]  # of the means: all but no opinion


class Likelihood:
    """For trades in order of ``times``, in years, with their yields and three loadings each."""

    def __init__(self, times: Array, yields: Array, loadings: Array) -> None:
        dates, first = np.unique(times, return_index=True)
        self.steps, self.count = np.diff(dates)[:, None], len(yields)
        # The yields less the prior's, and their change for a standard deviation of each mean.
        columns = np.column_stack([yields - loadings @ PRIOR_MEAN, loadings * PRIOR_SD])
        self.squares = columns.T @ columns
        self.sums = np.add.reduceat(loadings[..., None] * columns[:, None], first).reshape(-1, 4)
        self.band = np.zeros((4, len(dates), 3))
        for k in range(3):
            products = loadings[:, k:] * loadings[:, : 3 - k]
            self.band[k, :, : 3 - k] = np.add.reduceat(products, first)

    def __call__(self, reversion: Array, volatility: Array, noise: float) -> float:
        """The logarithm of the trades' density."""
        from scipy.linalg import cho_solve_banded, cholesky_banded

        kept = np.exp(-reversion * self.steps)
        shocks = volatility**2 / (2 * reversion) * np.vstack([np.ones(3), 1 - kept**2])
        band = self.band / noise**2
        band[0] += 1 / shocks
        band[0, :-1] += kept**2 / shocks[1:]
        band[3, :-1] = -kept / shocks[1:]
        root = cholesky_banded(band.reshape(4, -1), lower=True, check_finite=False)
        explained = self.sums.T @ cho_solve_banded((root, True), self.sums, check_finite=False)
        gram = (self.squares - explained / noise**2) / noise**2
        means = gram[1:, 1:] + np.eye(3)
        misfit = gram[0, 0] - gram[0, 1:] @ np.linalg.solve(means, gram[0, 1:])
        size = np.log(shocks).sum() + 2 * np.log(root[0]).sum() + np.linalg.slogdet(means)[1]
        return -float(misfit + size + self.count * np.log(2 * np.pi * noise**2)) / 2
