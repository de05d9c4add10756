"""Runs a job of the `inexact` command, which has parsed the command line.

Usage: python -m inexact_jupyter report|sweep JSON
"""

import json
import signal
import sys
from typing import Any

from .errors import UserError

INTERRUPTED = 130


def run(command: str, fields: dict[str, Any]) -> bool:
    # Imported late: a report needs no Dask, and a sweep no nbconvert.
    if command == "report":
        from . import report

        return report.run(report.Job(**fields))
    from . import sweep

    return sweep.run(sweep.Job(**fields))


def main() -> int:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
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
