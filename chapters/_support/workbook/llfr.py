"""Solvency II's extrapolation from 2027."""

import numpy as np

from _support.workbook import bootstrap
from _support.workbook.contents import Contents
from _support.workbook.sheets import (
    BELOW_CHART,
    YEAR,
    Book,
    factor_column,
    forwards_of,
    outside,
    rate_columns,
)
from _support.workbook.smith_wilson import LIQUID_POINT


def factor(t: str, market: str) -> str:
    """P(t), where the bootstrap's is ``market``."""
    h = f"({t}-smoothing_point)"
    tail = f"EXP(-omega*{h}-(last_forward-omega)*(1-EXP(-speed*{h}))/speed)"
    return f"IF({h}>0,smoothing_factor*{tail},{market})"


def write(book: Book, contents: Contents) -> None:
    weighed = "IF(ISNUMBER(pasted_weights),pasted_weights>0)"
    shortest = f"MIN(IF({weighed},quote_terms))"
    tests = [
        ("2027 method B5, alpha, must be a number from 0.001 to 5.", outside("speed", 0.001, 5)),
        (
            "2027 method B6 must be empty, or a maturity within the quotes and no longer than "
            "any that has an LLFR weight.",
            outside(
                "own_smoothing", 0.001, f"IF(SUM(pasted_weights)>0,{shortest},last_quote)", True
            ),
        ),
        (LIQUID_POINT[0], f"AND(SUM(pasted_weights)=0,COUNT(own_smoothing)=0,{LIQUID_POINT[1]})"),
    ]
    book.checks("llfr_fault", "market_fault", tests)
    page, curve = book.method("2027 method", "llfr_fault"), contents.llfr
    page.setting("Alpha", "speed", contents.llfr_alpha)
    own = contents.first_smoothing_point
    page.setting("Own first smoothing point, years (optional)", "own_smoothing", own)
    page.row += 1
    page.reserve(contents, "llfr")

    point, terms, market = curve.first_smoothing_point, contents.maturities, curve.market
    before = min(terms[terms < point - 1e-6].max(initial=0), max(point - 1, 0))
    longer = curve.spans[curve.spans[:, 1] > point]
    later = market.forward(point, longer[:, 1], "continuous") @ longer[:, 2] if len(longer) else 0
    past = "IF(ISNUMBER(pasted_weights)*(places<=quote_count)*(quote_terms>smoothing_point),{},0)"
    forwards = "LN(smoothing_factor/quote_factors)/(quote_terms-smoothing_point)"
    for label, name, value, style, formula in [
        (
            "First smoothing point S, years",
            "smoothing_point",
            point,
            "plain",
            f"IF(ISNUMBER(own_smoothing),own_smoothing,IF(SUM(pasted_weights)>0,{shortest},"
            "MAX(IF(quote_terms<=last_liquid+0.000001,quote_terms))))",
        ),
        (
            "The quote before it, R, at least a year earlier",
            "point_before",
            before,
            "plain",
            "MIN(MAX(IF(quote_terms<smoothing_point-0.000001,quote_terms,0)),"
            "MAX(smoothing_point-1,0))",
        ),
        (
            "Weight on maturities past S",
            "later_weight",
            longer[:, 2].sum(),
            "number",
            f"SUM({past.format('pasted_weights')})",
        ),
        (
            "Sum of their weights times f(S, t)",
            "later_part",
            later,
            "rate",
            f"SUM({past.format('pasted_weights*' + forwards)})",
        ),
    ]:
        page.put(page.row, 0, label)
        page.array(page.row, 1, np.array([value]), style, page.gated(formula))
        page.name(name, page.block(page.row, 1))
        page.row += 1
    formula, at_point = bootstrap.factor("smoothing_point"), float(market.discount(point))
    page.result("P(S)", formula, at_point, "fine", "smoothing_factor")
    formula = (
        f"LN({bootstrap.factor('point_before')}/smoothing_factor)/(smoothing_point-point_before)"
    )
    first = float(market.forward(before, point, "continuous"))
    page.result("f(R, S), which takes the rest of the weight", formula, first, "rate", "first_part")
    formula = "(1-later_weight)*first_part+later_part"
    label = "Last liquid forward rate (LLFR), continuous"
    page.result(label, formula, curve.llfr, "rate", "last_forward")

    factors = factor_column(contents, "llfr", factor("A{r}", "INDEX(market_factors,A{r})"))
    page.table(BELOW_CHART, [YEAR, factors, *rate_columns(contents, "llfr", "B")])
    lines = [
        (forwards_of(contents, "llfr"), "llfr", "solid"),
        (forwards_of(contents, "sw"), "smith-wilson", "dash"),
    ]
    book.chart(page, "One-year forward rates", YEAR, lines, 60)
