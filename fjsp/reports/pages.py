"""HTML templates, which escape every value."""

from base64 import b64encode
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from fjsp.plots.fonts import subsets


@cache
def _environment() -> Environment:
    loader = PackageLoader("fjsp.reports")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, **values: object) -> str:
    """The page, with the fonts that its rarer characters need."""
    page = _environment().get_template(template).render(values)
    if fonts := [b64encode(font).decode() for font in subsets(set(page))]:
        style = _environment().get_template("fonts.html").render(fonts=fonts)
        return page.replace("</head>", f"{style}\n</head>", 1)
    return page
