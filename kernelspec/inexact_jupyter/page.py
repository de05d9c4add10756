"""What the HTML and Markdown reports have in common."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

from nbconvert.exporters import TemplateExporter
from nbformat import NotebookNode, ValidationError
from traitlets.config import Config

from .errors import UserError
from .notebooks import code_cells

TEMPLATES = Path(__file__).parent / "templates"
PICTURES = ["image/svg+xml", "image/png", "image/jpeg"]


@dataclass(frozen=True)
class Page:
    """An executed notebook on its way to becoming a report."""

    notebook: NotebookNode
    source: Path
    targets: dict[Path, Path]  # the report of each notebook in the same job
    code: bool
    footer: list[str]

    @property
    def target(self) -> Path:
        return self.targets[self.source]

    def link(self, address: str) -> str:
        """Turns a link to another notebook of the job into a link to its report."""
        path, mark, fragment = address.partition("#")
        if not path.endswith(".ipynb") or urlsplit(address).scheme:
            return address
        linked = (self.source.parent / unquote(path)).resolve()
        for source, target in self.targets.items():
            if source.resolve() == linked:
                return quote(os.path.relpath(target, self.target.parent)) + mark + fragment
        return address

    def export(self, exporter: type[TemplateExporter], template: str, config: Config) -> str:
        """Runs an nbconvert exporter with one of our templates."""
        config.TemplateExporter.template_name = template
        config.TemplateExporter.extra_template_basedirs = [str(TEMPLATES)]
        config.TemplateExporter.exclude_input = not self.code
        config.TagRemovePreprocessor.remove_cell_tags = {"remove-cell"}
        config.TagRemovePreprocessor.remove_input_tags = {"remove-input"}
        config.TagRemovePreprocessor.remove_all_outputs_tags = {"remove-output"}
        self._number_figures()
        resources: dict[str, Any] = {
            "metadata": {"name": self.source.stem, "path": str(self.source.parent)},
            "footer": self.footer,
        }
        try:
            return exporter(config=config).from_notebook_node(self.notebook, resources)[0]
        except ValidationError as error:
            raise UserError(f"an output is not valid: {error.message}") from error

    def _number_figures(self) -> None:
        """Numbers the pictures that have a caption, their own or else their cell's.

        The kernel repeats a caption as an output, for front ends that show no metadata.
        """
        number = 0
        for cell in code_cells(self.notebook):
            if {"remove-cell", "remove-output"} & set(cell.metadata.get("tags", [])):
                continue
            cell.outputs = [o for o in cell.outputs if o.get("metadata", {}).get("role") != "caption"]
            for output in cell.outputs:
                if not any(kind in output.get("data", {}) for kind in PICTURES):
                    continue
                if caption := output.metadata.get("caption") or cell.metadata.get("caption"):
                    number += 1
                    output.metadata.update(caption=str(caption), figure=number)
