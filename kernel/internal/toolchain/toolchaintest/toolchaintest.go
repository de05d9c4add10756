// Package toolchaintest gives tests a toolchain over the repository's own sources.
package toolchaintest

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/inexactlab/inexact/kernel/internal/toolchain"
)

// Sources returns the module around the running test's directory.
func Sources() fs.FS { return os.DirFS(root) }

// root is found at start, before a test can change the directory.
var root = func() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}()

// Open returns a toolchain that uses the user's cache and is closed with the test.
func Open(tb testing.TB) *toolchain.Toolchain {
	tb.Helper()
	tc, err := toolchain.Open(tb.Context(), toolchain.Config{Sources: Sources()})
	if err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(tc.Close)
	return tc
}
