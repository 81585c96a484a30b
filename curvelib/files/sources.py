"""Where each role's table and assumptions come from: the user's folder, or else the book."""

from pathlib import Path
from typing import Any

import pandas as pd

from curvelib.errors import DataError
from curvelib.files.assumptions import read_assumptions
from curvelib.files.history import gaps
from curvelib.files.manifest import ASSUMPTIONS, FROZEN, manifest
from curvelib.files.publishers import read_role
from curvelib.files.roles import choose, scan

#: The table of assumptions.toml that describes a role.
_SECTIONS = {"market_quotes": "market", "trades": "currencies"}


class Sources:
    """The files of a folder, by role. The book's data are known by their content."""

    def __init__(self, folder: Path | str | None = None) -> None:
        self.folder = Path(folder) if folder else FROZEN
        if (self.folder / "_toc.yml").is_file() and (self.folder / "data").is_dir():
            self.folder /= "data"
        if not self.folder.is_dir():
            raise DataError(f"{self.folder}: no such folder. Name the folder that holds the files.")
        self._refuse_strays = True

    def _offered(self, name: str) -> list[Path]:
        found, strays = scan(self.folder)
        if strays and self._refuse_strays:
            raise DataError(*strays)
        return found.get(name, [])

    def paths(self, name: str) -> list[Path]:
        """The files that fill a role: one, unless FRED's series came separately."""
        offered = self._offered(name)
        return choose(name, offered) or offered[:1] or [manifest()[name].path]

    def path(self, name: str) -> Path:
        """The file that fills a role."""
        return self.paths(name)[0]

    def is_users(self, name: str) -> bool:
        """Whether a role's file differs from the book's own."""
        return bool(choose(name, self._offered(name)))

    def table(self, name: str) -> pd.DataFrame:
        """A data set of the manifest, indexed by the file's row numbers. Years are in order."""
        spec, paths = manifest()[name], self.paths(name)
        table = read_role(paths, spec)[0]
        if spec.key != ["year"] or spec.fixed:
            return table
        if problems := gaps(table.year, f"{paths[0].name}, column year"):
            raise DataError(*problems)
        return table.sort_values("year")

    def assumptions_path(self, section: str, role: str) -> Path:
        """The assumptions.toml that holds ``section``. A user's ``role`` never inherits ours."""
        for path in self._offered(ASSUMPTIONS):
            if section in read_assumptions(path):
                return path
        if self.is_users(role):
            raise DataError(
                f"{self.path(role).name}: your data never inherit the book's assumptions. Add a "
                f"[{section}] table to {self.folder / ASSUMPTIONS}. "
                f"{FROZEN / ASSUMPTIONS} shows the form."
            )
        return FROZEN / ASSUMPTIONS

    def assumptions(self, section: str, role: str) -> dict[str, Any]:
        """One table of assumptions.toml: the one that describes ``role``."""
        return dict(read_assumptions(self.assumptions_path(section, role))[section])

    def is_books(self, name: str) -> bool:
        """Whether a role's file, and the assumptions that go with it, are the book's own."""
        if self.is_users(name):
            return False
        if section := _SECTIONS.get(name):
            return self.assumptions(section, name) == Sources().assumptions(section, name)
        return True

    def parameters(self) -> dict[str, Any]:
        """The [chapters] tables of assumptions.toml, by chapter."""
        paths = self._offered(ASSUMPTIONS)
        return dict(read_assumptions(paths[0]).get("chapters", {})) if paths else {}
