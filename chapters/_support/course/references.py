"""What the site calls each figure, equation, exercise, section and source."""

import re
from typing import Any

_FORMS = {"figure": "Fig. {}", "displaymath": "({})", "exercise": "Exercise {}"}


def names(env: Any, text: str) -> dict[str, str]:
    """The words for each label that occurs in ``text``, from Sphinx's environment."""
    found = {label: str(title) for label, (_, _, title) in env.get_domain("std").labels.items()}
    for page, title in env.titles.items():
        found[page.rpartition("/")[2] + ".html"] = title.astext()
    for kinds in env.toc_fignumbers.values():
        for kind, form in _FORMS.items():
            for anchor, number in kinds.get(kind, {}).items():
                found[anchor.removeprefix("equation-")] = form.format(".".join(map(str, number)))
    sources = env.get_domain("cite").bibdata.data.entries if "cite" in env.domains else {}
    for key, entry in sources.items():
        authors = [" ".join(person.last_names) for person in entry.persons.get("author", [])]
        who = f"{authors[0]} and others" if len(authors) > 2 else " and ".join(authors)
        found[key + ".bib"] = re.sub(r"[{}]|\\.", "", f"{who} ({entry.fields.get('year', '')})")
    used = set(re.findall(r"[\w-]+", text))
    return {label: words for label, words in found.items() if label.partition(".")[0] in used}
