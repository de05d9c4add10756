package toolchain

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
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
		// A thin plugin fits only the worker that it was cut for.
		worker, err := t.planWorker(ctx)
		if err != nil {
			return err
		}
		if name = digest(u.name, worker.name, fmt.Sprint(t.linksThin())) + ".so"; !touch(t.cache.object(name)) {
			err = t.produce(ctx, u, name, t.linkPlugin)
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

// produce compiles and links a unit into the cache.
func (t *Toolchain) produce(ctx context.Context, u *unit, name string, link func(ctx context.Context, dir string, u *unit) error) error {
	dir, remove, err := t.scratch.workDir()
	if err != nil {
		return err
	}
	defer remove()
	if err := t.compile(ctx, dir, u); err != nil {
		return err
	}
	if err := link(ctx, dir, u); err != nil {
		return err
	}
	return t.cache.keep(filepath.Join(dir, outputFile), name)
}

func (t *Toolchain) linkPlugin(ctx context.Context, dir string, u *unit) error {
	flags := []string{"-buildmode=plugin", "-pluginpath", u.Path}
	if t.linksThin() {
		err := t.linkThin(ctx, dir, u, flags)
		if err == nil {
			return nil
		}
		if os.Getenv(linkVariable) == "explain" && ctx.Err() == nil {
			t.say("Linking this cell whole: %v", err)
		}
	}
	return t.linkWhole(ctx, dir, flags...)
}

// linkWhole links as the go command would.
func (t *Toolchain) linkWhole(ctx context.Context, dir string, flags ...string) error {
	if runtime.GOOS == "linux" { // where the loader has a symbol table of its own
		flags = append(flags, "-s")
	}
	link := func(extra ...string) error {
		return t.runTool(ctx, dir, "link", slices.Concat(
			[]string{"-o", outputFile, "-importcfg", importConfig, "-w", "-extld", t.tools.settings["CC"]},
			flags, extra, []string{archiveFile})...)
	}
	// The C compiler may be too old to know the fast linker.
	if t.tools.Linker != "" && link("-extldflags", "-fuse-ld="+t.tools.Linker) == nil {
		return nil
	}
	return link()
}
