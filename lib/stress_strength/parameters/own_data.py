"""The schema of a fit to measurements, for parameter files and the command line alike."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from stress_strength.errors import InputError
from stress_strength.files.measurements import read_measurements
from stress_strength.inference.answer import Answer
from stress_strength.inference.fitting import fit
from stress_strength.inference.intervals import METHODS
from stress_strength.parameters.fields import (
    Level,
    Name,
    Resamples,
    Seed,
    Several,
    Shape,
    Text,
    one_of,
)
from stress_strength.parameters.schema import KeyProblem, NotebookParameters, means
from stress_strength.parameters.systems import SystemSection
from stress_strength.probability.families import FAMILIES
from stress_strength.probability.systems import ONE_COMPONENT, System, check_counts

FAMILY_NAMES = [family.name for family in FAMILIES]
READER_KEYS = {"value", "group", "censored", "observed", "sheet", "decimal", "encoding"}
# An empty place in a list of flag columns is a sample that has none.
Flags = Several[Annotated[Text, BeforeValidator(lambda name: "none" if name is None else name)]]


class OwnDataParameters(NotebookParameters):
    file: Text = means("a CSV, TSV or xlsx file, relative to the parameter file")
    strength: Several[Text] = means("column or group of the strengths; in a cascade, one a unit")
    stress: Several[Text] = means("column or group of the stresses; several act at once")
    title: Name | None = means("heading in the report", default=None)
    family: Annotated[str, one_of(*FAMILY_NAMES)] = means(
        ", ".join(FAMILY_NAMES), default="weibull"
    )
    shape: Shape = means(
        "separate, common, a known value, or [strength's, stress's]; sd or sigma if (log)normal",
        default="separate",
    )
    system: SystemSection | None = means("default: one component", default=None)
    interval: Annotated[str, one_of("auto", *METHODS)] = means(
        f"{', '.join(METHODS)}, or auto: exact where it exists, else pivotal", default="auto"
    )
    level: Level = means("confidence level", default=0.95)
    resamples: Resamples = means("draws behind a pivotal or bootstrap interval", default=9999)
    seed: Seed = means("seed of those draws", default=1)
    value: Text | None = means(
        "column of the values, when a group column labels them", default=None
    )
    group: Text | None = means("column of those labels", default=None)
    censored: Flags | None = means("columns in which 1 marks a censored value", default=None)
    observed: Flags | None = means("columns in which 1 marks a failure", default=None)
    sheet: Text | None = means("sheet of a workbook", default=None)
    decimal: Annotated[str, one_of(".", ",")] | None = means("the decimal mark", default=None)
    encoding: Text | None = means("text encoding, such as cp1251", default=None)

    def built_system(self) -> System:
        return self.system.build() if self.system else ONE_COMPONENT

    def check(self) -> None:
        check_counts(self.built_system(), len(self.strength), len(self.stress))
        for name in set(self.strength) & set(self.stress):
            raise KeyProblem(
                f"{name!r} is also the strength; the two must be independent", "stress"
            )

    def inputs(self, folder: Path) -> list[Path]:
        # A path written on Windows names the same file everywhere.
        spellings = (self.file, self.file.replace("\\", "/"))
        for path in (folder / Path(spelling).expanduser() for spelling in spellings):
            if path.is_file():
                return [path]
        raise InputError(f"file: there is no file {folder / self.file}")

    def answer(self, folder: Path) -> Answer:
        """Read the file, which is named relative to `folder`, and fit it."""
        options: dict[str, Any] = self.model_dump(include=READER_KEYS)
        names = list(dict.fromkeys([*self.strength, *self.stress]))
        read = dict(
            zip(names, read_measurements(self.inputs(folder)[0], names, **options), strict=True)
        )
        return fit(
            strength=[read[name] for name in self.strength],
            stress=[read[name] for name in self.stress],
            system=self.built_system(),
            rng=self.seed,
            **self.model_dump(include={"family", "shape", "interval", "level", "resamples"}),
        )
