"""Why a Smith-Wilson fit failed, and what to do about it."""

import numpy as np

from curvelib._checks import Array
from curvelib.methods.convergence import MAX_ALPHA, Convergence


def cause(
    solved: bool,
    times: Array,
    level: Array,
    limit: float,
    alpha: float,
    unmet: Convergence | None,
    llp: float,
) -> str:
    """For one scenario, whose ``level``, 1 + g, is known at ``times`` and in the ``limit``."""
    noisy = "Check the quotes, drop near-duplicates, or pass a penalty to smooth noisy prices."
    if not solved:
        return f"The system is singular: no curve was found that reprices the quotes. {noisy}"
    if level.min() <= 0:
        return f"The discount factor is negative at {times[level <= 0].min():g} years. {noisy}"
    if unmet:
        return (
            f"No alpha from {unmet.floor:g} to {MAX_ALPHA:g} brings the forward rate within "
            f"{unmet.tolerance * 1e4:g} bp of the UFR at {unmet.point(llp):g} years. "
            "Choose a later convergence point, or check the UFR and the longest quotes."
        )
    last = times.argmax()
    crossing = times[last] + np.log1p(level[last] / max(-limit, 1e-300)) / alpha
    return (
        f"With alpha = {alpha:g} the discount factor turns negative from year "
        f"{np.ceil(crossing):g}, since the forward intensity at the last liquid point exceeds "
        "ln(1 + UFR) + alpha. Raise alpha, or let a Convergence rule choose it."
    )
