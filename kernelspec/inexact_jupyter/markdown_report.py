"""Exports a notebook as Markdown, with its pictures in a directory beside it."""

import base64
import hashlib
import mimetypes
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

from nbconvert.exporters import MarkdownExporter
from traitlets.config import Config

from . import files
from .page import PICTURES, Page

_OUR_PICTURE = re.compile(r"figure-[0-9a-f]{16}\.\w+")


def write(page: Page) -> None:
    """Writes the report. Pictures are named by content, so an earlier report stays whole."""
    directory = page.target.with_name(page.target.stem + "_files")
    pictures: dict[Path, bytes] = {}

    def picture(data: dict[str, Any]) -> str:
        kind = next(kind for kind in [*PICTURES, *data] if kind in data)
        is_text = data[kind].lstrip().startswith("<")
        content = data[kind].encode() if is_text else base64.b64decode(data[kind])
        digest = hashlib.sha256(content).hexdigest()[:16]
        name = f"figure-{digest}{mimetypes.guess_extension(kind)}"
        pictures[directory / name] = content
        return quote(f"{directory.name}/{name}")

    for cell in page.notebook.cells:
        if cell.cell_type == "markdown":
            for name, data in cell.pop("attachments", {}).items():
                cell.source = cell.source.replace(f"attachment:{name}", picture(data))
            cell.source = re.sub(r"(?<=\]\()[^()\s]+", lambda m: page.link(m[0]), cell.source)

    config = Config()
    kinds = ["text/markdown", "text/html", *PICTURES, "text/latex", "text/plain"]
    config.MarkdownExporter.filters = {"picture": picture, "fenced": _fenced, "literal": _literal}
    config.NbConvertBase.display_data_priority = kinds
    config.ExtractOutputPreprocessor.enabled = False
    text = page.export(MarkdownExporter, "report-markdown", config)

    for path, content in pictures.items():
        files.replace(path, content)
    files.replace(page.target, text.strip() + "\n")
    for path in directory.glob("figure-*"):
        if path not in pictures and _OUR_PICTURE.fullmatch(path.name):
            path.unlink()


def _fenced(text: str, language: str = "text") -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text.rstrip()}\n{fence}"


def _literal(text: str) -> str:
    return re.sub(r"[\\`*_\[\]<>$&|~#]", r"\\\g<0>", " ".join(text.split()))
