package relabel

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func compile(t *testing.T, source string) []byte {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "cell.go"), []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command("go", "tool", "compile", "-p", "main", "-dynlink", "-dwarf=false", "-pack", "-o", "cell.a", "cell.go")
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	archive, err := os.ReadFile(filepath.Join(dir, "cell.a"))
	if err != nil {
		t.Fatal(err)
	}
	return archive
}

func TestArchive(t *testing.T) {
	names := strings.NewReplacer("T", "T"+Mark("1"), "shared", Shared("2")+"x", "helper", Mark("3")+"helper")
	source := names.Replace("package main\ntype T int\nvar shared any\nfunc helper() { shared = struct{ T `tag` }{} }\nfunc Run() { helper() }")
	edited, err := Archive(compile(t, source), "cell0")
	if err != nil {
		t.Fatal(err)
	}
	o, err := readObject(edited)
	if err != nil {
		t.Fatal(err)
	}
	local := map[string]bool{}
	var typeNames []byte
	for i := range o.definitions() {
		local[o.name(i)] = o.bytes[o.symbol(i)+flagAt]&localFlag != 0
		if strings.HasPrefix(o.name(i), "type:.namedata.") {
			typeNames = append(typeNames, o.data(i)...)
		}
	}
	for name, want := range map[string]bool{"cell0.Run": false, "main.helper": true, "main." + Shared("2") + "x": false, "type:main.T" + Mark("1"): false} {
		if got, defined := local[name]; !defined || got != want {
			t.Errorf("%s: defined %t, local %t", name, defined, got)
		}
	}
	if bytes.Contains(typeNames, []byte(openMark)) || !bytes.Contains(typeNames, []byte("\x01T\x03tag")) {
		t.Errorf("the names of types are %q", typeNames)
	}
}

func TestUnknownFormatIsRefused(t *testing.T) {
	archive := compile(t, "package main")
	for _, wrong := range [][]byte{nil, archive[:100], bytes.ReplaceAll(archive, []byte(objectMagic), []byte("\x00go199ld"))} {
		if _, err := Archive(wrong, "cell0"); !errors.Is(err, errFormat) {
			t.Errorf("an archive of %d bytes gives %v", len(wrong), err)
		}
	}
}
