"""An executed notebook as a page that needs no script and no network."""

import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from markdown_it import MarkdownIt
from markupsafe import Markup
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from stress_strength.running.display.text import for_page
from stress_strength.running.runner.formulas import mathml
from stress_strength.running.runner.store import PROVENANCE, files_in, read_json
from stress_strength.running.runner.templating import render

# Cells that serve the machinery rather than the argument start folded, under these names,
# unless they are also tagged "example".
FOLDED = {
    "setup": "Set-up",
    "schema": "The schema that checks the parameters",
    "parameters": "Default parameters",
    "injected-parameters": "Parameters of this run",
    "drawing": "The code that draws the figure",
    "reporting": "The code that writes this part",
    "verdict": "The code that writes the verdict at the top",
    "reconstruction": "The reconstruction's code, which the appendix explains",
}
# Pygments marks names, operators, punctuation and blanks too, which would double a page's code.
UNCOLOURED = re.compile(r'<span class="[nopw]">([^<]*)</span>')


def _markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    return parser.use(dollarmath_plugin, renderer=mathml, allow_labels=False).use(anchors_plugin)


def _prose(source: str) -> Markup:
    page = _markdown().render(source)
    page = re.sub(r"<blockquote>(?=\s*<p><strong>Warning)", '<blockquote class="warning">', page)
    wrapped = page.replace("<table>", '<div class="scroll"><table class="prose">')
    return Markup(wrapped.replace("</table>", "</table></div>"))


def _output(output: Any) -> Markup:
    data = output.get("data", {})
    if "image/png" in data:
        details = output.metadata.get("image/png", {})
        saved = f"figures/{quote(details['figure'])}.png" if "figure" in details else None
        image = Markup('<img src="{}" alt="{}" width="{}">').format(
            saved or f"data:image/png;base64,{data['image/png']}",
            details.get("alt", "A figure"),
            details.get("width", 768),
        )
        return (
            Markup('<figure><a href="{}">{}</a></figure>').format(saved, image) if saved else image
        )
    if "text/html" in data:
        return Markup(data["text/html"])
    if "text/markdown" in data:
        return _prose(for_page(data["text/markdown"]))
    return Markup("<pre>{}</pre>").format(output.get("text", data.get("text/plain", "")))


def _label(cell: Any) -> str | None:
    tags = cell.metadata.get("tags", ())
    return next((FOLDED[tag] for tag in tags if tag in FOLDED and "example" not in tags), None)


def _is_solution(cell: Any) -> bool:
    return cell.cell_type == "code" and "solution" in cell.metadata.get("tags", ())


def _left_out(cell: Any, summary: dict[str, Any]) -> bool:
    """Whether the cell speaks of a paper's settings, which this run does not have."""
    return bool(set(cell.metadata.get("tags", ())) & set(summary.get("leaves_out", ())))


def for_readers(notebook: Any, folder: Path) -> None:
    """Collapse the executed notebook's machinery in Jupyter, and drop what does not apply."""
    summary = read_json(folder / "summary.json")
    notebook.cells = [
        cell for cell in notebook.cells if cell.cell_type == "code" or not _left_out(cell, summary)
    ]
    for cell in notebook.cells:
        # Later cells may need this code, but its results would mislead without their prose.
        if left_out := _left_out(cell, summary):
            cell.outputs = []
        if left_out or _label(cell) or _is_solution(cell):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if _is_solution(cell):
            cell.metadata["jupyter"]["outputs_hidden"] = cell.metadata["collapsed"] = True


def notebook_page(notebook: Any, name: str, folder: Path) -> str:
    summary: dict[str, Any] = {"tables": {}, "figures": {}} | read_json(folder / "summary.json")
    formatter, blocks = HtmlFormatter(style="xcode"), []
    for cell in notebook.cells:
        if _left_out(cell, summary):
            continue
        if cell.cell_type == "markdown":
            blocks.append(_prose(cell.source))
        elif cell.cell_type == "code":
            label = _label(cell)
            code = Markup(UNCOLOURED.sub(r"\1", highlight(cell.source, PythonLexer(), formatter)))
            details = Markup('<details class="code"{}><summary>{}</summary>{}</details>')
            shown = [details.format("" if label else " open", label or "Code", code)]
            shown += map(_output, cell.outputs)
            if _is_solution(cell):
                folded = Markup('<details class="aside"><summary>Solution</summary>{}</details>')
                shown = [folded.format(Markup("\n").join(shown))]
            blocks += shown
    return render(
        "notebook.html",
        title=summary.get("title") or name,
        name=name,
        blocks=blocks,
        experiment=summary | {"url": ".", "files": {*files_in(folder), PROVENANCE}},
        code_style=Markup("\n".join(formatter.get_token_style_defs(".highlight"))),
    )
