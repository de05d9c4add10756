package toolchain

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
)

// Build returns the file of a plugin made from source, which must be a main
// package with a func Run(args []string). A cached plugin is not built again.
func (t *Toolchain) Build(ctx context.Context, source Source) (string, error) {
	var name string
	err := t.retry(func() error {
		u, err := t.plan(ctx, source)
		if err != nil {
			return err
		}
		if name = u.name + ".so"; !touch(t.cache.object(name)) {
			err = t.produce(ctx, u, name, "-buildmode=plugin", "-pluginpath", source.Path)
		}
		if err == nil {
			t.markUsed(u.libraries)
		}
		return err
	})
	if err != nil {
		return "", t.explain(err)
	}
	return t.cache.object(name), nil
}

func (t *Toolchain) markUsed(libraries []*library) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for _, lib := range libraries {
		t.used[lib.Path] = true
	}
}

// Worker returns the worker's executable, building it if need be. It changes
// when [Toolchain.Get] changes a module that the worker contains.
func (t *Toolchain) Worker(ctx context.Context) (string, error) {
	var name string
	err := t.retry(func() error {
		u, err := t.plan(ctx, Source{
			Files: map[string][]byte{"main.go": fmt.Appendf(nil, "package main\nimport %q\nfunc main() { child.Main() }\n", workerPackage)},
		})
		if err != nil {
			return err
		}
		if name = "worker-" + u.name; touch(t.cache.object(name)) {
			return nil
		}
		t.say("Linking the worker for %s.", t.tools.Version)
		// Only a position-independent executable can be made of code compiled for plugins.
		return t.produce(ctx, u, name, "-buildmode=pie", "-linkmode=external")
	})
	return t.cache.object(name), t.explain(err)
}

// produce compiles and links a unit into the cache.
func (t *Toolchain) produce(ctx context.Context, u *unit, name string, flags ...string) error {
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return err
	}
	defer remove()
	if err := t.compile(ctx, dir, u); err != nil {
		return err
	}
	link := func(extra ...string) error {
		return t.runTool(ctx, dir, "link", slices.Concat(
			[]string{"-o", name, "-importcfg", importConfig, "-s", "-w", "-extld", t.tools.settings["CC"]},
			flags, extra, []string{archiveFile})...)
	}
	// The C compiler may be too old to know the fast linker.
	if t.tools.Linker == "" || link("-extldflags", "-fuse-ld="+t.tools.Linker) != nil {
		if err := link(); err != nil {
			return err
		}
	}
	return t.cache.keep(filepath.Join(dir, name), name)
}
