package toolchain

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"testing/fstest"
)

// serveModules makes a module proxy on disk the only source of modules. It has
// example.com/dep in three versions, and example.com/needy, which needs the last.
func serveModules(t *testing.T) {
	t.Helper()
	proxy := t.TempDir()
	for _, m := range []struct{ name, version, require string }{
		{"dep", "v0.1.0", ""}, {"dep", "v1.0.0", ""}, {"dep", "v1.1.0", ""}, {"needy", "v1.0.0", "require example.com/dep v1.1.0\n"},
	} {
		goMod := fmt.Sprintf("module example.com/%s\ngo 1.22\n%s", m.name, m.require)
		var archive bytes.Buffer
		files := zip.NewWriter(&archive)
		for name, text := range map[string]string{"go.mod": goMod, "code.go": fmt.Sprintf("package %s\nconst Version = %q\n", m.name, m.version)} {
			file, err := files.Create(fmt.Sprintf("example.com/%s@%s/%s", m.name, m.version, name))
			must(t, err)
			_, err = io.WriteString(file, text)
			must(t, err)
		}
		must(t, files.Close())
		write(t, filepath.Join(proxy, "example.com", m.name, "@v"), map[string]string{
			"list": m.version, m.version + ".mod": goMod, m.version + ".zip": archive.String(),
			m.version + ".info": fmt.Sprintf(`{"Version": %q}`, m.version),
		})
	}
	t.Setenv("GOPROXY", "file://"+proxy)
	t.Setenv("GOSUMDB", "off")
	t.Setenv("GOMODCACHE", filepath.Join(t.TempDir(), "modules"))
	t.Cleanup(func() { cleanModuleCache(t) })
}

// cleanModuleCache empties the test's own module cache, whose files are read-only.
func cleanModuleCache(t *testing.T) {
	t.Helper()
	if dir := os.Getenv("GOMODCACHE"); exists(dir) {
		must(t, exec.Command("chmod", "-R", "u+w", dir).Run())
		must(t, os.RemoveAll(dir))
	}
}

func TestGetAndVersionClash(t *testing.T) {
	serveModules(t)
	k := open(t, smallModule(), sharedCache)
	must(t, k.get("", "example.com/dep@v1.0.0"))
	if !slices.ContainsFunc(k.Index(), func(p Package) bool { return p.Name == "dep" }) {
		t.Error("the index lacks the new package")
	}
	k.build(cell("example.com/dep", "println(p.Version)"))

	wantError(t, k.get("", "example.com/needy"), "example.com/dep at v1.1.0, but v1.0.0 is loaded", "%reset")
	wantError(t, k.get("", "example.com/missing"), "example.com/missing")
	wantError(t, k.get("", "-u"), "neither a module path")
	if got := k.constant("example.com/dep", "Version"); got != `"v1.0.0"` {
		t.Errorf("a refused request changed the version to %s", got)
	}

	k.Reset()
	must(t, k.get("", "example.com/needy"))
	if got := k.constant("example.com/dep", "Version"); got != `"v1.1.0"` {
		t.Errorf("after the remedy the version is %s", got)
	}
}

func TestModulesOfTheKernelItself(t *testing.T) {
	serveModules(t)
	seed := open(t, smallModule(), sharedCache)
	must(t, seed.get("", "example.com/dep@v1.0.0"))
	sources := smallModule()
	sources["go.mod"].Data, sources["go.sum"].Data = seed.module.Mod, seed.module.Sum
	sources["lib/answer/version.go"] = &fstest.MapFile{Data: []byte("package answer\nimport \"example.com/dep\"\nconst Version = dep.Version\n" +
		"var _ = map[string]int{Version: 0, `v0.1.0`: 0} // does not compile with that version\n")}
	k := open(t, sources, sharedCache)
	must(t, k.Warm(t.Context()))

	t.Run("a version that breaks it is refused", func(t *testing.T) {
		wantError(t, k.get("", "example.com/dep@v0.1.0"), "do not build with", "duplicate key")
		if got := k.constant(modulePath+"/lib/answer", "Version"); got != `"v1.0.0"` {
			t.Errorf("the library sees %s", got)
		}
	})

	t.Run("a newer version needs a new worker", func(t *testing.T) {
		before, err := k.Worker(t.Context())
		must(t, err)
		k.build(cell("strings", "p.Clone(``)"))
		wantError(t, k.get("", "example.com/needy"), "before any Go code")
		k.Reset()
		must(t, k.get("", "example.com/needy"))
		after, err := k.Worker(t.Context())
		must(t, err)
		if got := k.constant(modulePath+"/lib/answer", "Version"); after == before || got != `"v1.1.0"` {
			t.Errorf("the library sees %s", got)
		}
	})

	t.Run("offline with the module cache cleaned", func(t *testing.T) {
		cleanModuleCache(t)
		t.Setenv("GOPROXY", "off")
		offline := open(t, sources, sharedCache)
		offline.build(cell("example.com/dep", "println(p.Version, `offline`)"))
		must(t, os.RemoveAll(filepath.Join(offline.home, "packages")))
		must(t, open(t, sources, sharedCache).Prepare(t.Context(), "example.com/dep"))
	})
}

func TestLocalModules(t *testing.T) {
	t.Setenv("GOPROXY", "off")
	dir := filepath.Join(t.TempDir(), "my work")
	write(t, dir, map[string]string{
		"project/go.mod": "module project\ngo 1.26\nrequire (\n" + modulePath + " v0.0.0\nexample.com/beside v0.0.0\n)\n" +
			"replace " + modulePath + " => /a/deleted/clone\nreplace example.com/beside => ../beside\n",
		"project/model/model.go": "package model\nimport (_ \"" + modulePath + "/lib/answer\"; \"example.com/beside\")\nconst N = beside.N + 1\n",
		"project/notebooks/keep": "",
		"beside/go.mod":          "module example.com/beside\n",
		"beside/beside.go":       "package beside\nconst N = 1\n",
		"other/go.mod":           "module example.com/other/v2\n",
		"other/other.go":         "package other\nconst N int = `broken`\n",
	})
	k := open(t, smallModule(), sharedCache)
	k.SetDir(filepath.Join(dir, "project", "notebooks"))
	k.build(cell("project/model", "println(p.N)"))

	write(t, dir, map[string]string{"beside/beside.go": "package beside\nconst N = 10\n"})
	if got := k.constant("project/model", "N"); got != "2" || k.said.count("example.com/beside has changed on disk") != 1 {
		t.Errorf("after an edit N is %s, and the kernel said %q", got, k.said.lines)
	}
	k.Reset()
	if got := k.constant("project/model", "N"); got != "11" {
		t.Errorf("after a reset N is %s", got)
	}

	wantError(t, k.get(dir, "./project/model"), "has no go.mod")
	wantError(t, k.get(dir, "./nothing"), "no directory")
	must(t, k.get(dir, "./other"))
	wantError(t, k.Prepare(t.Context(), "example.com/other/v2"), filepath.Join(dir, "other", "other.go")+":2:")
	write(t, dir, map[string]string{"other/other.go": "package other\nconst N = 3\n"})
	if got := k.constant("example.com/other/v2", "N"); got != "3" {
		t.Errorf("the mended package has N = %s", got)
	}
}
