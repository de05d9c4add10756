package toolchain

import (
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// A Package is something that a cell can import.
type Package struct {
	Path string
	Name string
	Dir  string // its source files
	Std  bool
}

// Index lists, by path, the standard library, gonum, gonum/plot, this module's
// public packages, and those of the modules that the notebook added. The caller
// must not modify the list.
func (t *Toolchain) Index() []Package {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.index
}

func (t *Toolchain) indexFile() string { return filepath.Join(t.home, "index.json") }

func (t *Toolchain) loadIndex(ctx context.Context) error {
	if data, err := os.ReadFile(t.indexFile()); err == nil && json.Unmarshal(data, &t.index) == nil {
		return t.unpack()
	}
	t.index = nil
	err := t.extendIndex(ctx, "std", "./lib/...", "./kernel/notebook/...", "gonum.org/v1/gonum/...", "gonum.org/v1/plot/...")
	if err != nil {
		return err
	}
	data, err := json.Marshal(t.index)
	if err != nil {
		return err
	}
	return t.scratch.publish(t.indexFile(), data)
}

// extendIndex adds the packages that match patterns, or renews their entries.
func (t *Toolchain) extendIndex(ctx context.Context, patterns ...string) error {
	type entry struct {
		ImportPath, Name, Dir string
		Standard              bool
		GoFiles               []string
	}
	files := t.moduleFiles()
	entries, err := goList[entry](ctx, t, &files, "ImportPath,Name,Dir,Standard,GoFiles", append([]string{"-find", "--"}, patterns...)...)
	if err != nil {
		return err
	}
	var index []Package
	for _, e := range entries {
		hidden := isInternal(e.ImportPath) || strings.HasPrefix(e.ImportPath, "vendor/")
		if e.Name != "" && e.Name != "main" && len(e.GoFiles) > 0 && !hidden {
			index = append(index, Package{Path: e.ImportPath, Name: e.Name, Dir: e.Dir, Std: e.Standard})
		}
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	index = append(index, t.index...)
	slices.SortStableFunc(index, func(a, b Package) int { return strings.Compare(a.Path, b.Path) })
	t.index = slices.CompactFunc(index, func(a, b Package) bool { return a.Path == b.Path })
	return nil
}
