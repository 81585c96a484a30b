"""The build's promises, on a two-page book that takes seconds."""

import nbformat
import other_markets
import pytest
from bs4 import BeautifulSoup
from commands import contents, curvelib
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from curvelib import CurveError
from curvelib.book import runner
from curvelib.book.contents import pages
from curvelib.book.working_copy import init

ONE = [
    "# One\n\nSee {numref}`fig-long`, {eq}`eq-long` and {ref}`sec-longer`.",
    "!from _support import *\nmarket, portfolio = data.market(), Portfolio()",
    'The UFR is {eval}`f"{market.ufr:.1%}"` for {eval}`portfolio.flows.columns[0]`.',
    "!table(portfolio.flows.head(1), 'Flows')",
    "(sec-long)=\n## Long",
    "!require(market.llp >= 20, 'The market is too short.')",
    '!axes().plot([1, 2])\nfigure("fig-long", f"Up to {market.llp:g}", "A line")',
    "(sec-longer)=\n### Longer\n\nOnly for long markets.\n\n$$\nx = 1\n$$ (eq-long)",
    "(sec-after)=\n## After\n\nStill here.",
]


def write(path, sources):
    cells = [new_code_cell(s[1:]) if s[0] == "!" else new_markdown_cell(s) for s in sources]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)


@pytest.fixture
def book(tmp_path):
    folder = tmp_path / "my bøok"
    init(folder)
    (folder / "_toc.yml").write_text(
        "format: jb-book\nroot: chapters/one\nchapters:\n- file: chapters/two\n", encoding="utf-8"
    )
    write(folder / "chapters" / "one.ipynb", ONE)
    write(folder / "chapters" / "two.ipynb", ["# Two", "!x = 1"])
    return folder


@pytest.fixture
def ran(book):
    """Run the pages without Sphinx, and return those that were not in the cache."""

    def build():
        log = []
        runner.run_pages(book, pages(book), book / "data", book / "cache", log.append)
        return sorted(line.split()[1].rstrip(":") for line in log if "ran in" in line)

    return build


def article(book):
    html = (book / "_build/html/chapters/one.html").read_text(encoding="utf-8")
    return BeautifulSoup(html, "html.parser").select("article")[0]


def test_the_site_follows_the_data_and_survives_a_failure(book, tmp_path):
    curvelib("build", cwd=book, LC_ALL="C")
    text = article(book).get_text()
    assert "The UFR is 3.3% for Pensions in payment." in text
    assert "Fig. 1 Up to 20" in text
    assert (book / "_build/html/index.html").exists()

    log = curvelib("build", "--data", other_markets.write("high", tmp_path), cwd=book).stderr
    text = article(book).get_text()
    assert f"The UFR is 7.5% for {other_markets.HOSTILE}." in text
    assert text.count(other_markets.HOSTILE) == 2
    assert not article(book).select("b, span.math")
    assert 'Part of "Long" is left out: The market is too short.' in log
    assert "The market is too short." in text
    assert "Only for long markets." not in text
    assert "Still here." in text

    before = contents(book / "_build/html")
    for cells, words in [
        (["# Two", "## Sums", "!1 / 0"], ["two failed", "Sums", "division by zero"]),
        (["# Two", "See {ref}`nowhere`."], ["two.ipynb", "nowhere"]),
    ]:
        write(book / "chapters" / "two.ipynb", cells)
        message = curvelib("build", cwd=book, status=1).stderr
        assert all(word in message for word in words), message
        assert contents(book / "_build/html") == before
    assert sorted(path.name for path in (book / "_build").iterdir()) == ["cache", "html"]


def test_only_what_changed_runs_again(book, ran, tmp_path, monkeypatch):
    assert ran() == ["one", "two"]
    assert ran() == []
    write(book / "chapters" / "two.ipynb", ["# Two", "!x = 2"])
    assert ran() == ["two"]
    for name, addition in [
        ("data/liabilities.csv", "New,1,5\n"),
        ("chapters/_support/tables.py", "\n"),
    ]:
        with (book / name).open("a", encoding="utf-8") as file:
            file.write(addition)
        assert ran() == ["one", "two"]
    library = tmp_path / "library"
    library.mkdir()
    (library / "curve.py").write_text("changed = True", encoding="utf-8")
    monkeypatch.setattr(runner.curvelib, "__file__", str(library / "__init__.py"))
    assert ran() == ["one", "two"]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["# Two", "{eval}`missing`"], "two failed .* in the prose, missing: NameError"),
        (["# Two", "!import warnings; warnings.warn('careful')"], "two failed .* careful"),
    ],
)
def test_faults_in_the_prose_and_warnings_fail_the_build(book, ran, cells, message):
    write(book / "chapters" / "two.ipynb", cells)
    with pytest.raises(CurveError, match=message):
        ran()


def test_a_folder_that_is_not_a_site_is_never_replaced(book):
    before = contents(book)
    assert "not a built book" in curvelib("build", "--out", "data", cwd=book, status=1).stderr
    assert contents(book) == before


def test_the_pdf_says_what_to_install(book):
    result = curvelib("build", "--pdf", cwd=book, status=1, CURVELIB_BROWSER="no-such-browser")
    assert "Install Chromium" in result.stderr
