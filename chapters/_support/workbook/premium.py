"""A premium over the Smith-Wilson curve, on its spot rates and on its forward rates."""

from _support.workbook.contents import HORIZON, YEARS, Contents
from _support.workbook.sheets import (
    BELOW_CHART,
    YEAR,
    Book,
    Column,
    factor_column,
    forwards_of,
    outside,
    rate_columns,
)
from curvelib.assumptions.premium import premium_schedule


def _schedule(t: str) -> str:
    share = f"IF(phase_out>0,MEDIAN(0,1,1-({t}-cutoff)/phase_out),IF({t}<=cutoff,1,0))"
    return f"applied*premium_bp/10000*{share}"


def spot_factor(t: str, basic: str) -> str:
    """P(t) with the premium on spot rates, where Smith-Wilson's is ``basic``."""
    return f"IF({t}=0,1,({basic}^(-1/{t})+{_schedule(t)})^(-{t}))"


def forward_factor(t: str, year: str, basic: str) -> str:
    """P(t) with the premium on forward rates, back from the end of ``year``."""
    raised, plain, raised_rate, plain_rate = (
        f"INDEX({name},{year})"
        for name in ("on_forward_factors", "sw_factors", "on_forward_forwards", "sw_forwards")
    )
    return f"{basic}*{raised}/{plain}*((1+{raised_rate})/(1+{plain_rate}))^({year}-{t})"


def write(book: Book, contents: Contents) -> None:
    tests = [
        (
            "Premium B5 must be in basis points, such as 59, from 1 to 1,000 in size, or 0.",
            f"OR({outside('premium_bp', -1000, 1000)},AND(premium_bp<>0,ABS(premium_bp)<1))",
        ),
        ("Premium B6, the application ratio, must be from 0 to 1.", outside("applied", 0, 1)),
        (
            f"Premium B7 and B8 must be numbers of years, from 0 to {HORIZON}.",
            f"OR({outside('cutoff', 0, HORIZON)},{outside('phase_out', 0, HORIZON)})",
        ),
    ]
    book.checks("premium_fault", "sw_fault", tests)
    page = book.method("Premium", "premium_fault")
    page.setting("Premium, bp", "premium_bp", contents.premium_bp)
    page.setting("Application ratio, from 0 to 1", "applied", contents.application_ratio)
    page.setting("Cut-off: in full up to here, years", "cutoff", contents.cutoff)
    page.setting("Phase-out: then to nothing over, years", "phase_out", contents.phase_out)
    page.row += 1
    page.result("Reserve with no premium", "reserve_sw", contents.reserve("sw"), "reserve")
    page.reserve(contents, "on_spot", "Reserve with it on spot rates")
    page.reserve(contents, "on_forward", "Reserve with it on forward rates")
    gap = contents.reserve("on_spot") - contents.reserve("on_forward")
    page.result("Spot less forward", "reserve_on_spot-reserve_on_forward", gap, "money")

    full = contents.application_ratio * contents.premium_bp / 1e4
    premiums = premium_schedule(YEARS, full, contents.cutoff, contents.phase_out)
    on_spot, growth = "(1+INDEX(sw_spots,A{r})+B{r})^(-A{r})", "(1+INDEX(sw_forwards,A{r})+B{r})"
    columns = [
        YEAR,
        Column("Premium", _schedule("A{r}"), premiums, "rate"),
        factor_column(contents, "on_spot", on_spot, heading="P(t): on spot rates"),
        *rate_columns(contents, "on_spot", "C", ": on spot rates"),
        factor_column(
            contents,
            "on_forward",
            f"F{{p}}/{growth}",
            first=f"1/{growth}",
            heading="P(t): on forward rates",
        ),
        *rate_columns(contents, "on_forward", "F", ": on forward rates"),
    ]
    page.table(BELOW_CHART, columns)
    lines = [
        (forwards_of(contents, "on_spot"), "#D55E00", "solid"),
        (forwards_of(contents, "on_forward"), "premium", "solid"),
        (forwards_of(contents, "sw"), "smith-wilson", "dash"),
    ]
    book.chart(page, "One-year forward rates", YEAR, lines, 60)
