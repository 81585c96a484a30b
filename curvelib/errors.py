"""The errors that bad input raises, and the warning for doubtful input.

Each names its cause and a remedy.
"""

import inspect
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

_QUIET = ContextVar("quiet", default=False)


class CurveError(ValueError):
    """An argument that cannot be used. The other errors derive from this one."""


class FitError(CurveError):
    """Well-formed quotes from which a method cannot make a curve.

    ``scenarios`` holds the rows of a batch that failed, and is empty for a single curve.
    """

    def __init__(self, message: str, scenarios: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.scenarios = tuple(int(row) for row in scenarios)


class DataError(CurveError):
    """A file that cannot be read or written. ``problems`` holds one line for each fault."""

    def __init__(self, *problems: str) -> None:
        super().__init__("\n".join(problems))
        self.problems = problems


class CurveWarning(UserWarning):
    """Input that was used, but is probably not what was meant."""


@contextmanager
def quietly() -> Iterator[None]:
    """Issue no CurveWarning, as when a curve that has been judged once is fitted again."""
    token = _QUIET.set(True)
    try:
        yield
    finally:
        _QUIET.reset(token)


def warn(message: str) -> None:
    """Issue a CurveWarning at the first caller outside this package."""
    if _QUIET.get():
        return
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "curvelib":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, CurveWarning, stacklevel=level)


@contextmanager
def warnings_to(report: Callable[[str], None]) -> Iterator[None]:
    """Pass each CurveWarning to ``report``, once, as a line that starts "Warning:"."""
    once, usual = cache(report), warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *rest: Any, **more: Any) -> None:
        if issubclass(category, CurveWarning):
            once(f"Warning: {message}")
        else:
            usual(message, category, *rest, **more)

    with warnings.catch_warnings(action="always", category=CurveWarning):
        warnings.showwarning = show
        yield
