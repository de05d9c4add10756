package toolchain

import (
	"context"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"testing/fstest"
)

// smallModule stands in for this module, with a worker that is quick to link.
func smallModule() fstest.MapFS {
	files := fstest.MapFS{}
	for name, text := range map[string]string{
		"go.mod":                                "module " + modulePath + "\n\ngo 1.26.0\n",
		"go.sum":                                "",
		"kernel/tool/main.go":                   "package main\n\nfunc main() {}\n",
		"lib/answer/answer.go":                  "package answer\n\nfunc Get() int { return 42 }\n",
		"kernel/internal/worker/child/child.go": "package child\n\nimport \"plugin\"\n\nvar Open = plugin.Open\n\nfunc Unrecovered(*any) {}\n\nfunc Main() { _, _ = Open(\"\") }\n",
	} {
		files[name] = &fstest.MapFile{Data: []byte(text)}
	}
	return files
}

// sharedCache spares the tests that do not harm the cache from building a worker each.
var sharedCache string

func TestMain(m *testing.M) {
	residents, commonPackages = nil, []string{"strings"}
	dir, err := os.MkdirTemp("", "toolchain test")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	sharedCache = dir
	m.Run()
}

// A kernel is a Toolchain under test, with what it has said.
type kernel struct {
	*Toolchain
	test *testing.T
	said *transcript
}

type transcript struct {
	mu    sync.Mutex
	lines []string
}

func (tr *transcript) add(line string) {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	tr.lines = append(tr.lines, line)
}

func (tr *transcript) count(text string) int {
	tr.mu.Lock()
	defer tr.mu.Unlock()
	return strings.Count(strings.Join(tr.lines, "\n"), text)
}

func open(t *testing.T, sources fs.FS, cacheDir string) kernel {
	t.Helper()
	said := &transcript{}
	tc, err := Open(t.Context(), Config{Sources: sources, CacheDir: cacheDir, Progress: said.add})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(tc.Close)
	tc.background.Wait() // tests go on to change the settings and files that it reads
	return kernel{tc, t, said}
}

func cell(path, statement string) Source {
	text := "package main\nimport p \"" + path + "\"\nfunc Run([]string) { " + statement + " }\n"
	return Source{Path: "cell" + digest(text), Files: map[string][]byte{"cell.go": []byte(text)}}
}

func answerCell(comment string) Source {
	return cell(modulePath+"/lib/answer", "println(p.Get()) /* "+comment+" */")
}

func (k kernel) build(source Source) string {
	k.test.Helper()
	plugin, err := k.Build(k.test.Context(), source)
	if err != nil {
		k.test.Fatal(err)
	}
	if !exists(plugin) {
		k.test.Fatalf("%s is missing", plugin)
	}
	return plugin
}

func (k kernel) get(dir string, args ...string) error {
	return k.Get(context.Background(), dir, args, &strings.Builder{})
}

// constant returns the value of a constant as cells see it.
func (k kernel) constant(path, name string) string {
	k.test.Helper()
	pkg, err := k.Importer(k.test.Context()).Import(path)
	if err != nil {
		k.test.Fatal(err)
	}
	return pkg.Scope().Lookup(name).(*types.Const).Val().String()
}

func wantError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Fatalf("got error %v, want one with %q", err, word)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, dir string, files map[string]string) {
	t.Helper()
	for name, text := range files {
		must(t, writeFiles(dir, map[string][]byte{filepath.FromSlash(name): []byte(text)}))
	}
}
