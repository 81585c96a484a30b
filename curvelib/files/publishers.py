"""Files of the Federal Reserve and of FRED, as downloaded, turned into the book's roles."""

import calendar
import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from curvelib.errors import DataError
from curvelib.files.manifest import DataSet
from curvelib.tables.grid import MAX_TITLE_ROWS, Grid, plain, read_grids
from curvelib.tables.layout import spellings
from curvelib.tables.reader import parse_table
from curvelib.tables.schema import Column

#: The FRED series that serve each role, by what they measure.
FRED_SERIES: dict[str, dict[str, tuple[str, ...]]] = {
    "gdp": {"gdp": ("GDP", "GDPA")},
    "short_rate_and_inflation": {
        "short_rate_pct": ("TB3MS", "DTB3", "DGS3MO", "GS3M", "FEDFUNDS", "DFF"),
        "cpi": ("CPIAUCSL", "CPIAUCNS"),
    },
}
#: The role of a file that still has its publisher's name.
OWN_NAMES = {"feds200628": "curve_history"} | {
    plain(code): role
    for role, measures in FRED_SERIES.items()
    for codes in measures.values()
    for code in codes
}


def read_role(paths: list[Path], spec: DataSet) -> tuple[pd.DataFrame, list[str]]:
    """A role's table, from a file in the manifest's form or a publisher's. FRED's may be two.

    With it comes a remark on each year that was averaged without one of its months.
    """
    measures = FRED_SERIES.get(spec.name, {})
    names = [*spec.columns, *spellings(spec), "observation_date", "date"]
    files = [read_grids(path, names) for path in paths]
    series: dict[str, pd.Series] = {}
    remarks: list[str] = []
    for grids in files:
        for grid in grids:
            for i, row in enumerate(grid.rows[:MAX_TITLE_ROWS]):
                keys = list(map(plain, row)) if re.search("(?i)date", "".join(row)) else []
                if spec.name == "curve_history" and {"date", "beta0", "sveny30"} <= set(keys):
                    return _year_ends(grid, i, keys.index("sveny30"), spec), []
                if measures and keys[:1] in (["observationdate"], ["date"]) and "year" not in keys:
                    series |= _fred(grid, row, spec, remarks)
    if not series and len(files) == 1:
        return parse_table(files[0], spec), []
    where = " and ".join(path.name for path in paths)
    for name, codes in measures.items():
        if name not in series:
            raise DataError(
                f"{where}: no series for {name}. Add one of FRED's {', '.join(codes)}; or, if "
                f"another series measures the same thing, rename its column to {name}."
            )
    if "cpi" in series:
        prices = series.pop("cpi")
        series["inflation_pct"] = 100 * (prices / prices.rename(lambda year: year + 1) - 1)
    table = pd.DataFrame(series).dropna().sort_index().rename_axis("year").reset_index()
    if table.empty:
        raise DataError(f"{where}: no whole year of data. Download a longer period.")
    return table.astype({"year": int}), remarks


def _year_ends(grid: Grid, header: int, longest: int, spec: DataSet) -> pd.DataFrame:
    """The Federal Reserve's daily curves, cut to the year-ends that have a 30-year yield."""
    rows = [
        [] if i > header and row[longest : longest + 1] in (["NA"], [""]) else row
        for i, row in enumerate(grid.rows)
    ]
    table = parse_table([replace(grid, rows=rows)], spec).sort_values("date")
    table = table[(table.date.dt.month == 12) & (table.date.dt.day >= 24)]
    if table.empty:
        raise DataError(f"{grid.where}: no year-end has a 30-year yield. Download the whole file.")
    last: pd.DataFrame = table[~table.date.dt.year.duplicated(keep="last")]
    return last


def _fred(grid: Grid, head: list[str], spec: DataSet, remarks: list[str]) -> dict[str, pd.Series]:
    """The yearly means of each known series in a dated file. It may add to ``remarks``."""
    measures, columns = FRED_SERIES[spec.name], {head[0]: Column("date", "")}
    meaning = {plain(c): name for name, codes in measures.items() for c in (name, *codes)}
    known = {cell: meaning[plain(cell)] for cell in head if plain(cell) in meaning}
    if not known or len(set(known.values())) < len(known):
        wanted = " and ".join(f"{name} ({', '.join(codes)})" for name, codes in measures.items())
        raise DataError(
            f"{grid.where}: it holds {', '.join(head[1:12])}, but needs one series for {wanted}. "
            "Download that; or, if a series measures the same thing, give its column that name."
        )
    for cell, name in known.items():
        kind, above = ("percent", None) if name.endswith("_pct") else ("number", 0)
        columns[cell] = Column(kind, "", blanks=True, above=above)
    dated = replace(spec, columns=columns, key=[head[0]])
    table = parse_table([grid], dated).set_index(head[0]).sort_index()
    means = {}
    for cell, name in known.items():
        values = table[cell].dropna()
        dates = pd.DatetimeIndex(values.index)
        years = _whole_years(dates)
        means[name] = values.groupby(dates.year).mean()[list(years)]
        remarks += [
            f"{grid.where}, column {cell}: nothing for {calendar.month_name[month]} {year}, so "
            "that year's mean is over the other eleven months."
            for year, lacking in years.items()
            for month in lacking
        ]
    return means


def _whole_years(dates: pd.DatetimeIndex) -> dict[int, set[int]]:
    """The years that rising ``dates`` cover well enough to average, and the month each lacks.

    A monthly, weekly or daily series may lack one inner month, as the CPI does October 2025.
    """
    step, years = pd.Series(dates).diff().dt.days.median(), dict[int, set[int]]()
    for year in map(int, dates.year.unique()):
        days = dates[dates.year == year]
        lacking = set(range(1, 13)) - set(days.month)
        if step < 45:
            reaches_the_ends = step > 10 or (days[0].day <= 8 and days[-1].day >= 24)
            if len(lacking) <= 1 and not lacking & {1, 12} and reaches_the_ends:
                years[year] = lacking
        elif 12 - len(lacking) >= (round(365 / step) if step < 300 else 1):
            years[year] = set()
    return years
