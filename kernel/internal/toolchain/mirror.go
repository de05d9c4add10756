package toolchain

import (
	"context"
	"os"
	"path/filepath"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"
)

// mirrorModules copies this module's requirements from Go's module cache into
// ours, in the layout of a module proxy. The go command takes them from there
// if its own copies are cleaned away.
func (t *Toolchain) mirrorModules(ctx context.Context) error {
	own, err := modfile.Parse("go.mod", t.sources.files["go.mod"], nil)
	if err != nil {
		return err
	}
	for _, r := range own.Require {
		path, _ := module.EscapePath(r.Mod.Path)
		version, _ := module.EscapeVersion(r.Mod.Version)
		for _, extension := range []string{".info", ".mod", ".zip"} {
			name := filepath.Join(path, "@v", version+extension)
			original := filepath.Join(t.tools.settings["GOMODCACHE"], "cache", "download", name)
			if exists(t.cache.path(modulesDir, name)) || !exists(original) {
				continue
			}
			data, err := os.ReadFile(original)
			if err != nil {
				return err
			}
			if err := t.scratch.publish(t.cache.path(modulesDir, name), data); err != nil {
				return err
			}
		}
	}
	return ctx.Err()
}
