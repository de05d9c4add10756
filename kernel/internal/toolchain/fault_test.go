package toolchain

import (
	"crypto/rand"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
	"testing"
	"time"
)

func TestColdCache(t *testing.T) {
	cacheDir := filepath.Join(t.TempDir(), "a cache")
	said := &transcript{}
	var kernels sync.WaitGroup
	for range 4 {
		kernels.Go(func() {
			tc, err := Open(t.Context(), Config{Sources: smallModule(), CacheDir: cacheDir, Progress: said.add})
			if err == nil {
				defer tc.Close()
				_, err = tc.Build(t.Context(), answerCell("together"))
			}
			if err != nil {
				t.Error(err)
			}
		})
	}
	kernels.Wait()
	if n := said.count("Linking the worker"); n != 1 {
		t.Errorf("four kernels built the worker %d times", n)
	}
	if left := newestFirst(filepath.Join(cacheDir, scratchDir)); len(left) > 0 {
		t.Errorf("%s outlived its kernel", left[0].Name())
	}
	for _, dir := range []string{".", objectsDir, homesDir, scratchDir} {
		if info, err := os.Stat(filepath.Join(cacheDir, dir)); err != nil || info.Mode().Perm() != 0o700 {
			t.Errorf("%s: %v, %v", dir, info.Mode(), err)
		}
	}

	t.Run("deleted under a kernel", func(t *testing.T) {
		k := open(t, smallModule(), cacheDir)
		before := k.build(answerCell("together"))
		must(t, os.RemoveAll(cacheDir))
		if after := k.build(answerCell("together")); after != before {
			t.Error("the libraries came back changed, so the plugin would not fit the running worker")
		}
	})
}

func TestCacheThatOthersCanWriteIsRefused(t *testing.T) {
	dir := t.TempDir()
	must(t, os.Chmod(dir, 0o777))
	_, err := Open(t.Context(), Config{Sources: smallModule(), CacheDir: dir})
	wantError(t, err, "another user can write", cacheVariable)
}

func TestFullDisk(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	unused := k.cache.object("unused")
	must(t, os.WriteFile(unused, nil, 0o600))
	for _, info := range newestFirst(k.cache.path(objectsDir)) {
		touch(k.cache.object(info.Name()))
	}
	must(t, os.Chtimes(unused, time.Time{}, time.Now().Add(-time.Hour)))
	full := &fs.PathError{Op: "write", Path: archiveFile, Err: syscall.ENOSPC}

	// The disk has room again once the unused file is gone.
	attempts := 0
	err := k.retry(func() error {
		if attempts++; exists(unused) {
			return full
		}
		return nil
	})
	if err != nil || attempts != 2 {
		t.Errorf("got %v after %d attempts", err, attempts)
	}

	source := answerCell("full")
	source.Edit = func([]byte) ([]byte, error) { return nil, full }
	_, err = k.Build(t.Context(), source)
	wantError(t, err, "the disk is full", sharedCache, cacheVariable)
	k.build(answerCell("room again"))
}

func TestGoChanges(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	upgraded := t.TempDir()
	write(t, upgraded, map[string]string{"compile": "another compiler"})
	k.tools.settings["GOTOOLDIR"] = upgraded
	_, err := k.Build(t.Context(), answerCell("upgraded"))
	wantError(t, err, "has changed", "restart the kernel")

	// A new kernel shares nothing with the old tools, and says that it builds.
	t.Setenv("CGO_LDFLAGS", "-L/"+rand.Text())
	if restarted := open(t, smallModule(), sharedCache); restarted.home == k.home || restarted.said.count("Linking the worker") != 1 {
		t.Errorf("the new kernel said %q", restarted.said.lines)
	}
}

func TestFilesOfAKilledKernelAreSwept(t *testing.T) {
	live := open(t, smallModule(), sharedCache)
	live.build(answerCell(rand.Text()))
	left := filepath.Join(sharedCache, scratchDir, "left")
	must(t, os.Mkdir(left, 0o700))
	for _, dir := range []string{left, live.ScratchDir()} {
		must(t, os.Chtimes(dir, time.Time{}, time.Now().Add(-time.Hour)))
	}
	open(t, smallModule(), sharedCache)
	if exists(left) || !exists(live.ScratchDir()) {
		t.Errorf("the dead kernel's files exist: %t; the live one's: %t", exists(left), exists(live.ScratchDir()))
	}
}
