"""Quick products with Smith-Wilson's kernel. Nothing here changes a result.

Every array has a leading axis of scenarios, of length 1 where all share it.
"""

from collections.abc import Callable

import numpy as np

from curvelib._checks import Array
from curvelib.methods._stacks import apply, blocks

Kernel = Callable[[Array, Array, Array], Array]


def _running(t: Array, u: Array, alpha: float, b: Array) -> Array:
    """``b @ H(u, t)`` in ``len(t) + len(u)`` steps, as for many bonds or many payments.

    On either side of t, H is a function of t times one of u, so running sums over u serve all t::

        u <= t:  H = alpha u - exp(-alpha t) sinh(alpha u)
        u >  t:  H = alpha t - exp(-alpha u) sinh(alpha t)
    """
    i, edge = np.searchsorted(u, t, "right"), np.zeros((*b.shape[:-1], 1))

    def before(terms: Array) -> Array:
        return np.concatenate([edge, terms.cumsum(axis=-1)], axis=-1).take(i, axis=-1)

    def after(terms: Array) -> Array:
        return np.concatenate([edge, terms[..., ::-1].cumsum(axis=-1)], axis=-1).take(-1 - i, -1)

    at, au = alpha * t, alpha * u
    g: Array = before(b * au) - np.exp(-at) * before(b * np.sinh(au))
    g += at * after(b) - np.sinh(np.minimum(at, au[-1])) * after(b * np.exp(-au))
    return g


def _cells(kernel: Kernel, t: Array, u: Array, alpha: Array) -> Array:
    """H(t, u), with an exponential for each time and not for each cell, where none can overflow.

    Of ``exp(-alpha t) sinh(alpha u)`` and the same with t and u swapped, H takes the smaller.
    """
    if len(alpha) > 1 or alpha[0] * u[-1] > 300:
        return kernel(t, u, alpha)
    at, au = alpha[0] * t[None], alpha[0] * u[:, None]  # the long axis last: NumPy is quickest so
    cells: Array = np.sinh(au).dot(np.exp(-at))  # an outer product, quicker than by broadcasting
    np.minimum(cells, np.exp(-au).dot(np.sinh(np.minimum(at, 300))), out=cells)
    np.subtract(np.minimum(at, au), cells, out=cells)
    return cells.T[None]


def _is_long(t: Array, u: Array, alpha: Array) -> bool:
    """Whether H(t, u) is so large that running sums should spare us it, and can."""
    return t.size * u.size > 1_000_000 and len(alpha) == 1 and alpha[0] * u[-1] < 600


class Matrix:
    """H(t, u), for times ``t`` that begin with the payment times ``u``."""

    def __init__(self, kernel: Kernel, t: Array, u: Array, alpha: Array) -> None:
        self.t, self.u, self.alpha = t, u, alpha[0]
        self.cells = None if _is_long(u, u, alpha) else _cells(kernel, t, u, alpha)

    def between(self, q: Array) -> Array:
        """Q H Q'."""
        if self.cells is None:
            return _running(self.u, self.u, self.alpha, q) @ q.mT
        return q @ self.cells[:, : len(self.u)] @ q.mT

    def times(self, b: Array) -> Array:
        """H b."""
        if self.cells is None:
            return _running(self.t, self.u, self.alpha, b)
        return apply(self.cells, b)


def sums(kernel: Kernel, t: Array, u: Array, alpha: float | Array, b: Array, slope: bool) -> Array:
    """``sum_j b_j kernel(t, u_j)`` for one curve or a batch. The kernel is H, or its ``slope``."""
    alphas = np.array(alpha, ndmin=1)
    if b.ndim == 2 and (alphas != alphas[0]).any():
        runs = blocks(len(alphas), t.size * u.size)
        return np.vstack([apply(kernel(t, u, alphas[run]), b[run]) for run in runs])
    if not slope and _is_long(t, u, alphas[:1]):
        return _running(t, u, alphas[0], b)
    cells = kernel(t, u, alphas[:1]) if slope else _cells(kernel, t, u, alphas[:1])
    return cells[0] @ b if b.ndim == 1 else apply(cells, b)


def scaled(
    scale: Array, kernel: Kernel, t: Array, u: Array, alpha: float | Array, b: Array
) -> Array:
    """``scale (1 + sum_j b_j H(t, u_j))``. A large batch with one alpha takes a single product."""
    if b.ndim == 2 and len(b) > len(u) and not np.ptp(alpha) and t.size * u.size <= 1_000_000:
        cells = np.column_stack([_cells(kernel, t, u, np.ravel(alpha)[:1])[0], np.ones(len(t))])
        return apply((cells * scale[:, None])[None], np.column_stack([b, np.ones(len(b))]))
    factors = sums(kernel, t, u, alpha, b, slope=False)
    factors += 1
    factors *= scale
    return factors
