"""Chapter 6's experiment against the tables of Žigraiová and Jakubík (2017)."""

import numpy as np
import pandas as pd
import pytest

import curvelib as cl
from _support import book_data
from _support.replication import revision as paper
from _support.revision_study import Scores, Study, later_starts, optimal, spans, threshold_paths
from curvelib.assumptions.revision import growth_benchmark

FLAT = pd.DataFrame(0.03, range(2001, 2006), range(1, 31))
PATHS = threshold_paths(pd.Series(np.expm1(0.03), FLAT.index), 0.05)


def test_table_a1_from_raw_gdp():
    printed, paths = paper.printed(), paper.paths()
    ours = paths.assign(growth=paper.growth(paper.vintage())).loc[printed.index, printed.columns]
    differs = ((ours - printed).abs() > 5e-5).stack()
    expected = {(2013, "growth"), (2015, "growth"), (2013, 110), (2014, 110), (2015, 110)}
    assert set(differs.index[differs]) == expected
    counts = paper.study().score("nelson-siegel", paths).revisions
    assert counts[list(printed.columns[1:])].tolist() == [11, 6, 3, 3, 2, 1, 1]


def test_nine_of_the_ten_optimal_thresholds():
    paths = paper.paths(as_printed=True)
    scores = {model: paper.study().score(model, paths) for model in paper.MODELS}
    missed = [
        (model, weight)
        for (model, weight), published in paper.thresholds().items()
        if optimal(scores[model].loss(weight)) != published
    ]
    assert missed == [("svensson", 0.5)]


def test_every_cell_of_table_1():
    table = paper.value_changes()
    assert len(table) == 20
    assert table.ours.to_numpy() == pytest.approx(table.pv_change_pct, abs=0.005)
    assert table.exact.to_numpy() == pytest.approx(
        100 * np.expm1(table.pv_change_pct / 100), abs=0.01
    )


def test_a_figure_has_a_note_exactly_when_it_differs():
    assert [row.item for row in paper.rows() if row.agrees == bool(row.note)] == []


@pytest.mark.parametrize("model", ["nelson-siegel", "svensson", "smith-wilson"])
def test_the_right_ltr_extrapolates_a_flat_curve_without_error(model):
    scores = Study(FLAT).score(model, PATHS)
    assert scores.rmse[100] == pytest.approx(0, abs=1e-6)
    assert scores.rmse[300] > 1
    assert scores.revisions[[100, 300]].tolist() == [1, 0]
    assert scores.between(2002, 2005).revisions[100] == 0


def test_missing_years_and_maturities_are_named():
    with pytest.raises(cl.DataError, match="no curve for 2003"):
        Study(FLAT.drop(2003))
    with pytest.raises(cl.DataError, match="2001 at 25 years"):
        Study(FLAT.drop(columns=25))
    with pytest.raises(cl.DataError, match="no LTR for 2005"):
        Study(FLAT).score("svensson", PATHS.drop(2005))


def test_a_later_start_forgets_the_earlier_revisions():
    falling = pd.Series([0.060, 0.056, 0.049, 0.045, 0.041], range(2000, 2005))
    paths = later_starts(falling, [2001, 2002])
    assert paths[2001, 100].tolist() == [0.060, 0.060, 0.049, 0.049, 0.049]
    assert paths[2002, 100].tolist() == [0.056, 0.056, 0.056, 0.045, 0.045]


def test_a_trial_chooses_on_the_past_and_ranks_on_the_future():
    errors = pd.DataFrame({"early": [1, 1, 9, 9], "late": [5, 5, 2, 2]}, range(2001, 2005))
    errors["twin"] = errors["late"]
    chosen, place = Scores(errors, 0 * errors).trials(stability=0, horizon=2)
    assert chosen.to_dict("index") == {2002: {"early": True, "late": False, "twin": False}}
    assert place.to_dict("index") == {2002: {"early": 3, "late": 1.5, "twin": 1.5}}


@pytest.mark.parametrize("stability", [0.1, 0.5, 0.9])
def test_trials_use_the_librarys_loss(stability):
    random, years = np.random.default_rng(6), range(2001, 2013)
    errors = pd.DataFrame(random.exponential(size=(12, 7)), years)
    scores = Scores(errors, pd.DataFrame(random.choice([-0.01, 0, 0, 0.01], (12, 7)), years))
    chosen, place = scores.trials(stability, horizon=4)
    assert list(chosen.index) == [2004, 2005, 2006, 2007, 2008]
    for year, row in chosen.iterrows():
        assert list(row.index[row]) == optimal(scores.between(2001, year).loss(stability))
        later = scores.between(year + 1, year + 4).loss(stability)
        assert place.loc[year].tolist() == later.rank().tolist()


@pytest.mark.parametrize("window", [10, 30])
def test_the_chapters_claim_that_other_windows_also_finish_near_the_hat(window):
    benchmark = growth_benchmark(book_data.table("gdp").set_index("year").gdp, window).loc[1984:]
    study, begun, means = Study(book_data.curve_history()), range(1985, 1996), []
    for model in ["nelson-siegel", "svensson", "smith-wilson"]:
        scores = study.score(model, later_starts(benchmark, begun))
        outcomes = [scores.group(year).between(year, 2025).trials(0.5, 10) for year in begun]
        means.append(pd.concat(p.where(chosen).mean(axis=1) for chosen, p in outcomes).mean())
    assert means[0] == min(means) > 11
    assert means[1:] == pytest.approx([18, 18], abs=2)


def test_the_text_gives_other_paths_than_the_tables():
    gdp = paper.vintage()
    first = paper.paths_by_text().iloc[0]
    assert first.name == 1984
    assert first.to_numpy() == pytest.approx((gdp[1984] / gdp[1964]) ** (1 / 20) - 1)


def test_the_later_paths_carry_on_from_the_last_row_of_table_a1():
    printed, carried = paper.printed().drop(columns="growth"), paper.ten_years_on()
    assert list(carried.index) == list(range(2015, 2026))
    assert carried.loc[2015, printed.columns].to_numpy() == pytest.approx(printed.loc[2015])


def test_spans():
    assert spans([30, 110, 120, 130]) == "0.3, 1.1–1.3"
