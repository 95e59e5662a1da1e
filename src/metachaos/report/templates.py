"""What the pages have in common."""

import base64
from pathlib import Path

import jinja2


def embedded(png: bytes) -> str:
    """A picture as an address, so that a page needs no other file."""
    return "data:image/png;base64," + base64.b64encode(png).decode()


def render(template: Path, **values: object) -> str:
    """Fill a template, which may include the files beside it and those of the report. Text stays text."""
    loader = jinja2.FileSystemLoader([template.parent, Path(__file__).parent])
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    return environment.get_template(template.name).render(**values)
