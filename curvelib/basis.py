"""How a market is fitted, as one value."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from inspect import Parameter, signature
from typing import Any

from curvelib.curve import Curve
from curvelib.errors import CurveError
from curvelib.methods.convergence import Convergence
from curvelib.methods.llfr import llfr_alpha, llfr_extrapolation
from curvelib.methods.simple import constant_forward, flat_spot, linear_convergence
from curvelib.methods.smith_wilson import smith_wilson
from curvelib.quotes import Quotes, liquid_part

#: The methods that a Basis, and so every command, can name. Each is given the quotes, and those
#: of a Basis's ``settings`` that its signature names.
METHODS: dict[str, Callable[..., Curve]] = {
    "smith-wilson": smith_wilson,
    "llfr": llfr_extrapolation,
    "flat-spot": flat_spot,
    "constant-forward": constant_forward,
    "linear": linear_convergence,
}
_signature = cache(signature)


@dataclass(frozen=True)
class Basis:
    """A method and its settings. A method ignores those that it has no use for.

    Attributes
    ----------
    method
        "smith-wilson", "llfr", "flat-spot", "constant-forward" or "linear".
    ufr, llp
        The ultimate forward rate, annually compounded, and the last liquid point: by default
        the longest quote.
    alpha
        By default ``rule`` chooses Smith-Wilson's, and the LLFR's is the one prescribed for
        ``currency`` and ``phase_in_year``.
    rule
        By default EIOPA's. The linear method reaches the UFR at its convergence point.
    weights
        The LLFR's, by maturity. By default the longest quote within the LLP has them all.
    penalty
        Smooths noisy quotes before Smith-Wilson extrapolates them.

    Examples
    --------
    >>> import curvelib as cl
    >>> basis, quotes = Basis("linear", ufr=0.04), cl.zeros([1, 10], [0.02, 0.03], "annual")
    >>> basis.describe(quotes)
    'linear; LLP 10, UFR 4.00%, convergence point 60'
    >>> print(f"{basis.but(method='flat-spot').fit(quotes).spot(50, 'annual'):.4f}")
    0.0300
    """

    method: str = "smith-wilson"
    ufr: float | None = None
    llp: float | None = None
    alpha: float | None = None
    rule: Convergence = field(default_factory=Convergence.eiopa)
    weights: Mapping[float, float] = field(default_factory=dict)
    penalty: float = 0.0
    currency: str = ""
    phase_in_year: int | None = None

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise CurveError(f"Unknown method {self.method!r}. Use one of: {', '.join(METHODS)}.")

    def but(self, **changes: Any) -> "Basis":
        """The same basis, but for these attributes."""
        return replace(self, **changes)

    def _takes(self, name: str) -> Parameter | None:
        return _signature(METHODS[self.method]).parameters.get(name)

    def uses(self, name: str) -> bool:
        """Whether an attribute has any say in this basis's curve."""
        if name != "rule":
            return self._takes(name) is not None
        alpha = self._takes("alpha")  # the rule chooses an alpha for which a method has no default
        chooses = alpha is not None and alpha.default is alpha.empty and self.alpha is None
        return chooses or self.uses("point")

    def settings(self, quotes: Quotes) -> dict[str, Any]:
        """The method's arguments, with every default filled in."""
        liquid, llp = liquid_part(quotes, self.llp)
        if self.uses("ufr") and self.ufr is None:
            raise CurveError(f"The method {self.method} needs a UFR. Give one, such as --ufr 3.3%.")
        known = vars(self) | {"llp": llp}
        known["weights"] = self.weights or {float(liquid.maturities[-1]): 1.0}
        if self.uses("rule"):
            known |= {"alpha": self.rule, "point": self.rule.point(llp)}
        elif self.alpha is None:
            known["alpha"] = llfr_alpha(self.currency, self.phase_in_year)
        return {name: value for name, value in known.items() if self._takes(name)}

    def fit(self, quotes: Quotes) -> Curve:
        """The curve of one set of quotes, or of a batch."""
        return METHODS[self.method](quotes, **self.settings(quotes))

    def conflict(self) -> str:
        """Why the LLP will have no effect, if the LLFR's weights overrule it."""
        if not (self.uses("weights") and self.weights) or self.llp in (None, min(self.weights)):
            return ""
        return (
            f"llfr_weight puts the first smoothing point at {min(self.weights):g} years, and the "
            f"last liquid point is {self.llp:g}"
        )

    def describe(self, quotes: Quotes, curve: Curve | None = None) -> str:
        """The method and what it uses, in a line. Pass the fitted ``curve`` to spare a fit."""
        used, llp, terms = self.settings(quotes), liquid_part(quotes, self.llp)[1], []
        if weights := used.get("weights"):
            shares = ", ".join(f"{share:g} at {term:g}" for term, share in sorted(weights.items()))
            terms.append(f"first smoothing point {min(weights):g}, weights ({shares})")
        else:
            terms.append(f"LLP {llp:g}")
        if (ufr := used.get("ufr")) is not None:
            terms.append(f"UFR {ufr:.2%}" if round(ufr, 4) == round(ufr, 9) else f"UFR {ufr:.4%}")
        if "alpha" in used:
            terms.append(f"alpha {alpha_of(curve or self.fit(quotes)):.6f}")
        if self.uses("rule"):
            terms.append(f"convergence point {self.rule.point(llp):g}")
        if used.get("penalty"):
            terms.append(f"penalty {1e4 * self.penalty:g} bp")
        return f"{self.method}; {', '.join(terms)}"


def alpha_of(curve: Curve) -> float:
    """The speed of convergence of one curve whose method has one."""
    return float(vars(curve)["alpha"])
