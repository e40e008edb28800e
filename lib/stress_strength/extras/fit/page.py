"""`fit --page`: the answer with its plots, as one file that needs no script and no network."""

import base64
import os
import uuid
from pathlib import Path

from markupsafe import Markup

from stress_strength.errors import InputError
from stress_strength.extras.fit import answer_tables, answer_text, plots
from stress_strength.extras.fit.answer import Answer
from stress_strength.running.display import style
from stress_strength.running.display.tables import to_html
from stress_strength.running.folders import require_writable
from stress_strength.running.runner import seals
from stress_strength.running.runner.templating import render

# Our other pages have the same signature, but none has this heading without an id.
OF_A_FIT = b"<h2>The data and their fits</h2>"


def check_place(page: Path) -> None:
    """Refuse, before the work is done, to replace anything but an earlier page of a fit."""
    if page.suffix.lower() not in (".html", ".htm") or page.is_dir():
        raise InputError(f"--page: {page} must be the name of a file that ends in .html")
    if page.exists() and not (seals.is_signed(page) and OF_A_FIT in page.read_bytes()):
        raise InputError(
            f"--page: {page} exists, and we did not write it for a fit; choose a new name"
        )
    require_writable(page.parent)


def write_page(answer: Answer, title: str, path: Path) -> str | None:
    """Any earlier page that may have been edited is kept, and a note on that is returned."""
    style.use_style()

    def image(kind: str) -> str:
        return base64.b64encode(plots.plot(answer, kind)._repr_png_()).decode()

    page = render(
        Path(__file__).with_suffix(".html"),
        title=title,
        answer=answer,
        sentences=answer_text.findings(answer),
        image=image,
        table=lambda name: Markup(to_html(*answer_tables.answer_table(answer, name), folded=False)),
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    partial, note = path.with_name(f".{uuid.uuid4().hex}"), None
    try:
        partial.write_bytes(seals.sealed_page(page))
        if os.path.lexists(path) and not seals.is_untouched_page(path, if_unsealed=False):
            note = seals.set_aside(path)
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
    return note
