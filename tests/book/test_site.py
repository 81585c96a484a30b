"""Every built page, opened from a folder in Chromium with the network blocked."""

import re
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup
from commands import ROOT
from pypdf import PdfReader

from curvelib.book.contents import pages
from curvelib.book.folder import PDF_NAME

pytestmark = pytest.mark.site
PAGES = [path.relative_to(ROOT).with_suffix(".html").as_posix() for path in pages(ROOT)]
UNFOLD = """() => {
    for (const box of document.querySelectorAll("article details")) box.open = true;
    for (const b of document.querySelectorAll(".toggle-hidden button.toggle-button")) b.click();
}"""


@cache
def soup(path):
    return BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")


@pytest.mark.parametrize("name", PAGES)
def test_a_page_works(site, page, name):
    page.goto((site / name).as_uri())
    page.evaluate("() => window.MathJax?.startup?.promise")
    page.evaluate(UNFOLD)
    assert page.locator("article .math:not(:has(mjx-container)), mjx-merror").count() == 0
    assert page.locator("mjx-mtext[style*='red']").count() == 0  # an unknown TeX command
    assert page.evaluate("[...document.images].every(i => i.naturalWidth > 0 && i.alt)")

    for theme in ("light", "dark"):
        page.evaluate(f"document.documentElement.dataset.theme = '{theme}'")
        page.wait_for_timeout(500)  # colours fade from one theme to the other
        # Typeset mathematics is MathJax's markup. A second theme can change only the contrast.
        ours = {"include": ["article.bd-article"], "exclude": ["mjx-container"]}
        options = {"resultTypes": ["violations"], "preload": False}
        options |= {"runOnly": ["color-contrast"]} if theme == "dark" else {}
        found = Axe().run(page, ours, options).response["violations"]
        serious = [v for v in found if v["impact"] in ("serious", "critical")]
        assert [(theme, v["id"], v["nodes"][0]["html"][:200]) for v in serious] == []

    page.set_viewport_size({"width": 360, "height": 740})
    page.wait_for_timeout(500)
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    # The theme clips what overflows the article, which would hide text and not scroll it.
    assert page.locator("article.bd-article").evaluate("a => a.scrollWidth - a.clientWidth") <= 1


@pytest.mark.parametrize("name", PAGES)
def test_links_land_and_no_markup_shows(site, name):
    for link in soup(site / name).select("a[href]"):
        address = urlsplit(link["href"])
        if not address.scheme:
            target = (
                (site / name).parent / unquote(address.path) if address.path else site / name
            ).resolve()
            assert target.is_file(), link
            assert not address.fragment or soup(target).find(id=unquote(address.fragment)), link
    article = BeautifulSoup(str(soup(site / name).select("article")[0]), "html.parser")
    for tag in article.select(
        ".cell_input, .doctest, code, script, .highlight-text, .highlight-console"
    ):
        tag.decompose()
    text = article.get_text(" ") + " ".join(image["alt"] for image in article.select("img"))
    assert (
        re.findall(r"\{(?:eval|ref|eq|numref|doc|cite)|\bnan\b|np\.float|array\(|:::|```", text)
        == []
    )
    assert str(Path.home()) + "/" not in text


def test_the_index_opens_the_preface(site, page):
    page.goto((site / "index.html").as_uri(), wait_until="commit")
    page.wait_for_url("**/preface.html")
    assert "Long-Term Discount Curves" in page.locator("article h1").inner_text()


def test_the_menu_opens_on_a_phone(site, page):
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((site / "chapters/preface.html").as_uri())
    page.locator(".primary-toggle:visible").click()
    page.locator(".bd-docs-nav a[href='02-smith-wilson.html']").click(timeout=10_000)
    assert page.url.endswith("02-smith-wilson.html")


def test_a_solution_and_a_self_test_answer_open(site, page):
    page.goto((site / "chapters/01-compounding.html").as_uri())
    solution = page.locator(".solution").first
    answer = solution.get_by_text("6.1 bp")
    assert "toggle-hidden" in solution.get_attribute("class")
    solution.locator("button.toggle-button").press("Enter")
    answer.click()  # fails unless it can be seen and reached
    assert "toggle-hidden" not in solution.get_attribute("class")
    option = page.locator("#self-test details").nth(1)
    assert not option.get_by_text("Right.").is_visible()
    option.locator("summary").press("Enter")
    assert option.get_by_text("Right.").is_visible()


def test_search_works_from_a_folder(site, page):
    page.goto((site / "search.html").as_uri() + "?q=Kalman")
    page.locator("#search-results a[href*='07-thin-markets']").first.click()
    assert "Kalman" in page.locator("article").inner_text()


def test_the_pdf_is_whole(site):
    reader = PdfReader(site / PDF_NAME)
    texts = [" ".join(sheet.extract_text().split()) for sheet in reader.pages]
    whole = " ".join(texts)
    assert "\\frac" not in whole
    assert "Answer: 6.1 bp" in whole
    assert whole.count("Solution to") >= 40
    listed = re.search(r"2\. Smith-Wilson (\d+)", texts[1])
    assert texts[int(listed[1]) - 1].startswith(f"{listed[1]} 2. Smith-Wilson")
    assert len(reader.outline) >= len(PAGES)
