"""`fit --page`: the answer with its plots, as one file that needs no script and no network."""

import base64
import os
import uuid
from pathlib import Path

from markupsafe import Markup

from stress_strength.extras.fit import answer_tables, answer_text, plots
from stress_strength.extras.fit.answer import Answer
from stress_strength.running.display import style
from stress_strength.running.display.tables import to_html
from stress_strength.running.runner.templating import render


def write_page(answer: Answer, title: str, path: Path) -> None:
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
    partial = path.with_name(f".{uuid.uuid4().hex}")
    try:
        partial.write_text(page, encoding="utf-8")
        os.replace(partial, path)
    finally:
        partial.unlink(missing_ok=True)
