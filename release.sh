#!/bin/sh
# Builds dist/inexact-VERSION-OS-ARCH.tar.gz, or puts it in the directory that is given.
# GOOS and GOARCH choose another system.
set -eu

case ${1-} in
-*)
	echo "Usage: [GOOS=darwin GOARCH=arm64] ./release.sh [DIR]" >&2
	exit 2
	;;
esac
here=$(CDPATH='' cd -- "$(dirname "$0")" && pwd)
mkdir -p "${1:-$here/dist}"
out=$(CDPATH='' cd -- "${1:-$here/dist}" && pwd)
cd "$here"

version=$(sed -n 's/^const release = "\(.*\)"$/\1/p' kernel/cli/version.go)
name=inexact-$version-$(go env GOOS)-$(go env GOARCH)
stage=$(mktemp -d)
trap 'rm -rf "$stage"' EXIT

mkdir "$stage/$name"
CGO_ENABLED=0 GOWORK=off go build -buildvcs=false -trimpath -ldflags=-s -o "$stage/$name/inexact" .
for item in install.sh README.md LICENSE docs notebooks; do
	[ ! -e $item ] || cp -R $item "$stage/$name/"
done
tar -C "$stage" --exclude .ipynb_checkpoints -czf "$out/$name.tar.gz" "$name"
echo "$out/$name.tar.gz"
