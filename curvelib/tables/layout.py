"""Where the table lies in a file: its header, and which rows are data and which are notes."""

import re
from difflib import get_close_matches

import numpy as np

from curvelib.errors import DataError
from curvelib.tables.cells import readings
from curvelib.tables.columns import SPREADSHEET_ERROR
from curvelib.tables.grid import MAX_TITLE_ROWS, Grid, plain
from curvelib.tables.schema import Schema

TOTAL = re.compile(r"\s*((grand |sub-? ?)?totals?|sum):?\s*", re.IGNORECASE)
_NOTE = re.compile(r"\s*(sources?\b|notes?\b|[*`]|# )", re.IGNORECASE)
_NEARLY_A_VALUE = re.compile(r"(?!\d+[.)] )\d.{0,14}")  # "30 yrs.", but not "1) Mid rates"
_UNITS = {"years": "y|yrs?|years?", "percent": "pct(pa)?", "date": "date|[ymd]+"}


def spellings(spec: Schema) -> dict[str, str]:
    """Other headings that serve when a column's own name is absent."""
    others: dict[str, str] = {}
    for name, column in spec.columns.items():
        others |= {plain(alias): name for alias in column.aliases}
        if column.type == "percent":  # each cell must then carry its own % sign
            others[plain(name.removesuffix("_pct"))] = name
        elif column.type == "years":
            others |= {plain(name) + unit: name for unit in ("years", "inyears", "yrs", "y")}
    return others


def _lacking(spec: Schema, found: dict[str, list[int]]) -> list[str]:
    """What a header with these columns still needs."""
    needs = [name for name, c in spec.columns.items() if not c.optional and name not in found]
    if spec.any_of and not found.keys() & set(spec.any_of):
        needs.append(spec.any_of[0])
    if spec.one_of and not any(found.keys() >= set(group) for group in spec.one_of):
        needs.append("one of " + "; ".join(" with ".join(group) for group in spec.one_of))
    return needs


def _match(spec: Schema, row: list[str]) -> dict[str, list[int]]:
    """The positions of the columns that a row names."""
    found: dict[str, list[int]] = {}
    keys = list(map(plain, row))
    for names in ({plain(name): name for name in spec.columns}, spellings(spec)):
        for name in dict.fromkeys(names[key] for key in keys if key in names):
            needed = _lacking(spec, found) != _lacking(spec, found | {name: []})
            if name not in found and (needed or plain(name) in names or _lacking(spec, found)):
                found[name] = [j for j, key in enumerate(keys) if names.get(key) == name]
    return found


def find_header(grids: list[Grid], spec: Schema) -> tuple[Grid, int, dict[str, list[int]]]:
    """The one sheet that holds the table, the header's index in it, and each column's places."""
    tried = []
    for grid in grids:
        top = enumerate(grid.rows[:MAX_TITLE_ROWS])
        if rows := [(grid, i, _match(spec, row)) for i, row in top if "".join(row).strip()]:
            tried.append(max(rows, key=lambda t: len(t[2]) if _lacking(spec, t[2]) else np.inf))
    whole = [entry for entry in tried if not _lacking(spec, entry[2])]
    if len(whole) == 1:
        return whole[0]
    if whole:
        places = " and ".join(grid.where for grid, _, _ in whole)
        raise DataError(f"{places} each hold such a table. Keep one sheet, or join them.")
    if not tried:
        raise DataError(f"{grids[0].where}: empty. It needs a header row, and then the data.")
    grid, i, found = max(tried, key=lambda entry: len(entry[2]))
    seen = ", ".join(repr(cell[:30]) for cell in grid.rows[i][:12] if cell)
    raise DataError(
        f"{grid.where}, row {i + 1}: no column for {', or for '.join(_lacking(spec, found))}. "
        f"The headings are {seen}. Rename or add columns: a rate's heading must say its kind, "
        "its compounding and its unit."
    )


def header_problems(row: list[str], spec: Schema, found: dict[str, list[int]]) -> list[str]:
    """Repeated headings, and near misses that would leave an optional column at its default."""
    problems = [
        f"column {name}: the heading appears {len(places)} times. Keep one, and rename the rest."
        for name, places in found.items()
        if len(places) > 1
    ]
    used = {j for places in found.values() for j in places}
    spare = {plain(cell): cell for j, cell in enumerate(row) if j not in used}
    for name, column in spec.columns.items():
        if name in found or any(name in group for group in [spec.any_of, *spec.one_of]):
            continue
        key = plain(name)
        near = get_close_matches(key, spare, 1, 0.88)
        if column.type != "text":
            near += [k for k in spare if key in k or (len(k) > 3 and key.startswith(k))]
        if near:
            problems.append(
                f"column {spare[near[0]]!r}: did you mean {name}? Rename it to that, or to "
                "something unlike it if it should be ignored."
            )
    return problems


def data_rows(grid: Grid, header: int, spec: Schema, at: dict[str, int]) -> list[int]:
    """The indices of the data, without titles, blank rows, a row of units or closing notes.

    A row in doubt counts as data, so that it is refused by name and never lost.
    """

    def cell(i: int, name: str) -> str:
        return grid.rows[i][at[name]].strip() if at[name] < len(grid.rows[i]) else ""

    def is_value(i: int, name: str) -> bool:
        return bool(np.isfinite(readings(cell(i, name), name, spec.columns[name])).any())

    def is_unit(i: int, name: str) -> bool:
        pattern = _UNITS.get(spec.columns[name].type)
        if pattern is None:  # a currency, but no word that would scale the numbers
            return bool(re.fullmatch(r"\W?|[A-Z]{3}|[Yy]ear", cell(i, name)))
        return bool(re.fullmatch(f"(in)?({pattern})|", plain(cell(i, name))))

    def is_note(i: int) -> bool:
        if _NOTE.match(next(text for text in grid.rows[i] if text.strip())):
            return not all(is_value(i, name) for name in typed)
        texts = [cell(i, name) for name in typed]
        return not (
            any(is_value(i, name) for name in typed)
            or any(SPREADSHEET_ERROR.fullmatch(t) or _NEARLY_A_VALUE.fullmatch(t) for t in texts)
            or (all(texts) and i - 1 in filled)
            or any(cell(i, name) in seen for name, seen in labels.items())
        )

    typed = [name for name in at if spec.columns[name].type != "text"]
    rows = [i for i in range(header + 1, len(grid.rows)) if "".join(grid.rows[i]).strip()]
    if not typed:
        return rows
    if rows and all(is_unit(rows[0], name) for name in typed):
        stated = [name for name in typed if spec.columns[name].type in _UNITS]
        named = any(cell(rows[0], name) for name in at if name not in typed)
        if any(plain(cell(rows[0], name)) for name in stated) or not named:
            rows = rows[1:]
    filled, end = set(rows), len(rows)
    first_note = max(0, end - MAX_TITLE_ROWS)
    while end > first_note and not any(is_value(rows[end - 1], name) for name in typed):
        end -= 1
    texts = [name for name in at if name not in typed] if end < len(rows) else []
    labels = {name: {cell(i, name) for i in rows[:end]} - {""} for name in texts}
    end = len(rows)
    while end > first_note and is_note(rows[end - 1]):
        end -= 1
    if above := [i for i in range(header) if len(typed) > 1 and all(is_value(i, n) for n in typed)]:
        raise DataError(f"{grid.where}, row {above[0] + 1}: data above the header. Move it below.")
    return rows[:end]
