package toolchain

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"
)

func TestBuildsAreCachedByContent(t *testing.T) {
	edits := 0
	source := answerCell("cached")
	first := open(t, smallModule(), sharedCache).build(source)

	// A later kernel runs neither the go command nor the compiler.
	k := open(t, smallModule(), sharedCache)
	k.tools.Go = "/no/go/command"
	source.Edit = func(archive []byte) ([]byte, error) { edits++; return archive, nil }
	if again := k.build(source); again != first || edits != 0 {
		t.Errorf("got %s after %d builds, want %s after none", again, edits, first)
	}
	if other := k.build(answerCell("changed")); other == first {
		t.Error("two cells share a plugin")
	}
}

func TestWholeLinking(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	t.Setenv(linkVariable, "whole")
	if info, err := os.Stat(k.build(answerCell("whole"))); err != nil || info.Size() < 1<<20 {
		t.Errorf("got %v, %v; want a plugin that holds the runtime", info, err)
	}
}

func TestCompileErrors(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	_, err := k.Build(t.Context(), cell("strings", "\n//line In[3]:4:9\np.Nothing()"))
	if refusal := (*CompileError)(nil); !errors.As(err, &refusal) {
		t.Fatalf("got %v", err)
	}
	wantError(t, err, "In[3]:4:", "undefined: p.Nothing")

	for path, words := range map[string]string{
		"example.com/unknown":       "%get example.com/unknown",
		"strngs":                    "not in the standard library",
		"./here":                    "%get ./here",
		"C":                         "local package",
		"std":                       "pattern",
		"-x":                        "malformed",
		modulePath + "/kernel/tool": "a program",
	} {
		wantError(t, k.Prepare(t.Context(), path), words)
	}
}

func TestBuildsCanBeInterrupted(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	ctx, cancel := context.WithCancel(t.Context())
	source := answerCell("interrupted")
	source.Edit = func(archive []byte) ([]byte, error) { cancel(); return archive, nil }
	if _, err := k.Build(ctx, source); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestImporterAndIndex(t *testing.T) {
	k := open(t, smallModule(), sharedCache)
	bufio, err := k.Importer(t.Context()).Import("bufio")
	must(t, err)
	io, err := k.Importer(t.Context()).Import("io")
	must(t, err)
	if !slices.Contains(bufio.Imports(), io) {
		t.Error("there are two packages io")
	}
	dirs := map[string]string{}
	for _, p := range k.Index() {
		dirs[p.Path] = p.Dir
	}
	if !exists(filepath.Join(dirs[modulePath+"/lib/answer"], "answer.go")) || dirs["math/rand/v2"] == "" || dirs["internal/abi"] != "" {
		t.Errorf("the index is %v", dirs)
	}
}

func TestSurroundingsAreIgnored(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, map[string]string{"go.mod": "not a module", "go.work": "not a workspace"})
	t.Chdir(dir)
	for name, value := range map[string]string{
		"PATH": "/nowhere", pathVariable: Env()[0][len(pathVariable)+1:], "GOWORK": filepath.Join(dir, "go.work"),
		"GOFLAGS": "-mod=vendor -race", "GOOS": "plan9", "CGO_ENABLED": "0", "GO111MODULE": "off", "GOPROXY": "off",
	} {
		t.Setenv(name, value)
	}
	k := open(t, smallModule(), sharedCache)
	k.SetDir(dir)
	k.build(cell("container/ring", "p.New(1)"))
}

func TestMissingTools(t *testing.T) {
	t.Run("C compiler", func(t *testing.T) {
		t.Setenv("CC", "no-such-cc")
		_, err := Check(t.Context())
		wantError(t, err, "C compiler", "no-such-cc", "install")
	})
	t.Run("old Go", func(t *testing.T) {
		dir := t.TempDir()
		must(t, os.WriteFile(filepath.Join(dir, "go"), []byte("#!/bin/sh\necho '{\"GOVERSION\": \"go1.21.3\"}'\n"), 0o700))
		t.Setenv(pathVariable, dir)
		_, err := Check(t.Context())
		wantError(t, err, "go1.21.3", "install a newer one")
	})
}

func TestCacheIsTrimmedOldestFirst(t *testing.T) {
	t.Setenv(limitVariable, "1")
	c, err := openCache(t.TempDir())
	must(t, err)
	for i, name := range []string{"in use", "recent", "old", "oldest"} {
		must(t, os.WriteFile(c.object(name), make([]byte, 400<<10), 0o600))
		when := time.Now().Add(time.Duration(-i) * time.Hour)
		must(t, os.Chtimes(c.object(name), when, when))
	}
	c.trim()
	if left := newestFirst(c.path(objectsDir)); len(left) != 2 || left[1].Name() != "recent" {
		t.Errorf("%d files are left", len(left))
	}
	t.Setenv(limitVariable, "lots")
	_, err = openCache(t.TempDir())
	wantError(t, err, limitVariable)
}
