"""assumptions.toml: the data folder's format version, and what goes with its quotes."""

import re
import tomllib
from pathlib import Path
from typing import Any

from curvelib._checks import INSTANT
from curvelib.basis import METHODS, Basis
from curvelib.dates import DAY_COUNTS
from curvelib.errors import DataError
from curvelib.files.keys import Key, checked, date, label, lacking, number, one_of, suggest
from curvelib.methods.convergence import Convergence
from curvelib.tables.archive import read_bytes
from curvelib.tables.grid import decode

FORMAT = 1
TABLES = ("market", "currencies", "chapters")
MARKET = {
    "currency": Key("a label in quotation marks", '"EUR"', label, needed=True),
    "date": Key("the valuation date, as year-month-day", "2025-12-31", date, needed=True),
    "ufr_pct": Key(
        "the UFR in percent, annually compounded, between -30 and 30",
        "3.3",
        number(-30 + INSTANT, 30 - INSTANT, "%", small=0.25),
        needed=True,
    ),
    "llp": Key(
        "the last liquid point in years, above 0 and up to 150",
        "20",
        number(INSTANT, 150),
        needed=True,
    ),
    "credit_adjustment_bp": Key(
        "basis points to deduct, between -500 and 500; 0 if none",
        "10",
        number(-500 + INSTANT, 500 - INSTANT, "bp", small=0.5),
        needed=True,
    ),
    "convergence_point": Key("years, above 0 and up to 500", "60", number(INSTANT, 500)),
    "day_count": Key(f"one of {', '.join(DAY_COUNTS)}", '"ACT/ACT"', one_of(*DAY_COUNTS)),
    "method": Key(f"one of {', '.join(METHODS)}, for `curvelib value`", '"llfr"', one_of(*METHODS)),
    "phase_in": Key(
        "true or false: whether llfr's alpha is phased in until 2032", "true", one_of(True, False)
    ),
}
#: The same, as the manual of a released working copy reads it.
MARKET_KEYS = {name: (key.needed, key.example, key.about) for name, key in MARKET.items()}


def read_assumptions(path: Path) -> dict[str, Any]:
    """The file's tables, with [market] checked. The DataError lists every fault."""
    try:
        given = tomllib.loads(re.sub(r"\r\n?", "\n", decode(read_bytes(path))))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise DataError(
            f"{path.name}: {error}. Write each line as key = value, with text in straight "
            "quotation marks, a point for decimals, no units, and dates as 2025-12-31."
        ) from None
    version, problems = given.get("format"), []
    if type(version) is int and version > FORMAT:
        raise DataError(
            f"{path.name}: format {version} is newer than this curvelib, which reads format "
            f"{FORMAT}. Upgrade curvelib."
        )
    if type(version) is not int or version < 1:
        problems.append(f"its format is not stated. Make the first line: format = {FORMAT}")
    for key, table in given.items():
        if key in MARKET:
            problems.append(f"{key} stands outside its table. Move it below the line [market].")
        elif key not in ("format", *TABLES):
            problems.append(f"unknown key {key!r}. {suggest(key, TABLES)}")
        elif key != "format" and not isinstance(table, dict):
            problems.append(f"{key} must be a table. Head it with the line [{key}].")
    if isinstance(market := given.get("market"), dict):
        given["market"], faults = checked(market, MARKET, "[market]")
        problems += faults + lacking(market, MARKET, "[market]")
    if problems:
        raise DataError(*(f"{path.name}: {problem}" for problem in problems))
    return given


def to_basis(given: dict[str, Any], weights: dict[float, float]) -> Basis:
    """The basis that a checked [market] table states. Before 2027 the phase-in takes 2027's."""
    return Basis(
        given.get("method", Basis.method),
        given["ufr_pct"] / 100,
        float(given["llp"]),
        rule=Convergence.eiopa(given.get("convergence_point")),
        weights=weights,
        currency=given["currency"],
        phase_in_year=max(given["date"].year, 2027) if given.get("phase_in") else None,
    )
