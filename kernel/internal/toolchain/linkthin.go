package toolchain

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/inexactlab/inexact/kernel/internal/toolchain/thin"
)

// linkVariable set to "whole" turns thin plugins off; set to "explain", it has the kernel say why one is not thin.
const linkVariable = "INEXACT_LINK"

func (t *Toolchain) linksThin() bool {
	return thin.Supports(t.GoVersion()) && os.Getenv(linkVariable) != "whole"
}

// A hostCache holds the exports of the current worker.
type hostCache struct {
	mu         sync.Mutex
	executable string
	host       *thin.Host
}

func (t *Toolchain) exportsOf(executable string) (*thin.Host, error) {
	t.host.mu.Lock()
	defer t.host.mu.Unlock()
	if t.host.executable != executable {
		host, err := thin.NewHost(executable, t.tools.settings["GOROOT"])
		if err != nil {
			return nil, err
		}
		t.host.executable, t.host.host = executable, host
	}
	return t.host.host, nil
}

// linkThin links a plugin without the code that the worker has.
func (t *Toolchain) linkThin(ctx context.Context, dir string, u *unit, flags []string) error {
	worker, err := t.Worker(ctx)
	if err != nil {
		return err
	}
	host, err := t.exportsOf(worker)
	if err != nil {
		return err
	}
	archive, err := os.ReadFile(filepath.Join(dir, archiveFile))
	if err != nil {
		return err
	}
	libraries := map[string]string{}
	for _, lib := range u.libraries {
		libraries[lib.Path] = t.cache.object(lib.Object)
	}
	plugin, err := host.Cut(archive, u.Path, libraries)
	if err != nil {
		return err
	}
	dir = filepath.Join(dir, "thin")
	files := map[string][]byte{archiveFile: plugin.Main}
	for path, empty := range plugin.Empty {
		files[path+".a"] = empty
		files[importConfig] = fmt.Appendf(files[importConfig], "packagefile %s=%[1]s.a\n", path)
	}
	if err := writeFiles(dir, files); err != nil {
		return err
	}

	// Go's linker would run the C compiler several times to learn its flags, which
	// takes longer than all the rest. It is given a program that does nothing, and
	// leaves its object, go.o, for the system linker.
	nothing, systemLinker := findCommand("true"), t.tools.systemLinker()
	if nothing == "" || systemLinker == "" {
		return errors.New("true or ld is missing")
	}
	err = t.runTool(ctx, dir, "link", slices.Concat(
		[]string{"-o", "unused", "-importcfg", importConfig, "-s", "-w", "-checklinkname=0", "-tmpdir", ".", "-extld", nothing},
		flags, []string{archiveFile})...)
	if err != nil {
		return err
	}
	_, err = output(ctx, t.tools.command(ctx, dir, systemLinker,
		"-shared", "-z", "now", "-z", "relro", "-z", "noexecstack", "--hash-style=gnu", "-s", "-o", "../"+outputFile, "go.o"))
	return err
}

func (tools *Tools) systemLinker() string {
	if tools.Linker != "" {
		return findCommand("ld." + tools.Linker)
	}
	return findCommand("ld")
}
