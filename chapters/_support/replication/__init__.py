"""Published figures beside ours. Each module holds one chapter's ``rows()``, always computed
on the book's own data; a chapter sums them up, and the appendix gathers them all. Its ``EXPLAINED``
holds our figure in each row that differs, so that a test can tell if one drifts from its note."""

from collections.abc import Iterable
from typing import NamedTuple

import pandas as pd

from _support.tables import number, table


class Row(NamedTuple):
    """One published figure. ``digits`` is the number of decimals that the source prints."""

    source: str
    item: str
    published: float
    ours: float
    digits: int
    note: str = ""

    @property
    def agrees(self) -> bool:
        """Whether ours rounds to the published figure."""
        return bool(abs(self.ours - self.published) <= 0.5000001 * 10.0**-self.digits)


def compare(rows: Iterable[Row], caption: str) -> None:
    """Show the rows. One that differs must say why, or that the cause is unknown."""
    lines = []
    for row in rows:
        if not (row.agrees or row.note):
            raise ValueError(f"{row.item}: {row.ours} differs from {row.published}, with no note.")
        finer = f".{row.digits + 1}f"
        lines.append(
            {
                "Source": row.source,
                "Figure": row.item,
                "Published": number(row.published, f".{row.digits}f"),
                "Ours": number(row.ours, finer),
                "Difference": number(row.ours - row.published, "+" + finer),
                "Verdict": f"{'Agrees' if row.agrees else 'Differs'}. {row.note}".strip(),
            }
        )
    table(pd.DataFrame(lines), caption, index=False)
