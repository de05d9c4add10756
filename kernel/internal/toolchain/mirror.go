package toolchain

import (
	"path/filepath"
	"strings"

	"golang.org/x/mod/module"
)

// mirrorModules copies what go.sum lists from Go's module cache into ours, in
// the layout of a module proxy. The go command takes it from there if its own
// copies are cleaned away.
func (t *Toolchain) mirrorModules() error {
	for line := range strings.Lines(string(t.sources.files["go.sum"])) {
		fields := strings.Fields(line)
		if len(fields) < 2 {
			continue
		}
		version, onlyGoMod := strings.CutSuffix(fields[1], "/go.mod")
		extensions := []string{".info", ".zip"}
		if onlyGoMod {
			extensions = []string{".mod"}
		}
		path, _ := module.EscapePath(fields[0])
		version, _ = module.EscapeVersion(version)
		for _, extension := range extensions {
			if err := t.mirror(filepath.Join(path, "@v", version+extension)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *Toolchain) mirror(name string) error {
	original := filepath.Join(t.tools.settings["GOMODCACHE"], "cache", "download", name)
	if mirrored := t.cache.path(modulesDir, name); exists(original) && !exists(mirrored) {
		return t.scratch.publishCopy(mirrored, original)
	}
	return nil
}
