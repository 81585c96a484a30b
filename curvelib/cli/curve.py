"""Fit a curve to a file of quotes, and print it as CSV for 1 to 150 years.

Given EIOPA's monthly workbook or zip and --currency, it refits that official curve, whose UFR,
alpha and last liquid point stand unless you give others. What it assumed goes to standard error.
"""

import datetime
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from dataclasses import replace
from pathlib import Path

from curvelib._checks import decimal, listed
from curvelib.basis import METHODS, Basis
from curvelib.cli import report
from curvelib.curve import Curve
from curvelib.dates import DAY_COUNTS
from curvelib.errors import CurveError
from curvelib.files.atomic import whole
from curvelib.files.audit import live_workbook
from curvelib.files.eiopa import read_eiopa
from curvelib.files.manifest import manifest
from curvelib.files.market import to_quotes
from curvelib.files.results import curve_table, values_workbook
from curvelib.methods.convergence import Convergence
from curvelib.methods.llfr import llfr_alpha
from curvelib.methods.smith_wilson import SmithWilson
from curvelib.quotes import Quotes
from curvelib.tables.reader import read_table

RULES = {"eiopa": Convergence.eiopa, "qis5": Convergence.qis5, "caa": Convergence.caa}


def rate(text: str) -> float:
    """A rate with its unit, as a decimal. Only 0 needs none."""
    found = re.fullmatch(r"([+-]?(?:\d+[.,]?\d*|\.\d+)) ?(%|bps?|)", text.strip().lower())
    if found and (not (value := float(found[1].replace(",", "."))) or found[2]):
        return value / (100 if found[2] == "%" else 1e4)
    fault = "is ambiguous" if found else "is not a rate"
    raise ArgumentTypeError(f"{text!r} {fault}. Give its unit, as in 3.3% or 10bp.")


def alpha(text: str) -> float | str:
    """A number, or the name of a rule."""
    try:
        return text.lower() if text.lower() in RULES else float(text)
    except ValueError:
        raise ArgumentTypeError(f"give a number or one of {', '.join(RULES)}.") from None


def years(text: str) -> float:
    """20, or 20Y."""
    return float(text.lower().removesuffix("y"))


def date(text: str) -> datetime.date:
    """Year, month and day."""
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f"write {text!r} as year-month-day: 2025-12-31.") from None


def configure(parser: ArgumentParser) -> None:
    # Before Python 3.14, argparse takes -0.1% for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    add = parser.add_argument
    add("quotes", type=Path, metavar="QUOTES", help="CSV or .xlsx; or EIOPA's workbook or zip")
    add("--ufr", type=rate, metavar="RATE", help="ultimate forward rate, annual, such as 3.3%%")
    add("--llp", type=years, metavar="YEARS", help="last liquid point (default: the longest quote)")
    add("--cra", type=rate, metavar="RATE", help="credit adjustment to deduct, such as 10bp")
    add(
        "--method",
        type=str.lower,
        choices=METHODS,
        default=Basis.method,
        help="default: %(default)s",
    )
    add("--alpha", type=alpha, help="a number, or the rule eiopa (default), qis5 or caa")
    add("--convergence-point", type=years, metavar="YEARS", help="default: the rule's own")
    add("--penalty", type=rate, metavar="RATE", help="smooth noisy quotes, such as 5bp")
    add("--date", type=date, help="valuation date, for bonds with a maturity_date")
    add("--day-count", type=str.upper, choices=DAY_COUNTS, help="for the same bonds")
    add("--currency", metavar="NAME", help="the curve of EIOPA's workbook, such as Euro or GBP")
    add("--va", action="store_true", help="take EIOPA's curve with the volatility adjustment")
    add("--out", type=Path, metavar="FILE", help=".csv, or .xlsx: an audit workbook if it can be")


def _refuse_idle_options(options: Namespace) -> None:
    """An option that would change nothing is probably a misunderstanding."""
    basis = Basis(options.method)
    for name, setting in [("alpha", "alpha"), ("convergence_point", "rule"), ("penalty",) * 2]:
        if getattr(options, name) is not None and not basis.uses(setting):
            raise CurveError(f"--{name.replace('_', '-')} is not used by {basis.method}. Omit it.")
    if options.alpha in RULES and not basis.uses("rule"):
        raise CurveError(f"{basis.method} has no rule for alpha. Give a number, or omit --alpha.")
    if isinstance(options.alpha, float) and options.convergence_point is not None:
        raise CurveError("--convergence-point serves a rule for alpha. Omit it, or name a rule.")
    if options.currency and options.cra:
        raise CurveError("EIOPA's rates are already net of the credit adjustment. Omit --cra.")
    if not options.currency and (
        options.va or re.search(r"(?i)term_structures\.xlsx$|\.zip$", options.quotes.name)
    ):
        raise CurveError("EIOPA's workbook, and --va, need a curve's name: add --currency Euro.")
    if options.out and options.out.suffix.lower() not in (".csv", ".xlsx"):
        raise CurveError(f"--out {options.out}: end the name with .csv or .xlsx.")
    if options.out and options.out.exists() and options.out.samefile(options.quotes):
        raise CurveError("--out would overwrite the quotes. Choose another name.")


def _official(options: Namespace, notes: list[str]) -> Quotes:
    """An official curve's liquid rates. Its parameters fill the options that were not given."""
    curve = read_eiopa(options.quotes, volatility_adjustment=options.va)[options.currency]
    notes.append(
        f"EIOPA's curve: {curve.name} at {curve.date}, volatility adjustment "
        f"{curve.volatility_adjustment * 1e4:g} bp, UFR {curve.ufr * 100:g}%, alpha {curve.alpha:g}"
        f", LLP {curve.llp:g}. Its rates are rounded, so a refit can differ by about 1 bp."
    )
    options.ufr = curve.ufr if options.ufr is None else options.ufr
    if options.alpha is None and options.method == "llfr":
        options.alpha = llfr_alpha("SEK" if curve.code == "SE" else "EUR")
    if options.convergence_point is None:
        if options.alpha is None and options.method == "smith-wilson":
            options.alpha = curve.alpha
            notes.append("Alpha is EIOPA's. To solve it again, add --alpha eiopa.")
        usual = Convergence.eiopa().point(curve.llp)
        if options.alpha in (None, "eiopa") and curve.convergence_point != usual:
            options.convergence_point = curve.convergence_point
    return curve.quotes


def _write(options: Namespace, quotes: Quotes, curve: Curve, notes: list[str]) -> None:
    text = curve_table(curve).to_csv(index=False, float_format="%.12f", lineterminator="\n")
    if not options.out:
        sys.stdout.write(text)
        return
    if options.out.suffix.lower() == ".csv":
        content, kind = text.encode(), "CSV"
    elif isinstance(curve, SmithWilson) and not options.penalty:
        kind = "audit workbook, with live formulas"
        content = live_workbook(quotes, curve, notes, options.cra or 0.0)
    else:
        content = values_workbook(curve, notes)
        kind = "values only: the audit workbook is for exact Smith-Wilson fits"
    with whole(options.out) as path:
        path.write_bytes(content)
    report(f"Wrote {options.out} ({kind}).")


def run(options: Namespace) -> None:
    _refuse_idle_options(options)
    name, notes = options.quotes.name, list[str]()
    adjustment = decimal(options.cra or 0.0, "--cra", 0.05)
    if options.currency:
        quotes, weights = _official(options, notes), dict[float, float]()
    else:
        table = read_table(options.quotes, manifest()["market_quotes"])
        quotes, weights = to_quotes(
            table, name, adjustment, options.date, options.day_count, distinct=not options.penalty
        )
    rule = RULES.get(options.alpha, Convergence.eiopa)()
    if options.convergence_point is not None:
        rule = replace(rule, earliest=options.convergence_point, period=0)
    speed = options.alpha if isinstance(options.alpha, float) else None
    basis = Basis(
        options.method, options.ufr, options.llp, speed, rule, weights, options.penalty or 0
    )
    if conflict := basis.conflict():
        raise CurveError(f"{name}: {conflict}. Change the weights, or omit --llp.")
    curve = basis.fit(quotes)
    paying = (
        "" if quotes.kind == "zeros" else f", frequency {listed(sorted(set(quotes.frequency)))}"
    )
    notes += [
        f"{name}: {repr(quotes).strip('<>')}{paying}; credit adjustment {adjustment * 1e4:g} bp.",
        f"Method {basis.describe(quotes, curve)}.",
    ]
    report("\n".join(notes))
    _write(options, quotes, curve, notes)
