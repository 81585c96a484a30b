"""Chapter 2: EIOPA's euro curve of 31 December 2025, rebuilt from the swap quotes."""

import numpy as np

from _support.inputs import book_data
from _support.replication import Row
from curvelib.basis import alpha_of


def rows() -> list[Row]:
    curve = book_data.market().fit("smith-wilson")
    sample, whole = book_data.table("eiopa_euro_2025"), book_data.table("eiopa_euro_2025_whole")
    result = [Row("EIOPA 2025", "Euro alpha", 0.073632, alpha_of(curve), 6)]
    for t, theirs in zip(sample.maturity, sample.basic_annual_pct, strict=True):
        rate = 100 * float(curve.spot(t, "annual"))
        result.append(Row("EIOPA 2025", f"Euro spot rate, year {t:g}, %", theirs, rate, 3))

    ours, published = 100 * curve.spot(whole.maturity, "annual"), whole.basic_annual_pct.to_numpy()
    worst = int(np.abs(ours - published).argmax())
    label = f"Euro spot rate, worst of {len(whole)}, %"
    return [*result, Row("EIOPA 2025", label, published[worst], ours[worst], 3)]
