"""A book's folders: the data that it runs on by default, and the site that it writes."""

from pathlib import Path

MARKER = ".curvelib-site"


def own_data(source: Path) -> Path | None:
    """A working copy's data folder, if it has one."""
    return source / "data" if (source / "data").is_dir() else None
