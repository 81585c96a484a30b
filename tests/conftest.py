"""Fixtures for files and programs outside the repository, and the settings of property tests."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def eiopa_folder():
    """EIOPA's own workbooks, which may not be redistributed."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "outside" / "eiopa"
    if not folder.is_dir():
        pytest.skip("EIOPA's workbooks are not in ../shared/outside/eiopa")
    return folder


@pytest.fixture(scope="session")
def libreoffice(tmp_path_factory):
    """Recalculates workbooks, and saves them in a folder."""
    program = shutil.which("soffice") or shutil.which("libreoffice")
    if not program:
        stop = pytest.fail if "CURVELIB_REQUIRE_TOOLS" in os.environ else pytest.skip
        stop("LibreOffice is not installed")
    profile = f"-env:UserInstallation={tmp_path_factory.mktemp('profile').as_uri()}"

    def recalculate(paths, out):
        command = [program, profile, "--headless", "--convert-to", "xlsx", "--outdir", out, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=600)

    return recalculate
