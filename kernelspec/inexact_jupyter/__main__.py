"""Runs a job of the `inexact` command, which has parsed the command line.

Usage: python -m inexact_jupyter report|sweep|glue JSON
"""

import json
import os
import signal
import sys
import threading
import time
from typing import Any

from .errors import UserError

INTERRUPTED = 130
STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM)


def run(command: str, fields: dict[str, Any]) -> bool:
    # Imported late: a report needs no Dask, and a sweep no nbconvert.
    if command == "report":
        from . import report

        return report.run(report.Job(**fields))
    if command == "sweep":
        from . import sweep

        return sweep.run(sweep.Job(**fields))
    from . import install

    return install.run()


def interrupt(*_: object) -> None:
    """Interrupts once: Ctrl-C arrives from the terminal, and again from the command."""
    for number in STOP_SIGNALS:
        signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


def follow(parent: int) -> None:
    """Interrupts the job when the command has been killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)


def main() -> int:
    for number in STOP_SIGNALS:
        signal.signal(number, interrupt)
    threading.Thread(target=follow, args=[os.getppid()], daemon=True).start()
    command, fields = sys.argv[1:]
    try:
        return 0 if run(command, json.loads(fields)) else 1
    except (UserError, OSError) as error:
        print(f"inexact {command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(f"inexact {command}: interrupted", file=sys.stderr)
        return INTERRUPTED


if __name__ == "__main__":
    sys.exit(main())
