package worker_test

import (
	"bytes"
	"context"
	"crypto/sha256"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/inexactlab/inexact/kernel/internal/toolchain"
	"github.com/inexactlab/inexact/kernel/internal/toolchain/thin"
	"github.com/inexactlab/inexact/kernel/internal/toolchain/toolchaintest"
	"github.com/inexactlab/inexact/kernel/internal/worker"
)

var stride = flag.Int("stride", 30, "run every nth of the Go distribution's test programs")

// The programs that test Go's compiler and runtime check themselves, and reach
// corners that cells seldom do. Any that passes as a whole plugin must pass as a thin one.
func TestThinPluginsRunGoTestPrograms(t *testing.T) {
	t.Setenv("INEXACT_LINK", "explain")
	var notes []string
	tc, err := toolchain.Open(t.Context(), toolchain.Config{
		Sources:  toolchaintest.Sources(),
		Progress: func(line string) { notes = append(notes, line) },
	})
	if err != nil {
		t.Fatal(err)
	}
	defer tc.Close()
	programs := goTestPrograms(t)
	if !thin.Supports(tc.GoVersion()) || len(programs) == 0 || testing.Short() {
		t.Skip("needs thin plugins, Go's test directory, and time")
	}
	passed := 0
	for i := 0; i < len(programs); i += *stride {
		notes = nil
		thinErr := runProgram(t, tc, programs[i])
		if thinErr == nil {
			passed++
			if note := strings.Join(notes, "\n"); strings.Contains(note, "whole") && !strings.Contains(note, "C code") {
				t.Errorf("%s: %s", programs[i], note)
			}
			continue
		}
		t.Setenv("INEXACT_LINK", "whole")
		if runProgram(t, tc, programs[i]) == nil {
			t.Errorf("%s fails only when thin: %v", programs[i], thinErr)
		}
		t.Setenv("INEXACT_LINK", "explain")
	}
	tried := (len(programs) + *stride - 1) / *stride
	t.Logf("%d of %d programs passed", passed, tried)
	if passed < tried*3/4 {
		t.Error("too few programs work as plugins for this test to mean anything")
	}
}

func TestFirstFunctionOfAPluginHasAName(t *testing.T) {
	s := start(t)
	plugin, err := s.tc.Build(t.Context(), toolchain.Source{
		Path:  "lonely",
		Files: map[string][]byte{"a.go": []byte("package main\nfunc Run([]string) { panic(1) }")},
	})
	if err != nil {
		t.Fatal(err)
	}
	if f := failure(t, s.Run(t.Context(), worker.Job{Plugin: plugin}, &recorder{})); len(f.Stack) != 1 || f.Stack[0].Func != "lonely.Run" {
		t.Errorf("the stack is %v", f.Stack)
	}
}

func goTestPrograms(t *testing.T) []string {
	t.Helper()
	goroot, err := exec.CommandContext(t.Context(), "go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	var programs []string
	for _, dir := range []string{".", "abi", "interface", "typeparam", "fixedbugs"} {
		files, _ := filepath.Glob(filepath.Join(strings.TrimSpace(string(goroot)), "test", dir, "*.go"))
		for _, file := range files {
			text, _ := os.ReadFile(file)
			if bytes.HasPrefix(text, []byte("// run\n")) && !bytes.Contains(text, []byte("//go:build")) && !bytes.Contains(text, []byte(`"os/exec"`)) {
				programs = append(programs, file)
			}
		}
	}
	return programs
}

func runProgram(t *testing.T, tc *toolchain.Toolchain, file string) error {
	t.Helper()
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	plugin, err := tc.Build(t.Context(), toolchain.Source{
		Path:  fmt.Sprintf("program%.8x", sha256.Sum256(text)),
		Files: map[string][]byte{filepath.Base(file): text, "entry.go": []byte("package main\nfunc Run([]string) { main() }")},
	})
	if err != nil {
		return err
	}
	w, err := worker.Start(t.Context(), worker.Config{Toolchain: tc, Dir: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	defer context.AfterFunc(ctx, w.Kill)()
	return w.Run(ctx, worker.Job{Plugin: plugin}, &recorder{})
}

func TestPanicOnALibrarysGoroutine(t *testing.T) {
	s := start(t)
	if !thin.Supports(s.tc.GoVersion()) {
		t.Skip("the runtime is not diverted here")
	}
	f := failure(t, s.run(t.Context(), &recorder{}, "unguarded"))
	if f.Kind != worker.Panicked || !strings.Contains(f.Message, "index out of range [7]") || len(f.Stack) != 1 {
		t.Errorf("got %#v", f)
	}
	s.expect("5", "mark")

	s.expect("", "unguarded later")
	out := &recorder{}
	if err := s.run(t.Context(), out, "wake only"); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the panic is reported", func() bool { return strings.Contains(out.String(), "panic: later") })
	s.expect("5", "mark")
}

func TestWholeAndThinPluginsShareAWorker(t *testing.T) {
	s := start(t)
	s.expect(`["thin"]`, "echo", "thin")
	t.Setenv("INEXACT_LINK", "whole")
	plugin, err := s.tc.Build(t.Context(), toolchain.Source{
		Path:  "whole",
		Files: map[string][]byte{"a.go": []byte("package main\nimport \"fmt\"\nfunc Run(args []string) { fmt.Print(args) }")},
	})
	if err != nil {
		t.Fatal(err)
	}
	out := &recorder{}
	if err := s.Run(t.Context(), worker.Job{Plugin: plugin, Args: []string{"whole"}}, out); err != nil || out.String() != "[whole]" {
		t.Errorf("got %q, %v", out, err)
	}
}
