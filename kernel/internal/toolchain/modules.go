package toolchain

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// Get adds modules for cells to import. Each argument is a path with an optional
// @version, as for go get, or a module's directory, which is relative to dir and
// starts with "." or "/". If Get fails, nothing has changed.
func (t *Toolchain) Get(ctx context.Context, dir string, args []string, out io.Writer) error {
	if len(args) == 0 {
		return errors.New("name a module, such as github.com/google/uuid@latest, or a directory, such as ./mymodule")
	}
	leave, err := t.enter(ctx)
	if err != nil {
		return err
	}
	before, index := t.moduleFiles(), t.Index()
	var report strings.Builder
	err = t.get(ctx, dir, args, &report)
	leave()
	if err == nil {
		if _, err = t.Worker(ctx); err != nil && ctx.Err() == nil {
			err = fmt.Errorf("the kernel's own packages do not build with the versions that %s needs:\n%w", strings.Join(args, " "), err)
		}
	}
	if err != nil {
		t.restoreModules(before, index)
		return t.explain(err)
	}
	_, err = io.WriteString(out, report.String())
	return err
}

// restoreModules undoes a Get. What no cell uses is forgotten, since it may be of the wrong version.
func (t *Toolchain) restoreModules(files moduleFiles, index []Package) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if bytes.Equal(t.module.Mod, files.Mod) {
		return
	}
	t.module, t.index = files, index
	for path, lib := range t.packages {
		if lib.Module != "" && !t.used[path] {
			t.forget(path)
		}
	}
}

func (t *Toolchain) get(ctx context.Context, dir string, args []string, out io.Writer) error {
	files := t.moduleFiles()
	var queries, patterns []string
	var report string
	for _, arg := range args {
		path, _, _ := strings.Cut(arg, "@")
		switch {
		case strings.HasPrefix(arg, ".") || filepath.IsAbs(arg):
			if !filepath.IsAbs(arg) {
				arg = filepath.Join(dir, arg)
			}
			var err error
			if path, err = files.addLocal(arg); err != nil {
				return err
			}
			report += fmt.Sprintf("added %s from %s\n", path, arg)
		case within(path, modulePath):
			return fmt.Errorf("%s is part of the kernel, and needs no %%get", path)
		case module.CheckImportPath(strings.TrimSuffix(path, "/...")) != nil:
			return fmt.Errorf("%q is neither a module path nor a directory that starts with . or /", arg)
		default:
			queries = append(queries, arg)
		}
		patterns = append(patterns, strings.TrimSuffix(path, "/...")+"/...")
	}
	if len(queries) > 0 {
		var log bytes.Buffer
		if _, err := t.runGo(ctx, &files, &log, "get", append([]string{"--"}, queries...)...); err != nil {
			return err
		}
		report += cmp.Or(strings.ReplaceAll(log.String(), "go: ", ""), "already there: "+strings.Join(queries, " ")+"\n")
	}
	if err := t.switchModules(ctx, &files, strings.Join(args, " ")); err != nil {
		return err
	}
	_, _ = io.WriteString(out, report)
	return t.extendIndex(ctx, patterns...)
}

// switchModules makes files the kernel's, unless that changes the version of a module in use.
func (t *Toolchain) switchModules(ctx context.Context, files *moduleFiles, cause string) error {
	// The worker is in use as soon as any cell is.
	inWorker, _ := t.lookUp(append([]string{workerPackage}, t.residents...))
	t.mu.Lock()
	known := maps.Clone(t.packages)
	used := maps.Clone(t.used)
	t.mu.Unlock()
	if len(used) > 0 {
		for _, lib := range inWorker {
			used[lib.Path] = true
		}
	}
	modules := []string{modulePath}
	for _, lib := range known {
		if lib.Module != "" && !slices.Contains(modules, lib.Module) {
			modules = append(modules, lib.Module)
		}
	}
	selected, err := goList[listedModule](ctx, t, files, "Path,Version,Replace", append([]string{"-m", "--"}, modules...)...)
	if err != nil {
		return err
	}
	var changed []string
	for _, path := range slices.Sorted(maps.Keys(known)) {
		lib := known[path]
		i := slices.IndexFunc(selected, func(m listedModule) bool { return m.Path == lib.Module })
		if i < 0 || selected[i].version() == lib.Version {
			continue
		}
		if used[path] {
			return fmt.Errorf("%s needs %s at %s, but %s is loaded, and a process can hold only one version. "+
				"Run %%reset or restart the kernel, then run `%%get %s` before any Go code",
				cause, lib.Module, selected[i].version(), lib.Version, cause)
		}
		changed = append(changed, path)
	}
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, path := range changed {
		t.forget(path)
	}
	t.module = *files
	return nil
}

// version says where a module's code comes from: a version, or a directory.
func (m listedModule) version() string {
	if m.Replace != nil {
		return strings.TrimSpace(m.Replace.Path + " " + m.Replace.Version)
	}
	return m.Version
}

// addLocal requires the module in dir, with its own replacements and checksums, and returns its path.
func (files *moduleFiles) addLocal(dir string) (string, error) {
	local, err := readModule(dir)
	if err != nil {
		return "", err
	}
	path := local.Module.Mod.Path
	if path == modulePath {
		return "", fmt.Errorf("%s is part of the kernel, and needs no %%get", path)
	}
	own, err := modfile.Parse("go.mod", files.Mod, nil)
	if err != nil {
		return "", err
	}
	_, major, _ := module.SplitPathVersion(path)
	err = errors.Join(
		own.AddRequire(path, module.ZeroPseudoVersion(module.PathMajorPrefix(major))),
		own.AddReplace(path, "", dir, ""),
		own.AddReplace(modulePath, "", "./", ""), // the local module may require this one, which is not published
	)
	for _, r := range local.Replace {
		if r.New.Version == "" && !filepath.IsAbs(r.New.Path) {
			r.New.Path = filepath.Join(dir, r.New.Path)
		}
		if r.Old.Path != modulePath {
			err = errors.Join(err, own.AddReplace(r.Old.Path, r.Old.Version, r.New.Path, r.New.Version))
		}
	}
	if err != nil {
		return "", err
	}
	if sums, err := os.ReadFile(filepath.Join(dir, "go.sum")); err == nil {
		files.Sum = slices.Concat(files.Sum, []byte("\n"), sums)
	}
	own.Cleanup()
	files.Mod, err = own.Format()
	return path, err
}

func readModule(dir string) (*modfile.File, error) {
	name := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(name)
	switch {
	case !exists(dir):
		return nil, fmt.Errorf("there is no directory %s", dir)
	case errors.Is(err, os.ErrNotExist):
		return nil, fmt.Errorf("%s has no go.mod: name the module's top directory, or run `go mod init NAME` there", dir)
	case err != nil:
		return nil, err
	}
	file, err := modfile.Parse(name, data, nil)
	if err == nil && file.Module == nil {
		err = fmt.Errorf("%s names no module", name)
	}
	return file, err
}

// addSurroundingModule adds the module around the notebook, once a cell imports from it.
func (t *Toolchain) addSurroundingModule(ctx context.Context, paths []string) error {
	t.mu.Lock()
	dir := t.dir
	t.mu.Unlock()
	for dir != filepath.Dir(dir) && !exists(filepath.Join(dir, "go.mod")) {
		dir = filepath.Dir(dir)
	}
	local, err := readModule(dir)
	if err != nil || local.Module.Mod.Path == modulePath {
		return nil //nolint:nilerr // A broken go.mod nearby must not stop other imports.
	}
	files := t.moduleFiles()
	wanted := slices.ContainsFunc(paths, func(path string) bool {
		return !files.provides(path) && (within(path, local.Module.Mod.Path) || requires(local, path))
	})
	if !wanted {
		return nil
	}
	return t.get(ctx, dir, []string{dir}, io.Discard)
}

func requires(file *modfile.File, path string) bool {
	return slices.ContainsFunc(file.Require, func(r *modfile.Require) bool { return within(path, r.Mod.Path) })
}

func (files moduleFiles) provides(path string) bool {
	file, err := modfile.Parse("go.mod", files.Mod, nil)
	return within(path, modulePath) || err == nil && requires(file, path)
}

// checkProvided refuses an import from an unknown module, so that a typing
// mistake or a completion never starts a download.
func (t *Toolchain) checkProvided(files moduleFiles, paths []string) error {
	for _, path := range paths {
		first, _, _ := strings.Cut(path, "/")
		switch {
		case files.provides(path) || exists(filepath.Join(t.tools.settings["GOROOT"], "src", path)):
		case strings.Contains(first, "."):
			return fmt.Errorf("no module provides package %s: add it with `%%get %s`", path, path)
		default:
			return fmt.Errorf("package %s is not in the standard library; for a local module, run `%%get ./its/directory`", path)
		}
	}
	return nil
}
