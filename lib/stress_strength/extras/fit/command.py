"""`stress-strength fit`: the quick answer, checked by the schema of own_data's parameter files."""

import json
import sys
from pathlib import Path
from typing import Any

from stress_strength.errors import InputError
from stress_strength.extras.fit.parameters import OwnDataParameters
from stress_strength.extras.keys.distributions import pairs_in
from stress_strength.extras.keys.systems import keys_of
from stress_strength.running.parameters.problems import at_argument
from stress_strength.running.parameters.schema import validate

# These options take several values, and so swallow a file that is named after them.
GREEDY = {"sheet", "where", "known", "shared", "sampling", "prior", "estimators", "intervals"}
GREEDY |= {"missing", "ignore", "pass_fail"}


def fit_command(options: dict[str, Any]) -> int:
    is_measured = bool(options["strength"] or options["stress"])
    is_known = options["known_strength"] and options["known_stress"] and not is_measured
    if options["file"] and is_known:
        raise InputError(f"fit: both sides are known, so {options['file'][0]} would go unread")
    if not options["file"] and is_measured:
        greedy = [options[key] for key in sorted(GREEDY) if len(options.get(key) or ()) > 1]
        if not greedy:
            raise InputError("fit: name the FILE of measurements, before the options")
        options["file"] = [max(greedy, key=lambda words: Path(words[-1]).is_file()).pop()]
    options["file"] = options["file"] or None
    given = {
        key: options[key] for key in OwnDataParameters.model_fields if options.get(key) is not None
    }
    if "system" in given:
        given["system"] = keys_of(given["system"], "--system")
    if "sampling" in given:
        designs = [_design(text) for text in given["sampling"]]
        given["sampling"] = designs if len(designs) > 1 else designs[0]
    if "prior" in given:
        with at_argument("--prior"):
            given["prior"] = dict(pairs_in(given["prior"]))
    if options["standbys"] is not None:
        if given.get("system", {}).get("kind") != "cascade":
            raise InputError("--standbys: only a cascade has them; add --system cascade:ACTIVE")
        given["system"]["standbys"] = options["standbys"]
    settings = validate(OwnDataParameters, given, "")
    if page := options.get("page"):
        from stress_strength.extras.fit.page import check_place, write_page

        check_place(page)
    answer = settings.answer(Path(), test_rivals=bool(page))
    if page and (note := write_page(answer, settings.heading, page)):
        print(note, file=sys.stderr)
    if options["json"]:
        print(json.dumps(answer.as_dict(), indent=1))
        for warning in answer.warnings:
            print(f"Warning: {warning}", file=sys.stderr)
    else:
        print(answer, *[f"\nPage: {page}"] * bool(page), sep="\n")
    return 0


def _design(text: str) -> dict[str, Any]:
    """The keys that 'progressive:removals=2,0,3' or 'type_2:units=30' stands for."""
    kind, *keys = text.split(":")
    with at_argument("--sampling"):
        pairs = pairs_in(keys)
    return {"kind": kind} | {key: one.split(",") if "," in one else one for key, one in pairs}
