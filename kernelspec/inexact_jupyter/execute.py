"""Executes a notebook with nbclient.

Sweeps send this module to Dask workers, which have nbclient but not this package.
So it imports nothing from the package.
"""

import asyncio
import atexit
import os
import re
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import NoSuchKernel
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from traitlets.config import Config

_LONGEST_SOCKET_DIRECTORY = 90  # bytes; a socket's whole path has at most 103 on macOS
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def execute(
    notebook: NotebookNode,
    directory: Path,
    timeout: int = 0,
    on_cell: Callable[[], None] = lambda: None,
    scratch: str | None = None,
) -> str:
    """Runs the notebook in place, calling on_cell after each cell that ran.

    Returns "" or, if a cell failed, a message whose first line names the cell and the cause.
    Raises RuntimeError if the kernel does not start. A timeout of 0 is none.
    Temporary files go in scratch, or where the system puts them.
    """
    started: list[int] = []
    client = NotebookClient(
        notebook,
        timeout=timeout or None,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(directory)}},
        on_cell_execute=lambda cell, cell_index: started.append(cell_index),
        on_cell_executed=lambda **_: on_cell(),
    )
    try:
        with tempfile.TemporaryDirectory(prefix="inexact-", dir=scratch) as private:
            client.config = _connection(private)
            _run(client)
    except NoSuchKernel as error:
        raise RuntimeError(f"Jupyter knows no kernel named {error.name}; `inexact install` registers ours") from None
    except CellExecutionError as error:
        cause = f"{error.ename}: {error.evalue}"
    except CellTimeoutError:
        cause = f"still running after {timeout} s"
    except DeadKernelError:
        cause = "the kernel died"
    else:
        return ""
    return _describe(notebook.cells[started[-1]], started[-1] + 1, len(started), cause)


def _connection(directory: str) -> Config:
    """Prefers Unix sockets, since kernels that start at once can be given the same TCP port."""
    config = Config()
    config.KernelManager.connection_file = os.path.join(directory, "kernel.json")
    if len(os.fsencode(directory)) <= _LONGEST_SOCKET_DIRECTORY:
        config.KernelManager.transport = "ipc"
        config.KernelManager.ip = os.path.join(directory, "kernel")
    return config


def _run(client: NotebookClient) -> None:
    """Executes on a thread of its own, where nbclient leaves the signals alone.

    It would take Ctrl-C for the death of the kernel.
    """
    interrupted = threading.Event()

    async def supervise() -> None:
        task = asyncio.ensure_future(client.async_execute())
        while not task.done() and not interrupted.is_set():
            await asyncio.wait([task], timeout=0.1)
        task.cancel()
        await task

    with ThreadPoolExecutor(1) as thread:
        try:
            thread.submit(asyncio.run, supervise()).result()
        except KeyboardInterrupt:
            client.shutdown_kernel = "immediate"
            interrupted.set()
            raise
        finally:
            # nbclient leaves this behind if the kernel did not start, and it then fails at exit.
            atexit.unregister(client._cleanup_kernel)


def _describe(cell: NotebookNode, position: int, count: int, cause: str) -> str:
    headline = cause.partition("\n")[0]
    source = cell.source.splitlines()
    excerpt = [f"  | {line}" for line in source[:8] + ["..."] * (len(source) > 8)]
    traceback = [line for output in cell.outputs for line in output.get("traceback", [])]
    lines = [f"cell {position} (In[{count}]) failed: {headline}", *excerpt, *traceback]
    return _COLOUR.sub("", "\n".join(lines))


def execute_point(
    template: str, injected: str, files: dict[str, bytes], directory: str, timeout: int, scratch: str | None
) -> tuple[str, str]:
    """Runs one point of a sweep, and returns the executed notebook and its failure.

    The template is a notebook whose injected cell gets the given source. It runs in directory
    or, if that is "", in a temporary one that holds the files.
    """
    notebook = nbformat.reads(template, 4)
    tagged = (c for c in notebook.cells if "injected-parameters" in c.metadata.get("tags", []))
    next(tagged).source = injected
    with tempfile.TemporaryDirectory(prefix="inexact-point-", dir=scratch) as home:
        for name, content in files.items():
            path = Path(home, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        failure = execute(notebook, Path(directory or home), timeout, scratch=scratch)
    return nbformat.writes(notebook), failure
