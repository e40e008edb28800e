"""The schema of a fit to measurements, for parameter files and the command line alike."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, BeforeValidator, Field, PlainSerializer, model_validator

from stress_strength.core.families.base import Family
from stress_strength.core.families.catalogue import BUILT_IN
from stress_strength.core.names import SIDES, fold
from stress_strength.core.probability.systems import (
    ONE_COMPONENT,
    Between,
    System,
    check_counts,
)
from stress_strength.extras.data_files.doubts import Doubt, effect_of
from stress_strength.extras.data_files.measurements import Measurements
from stress_strength.extras.data_files.reader import read_measurements
from stress_strength.extras.data_files.samples.filters import conditions_of
from stress_strength.extras.data_files.tables.grid import MAX_FILE_BYTES
from stress_strength.extras.fit.answer import Answer
from stress_strength.extras.fit.assumed import assumed, known_side
from stress_strength.extras.fit.designs import MeasuredSampling, as_keys, for_each_side
from stress_strength.extras.fit.fitting import fit
from stress_strength.extras.fit.question import sought_side
from stress_strength.extras.intervals.limits import METHODS
from stress_strength.extras.keys.families import FamilySection, own_families
from stress_strength.extras.keys.priors import Priors
from stress_strength.extras.keys.systems import SystemSection
from stress_strength.extras.methods.listed import (
    Entry,
    listed_estimator,
    listed_interval,
    require_new,
)
from stress_strength.running.parameters.fields import (
    Level,
    Listed,
    Name,
    Number,
    Resamples,
    Seed,
    Several,
    Shape,
    Text,
    one_of,
)
from stress_strength.running.parameters.problems import KeyProblem, at_argument, at_key
from stress_strength.running.parameters.schema import CodeParameters, means
from stress_strength.running.parameters.text_files import check_size, named_file

EXAMPLE_FILE = "carbon_fibre"
FIT_KEYS = {"known_strength", "known_stress", "family", "shape", "known", "shared", "target"}
FIT_KEYS |= {"interval", "level", "resamples", "prior"}
READER_KEYS = {"value", "group", "censored", "observed", "count", "censored_values"}
READER_KEYS |= {"censored_count", "where", "rows", "decimal", "encoding"}
READER_KEYS |= {"pass_fail", "missing", "ignore"}
# An empty place in a list of flag columns is a sample that has none.
Flags = Several[Annotated[Text, BeforeValidator(lambda name: "none" if name is None else name)]]
Sampling = Annotated[MeasuredSampling | None, BeforeValidator(as_keys)]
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


class OwnDataParameters(CodeParameters):
    """The keys of a fit to measurements, each of which is an argument.

    `documentation()` lists them with their meanings, and so does docs/own-data.md. `answer(folder)`
    reads the data and fits them.

    Examples
    --------
    >>> OwnDataParameters(file="parts.csv", strength="bolts", known_stress=350).heading
    'bolts against a known stress'
    """

    # A notebook's columns for a side that is neither named nor known.
    example_columns: ClassVar[dict[str, str]] = {}

    file: OneOrTwo | None = means(
        "a text or xlsx file, relative to the parameter file; or [the strengths', the stresses']",
        default=None,
    )
    strength: Several[Text] | None = means(
        "column or group of the strengths; for unlike components, one each", default=None
    )
    stress: Several[Text] | None = means(
        "column or group of the stresses; several act at once", default=None
    )
    known_strength: Several[Any] | None = means(
        "in place of strength: a number, or a distribution", default=None
    )
    known_stress: Several[Any] | None = means(
        "in place of stress: a number, or a distribution such as gumbel(mean=350, sd=50)",
        default=None,
    )
    title: Name | None = means("heading in the report", default=None)
    family: OneOrTwo = means(
        ", ".join(family.name for family in BUILT_IN)
        + ", one of SciPy's or one of your own; or [the strength's, the stress's]",
        default="weibull",
    )
    families: Listed[FamilySection] | None = means("families of your own", default=None)
    shape: Shape = means(
        "separate, common, a known value, or [strength's, stress's]; sd or sigma if (log)normal",
        default="separate",
    )
    known: Any = means(
        "parameters that are not to be estimated, such as {loc: 0, stress.sd: 50}", default=None
    )
    shared: Listed[Name] = means("parameters with one value for all the samples", default=[])
    system: SystemSection | None = means("default: one component", default=None)
    target: Annotated[Number, Field(gt=0, lt=1)] | None = means(
        "a reliability; asks for the largest stress or least strength at which the bound meets it",
        default=None,
    )
    interval: Annotated[str, one_of("auto", *METHODS)] = means(
        f"{', '.join(METHODS)}, or auto, which picks one that covers well", default="auto"
    )
    sampling: Annotated[tuple[Sampling, Sampling], BeforeValidator(for_each_side)] | None = means(
        "how both sides were sampled, or [the strength's, the stress's]", default=None
    )
    prior: Any = means(
        "for Bayes: names such as shape or stress.scale, each with a distribution", default=None
    )
    estimators: Listed[Entry] | None = means("estimates of R to tabulate", default=None)
    intervals: Listed[Entry] | None = means("intervals to tabulate, listed alike", default=None)
    level: Level = means("confidence level", default=0.95)
    resamples: Resamples = means("draws behind a pivotal or bootstrap interval", default=9999)
    seed: Seed = means("seed of those draws", default=1)
    value: Text | None = means(
        "column of the values, when a group column labels them", default=None
    )
    group: Text | None = means("column of those labels", default=None)
    censored: Flags | None = means("columns in which 1 marks a censored value", default=None)
    observed: Flags | None = means("columns in which 1 marks a failure", default=None)
    pass_fail: Flags | None = means(
        "columns of the results of a pass-fail test, in which 1 marks a failure", default=None
    )
    count: Flags | None = means("columns of how many units a row stands for", default=None)
    censored_values: Flags | None = means("columns of right-censored values", default=None)
    censored_count: Flags | None = means(
        "columns of how many units were censored at a row's value", default=None
    )
    missing: Several[Text] | None = means("numbers or words that stand for no value", default=None)
    ignore: Several[Text] | None = means("columns that are no flags or counts", default=None)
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

    @model_validator(mode="before")
    @classmethod
    def _with_example_columns(cls, given: Any) -> Any:
        if not isinstance(given, Mapping):
            return given
        said = {fold(str(key)) for key, value in given.items() if value is not None}
        unsaid = {
            role: name
            for role, name in cls.example_columns.items()
            if not said & {fold(role), fold(f"known_{role}")}
        }
        # With a target and a file of the user's own, a side that is left out is to be found.
        file = next((str(value) for key, value in given.items() if fold(key) == "file"), "")
        if len(unsaid) == 1 and "target" in said and EXAMPLE_FILE not in file:
            return given
        return {key: value for key, value in given.items() if fold(str(key)) not in unsaid} | unsaid

    @property
    def columns(self) -> dict[str, list[str]]:
        """The names of the samples, for each side that is measured."""
        return {role: getattr(self, role) for role in SIDES if getattr(self, role)}

    @property
    def heading(self) -> str:
        found = {"strength": "the strength required", "stress": "the stress allowed"}
        given = {role: f"a known {role}" for role in SIDES if getattr(self, f"known_{role}")}
        sides = (", ".join(self.columns.get(r, [given.get(r, found[r])])) for r in SIDES)
        return self.title or " against ".join(sides)

    def built_system(self) -> System:
        return self.system.build() if self.system else ONE_COMPONENT

    def _families(self) -> dict[str, Family]:
        return {**self.from_code.families, **own_families(self.families)}

    def _methods(self, key: str) -> list[Any]:
        """The `estimators` or the `intervals`, as `fit` takes them."""
        found, names, defined = list[Any](), list[str](), self._families()
        for i, entry in enumerate(getattr(self, key) or ()):
            with at_key(key, i):
                if key == "intervals":
                    found.append(listed_interval(entry, self.from_code.intervals, defined))
                elif fold(entry) == "all":
                    found.append(entry)
                else:
                    found.append(
                        listed_estimator(entry, self.from_code.estimators, defined).estimator
                    )
                require_new(name := getattr(found[-1], "name", "all"), names)
            names.append(name)
        return found

    def check(self) -> None:
        defined, counts = self._families(), []
        for key in ("estimators", "intervals"):
            self._methods(key)
        for role in SIDES:
            known = getattr(self, f"known_{role}")
            if role in self.columns and known:
                raise KeyProblem(f"give either this or known_{role}, not both", role)
            with at_key(inner=FIT_KEYS):
                counts.append(len(self.columns.get(role) or known_side(role, known, defined)))
        with at_key(SIDES[bool(counts[0])]):
            sought_side(counts, self.target)
        if self.columns and not self.file:
            raise KeyProblem("is required, since a side is measured", "file")
        for key in ("file", "sheet"):
            if isinstance(getattr(self, key), list) and len(self.columns) == 1:
                raise KeyProblem("only one side is measured, so name only one", key)
        check_counts(self.built_system(), *(count or 1 for count in counts))
        if self.target and isinstance(self.built_system(), Between):
            raise KeyProblem("has no meaning for a strength between two stresses", "target")
        if not (roles := [role for role, names in self.columns.items() for _ in names]):
            return
        with at_key(inner=FIT_KEYS):
            unknowns = assumed(roles, self.family, defined, self.shape, self.known, self.shared)
        with at_key("prior"):
            Priors.of(self.prior or {}, defined).placed(
                roles, unknowns.assumptions, unknowns.shared
            )
        conditions_of(self.where)
        told_apart = (self.file, self.sheet, self.count)
        if not any(isinstance(one, list) and len(set(one)) > 1 for one in told_apart):
            for name in set(self.strength or ()) & set(self.stress or ()):
                raise KeyProblem(
                    f"{name!r} is also the strength; the two must be independent", "stress"
                )

    def inputs(self, folder: Path) -> list[Path]:
        data = [_found(folder, name) for name in dict.fromkeys(_both(self.file)) if self.columns]
        return [*data, *super().inputs(folder)]

    def samples(self, folder: Path) -> list[list[Measurements]]:
        """The strengths and the stresses, from files that are named relative to `folder`."""
        sides = (self.strength or [], self.stress or [])
        if not self.columns:
            return [[], []]
        wanted = list(dict.fromkeys((i, name) for i, names in enumerate(sides) for name in names))
        files, sheets = [_found(folder, name) for name in _both(self.file)], _both(self.sheet)
        read = read_measurements(
            [files[side] for side, _ in wanted],
            [name for _, name in wanted],
            sheet=[sheets[side] for side, _ in wanted] if self.sheet else None,
            **self.model_dump(include=READER_KEYS),
        )
        read = [_named_from(folder, one) for one in read]
        return [[read[wanted.index((i, name))] for name in names] for i, names in enumerate(sides)]

    def answer(
        self,
        folder: Path,
        progress: Callable[[int, int], None] | None = None,
        *,
        test_rivals: bool = False,
    ) -> Answer:
        """Read the files, which are named relative to `folder`, and fit them."""
        strengths, stresses = self.samples(folder)
        return fit(
            strength=strengths or None,
            stress=stresses or None,
            families=list(self._families().values()),
            sampling=self.sampling
            and [one and one.model_dump(exclude_none=True) for one in self.sampling],
            estimators=self._methods("estimators"),
            intervals=self._methods("intervals"),
            test_rivals=test_rivals,
            system=self.built_system(),
            rng=self.seed,
            progress=progress,
            **self.model_dump(include=FIT_KEYS),
        )


def _both(given: Any) -> list[Any]:
    return given if isinstance(given, list) else [given, given]


def _named_from(folder: Path, sample: Measurements) -> Measurements:
    """Its file goes by the user's name for it, so that results hold no path of one machine."""
    if not folder.is_absolute():
        return sample

    def short(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "")

    doubts = (Doubt.of(short(w), effect_of(w), getattr(w, "rows", ())) for w in sample.warnings)
    notes = tuple(map(short, sample.notes))
    return replace(sample, source=short(sample.source), notes=notes, warnings=tuple(doubts))


def _found(folder: Path, name: str) -> Path:
    with at_argument("file"):
        path = named_file(folder, name)
    check_size(path, path.stat().st_size, MAX_FILE_BYTES)
    return path
