"""`inexact report`: executes notebooks and exports them."""

import platform
from dataclasses import dataclass
from datetime import datetime
from importlib.metadata import version
from pathlib import Path

from nbformat import NotebookNode

from . import files, html_report, markdown_report, notebooks, pdf
from .errors import UserError
from .execute import execute
from .page import Page
from .progress import progress, say

SUFFIXES = {"html": ".html", "pdf": ".pdf", "markdown": ".md"}


@dataclass(frozen=True)
class Job:
    """The command line of `inexact report`, and the versions that the command was built with."""

    notebooks: list[str]
    to: str
    out: str
    parameters: list[str]
    no_code: bool
    no_execute: bool
    timeout: int
    versions: list[str]


def run(job: Job) -> bool:
    """Writes every report that it can, and says whether that was all of them.

    Mistakes in the job are found before any notebook runs.
    """
    values = notebooks.assignments(job.parameters, "-p")
    targets = _targets(job)
    browser = pdf.find_browser() if job.to == "pdf" else ""
    loaded = {source: notebooks.read(source) for source in targets}
    for source, notebook in loaded.items():
        notebooks.check_parameters(notebook, values, source)

    failed = []
    for source, target in targets.items():
        notebook = notebooks.with_parameters(loaded.pop(source), values)
        try:
            if not job.no_execute:
                _execute(notebook, source, job.timeout)
            notebooks.drop_live_outputs(notebook)
            footer = _footer(notebook, source, values, job)
            _export(Page(notebook, source, targets, not job.no_code, footer), job.to, browser)
            print(target, flush=True)
        except (UserError, RuntimeError, OSError) as error:
            say(f"{source}: {error}")
            say(f"{target} is unchanged" if target.exists() else f"{target} was not written")
            failed.append(str(source))
    if failed and len(targets) > 1:
        say(f"{len(failed)} of {len(targets)} reports failed: {', '.join(failed)}")
    return not failed


def _targets(job: Job) -> dict[Path, Path]:
    """Maps each notebook to its report."""
    suffix, out = SUFFIXES[job.to], Path(job.out)
    names_file = out.suffix in SUFFIXES.values() and not out.is_dir()
    if names_file and out.suffix != suffix:
        raise UserError(f"--out {out} does not end in {suffix}, as --to {job.to} does")
    if not names_file and out.exists() and not out.is_dir():
        raise UserError(f"--out {out} is neither a directory nor a {suffix} file")
    sources: dict[Path, Path] = {}
    for source in dict.fromkeys(map(Path, job.notebooks)):
        directory = out if job.out else source.parent
        target = out if names_file else directory / (source.stem + suffix)
        if target in sources:
            raise UserError(f"{sources[target]} and {source} would both be written to {target}")
        if target.resolve() == source.resolve():
            raise UserError(f"the report would overwrite the notebook {source}")
        sources[target] = source
    return {source: target for target, source in sources.items()}


def _execute(notebook: NotebookNode, source: Path, timeout: int) -> None:
    notebooks.clear_outputs(notebook)
    cells = sum(bool(cell.source.strip()) for cell in notebooks.code_cells(notebook))
    with progress(source.name, cells, "cell") as step:
        failure = execute(notebook, source.parent, timeout, step)
    if failure:
        raise UserError(failure)


def _footer(notebook: NotebookNode, source: Path, values: dict[str, str], job: Job) -> list[str]:
    now = datetime.now().astimezone().strftime("%Y-%m-%d %H:%M %Z")
    if job.no_execute:
        lines = [f"Made on {now} from the outputs saved in {source.name}."]
    else:
        lines = [f"Made on {now} by running {source.name} on {_machine()}."]
    if values:
        lines.append("Parameters: " + ", ".join(f"{k} = {v}" for k, v in values.items()))
    language = notebook.metadata.get("language_info", {})
    versions = [*job.versions, f"nbconvert {version('nbconvert')}"]
    if "version" in language:
        versions.insert(1, f"{language.name.title()} {language.version.removeprefix('go')}")
    return [*lines, ", ".join(versions)]


def _machine() -> str:
    return f"{platform.system()} {platform.machine()}"


def _export(page: Page, to: str, browser: str) -> None:
    if to == "markdown":
        markdown_report.write(page)
        return
    html = html_report.render(page)
    files.replace(page.target, pdf.render(html, browser, page.target.parent) if browser else html)
