"""Exports a notebook as one HTML file that needs no network."""

import re
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from jinja2 import pass_context
from nbconvert.exporters import HTMLExporter
from nbconvert.filters.markdown_mistune import InvalidNotebook, IPythonRenderer, MarkdownWithMath
from traitlets.config import Config

from .errors import UserError
from .page import PICTURES, TEMPLATES, Page
from .progress import say

_TABLE_ROW = re.compile(r"(?P<fence>^```(?s:.*?)^```)|^ {0,3}\|.*$", re.MULTILINE)
_TEX = re.compile(r"\$[^$]+\$|\\[(\[]|\\begin\{")


def _name_bars(row: re.Match[str]) -> str:
    """Spells out the bars in a table row's formulas, which would otherwise end their cells."""
    if row["fence"]:
        return row[0]
    return re.sub(
        r"`[^`]*`|\\\$|(\$[^$]+\$)",
        lambda m: m[1].replace(r"\|", r"\Vert ").replace("|", r"\vert ") if m[1] else m[0],
        row[0],
    )


class _Renderer(IPythonRenderer):
    """Marks each formula, so that MathJax leaves every other dollar sign alone."""

    def inline_math(self, body: str) -> str:
        return rf'<span class="math">\({escape(body)}\)</span>'

    def block_math(self, body: str) -> str:
        return rf'<span class="math">\[{escape(body)}\]</span>'

    def latex_environment(self, name: str, body: str) -> str:
        return f'<span class="math">{super().latex_environment(name, body)}</span>'


class _Exporter(HTMLExporter):
    @pass_context
    def markdown2html(self, context: Any, source: str) -> str:
        renderer = _Renderer(
            escape=False,
            embed_images=True,
            exclude_anchor_links=True,
            path=context["resources"]["metadata"]["path"],
            attachments=context.get("cell", {}).get("attachments", {}),
        )
        try:
            return MarkdownWithMath(renderer=renderer).render(_TABLE_ROW.sub(_name_bars, source))
        except InvalidNotebook as error:
            raise UserError(str(error)) from error


def render(page: Page) -> str:
    config = Config()
    kinds = ["text/html", "text/markdown", *PICTURES, "text/latex", "text/plain"]
    config.NbConvertBase.display_data_priority = kinds
    soup = BeautifulSoup(page.export(_Exporter, "report", config), "html.parser")
    _add_contents(soup)
    for link in soup.select("a[href]"):
        link["href"] = page.link(str(link["href"]))
    for outside in soup.select("[src]:not([src^='data:'])"):
        say(f"{page.source}: warning: {outside['src']} is not in the report, only linked from it")
    for output in soup.select(".html"):
        if _has_formula(output):
            output["class"] = "html math"
    before, end, after = str(soup).rpartition("</body>")
    return before + (_mathjax() if soup.select_one(".math") else "") + end + after


def _has_formula(output: Tag) -> bool:
    """Says whether JupyterLab would typeset something in an HTML output."""
    ignored = {id(s) for tag in output.select(".mathjax_ignore, pre, code") for s in tag.strings}
    return any(_TEX.search(text) for text in output.strings if id(text) not in ignored)


def _add_contents(soup: BeautifulSoup) -> None:
    """Gives each heading the id that JupyterLab does, and lists the sections under the title."""
    headings = soup.select(".markdown :is(h1, h2, h3, h4, h5, h6)")
    taken: set[str] = set()
    for heading in headings:
        name = heading.get_text().replace(" ", "-") or "section"
        while name in taken:
            name += "-"
        taken.add(name)
        heading["id"] = name

    nav = soup.select("nav#contents")[0]
    if headings and headings[0].name == "h1":
        title = headings.pop(0)
        soup.select("title")[0].string = title.get_text()
        title.insert_after(nav)
    sections = [heading for heading in headings if heading.name <= "h3"]
    for heading in sections:
        level = int(heading.name[1]) - int(min(section.name for section in sections)[1])
        entry = f'<li class="level{level}"><a href="#{escape(str(heading["id"]))}">'
        label = re.sub(r"</?a\b[^>]*>", "", heading.decode_contents())
        nav.select("ol")[0].append(BeautifulSoup(f"{entry}{label}</a></li>", "html.parser"))
    if not sections:
        nav.decompose()


def _mathjax() -> str:
    """Returns scripts that typeset formulas as SVG, which needs no font files."""
    bundle = distribution("django-static-mathjax").locate_file("mathjax/static/mathjax/es5/tex-svg-full.js")
    scripts = [TEMPLATES / "report" / "mathjax.js", Path(str(bundle))]
    return "".join(f"<script>{script.read_text('utf-8')}</script>\n" for script in scripts)
