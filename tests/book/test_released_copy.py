"""A working copy made by a release holds that release's notebooks, and must still build."""

import io
import subprocess
import zipfile

import pytest
from bs4 import BeautifulSoup
from commands import ROOT, contents, curvelib

RELEASES = ["6f7e629"]


@pytest.fixture(params=RELEASES)
def copy(request, tmp_path):
    """What that release's `curvelib init` wrote."""
    paths = ["_config.yml", "_toc.yml", "chapters", ":(glob)data/*.csv", "data/assumptions.toml"]
    try:
        command = ["git", "archive", "--format=zip", request.param, *paths]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"the release {request.param} is not in this copy's git history")
    zipfile.ZipFile(io.BytesIO(archive)).extractall(tmp_path)
    return tmp_path


def test_its_data_give_the_released_reserve(copy):
    assert "No problems found" in curvelib("check", ".", cwd=copy).stdout
    assert "1,061,500,033" in curvelib("value", cwd=copy).stdout


@pytest.mark.site
def test_it_builds_whole_and_is_left_as_it_was(copy):
    before = contents(copy)
    log = curvelib("build", cwd=copy).stderr
    assert "is left out" not in log
    assert "Warning:" not in log
    assert {path: data for path, data in contents(copy).items() if path in before} == before
    pages = sorted((copy / "_build/html/chapters").glob("*.html"))
    assert len(pages) == 11
    texts = [BeautifulSoup(page.read_bytes(), "html.parser").article.get_text() for page in pages]
    assert "EUR 1,061.5 million" in texts[1]
    assert not any("{eval}" in text or "your file" in text for text in texts)
