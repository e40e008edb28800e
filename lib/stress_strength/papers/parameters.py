"""The keys of a paper's parameter files."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar

from pydantic import Field, ValidationInfo, field_validator

from stress_strength.core.names import fold, spelt
from stress_strength.core.simulation.estimator import Estimator
from stress_strength.errors import InputError
from stress_strength.running.estimators import NAMES, named
from stress_strength.running.folders import RunFolders
from stress_strength.running.parameters import fields, schema


class ComparedParameters(schema.SimulationParameters):
    """The keys of any simulation that is compared with printed numbers."""

    question: fields.Text | None = schema.means(
        "what a variation asks, as its heading in the report"
    )
    expect_agreeing: Annotated[fields.Whole, Field(ge=0)] = schema.means(
        "`reproduce` fails if fewer printed cells than this agree with the reconstruction"
    )
    expect_differing: Annotated[fields.Whole, Field(ge=0)] = schema.means(
        "`reproduce` fails if more printed cells than this differ from it"
    )

    def inputs(self, folder: Path) -> list[Path]:
        home = RunFolders(folder, folder).folder_with("published.csv", folder.name.casefold())
        printed = [path for path in sorted(home.glob("published.*")) if path.is_file()]
        return [*printed, *super().inputs(folder)]


class PaperParameters(ComparedParameters):
    """`labels` names the paper's estimators, and `added` those that its notebook adds.

    Either may map each label to the estimator's name in words.
    """

    labels: ClassVar[Collection[str]] = ()
    added: ClassVar[Collection[str]] = ()

    estimators: fields.Distinct[fields.Name] | None = schema.means(
        "the paper's labels, the library's estimators, or your own; empty for the notebook's"
    )

    @field_validator("estimators")
    @classmethod
    def _known(cls, names: Any, earlier: ValidationInfo) -> Any:
        if names is None:
            return None
        try:
            users = cls.load_code(earlier.data.get("code")).estimators
        except InputError:
            return names  # the error belongs to `code`, which reports it
        for name in (one for one in users if spelt(one, (*cls.labels, *cls.added))):
            raise ValueError(f"{name!r} is one of the paper's labels; give yours another name")
        # A paper's label wins over the library's name.
        choices = {fold(name): name for name in (*NAMES, *users, *cls.labels, *cls.added)}
        picked = [fields.pick(name, choices.values()) for name in names]
        if repeated := [name for name in picked if picked.count(name) > 1]:
            raise ValueError(f"{repeated[0]!r} is listed twice")
        return picked

    @property
    def chosen(self) -> list[str]:
        """The estimators to run."""
        return self.estimators or [*self.labels, *self.added]

    def estimator_named(self, name: str) -> Estimator:
        """One that is not the notebook's: the user's, or else the library's."""
        return self.from_code.estimators.get(name) or named(name)

    @property
    def in_words(self) -> dict[str, str]:
        """What each chosen estimator's label stands for, where that is known."""
        words: dict[str, str] = {}
        for labels in (self.labels, self.added):
            words |= labels if isinstance(labels, Mapping) else dict.fromkeys(labels, "")
        words |= {
            name: self.estimator_named(name).description
            for name in self.chosen
            if name not in words
        }
        return {label: words[label] for label in self.chosen if words[label]}
