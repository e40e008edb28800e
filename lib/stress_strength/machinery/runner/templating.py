"""The templates of the report, which escape every value that is not marked as HTML."""

from typing import Any

import jinja2

_templates = jinja2.Environment(
    loader=jinja2.PackageLoader("stress_strength.machinery.runner"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, **values: Any) -> str:
    return _templates.get_template(template).render(**values)
