#!/bin/sh
# Builds inexact and registers it as a Jupyter kernel.
set -eu

usage() {
	cat <<'TEXT'
Usage:
  ./install.sh [--prefix DIR] [--no-link]
      Build the command, warm the build cache, and register the kernel.
  ./install.sh lab [--prefix DIR] [--no-link] [JUPYTERLAB_OPTION...]
      Do the same, then open the notebooks in JupyterLab.

  --prefix DIR   install in an environment, such as $VIRTUAL_ENV or $CONDA_PREFIX
  --no-link      do not link the command into ~/.local/bin, or into DIR/bin

It needs Go 1.26 and a C compiler, and honours JUPYTER_DATA_DIR. Only lab needs Python.
TEXT
}

fail() {
	echo "install.sh: $1" >&2
	exit 1
}

misused() {
	echo "install.sh: $1" >&2
	usage >&2
	exit 2
}

# Leaves the options for JupyterLab in "$@".
lab=false prefix='' no_link=false left=$#
while [ "$left" -gt 0 ]; do
	argument=$1 left=$((left - 1))
	shift
	case $argument in
	-h | --help) usage && exit ;;
	lab) lab=true ;;
	--no-link) no_link=true ;;
	--prefix | --prefix=*)
		prefix=${argument#--prefix} prefix=${prefix#=}
		if [ "$argument" = --prefix ] && [ "$left" -gt 0 ]; then
			prefix=$1 left=$((left - 1))
			shift
		fi
		[ -n "$prefix" ] || misused "--prefix needs a directory"
		;;
	*)
		$lab || misused "unknown argument: $argument"
		set -- "$@" "$argument"
		;;
	esac
done

case $0 in
*/*) here=$(CDPATH='' cd -- "${0%/*}" && pwd) ;;
*) here=$PWD ;;
esac

build() {
	command -v go >/dev/null ||
		fail "Go is not on PATH. Install Go 1.26 or later from https://go.dev/dl, then run this again."
	compiler=$(cd / && go env CC)
	if ! command -v "$compiler" >/dev/null && ! command -v "${compiler%% *}" >/dev/null; then
		fail "cells need a C compiler, and $compiler is not on PATH. Install one with 'apt install build-essential', 'dnf install gcc' or 'xcode-select --install', or set CC."
	fi
	echo "Building the inexact command (a minute or two the first time)"
	GOFLAGS=-buildvcs=false GOWORK=off GO111MODULE=on GOOS='' GOARCH='' CGO_ENABLED=0 \
		go -C "$here" build -trimpath -o "$1" . ||
		fail "the build failed. It needs Go 1.26 or later (this is $(cd / && go env GOVERSION)) and, the first time, the network."
}

# A release archive has the command and no sources; a clone may be read-only.
inexact=$here/inexact
if [ -f "$here/go.mod" ]; then
	if [ ! -w "$here" ]; then
		cache=${XDG_CACHE_HOME:-$HOME/.cache}/inexact
		(umask 077 && mkdir -p "$cache")
		inexact=$cache/inexact
	fi
	build "$inexact"
fi

"$inexact" install --prefix="$prefix" --no-link="$no_link"
if ! $lab; then
	echo "Choose \"Go (inexact)\" in Jupyter, or run ./install.sh lab to open the notebooks."
elif [ -w "$here/notebooks" ]; then
	exec "$inexact" lab --prefix="$prefix" "$here/notebooks" -- "$@"
else
	exec "$inexact" lab --prefix="$prefix" -- "$@"
fi
