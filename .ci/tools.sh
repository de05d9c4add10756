# shellcheck shell=bash
# Installs the tools of the tests and the linters. Source it from the repository's root.

export PATH="$PWD/.venv/bin:$PWD/.tools:$PATH"

step() { printf '\n== %s (at %d:%02d)\n' "$1" $((SECONDS / 60)) $((SECONDS % 60)); }

fail() {
	echo "$1" >&2
	exit 1
}

provide_go_tool() {
	local package
	case $1 in
	apidiff) package=golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5 ;;
	golangci-lint) package=github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0 ;;
	gotestsum) package=gotest.tools/gotestsum@v1.13.0 ;;
	esac
	command -v go >/dev/null || fail "Go is not on PATH. Install Go 1.26 or later from https://go.dev/dl."
	if [ "$(cat ".tools/$1.version" 2>/dev/null)" != "$package $(go version)" ]; then
		echo "Installing $1 in .tools"
		GOBIN=$PWD/.tools go install "$package" 2> >(grep -v '^go: downloading' >&2)
		echo "$package $(go version)" >".tools/$1.version"
	fi
}

provide_python() {
	local lists=(tests/requirements.txt kernelspec/requirements.txt kernelspec/constraints.txt)
	if cat "${lists[@]}" | cmp -s - .venv/installed; then
		return
	fi
	python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' ||
		fail "The tests need Python 3.11 or later as python3."
	echo "Installing the Python packages of the tests in .venv"
	[ -x .venv/bin/pip ] || python3 -m venv .venv
	.venv/bin/pip install --quiet --disable-pip-version-check --requirement tests/requirements.txt
	cat "${lists[@]}" >.venv/installed
}

# Only root installs system packages. Anyone else is told which are missing.
provide_system_packages() {
	local need missing=()
	for need in gcc:build-essential git:git chromium:chromium pandoc:pandoc pdftotext:poppler-utils; do
		command -v "${need%:*}" >/dev/null || missing+=("${need#*:}")
	done
	python3 -c 'import ensurepip' 2>/dev/null || missing+=(python3-venv)
	if [ ${#missing[@]} -eq 0 ]; then
		return
	elif [ "$(id -u)" -eq 0 ] && command -v apt-get >/dev/null; then
		echo "Installing ${missing[*]}"
		apt-get update -qq
		DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" fonts-dejavu-core >/dev/null
	else
		echo "Some tests need these Debian packages, or their like, and cannot run without: ${missing[*]}" >&2
	fi
}
