"""A notebook's link to its run: its checked parameters, its folders and what it saves."""

import base64
import itertools
import json
import re
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure
from tqdm import tqdm

from stress_strength.core.simulation.draw import Analysis
from stress_strength.core.simulation.results import Results
from stress_strength.core.simulation.scenario import Scenario, Sizes
from stress_strength.errors import DesignWarning, InputError
from stress_strength.running.display import style, tables
from stress_strength.running.display.text import as_text, markdown, say
from stress_strength.running.engine.loop import simulate
from stress_strength.running.folders import RunFolders
from stress_strength.running.parameters.schema import NotebookParameters, validate

P = TypeVar("P", bound=NotebookParameters)

WARNING = "Warning: "
CELL_COLUMNS = [
    *("table", "scenario", "n_strength", "n_stress", "method", "measure"),
    *("reading", "value", "mcse", "printed", "verdict"),
]


class Experiment:
    """One run of a notebook. Create it in the first cell, to head the page.

    It sets Matplotlib's style. Run by hand, a notebook saves into `.work/lab/<name>/` and leaves
    `outputs/` alone. docs/notebooks.md lists its steps.

    Parameters
    ----------
    name : str
        The notebook's name, which is also that of its folder under `params/`.
    """

    def __init__(self, name: str) -> None:
        self.name = name
        self.run = RunFolders.current(name)
        self.summary: dict[str, Any] = {"tables": {}, "figures": {}}
        self.settings: Any = None
        self._cautions: list[str] = []
        style.use_style()
        self._headline = self.keep_place("The verdict appears here when the last cell has run.")

    @staticmethod
    def keep_place(meanwhile: str) -> Any:
        """An output that a later cell fills in; None outside a notebook."""
        return display(markdown(f"*{meanwhile}*"), raw=True, display_id=True)

    def read(self, schema: type[P], namespace: Mapping[str, Any]) -> P:
        """Check the notebook's parameters, and show what each means."""
        values = {key: namespace[key] for key in schema.model_fields if key in namespace}
        self.settings = validate(schema, values, "the parameters cell", folder=self.run.inputs)
        keys = pd.DataFrame(schema.documentation(), columns=["key", "meaning"])
        self.show(keys, "What each parameter means", folded=True)
        return self.settings

    def simulate(
        self,
        scenarios: Sequence[Scenario],
        analyse: Analysis,
        *,
        sample_sizes: Sequence[int | Sizes] | None = None,
        replications: int | None = None,
        **options: int,
    ) -> Results:
        """Simulate under the notebook's parameters, with checkpoints and a progress bar."""
        settings = self.settings
        with self.progress(" replications") as report, warnings.catch_warnings():
            warnings.filterwarnings("ignore", category=DesignWarning)  # the page says it instead
            results = simulate(
                scenarios,
                sample_sizes or {one.name: settings.sizes_of(one.name) for one in scenarios},
                analyse,
                seed=settings.seed,
                replications=replications or settings.replications,
                workers=settings.workers,
                scheduler=settings.scheduler,
                checkpoints=self.run.checkpoints,
                progress=report,
                **options,
            )
        for text in (text for one in results.settings for text in one.cautions):
            if text not in self._cautions:
                self._cautions.append(text)
                say(f"**Warning.** {as_text(text)}")
        return results

    @contextmanager
    def progress(self, unit: str) -> Iterator[Callable[[int, int], None]]:
        """What to tell the work done and its total, so that slow work shows a bar."""
        last = 0.0

        def report(done: int, total: int) -> None:
            nonlocal last
            bar.total = total
            bar.update(done - bar.n)
            # The runner draws the bar, which would make the saved notebook vary.
            if self.run.progress and (time.monotonic() > last + 0.2 or done == total):
                self.run.progress.write_text(f"{done} {total}\n")
                last = time.monotonic()

        with tqdm(unit=unit, delay=5, leave=False, disable=bool(self.run.progress)) as bar:
            yield report

    def path(self, *parts: str) -> Path:
        """Where to save a result."""
        path = self.run.output.joinpath(*parts)
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def _file_name(self, kind: str, name: str) -> str:
        """One that stays within the folder, that LaTeX can read, and that replaces no other."""
        parts = re.split(r"[/\\]", str(name))
        if not all(part.strip(". ") and part.isprintable() for part in parts):
            raise InputError(f"{name!r} cannot be the name of one of the {kind}")
        name = re.sub(r"[%#{}~]", "-", "/".join(parts)) if kind == "tables" else "/".join(parts)
        # By hand, a cell is often run again, and should then replace what it saved.
        taken = [*(one for one in self.summary[kind] if self.run.progress or one != name)]
        taken = [one.casefold() for one in (*taken, *["all"] * (kind == "tables"))]
        names = itertools.chain([name], (f"{name}-{number}" for number in itertools.count(2)))
        free = next(one for one in names if one.casefold() not in taken)
        if free != name:
            warning = f"The name {name!r} is taken, so this is saved as {free!r}."
            say(f"**Warning.** {as_text(warning)}")
        return free

    def show(
        self, frame: pd.DataFrame, caption: str, *, folded: bool = False, errors: bool = True
    ) -> None:
        """Show a table without saving it."""
        page = tables.to_html(frame, caption, folded, errors)
        display({"text/html": page, "text/plain": caption}, raw=True)

    def table(
        self,
        name: str,
        frame: pd.DataFrame,
        caption: str,
        *,
        folded: bool = False,
        shown: bool = True,
        errors: bool = True,
    ) -> None:
        """Show a table, and save it as CSV and LaTeX.

        Without `errors`, the standard errors set the decimals, and only the CSV has them.
        """
        name = self._file_name("tables", name)
        if shown:
            self.show(frame, caption, folded=folded, errors=errors)
        latex = tables.to_latex(frame, caption, name, errors)
        self.path("tables", f"{name}.tex").write_text(latex, encoding="utf-8")
        tables.write_csv(frame, self.path("tables", f"{name}.csv"), "%.13g")
        self.summary["tables"][name] = caption

    def figure(self, name: str, figure: Figure, caption: str, *, place: Any = None) -> None:
        """Show a figure, here or in a kept `place` with no caption, and save it as PNG and PDF."""
        name = self._file_name("figures", name)
        png = base64.b64encode(style.save(figure, self.path("figures", name))).decode()
        details = {"width": round(96 * figure.get_figwidth()), "figure": name, "alt": caption}
        (place.update if place else display)(
            {"image/png": png, "text/plain": caption}, raw=True, metadata={"image/png": details}
        )
        if not place:
            say(f"*{as_text(caption)}*")
        self.summary["figures"][name] = caption

    def save_cells(self, cells: pd.DataFrame) -> None:
        counts = {"n_strength": "Int64", "n_stress": "Int64"}
        tables.write_csv(cells.reindex(columns=CELL_COLUMNS).astype(counts), self.path("cells.csv"))

    def conclude(self, *findings: str | None, **summary: Any) -> None:
        """Put the findings, in plain text, at the head of the notebook and into the report."""
        document = tables.latex_document(list(self.summary["tables"]))
        self.path("tables", "all.tex").write_text(document, encoding="utf-8")
        findings = (*filter(None, findings), *(WARNING + text for text in self._cautions[:1]))
        self.summary |= {"findings": findings, **summary}
        text = json.dumps(self.summary, indent=1, ensure_ascii=False)
        self.path("summary.json").write_text(text + "\n", encoding="utf-8")
        if self._headline:
            self._headline.update(markdown(_quoted([*filter(None, findings)])), raw=True)


def _quoted(findings: Sequence[str]) -> str:
    """The findings as one quotation, and each warning among them as another."""
    plain = (f"> {as_text(one)}" for one in findings if not one.startswith(WARNING))
    warnings = (one.removeprefix(WARNING) for one in findings if one.startswith(WARNING))
    return "\n\n".join(["\n>\n".join(plain), *(f"> **Warning.** {as_text(w)}" for w in warnings)])
