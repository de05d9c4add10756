package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/inexactlab/inexact/"

// forbidden lists, for a tree of packages, the trees that it must not import, even indirectly.
var forbidden = map[string][]string{
	"lib":                       {"kernel", "kernelspec"},
	"lib/inexact/show":          {"lib/inexact/render", "gonum.org/v1/plot"},
	"kernel/internal":           {"kernel/cli"},
	"kernel/internal/frontend":  {"kernel", "lib"},
	"kernel/internal/wire":      {"kernel", "lib"},
	"kernel/internal/server":    {"go", "lib", "kernel/internal/engine", "kernel/internal/toolchain", "kernel/internal/worker"},
	"kernel/internal/engine":    {"kernel/internal/server", "kernel/internal/wire"},
	"kernel/internal/cell":      {"os/exec", "kernel/internal/engine"},
	"kernel/internal/assist":    {"kernel/internal/engine", "kernel/internal/worker"},
	"kernel/internal/toolchain": {"kernel/internal/cell", "kernel/internal/worker"},
	"kernel/internal/worker":    {"kernel/internal/cell", "kernel/internal/server"},
	"kernel/internal/rt":        {"kernel/internal/present", "gonum.org/v1/plot"},
	"kernel/notebook":           {"kernel/internal/present", "gonum.org/v1/plot"},
}

func within(pkg, tree string) bool { return pkg == tree || strings.HasPrefix(pkg, tree+"/") }

// importGraph maps each package of the module to what it imports, tests aside.
func importGraph(t *testing.T) map[string][]string {
	graph := map[string][]string{}
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") || strings.Contains(name, "/testdata/") {
			return err
		}
		source, _ := files.ReadFile(name)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			graph[path.Dir(name)] = append(graph[path.Dir(name)], strings.TrimPrefix(imported, module))
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return graph
}

func reachable(graph map[string][]string, from string) []string {
	found := []string{from}
	for i := 0; i < len(found); i++ {
		for _, imported := range graph[found[i]] {
			if !slices.Contains(found, imported) {
				found = append(found, imported)
			}
		}
	}
	return found[1:]
}

func TestImportsPointOneWay(t *testing.T) {
	graph := importGraph(t)
	for tree, others := range forbidden {
		checked := false
		for pkg := range graph {
			if !within(pkg, tree) {
				continue
			}
			checked = true
			for _, imported := range reachable(graph, pkg) {
				if slices.ContainsFunc(others, func(other string) bool { return within(imported, other) }) {
					t.Errorf("%s depends on %s", pkg, imported)
				}
			}
		}
		if !checked {
			t.Errorf("there is a rule for %s, but no such package", tree)
		}
	}
}

// Linking gonum/plot would slow every cell down, so figures travel as data.
func TestOnlyRenderDrawsWithGonumPlot(t *testing.T) {
	graph := importGraph(t)
	for pkg := range graph {
		if within(pkg, "lib") && !within(pkg, "lib/inexact/render") && slices.Contains(reachable(graph, pkg), "gonum.org/v1/plot") {
			t.Errorf("%s depends on gonum/plot", pkg)
		}
	}
}
