package toolchain

import (
	"context"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// Source is a package to compile.
type Source struct {
	// Path is its import path. A worker can hold only one content for each path.
	Path  string
	Files map[string][]byte
	// Deps are the compiled sources among its imports. The others are libraries.
	Deps []*Archive
	// Flags go to the compiler.
	Flags []string
	// Edit, if set, changes the archive before it is kept. What it does must
	// follow from the fields above, which alone name the archive in the cache.
	Edit func(archive []byte) ([]byte, error)
}

// An Archive is a compiled [Source]. It is compiled again if the cache loses it.
type Archive struct {
	source    Source
	libraries []string // the imports that are not in source.Deps
	object    string
}

// Path returns the import path of the archive's package.
func (a *Archive) Path() string { return a.source.Path }

// A CompileError is the compiler's or the linker's refusal of a cell.
type CompileError struct {
	Output string
}

func (e *CompileError) Error() string { return e.Output }

// Compile compiles a package, unless the cache has it. It may import internal packages.
func (t *Toolchain) Compile(ctx context.Context, source Source) (*Archive, error) {
	a, libraries, err := t.plan(ctx, source)
	if err == nil {
		err = t.retry(func() error { return t.compile(ctx, a) })
	}
	if err != nil {
		return nil, t.explain(err)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, lib := range libraries {
		t.used[lib.Path] = true
	}
	return a, nil
}

// plan names the archive of source after all that goes into it.
func (t *Toolchain) plan(ctx context.Context, source Source) (*Archive, []*library, error) {
	a := &Archive{source: source}
	inputs := append([]string{t.tools.identity, source.Path}, source.Flags...)
	for _, name := range slices.Sorted(maps.Keys(source.Files)) {
		inputs = append(inputs, name, string(source.Files[name]))
		file, err := parser.ParseFile(token.NewFileSet(), name, source.Files[name], parser.ImportsOnly)
		if err != nil {
			return nil, nil, &CompileError{err.Error()}
		}
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			if i := slices.IndexFunc(source.Deps, func(dep *Archive) bool { return dep.Path() == path }); i >= 0 {
				inputs = append(inputs, source.Deps[i].object)
			} else {
				a.libraries = append(a.libraries, path)
			}
		}
	}
	libraries, err := t.libraries(ctx, a.libraries)
	if err != nil {
		return nil, nil, err
	}
	for _, lib := range libraries {
		inputs = append(inputs, lib.Object)
	}
	a.object = digest(inputs...) + ".a"
	return a, libraries, nil
}

func (t *Toolchain) compile(ctx context.Context, a *Archive) error {
	if touch(t.cache.object(a.object)) {
		return nil
	}
	config, err := t.importConfig(ctx, a.source.Deps, a.libraries)
	if err != nil {
		return err
	}
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return err
	}
	defer remove()
	files := maps.Clone(a.source.Files)
	files["importcfg"] = config
	if err := writeFiles(dir, files); err != nil {
		return err
	}
	args := slices.Concat([]string{
		"-o", "out", "-p", a.Path(), "-importcfg", "importcfg", "-trimpath", dir, "-lang", t.GoVersion(),
		"-dynlink", "-dwarf=false", "-nolocalimports", "-pack", "-c", strconv.Itoa(min(runtime.NumCPU(), 4)),
	}, a.source.Flags, slices.Sorted(maps.Keys(a.source.Files)))
	if err := t.runTool(ctx, dir, "compile", args...); err != nil {
		return err
	}
	out := filepath.Join(dir, "out")
	if a.source.Edit != nil {
		if err := editFile(out, a.source.Edit); err != nil {
			return err
		}
	}
	return t.cache.keep(out, a.object)
}

func editFile(path string, edit func([]byte) ([]byte, error)) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if data, err = edit(data); err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o600)
}

// importConfig tells a tool where the archives and libraries are, and all that
// they import. It restores those that have left the cache.
func (t *Toolchain) importConfig(ctx context.Context, archives []*Archive, paths []string) ([]byte, error) {
	var config []byte
	paths = slices.Clone(paths)
	for _, a := range closure(archives) {
		if err := t.compile(ctx, a); err != nil {
			return nil, err
		}
		config = fmt.Appendf(config, "packagefile %s=%s\n", a.Path(), t.cache.object(a.object))
		paths = append(paths, a.libraries...)
	}
	libraries, err := t.libraries(ctx, paths)
	for _, lib := range libraries {
		config = fmt.Appendf(config, "packagefile %s=%s\n", lib.Path, t.cache.object(lib.Object))
	}
	return config, err
}

// closure lists archives and all that they depend on, dependencies first.
func closure(archives []*Archive) []*Archive {
	var all []*Archive
	seen := map[string]bool{}
	var visit func([]*Archive)
	visit = func(archives []*Archive) {
		for _, a := range archives {
			if !seen[a.Path()] {
				seen[a.Path()] = true
				visit(a.source.Deps)
				all = append(all, a)
			}
		}
	}
	visit(archives)
	return all
}

// runTool runs the compiler or the linker in dir.
func (t *Toolchain) runTool(ctx context.Context, dir, name string, args ...string) error {
	if t.tools.compilerStamp() != t.tools.stamp {
		return fmt.Errorf("the Go installation in %s has changed since this kernel started with %s, and new code would not fit the running worker: restart the kernel",
			t.tools.settings["GOROOT"], t.tools.Version)
	}
	cmd := t.tools.command(ctx, dir, t.tools.tool(name), args...)
	// A tool lives for a moment, so collecting its garbage is mostly wasted time.
	cmd.Env = append(cmd.Env, "TMPDIR="+dir, "GOGC=off", "GOMEMLIMIT=1GiB")
	_, err := output(ctx, cmd)
	if failure := (*toolError)(nil); errors.As(err, &failure) && !isFull(err) {
		return &CompileError{strings.ReplaceAll(failure.text, dir+string(filepath.Separator), "")}
	}
	return err
}

// retry runs step again if it failed because the cache was full, or vanished under it.
func (t *Toolchain) retry(step func() error) error {
	err := step()
	switch {
	case err == nil:
		return nil
	case isFull(err):
		t.cache.trimTo(0)
		return step()
	case !exists(t.scratch.dir):
		return step()
	}
	return err
}
