"""A copy of the book to edit, and the trainees' notebooks that are derived from its chapters."""

import contextlib
import json
import re
import shutil
import zlib
from pathlib import Path

from curvelib.book.contents import pages
from curvelib.book.folder import own_data
from curvelib.book.notebook import BuildError, notebooks, read_notebook, solutions
from curvelib.errors import DataError
from curvelib.files.atomic import move, staging
from curvelib.files.eiopa import is_companion
from curvelib.files.manifest import BOOK_SOURCE, FROZEN
from curvelib.files.roles import scan


def _book_files(source: Path) -> list[Path]:
    """The configuration, all that lies in chapters/, and any page that is listed elsewhere."""
    chapters = [path for path in (source / "chapters").rglob("*") if path.is_file()]
    files = {source / "_config.yml", source / "_toc.yml", *chapters, *pages(source)}
    relative = sorted(path.relative_to(source) for path in files)
    return [
        path for path in relative if not {"__pycache__", ".ipynb_checkpoints"} & set(path.parts)
    ]


def init(target: Path, exercises: bool = False, source: Path = BOOK_SOURCE) -> None:
    """Write a working copy of ``source`` into ``target``, unless that would overwrite anything.

    Its files are writable even if the source's are not. Trainees get the source's data too.
    """
    copies = {path: source / path for path in _book_files(source)}
    if exercises and (folder := own_data(source)):
        data = [path for paths in scan(folder)[0].values() for path in paths]
        data += filter(is_companion, folder.iterdir())
    else:
        data = list(FROZEN.iterdir())
    copies |= {Path("data", path.name): path for path in data}
    names = sorted({path.parts[0] for path in copies})
    if taken := [name for name in names if (target / name).exists()]:
        raise DataError(f"{target} already holds {', '.join(taken)}. Choose a new folder.")
    with staging(target) as stage:
        for path, original in copies.items():
            (stage / path).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, stage / path)
        for path in (stage / "chapters").glob("*.ipynb") if exercises else ():
            with contextlib.suppress(BuildError):  # a stray file that is no notebook stays as it is
                _hide_solutions(path)
        for name in names:
            move(stage / name, target / name)


def _hide_solutions(path: Path) -> None:
    """Put a place to answer where each solution stood. Its code is packed away for `check`."""
    notebook, packed = read_notebook(path), {}
    cells, code, text = notebook.cells, notebooks.v4.new_code_cell, notebooks.v4.new_markdown_cell
    if not (spans := solutions(notebook)):
        return
    for label, span in reversed(spans.items()):
        source = "\n".join(cell.source for cell in cells[span] if cell.cell_type == "code")
        packed[label] = source
        if re.search(rf'\banswer\(\s*"{label}"', source):
            blank = code(
                f'# Work here, then put your answer in place of the dots.\ncheck("{label}", ...)'
            )
        else:
            blank = text("*Write your answer here, then compare it with the one in the book.*")
        cells[span] = [blank]
    for cell in cells:  # a trainer's saved run would show the answers
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    first = min(span.start for span in spans.values())
    titles = (i for i, cell in enumerate(cells[:first]) if "\n## Exercises" in f"\n{cell.source}")
    opening = f'from _support.practice import check, prepare\n\nprepare("{path.name}")'
    cells.insert(next(titles, first - 1) + 1, code(opening))
    notebooks.write(notebook, path)
    answers = json.dumps(dict(reversed(packed.items()))).encode()
    (path.parent / "_support" / f"{path.stem}.answers").write_bytes(zlib.compress(answers))
