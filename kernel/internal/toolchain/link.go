package toolchain

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// EntrySymbol is the variable, of type func([]string), that every plugin exports.
const EntrySymbol = "Entry"

// Link returns the file of a plugin whose entry is the function of a with the
// given name and the type func([]string).
func (t *Toolchain) Link(ctx context.Context, a *Archive, entry string) (string, error) {
	name := digest("plugin", a.object, entry)
	if touch(t.cache.object(name + ".so")) {
		return t.cache.object(name + ".so"), nil
	}
	main := Source{
		Path:  "plugin/" + name,
		Files: map[string][]byte{"main.go": fmt.Appendf(nil, "package main\nimport cell %q\nvar %s func([]string) = cell.%s\n", a.Path(), EntrySymbol, entry)},
		Deps:  []*Archive{a},
	}
	err := t.retry(func() error {
		root, _, err := t.plan(ctx, main)
		if err != nil {
			return err
		}
		return t.link(ctx, root, name+".so", "-buildmode=plugin", "-pluginpath", main.Path)
	})
	return t.cache.object(name + ".so"), t.explain(err)
}

// Worker returns the worker's executable, building it if need be. It changes
// when [Toolchain.Get] changes a module that the worker contains.
func (t *Toolchain) Worker(ctx context.Context) (string, error) {
	var name string
	err := t.retry(func() error {
		root, _, err := t.plan(ctx, Source{
			Path:  "main",
			Files: map[string][]byte{"main.go": fmt.Appendf(nil, "package main\nimport %q\nfunc main() { child.Main() }\n", workerPackage)},
		})
		if err != nil {
			return err
		}
		if name = "worker-" + digest(root.object); touch(t.cache.object(name)) {
			return nil
		}
		t.say("Linking the worker for %s.", t.tools.Version)
		mode := "-buildmode=exe"
		if runtime.GOOS == "darwin" {
			mode = "-buildmode=pie"
		}
		return t.link(ctx, root, name, mode, "-linkmode=external")
	})
	return t.cache.object(name), t.explain(err)
}

// link links a main package into the cache.
func (t *Toolchain) link(ctx context.Context, root *Archive, name string, flags ...string) error {
	config, err := t.importConfig(ctx, []*Archive{root}, []string{"runtime", "runtime/cgo"})
	if err != nil {
		return err
	}
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return err
	}
	defer remove()
	if err := os.WriteFile(filepath.Join(dir, "importcfg"), config, 0o600); err != nil {
		return err
	}
	run := func(extra ...string) error {
		return t.runTool(ctx, dir, "link", slices.Concat(
			[]string{"-o", name, "-importcfg", "importcfg", "-s", "-w", "-extld", t.tools.settings["CC"]},
			flags, extra, []string{t.cache.object(root.object)})...)
	}
	// The C compiler may be too old to know the fast linker.
	if t.tools.Linker == "" || run("-extldflags", "-fuse-ld="+t.tools.Linker) != nil {
		if err := run(); err != nil {
			return err
		}
	}
	return t.cache.keep(filepath.Join(dir, name), name)
}
