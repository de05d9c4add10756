#!/bin/bash
# Measures inexact beside its peers, and prints the tables of docs/performance.md.
# The peers are installed in .venv, unless PYTHON names an interpreter that has them.
set -euo pipefail
cd "$(dirname "$0")/.."

if [ -z "${PYTHON:-}" ]; then
	# shellcheck source=.ci/tools.sh
	. .ci/tools.sh
	provide_python >&2
	PYTHON=python
fi

# OpenBLAS is at its best when it chooses its own kernels.
unset OPENBLAS_CORETYPE OPENBLAS_L2_SIZE OPENBLAS_NUM_THREADS OMP_NUM_THREADS
exec "$PYTHON" bench/main.py "$@"
