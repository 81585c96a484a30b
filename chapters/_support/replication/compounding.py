"""Chapter 1: the CAA's section 4.3 and appendix F."""

import numpy as np

import curvelib as cl
from _support.inputs import book_data
from _support.replication import Row
from curvelib.compounding import Compounding

#: Our figure in each row that differs, as it stood when its note was written.
EXPLAINED = {
    "Present value, table": 92.4925,
    "Forward matrix, worst of 20 cells, %": 4.93,
    "Third route as printed": 0.83266,
}


def rows() -> list[Row]:
    price = cl.bootstrap(cl.bonds([10], [0], [0.7441]))
    printed: dict[Compounding, float] = {"annual": 3.00, "semiannual": 2.98, "continuous": 2.96}
    result = [
        Row("CAA 4.3", f"Price 0.7441, {name}, %", rate, 100 * float(price.spot(10, name)), 2)
        for name, rate in printed.items()
    ]

    example = book_data.table("caa_present_value")
    spots = cl.zeros(example.time, example.rate_pct_continuous / 100, "continuous")
    value = float(cl.bootstrap(spots).present_value(example.time, example.cash_flow))
    summed = "The table adds terms that it has already rounded."
    result += [
        Row("CAA F.1.4", "Present value, text", 92.49, value, 2),
        Row("CAA F.1.4", "Present value, table", 92.494, value, 3, summed),
    ]

    matrix = book_data.table("caa_forward_matrix")
    today, later = matrix[matrix.start == 0], matrix.query("start > 0 and start + term <= 7")
    curve = cl.bootstrap(cl.zeros(today.term, today.rate_pct_continuous / 100, "continuous"))
    ours = 100 * curve.forward(later.start, later.start + later.term, "continuous")
    published = later.rate_pct_continuous.to_numpy()
    worst = int(np.abs(ours - published).argmax())
    label = f"Forward matrix, worst of {len(later)} cells, %"
    one_year = matrix.query("term == 1 and 2 <= start <= 5").rate_pct_continuous / 100
    rounded = "The spot rates that it follows from are printed rounded."
    slip = "Erratum: it multiplies four factors where three are due."
    return [
        *result,
        Row("CAA F.1.7", label, published[worst], ours[worst], 3, rounded),
        Row("CAA F.1.7", "D(2, 3)", 0.8748, float(curve.discount(5) / curve.discount(2)), 4),
        Row("CAA F.1.7", "Third route as printed", 0.8748, np.exp(-one_year.sum()), 4, slip),
    ]
