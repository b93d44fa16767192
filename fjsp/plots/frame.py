"""The frame of the reports and of the planner's page: templates that escape every value, the style and the fonts."""

from base64 import b64encode
from functools import cache

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined

from fjsp.plots.fonts import likely_families, subsets


@cache
def _environment(package: str) -> Environment:
    loader = ChoiceLoader([PackageLoader(package), PackageLoader("fjsp.plots")])
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def _beyond_ascii(page: str) -> set[str]:
    """Dropping the other bytes first is many times quicker on a large page."""
    return set(page.encode(errors="ignore").translate(None, bytes(range(128))).decode())


def render(package: str, template: str, **values: object) -> str:
    """A page from the package's folder of templates, with the fonts that its rarer characters need."""
    page = _environment(package).get_template(template).render(values)
    if fonts := [b64encode(font).decode() for font in subsets(_beyond_ascii(page))]:
        style = _environment(package).get_template("fonts.html").render(fonts=fonts, own=likely_families(page))
        return page.replace("</head>", f"{style}\n</head>", 1)
    return page
