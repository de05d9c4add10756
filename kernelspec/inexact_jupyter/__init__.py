"""Parameters, reports and sweeps for notebooks of the inexact Go kernel.

The `inexact` command carries this package and runs it; papermill loads its translator.
"""

# papermill imports `translator` while it starts, and `translator` imports papermill.
# Starting papermill here makes that cycle harmless, whichever is imported first.
import papermill  # noqa: F401
