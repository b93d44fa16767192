"""An executed notebook as one HTML file that needs no script and no network."""

from collections.abc import Iterator, Mapping
from html import escape
from itertools import zip_longest
from typing import Any

from latex2mathml.converter import convert
from nbconvert.filters import strip_ansi
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from fjsp.plots.frame import render


class _Renderer(IPythonRenderer):
    """Formulas become MathML, which browsers show by themselves. No link leads to a report that was not made."""

    def __init__(self, links: Mapping[str, str | None]) -> None:
        super().__init__(escape=False, exclude_anchor_links=True)
        self._links = links

    def link(self, text: str, url: str, title: str | None = None) -> str:
        target = self._links.get(url, url)
        return super().link(text, target, title) if target else text

    def inline_math(self, body: str) -> str:
        return convert(body)

    def block_math(self, body: str) -> str:
        return convert(body, display="block")


def to_html(notebook: Any, link_to_index: bool, links: Mapping[str, str | None] | None = None) -> str:
    """`links` says where a link leads in its place, or None where it is to be plain text."""
    markdown, parts = MarkdownWithMath(renderer=_Renderer(links or {})), []
    # The injected cell holds paths of the reader's machine. The report's last table gives the values used.
    cells = [cell for cell in notebook.cells if "injected-parameters" not in cell.metadata.get("tags", [])]
    code: list[str] = []  # cells that show nothing share a fold with the next
    in_fold = False  # a heading with the tag "folded" hides its section, up to the next heading of the second level
    for cell, following in zip_longest(cells, cells[1:]):
        if cell.cell_type == "markdown":
            opens = "folded" in cell.metadata.get("tags", [])
            if in_fold and (opens or cell.source.startswith("## ")):
                parts.append("</details>")
                in_fold = False
            text = cell.source
            if opens:
                heading, _, text = text.partition("\n")
                parts.append(f'<details class="section"><summary>{markdown.render(heading)}</summary>')
                in_fold = True
            parts.append(markdown.render(text))
        elif cell.cell_type == "code":
            code.append(escape(cell.source))
            if (outputs := list(_outputs(cell))) or following is None or following.cell_type != "code":
                listing = "".join(f"<pre>{source}</pre>" for source in code)
                parts += [f'<details class="code"><summary>Code</summary>{listing}</details>', *outputs]
                code = []
    parts += ["</details>"] * in_fold
    headings = (cell.source for cell in notebook.cells if cell.cell_type == "markdown" and cell.source.startswith("# "))
    title = next(headings, "# Report").splitlines()[0].removeprefix("# ")
    return render("fjsp.reports", "report.html", title=title, parts=parts, link_to_index=link_to_index)


def _outputs(cell: Any) -> Iterator[str]:
    """Progress goes to standard error, and is left out."""
    for output in cell.outputs:
        data = output.get("data", {})
        if "text/html" in data:
            yield data["text/html"]
        elif "image/png" in data:
            yield f'<img alt="A figure" src="data:image/png;base64,{data["image/png"]}">'
        elif "text/plain" in data or output.get("name") == "stdout":
            yield f"<pre>{escape(strip_ansi(data.get('text/plain') or output.get('text', '')))}</pre>"
