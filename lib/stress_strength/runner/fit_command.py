"""`stress-strength fit`: the quick answer, checked by the schema of own_data's parameter files."""

import json
import sys
from pathlib import Path
from typing import Any

from stress_strength.display import answer_text
from stress_strength.errors import InputError
from stress_strength.parameters.fields import pick
from stress_strength.parameters.own_data import OwnDataParameters
from stress_strength.parameters.schema import validate
from stress_strength.parameters.systems import KINDS


def _system(text: str) -> dict[str, str]:
    """The keys that 's_out_of_k:2:4' stands for."""
    name, *values = text.split(":")
    try:
        kind = pick(name, KINDS)
    except ValueError as error:
        raise InputError(f"--system: {error}") from None
    _, required, optional = KINDS[kind]
    keys = (*required, *optional)
    if not len(required) <= len(values) <= len(keys):
        raise InputError(f"--system: write it as {':'.join([kind, *map(str.upper, keys)])}")
    return {"kind": kind, **dict(zip(keys, values, strict=False))}


def fit_command(options: dict[str, Any]) -> int:
    if not options["file"]:
        # An option that takes several values has swallowed a file named after it.
        greedy = [options[key] for key in ("sheet", "where") if len(options[key] or ()) > 1]
        if not greedy:
            raise InputError("fit: name the FILE of measurements, before the options")
        options["file"] = [max(greedy, key=lambda words: Path(words[-1]).is_file()).pop()]
    given = {
        key: options[key] for key in OwnDataParameters.model_fields if options.get(key) is not None
    }
    if "system" in given:
        given["system"] = _system(given["system"])
    if ":" in given.get("shape", ""):
        given["shape"] = given["shape"].split(":")
    answer = validate(OwnDataParameters, given, "").answer(Path())
    if options["json"]:
        print(json.dumps(answer.as_dict(), indent=1))
        for warning in answer.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
    else:
        print(*answer_text.sentences(answer), "", *answer_text.ranking(answer), sep="\n")
    return 0
