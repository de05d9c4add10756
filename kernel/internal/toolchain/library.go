package toolchain

import (
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/module"
)

// A library is a package that the go command compiled.
type library struct {
	Path    string
	Object  string   // its archive in the cache, named by content
	Imports []string // with vendoring resolved
	Module  string   // empty for the standard library
	Version string

	// Only for a package in a directory of the user's, which can change:
	dir    string
	stamp  string // of the files that were compiled
	warned string // of the later files that the user was told about
}

// listed is go list's account of a package.
type listed struct {
	ImportPath, Name, Dir, Export string
	Imports                       []string
	Module                        *listedModule
	Error                         *struct{ Err string }
}

type listedModule struct {
	Path, Version string
	Replace       *listedModule
}

// Prepare makes sure that packages are built. The importer and the compiler do
// so by themselves; asking for several at once is quicker.
func (t *Toolchain) Prepare(ctx context.Context, paths ...string) error {
	_, err := t.libraries(ctx, paths)
	return t.explain(err)
}

// libraries returns the packages and all that they import, with their archives on disk.
func (t *Toolchain) libraries(ctx context.Context, paths []string) ([]*library, error) {
	paths = slices.DeleteFunc(slices.Clone(paths), func(path string) bool { return path == "unsafe" })
	if found, missing := t.lookUp(paths); len(missing) == 0 {
		return found, nil
	}
	leave, err := t.enter(ctx)
	if err != nil {
		return nil, err
	}
	defer leave()
	_, missing := t.lookUp(paths)
	for _, path := range missing {
		if err := checkImport(path); err != nil {
			return nil, err
		}
		t.recall(path)
	}
	if _, missing = t.lookUp(paths); len(missing) > 0 {
		if err := t.build(ctx, missing); err != nil {
			return nil, err
		}
	}
	found, missing := t.lookUp(paths)
	if len(missing) > 0 {
		return nil, fmt.Errorf("package %s can no longer be built as it was loaded: run %%reset or restart the kernel", missing[0])
	}
	return found, nil
}

func checkImport(path string) error {
	switch {
	case path == "C":
		return fmt.Errorf(`a cell cannot import "C": put the cgo code in a local package and import that`)
	case strings.HasPrefix(path, ".") || filepath.IsAbs(path):
		return fmt.Errorf("a directory is not an import path: run `%%get %s`, then import the package by its module's name", path)
	case strings.Contains(path, "...") || slices.Contains([]string{"all", "cmd", "std", "tool", "work"}, path):
		return fmt.Errorf("%q is a pattern, not a package", path)
	}
	return module.CheckImportPath(path)
}

// lookUp returns the libraries that paths need, and those of paths that have to be built first.
func (t *Toolchain) lookUp(paths []string) (found []*library, missing []string) {
	var warnings []string
	t.mu.Lock()
	ready := map[string]bool{}
	var visit func(path string) bool
	visit = func(path string) bool {
		if ok, seen := ready[path]; seen {
			return ok
		}
		lib := t.packages[path]
		ok := lib != nil && touch(t.cache.object(lib.Object))
		if ok && lib.dir != "" {
			stamp := dirStamp(lib.dir)
			if ok = stamp == lib.stamp || t.used[path]; ok && stamp != lib.stamp && stamp != lib.warned {
				lib.warned = stamp
				warnings = append(warnings, path)
			}
		}
		ok = ok && !slices.ContainsFunc(lib.Imports, func(path string) bool { return !visit(path) })
		if ready[path] = ok; ok {
			found = append(found, lib)
		}
		return ok
	}
	for _, path := range paths {
		if !visit(path) {
			missing = append(missing, path)
		}
	}
	t.mu.Unlock()
	for _, path := range warnings {
		t.say("Package %s has changed on disk, but its earlier code is loaded and stays in use. To load the new code, run %%reset or restart the kernel.", path)
	}
	return found, missing
}

// dirStamp changes when a source file in dir does.
func dirStamp(dir string) string {
	var parts []string
	for _, info := range newestFirst(dir) {
		if slices.Contains([]string{".go", ".s", ".c", ".h"}, filepath.Ext(info.Name())) {
			parts = append(parts, fmt.Sprint(info.Name(), info.Size(), info.ModTime().UnixNano()))
		}
	}
	return digest(parts...)
}

// build has the go command compile packages, and takes their archives into the
// cache, since the go command prunes its own.
func (t *Toolchain) build(ctx context.Context, paths []string) error {
	if err := t.addSurroundingModule(ctx, paths); err != nil {
		return err
	}
	files := t.moduleFiles()
	if err := t.checkProvided(files, paths); err != nil {
		return err
	}
	args := append([]string{"-export", "-deps", "-v", "-trimpath", "-buildmode=plugin", "-gcflags=all=-dwarf=false", "--"}, paths...)
	answers, err := goList[listed](ctx, t, &files, "ImportPath,Name,Dir,Export,Imports,Module,Error", args...)
	if err != nil {
		return err
	}
	var built []*library
	for _, answer := range answers {
		if answer.ImportPath == "unsafe" {
			continue
		}
		lib, err := t.takeIn(answer)
		if err != nil {
			return err
		}
		built = append(built, lib)
	}
	if err := t.adopt(built); err != nil {
		return err
	}
	for _, path := range paths {
		t.remember(path)
	}
	return nil
}

func (t *Toolchain) takeIn(p listed) (*library, error) {
	switch {
	case p.Error != nil:
		return nil, listError(p)
	case p.Name == "main":
		return nil, fmt.Errorf("%s is a program, not an importable package", p.ImportPath)
	case p.Export == "":
		return nil, fmt.Errorf("package %s could not be built", p.ImportPath)
	}
	lib := &library{Path: p.ImportPath, Object: digest(filepath.Base(p.Export)) + ".a"}
	for _, path := range p.Imports {
		switch {
		case path == "C" && p.ImportPath != "runtime/cgo":
			lib.Imports = append(lib.Imports, "runtime/cgo", "syscall")
		case path != "C" && path != "unsafe":
			lib.Imports = append(lib.Imports, path)
		}
	}
	if m := p.Module; m != nil {
		lib.Module, lib.Version = m.Path, m.version()
		if m.Replace != nil && m.Replace.Version == "" {
			lib.dir, lib.stamp = p.Dir, dirStamp(p.Dir)
		}
	}
	object := t.cache.object(lib.Object)
	if touch(object) {
		return lib, nil
	}
	return lib, t.scratch.publishCopy(object, p.Export)
}

func listError(p listed) error {
	text := strings.TrimSpace(p.Error.Err)
	for _, sign := range []string{"dial tcp", "GOPROXY=off", "no such host"} {
		if strings.Contains(text, sign) {
			return fmt.Errorf("package %s has to be downloaded, which failed; try again with a network (%s)", p.ImportPath, text)
		}
	}
	return fmt.Errorf("%s", text)
}

// adopt makes libraries the known ones, unless a cell uses another build of one of them.
func (t *Toolchain) adopt(libraries []*library) error {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, lib := range libraries {
		if old := t.packages[lib.Path]; old != nil && old.Object != lib.Object && t.used[lib.Path] {
			return fmt.Errorf("package %s has changed since it was loaded, and a process can hold only one version of it: run %%reset or restart the kernel", lib.Path)
		}
	}
	for _, lib := range libraries {
		if old := t.packages[lib.Path]; old != nil && old.Object != lib.Object {
			t.forget(lib.Path)
		}
		t.packages[lib.Path] = lib
	}
	return nil
}

// forget drops a library and those built on it. The caller holds t.mu.
func (t *Toolchain) forget(path string) {
	delete(t.packages, path)
	t.types.forget(path)
	for _, lib := range slices.Collect(maps.Values(t.packages)) {
		if t.packages[lib.Path] != nil && slices.Contains(lib.Imports, path) {
			t.forget(lib.Path)
		}
	}
}

// recordFile holds the libraries that a package needs, so that later kernels
// need not run the go command for it.
func (t *Toolchain) recordFile(path string) string {
	return filepath.Join(t.home, "packages", digest(string(t.moduleFiles().Mod), path)+".json")
}

func (t *Toolchain) remember(path string) {
	found, missing := t.lookUp([]string{path})
	if len(missing) > 0 || slices.ContainsFunc(found, func(lib *library) bool { return lib.dir != "" }) {
		return
	}
	if data, err := json.Marshal(found); err == nil {
		_ = t.scratch.publish(t.recordFile(path), data) // only a short cut
	}
}

func (t *Toolchain) recall(path string) {
	var libraries []*library
	if data, err := os.ReadFile(t.recordFile(path)); err == nil && json.Unmarshal(data, &libraries) == nil {
		_ = t.adopt(libraries) // building reports a clash
	}
}

func (t *Toolchain) moduleFiles() moduleFiles {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.module
}
