"""The schema of a fit to measurements, for parameter files and the command line alike."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer

from stress_strength.errors import InputError
from stress_strength.files.grid import MAX_FILE_BYTES
from stress_strength.files.reader import read_measurements
from stress_strength.files.request import conditions_of
from stress_strength.files.text import check_size
from stress_strength.inference.answer import Answer
from stress_strength.inference.fitting import fit
from stress_strength.inference.intervals import METHODS
from stress_strength.inference.measurements import Measurements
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
READER_KEYS = {"value", "group", "censored", "observed", "count", "censored_values"}
READER_KEYS |= {"where", "rows", "decimal", "encoding"}
# An empty place in a list of flag columns is a sample that has none.
Flags = Several[Annotated[Text, BeforeValidator(lambda name: "none" if name is None else name)]]
# One stays a plain text, as version 1.0.0 stored it.
OneOrTwo = Annotated[
    Several[Text],
    Field(max_length=2),
    AfterValidator(lambda names: names[0] if len(names) == 1 else names),
    PlainSerializer(lambda names: names),
]


def _conditions(given: Any) -> Any:
    if not isinstance(given, Mapping):
        return given
    listed = {name: one if isinstance(one, list) else [one] for name, one in given.items()}
    return [f"{name}={getattr(one, 'written', one)}" for name in listed for one in listed[name]]


def _ranges(given: Any) -> Any:
    return ",".join(map(str, given)) if isinstance(given, list) else given


class OwnDataParameters(NotebookParameters):
    file: OneOrTwo = means(
        "a text or xlsx file, relative to the parameter file; or [the strengths', the stresses']"
    )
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
    count: Flags | None = means("columns of how many units a row stands for", default=None)
    censored_values: Flags | None = means("columns of right-censored values", default=None)
    where: Annotated[Several[Text], BeforeValidator(_conditions)] | None = means(
        "use only the rows with these entries, each written COLUMN=VALUE", default=None
    )
    rows: Annotated[Text, BeforeValidator(_ranges)] | None = means(
        "use only these rows, such as 2-11,15", default=None
    )
    sheet: OneOrTwo | None = means(
        "sheet of a workbook; or [the strengths', the stresses']", default=None
    )
    decimal: Annotated[str, one_of(".", ",")] | None = means("the decimal mark", default=None)
    encoding: Text | None = means("text encoding, such as cp1251", default=None)

    @property
    def heading(self) -> str:
        return self.title or f"{', '.join(self.strength)} against {', '.join(self.stress)}"

    def built_system(self) -> System:
        return self.system.build() if self.system else ONE_COMPONENT

    def check(self) -> None:
        check_counts(self.built_system(), len(self.strength), len(self.stress))
        conditions_of(self.where)
        told_apart = (self.file, self.sheet, self.count)
        if not any(isinstance(one, list) and len(set(one)) > 1 for one in told_apart):
            for name in set(self.strength) & set(self.stress):
                raise KeyProblem(
                    f"{name!r} is also the strength; the two must be independent", "stress"
                )

    def inputs(self, folder: Path) -> list[Path]:
        return [_found(folder, name) for name in dict.fromkeys(_both(self.file))]

    def samples(self, folder: Path) -> list[list[Measurements]]:
        """The strengths and the stresses, from files that are named relative to `folder`."""
        sides = (self.strength, self.stress)
        wanted = list(dict.fromkeys((i, name) for i, names in enumerate(sides) for name in names))
        files, sheets = [_found(folder, name) for name in _both(self.file)], _both(self.sheet)
        read = read_measurements(
            [files[side] for side, _ in wanted],
            [name for _, name in wanted],
            sheet=[sheets[side] for side, _ in wanted] if self.sheet else None,
            **self.model_dump(include=READER_KEYS),
        )
        return [[read[wanted.index((i, name))] for name in names] for i, names in enumerate(sides)]

    def answer(self, folder: Path) -> Answer:
        """Read the files, which are named relative to `folder`, and fit them."""
        strengths, stresses = self.samples(folder)
        return fit(
            strength=strengths,
            stress=stresses,
            system=self.built_system(),
            rng=self.seed,
            **self.model_dump(include={"family", "shape", "interval", "level", "resamples"}),
        )


def _both(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given, given]


def _found(folder: Path, name: str) -> Path:
    # A path written on Windows names the same file everywhere.
    for path in (folder / Path(one).expanduser() for one in (name, name.replace("\\", "/"))):
        if path.is_file():
            check_size(path, path.stat().st_size, MAX_FILE_BYTES)
            return path
    raise InputError(f"file: there is no file {folder / name}")
