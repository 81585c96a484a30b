"""The one door through which the support code puts anything on the page."""

from typing import Any

import IPython.display


def show(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    """Display a MIME bundle as the cell's output."""
    display: Any = IPython.display.display
    display(bundle, metadata=metadata, raw=True)


def show_html(html: str, metadata: dict[str, Any] | None = None) -> None:
    """Display HTML. Its text is never taken for mathematics."""
    show({"text/html": f'<div class="mathjax_ignore tex2jax_ignore">{html}</div>'}, metadata)
