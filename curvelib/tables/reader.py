"""The one table reader."""

from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from curvelib._checks import listed
from curvelib.errors import DataError
from curvelib.tables.archive import MAX_ROWS, within
from curvelib.tables.cells import readings
from curvelib.tables.columns import Cells
from curvelib.tables.grid import Grid, plain, read_grids
from curvelib.tables.layout import TOTAL, data_rows, find_header, header_problems, spellings
from curvelib.tables.schema import Schema


def read_table(path: Path, spec: Schema) -> pd.DataFrame:
    """The columns of ``spec`` that a file holds, typed, and indexed by the file's row numbers.

    Percent columns stay in percent. Blank cells, where allowed, are NaN, NaT or "". The
    DataError for a faulty file lists every fault. The manual's page on formats gives the rules.
    """
    return parse_table(read_grids(path, [*spec.columns, *spellings(spec)]), spec)


def parse_table(grids: list[Grid], spec: Schema) -> pd.DataFrame:
    """As :func:`read_table`, from a file that is already open."""
    grid, header, found = find_header(grids, spec)
    head, where = grid.rows[header], grid.where
    at_header = f"{where}, row {header + 1}"
    problems = [f"{at_header}, {line}" for line in header_problems(head, spec, found)]
    at = {name: found[name][0] for name in spec.columns if name in found}
    index = data_rows(grid, header, spec, at)
    labelled = [any(map(TOTAL.fullmatch, grid.rows[i])) for i in index[-2:]]
    total = index.pop() if labelled == [False, True] else None
    if not index:
        raise DataError(f"{at_header}: no data below the header. Add some.")
    within(len(index), spec.max_rows or MAX_ROWS, "rows", where)
    numbers, width = [i + 1 for i in index], max(at.values()) + 1
    rows = [grid.rows[i] for i in index]
    rows = [row if len(row) >= width else row + [""] * (width - len(row)) for row in rows]
    problems += _ragged(grid, head, numbers, rows)

    columns = {
        name: Cells(where, name, spec.columns[name], numbers, [row[j] for row in rows])
        for name, j in at.items()
    }
    filled = {name for name, cells in columns.items() if not cells.blank.all()}
    if groups := [group for group in spec.one_of if filled >= set(group)]:
        for name in {name for group in spec.one_of for name in group} - filled:
            columns.pop(name, None)  # a template's unused alternative
    if len(groups) > 1:
        both = " and ".join(group[-1] for group in groups)
        problems.append(f"{at_header}: columns {both} are alternatives. Keep one.")
    values = {}
    for name, cells in columns.items():
        kind = cells.column.type
        if kind == "percent" and not any(k in plain(head[at[name]]) for k in ("pct", plain(name))):
            why = f"has no unit. Name the column {name}, or write each rate with a % sign"
            cells.refuse([text[-1:].isdigit() for text in cells.texts], why, 1)
        if kind == "text" and len(cells.texts) > 1 and not spec.fixed:
            why = "marks a total, which would be counted twice. Delete those rows"
            cells.refuse([bool(TOTAL.fullmatch(text)) for text in cells.texts], why, 1)
        like = [c.votes for c in columns.values() if (c.column.type == "date") == (kind == "date")]
        values[name] = cells.values(np.sum(like, axis=0), grid.separator, trusted=spec.fixed)
        problems += cells.problems
    table = pd.DataFrame(values, pd.Index(numbers, name="row"))
    key = [name for name in spec.key if name in table]
    if not any(columns[name].problems for name in key):
        problems += repeats(table, key, where)
    if total is not None and not problems:
        problems += _wrong_total(grid, total, table, spec, at)
    if problems:
        raise DataError(*problems)
    return table


def repeats(table: pd.DataFrame, key: list[str], where: str) -> list[str]:
    """A line for each of the first few sets of rows that share a ``key``."""
    if not key:
        return []
    twins = table[table.duplicated(key, keep=False)].groupby(key, dropna=False)
    return [
        f"{where}, rows {listed(rows.index)}, column {' and '.join(key)}: duplicates. Keep one."
        for _, rows in islice(twins, 10)
    ]


def _ragged(grid: Grid, head: list[str], numbers: list[int], rows: list[list[str]]) -> list[str]:
    """Rows of a text file with cells past the header's, as an unquoted 1,234 makes."""
    named = max(j for j, cell in enumerate(head) if cell.strip()) + 1
    long = [
        number
        for number, row in zip(numbers, rows, strict=True)
        if grid.separator
        and len(row) > named
        and ("".join(row[len(head) :]).strip() or (grid.separator == "," and row[named].isdigit()))
    ]
    remedy = "Put quotation marks round any value that holds the separator, or name the column"
    line = f"{grid.where}, row{'s' * (len(long) > 1)} {listed(long)}: more cells than headings."
    return [f"{line} {remedy}."] if long else []


def _wrong_total(
    grid: Grid, i: int, table: pd.DataFrame, spec: Schema, at: dict[str, int]
) -> list[str]:
    """A closing total is left out only if it is the sum of the rows read, up to rounding."""
    problems = []
    for name in table.select_dtypes("number"):
        text = "".join(grid.rows[i][at[str(name)] :][:1]).strip()
        stated, column = np.array(readings(text, str(name), spec.columns[str(name)])), table[name]
        rounding = 0.5 * len(column) if (column % 1 == 0).all() else 0.005 * len(column)
        if np.isfinite(stated).any() and np.nanmin(abs(stated - column.sum())) > rounding:
            problems.append(
                f"{grid.where}, row {i + 1}, column {name}: the total is {text}, but the rows "
                f"above sum to {column.sum():,.2f}. Look for missing rows, or delete the total."
            )
    return problems
