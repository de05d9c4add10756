"""Progress on standard error: a bar on a terminal, and plain lines in a log."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm import tqdm


def say(message: str) -> None:
    """Prints a message without breaking a bar."""
    tqdm.write(message, file=sys.stderr)


@contextmanager
def progress(title: str, total: int, unit: str, done: int = 0) -> Iterator[Callable[[], None]]:
    """Yields the function to call after each unit of work."""
    if sys.stderr.isatty() and os.get_terminal_size(sys.stderr.fileno()).columns:
        with tqdm(desc=title, total=total, initial=done, unit=unit, leave=False) as bar:
            yield bar.update
        return

    def step(units: int = 1) -> None:
        nonlocal done
        done += units
        say(f"{title}: {done}/{total} {unit}s")

    step(0)
    yield step
