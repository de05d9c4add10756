package toolchain

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// sources are the files of this module that cells and the worker are built from.
type sources struct {
	files map[string][]byte
	hash  string
}

func readSources(fsys fs.FS) (sources, error) {
	files := map[string][]byte{}
	var parts []string
	visit := func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && entry.Name() == "testdata":
			return fs.SkipDir
		case entry.IsDir() || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		files[name], err = fs.ReadFile(fsys, name)
		parts = append(parts, name, string(files[name]))
		return err
	}
	for _, root := range []string{"go.mod", "go.sum", "lib", "kernel"} {
		if err := fs.WalkDir(fsys, root, visit); err != nil {
			return sources{}, err
		}
	}
	return sources{files, digest(parts...)}, nil
}

func (t *Toolchain) moduleDir() string { return filepath.Join(t.home, "module") }

// unpack puts the sources on disk, unless they are there.
func (t *Toolchain) unpack() error {
	done := filepath.Join(t.moduleDir(), "go.mod")
	if exists(done) {
		return nil
	}
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return err
	}
	defer remove()
	if err := writeFiles(dir, t.sources.files); err != nil {
		return err
	}
	if err := os.MkdirAll(t.home, 0o700); err != nil {
		return err
	}
	if err := os.Rename(dir, t.moduleDir()); err != nil && !exists(done) {
		// What is in the way was partly deleted.
		_ = os.RemoveAll(t.moduleDir())
		return os.Rename(dir, t.moduleDir())
	}
	return nil
}

func writeFiles(dir string, files map[string][]byte) error {
	for name, data := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(path, data, 0o600); err != nil {
			return err
		}
	}
	return nil
}

// within reports whether an import path is prefix or lies under it.
func within(path, prefix string) bool {
	return path == prefix || strings.HasPrefix(path, prefix+"/")
}
