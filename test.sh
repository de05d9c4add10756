#!/bin/bash
# Runs every test, after installing what the tests need.
set -euo pipefail
cd "$(dirname "$0")"

usage() {
	cat <<'TEXT'
Usage: ./test.sh [go] [race] [python]

  go       the Go tests
  race     the short Go tests of the concurrent packages, under the race detector
  python   the tests that use the installed kernel through Jupyter

Without arguments it runs all three. Tools are installed in .tools and .venv.
TEXT
}

# The race detector cannot follow code into the worker, and slows the numerical tests tenfold.
concurrent=(
	./kernel/notebook ./kernel/internal/{wire,server,assist,engine,worker,toolchain}
	./lib/inexact ./lib/inexact/{linop,dataset,sweep,internal/parallel}
)

suites=("$@")
[ $# -gt 0 ] || suites=(go race python)
for suite in "${suites[@]}"; do
	case $suite in
	go | race | python) ;;
	-h | --help) usage && exit ;;
	*) usage >&2 && exit 2 ;;
	esac
done

# shellcheck source=.ci/tools.sh
. .ci/tools.sh
provide_system_packages
provide_python
provide_go_tool gotestsum

reports=$(mktemp -d)
trap 'rm -rf "$reports"' EXIT

run_suite() {
	local report=$reports/$1.xml
	case $1 in
	go) gotestsum --junitfile "$report" --format-hide-empty-pkg -- -timeout 20m ./... ;;
	race) gotestsum --junitfile "$report" -- -race -short "${concurrent[@]}" ;;
	python) python -m pytest --junitxml "$report" --quiet --durations 10 ;;
	esac
}

status=0
for suite in "${suites[@]}"; do
	step "$suite tests"
	run_suite "$suite" || status=1
done
step "all tests"
python .ci/count.py "$reports"/*.xml
exit $status
