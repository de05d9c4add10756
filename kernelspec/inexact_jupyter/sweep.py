"""`inexact sweep`: runs a notebook at each point of a grid, on Dask."""

import hashlib
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import cloudpickle
import dask.system
import nbformat
from distributed import Client, Future, LocalCluster, as_completed
from nbformat import NotebookNode

from . import execute, grid, notebooks
from .errors import UserError
from .grid import Point
from .progress import progress, say
from .results import Results
from .translator import GoTranslator

MAX_SENT_BYTES = 256 << 20
_LOOPBACK = "127.0.0.1"
_LEAVE_CTRL_C_TO_THE_CLIENT = "import signal\nsignal.signal(signal.SIGINT, lambda *_: None)"
_RETRIES = 2  # for a kernel that does not start; a failing cell is a result, and is not retried


@dataclass(frozen=True)
class Job:
    """The command line of `inexact sweep`."""

    notebook: str
    grid: list[str]
    parameters: list[str]
    out: str
    scheduler: str
    workers: int
    send: list[str]
    timeout: int


def run(job: Job) -> bool:
    """Runs the points that are not finished yet, and says whether all now are."""
    source = Path(job.notebook)
    points = grid.points(job.grid, job.parameters)
    notebook = notebooks.read(source)
    notebooks.check_parameters(notebook, points[0], source)
    notebooks.clear_outputs(notebook)
    sent = _read_files(job.send, source.parent)

    results = Results(Path(job.out), points, _fingerprint(notebook, sent))
    if superseded := results.resume():
        say(f"the code or its files changed: {superseded} earlier points moved to superseded/")
    pending = results.pending()
    if len(pending) < len(points):
        say(f"{len(points) - len(pending)} of {len(points)} points were already done")
    try:
        if pending:
            with (
                _connect(job, len(pending)) as client,
                progress(source.name, len(points), "point", len(points) - len(pending)) as step,
            ):
                for outcome in _outcomes(client, _submit(client, job, notebook, sent, pending)):
                    results.add(*outcome)
                    step()
    finally:
        results.write()

    print(results.csv)
    if failures := results.failures():
        say(f"{len(failures)} of {len(points)} points failed; the same command tries them again:")
        for point, failure in failures:
            say(f"  {grid.label(point)}: {failure}")
    return not failures


def _read_files(names: list[str], home: Path) -> dict[str, bytes]:
    """Returns the files to send, by their paths from the notebook's directory."""
    paths: dict[str, Path] = {}
    for name in names:
        if Path(os.path.relpath(name, home)).parts[:1] == ("..",):
            raise UserError(f"--send {name} is outside the notebook's directory, {home.resolve()}")
        given = Path(name)
        inside = sorted(p for p in given.rglob("*") if p.is_file()) if given.is_dir() else [given]
        paths |= {os.path.relpath(path, home): path for path in inside}
    if (size := sum(path.stat().st_size for path in paths.values())) > MAX_SENT_BYTES:
        raise UserError(
            f"--send names {size >> 20} MiB, and the limit is {MAX_SENT_BYTES >> 20} MiB: "
            "put large files on the workers, and give their path as a parameter"
        )
    return {name: path.read_bytes() for name, path in paths.items()}


def _fingerprint(notebook: NotebookNode, sent: dict[str, bytes]) -> str:
    code = [cell.source for cell in notebooks.code_cells(notebook)]
    contents = sorted((name, hashlib.sha256(data).hexdigest()) for name, data in sent.items())
    return hashlib.sha256(ascii((code, contents)).encode()).hexdigest()


@contextmanager
def _connect(job: Job, points: int) -> Iterator[Client]:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its errors reach us as exceptions
    if job.scheduler:
        try:
            client = Client(job.scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise UserError(f"no Dask scheduler answers at {job.scheduler}: {error}") from error
        with client:
            if not client.nthreads():
                say(f"waiting for workers to join {job.scheduler}")
            yield client
        return
    with (
        tempfile.TemporaryDirectory(prefix="inexact-sweep-", ignore_cleanup_errors=True) as scratch,
        dask.config.set(temporary_directory=scratch),
        LocalCluster(
            n_workers=min(job.workers or dask.system.CPU_COUNT, points),
            threads_per_worker=1,
            host=_LOOPBACK,
            # Dask serves HTTP even without a dashboard, by default on every interface.
            dashboard_address=f"{_LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            silence_logs=logging.CRITICAL,
            preload=[_LEAVE_CTRL_C_TO_THE_CLIENT],
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


def _submit(
    client: Client, job: Job, notebook: NotebookNode, sent: dict[str, bytes], points: list[Point]
) -> dict[Future[tuple[str, str]], Point]:
    template = nbformat.writes(notebooks.with_parameters(notebook, points[0]))
    directory = "" if job.scheduler else str(Path(job.notebook).parent.resolve())
    scratch = None if job.scheduler else dask.config.get("temporary-directory")
    timeout = job.timeout

    # Dask pickles local functions by value, and with them the module that they call.
    cloudpickle.register_pickle_by_value(execute)

    def inputs() -> tuple[str, dict[str, bytes]]:
        return template, sent

    def point(injected: str, shared: tuple[str, dict[str, bytes]]) -> tuple[str, str]:
        return execute.execute_point(shared[0], injected, shared[1], directory, timeout, scratch)

    # The inputs are a task, not scattered data, so that they outlive any worker.
    shared = client.submit(inputs, pure=False)
    cells = [GoTranslator.codify(values) for values in points]
    futures = client.map(point, cells, shared=shared, pure=False, retries=_RETRIES)
    return dict(zip(futures, points, strict=True))


def _outcomes(client: Client, points: dict[Future[tuple[str, str]], Point]) -> Iterator[tuple[Point, str, str]]:
    """Yields each point as it ends, with its executed notebook and its failure."""
    for future in as_completed(points):
        try:
            executed, failure = future.result()
        except Exception as error:  # whatever a worker raised
            if future.cancelled() or client.status != "running":
                raise UserError("lost the scheduler; the same command resumes the sweep") from error
            executed, failure = "", f"{type(error).__name__}: {error}"
        yield points.pop(future), executed, failure
        future.release()
