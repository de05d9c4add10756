package toolchain

import (
	"context"
	"fmt"
	"go/types"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/inexactlab/inexact/kernel/internal/toolchain/thin"
)

// residents are the libraries, besides this module's, that the worker holds
// whole, so that a thin plugin has nothing of them to link.
var residents = []string{
	"bufio", "bytes", "context", "encoding/json", "errors", "fmt", "io", "math", "math/rand/v2", "os",
	"sort", "strconv", "strings", "sync", "time",
	"gonum.org/v1/gonum/floats", "gonum.org/v1/gonum/mat", "gonum.org/v1/plot", "gonum.org/v1/plot/plotter",
	"net", // has C code, which a thin plugin cannot hold
	modulePath + "/kernel/internal/rt",
}

// publicPackages lists the packages of this module that are meant for cells.
func (s sources) publicPackages() []string {
	packages := map[string]bool{}
	for name := range s.files {
		dir := path.Dir(name)
		if strings.HasSuffix(name, ".go") && (within(dir, "lib") || within(dir, "kernel/notebook")) && !isInternal(dir) {
			packages[modulePath+"/"+dir] = true
		}
	}
	return slices.Sorted(maps.Keys(packages))
}

func isInternal(path string) bool { return strings.Contains("/"+path+"/", "/internal/") }

// Worker returns the worker's executable, building it if need be. It changes
// when [Toolchain.Get] changes a module that the worker contains.
func (t *Toolchain) Worker(ctx context.Context) (string, error) {
	var name string
	err := t.retry(func() error {
		u, err := t.planWorker(ctx)
		if err != nil {
			return err
		}
		if name = "worker-" + u.name; touch(t.cache.object(name)) {
			return nil
		}
		t.say("Linking the worker for %s.", t.tools.Version)
		if u.Files["residents.go"], err = t.holdResidents(ctx); err != nil {
			return err
		}
		return t.produce(ctx, u, name, t.linkWorker)
	})
	return t.cache.object(name), t.explain(err)
}

func (t *Toolchain) linkWorker(ctx context.Context, dir string, u *unit) error {
	if thin.Supports(t.GoVersion()) {
		if err := t.divertPanics(dir, u); err != nil {
			t.say("A panic on a library's goroutine will end the worker: %v", err)
		}
	}
	// Only a position-independent executable can be made of code compiled for plugins.
	return t.linkWhole(ctx, dir, "-buildmode=pie", "-linkmode=external")
}

// divertPanics has the worker linked with a runtime that gives it a last word on a panic that nobody recovers.
func (t *Toolchain) divertPanics(dir string, u *unit) error {
	runtime := u.libraries[slices.IndexFunc(u.libraries, func(lib *library) bool { return lib.Path == "runtime" })]
	archive, err := os.ReadFile(t.cache.object(runtime.Object))
	if err != nil {
		return err
	}
	if archive, err = thin.Divert(archive, "runtime.gopanic", "runtime.preprintpanics", workerPackage+".Unrecovered"); err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(dir, "runtime.a"), archive, 0o600); err != nil {
		return err
	}
	config := append(t.importConfig(u), "packagefile runtime=runtime.a\n"...) // the last line for a package counts
	return os.WriteFile(filepath.Join(dir, importConfig), config, 0o600)
}

func (t *Toolchain) planWorker(ctx context.Context) (*unit, error) {
	main := fmt.Appendf(nil, "package main\nimport %q\n", workerPackage)
	for _, path := range t.residents {
		main = fmt.Appendf(main, "import _ %q\n", path)
	}
	main = append(main, "var held any\nfunc main() { held = residents; child.Main() }\n"...)
	return t.plan(ctx, Source{Files: map[string][]byte{"main.go": main}})
}

// holdResidents writes a file that mentions each exported function and type of
// the residents, which keeps the linker from dropping them.
func (t *Toolchain) holdResidents(ctx context.Context) ([]byte, error) {
	var imports, values []byte
	for i, path := range t.residents {
		pkg, err := t.Importer(ctx).Import(path)
		if err != nil {
			return nil, err
		}
		before := len(values)
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() && mention(object) != "" {
				values = fmt.Appendf(values, mention(object)+",\n", fmt.Sprintf("p%d.%s", i, name))
			}
		}
		if len(values) > before {
			imports = fmt.Appendf(imports, "import p%d %q\n", i, path)
		}
	}
	return fmt.Appendf(nil, "package main\n%svar residents = []any{\n%s}\n", imports, values), nil
}

// mention returns the format of an expression that uses an object, or "" if that would need type arguments.
func mention(object types.Object) string {
	if generic, ok := object.Type().(interface{ TypeParams() *types.TypeParamList }); ok && generic.TypeParams().Len() > 0 {
		return ""
	}
	switch object.(type) {
	case *types.Func:
		return "%s"
	case *types.TypeName:
		if constraint, ok := object.Type().Underlying().(*types.Interface); !ok || constraint.IsMethodSet() {
			return "(*%s)(nil)"
		}
	}
	return ""
}
