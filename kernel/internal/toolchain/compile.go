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

// The files of a build, in its work directory.
const (
	importConfig = "importcfg"
	archiveFile  = "main.a"
	outputFile   = "linked"
)

// Source is a main package to build. It may import internal packages.
type Source struct {
	// Path is the plugin's name in the worker, which can hold one content for each.
	Path  string
	Files map[string][]byte
	// Flags go to the compiler.
	Flags []string
	// Edit, if set, changes the archive before it is linked. The package is then
	// compiled as "main", and Edit must move its entry points under Path. What it
	// does must follow from the fields above, which name the plugin in the cache.
	Edit func(archive []byte) ([]byte, error)
}

// A CompileError is the compiler's or the linker's refusal of a cell.
type CompileError struct {
	Output string
}

func (e *CompileError) Error() string { return e.Output }

// A unit is a source with all the libraries that it is linked with.
type unit struct {
	Source
	libraries []*library
	name      string // stands for all that goes into the build
}

func (t *Toolchain) plan(ctx context.Context, source Source) (*unit, error) {
	// The kernel's sources count as an input, because they hold the flags and Edit.
	inputs := append([]string{t.tools.identity, t.sources.hash, source.Path}, source.Flags...)
	imports := []string{"runtime", "runtime/cgo"}
	for _, name := range slices.Sorted(maps.Keys(source.Files)) {
		inputs = append(inputs, name, string(source.Files[name]))
		file, err := parser.ParseFile(token.NewFileSet(), name, source.Files[name], parser.ImportsOnly)
		if err != nil {
			return nil, &CompileError{err.Error()}
		}
		for _, spec := range file.Imports {
			path, _ := strconv.Unquote(spec.Path.Value)
			imports = append(imports, path)
		}
	}
	libraries, err := t.libraries(ctx, imports)
	if err != nil {
		return nil, err
	}
	for _, lib := range libraries {
		inputs = append(inputs, lib.Object)
	}
	return &unit{source, libraries, digest(inputs...)}, nil
}

// compile leaves the unit's archive and import configuration in dir.
func (t *Toolchain) compile(ctx context.Context, dir string, u *unit) error {
	files := maps.Clone(u.Files)
	files[importConfig] = t.importConfig(u)
	if err := writeFiles(dir, files); err != nil {
		return err
	}
	path := u.Path
	if path == "" || u.Edit != nil {
		path = "main"
	}
	args := slices.Concat([]string{
		"-o", archiveFile, "-p", path, "-importcfg", importConfig, "-trimpath", dir, "-lang", t.GoVersion(),
		"-dynlink", "-dwarf=false", "-nolocalimports", "-pack", "-c", strconv.Itoa(min(runtime.NumCPU(), 4)),
	}, u.Flags, slices.Sorted(maps.Keys(u.Files)))
	if err := t.runTool(ctx, dir, "compile", args...); err != nil || u.Edit == nil {
		return err
	}
	return editFile(filepath.Join(dir, archiveFile), u.Edit)
}

// importConfig tells the tools where a unit's libraries are.
func (t *Toolchain) importConfig(u *unit) (config []byte) {
	for _, lib := range u.libraries {
		config = fmt.Appendf(config, "packagefile %s=%s\n", lib.Path, t.cache.object(lib.Object))
	}
	return config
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
